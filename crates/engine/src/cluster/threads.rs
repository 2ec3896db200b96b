//! The thread pool of one computation.

use super::ClusterError;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::thread::JoinHandle;

/// Does `work` with this many threads, or one a core for 0.
pub fn in_pool<T: Send>(
    threads: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, ClusterError> {
    let (pool, workers) = start(threads)?;
    let result = pool.install(work);
    // Left to end by themselves, the threads would allocate and free at moments that vary, and
    // the regression gate compares those bytes.
    drop(pool);
    workers.into_iter().for_each(|worker| drop(worker.join()));
    Ok(result)
}

fn start(threads: usize) -> Result<(ThreadPool, Vec<JoinHandle<()>>), ClusterError> {
    let mut workers = Vec::new();
    let builder = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
        workers.push(std::thread::Builder::new().spawn(|| worker.run())?);
        Ok(())
    });
    let pool = builder.build().map_err(|error| ClusterError::Threads(error.to_string()))?;
    Ok((pool, workers))
}

/// How many values of Δ are worked on side by side. Those that turn out to lie below the last one
/// needed are thrown away, so the result does not depend on this.
pub fn levels_at_a_time() -> usize {
    /// At most this many values of Δ are worked on at a time, since each takes memory in proportion to
    /// the data.
    const MOST: usize = 3;
    rayon::current_num_threads().min(MOST)
}
