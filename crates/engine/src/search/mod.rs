//! Searches for one cluster: SC(max, ℓ), SC(m, max) and PSC's front.

mod exact;
mod find;
pub mod front;
pub mod pack;
mod slide;
pub mod sweep;
#[cfg(test)]
mod tests;
mod watch;

pub use exact::{
    SweepLimits, hurried_longest_from, largest_cluster, longest_cluster, longest_from,
};
pub use find::{Cluster, Query, find, find_front, find_largest, find_longest};
pub use front::{Direction, Spaces, stream_front, tree_sweeps};
pub use sweep::{FreeSpace, Members, Run, Sweep};
pub use watch::Watch;
