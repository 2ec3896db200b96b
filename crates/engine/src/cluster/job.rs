//! What all parts of one clustering share: the data, the costs and each thread's scratch space.

use super::draft::{Draft, score_change};
use super::greedy::Search;
use super::measure::KnownDistances;
use super::tuning::SPARE_VERTICES;
use super::{Objective, Options};
use crate::costs::Costs;
use crate::geometry::{Curves, Dataset, FrechetTable, Grids, StartsTable};
use crate::monitor::{Monitor, Progress};
use crate::search::Sweep;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
#[repr(align(128))] // Two threads' counters must not share a cache line.
pub struct Scratch {
    pub sweep: Sweep,
    pub table: FrechetTable,
    pub starts_table: StartsTable,
    /// The best savings along one trajectory, while a move is rated.
    pub savings: Vec<f64>,
    /// Steps that neither of the above counts.
    pub steps: u64,
}

pub struct Job<'a> {
    pub data: &'a Dataset,
    /// All of the data, and an index of it for any Δ.
    pub curves: Curves,
    pub grids: Grids,
    pub objective: Objective,
    /// Its clusters keep this search's ℓ or m, however they are changed later.
    pub search: Search,
    pub is_exhaustive: bool,
    pub costs: Costs,
    pub known: KnownDistances,
    monitor: &'a Monitor<'a>,
    scratch: Vec<Mutex<Scratch>>,
}

impl<'a> Job<'a> {
    /// Must be made, and used, inside the thread pool.
    pub fn new(
        data: &'a Dataset,
        options: &Options,
        search: Search,
        costs: Costs,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        let scratch = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        let curves = Curves::of(data);
        Self {
            data,
            grids: Grids::new(&curves),
            curves,
            objective: options.objective,
            search,
            is_exhaustive: options.exhaustive,
            costs,
            known: KnownDistances::default(),
            monitor,
            scratch,
        }
    }

    #[cfg(test)]
    pub fn for_test(data: &'a Dataset, costs: Costs, monitor: &'a Monitor<'a>) -> Self {
        Self::new(data, &Options::for_data(data), Search::Front, costs, monitor)
    }

    /// Whether `curves` have other columns than the original ones.
    pub fn is_coarse(&self, curves: &Curves) -> bool {
        curves.width() != self.curves.width()
    }

    /// The score of no clusters at all.
    pub fn empty_score(&self) -> f64 {
        self.costs.vertex * self.data.vertex_count() as f64
    }

    /// How many more times the search can afford to go through all of the data.
    pub fn affordable(&self) -> usize {
        (SPARE_VERTICES / self.data.vertex_count() as f64) as usize
    }

    pub fn score(&self, drafts: &[Draft]) -> f64 {
        self.score_at(drafts, self.costs)
    }

    /// The score at other `costs`, such as those of coarse curves.
    pub fn score_at(&self, drafts: &[Draft], costs: Costs) -> f64 {
        self.empty_score() + score_change(drafts, self.objective, costs)
    }

    /// Tells the caller how far it has come, and whether to go on.
    pub fn report(&self, progress: Progress) -> bool {
        self.monitor.report(progress)
    }

    pub fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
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
        /// When work is counted, this many cells of a Fréchet table count as one step.
        const CELLS_A_STEP: u64 = 8;
        let all = (0..self.scratch.len()).map(|thread| self.scratch_of(thread));
        let (steps, cells) = all.fold((0, 0), |(steps, cells), scratch| {
            (
                steps + scratch.sweep.steps + scratch.steps,
                cells + scratch.table.cells + scratch.starts_table.cells,
            )
        });
        steps + cells / CELLS_A_STEP
    }
}
