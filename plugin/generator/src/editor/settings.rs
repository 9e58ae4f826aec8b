//! The presets, and the settings that fold away. Each shows only while it has an effect.

use egui::Ui;
use myobench_dsp::{self as dsp, Contraction};
use myobench_ui::{Controls, section};

use crate::parameters::{
    Aim, AmplitudePattern, FrequencyPattern, Parameters, Run, SecondChannel, Shape,
};

pub fn presets(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    let menu = ui.menu_button("Presets", |ui| {
        for contraction in Contraction::ALL {
            if ui.button(contraction.name()).clicked() {
                apply(contraction, controls, parameters);
            }
        }
    });
    menu.response.on_hover_text("The four test contractions of DeAngelis et al. (1990): 30 s from the start of the timeline.");
}

fn apply(contraction: Contraction, controls: &Controls, parameters: &Parameters) {
    let settings = contraction.settings();
    let frequency = settings.frequency_course;
    let amplitude = settings.amplitude_course;
    let fatigues = frequency.pattern == dsp::FrequencyPattern::Ramp;
    let is_cyclic = amplitude.pattern == dsp::AmplitudePattern::Sine;
    controls.set(&parameters.shape, Shape::DeAngelis);
    controls.set(&parameters.aim, Aim::Median);
    controls.set(
        &parameters.frequency_pattern,
        if fatigues { FrequencyPattern::Ramp } else { FrequencyPattern::Constant },
    );
    controls.set(
        &parameters.amplitude_pattern,
        if is_cyclic { AmplitudePattern::Sine } else { AmplitudePattern::Constant },
    );
    for (parameter, value) in [
        (&parameters.frequency, settings.frequency_hz),
        (&parameters.frequency_start, frequency.start_s),
        (&parameters.frequency_time, frequency.duration_s),
        (&parameters.frequency_end, 100.0 * frequency.end_ratio),
        (&parameters.amplitude_start, amplitude.start_s),
        (&parameters.amplitude_low, 100.0 * amplitude.low_ratio),
        (&parameters.cycle_rate, amplitude.cycle_hz),
    ] {
        controls.set(parameter, value as f32);
    }
}

pub fn show(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        section(ui, "Courses along the timeline", true, |ui| {
            frequency_course(ui, controls, parameters);
            amplitude_course(ui, controls, parameters);
            let tip = "The level and the frequency wander as in a real hold: by 1.5 dB and 2 %. Seed picks the way.";
            controls.switch(ui, &parameters.person, tip);
        });
        section(ui, "Kind of signal", true, |ui| signal(ui, controls, parameters));
        section(ui, "Faults", false, |ui| {
            steady_faults(ui, controls, parameters);
            brief_faults(ui, controls, parameters);
        });
        section(ui, "Conduction velocity", false, |ui| {
            if parameters.reference.value() {
                ui.weak("The second channel is the reference.");
                return;
            }
            controls.choice(
                ui,
                &parameters.second_channel,
                "Delayed: what an electrode further along the fibres would pick up.",
            );
            if parameters.second_channel.value() == SecondChannel::Delayed {
                controls.number(ui, &parameters.velocity, "The conduction velocity.");
                controls.number(
                    ui,
                    &parameters.spacing,
                    "The distance between the two electrodes.",
                );
                let tip =
                    "The velocity holds at this median frequency, and falls in proportion with it.";
                controls.number(ui, &parameters.velocity_falls_from, tip);
            }
        });
    });
}

fn steady_faults(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    for (parameter, tip) in [
        (&parameters.noise, "The RMS of added amplifier noise, white from 5 to 700 Hz."),
        (&parameters.hum, "The RMS of added mains hum, with third and fifth harmonics."),
        (&parameters.hum_frequency, "The hum's fundamental."),
        (&parameters.artefact, "The RMS of added movement artefact, from 2 to 10 Hz."),
    ] {
        controls.number(ui, parameter, tip);
    }
}

fn brief_faults(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    let faults = parameters.faults();
    let tip = "The RMS of an added heartbeat. Most of its power lies under 20 Hz.";
    controls.number(ui, &parameters.heartbeat, tip);
    if faults.heartbeat_dbfs.is_finite() {
        let tip = "Beats a minute. They are tied to the timeline, so a change moves them all.";
        controls.number(ui, &parameters.heart_rate, tip);
    }
    controls.number(ui, &parameters.spikes, "The peak of added spikes, each under 1 ms wide.");
    if faults.spike_peak_dbfs.is_finite() {
        controls.number(ui, &parameters.spike_rate, "Spikes a minute, at times that Seed picks.");
    }
    let tip = "How often the whole signal is lost, at times that Seed picks.";
    controls.number(ui, &parameters.drop_outs, tip);
    if faults.drop_outs_per_min > 0.0 {
        controls.number(ui, &parameters.drop_out_length, "How long it is lost for.");
        let tip = "A drop-out holds the last value. Otherwise it is zeros.";
        controls.switch(ui, &parameters.drop_outs_hold, tip);
    }
}

fn frequency_course(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    let pattern = parameters.frequency_pattern.value();
    controls.choice(
        ui,
        &parameters.frequency_pattern,
        "A factor on Median Frequency, and on its automation.",
    );
    if pattern != FrequencyPattern::Constant {
        controls.number(ui, &parameters.frequency_start, "When the frequency begins to move.");
        controls.number(
            ui,
            &parameters.frequency_end,
            "Where it ends, as a share of Median Frequency.",
        );
    }
    if matches!(pattern, FrequencyPattern::Ramp | FrequencyPattern::Decay) {
        controls.number(
            ui,
            &parameters.frequency_time,
            "How long a ramp takes; three time constants of a decay.",
        );
    }
}

fn amplitude_course(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    use AmplitudePattern::{Bursts, Constant, Ramp, Sine, Step};
    let pattern = parameters.amplitude_pattern.value();
    controls.choice(
        ui,
        &parameters.amplitude_pattern,
        "A factor on Level, and on its automation. For motor units, on Force.",
    );
    let numbers = [
        (pattern != Constant, &parameters.amplitude_start, "When the amplitude begins to move."),
        (pattern == Ramp, &parameters.amplitude_time, "How long the ramp takes."),
        (
            matches!(pattern, Step | Ramp | Sine),
            &parameters.amplitude_low,
            "The low amplitude, as a share of Level.",
        ),
        (
            matches!(pattern, Sine | Bursts),
            &parameters.cycle_rate,
            "Cycles, or bursts, per second.",
        ),
        (pattern == Bursts, &parameters.duty, "A burst's share of its cycle."),
        (
            pattern == Bursts || parameters.run.value() == Run::MidiNotes,
            &parameters.rise,
            "A burst's rise, and its fall.",
        ),
    ];
    numbers
        .into_iter()
        .filter(|number| number.0)
        .for_each(|(_, parameter, tip)| controls.number(ui, parameter, tip));
    if matches!(pattern, Step | Ramp) {
        controls.switch(
            ui,
            &parameters.amplitude_falls,
            "Go from Level to low, not from low to Level.",
        );
    }
}

fn signal(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    controls.choice(
        ui,
        &parameters.shape,
        "Two spectra of noise, a plain sine, a pool of motor units, or evoked responses.",
    );
    match parameters.shape.value() {
        Shape::DeAngelis | Shape::Shwedyk => {
            controls.choice(
                ui,
                &parameters.aim,
                "Whether the large knob sets the median or the mean frequency.",
            );
        }
        Shape::MotorUnits => {
            controls.number(
                ui,
                &parameters.force,
                "Recruits units and raises their firing rates. Level is the RMS at 100 %.",
            );
            controls.number(
                ui,
                &parameters.shortening,
                "How much a unit's potential shortens in the 5 s after it is recruited.",
            );
        }
        Shape::MWaves => controls.number(
            ui,
            &parameters.stimulus_rate,
            "Stimuli per second. Level is an M-wave's peak.",
        ),
        Shape::Sine => {}
    }
    controls.number(ui, &parameters.band_low, "The band's lower edge.");
    controls.number(ui, &parameters.band_high, "The band's upper edge.");
}
