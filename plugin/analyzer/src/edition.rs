//! What hosts know the two analyzers by. All of it is kept for good.

use nice_plug::prelude::*;

use myobench_live::config::MOST_INPUTS;

pub struct Edition {
    pub name: &'static str,
    pub inputs: usize,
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
        layouts: &[layout(MOST_INPUTS)],
        clap_id: "org.myobench.analyzer8",
        clap_features: &[ClapFeature::AudioEffect, ClapFeature::Analyzer],
        vst3_class_id: *b"MyobenchAnalyze8",
    };
}
