//! One channel's history, built from its events.

mod spectra;
mod strongest;

use std::sync::Arc;

use myobench_dsp::{ArBlock, Burst, Event, Flags, Frame, Measures, Response, Spectrum, Trace};

use crate::history::{History, WholeHistory};
use crate::spill::Spill;
use crate::stats::RisingEdges;
use crate::time::tidy_s;
use crate::warnings::Conditions;
use crate::{
    ArRow, BurstRow, ChannelInfo, EnvelopeRow, EvokedRow, ForceRow, FrameRow, Reason, ReferenceRow,
    Review, Row, Settings, Setup, VelocityRow, Warning,
};
use spectra::SpectrumSum;
use strongest::StrongestSeconds;

pub use spectra::Spectra;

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
    /// It comes later than the frames and outlasts their review, so they get it only when written.
    pub(crate) reference: WholeHistory<ReferenceRow>,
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
    strongest: StrongestSeconds,
    spill: Spill,
}

fn merge_envelope(kept: &mut EnvelopeRow, next: &EnvelopeRow) {
    let pick =
        |a: Option<f32>, b: Option<f32>, of: fn(f32, f32) -> f32| a.into_iter().chain(b).reduce(of);
    kept.min = pick(kept.min, next.min, f32::min);
    kept.max = pick(kept.max, next.max, f32::max);
    kept.rms = pick(kept.rms, next.rms, f32::max);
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
            reference: WholeHistory::new(History::new(MOST_FRAMES), spill),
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
            strongest: StrongestSeconds::new(),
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

    /// The highest RMS of an undamaged second that begins after `from_s`.
    pub fn strongest_second_rms(&self, from_s: f64) -> Option<f64> {
        self.strongest.rms_after(from_s).map(|rms| rms * self.info.scale)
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
                info,
                warnings,
                ar,
                velocity,
                evoked,
                force,
                reference,
                waves,
                conditions,
                spill,
                ..
            } = self.clone();
            let conditions = conditions.for_second_pass(review.hum);
            *self = Self {
                warnings,
                ar,
                velocity,
                evoked,
                force,
                reference,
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
            Row::Reference(row) => self.reference.push(row),
            Row::Ar(row) => self.ar.push(row),
            Row::Velocity(row) => self.velocity.push(row),
            Row::Evoked(row) => self.evoked.push(row),
        }
    }

    pub(crate) fn push(&mut self, event: &Event, setup: &Setup) -> Option<Row> {
        let span_s = self.review.as_ref().and_then(|_| setup.settings.span_of(event));
        let damage =
            self.review.as_ref().zip(span_s).and_then(|(it, span_s)| it.damage_within(span_s));
        let blank = damage.map(|reason| blanked(event, reason));
        let event = blank.as_ref().map_or(Some(event), Option::as_ref)?;
        self.conditions.note(event);
        if let Event::Trace(trace) = event {
            self.strongest
                .push(trace, damage.is_some() || trace.flags.contains(Flags::INVALID_SAMPLES));
        }
        let row = match self.row(event, setup)? {
            Row::Envelope(EnvelopeRow { channel, time_s, .. }) if damage.is_some() => {
                Row::Envelope(EnvelopeRow { channel, time_s, ..EnvelopeRow::default() })
            }
            row => row,
        };
        self.keep(row);
        Some(row)
    }

    fn row(&mut self, event: &Event, setup: &Setup) -> Option<Row> {
        let channel = self.info.channel;
        match *event {
            Event::Frame(frame) => return Some(Row::Frame(self.frame(&frame, setup))),
            Event::Burst(burst) => return Some(Row::Burst(self.burst(&burst, setup))),
            Event::Trace(trace) => return Some(Row::Envelope(self.envelope(&trace))),
            Event::Ar(block) => return Some(Row::Ar(self.ar_block(&block))),
            Event::Response(response) => return Some(Row::Evoked(self.response(&response))),
            Event::Velocity(it) => {
                let velocity_m_s = it.velocity_m_s;
                let delay_ms = it.delay_ms;
                let correlation = it.correlation;
                let time_s = tidy_s(it.time_s);
                let flags = it.flags;
                let row =
                    VelocityRow { channel, time_s, velocity_m_s, delay_ms, correlation, flags };
                return Some(Row::Velocity(row));
            }
            Event::Spectrum(spectrum)
                if !self.has_passing_hum(self.frames().last()?.flags, &setup.settings) =>
            {
                self.spectrum(&spectrum)
            }
            Event::Epoch(it) => {
                self.epochs[usize::from(it.is_cycle)].push([it.time_s, it.mdf_hz.into()])
            }
            Event::Force(it) => {
                return Some(Row::Force(ForceRow { time_s: tidy_s(it.time_s), force: it.force }));
            }
            Event::Reference(truth) => {
                let time_s = tidy_s(truth.time_s);
                return Some(Row::Reference(ReferenceRow {
                    time_s,
                    true_mdf_hz: truth.mdf_hz,
                    true_rms: truth.rms,
                }));
            }
            Event::Rest(rest) => self.rest_rms = Some(self.scaled(rest.rms())),
            Event::Onset(onset) => {
                self.open_detected_s = tidy_s(onset.detected_s);
                self.move_onset(Some(tidy_s(onset.onset_s)));
            }
            Event::Withdrawn => self.move_onset(None),
            _ => {}
        }
        None
    }

    /// Ends the burst under way, for a take that is saved before it is over.
    pub(crate) fn cut_open_burst(&mut self, setup: &Setup, end_s: f64) {
        let Some(onset_s) = self.open_onset_s.take() else { return };
        let mut row = BurstRow {
            channel: self.info.channel,
            onset_s,
            offset_s: end_s.max(onset_s),
            detected_s: self.open_detected_s.max(onset_s),
            flags: Flags::CUT_AT_END | Flags::FROM_FRAMES,
            project_onset_s: setup.project_start_s.map(|start_s| tidy_s(start_s + onset_s)),
            ..BurstRow::default()
        };
        self.measure_from_frames(&mut row, setup.settings.burst_part_percent);
        self.bursts.push(BurstRow { percent_mvc: self.percent_mvc(row.rms), ..row });
    }

    pub(crate) fn move_onset(&mut self, onset_s: Option<f64>) {
        self.open_onset_s = onset_s;
        self.edges.begin(onset_s, self.bursts.last().map_or(0.0, |burst| burst.offset_s));
    }

    pub(crate) fn scaled(&self, value: f32) -> f32 {
        value * self.info.scale as f32
    }

    pub(crate) fn percent_mvc(&self, rms: Option<f32>) -> Option<f32> {
        Some(100.0 * rms? / self.info.mvc_rms? as f32)
    }

    fn frame(&mut self, frame: &Frame, setup: &Setup) -> FrameRow {
        let time_s = tidy_s(frame.time_s);
        let measures = frame.measures;
        let [rms, arv, whitened_rms] =
            [measures.rms, measures.arv, frame.whitened_rms].map(|value| Some(self.scaled(value?)));
        FrameRow {
            channel: self.info.channel,
            time_s,
            mdf_hz: measures.mdf_hz,
            mnf_hz: measures.mnf_hz,
            rms,
            active: self.is_active(time_s).into(),
            flags: measures.flags,
            project_time_s: setup.project_start_s.map(|start_s| tidy_s(start_s + time_s)),
            arv,
            percent_mvc: self.percent_mvc(rms),
            peak_hz: measures.peak_hz,
            low_high_ratio: measures.low_high_ratio,
            snr_db: measures.snr_db,
            servo_mdf_hz: frame.servo_mdf_hz,
            whitened_rms,
            left_out: None,
            true_mdf_hz: None,
            true_rms: None,
        }
    }

    fn burst(&mut self, burst: &Burst, setup: &Setup) -> BurstRow {
        let onset_s = tidy_s(burst.onset_s);
        let offset_s = tidy_s(burst.offset_s);
        let regression_onset_s = self.edges.end(offset_s).map(tidy_s);
        self.open_onset_s = None;
        if burst.measures.flags.contains(Flags::CUT_AT_START) && self.spectra[1].first.is_empty() {
            self.spectra[1] = self.spectra[0].clone();
        }
        let mut row = BurstRow {
            channel: self.info.channel,
            onset_s,
            offset_s,
            detected_s: tidy_s(burst.detected_s),
            mdf_hz: burst.measures.mdf_hz,
            rms: burst.measures.rms.map(|rms| self.scaled(rms)),
            flags: burst.measures.flags,
            project_onset_s: setup.project_start_s.map(|start_s| tidy_s(start_s + onset_s)),
            mnf_hz: burst.measures.mnf_hz,
            percent_mvc: None,
            snr_db: burst.measures.snr_db,
            regression_onset_s,
            twitch: 0,
        };
        if row.flags.contains(Flags::FROM_FRAMES) {
            self.measure_from_frames(&mut row, setup.settings.burst_part_percent);
        }
        BurstRow { percent_mvc: self.percent_mvc(row.rms), ..row }
    }

    fn measure_from_frames(&self, row: &mut BurstRow, part_percent: [f64; 2]) {
        let [from, to] = part_percent.map(|percent| {
            let time_s = row.onset_s + percent / 100.0 * (row.offset_s - row.onset_s);
            self.frames().partition_point(|frame| frame.time_s < time_s)
        });
        let frames = self.frames().get(from..to).unwrap_or(&[]);
        let mean = |value: fn(&FrameRow) -> Option<f32>| {
            let (sum, count) = frames
                .iter()
                .filter_map(value)
                .fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
            (count > 0.0).then(|| (sum / count) as f32)
        };
        row.mdf_hz = mean(|frame| frame.mdf_hz);
        row.mnf_hz = mean(|frame| frame.mnf_hz);
        row.rms = mean(|frame| Some(frame.rms?.powi(2))).map(f32::sqrt);
        row.snr_db = row.rms.zip(self.rest_rms).map(|(rms, rest)| 20.0 * (rms / rest).log10());
        let carried = Flags::CLIPPING | Flags::INVALID_SAMPLES | Flags::MAINS;
        row.flags |= frames.iter().map(|frame| frame.flags & carried).collect();
    }

    fn envelope(&mut self, trace: &Trace) -> EnvelopeRow {
        self.edges.push(trace);
        let cells = trace.cells.iter();
        let power =
            cells.clone().map(|cell| cell.rms * cell.rms).sum::<f32>() / trace.cells.len() as f32;
        let (min, max) =
            cells.fold((f32::MAX, f32::MIN), |(min, max), it| (it.min.min(min), it.max.max(max)));
        let is_valid = !trace.flags.contains(Flags::INVALID_SAMPLES);
        let [min, max, rms] =
            [min, max, power.sqrt()].map(|value| is_valid.then(|| self.scaled(value)));
        let time_s = tidy_s(trace.time_s + Trace::CELL_S * trace.cells.len() as f64 / 2.0);
        EnvelopeRow { channel: self.info.channel, time_s, min, max, rms }
    }

    fn spectrum(&mut self, spectrum: &Spectrum) {
        let power = spectrum.power.map(|power| self.scaled(self.scaled(power)));
        self.spectrum_sums.push(SpectrumSum::new(spectrum.time_s, power));
        self.spectra[0].add(&power);
        if self.is_active(spectrum.time_s) {
            self.spectra[1].add(&power);
        }
    }

    fn ar_block(&self, block: &ArBlock) -> ArRow {
        let [k1, k2, k3, k4, k5] = block.reflections;
        let [j1, j2, j3, j4, j5] = block.indexes.map_or([None; 5], |indexes| indexes.map(Some));
        let channel = self.info.channel;
        let time_s = tidy_s(block.time_s);
        let mdf_hz = block.mdf_hz;
        ArRow { channel, time_s, mdf_hz, k1, k2, k3, k4, k5, j1, j2, j3, j4, j5 }
    }

    fn response(&mut self, response: &Response) -> EvokedRow {
        let peak_to_peak = self.scaled(response.peak_to_peak);
        let shape = response.shape.map(f32::from);
        let height = shape.into_iter().fold(0.0, f32::max) - shape.into_iter().fold(0.0, f32::min);
        self.waves.last =
            shape.iter().map(|value| value * peak_to_peak / height.max(1.0)).collect();
        if self.waves.first.is_empty() {
            self.waves.first.clone_from(&self.waves.last);
        }
        EvokedRow {
            channel: self.info.channel,
            time_s: tidy_s(response.time_s),
            responses: response.count,
            peak_to_peak,
            area_unit_ms: self.scaled(response.area_ms),
            latency_ms: response.latency_ms,
            duration_ms: response.duration_ms,
            mdf_hz: response.mdf_hz,
            mnf_hz: response.mnf_hz,
            flags: response.flags,
        }
    }
}

/// What is left of an event from a damaged stretch. The review patched that, and a patch is no
/// measurement.
fn blanked(event: &Event, reason: Reason) -> Option<Event> {
    let mut missing = Flags::empty();
    missing.set(Flags::INVALID_SAMPLES, reason == Reason::MissingSamples);
    let blank = |flags: Flags| {
        let mut measures = Measures::default();
        measures.flags = flags | missing;
        measures
    };
    match *event {
        Event::Frame(measured) => {
            let mut frame = Frame::default();
            frame.time_s = measured.time_s;
            frame.measures = blank(measured.measures.flags & Flags::CLIPPING);
            Some(Event::Frame(frame))
        }
        Event::Burst(mut burst) => {
            burst.measures = blank(burst.measures.flags | Flags::FROM_FRAMES);
            Some(Event::Burst(burst))
        }
        Event::Trace(mut trace) => {
            trace.flags |= missing;
            Some(Event::Trace(trace))
        }
        _ => None,
    }
}
