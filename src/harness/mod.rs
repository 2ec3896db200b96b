//! Experiment files → plan → measured attempts → store → the attempts that count.

pub mod agenda;
pub mod attempts;
pub mod check;
pub mod clean;
pub mod compare;
pub mod data;
pub mod decide;
pub mod digest;
pub mod execute;
pub mod experiment;
pub mod identity;
pub mod job;
pub mod measure;
pub mod plan;
pub mod profile;
pub mod record;
pub mod scaffold;
pub mod selection;
pub mod slurm;
pub mod store;
mod task;
pub mod today;
mod verify;
mod yaml;
