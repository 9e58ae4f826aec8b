//! What a track says of itself.

use myobench_dsp::reference::{Envelope, ReferenceMeter, TrueFrame};
use myobench_dsp::{Analyzer, AnalyzerSettings, Event};
use myobench_read::Selection;
use myobench_results::internal::TrueCourse;

use super::noise::NoiseFloor;
use super::{Scoring, edges};
use crate::error::unsuitable;
use crate::file::{Recording, pick_reference};
use crate::{Cancel, Result, ToneListener};

/// The tone's level at every sample stays in memory.
const LONGEST_S: f64 = 7200.0;
/// Short enough to be the truth of a moment, and long enough to average a cable's noise away.
const WINDOW_S: f64 = 0.05;
const HOP_S: f64 = 0.01;
/// 40 dB under its strongest, the muscle is at rest, and a meter reads whatever else there is.
const REST_SHARE: f32 = 0.01;
/// Only the mean spectra are needed.
const SPECTRUM_HOP_S: f64 = 0.5;

/// The tone of even a slow burst is heard this soon after its onset.
const SOUNDS_WITHIN_S: f64 = 0.3;
const REMEDY: &str =
    "Make the track with the generator's reference on, and keep both of its channels";

pub struct Heard {
    pub source: String,
    pub duration_s: f64,
    pub truth: TrueCourse,
    /// From the tone's first sound to its last.
    pub span_s: [f64; 2],
    pub onsets_s: Vec<f64>,
    pub noise: NoiseFloor,
    pub warnings: Vec<String>,
}

impl Heard {
    pub fn of(track: Recording, scoring: &Scoring, cancel: Cancel) -> Result<Self> {
        let mut selection = open(track, scoring)?;
        let [signal_hz, tone_hz] = [0, 1].map(|index| selection.picks[index].info.sample_rate_hz);
        let mut settings = AnalyzerSettings::default();
        settings.hop_s = SPECTRUM_HOP_S;
        settings.full_scale_known = selection.recording.is_audio;
        let mut analyzer = Analyzer::new(signal_hz, settings)?;
        let mut listener = ToneListener::new(tone_hz)?;
        let mut meter = ReferenceMeter::new(tone_hz, WINDOW_S, HOP_S)?;
        let mut envelope = Envelope::new(tone_hz)?;

        let (mut spectra, mut frames, mut levels) = (Vec::new(), Vec::new(), Vec::new());
        let mut blocks = Vec::new();
        while selection.read(&mut blocks)? {
            cancel.check()?;
            check_length(selection.read_s())?;
            analyzer.process(&blocks[0], |event| {
                if let Event::Spectrum(spectrum) = event {
                    spectra.push(spectrum);
                }
            });
            if !listener.has_heard() {
                listener.listen(&blocks[1]);
            }
            meter.process(&blocks[1], |frame| frames.push(frame));
            envelope.process(&blocks[1], |level| levels.push(level));
        }
        meter.finish(|frame| frames.push(frame));

        let sounding = frames.iter().filter(|frame| frame.mdf_hz.is_some());
        let rest_rms = REST_SHARE * sounding.map(|frame| frame.rms).fold(0.0, f32::max);
        let point = |frame: &TrueFrame| {
            [
                frame.time_s,
                frame.mdf_hz.filter(|_| frame.rms > rest_rms).map_or(f64::NAN, f64::from),
            ]
        };
        let truth = TrueCourse::new(frames.iter().map(point).collect());
        let Some(span_s) = truth.span_s().filter(|_| listener.has_heard()) else {
            let name = &selection.picks[1].info.name;
            return Err(unsuitable(format!("{name:?} holds no reference tone. {REMEDY}")));
        };
        // A click on the cable rises too.
        let is_of_tone = |onset_s: &f64| {
            let after = frames.partition_point(|frame| frame.time_s < *onset_s);
            let soon =
                frames[after..].iter().take_while(|frame| frame.time_s < onset_s + SOUNDS_WITHIN_S);
            soon.filter(|frame| frame.mdf_hz.is_some()).count() >= 2
        };
        let onsets_s = edges::onsets_s(&levels, envelope.rate_hz(), rest_rms);
        let cautions = selection.cautions().into_iter().filter(|caution| !caution.is_harmless);
        Ok(Self {
            source: selection.source().into(),
            duration_s: selection.read_s(),
            noise: NoiseFloor::of(&spectra, analyzer.design().band, &truth),
            onsets_s: onsets_s.into_iter().filter(is_of_tone).collect(),
            truth,
            span_s,
            warnings: cautions.map(|caution| caution.message).collect(),
        })
    }
}

/// With the signal picked, and then the tone.
fn open(track: Recording, scoring: &Scoring) -> Result<Selection> {
    let mut selection = track.open()?;
    check_length(selection.recording.duration_s.unwrap_or(0.0))?;
    if selection.recording.signals.len() == 1 && scoring.reference == Scoring::default().reference {
        return Err(unsuitable(format!("it has one channel, and so no reference tone. {REMEDY}")));
    }
    let [signal, tone] =
        [selection.find(&scoring.channel)?, pick_reference(&selection, &scoring.reference)?];
    signal.check_rate()?;
    if signal.info.name == tone.info.name
        && signal.info.channel == tone.info.channel
        && scoring.answers.is_none()
    {
        return Err(unsuitable(format!(
            "{:?} cannot be both the signal and the reference",
            tone.info.name
        )));
    }
    selection.picks = vec![signal, tone];
    Ok(selection)
}

fn check_length(seconds: f64) -> Result<()> {
    match seconds > LONGEST_S {
        true => Err(unsuitable(format!("it is longer than the {LONGEST_S} s that can be scored"))),
        false => Ok(()),
    }
}
