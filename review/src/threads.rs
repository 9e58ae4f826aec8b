//! The threads and the memory that a take is worked on with.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

/// Lets another thread call the work off.
#[derive(Clone, Copy, Default)]
pub struct Cancel<'a>(pub Option<&'a AtomicBool>);

impl Cancel<'_> {
    /// An error once the work is called off.
    pub fn check(self) -> Result<()> {
        let is_set = self.0.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_set { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// Runs `work` where it can use all cores. Outside a pool it gets threads of its own, which end
/// with it: those of the global pool would outlive a plugin that is unloaded.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    if rayon::current_thread_index().is_some() {
        return Ok(work());
    }
    let pool = rayon::ThreadPoolBuilder::new().thread_name(|_| "myobench-review".into());
    pool.build_scoped(|thread| thread.run(), |pool| pool.install(work)).map_err(io::Error::other)
}

/// Hands each item that `fill` makes to `take`, in order, while the next is being made. `fill`
/// overwrites an item that was used before, and returns false when there is none.
pub fn pipeline<Item: Default + Send, E: Send>(
    mut fill: impl FnMut(&mut Item) -> Result<bool, E> + Send,
    mut take: impl FnMut(&mut Item) -> Result<(), E> + Send,
) -> Result<(), E> {
    let [mut item, mut next] = [Item::default(), Item::default()];
    let mut has_item = fill(&mut item)?;
    while has_item {
        let (taken, filled) = rayon::join(|| take(&mut item), || fill(&mut next));
        has_item = taken.and(filled)?;
        std::mem::swap(&mut item, &mut next);
    }
    Ok(())
}

/// How many cores the channel at `index` may use. Each holds a stretch of it in memory, with all that
/// is made from it. So only the last channels get several, for cores that have run out of others.
pub(crate) fn cores_for(index: usize, channels: usize) -> usize {
    let all = rayon::current_num_threads();
    if index + all < channels { 1 } else { all.div_ceil(channels).clamp(2, 4) }
}

/// glibc hands the buffers of each stretch back to the system, and faults their pages in again for
/// the next, which costs a tenth of the review. It stops once it has freed one block this large
/// (mallopt(3), on the dynamic threshold). The block is never touched, so elsewhere it costs nothing.
pub(crate) fn keep_freed_memory() {
    const BYTES: usize = 16 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BYTES)));
}

#[cfg(test)]
mod tests {
    fn passed_on(count: u32, unreadable: u32, unwritable: u32) -> Result<Vec<u32>, &'static str> {
        let mut numbers = 1..;
        let fill = |item: &mut u32| {
            *item = numbers.next().unwrap();
            if *item == unreadable { Err("unreadable") } else { Ok(*item <= count) }
        };
        let mut all = Vec::new();
        let take = |item: &mut u32| {
            all.push(*item);
            if *item == unwritable { Err("unwritable") } else { Ok(()) }
        };
        super::pipeline(fill, take).map(|()| all)
    }

    #[test]
    fn every_item_arrives_in_order_and_an_error_ends_the_run() {
        for count in [0, 1, 2, 100] {
            assert!(passed_on(count, 0, 0).unwrap().into_iter().eq(1..=count));
        }
        assert_eq!(passed_on(100, 50, 0), Err("unreadable"));
        assert_eq!(passed_on(100, 0, 99), Err("unwritable"));
    }
}
