//! The sweep for the members of a centre, for `subtraj-routes`, which builds its own searches from it.
//!
//! [`Curves`] numbers all vertices as columns, and a [`Grid`] finds those near a point. Together with a Δ
//! they make a [`FreeSpace`]. A [`Sweep`] goes through that along a centre, and [`pack`] chooses disjoint
//! members from the [`Run`]s in which it ends.

pub use crate::geometry::curves::{Curves, Interval};
pub use crate::geometry::frechet::FrechetTable;
pub use crate::geometry::grid::Grid;
pub use crate::search::front::{Direction, Spaces};
pub use crate::search::pack;
pub use crate::search::sweep::{FreeSpace, Members, Run, Sweep};
