//! Experiment files → plan → measured runs → store.

pub mod compare;
pub mod data;
mod digest;
pub mod execute;
pub mod experiment;
pub mod filter;
pub mod job;
pub mod measure;
pub mod plan;
pub mod profile;
pub mod record;
pub mod scaffold;
pub mod session;
pub mod slurm;
pub mod store;
mod verify;
mod yaml;

pub use digest::{file_name, of_path as hash_of_path};
