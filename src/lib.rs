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

#![deny(missing_docs)]

mod calls;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod cli;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod command;
mod monitor;

pub use calls::{lower_bound, match_lines, network, read, routes};
pub use monitor::Monitor;
pub use subtraj_engine::bound::{BoundError, BoundOptions, CertificateError};
pub use subtraj_engine::cluster::{
    Algorithm, ClusterError, Metrics, Objective, Options, Weights, cluster, evaluate,
};
pub use subtraj_engine::geometry::{Dataset, DatasetError, OutOfBounds, Point, Span, frechet};
pub use subtraj_engine::{Cluster, find_front, find_largest, find_longest};
pub use subtraj_engine::{InvalidParameter, Progress};
pub use subtraj_formats::{
    Angles, Bound, Certificate, Coordinates, DateOrder, FileError, Fix, Input, ReadOptions,
    TimeUnit, read_clusters, write_clusters,
};
pub use subtraj_routes::map::draw;
pub use subtraj_routes::{
    Lines, Match, Matches, Network, Pass, Route, RouteOptions, Routes, Segment, write_matches,
    write_network, write_routes,
};
