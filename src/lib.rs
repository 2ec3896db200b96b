//! x
mod geometry;
mod search;
mod work;
#[cfg(test)]
mod testing;
pub use geometry::{Dataset, DatasetError, Point, Span, frechet};
pub use search::{Cluster, InvalidParameter, find_front, find_largest, find_longest};
