//! Turns a detector's decisions into events, and measures the set part of each burst.

use std::ops::Range;

use super::onset::{Decision, Stretch};
use super::periodogram::{Average, Periodogram};
use super::signal::Signal;
use super::{AnalyzerSettings, Burst, Event, Flags, Measures, Onset, Rest, samples};

/// A longer part is cut into equal segments, of which one is transformed per sample.
const LONGEST_SEGMENT: u64 = 4096;
/// Less than one period of the usual band's lower edge has no spectrum to speak of.
const SHORTEST_PART_S: f64 = 0.05;

struct Job {
    burst: Burst,
    left: Range<u64>,
    segment_len: u64,
}

pub(super) struct Bursts {
    part: (f64, f64),
    split_hz: f64,
    /// How far the input is ahead of the signal, which adds to the time of a decision.
    delay: u64,
    average: Average,
    job: Option<Job>,
}

impl Bursts {
    pub fn new() -> Self {
        let average = Average::new(LONGEST_SEGMENT as usize);
        Self { part: (0.0, 1.0), split_hz: 0.0, delay: 0, average, job: None }
    }

    pub fn restart(&mut self, settings: &AnalyzerSettings, delay: u64) {
        (self.part, self.split_hz) = (settings.burst_part, settings.split_hz);
        (self.delay, self.job) = (delay, None);
    }

    #[inline]
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn handle(
        &mut self,
        decision: Decision,
        signal: &Signal,
        periodogram: &mut Periodogram,
        rest: Option<Rest>,
        emit: &mut impl FnMut(Event),
    ) {
        self.complete(signal, periodogram, emit);
        match decision {
            Decision::Began { onset, detected } => {
                let detected_s = signal.seconds(detected + self.delay);
                emit(Event::Onset(Onset { onset_s: signal.seconds(onset), detected_s }));
            }
            Decision::Withdrawn => emit(Event::Withdrawn),
            Decision::Ended(stretch) => self.begin(stretch, signal, rest),
        }
    }

    fn begin(&mut self, stretch: Stretch, signal: &Signal, rest: Option<Rest>) {
        let Stretch { onset, offset, detected, flags } = stretch;
        let at = |share: f64| onset + (offset.saturating_sub(onset) as f64 * share).round() as u64;
        let part = at(self.part.0)..at(self.part.1);
        let len = part.end - part.start;
        let segments = len.div_ceil(LONGEST_SEGMENT).max(1);
        // The ring moves on by a sample with each segment.
        let is_held = signal.clean.oldest() == 0 || part.start > signal.clean.oldest() + segments;
        let mut measures = Measures { flags: Flags::FROM_FRAMES, ..Measures::default() };
        if is_held {
            measures = signal.amplitudes(&part);
        }
        measures.flags |= flags;
        measures.snr_db = rest.zip(measures.rms).and_then(|(rest, rms)| rest.snr_db(rms));
        let has_spectrum =
            is_held && measures.has_signal() && len >= samples(SHORTEST_PART_S, signal.rate_hz);
        let burst = Burst {
            onset_s: signal.seconds(onset),
            offset_s: signal.seconds(offset),
            detected_s: signal.seconds(detected + self.delay),
            measures,
        };
        self.average.is_empty = true;
        let left = if has_spectrum { part } else { 0..0 };
        self.job = Some(Job { burst, left, segment_len: (len / segments).max(1) });
    }

    pub fn step(
        &mut self,
        signal: &Signal,
        periodogram: &mut Periodogram,
        emit: &mut impl FnMut(Event),
    ) {
        let Some(job) = &mut self.job else { return };
        let segment = job.left.start..job.left.start + job.segment_len;
        if segment.end <= job.left.end {
            periodogram.add(signal, &segment, &mut self.average);
            job.left.start = segment.end;
        } else {
            self.average.describe(self.split_hz, &mut job.burst.measures);
            emit(Event::Burst(job.burst));
            self.job = None;
        }
    }

    pub fn complete(
        &mut self,
        signal: &Signal,
        periodogram: &mut Periodogram,
        emit: &mut impl FnMut(Event),
    ) {
        while self.is_busy() {
            self.step(signal, periodogram, emit);
        }
    }
}
