//! Finds the routes that trajectories share: greedy subtrajectory clustering under the discrete
//! Fréchet distance, after van der Hoog, Ost, Rotenberg and Rutschmann (SoCG 2025).
//!
//! From a GPS file to a map:
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # let row = |i: i32| format!("{},{},{}\n", i / 9, 52.5 + f64::from(i / 9) * 1e-5, f64::from(i % 9) / 100.0);
//! # std::fs::write("trips.csv", format!("trip,lat,lon\n{}", (0..45).map(row).collect::<String>()))?;
//! let input = subtraj::read("trips.csv", &Default::default())?;
//! let routes = subtraj::routes(&input, &Default::default())?;
//! subtraj::write_routes("map.html", &input, &routes)?;
//!
//! // Or the paper's clustering, which lowers a score.
//! let clusters = subtraj::cluster(input.data(), &subtraj::Options::for_data(input.data()))?;
//! subtraj::write_clusters("clusters.geojson", &input, &clusters)?;
//! subtraj::draw("map.png", &input, &clusters)?;
//! # assert_eq!((routes.routes.len(), clusters.len()), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To follow a long call, or to cancel it, make it through a [`Monitor`].
//!
//! Depend on it with `default-features = false` to leave out the experiment harness.

mod bound;
#[allow(missing_docs)]
mod cli;
#[doc(hidden)] // As `internal`, for `subtraj` and the Python package alone.
pub mod command;
#[cfg_attr(not(feature = "harness"), allow(dead_code, unused_imports))] // Charts use the rest.
mod draw;
mod format;
#[cfg(feature = "harness")]
#[doc(hidden)] // As `internal`, for `subtraj-bench` alone.
pub mod harness;
mod monitor;
mod pass;
#[allow(missing_docs)]
mod registry;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod report;
mod routes;

pub use bound::{Bound, Certificate, lower_bound};
pub use draw::draw;
pub use format::{
    Angles, Coordinates, DateOrder, FileError, Fix, Input, ReadOptions, TimeUnit, read,
    read_clusters, write_clusters,
};
pub use monitor::Monitor;
pub use pass::Pass;
pub use routes::{
    Lines, Match, Matches, Network, Route, RouteOptions, Routes, Segment, match_lines, network,
    routes, write_matches, write_network, write_routes,
};
pub use subtraj_engine::Progress;
pub use subtraj_engine::bound::{BoundError, BoundOptions, CertificateError};
pub use subtraj_engine::cluster::{
    Algorithm, ClusterError, Metrics, Objective, Options, Weights, cluster, evaluate,
};
pub use subtraj_engine::geometry::{Dataset, DatasetError, OutOfBounds, Point, Span, frechet};
pub use subtraj_engine::search::{
    Cluster, InvalidParameter, find_front, find_largest, find_longest,
};

/// What our own programs and the Python package need beyond the library. This is not part of the API,
/// and changes freely.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::{LICENCES, completions, counted, exit_code, print};
    pub use crate::draw::{check_map_output, page_of_clusters};
    pub use crate::format::{Chosen, Column, Epoch, Frame, Member, Provenance, file};
    pub use crate::routes::{PassRow, Report};
    pub use subtraj_engine::synth::Recipe;
}
