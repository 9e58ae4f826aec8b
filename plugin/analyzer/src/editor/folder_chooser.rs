//! Chooses a folder by mouse or by its path. The worker does all the reading of the disk.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align, Button, Color32, Key, Label, Layout, RichText, Ui};
use myobench_ui::theme::{DIM, ORANGE};

use super::drives::pick_drive;
use super::widgets::{Shared, button, button_if, press, text_field};
use myobench_live::link::lock;
use myobench_live::message::{Command, TakeId};
use myobench_live::view::{Listing, Standing, Status};

const LIST_HEIGHT: f32 = 210.0;
const MOST_PATH_CHARS: usize = 1000;
const MOST_NAME_CHARS: usize = 100;

pub struct FolderChooser {
    /// The take that is to be saved. Without one, the folder is for the logs.
    take: Option<TakeId>,
    /// `None` until the worker has said where the logs go.
    path: Option<String>,
    new_name: String,
    /// Where a folder that is being made will be.
    being_made: Option<PathBuf>,
}

/// As a file manager's "copy as path" or a shell gives it.
fn parse(text: &str) -> Option<PathBuf> {
    let path = PathBuf::from(text.trim().trim_matches('"'));
    match path.strip_prefix("~") {
        Ok(below_home) => Some(dirs::home_dir()?.join(below_home)),
        Err(_) => path.is_absolute().then_some(path),
    }
}

impl FolderChooser {
    pub fn new(take: Option<TakeId>) -> Self {
        Self { take, path: None, new_name: String::new(), being_made: None }
    }

    fn go_to(&mut self, shared: &Shared, path: PathBuf) {
        self.path = Some(path.display().to_string());
        shared.link.command(Command::List(path));
    }

    /// Returns whether it is over.
    pub fn show(&mut self, ui: &mut Ui, shared: &Shared, status: &Status) -> bool {
        if let Some(root) = status.root.as_ref().filter(|_| self.path.is_none()) {
            self.go_to(shared, std::path::absolute(root).unwrap_or_else(|_| root.clone()));
        }
        let listed = status.listing.as_ref().map(|listing| &listing.path);
        if let Some(made) = self.being_made.take_if(|path| Some(&*path) == listed) {
            self.path = Some(made.display().to_string());
            self.new_name.clear();
        }
        ui.heading(if self.take.is_none() { "Log takes below" } else { "Save the take below" });
        let mut text = self.path.clone().unwrap_or_default();
        if text_field(ui, "Path", &mut text, "", ui.available_width(), MOST_PATH_CHARS).changed() {
            parse(&text).into_iter().for_each(|path| shared.link.command(Command::List(path)));
            self.path = Some(text.clone());
        }
        let path = parse(&text);
        // The answer for an earlier path says nothing about this one.
        let listing = status.listing.clone().filter(|it| Some(&it.path) == path.as_ref());
        let is_usable =
            |it: &Arc<Listing>| matches!(it.standing, Standing::Folder | Standing::Missing);
        let usable = listing.clone().filter(is_usable).map(|it| it.path.clone());
        self.tools(ui, shared, path.as_ref(), usable.as_ref());
        ui.separator();
        self.folders(ui, shared, listing.as_deref());
        ui.separator();
        let (colour, remark) = remark(status, path.is_some(), listing.as_deref());
        ui.add(Label::new(RichText::new(remark).color(colour)).truncate());
        let buttons = ui.horizontal(|ui| {
            let tip = "Each take gets a new folder in it.";
            let is_chosen = button_if(ui, usable.is_some(), "Use this folder", tip);
            match self.take {
                _ if !is_chosen => {}
                Some(id) => shared.link.command(Command::Save(id, usable)),
                None => lock(&shared.parameters.stored).log_folder = usable,
            }
            let cancel = |ui: &mut Ui| button(ui, "Cancel", "Chooses no folder.");
            is_chosen | ui.with_layout(Layout::right_to_left(Align::Center), cancel).inner
        });
        buttons.inner
    }

    fn tools(
        &mut self,
        ui: &mut Ui,
        shared: &Shared,
        path: Option<&PathBuf>,
        usable: Option<&PathBuf>,
    ) {
        ui.horizontal(|ui| {
            let parent = path.and_then(|path| path.parent());
            if ui.add_enabled(parent.is_some(), Button::new("Up")).clicked() {
                parent.into_iter().for_each(|parent| self.go_to(shared, parent.into()));
            }
            if button(ui, "Home", "Goes to your home folder.") {
                dirs::home_dir().into_iter().for_each(|home| self.go_to(shared, home));
            }
            pick_drive(ui).into_iter().for_each(|drive| self.go_to(shared, drive));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let tip = "Makes a folder of that name in this one, and opens it.";
                let is_clicked = button_if(ui, usable.is_some(), "Make folder", tip);
                let hint = "New folder";
                let field =
                    text_field(ui, "Folder name", &mut self.new_name, hint, 130.0, MOST_NAME_CHARS);
                let is_entered = field.lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
                if let Some(below) = usable.filter(|_| is_clicked || is_entered) {
                    let name =
                        Some(self.new_name.trim()).filter(|it| !it.is_empty()).unwrap_or(hint);
                    self.being_made = Some(below.join(name));
                    shared
                        .link
                        .command(Command::MakeFolder { below: below.clone(), name: name.into() });
                }
            });
        });
    }

    fn folders(&mut self, ui: &mut Ui, shared: &Shared, listing: Option<&Listing>) {
        let area = egui::ScrollArea::vertical().min_scrolled_height(LIST_HEIGHT);
        area.max_height(LIST_HEIGHT).auto_shrink(false).show(ui, |ui| {
            let Some(listing) = listing else { return };
            for name in &listing.folders {
                if press(ui, true, Button::selectable(false, name).truncate(), "Opens this folder.")
                {
                    self.go_to(shared, listing.path.join(name));
                }
            }
        });
    }
}

fn remark<'a>(status: &Status, has_path: bool, listing: Option<&'a Listing>) -> (Color32, &'a str) {
    match listing {
        _ if status.root.is_none() => {
            (ORANGE, "Folders can be listed once the host runs the plugin.")
        }
        _ if !has_path => (ORANGE, "Type a whole path, from the top of the disk or from ~."),
        None => (DIM, "Waiting for the disk."),
        Some(Listing { error: Some(error), .. }) => (ORANGE, error),
        Some(listing) => match listing.standing {
            Standing::Folder => (DIM, " "),
            Standing::Missing => {
                (DIM, "This folder does not exist yet. It is made with the first take.")
            }
            Standing::File => (ORANGE, "A file is in the way of this path."),
            Standing::NoSuchDrive => (ORANGE, "There is no such drive."),
        },
    }
}
