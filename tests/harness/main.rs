//! `subtraj-bench`, as a user runs it.

#[path = "../common/mod.rs"]
mod common;
mod compare;
mod faults;
mod fetch;
mod measurement;
mod plans;
mod report;
mod resuming;
