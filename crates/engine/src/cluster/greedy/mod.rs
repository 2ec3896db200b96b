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
mod gather;
mod ladder;
mod lazy;
mod level;
mod means;
mod radii;
mod ranking;
mod remaining;
mod thinned;
mod tighten;

use super::Objective;
use super::draft::Draft;
use super::job::Job;
use super::refine::settle;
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

    /// The vertices that every centre must have.
    pub fn fixed_length(self) -> Option<u32> {
        if let Self::Length(length) = self { Some(length) } else { None }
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

/// The clustering, which is settled unless the search is exhaustive.
pub fn run(job: &Job) -> Vec<Draft> {
    match (job.objective, job.search) {
        (Objective::Means, _) if job.is_exhaustive => exhaustive::means(job),
        (Objective::Centre, _) if job.is_exhaustive => exhaustive::centre(job),
        (Objective::Means, Search::Front) => settle::for_means(job, means::front(job)),
        (Objective::Means, _) => settle::for_means(job, means::fixed(job)),
        (Objective::Centre, _) => centre::run(job),
    }
}
