//! The dialogs. They are drawn in the editor, so none blocks it.

use egui::{Id, Modal, Ui};

use super::folder_chooser::FolderChooser;
use super::mvc::MvcGuide;
use super::widgets::{DIALOG_WIDTH, Shared};
use myobench_live::view::View;

pub enum Dialog {
    Mvc(Box<MvcGuide>),
    Folder(FolderChooser),
}

impl Dialog {
    /// Returns whether it is over.
    pub fn show(&mut self, ui: &mut Ui, shared: &Shared, view: &View) -> bool {
        let shown = Modal::new(Id::unique("dialog")).show(ui.ctx(), |ui| {
            ui.set_width(DIALOG_WIDTH);
            match self {
                Self::Mvc(guide) => guide.show(ui, shared, view),
                Self::Folder(chooser) => chooser.show(ui, shared, &view.status),
            }
        });
        shown.inner
    }
}
