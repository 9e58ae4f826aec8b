//! One signal of any length, in bounded memory.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use myobench_results::internal::Spill;

const CHUNK_LEN: usize = 1 << 14;
const SAMPLE_BYTES: usize = size_of::<f32>();

#[derive(Clone)]
enum Chunk {
    InMemory(Arc<[f32]>),
    Spilled { offset: u64 },
}

#[derive(Clone)]
pub(crate) struct Spool {
    chunks: Vec<Chunk>,
    /// What follows the whole chunks.
    tail: Vec<f32>,
    most_in_memory: usize,
    spill: Spill,
}

impl Spool {
    pub fn new(most_in_memory: usize, spill: Spill) -> Self {
        Self { chunks: Vec::new(), tail: Vec::new(), most_in_memory, spill }
    }

    /// An empty one that keeps as much in memory.
    pub fn like(&self) -> Self {
        Self::new(self.most_in_memory, Spill::default())
    }

    pub fn len(&self) -> usize {
        self.chunks.len() * CHUNK_LEN + self.tail.len()
    }

    /// No sample is lost on an error: it stays in memory.
    pub fn extend(&mut self, samples: &[f32]) -> io::Result<()> {
        let until_whole = self.tail.len().next_multiple_of(CHUNK_LEN) - self.tail.len();
        let (head, mut rest) = samples.split_at(until_whole.min(samples.len()));
        let mut tail = std::mem::take(&mut self.tail);
        tail.extend_from_slice(head);
        let mut unstored = &tail[..];
        let outcome = self.store_chunks(&mut unstored).and_then(|()| self.store_chunks(&mut rest));
        tail.drain(..tail.len() - unstored.len());
        tail.extend_from_slice(rest);
        self.tail = tail;
        outcome
    }

    /// Takes whole chunks off the front of `samples`, as far as they can be stored.
    fn store_chunks(&mut self, samples: &mut &[f32]) -> io::Result<()> {
        while let Some((whole, rest)) = samples.split_at_checked(CHUNK_LEN) {
            self.chunks.push(match self.chunks.len() * CHUNK_LEN < self.most_in_memory {
                true => Chunk::InMemory(whole.into()),
                false => Chunk::Spilled { offset: self.spill.store(bytemuck::cast_slice(whole))? },
            });
            *samples = rest;
        }
        Ok(())
    }

    /// Adds missing samples until it is `len` long.
    pub fn pad_to(&mut self, len: usize) -> io::Result<()> {
        let mut outcome = Ok(());
        while self.len() < len {
            outcome = self.extend(&vec![f32::NAN; (len - self.len()).min(CHUNK_LEN)]);
        }
        outcome
    }

    /// The part of `range` that there is.
    pub fn read(&self, range: Range<usize>) -> io::Result<Vec<f32>> {
        let end = range.end.min(self.len());
        let mut samples = Vec::with_capacity(end.saturating_sub(range.start));
        while range.start + samples.len() < end {
            let at = range.start + samples.len();
            let within = at % CHUNK_LEN..(at % CHUNK_LEN + end - at).min(CHUNK_LEN);
            match self.chunks.get(at / CHUNK_LEN) {
                Some(Chunk::InMemory(chunk)) => samples.extend_from_slice(&chunk[within]),
                Some(&Chunk::Spilled { offset }) => {
                    let known = samples.len();
                    samples.resize(known + within.len(), 0.0);
                    let offset = offset + (within.start * SAMPLE_BYTES) as u64;
                    self.spill.load(offset, bytemuck::cast_slice_mut(&mut samples[known..]))?;
                }
                None => {
                    let tail_start = self.chunks.len() * CHUNK_LEN;
                    samples.extend_from_slice(&self.tail[at - tail_start..end - tail_start]);
                }
            }
        }
        Ok(samples)
    }

    /// `range` in consecutive blocks of moderate size.
    pub fn blocks(&self, range: Range<usize>) -> impl Iterator<Item = io::Result<Vec<f32>>> {
        const BLOCK_LEN: usize = 4 * CHUNK_LEN;
        let end = range.end.min(self.len());
        let starts = (range.start..end).step_by(BLOCK_LEN);
        starts.map(move |start| self.read(start..end.min(start + BLOCK_LEN)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_reads_back_from_memory_and_from_disk() {
        let all: Vec<_> = (0..5 * CHUNK_LEN + 77).map(|index| index as f32).collect();
        let mut spool = Spool::new(2 * CHUNK_LEN, Spill::default());
        all.chunks(10_007).for_each(|piece| spool.extend(piece).unwrap());
        let snapshot = spool.clone();
        spool.pad_to(all.len() + 3).unwrap();

        let in_memory = spool.chunks.iter().filter(|it| matches!(it, Chunk::InMemory(_)));
        assert_eq!(in_memory.count(), 2);
        for range in
            [0..1, 5..3 * CHUNK_LEN + 1, 3 * CHUNK_LEN..all.len(), all.len() - 9..all.len()]
        {
            assert_eq!(spool.read(range.clone()).unwrap(), all[range]);
        }
        assert!(
            spool.read(all.len()..usize::MAX).unwrap().iter().map(|it| it.is_nan()).eq([true; 3])
        );
        assert_eq!(
            snapshot.blocks(0..usize::MAX).flat_map(Result::unwrap).collect::<Vec<_>>(),
            all
        );
    }
}
