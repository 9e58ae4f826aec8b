//! What hosts know the two analyzers by. All of it is kept for good.

use nice_plug::prelude::*;

use myobench_live::config::MOST_INPUTS;

pub struct Edition {
    pub name: &'static str,
    pub inputs: usize,
    pub has_host: bool,
    pub layouts: &'static [AudioIOLayout],
    pub clap_id: &'static str,
    pub clap_features: &'static [ClapFeature],
    pub vst3_class_id: [u8; 16],
}

const fn layout(channels: usize) -> AudioIOLayout {
    let channels = NonZeroU32::new(channels as u32);
    AudioIOLayout {
        main_input_channels: channels,
        main_output_channels: channels,
        ..AudioIOLayout::const_default()
    }
}

impl Edition {
    pub const TWO: &Self = &Self {
        name: "Myobench Analyzer",
        inputs: 2,
        has_host: true,
        layouts: &[layout(2), layout(1)],
        clap_id: "org.myobench.analyzer",
        clap_features: &[
            ClapFeature::AudioEffect,
            ClapFeature::Analyzer,
            ClapFeature::Stereo,
            ClapFeature::Mono,
        ],
        vst3_class_id: *b"MyobenchAnalyzer",
    };

    pub const EIGHT: &Self = &Self {
        name: "Myobench Analyzer 8",
        inputs: MOST_INPUTS,
        has_host: true,
        layouts: &[layout(MOST_INPUTS)],
        clap_id: "org.myobench.analyzer8",
        clap_features: &[ClapFeature::AudioEffect, ClapFeature::Analyzer],
        vst3_class_id: *b"MyobenchAnalyze8",
    };

    /// The program's, which no host ever sees.
    pub const ALONE: &Self = &Self { name: "Myobench", has_host: false, ..*Self::EIGHT };
}
