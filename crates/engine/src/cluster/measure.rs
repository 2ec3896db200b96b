//! The true distances of members from their centres.
//!
//! Greedy rounds, settling and refinement often come upon the same pair again. Between long members
//! that jitter or go round in laps a distance takes seconds, so those are remembered.

use super::draft::{Draft, Member};
use super::job::Job;
use crate::geometry::{Curves, Interval};
use rustc_hash::FxHashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A distance is remembered if it took this many cells of a table. Others are hardly slower to take
/// again than to look up, and would fill the memory.
const COSTLY_CELLS: u64 = 1 << 16;

/// Two stretches of the original curves, the earlier first.
type Pair = [Interval; 2];

#[derive(Default)]
pub struct KnownDistances(Mutex<FxHashMap<Pair, f64>>);

impl KnownDistances {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<Pair, f64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Job<'_> {
    /// A cluster on `curves`, with the true distances of the `others`. None may be beyond the squared `limit`.
    pub fn measured(
        &self,
        curves: &Curves,
        centre: Interval,
        others: impl Iterator<Item = Interval>,
        limit: f64,
    ) -> Draft {
        let table = &mut self.scratch().table;
        table.set_centre(curves.points(centre));
        let member = |columns: Interval| {
            let pair = [centre.min(columns), centre.max(columns)];
            let cells = u64::from(centre.len()) * u64::from(columns.len());
            let may_be_known = cells >= COSTLY_CELLS && !self.is_coarse(curves);
            let known = may_be_known.then(|| self.known.lock().get(&pair).copied()).flatten();
            let cells_before = table.cells;
            let distance =
                known.unwrap_or_else(|| table.distance_to(curves.points(columns), limit));
            if may_be_known && table.cells - cells_before >= COSTLY_CELLS {
                self.known.lock().insert(pair, distance);
            }
            Member { columns, distance }
        };
        Draft { centre, others: others.map(member).collect() }
    }
}
