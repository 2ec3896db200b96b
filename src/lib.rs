//! x
mod geometry;
mod search;
#[cfg(test)]
mod testing;
mod work;
pub use geometry::{Dataset, DatasetError, Point, Span, frechet};
pub use search::{Cluster, InvalidParameter, find_front, find_largest, find_longest};
mod cluster;
pub use cluster::*;
mod baseline;
mod synth;
pub use baseline::*;
