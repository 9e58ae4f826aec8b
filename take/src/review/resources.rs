//! The threads and the memory that a review works with.

use crate::Result;

/// Runs `work` where it can use all cores. Outside a pool it gets threads of its own, which end
/// with it: those of the global pool would outlive a plugin that is unloaded.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().thread_name(|_| "myobench-review".into());
    let outcome = pool.build_scoped(|thread| thread.run(), |pool| pool.install(work));
    outcome.map_err(std::io::Error::other)?
}

/// How many cores the channel at `index` may use. Each holds a stretch of it in memory, with all that
/// is made from it. So only the last channels get several, for cores that have run out of others.
pub fn cores_for(index: usize, channels: usize) -> usize {
    let all = rayon::current_num_threads();
    if index + all < channels { 1 } else { all.div_ceil(channels).clamp(2, 4) }
}

/// glibc hands the buffers of each stretch back to the system, and faults their pages in again for
/// the next, which costs a tenth of the review. It stops once it has freed one block this large
/// (mallopt(3), on the dynamic threshold). The block is never touched, so elsewhere it costs nothing.
pub fn keep_freed_memory() {
    const BYTES: usize = 16 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BYTES)));
}
