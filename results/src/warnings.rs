//! Conditions that make a take's numbers doubtful, each said once, with the remedy.

use myobench_dsp::{Event, Flags};
use serde::{Deserialize, Serialize};

use crate::{Channel, FrameRow, Take, figure};

const LEAST_GOOD_RATE_HZ: f64 = 1000.0;
/// White noise this far down raises a median frequency of 80 Hz by about 1.5 Hz.
const LEAST_GOOD_SNR_DB: f64 = 15.0;
/// Fibres conduct at 2 to 6 m/s, and seldom at 7.
const FASTEST_LIKELY_M_S: f32 = 7.5;

/// Something that the user should know before trusting the numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// A fixed name for scripts.
    pub code: String,
    /// What happened and what to do.
    pub message: String,
}

impl Warning {
    /// `code` is one of those in `docs/results.md`.
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }
}

/// Totals over a take, which thinning its history does not touch.
#[derive(Clone, Default)]
pub(crate) struct Conditions {
    frames: u64,
    silent_frames: u64,
    traces: u64,
    live_traces: u64,
    clipped_traces: u64,
    invalid_traces: u64,
    clipped_responses: bool,
    input_energy: f64,
    out_of_band_energy: f64,
    rectified_energy: f64,
    hum_weight: f64,
    hum_hz_sum: f64,
    hum_rms: f32,
    hum_stayed: bool,
}

impl Conditions {
    pub fn note(&mut self, event: &Event) {
        match event {
            Event::Frame(frame) => {
                let flags = frame.measures.flags;
                let energy = f64::from(frame.input_rms.unwrap_or(0.0)).powi(2);
                self.frames += u64::from(!flags.contains(Flags::INVALID_SAMPLES));
                self.silent_frames += u64::from(flags.contains(Flags::SILENT));
                self.input_energy += energy;
                self.out_of_band_energy += energy * f64::from(flags.contains(Flags::OUT_OF_BAND));
                self.rectified_energy += energy * f64::from(flags.contains(Flags::RECTIFIED));
            }
            Event::Trace(trace) => {
                self.traces += 1;
                self.live_traces += u64::from(trace.cells.iter().any(|cell| cell.rms > 0.0));
                self.clipped_traces += u64::from(trace.flags.contains(Flags::CLIPPING));
                self.invalid_traces += u64::from(trace.flags.contains(Flags::INVALID_SAMPLES));
            }
            Event::Mains(mains) => {
                self.hum_weight += f64::from(mains.rms);
                self.hum_hz_sum += f64::from(mains.rms) * mains.hz;
                self.hum_rms = self.hum_rms.max(mains.rms);
                self.hum_stayed |= !mains.removed;
            }
            Event::Response(response) => {
                self.clipped_responses |= response.flags.contains(Flags::CLIPPING)
            }
            _ => {}
        }
    }

    /// As far as the flags of stored frames can tell.
    pub fn recount(&mut self, frames: &[FrameRow]) {
        let count =
            |flag: Flags| frames.iter().filter(|frame| frame.flags.contains(flag)).count() as u64;
        (self.clipped_traces, self.invalid_traces) =
            (count(Flags::CLIPPING), count(Flags::INVALID_SAMPLES));
        (self.frames, self.silent_frames) =
            (frames.len() as u64 - self.invalid_traces, count(Flags::SILENT));
        (self.input_energy, self.out_of_band_energy) =
            (self.frames as f64, count(Flags::OUT_OF_BAND) as f64);
        self.rectified_energy = count(Flags::RECTIFIED) as f64;
    }

    pub fn mains_hz(&self) -> Option<f64> {
        (self.hum_weight > 0.0).then(|| (100.0 * self.hum_hz_sum / self.hum_weight).round() / 100.0)
    }

    fn is_silent(&self) -> bool {
        if self.frames == 0 {
            return self.traces > self.invalid_traces && self.live_traces == 0;
        }
        self.silent_frames * 10 >= self.frames * 9
    }

    fn seconds(traces: u64) -> String {
        format!("{:.1} s", traces as f64 / 10.0)
    }
}

impl Take {
    pub(crate) fn warnings_of(
        &self,
        channel: &Channel,
        fitted: &[&FrameRow],
        snr_db: Option<f64>,
    ) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        let mut warn = |code: &str, applies: bool, message: &dyn Fn() -> String| {
            if applies && warnings.iter().all(|warning| warning.code != code) {
                warnings.push(Warning::new(code, message()));
            }
        };
        let (seen, info, settings) = (&channel.conditions, &channel.info, &self.setup.settings);
        let [low_hz, high_hz] = info.band_hz.unwrap_or(settings.band_hz);
        warn("silent", seen.is_silent(), &|| {
            "There is almost no signal. Check that the amplifier is on, that this is the right input, \
             and that the gain is up."
                .into()
        });
        warn("clipping", seen.clipped_traces > 0 || seen.clipped_responses, &|| {
            let when = match seen.clipped_traces {
                0 => "during responses".into(),
                traces => format!("in stretches that add up to {}", Conditions::seconds(traces)),
            };
            format!(
                "The input clipped {when}, which raises the frequencies and lowers the RMS. Turn the gain down."
            )
        });
        warn("invalid_samples", seen.invalid_traces > 0, &|| {
            format!(
                "About {} held samples that are missing or not numbers. Windows that touch them are \
                 blank. Check the recording, or the plugin before this one.",
                Conditions::seconds(seen.invalid_traces)
            )
        });
        warn("out_of_band", seen.out_of_band_energy > seen.input_energy / 2.0, &|| {
            format!(
                "Most of the power lies outside {low_hz:.0}–{high_hz:.0} Hz, so this may not be EMG. \
                 Check the electrodes' contact, loose cables and the amplifier's filters."
            )
        });
        warn("rectified", seen.rectified_energy > seen.input_energy / 2.0, &|| {
            "The signal never goes below zero, so it seems to be rectified, and its frequencies are \
             not the muscle's. Record or export the raw EMG."
                .into()
        });
        warn("mains", seen.mains_hz().is_some(), &|| {
            let fate = match seen.hum_stayed {
                true => {
                    "was left in, and pulls the frequencies toward it. Set Mains to auto, and check"
                }
                false => "was subtracted. To have less of it, check",
            };
            format!(
                "Mains hum at {:.0} Hz (RMS up to {} {}) {fate} the reference electrode and keep \
                 power cables away.",
                seen.mains_hz().unwrap_or(0.0),
                figure(f64::from(seen.hum_rms) * info.scale),
                info.unit
            )
        });
        warn("low_sample_rate", info.sample_rate_hz < LEAST_GOOD_RATE_HZ, &|| {
            format!(
                "At {} samples/s the band ends at {high_hz:.0} Hz, so frequencies read lower than \
                 in other studies. Record at 1,000 samples/s or more.",
                figure(info.sample_rate_hz)
            )
        });
        let has_bursts = !channel.bursts.is_empty() || channel.open_onset_s().is_some();
        let has_signal =
            !seen.is_silent() && channel.frames().iter().any(|frame| frame.mdf_hz.is_some());
        warn("no_rest", has_signal && !has_bursts && !settings.rest_marked, &|| {
            "No burst stands out, so rest cannot be told from activity and the trend covers \
             the whole take. Start with two seconds of rest, or mark a stretch as rest."
                .into()
        });
        warn("low_snr", snr_db.is_some_and(|db| db < LEAST_GOOD_SNR_DB), &|| {
            format!(
                "The activity is only {:.0} dB over rest, so noise can shift the frequencies and \
                 flatten their trend. Improve the electrodes' contact and place, or contract harder.",
                snr_db.unwrap_or(0.0)
            )
        });
        let missed_s = channel.missed_activity_s(fitted, settings);
        warn("missed_activity", missed_s.is_some(), &|| {
            format!(
                "About {:.0} s outside the bursts is as strong as they are, and is not in the trend. \
                 Mark a stretch as rest, raise the sensitivity, or fit all frames.",
                missed_s.unwrap_or(0.0)
            )
        });
        let weak = channel.weak_outliers(fitted, settings);
        warn("mixed_levels", weak.is_some(), &|| {
            let [length_s, off_hz] = weak.unwrap_or_default();
            format!(
                "The trend includes about {length_s:.0} s of weak signal that lies {:.0} Hz off the line \
                 of the strong signal, and may be rest or noise. Mark a stretch as rest, or choose \
                 the span of the fit.",
                off_hz.abs()
            )
        });
        warn("dropped_frames", self.dropped_frames > 0, &|| {
            format!(
                "{} results were lost because the disk or the computer could not keep up. Log to a \
                 faster local disk, or analyze the recorded file.",
                self.dropped_frames
            )
        });
        let windows = channel.velocity();
        let most = |holds: &dyn Fn(&crate::VelocityRow) -> bool| {
            2 * windows.iter().filter(|row| holds(row)).count() > windows.len()
        };
        let too_fast = |row: &crate::VelocityRow| {
            row.flags.contains(Flags::NOT_TRAVELLING) || row.velocity_m_s > Some(FASTEST_LIKELY_M_S)
        };
        warn("not_travelling", most(&too_fast), &|| {
            "The signal reaches both pick-ups nearly at once, so the velocity is blank or too high. \
             Use double differentials, in line with the fibres and clear of the innervation zone."
                .into()
        });
        warn("poor_correlation", most(&|row| row.flags.contains(Flags::POOR_CORRELATION)), &|| {
            "The two signals are mostly too unlike to give a velocity. Line the electrodes up with \
             the fibres, between the innervation zone and the tendon."
                .into()
        });
        warn("no_stimuli", settings.evoked.is_some() && channel.evoked().is_empty(), &|| {
            "No stimulus was found. If the artefact is small, record the stimulator's trigger on \
             another channel."
                .into()
        });
        let flagged = |flag| channel.evoked().iter().filter(|row| row.flags.contains(flag)).count();
        warn("window_shortened", flagged(Flags::WINDOW_SHORTENED) > 0, &|| {
            "Stimuli follow each other within the window, so it was ended 1.5 ms before the next. \
             Choose a window that is shorter than their interval."
                .into()
        });
        warn("unclear_edges", 2 * flagged(Flags::UNCLEAR_EDGES) > channel.evoked().len(), &|| {
            "Most responses do not start and end at the baseline, so the window may cut them or hold \
             artefact, hum or noise. Move the window, average more responses, or use a trigger."
                .into()
        });
        warnings
    }
}
