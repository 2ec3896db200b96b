//! `subtraj-bench`, as a user runs it.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod faults;
mod fetch;
mod history;
mod identity;
mod measurement;
mod migration;
mod model;
mod originals;
mod plans;
mod published;
mod report;
mod resuming;
mod staleness;
mod toolchain;
mod upkeep;
mod why;
