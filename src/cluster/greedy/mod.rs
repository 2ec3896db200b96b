//! The greedy clusterings SC-ℓ, SC-m and PSC, under both objectives.
//!
//! `exhaustive` tries every Δ and every candidate in every round, as the paper's text does. (What
//! the authors' program does is in `baseline::as_published`.) The default takes the shortcuts that
//! docs/algorithms.md lists: each `level` searches `thinned` curves lazily, and only a winner is
//! built on the `remaining` original ones.

mod centre;
mod crowding;
mod estimate;
mod exhaustive;
mod forecast;
mod ladder;
mod lazy;
mod level;
mod means;
mod ranking;
mod remaining;
mod thinned;

use super::Objective;
use super::draft::Draft;
use super::job::Job;
use ranking::Ranking;

/// The search that proposes each round's cluster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Search {
    /// PSC.
    Front,
    /// SC(max, ℓ).
    Length(u32),
    /// SC(m, max).
    Size(u32),
}

impl Search {
    /// Of every cluster, with its centre.
    pub fn fewest_members(self) -> u32 {
        if let Self::Size(size) = self { size } else { 1 }
    }

    /// The ranking that needs no costs: all of k-centre, and k-means but for PSC.
    fn ranking(self) -> Ranking {
        match self {
            Self::Front => Ranking::Coverage,
            Self::Length(length) => Ranking::Size { length },
            Self::Size(size) => Ranking::Length { size },
        }
    }
}

/// One clustering, or a few of which any may be the best once it is settled.
pub fn run(job: &Job, search: Search) -> Vec<Vec<Draft>> {
    match (job.objective, search) {
        (Objective::Means, _) if job.is_exhaustive => vec![exhaustive::means(job, search)],
        (Objective::Centre, _) if job.is_exhaustive => vec![exhaustive::centre(job, search)],
        (Objective::Means, Search::Front) => vec![means::front(job)],
        (Objective::Means, _) => vec![means::fixed(job, search)],
        (Objective::Centre, _) => centre::run(job, search),
    }
}
