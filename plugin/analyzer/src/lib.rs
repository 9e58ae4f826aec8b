//! Myobench Analyzer: median frequency, amplitude and onset of EMG, shown live and logged.
//!
//! `audio` measures and sends events through a lock-free queue to `worker`, which keeps the take,
//! writes its files, and prepares what `editor` draws.

mod audio;
mod editor;
mod link;
mod parameters;
mod worker;

use std::sync::Arc;

use myobench_ui::Window;
use nice_plug::prelude::*;

use audio::Engine;
use editor::AnalyzerFace;
use link::Link;
use parameters::Parameters;
use worker::Worker;

#[derive(Default)]
struct MyobenchAnalyzer {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    /// `None` at a sample rate that cannot be analyzed.
    engine: Option<Engine>,
    /// Started at the first activation, since hosts make and drop plugins just to list them.
    worker: Option<Worker>,
}

const fn layout(channels: u32) -> AudioIOLayout {
    let channels = NonZeroU32::new(channels);
    AudioIOLayout {
        main_input_channels: channels,
        main_output_channels: channels,
        ..AudioIOLayout::const_default()
    }
}

impl MyobenchAnalyzer {
    fn start(&mut self, rate_hz: f64, channels: usize) {
        self.link.prepare();
        if self.worker.is_none() {
            self.worker = Worker::start(self.parameters.clone(), self.link.clone());
        }
        // Hosts activate again and again. The same engine keeps a rest that was marked.
        if self.engine.as_ref().is_none_or(|engine| !engine.suits(rate_hz, channels)) {
            self.reset();
            self.engine =
                Engine::new(rate_hz, channels, self.parameters.clone(), self.link.clone());
        }
    }
}

impl Drop for MyobenchAnalyzer {
    fn drop(&mut self) {
        self.reset();
    }
}

impl Plugin for MyobenchAnalyzer {
    const NAME: &str = "Myobench Analyzer";
    const VENDOR: &str = "Myobench";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[layout(2), layout(1)];
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window<AnalyzerFace>;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let face = AnalyzerFace::new(self.parameters.clone(), self.link.clone());
        Some(Window::new(face, self.parameters.window_frame.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        myobench_common::repair_state(state, &Parameters::default());
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.start(
            config.sample_rate.into(),
            layout.main_input_channels.map_or(0, NonZeroU32::get) as usize,
        );
        true
    }

    fn reset(&mut self) {
        self.engine.iter_mut().for_each(Engine::end_take);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let Some(engine) = &mut self.engine {
            engine.follow(context.transport(), buffer.samples());
            // A host whose buffer is full loses the event, and there is no one to tell.
            engine.process(buffer.as_slice(), |event| _ = context.try_send_event(event));
        }
        ProcessStatus::KeepAlive
    }

    fn stop_processing(&mut self) {
        self.reset();
    }

    fn deactivate(&mut self) {
        self.reset();
        self.worker.iter().for_each(Worker::wait_until_written);
    }
}

impl ClapPlugin for MyobenchAnalyzer {
    const CLAP_ID: &str = "org.myobench.analyzer";
    const CLAP_DESCRIPTION: Option<&str> = Some("Measures muscle fatigue from surface EMG");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Analyzer, ClapFeature::Stereo, ClapFeature::Mono];
}

impl Vst3Plugin for MyobenchAnalyzer {
    const VST3_CLASS_ID: [u8; 16] = *b"MyobenchAnalyzer";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}

nice_export_clap!(MyobenchAnalyzer);
nice_export_vst3!(MyobenchAnalyzer);
