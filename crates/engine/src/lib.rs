//! The algorithms of subtraj: trajectories in, clusters out. It opens no file and parses no flag.
//!
//! Start reading at [`cluster::cluster`]. It runs the greedy loops of `cluster/greedy` over the
//! searches of `search`, which sweep the curves of [`geometry`]. [`request`] has what a user
//! may ask for. The crate `subtraj` shows the names that users can rely on. All else here changes freely.

pub mod baseline;
pub mod bound;
pub mod cluster;
mod costs;
pub mod geometry;
pub mod message;
mod monitor;
pub mod parameter;
mod pricing;
pub mod request;
mod schedule;
mod search;
pub mod sweeping;
pub mod synth;
#[doc(hidden)]
pub mod testing;
pub mod work;

pub use cluster::{
    Algorithm, ClusterError, Metrics, Objective, Options, Weights, cluster, evaluate,
};
pub use geometry::{Dataset, Point, Span, frechet};
pub use monitor::{Monitor, Progress};
pub use parameter::InvalidParameter;
pub use search::{Cluster, find_front, find_largest, find_longest};
