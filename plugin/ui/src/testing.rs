//! Drives an [`EditorContent`] with a mouse, against a stand-in for the host.

use std::sync::{Arc, Mutex};

use egui::{Event, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::{GuiContextInner, ParamPtr, ParamSetter, PluginApi, PluginState};

use crate::sizing::show_with_corner;
use crate::{Controls, EditorContent, theme};

/// Notes each gesture as "begin", "set" or "end" with the parameter's name, and sends none back.
#[derive(Default)]
struct Host {
    gestures: Mutex<Vec<String>>,
}

impl Host {
    unsafe fn note(&self, verb: &str, parameter: ParamPtr) {
        // SAFETY: the caller's pointer is valid, as the framework's own would be.
        let name = unsafe { parameter.name() };
        self.gestures.lock().expect("no test panicked").push(format!("{verb} {name}"));
    }
}

// SAFETY (of each block): the trait's callers pass valid pointers.
impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        unsafe { self.note("begin", parameter) }
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, _: f32) {
        unsafe { self.note("set", parameter) }
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        unsafe { self.note("end", parameter) }
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editors do not read state")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editors do not write state")
    }

    fn request_restart(&self) {
        unreachable!("the editors ask for no restart")
    }
}

/// An open editor and a person at it.
pub struct User<F> {
    /// The editor.
    pub harness: Harness<'static, F>,
    host: Arc<Host>,
}

impl<F: EditorContent> User<F> {
    /// Opens the editor at a size.
    pub fn open(editor: F, size: [f32; 2]) -> Self {
        let host = Arc::new(Host::default());
        let drawn_with = host.clone();
        let draw = move |ui: &mut egui::Ui, editor: &mut F| {
            show_with_corner(
                editor,
                ui,
                &Controls { setter: Some(ParamSetter::new(&*drawn_with)) },
            );
        };
        let builder =
            Harness::builder().with_size(size).with_step_dt(0.03).with_context_setup(theme::apply);
        let mut user = Self { harness: builder.build_ui_state(draw, editor), host };
        user.pause();
        user
    }

    /// Lets animations end, and the time for a double click pass.
    pub fn pause(&mut self) {
        self.harness.run_steps(22);
    }

    /// The gestures since this was last asked, with repeats merged.
    pub fn gestures(&self) -> Vec<String> {
        let mut gestures =
            std::mem::take(&mut *self.host.gestures.lock().expect("no test panicked"));
        gestures.dedup();
        gestures
    }

    /// The whole text of the first thing shown that contains `part`.
    pub fn read(&self, part: &str) -> Option<String> {
        use egui_kittest::kittest::NodeT;
        let node = self.harness.query_all_by_label_contains(part).next()?;
        node.accesskit_node().label().or(node.value())
    }

    /// The middle of the last thing with this label.
    pub fn place(&mut self, label: &str) -> Pos2 {
        self.harness.get_all_by_label(label).last().expect("there is one").scroll_to_me();
        self.pause();
        self.harness.get_all_by_label(label).last().expect("there is one").rect().center()
    }

    fn press(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.harness.event(Event::PointerMoved(pos));
        self.harness.event(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.harness.step();
    }

    fn clicks(&mut self, label: &str, button: PointerButton, count: usize) {
        let place = self.place(label);
        for pressed in [true, false].repeat(count) {
            self.press(place, button, pressed);
        }
        self.pause();
    }

    /// Clicks the thing with this label.
    pub fn click(&mut self, label: &str) {
        self.clicks(label, PointerButton::Primary, 1);
    }

    /// Double-clicks it.
    pub fn double_click(&mut self, label: &str) {
        self.clicks(label, PointerButton::Primary, 2);
    }

    /// Right-clicks it, types, and presses Enter.
    pub fn type_into(&mut self, label: &str, text: &str) {
        self.clicks(label, PointerButton::Secondary, 1);
        self.harness.event(Event::Text(text.into()));
        self.harness.key_press(egui::Key::Enter);
        self.pause();
    }

    /// Clicks a text field, replaces what it holds, and presses Enter.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.harness.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
        self.harness.key_press(egui::Key::Backspace);
        self.harness.event(Event::Text(text.into()));
        self.harness.key_press(egui::Key::Enter);
        self.pause();
    }

    /// Turns the wheel over it, away from the user.
    pub fn turn_wheel(&mut self, label: &str, points: f32) {
        let place = self.place(label);
        self.harness.event(Event::PointerMoved(place));
        self.harness.event(Event::MouseWheel {
            unit: egui::MouseWheelUnit::Point,
            delta: Vec2::new(0.0, points),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        });
        self.pause();
    }

    /// Drags from its middle.
    pub fn drag(&mut self, label: &str, by: impl Into<Vec2>) {
        self.drag_with(PointerButton::Primary, label, by);
    }

    /// The same with any button.
    pub fn drag_with(&mut self, button: PointerButton, label: &str, by: impl Into<Vec2>) {
        let from = self.place(label);
        let by = by.into();
        self.press(from, button, true);
        for step in 1..=5 {
            self.harness.event(Event::PointerMoved(from + by * step as f32 / 5.0));
            self.harness.step();
        }
        self.press(from + by, button, false);
        self.pause();
    }
}
