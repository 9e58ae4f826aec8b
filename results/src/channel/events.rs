//! Turns a channel's events into its rows.

use myobench_dsp::{ArBlock, Burst, Event, Flags, Frame, Measures, Response, Spectrum, Trace};

use super::{Channel, SpectrumSum};
use crate::time::tidy_s;
use crate::{
    ArRow, BurstRow, EnvelopeRow, EvokedRow, ForceRow, FrameRow, Reason, Row, Setup, VelocityRow,
};

impl Channel {
    pub(crate) fn push(&mut self, event: &Event, setup: &Setup) -> Option<Row> {
        let span_s = self.review.as_ref().and_then(|_| setup.settings.span_of(event));
        let damage =
            self.review.as_ref().zip(span_s).and_then(|(it, span_s)| it.damage_within(span_s));
        let blank = damage.map(|reason| blanked(event, reason));
        let event = blank.as_ref().map_or(Some(event), Option::as_ref)?;
        self.conditions.note(event);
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

    fn scaled(&self, value: f32) -> f32 {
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
