//! `subtraj-bench`, as a user runs it.

mod claims;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod faults;
mod fetch;
mod gate;
mod history;
mod identity;
mod measurement;
mod metrics;
mod migration;
mod model;
mod observed;
mod originals;
mod paper;
mod plans;
mod published;
mod report;
mod resuming;
mod rows;
mod staleness;
mod toolchain;
mod unobserved;
mod upkeep;
mod variables;
mod why;
