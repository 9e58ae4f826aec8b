//! One channel's history, built from its events.

use myobench_dsp::{ArBlock, Burst, Event, Flags, Frame, Response, Spectrum, Trace};
use serde::{Deserialize, Serialize};

use crate::history::History;
use crate::rows::tidy_s;
use crate::stats::RisingEdges;
use crate::warnings::Conditions;
use crate::{
    ArRow, BurstRow, ChannelInfo, EnvelopeRow, EvokedRow, FrameRow, Row, Setup, VelocityRow,
};

/// 1.8 hours at the default hop.
const MOST_FRAMES: usize = 1 << 16;
const MOST_ROWS: usize = 1 << 14;
/// The first and the last spectrum are each a mean of about this many frames.
const SPECTRUM_FRAMES: u32 = 20;

/// The power in equal slices of the band at the start and at the end of activity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectra {
    /// At the start.
    pub first: Vec<f32>,
    /// At the end.
    pub last: Vec<f32>,
    #[serde(skip)]
    count: u32,
}

impl Spectra {
    fn add(&mut self, power: &[f32]) {
        self.count = self.count.saturating_add(1);
        let weight = 1.0 / self.count.min(SPECTRUM_FRAMES) as f32;
        self.last.resize(power.len(), 0.0);
        self.last.iter_mut().zip(power).for_each(|(mean, new)| *mean += weight * (new - *mean));
        if self.count <= SPECTRUM_FRAMES {
            self.first.clone_from(&self.last);
        }
    }
}

/// All that is kept of one channel. Long histories are thinned to stay in bounded memory.
#[derive(Clone)]
pub struct Channel {
    /// Its identity and calibration. The name and the MVC may change during a take.
    pub info: ChannelInfo,
    pub(crate) frames: History<FrameRow>,
    pub(crate) bursts: Vec<BurstRow>,
    pub(crate) envelope: History<EnvelopeRow>,
    pub(crate) ar: History<ArRow>,
    pub(crate) velocity: History<VelocityRow>,
    pub(crate) evoked: History<EvokedRow>,
    /// Time and median frequency of the short and of the cycle-long epochs.
    pub(crate) epochs: [History<[f64; 2]>; 2],
    pub(crate) force: History<[f64; 2]>,
    /// Of all frames, and of those inside bursts.
    pub(crate) spectra: [Spectra; 2],
    /// The first and the latest average response, from the stimulus to the window's end.
    pub(crate) waves: Spectra,
    pub(crate) conditions: Conditions,
    pub(crate) rest_rms: Option<f32>,
    /// Whether a burst turned out to cover other frames than those written as active.
    pub(crate) activity_was_revised: bool,
    open_onset_s: Option<f64>,
    open_detected_s: f64,
    last_frame_s: f64,
    edges: RisingEdges,
}

impl Channel {
    pub(crate) fn new(info: ChannelInfo) -> Self {
        Self {
            info,
            frames: History::new(MOST_FRAMES),
            bursts: Vec::new(),
            envelope: History::merging(MOST_ROWS, merge_envelope),
            ar: History::new(MOST_ROWS),
            velocity: History::new(MOST_ROWS),
            evoked: History::new(MOST_ROWS),
            epochs: [(); 2].map(|()| History::new(MOST_ROWS)),
            force: History::new(MOST_FRAMES),
            spectra: Default::default(),
            waves: Spectra::default(),
            conditions: Conditions::default(),
            rest_rms: None,
            activity_was_revised: false,
            open_onset_s: None,
            open_detected_s: 0.0,
            last_frame_s: f64::NEG_INFINITY,
            edges: RisingEdges::default(),
        }
    }

    /// The frames. Their `active` is what was known when each was measured.
    pub fn frames(&self) -> &[FrameRow] {
        self.frames.rows()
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

    /// Of the first burst that is not over by then.
    pub(crate) fn next_onset_s(&self, time_s: f64) -> Option<f64> {
        let next = self.bursts.partition_point(|burst| burst.offset_s <= time_s);
        self.bursts.get(next).map(|burst| burst.onset_s).or(self.open_onset_s)
    }

    pub(crate) fn is_active(&self, time_s: f64) -> bool {
        self.next_onset_s(time_s).is_some_and(|onset_s| onset_s <= time_s)
    }

    pub(crate) fn push(&mut self, event: &Event, setup: &Setup) -> Option<Row> {
        self.conditions.note(event);
        let row = self.row(event, setup)?;
        self.keep(row);
        Some(row)
    }

    pub(crate) fn keep(&mut self, row: Row) {
        match row {
            Row::Frame(row) => self.frames.push(row),
            Row::Burst(row) => self.bursts.push(row),
            Row::Envelope(row) => self.envelope.push(row),
            Row::Ar(row) => self.ar.push(row),
            Row::Velocity(row) => self.velocity.push(row),
            Row::Evoked(row) => self.evoked.push(row),
        }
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
                let (velocity_m_s, delay_ms, correlation) =
                    (it.velocity_m_s, it.delay_ms, it.correlation);
                let (time_s, flags) = (tidy_s(it.time_s), it.flags);
                let row =
                    VelocityRow { channel, time_s, velocity_m_s, delay_ms, correlation, flags };
                return Some(Row::Velocity(row));
            }
            Event::Spectrum(spectrum)
                if !self.frames().last()?.has_passing_hum(&setup.settings) =>
            {
                self.spectrum(&spectrum)
            }
            Event::Epoch(it) => {
                self.epochs[usize::from(it.is_cycle)].push([it.time_s, it.mdf_hz.into()])
            }
            Event::Force(level) => self.force.push([level.time_s, level.force.into()]),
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
        let old = std::mem::replace(&mut self.open_onset_s, onset_s);
        let was_written = |time_s: f64| time_s <= self.last_frame_s;
        self.activity_was_revised |=
            old != onset_s && [old, onset_s].into_iter().flatten().any(was_written);
        self.edges.begin(onset_s, self.bursts.last().map_or(0.0, |burst| burst.offset_s));
    }

    fn scaled(&self, value: f32) -> f32 {
        value * self.info.scale as f32
    }

    fn percent_mvc(&self, rms: Option<f32>) -> Option<f32> {
        Some(100.0 * rms? / self.info.mvc_rms? as f32)
    }

    fn frame(&mut self, frame: &Frame, setup: &Setup) -> FrameRow {
        let (time_s, measures) = (tidy_s(frame.time_s), frame.measures);
        let [rms, arv, whitened_rms] =
            [measures.rms, measures.arv, frame.whitened_rms].map(|value| Some(self.scaled(value?)));
        self.last_frame_s = time_s;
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
        }
    }

    fn burst(&mut self, burst: &Burst, setup: &Setup) -> BurstRow {
        let (onset_s, offset_s) = (tidy_s(burst.onset_s), tidy_s(burst.offset_s));
        let regression_onset_s = self.edges.end(offset_s).map(tidy_s);
        let was_foreseen = self.open_onset_s.take() == Some(onset_s);
        self.activity_was_revised |=
            (if was_foreseen { offset_s } else { onset_s }) <= self.last_frame_s;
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
        (row.mdf_hz, row.mnf_hz) = (mean(|frame| frame.mdf_hz), mean(|frame| frame.mnf_hz));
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
        self.spectra[0].add(&power);
        if self.is_active(spectrum.time_s) {
            self.spectra[1].add(&power);
        }
    }

    fn ar_block(&self, block: &ArBlock) -> ArRow {
        let [k1, k2, k3, k4, k5] = block.reflections;
        let [j1, j2, j3, j4, j5] = block.indexes.map_or([None; 5], |indexes| indexes.map(Some));
        let (channel, time_s, mdf_hz) = (self.info.channel, tidy_s(block.time_s), block.mdf_hz);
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

fn merge_envelope(kept: &mut EnvelopeRow, next: &EnvelopeRow) {
    let pick =
        |a: Option<f32>, b: Option<f32>, of: fn(f32, f32) -> f32| a.into_iter().chain(b).reduce(of);
    kept.min = pick(kept.min, next.min, f32::min);
    kept.max = pick(kept.max, next.max, f32::max);
    kept.rms = pick(kept.rms, next.rms, f32::max);
}
