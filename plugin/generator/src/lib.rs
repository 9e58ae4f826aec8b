//! Myobench Generator: EMG-like noise with a known median frequency and level.

mod editor;
mod monitor;
mod parameters;
mod player;
#[cfg(test)]
mod vst3_tests;

use std::sync::Arc;

use myobench_common::{Host, Milestone};
use myobench_ui::Window;
use nice_plug::prelude::*;

use editor::GeneratorEditor;
use monitor::Monitor;
use parameters::Parameters;
use player::Player;

#[derive(Default)]
struct MyobenchGenerator {
    parameters: Arc<Parameters>,
    monitor: Arc<Monitor>,
    /// `None` at a sample rate that cannot hold the signal.
    player: Option<Player>,
    /// The framework calls `reset` also when a host only resumes processing, which some do for
    /// every block. VST3 has no other reset, and in CLAP it is the one that follows a stop.
    is_vst3: bool,
    has_stopped: bool,
}

const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for MyobenchGenerator {
    const NAME: &str = "Myobench Generator";
    const VENDOR: &str = "Myobench";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[layout(2), layout(1)];
    const MIDI_INPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window<GeneratorEditor>;
    type SysExMessage = ();
    type BackgroundTask = Milestone;

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, tasks: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Host::introduce(self, tasks);
        let editor = GeneratorEditor::new(self.parameters.clone(), self.monitor.clone());
        Some(Window::new(editor, self.parameters.window.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        myobench_common::repair_state(state, &Parameters::default());
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.is_vst3 = context.plugin_api() == PluginApi::Vst3;
        self.player = Player::new(
            config.sample_rate.into(),
            config.process_mode == ProcessMode::Offline,
            self.parameters.clone(),
            self.monitor.clone(),
        );
        true
    }

    fn reset(&mut self) {
        if !std::mem::take(&mut self.has_stopped) && !self.is_vst3 {
            self.player.iter_mut().for_each(Player::reset);
        }
    }

    fn stop_processing(&mut self) {
        self.has_stopped = true;
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let len = buffer.samples();
        let channels = buffer.as_slice();
        let Some(player) = &mut self.player else {
            channels.iter_mut().for_each(|channel| channel.fill(0.0));
            return ProcessStatus::KeepAlive;
        };
        player.follow(context.transport(), len);
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let due = (event.timing() as usize).clamp(done, len);
            player.play(channels, std::mem::replace(&mut done, due)..due);
            player.hear(event);
        }
        player.play(channels, done..len);
        ProcessStatus::KeepAlive
    }
}

impl ClapPlugin for MyobenchGenerator {
    const CLAP_ID: &str = "org.myobench.generator";
    const CLAP_DESCRIPTION: Option<&str> =
        Some("EMG-like noise with a known median frequency and level");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Utility, ClapFeature::Stereo, ClapFeature::Mono];
}

impl Vst3Plugin for MyobenchGenerator {
    const VST3_CLASS_ID: [u8; 16] = *b"MyobenchGenerate";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Tools];
}

myobench_common::export!(MyobenchGenerator);
