//! One channel's history, built from its events.

mod events;
mod spectra;

use std::sync::Arc;

use myobench_dsp::Flags;

use crate::history::{History, WholeHistory};
use crate::spill::Spill;
use crate::stats::RisingEdges;
use crate::warnings::Conditions;
use crate::{
    ArRow, BurstRow, ChannelInfo, EnvelopeRow, EvokedRow, FrameRow, Review, Row, Settings,
    VelocityRow, Warning,
};
pub use spectra::Spectra;
use spectra::SpectrumSum;

/// 1.8 hours at the default hop.
const MOST_FRAMES: usize = 1 << 16;
const MOST_ROWS: usize = 1 << 14;
const MOST_SPECTRA: usize = 1 << 10;

/// All that is kept of one channel. Long histories are thinned to stay in bounded memory.
#[derive(Clone)]
pub struct Channel {
    /// Its identity and calibration. The name and the MVC may change during a take.
    pub info: ChannelInfo,
    /// What only the source or the review can know of this channel.
    pub warnings: Vec<Warning>,
    pub(crate) frames: WholeHistory<FrameRow>,
    pub(crate) bursts: Vec<BurstRow>,
    pub(crate) envelope: WholeHistory<EnvelopeRow>,
    /// Time and RMS of the envelope's rows, or NaN. The envelope itself keeps the highest of those
    /// that it merges, which would raise the level of a long hold.
    pub(crate) short_rms: History<[f64; 2]>,
    pub(crate) ar: WholeHistory<ArRow>,
    pub(crate) velocity: WholeHistory<VelocityRow>,
    pub(crate) evoked: WholeHistory<EvokedRow>,
    /// Time and median frequency of the short and of the cycle-long epochs.
    pub(crate) epochs: [WholeHistory<[f64; 2]>; 2],
    pub(crate) force: WholeHistory<[f64; 2]>,
    /// Of all frames, and of those inside bursts.
    pub(crate) spectra: [Spectra; 2],
    /// The first and the latest average response, from the stimulus to the window's end.
    pub(crate) waves: Spectra,
    pub(crate) conditions: Conditions,
    pub(crate) rest_rms: Option<f32>,
    pub(crate) review: Option<Review>,
    /// This channel as the live pass left it, if it has been reviewed since.
    pub(crate) unreviewed: Option<Arc<Channel>>,
    spectrum_sums: History<SpectrumSum>,
    open_onset_s: Option<f64>,
    open_detected_s: f64,
    edges: RisingEdges,
    spill: Spill,
}

impl Channel {
    pub(crate) fn new(info: ChannelInfo, spill: &Spill) -> Self {
        Self {
            info,
            warnings: Vec::new(),
            frames: WholeHistory::new(History::new(MOST_FRAMES), spill),
            bursts: Vec::new(),
            envelope: WholeHistory::new(History::merging(MOST_ROWS, merge_envelope), spill),
            short_rms: History::new(MOST_FRAMES),
            ar: WholeHistory::new(History::new(MOST_ROWS), spill),
            velocity: WholeHistory::new(History::new(MOST_ROWS), spill),
            evoked: WholeHistory::new(History::new(MOST_ROWS), spill),
            epochs: [(); 2].map(|()| WholeHistory::new(History::new(MOST_ROWS), spill)),
            force: WholeHistory::new(History::new(MOST_FRAMES), spill),
            spectra: Default::default(),
            waves: Spectra::default(),
            conditions: Conditions::default(),
            rest_rms: None,
            review: None,
            unreviewed: None,
            spectrum_sums: History::merging(MOST_SPECTRA, SpectrumSum::merge),
            open_onset_s: None,
            open_detected_s: 0.0,
            edges: RisingEdges::default(),
            spill: spill.clone(),
        }
    }

    /// The frames. Their `active` is what was known when each was measured.
    pub fn frames(&self) -> &[FrameRow] {
        self.frames.rows()
    }

    /// Visits every frame, also those that [`Self::frames`] of a long take has let go.
    pub fn for_each_frame(&self, mut visit: impl FnMut(&FrameRow)) -> std::io::Result<()> {
        self.frames.try_for_each(|frame| {
            visit(frame);
            Ok(())
        })
    }

    /// The highest RMS of an undamaged second that begins after `from_s`, in steps of 0.1 s.
    pub fn strongest_second_rms(&self, from_s: f64) -> Option<f64> {
        const ROWS_PER_S: u64 = 10;
        let len = (ROWS_PER_S / self.short_rms.stride()).max(1) as usize;
        let seconds = self.short_rms.rows().windows(len).filter(|rows| rows[0][0] >= from_s);
        let powers = seconds.map(|rows| rows.iter().map(|[_, rms]| rms * rms).sum::<f64>());
        powers.filter(|&power| power > 0.0).reduce(f64::max).map(|sum| (sum / len as f64).sqrt())
    }

    /// The bursts that have ended.
    pub fn bursts(&self) -> &[BurstRow] {
        &self.bursts
    }

    /// The onset of the burst under way.
    pub fn open_onset_s(&self) -> Option<f64> {
        self.open_onset_s
    }

    /// The blocks of the autoregressive model.
    pub fn ar(&self) -> &[ArRow] {
        self.ar.rows()
    }

    /// The windows of conduction velocity.
    pub fn velocity(&self) -> &[VelocityRow] {
        self.velocity.rows()
    }

    /// The averages of evoked responses.
    pub fn evoked(&self) -> &[EvokedRow] {
        self.evoked.rows()
    }

    /// The spectra inside bursts, or of all frames if there is no burst.
    pub fn spectra(&self) -> &Spectra {
        &self.spectra[usize::from(!self.spectra[1].first.is_empty())]
    }

    /// The frequency of the hum, if any was found.
    pub fn mains_hz(&self) -> Option<f64> {
        self.conditions.mains_hz()
    }

    /// Whether the input has clipped.
    pub fn has_clipped(&self) -> bool {
        self.conditions.clipped_traces() > 0
            || self.frames().iter().any(|it| it.flags.contains(Flags::CLIPPING))
    }

    /// Whether measures with these flags hold hum that is about to be subtracted, and would bend the
    /// start of a trend. Hum that stays is in all of them alike.
    pub(crate) fn has_passing_hum(&self, flags: Flags, settings: &Settings) -> bool {
        flags.contains(Flags::MAINS) && !self.keeps_hum(settings)
    }

    pub(crate) fn keeps_hum(&self, settings: &Settings) -> bool {
        let reviewed = self.review().and_then(|review| review.hum);
        reviewed
            .map_or(settings.mains == "off" || self.conditions.hum_stayed, |hum| !hum.subtracted)
    }

    /// The RMS at rest, once that is known.
    pub fn rest_rms(&self) -> Option<f64> {
        self.rest_rms.map(f64::from)
    }

    /// What the review found, once there has been one.
    pub fn review(&self) -> Option<&Review> {
        self.review.as_ref()
    }

    /// Takes the findings of the review. If that measures again, the frames and the bursts are
    /// forgotten, and its events are to follow. The further methods keep their results.
    pub fn begin_review(&mut self, review: Review) {
        let live = self.unreviewed.take().unwrap_or_else(|| Arc::new(self.clone()));
        if review.measured_again {
            let Self {
                info, warnings, ar, velocity, evoked, force, waves, conditions, spill, ..
            } = self.clone();
            let conditions = conditions.for_second_pass(review.hum);
            *self = Self {
                warnings,
                ar,
                velocity,
                evoked,
                force,
                waves,
                conditions,
                ..Self::new(info, &spill)
            };
        }
        self.review = Some(review);
        self.unreviewed = Some(live);
    }

    /// Of the first burst that is not over by then.
    pub(crate) fn next_onset_s(&self, time_s: f64) -> Option<f64> {
        let next = self.bursts.partition_point(|burst| burst.offset_s <= time_s);
        self.bursts.get(next).map(|burst| burst.onset_s).or(self.open_onset_s)
    }

    pub(crate) fn is_active(&self, time_s: f64) -> bool {
        self.next_onset_s(time_s).is_some_and(|onset_s| onset_s <= time_s)
    }

    pub(crate) fn keep(&mut self, row: Row) {
        match row {
            Row::Frame(row) => self.frames.push(row),
            Row::Burst(row) => self.bursts.push(row),
            Row::Envelope(row) => {
                self.envelope.push(row);
                self.short_rms.push([row.time_s, row.rms.map_or(f64::NAN, f64::from)]);
            }
            Row::Force(row) => self.force.push([row.time_s, row.force.into()]),
            Row::Ar(row) => self.ar.push(row),
            Row::Velocity(row) => self.velocity.push(row),
            Row::Evoked(row) => self.evoked.push(row),
        }
    }
}

fn merge_envelope(kept: &mut EnvelopeRow, next: &EnvelopeRow) {
    let pick =
        |a: Option<f32>, b: Option<f32>, of: fn(f32, f32) -> f32| a.into_iter().chain(b).reduce(of);
    kept.min = pick(kept.min, next.min, f32::min);
    kept.max = pick(kept.max, next.max, f32::max);
    kept.rms = pick(kept.rms, next.rms, f32::max);
}
