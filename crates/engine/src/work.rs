//! A count of the engine's steps, which unlike time is the same on every machine.
//!
//! Inner loops count in plain local fields. Only their totals come here, once a search.

use std::sync::atomic::{AtomicU64, Ordering};

/// The work of one run, as the command writes it for the harness.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Work {
    pub steps: u64,
    pub allocated_bytes: u64,
    pub peak_heap_bytes: u64,
}

static STEPS: AtomicU64 = AtomicU64::new(0);

pub fn record(steps: u64) {
    STEPS.fetch_add(steps, Ordering::Relaxed);
}

/// The steps taken by all searches and clusterings of this process.
pub fn total() -> u64 {
    STEPS.load(Ordering::Relaxed)
}
