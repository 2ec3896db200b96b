//! Experiment files → plan → measured runs → store.

pub mod check;
pub mod compare;
pub mod current;
pub mod data;
pub mod execute;
pub mod experiment;
mod identity;
pub mod job;
pub mod measure;
pub mod plan;
pub mod profile;
pub mod record;
pub mod scaffold;
pub mod selection;
pub mod session;
pub mod slurm;
pub mod store;
mod verify;
mod yaml;

use identity::digest;
pub use identity::digest::{file_name, of_path as hash_of_path, of_value as digest_of};
