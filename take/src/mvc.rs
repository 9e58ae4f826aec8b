//! A maximal voluntary contraction. It scales every amplitude, so it is reviewed as any take is.

use myobench_dsp::{AnalyzerSettings, Input, Rig, RigSettings, Role};
use myobench_results::{
    Channel, ChannelInfo, ChannelSummary, Level, ReviewSettings, Setup, Take, Warning, WarningCode,
};

use crate::{Cancel, Recorder, Result, wiring};

/// The faults that change an amplitude. The others only shift frequencies.
const OF_AMPLITUDE: [WarningCode; 7] = [
    WarningCode::Clipping,
    WarningCode::Mains,
    WarningCode::Heartbeat,
    WarningCode::Tone,
    WarningCode::Rectified,
    WarningCode::CoarseValues,
    WarningCode::Truncated,
];

/// No electrode's hum is so pure that less is left of it. That is a calibrator's tone, which
/// happens to lie on a harmonic of the mains, and its level is the one that was meant.
const PURE_TONE_RESIDUE: f64 = 1e-3;

/// What one muscle did in an MVC.
pub struct MaximalEffort {
    /// Of its best second, in the channel's unit. `None` if it did not contract.
    pub rms: Option<f64>,
    /// What a take that is scaled by it must say.
    pub warning: Option<Warning>,
}

impl MaximalEffort {
    /// Of each channel of a reviewed take, after `from_s`.
    pub(crate) fn of_each(take: &Take, from_s: f64) -> Vec<Self> {
        let channels = take.channels.iter().zip(take.summary().channels);
        channels.map(|(channel, findings)| Self::of(channel, &findings, from_s)).collect()
    }

    fn of(channel: &Channel, findings: &ChannelSummary, from_s: f64) -> Self {
        let has = |code| findings.warnings.iter().any(|warning| warning.is(code));
        let is_idle = has(WarningCode::Silent) || has(WarningCode::NoActivity);
        let rms = channel.strongest_second_rms(from_s).filter(|_| !is_idle);
        let hum_rms = findings.review.as_ref().and_then(|review| Some(review.hum?.rms));
        if hum_rms.zip(rms).is_some_and(|(hum_rms, rms)| rms < PURE_TONE_RESIDUE * hum_rms) {
            return Self { rms: hum_rms, warning: None };
        }
        let doubts = findings.warnings.iter().filter(|warning| {
            warning.level > Level::Note && OF_AMPLITUDE.into_iter().any(|code| warning.is(code))
        });
        let message = match (rms, doubts.max_by_key(|warning| warning.level)) {
            (None, _) => Some(
                "The MVC holds no second in which this muscle contracts, so it has no %MVC.".into(),
            ),
            (_, doubt) => {
                doubt.map(|doubt| format!("Each %MVC may be off. In the MVC: {}", doubt.message))
            }
        };
        Self { rms, warning: message.map(|message| WarningCode::Mvc.with(message)) }
    }

    /// Of an attempt that begins at `from_s` within these samples of one muscle.
    pub fn in_samples(
        samples: Vec<f32>,
        rate_hz: f64,
        from_s: f64,
        analysis: AnalyzerSettings,
        review: ReviewSettings,
    ) -> Result<Self> {
        let inputs = [Input::new(rate_hz, Role::Muscle)];
        let mut settings = RigSettings::default();
        settings.analysis = analysis;
        let rig = Rig::new(&inputs, settings)?;
        let design = rig.lanes()[0].design().expect("the input is a muscle");
        let mut described = wiring::describe(&[Role::Muscle], &settings, &design);
        described.review = Some(review);
        let take =
            Take::new(Setup::new("", rate_hz, described), [ChannelInfo::new(1, "", rate_hz)]);
        let mut recorder = Recorder::of_recording(take, &inputs, analysis.full_scale_known);
        let mut unread = Some(samples);
        let read = |blocks: &mut Vec<_>| {
            *blocks = unread.take().into_iter().collect();
            Ok(!blocks.is_empty())
        };
        recorder.record_all(rig, read, |input, _| input)?;
        Ok(Self::of_each(&recorder.reviewed(Cancel::default())?, from_s).remove(0))
    }
}
