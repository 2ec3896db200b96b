//! Trajectories, the discrete Fréchet distance and the spatial indexes.

mod boxes;
mod cells;
pub(crate) mod curves;
mod dataset;
pub(crate) mod frechet;
pub(crate) mod grid;
mod point;
mod scale;
pub(crate) mod simd;

pub use dataset::{Dataset, DatasetError, OutOfBounds, Span};
pub use frechet::frechet;
pub use point::{Bounds, Point};
pub use scale::{length, quantile};

pub(crate) use cells::{Buckets, Cells};
pub(crate) use curves::{BLOCK, Curves, Interval};
pub(crate) use frechet::{FrechetTable, STARTS, StartsTable, hull_corners};
pub(crate) use grid::{Grid, Grids};
pub(crate) use point::squared_limit;
pub(crate) use scale::{closest_pair, edge_lengths};
