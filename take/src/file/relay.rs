//! Overlaps the measuring of a file with its reading and writing.
//!
//! Blocks go through stages: one fills them, workers each make something of them, and one empties
//! what they made. A stage takes the blocks in order, and is a job for the pool whenever its next
//! block is ready. So no stage waits for a whole round, and no thread sleeps while there is work.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use rayon::Scope;

use crate::{Error, Result};

/// How many blocks are under way at most.
const SLOTS: usize = 4;

/// `fill` loads blocks until it returns false. Each of the `workers` gets every block, with a
/// product to write to. The products go to `empty`, block by block and worker by worker. Blocks and
/// products are used again.
pub fn run<Block: Default + Send + Sync, Product: Default + Send>(
    mut fill: impl FnMut(&mut Block) -> Result<bool> + Send,
    workers: impl ExactSizeIterator<Item = impl FnMut(&Block, &mut Product) + Send>,
    mut empty: impl FnMut(usize, &mut Product) -> Result<()> + Send,
) -> Result<()> {
    let blocks: &[RwLock<Block>; SLOTS] = &Default::default();
    let products: Vec<[Mutex<Product>; SLOTS]> =
        (0..workers.len()).map(|_| Default::default()).collect();

    let mut stages: Vec<Stage> = Vec::new();
    stages.push(Box::new(|slot| {
        fill(&mut blocks[slot].write().unwrap_or_else(PoisonError::into_inner))
    }));
    for (mut work, products) in workers.zip(&products) {
        stages.push(Box::new(move |slot| {
            let block = blocks[slot].read().unwrap_or_else(PoisonError::into_inner);
            work(&block, &mut locked(&products[slot]));
            Ok(true)
        }));
    }
    stages.push(Box::new(|slot| {
        let mut each = products.iter().enumerate();
        each.try_for_each(|(worker, products)| empty(worker, &mut locked(&products[slot])))?;
        Ok(true)
    }));

    let count = stages.len();
    let relay = Relay {
        stages: stages.into_iter().map(Mutex::new).collect(),
        progress: Mutex::new(Progress {
            done: vec![0; count],
            is_held: vec![false; count],
            error: None,
        }),
    };
    rayon::scope(|scope| relay.launch(scope, &mut locked(&relay.progress)));
    locked(&relay.progress).error.take().map_or(Ok(()), Err)
}

/// Works on the block in a slot. It returns false if there is none, and will be no more.
type Stage<'a> = Box<dyn FnMut(usize) -> Result<bool> + Send + 'a>;

struct Relay<'a> {
    stages: Vec<Mutex<Stage<'a>>>,
    progress: Mutex<Progress>,
}

struct Progress {
    /// How many blocks each stage has done.
    done: Vec<usize>,
    /// Whether it is running, or has ended.
    is_held: Vec<bool>,
    error: Option<Error>,
}

impl Progress {
    fn is_ready(&self, stage: usize) -> bool {
        let last = self.done.len() - 1;
        let available = match stage {
            0 => self.done[last] + SLOTS,
            _ if stage < last => self.done[0],
            _ => self.done[..last].iter().copied().min().unwrap_or(0),
        };
        self.done[stage] < available && !self.is_held[stage] && self.error.is_none()
    }
}

impl Relay<'_> {
    fn launch<'scope>(&'scope self, scope: &Scope<'scope>, progress: &mut Progress) {
        for stage in 0..self.stages.len() {
            if progress.is_ready(stage) {
                progress.is_held[stage] = true;
                let slot = progress.done[stage] % SLOTS;
                scope.spawn(move |scope| self.advance(scope, stage, slot));
            }
        }
    }

    fn advance<'scope>(&'scope self, scope: &Scope<'scope>, stage: usize, slot: usize) {
        let outcome = locked(&self.stages[stage])(slot);
        let mut progress = locked(&self.progress);
        match outcome {
            Ok(true) => {
                progress.done[stage] += 1;
                progress.is_held[stage] = false;
            }
            Ok(false) => {}
            Err(error) => _ = progress.error.get_or_insert(error),
        }
        self.launch(scope, &mut progress);
    }
}

/// After a panic the other stages run dry, and the scope then passes it on.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use crate::error::unsuitable;

    /// Each number up to `count`, times 2 and times 3.
    fn multiples(count: u32, bad_input: u32, bad_output: u32) -> crate::Result<Vec<u32>> {
        let mut next = 0;
        let mut all = Vec::new();
        let fill = |block: &mut u32| {
            next += 1;
            *block = next;
            if next == bad_input {
                return Err(unsuitable("unreadable"));
            }
            Ok(next <= count)
        };
        let times = |factor: u32| move |block: &u32, product: &mut u32| *product = factor * block;
        let workers = [2, 3].into_iter().map(times);
        let empty = |_, product: &mut u32| {
            if *product == bad_output {
                return Err(unsuitable("unwritable"));
            }
            all.push(*product);
            Ok(())
        };
        super::run(fill, workers, empty).map(|()| all)
    }

    #[test]
    fn every_product_arrives_in_order_and_an_error_ends_the_run() {
        for count in [0, 1, 4, 5, 100] {
            let wanted = (1..=count).flat_map(|it| [2 * it, 3 * it]);
            assert!(multiples(count, 0, 0).unwrap().into_iter().eq(wanted));
        }
        assert_eq!(multiples(100, 50, 0).unwrap_err().to_string(), "unreadable");
        assert_eq!(multiples(100, 0, 297).unwrap_err().to_string(), "unwritable");
    }
}
