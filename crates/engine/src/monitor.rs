//! The one callback through which every long call reports its progress, and is cancelled. Each module
//! adds its own calls to [`Monitor`].

use std::sync::atomic::{AtomicBool, Ordering};

/// How far a long call has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// The greedy loop is adding clusters. Under k-centre it starts again for each Δ.
    Covering {
        /// Clusters so far.
        clusters: usize,
        /// The share of vertices that they cover, from 0 to 1.
        covered: f64,
    },
    /// Members are moving to the centres that serve them best.
    Settling,
    /// Local search is under way.
    Refining {
        /// Roughly the share of it that is done, from 0 to 1.
        spent: f64,
    },
    /// A file, or a folder of them, is being read.
    Reading {
        /// The vertices so far.
        vertices: usize,
    },
    /// An exact search for one cluster, or for the front, is under way.
    Searching {
        /// The share of the centres that is done, from 0 to 1.
        done: f64,
        /// The work so far, which unlike time is the same on every machine.
        steps: u64,
    },
    /// Routes are being taken.
    Routing {
        /// The share of the distance that they cover so far, from 0 to 1.
        covered: f64,
    },
    /// The lines of a network are being traced.
    Tracing {
        /// The share of the places that is done, from 0 to 1.
        done: f64,
    },
    /// Trips are being matched to lines.
    Matching {
        /// The share of the trips that is done, from 0 to 1.
        done: f64,
    },
    /// A lower bound is being raised.
    Bounding {
        /// The share of the work that is done, from 0 to 1.
        done: f64,
    },
    /// A certificate is being checked.
    Checking {
        /// The share of the centres that is done, from 0 to 1.
        done: f64,
    },
}

impl Progress {
    /// How much of a progress bar it fills, from 0 to 1.
    #[doc(hidden)]
    pub fn share(self) -> f64 {
        match self {
            Self::Reading { .. } => 0.0,
            Self::Settling => 1.0,
            Self::Covering { covered, .. } | Self::Routing { covered } => covered,
            Self::Refining { spent: done }
            | Self::Searching { done, .. }
            | Self::Tracing { done }
            | Self::Matching { done }
            | Self::Bounding { done }
            | Self::Checking { done } => done,
        }
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let share = format!("{:.0}%", 100.0 * self.share());
        formatter.write_str(&match self {
            Self::Covering { clusters, .. } => format!("{clusters} clusters cover {share}"),
            Self::Settling => "settling the members".to_owned(),
            Self::Refining { .. } => format!("refining, {share}"),
            Self::Reading { vertices } => format!("reading, {vertices} vertices"),
            Self::Searching { .. } => format!("searching, {share}"),
            Self::Routing { .. } => format!("routes cover {share} of the distance"),
            Self::Tracing { .. } => format!("tracing, {share}"),
            Self::Matching { .. } => format!("matching, {share}"),
            Self::Bounding { .. } => format!("raising the bound, {share}"),
            Self::Checking { .. } => format!("checking, {share}"),
        })
    }
}

/// A callback that is told the [`Progress`] of a call and answers whether to go on. It may be called
/// from any thread. After one no it is not asked again.
pub struct Monitor<'a> {
    go_on: &'a (dyn Fn(Progress) -> bool + Sync),
    is_cancelled: AtomicBool,
}

impl<'a> Monitor<'a> {
    /// Calls made through it report to `go_on`.
    pub fn new(go_on: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self { go_on, is_cancelled: false.into() }
    }

    /// Whether the callback has said to stop.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Tells the caller how far it has come, and whether to go on.
    #[doc(hidden)]
    pub fn report(&self, progress: Progress) -> bool {
        let goes_on = !self.is_cancelled() && (self.go_on)(progress);
        if !goes_on {
            self.is_cancelled.store(true, Ordering::Relaxed);
        }
        goes_on
    }
}

impl Default for Monitor<'_> {
    /// Reports to nobody, and never stops.
    fn default() -> Self {
        Self::new(&|_| true)
    }
}
