//! The conditioner's way with long blocks: each stage runs over many samples before the next does.
//! The bits are those that one sample at a time would give.

use std::ops::Range;

use super::Conditioner;
use super::filters::Room;
use crate::analyze::guard::Findings;
use crate::analyze::marks::Mark;
use crate::analyze::signal::LONGEST_BATCH;
use crate::numerics::vector;

/// Fewer samples are faster one at a time.
const SHORTEST: usize = 8;

/// Samples that have been filtered, and wait to join the signal.
pub(super) struct Batch {
    findings: Findings,
    /// The decimator's outputs, after the one that was waiting.
    decimated: Box<[f32]>,
    room: Room,
    uncancelled: Box<[f32]>,
    clean: Box<[f32]>,
    waiting: Range<usize>,
}

impl Batch {
    pub fn new() -> Self {
        Self {
            findings: Findings::new(LONGEST_BATCH),
            decimated: vec![0.0; LONGEST_BATCH + 1].into(),
            room: Room::new(LONGEST_BATCH),
            uncancelled: vec![0.0; LONGEST_BATCH].into(),
            clean: vec![0.0; LONGEST_BATCH].into(),
            waiting: 0..0,
        }
    }
}

/// Reads ahead in the clean signal, for as long as nothing happens in it.
pub(in crate::analyze) trait Skimmer {
    /// Returns how many of the samples it has dealt with. It takes at most one more than those.
    fn skim(self, samples: impl Iterator<Item = f32>) -> usize;

    /// The same for samples that are all there already.
    fn skim_slice(self, samples: &[f32]) -> usize;
}

impl Conditioner {
    /// Whether `input_len` samples are enough for a batch, and the start of the take is over.
    #[inline]
    pub fn can_batch(&self, input_len: usize) -> bool {
        let factor = self.decimator.factor();
        input_len >= SHORTEST * factor
            && self.decimator.missing() == factor
            && self.chunks > self.delay
            && self.guard.has_offset()
    }

    /// Takes a batch off the front of `input`. All of it must be released before more is fed.
    pub fn feed_batch(&mut self, input: &mut &[f32]) {
        let factor = self.decimator.factor();
        // A batch that ends at a flush leaves the next one only whole periods.
        let most = LONGEST_BATCH - self.filters.samples_since_flush();
        let Batch { findings, decimated, room, uncancelled, .. } = &mut self.batch;
        decimated[0] = self.decimated;
        let mut len = 0;
        while len < most && input.len() >= factor {
            let chunks = self.decimator.fill_chunks(input, most - len);
            let count = chunks.len() / factor;
            self.guard.inspect_chunks(chunks, factor, findings, len);
            self.decimator.outputs(&mut decimated[1 + len..][..count]);
            len += count;
        }
        self.decimated = decimated[len];
        self.filters.process_all(&decimated[..len], room, uncancelled);
        // These are read by index, so they may run ahead.
        self.signal.uncancelled.extend(&uncancelled[..len]);
        self.signal.input_means.extend(&findings.means[..len]);
        self.signal.input_powers.extend(&findings.powers[..len]);
        self.batch.waiting = 0..len;
    }

    /// How many samples of the batch have yet to join the signal.
    pub fn waiting(&self) -> usize {
        self.batch.waiting.len()
    }

    /// Adds at least one sample of the batch to the signal, and at most `most`. `skimmer` has dealt
    /// with all but the last of them.
    #[inline]
    pub fn release(&mut self, most: usize, skimmer: impl Skimmer) -> &[f32] {
        let Batch { uncancelled, clean, waiting, .. } = &mut self.batch;
        let most = most.min(waiting.len()).min(self.canceller.samples_until_due(&self.signal));
        let start = waiting.start;
        let last = start + most.max(1) - 1;
        let skimmed = &uncancelled[start..last];
        let is_tracking = self.canceller.is_tracking();
        let len = if is_tracking {
            let mut cancelled = 0;
            let len =
                1 + skimmer.skim(skimmed.iter().zip(&mut clean[start..]).map(|(&it, clean)| {
                    *clean = self.canceller.cancel(it);
                    cancelled += 1;
                    *clean
                }));
            if cancelled < len {
                clean[start + cancelled] = self.canceller.cancel(uncancelled[start + cancelled]);
            }
            len
        } else {
            1 + skimmer.skim_slice(skimmed)
        };
        let released = start..start + len;
        waiting.start = released.end;

        self.note_findings(released.clone());
        let clean =
            &if is_tracking { &self.batch.clean } else { &self.batch.uncancelled }[released];
        self.signal.clean.extend(clean);
        self.canceller.follow(&mut self.signal);
        clean
    }

    fn note_findings(&mut self, released: Range<usize>) {
        let Findings { peaks, marks, .. } = &self.batch.findings;
        let marks = &marks[released.clone()];
        let (peak, all) = peak_and_marks(&peaks[released.clone()], marks);
        self.input_peak = vector::greater(self.input_peak, peak);
        if all.contains(Mark::INVALID) || self.signal.marks.invalid > self.chunks {
            // A repair rings on, which each of the samples after it has to be told.
            for index in released {
                self.note_mark(Mark::from_bits_retain(self.batch.findings.marks[index]));
            }
            return;
        }
        self.signal.marks.input_was_negative |= all.contains(Mark::NEGATIVE);
        if let Some(last) = marks.iter().rposition(|bits| bits & Mark::CHANGING.bits() != 0) {
            self.signal.marks.changing = self.chunks + last as u64 + 1;
        }
        self.signal.track.extend(marks);
        self.chunks += marks.len() as u64;
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn peak_and_marks(peaks: &[f32], marks: &[u8]) -> (f32, Mark) {
    (vector::greatest(peaks), Mark::union_of(marks))
}
