//! A Reaper project that plays a track through the plugins, with its course as envelopes to edit.

use myobench_dsp::{Aim, AmplitudePattern, GeneratorSettings, Model, Shape, Wander};

use super::reaper::Value::{Choice, Number, Switch, Whole};
use super::reaper::{Plugins, Point, Value, project};
use crate::Result;
use crate::course::simplified;
use crate::render::Track;

const PERCENT: f64 = 100.0;
const MS_PER_S: f64 = 1000.0;
/// A trajectory of the frequency is drawn from so many of its points, and this closely.
const TRAJECTORY_POINTS: u32 = 20_000;
const TOLERANCE_HZ: f64 = 0.1;

/// A project's text, and how it differs from its track.
pub struct TrackProject {
    /// That of the `.RPP` file.
    pub text: String,
    /// The names of the plugin's parameters that cannot be set as the track needs.
    pub out_of_range: Vec<&'static str>,
}

impl TrackProject {
    /// The generator plays into the analyzer, which takes its second channel as the reference.
    pub fn of(track: &Track) -> Result<Self> {
        let Plugins { generator, analyzer, .. } = Plugins::listed()?;
        let (frequency, level) = match &track.course {
            Some(course) => (course.frequency_points().to_vec(), course.level_points().to_vec()),
            None => (trajectory(track)?, vec![[0.0, track.settings.level_dbfs]]),
        };
        let values = values(&track.settings);
        let numbers = values.iter().filter_map(|&(name, value)| match value {
            Number(number) => Some((name, number)),
            Whole(number) => Some((name, number as f64)),
            Choice(_) | Switch(_) => None,
        });
        // A level under the plugin's lowest is off, which is near enough.
        let is_off = |&(_, number): &(&str, f64)| number == f64::NEG_INFINITY;
        let [lowest_dbfs, _] = generator.range("Level")?;
        let drawn = (frequency.iter().map(|point| ("Median Frequency", point[1])))
            .chain(level.iter().map(|point| ("Level", point[1].max(lowest_dbfs))));
        let mut out_of_range = Vec::new();
        for (name, number) in drawn.chain(numbers.filter(|number| !is_off(number))) {
            let [low, high] = generator.range(name)?;
            if !(low..=high).contains(&number) && !out_of_range.contains(&name) {
                out_of_range.push(name);
            }
        }
        if ![Wander::default(), Wander::PERSON].contains(&track.settings.wander) {
            out_of_range.push("Person");
        }

        let joined = |points: &[[f64; 2]]| -> Vec<Point> {
            points.iter().map(|&[time_s, value]| (time_s, value, false)).collect()
        };
        let mut level = joined(&level);
        level.last_mut().into_iter().for_each(|(_, _, holds)| *holds = true);
        level.push((track.seconds, f64::NEG_INFINITY, true));
        let envelopes = [("Median Frequency", joined(&frequency)), ("Level", level)];
        let listening = [("Log", Choice("While Playing")), ("Reference", Switch(true))];
        let chain = generator.block("CLAPi", &values, &envelopes)?
            + &analyzer.block("CLAP", &listening, &[])?;
        let region = format!("MARKER 1 0 \"Course\" 1\nMARKER 1 {} \"\" 1\n", track.seconds);
        Ok(Self { text: project(&region, "Test signal", "REC 0 0 0 0", &chain), out_of_range })
    }
}

/// The points of the settings' own trajectory of the frequency.
fn trajectory(track: &Track) -> Result<Vec<[f64; 2]>> {
    let mut steady = track.settings;
    steady.wander = Wander::default();
    let model = Model::new(steady)?;
    let times_s = (0..=TRAJECTORY_POINTS)
        .map(|step| track.seconds * f64::from(step) / f64::from(TRAJECTORY_POINTS));
    let points: Vec<_> = times_s.map(|time_s| [time_s, model.target_hz(time_s)]).collect();
    Ok(simplified(&points, TOLERANCE_HZ))
}

/// All but the frequency and the level.
fn values(settings: &GeneratorSettings) -> Vec<(&'static str, Value<'static>)> {
    let GeneratorSettings { amplitude_course: amplitude, faults, .. } = settings;
    let shape = match settings.shape {
        Shape::Shwedyk => "Shwedyk",
        Shape::Sine => "Sine",
        Shape::MotorUnits => "Motor Units",
        Shape::MWaves => "M-Waves",
        _ => "DeAngelis",
    };
    let pattern = match amplitude.pattern {
        AmplitudePattern::Step => "Step",
        AmplitudePattern::Ramp => "Ramp",
        AmplitudePattern::Sine => "Sine",
        AmplitudePattern::Bursts => "Bursts",
        _ => "Constant",
    };
    let mut values = vec![
        ("Run", Choice("With Transport")),
        ("Reference", Switch(true)),
        ("Person", Switch(settings.wander != Wander::default())),
        ("Seed", Whole(settings.seed)),
        ("Signal", Choice(shape)),
        ("Aim At", Choice(if settings.aim == Aim::Mean { "Mean" } else { "Median" })),
        ("Band Low", Number(settings.band.low_hz)),
        ("Band High", Number(settings.band.high_hz)),
        ("Amplitude Course", Choice(pattern)),
        ("Amplitude Start", Number(amplitude.start_s)),
        ("Amplitude Low", Number(PERCENT * amplitude.low_ratio)),
        ("Amplitude Falls", Switch(amplitude.falling)),
        ("Cycle Rate", Number(amplitude.cycle_hz)),
        ("Burst Share", Number(PERCENT * amplitude.duty)),
        ("Rise Time", Number(MS_PER_S * amplitude.rise_s)),
        ("Noise", Number(faults.noise_dbfs)),
        ("Hum", Number(faults.hum_dbfs)),
        ("Hum Frequency", Number(faults.hum_hz)),
        ("Movement Artefact", Number(faults.artefact_dbfs)),
        ("Heartbeat", Number(faults.heartbeat_dbfs)),
        ("Heart Rate", Number(faults.heartbeats_per_min)),
        ("Spikes", Number(faults.spike_peak_dbfs)),
        ("Spike Rate", Number(faults.spikes_per_min)),
        ("Drop-Outs", Number(faults.drop_outs_per_min)),
        ("Drop-Out Length", Number(MS_PER_S * faults.drop_out_s)),
        ("Drop-Outs Hold", Switch(faults.drop_outs_hold)),
        ("Force", Number(PERCENT * settings.force)),
        ("Shortening", Number(PERCENT * settings.unit_shortening)),
        ("Stimulus Rate", Number(settings.stimulus_hz)),
    ];
    if amplitude.pattern == AmplitudePattern::Ramp {
        values.push(("Amplitude Time", Number(amplitude.duration_s)));
    }
    values
}
