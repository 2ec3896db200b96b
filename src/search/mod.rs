//! Searches for one cluster: SC(max, ℓ), SC(m, max) and PSC's front.

mod exact;
mod find;
mod front;
pub mod pack;
mod sweep;
#[cfg(test)]
mod tests;

pub use exact::{largest_cluster, longest_cluster, longest_from};
pub use find::{Cluster, InvalidParameter, find_front, find_largest, find_longest};
pub use front::{Direction, Spaces, stream_front, tree_sweeps};
pub use sweep::{FreeSpace, Members, Run, Sweep};
