//! Shares work among the threads of the pool that the caller is in. Outside of one it is done in
//! turn: the threads of the global pool would outlive a plugin that is unloaded.

use rayon::prelude::*;

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

pub(crate) fn side_by_side<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_in_pool() { rayon::join(first, second) } else { (first(), second()) }
}

/// `work` of each item, in order.
pub(crate) fn map_side_by_side<Item: Sync, Output: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Output + Send + Sync,
) -> Vec<Output> {
    match is_in_pool() {
        true => items.par_iter().with_max_len(1).map(work).collect(),
        false => items.iter().map(work).collect(),
    }
}
