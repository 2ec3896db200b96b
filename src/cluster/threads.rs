//! The thread pool of one computation.

use super::ClusterError;

/// Does `work` with this many threads, or one a core for 0.
pub fn in_pool<T: Send>(
    threads: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, ClusterError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool.map_err(|error| ClusterError::Threads(error.to_string()))?.install(work))
}

/// How many values of Δ are worked on side by side. Those that turn out to lie below the last one
/// needed are thrown away, so the result does not depend on this.
pub fn levels_at_a_time() -> usize {
    /// Each takes memory in proportion to the data.
    const MOST: usize = 3;
    rayon::current_num_threads().min(MOST)
}
