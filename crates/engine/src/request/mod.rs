//! What a user asks for, before the data is known. The command line, experiment files and Python each
//! fill the same structs, so all three give the same results and the same refusals.

mod cluster;
mod find;
mod method;
mod scoring;

pub use cluster::ClusterRequest;
pub use find::{FindRequest, Goal};
pub use method::{Clustering, Entry, Finding, Method, Parameter, WeightsUse};
pub use scoring::Scoring;
