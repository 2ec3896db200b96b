//! The harness of `subtraj-bench`, which alone uses it.
//!
//! Start reading at [`plan::load`], which turns the files of [`experiment`] into runs. The [`agenda`] picks
//! those that are still to be made, [`execute`] has [`measure`] make them, and the [`store`] keeps each
//! attempt. [`decide`] says which attempts count, given their [`identity`], and [`today`] gathers those
//! for reports.

pub mod agenda;
pub mod attempts;
pub mod check;
pub mod claims;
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
pub mod metric;
pub mod plan;
pub mod profile;
pub mod record;
pub mod selection;
pub mod slurm;
pub mod store;
mod task;
pub mod today;
mod verify;
mod yaml;
