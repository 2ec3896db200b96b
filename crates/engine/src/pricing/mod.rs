//! Prices for the vertices, at which no cluster makes a profit. This is not in the paper.
//!
//! They are the dual of the linear programme of a fractional k-means clustering. Their sum is a
//! lower bound on the score (`crate::bound`), and the centres that break even at them make a
//! nearly optimal clustering (`cluster::refine`). docs/bound.md has the argument.

mod findings;
mod lanes;
mod market;
mod offers;
mod pair;
pub mod plain;
mod pool;
mod scan;
#[cfg(test)]
mod tests;
mod tuning;
mod units;

pub use findings::{CentreList, Findings};
pub use market::{Group, Market};
pub use scan::WORK_A_PAIR;
pub use units::{LONGEST_TRAJECTORY, Prices, Problem};
