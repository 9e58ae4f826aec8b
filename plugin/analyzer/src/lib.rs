//! Myobench Analyzer: median frequency, amplitude and onset of EMG, shown live and logged.
//!
//! The session itself is `myobench_live`. Here are its parameters, the host's glue and the editor.
//!
//! This crate is internal. Its API may change in any release.

mod audio;
mod edition;
mod editor;
mod midi;
mod parameters;
pub mod standalone;

use std::sync::Arc;

use myobench_common::{Host, Milestone, repair_field};
use myobench_live::link::Link;
use myobench_live::stored::Stored;
use myobench_live::study::{Study, TakeList};
use myobench_live::{Handover, Worker};
use myobench_ui::Window;
use nice_plug::prelude::*;

use audio::Audio;
use edition::Edition;
use editor::AnalyzerEditor;
use parameters::Parameters;

/// Where the environment says that takes go, whatever the user has chosen.
pub fn forced_log_folder() -> Option<std::path::PathBuf> {
    std::env::var_os("MYOBENCH_LOG_DIR").filter(|folder| !folder.is_empty()).map(Into::into)
}

fn repair(state: &mut PluginState, edition: &'static Edition) {
    myobench_common::repair_state(state, &Parameters::new(edition));
    repair_field::<Stored>(state, "stored");
    repair_field::<Study>(state, "study");
    repair_field::<TakeList>(state, "takes");
}

/// The plugin with 2 or with 8 inputs.
pub struct MyobenchAnalyzer<const INPUTS: usize = 2> {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    /// `None` at a sample rate that cannot be analyzed, and while the worker has it in a pause.
    audio: Option<Box<Audio>>,
    is_offline: bool,
    /// From the last engine that there was.
    handover: Option<Handover>,
    /// Started at the first activation, since hosts make and drop plugins just to list them.
    worker: Option<Worker>,
}

impl<const INPUTS: usize> Default for MyobenchAnalyzer<INPUTS> {
    fn default() -> Self {
        Self {
            parameters: Arc::new(Parameters::new(Self::EDITION)),
            link: Arc::default(),
            audio: None,
            is_offline: false,
            handover: None,
            worker: None,
        }
    }
}

impl<const INPUTS: usize> MyobenchAnalyzer<INPUTS> {
    const EDITION: &'static Edition = match INPUTS {
        2 => Edition::TWO,
        8 => Edition::EIGHT,
        _ => panic!("there is no analyzer with so many inputs"),
    };

    fn start(&mut self, rate_hz: f64, channels: usize) {
        self.link.prepare();
        if self.worker.is_none() {
            // The editor's tests choose their own folders.
            let log_folder = forced_log_folder().filter(|_| !cfg!(test));
            self.worker = Worker::start(self.parameters.clone(), self.link.clone(), log_folder);
        }
        self.worker.iter_mut().for_each(Worker::note_activation);
        self.resume();
        // Hosts activate again and again, and an engine is large.
        if self.audio.as_ref().is_none_or(|audio| !audio.engine.suits(rate_hz, channels)) {
            self.end_take();
            self.handover =
                self.audio.take().map(|audio| audio.engine.handover()).or(self.handover);
            let parameters = self.parameters.clone();
            self.audio =
                Audio::new(rate_hz, channels, self.handover, parameters, self.link.clone())
                    .map(Box::new);
        }
    }

    fn resume(&mut self) {
        if let Some((mut audio, pause)) = self.worker.as_ref().and_then(Worker::resume::<Audio>) {
            audio.engine.note_pause(pause);
            self.audio = Some(audio);
        }
    }

    fn end_take(&mut self) {
        self.audio.iter_mut().for_each(|audio| audio.engine.end_take());
    }
}

impl<const INPUTS: usize> Drop for MyobenchAnalyzer<INPUTS> {
    fn drop(&mut self) {
        self.resume();
        self.end_take();
    }
}

impl<const INPUTS: usize> Plugin for MyobenchAnalyzer<INPUTS> {
    const NAME: &'static str = Self::EDITION.name;
    const VENDOR: &'static str = "Myobench";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = Self::EDITION.layouts;
    /// Notes only: with CCs, a VST3 would list two thousand more parameters.
    const MIDI_INPUT: MidiConfig = MidiConfig::Basic;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window<AnalyzerEditor>;
    type SysExMessage = ();
    type BackgroundTask = Milestone;

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, tasks: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Host::introduce(self, tasks);
        let editor = AnalyzerEditor::new(self.parameters.clone(), self.link.clone());
        let window = Window::new(editor, self.parameters.window_frame.clone());
        Some(window.reporting_changes_of(self.parameters.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        repair(state, Self::EDITION);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.is_offline = config.process_mode == ProcessMode::Offline;
        self.start(
            config.sample_rate.into(),
            layout.main_input_channels.map_or(0, NonZeroU32::get) as usize,
        );
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let Some(audio) = &mut self.audio {
            audio.follow(context.transport(), buffer.samples());
            while let Some(event) = context.next_event() {
                audio.hear(&event, buffer.samples());
            }
            // A host whose buffer is full loses the event, and there is no one to tell.
            audio.process(buffer.as_slice(), |event| _ = context.try_send_event(event));
        }
        ProcessStatus::KeepAlive
    }

    /// Some hosts do this at every stop of the transport, so it ends no take, and waits for nothing.
    /// Only a render is surely over, and a script may read its files next.
    fn deactivate(&mut self) {
        if self.is_offline {
            self.audio.iter_mut().for_each(|audio| audio.engine.end_take_unless_trial());
            self.worker.iter_mut().for_each(|worker| _ = worker.wait_until_written());
        } else if let Some(worker) = &self.worker {
            self.audio.take().into_iter().for_each(|audio| worker.pause(audio));
        }
    }
}

impl<const INPUTS: usize> ClapPlugin for MyobenchAnalyzer<INPUTS> {
    const CLAP_ID: &'static str = Self::EDITION.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Measures muscle fatigue from surface EMG");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = Self::EDITION.clap_features;
}

impl<const INPUTS: usize> Vst3Plugin for MyobenchAnalyzer<INPUTS> {
    const VST3_CLASS_ID: [u8; 16] = Self::EDITION.vst3_class_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}
