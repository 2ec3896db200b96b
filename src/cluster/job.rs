//! What all parts of one clustering share: the data, the prices and each thread's scratch space.

use super::Progress;
use super::draft::Prices;
use crate::geometry::{Curves, Dataset, FrechetTable, Grids, closest_pair};
use crate::search::Sweep;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
#[repr(align(128))] // Two threads' counters must not share a cache line.
pub struct Scratch {
    pub sweep: Sweep,
    pub table: FrechetTable,
    /// Steps that neither of the above counts.
    pub steps: u64,
}

pub struct Job<'a> {
    pub data: &'a Dataset,
    /// All of the data, and an index of it for any Δ.
    pub curves: Curves,
    pub grids: Grids,
    pub prices: Prices,
    /// The values of Δ, from the largest down.
    pub ladder: Vec<f64>,
    go_on: &'a (dyn Fn(Progress) -> bool + Sync),
    is_cancelled: AtomicBool,
    scratch: Vec<Mutex<Scratch>>,
}

impl<'a> Job<'a> {
    /// Must be made, and used, inside the thread pool.
    pub fn new(
        data: &'a Dataset,
        prices: Prices,
        go_on: &'a (dyn Fn(Progress) -> bool + Sync),
    ) -> Self {
        let scratch = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        let (curves, ladder) = rayon::join(|| Curves::of(data), || ladder(data));
        Self {
            data,
            grids: Grids::new(&curves),
            curves,
            prices,
            ladder,
            go_on,
            is_cancelled: false.into(),
            scratch,
        }
    }

    /// Tells the caller how far it has come, and whether to go on. After a no it never asks again.
    pub fn report(&self, progress: Progress) -> bool {
        let goes_on = !self.is_cancelled() && (self.go_on)(progress);
        self.is_cancelled.fetch_or(!goes_on, Ordering::Relaxed);
        goes_on
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// This thread's scratch space. It must not be held across a parallel call, in which the
    /// thread could steal a task that asks for it again.
    pub fn scratch(&self) -> MutexGuard<'_, Scratch> {
        self.scratch_of(rayon::current_thread_index().unwrap_or(0))
    }

    fn scratch_of(&self, thread: usize) -> MutexGuard<'_, Scratch> {
        self.scratch[thread].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The work so far, in steps of about the cost of moving one run up a row. It is only
    /// reported: no result depends on it.
    pub fn steps(&self) -> u64 {
        const CELLS_A_STEP: u64 = 8;
        let all = (0..self.scratch.len()).map(|thread| self.scratch_of(thread));
        let (steps, cells) = all.fold((0, 0), |(steps, cells), scratch| {
            (steps + scratch.sweep.steps + scratch.steps, cells + scratch.table.cells)
        });
        steps + cells / CELLS_A_STEP
    }
}

/// Doubles from the smallest distance between two vertices until it spans the data.
fn ladder(data: &Dataset) -> Vec<f64> {
    /// Steps further down than this are below the precision of the coordinates.
    const MOST_STEPS: usize = 60;
    let Some(smallest) = closest_pair(data) else { return vec![0.0] };
    let diagonal = data.bounds().diagonal();
    let steps =
        std::iter::successors(Some(smallest), |&delta| (delta < diagonal).then_some(2.0 * delta));
    steps.collect::<Vec<_>>().into_iter().rev().take(MOST_STEPS).collect()
}
