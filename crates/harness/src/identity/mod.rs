//! What makes two runs of a program the same, so that one's attempt may serve the other.
//!
//! For `subtraj` that is its executable. For a command it is whatever the attempt was seen to use:
//! `gather` makes its `Dependencies` from its trail, and `present` tells whether they still hold.

mod build;
mod dependencies;
mod folders;
mod gather;
pub mod hashes;
mod ignored;
mod launch;
mod pinned;
mod present;
mod survey;
mod variables;

pub use build::{Build, ByName, name_of};
pub use dependencies::{Dependencies, State, is_of_system};
pub use folders::is_results;
pub use gather::Gathering;
pub use launch::{Finder, Launch, find_subtraj};
pub use pinned::Pinned;
pub use present::{Change, Present};
pub use survey::{Survey, infer_writes};
pub use variables::{Setting, hash_of_variable};

use std::path::Path;

/// `SUBTRAJ_COMMIT`, or else the commit that is checked out in `folder`, with `-dirty` if edited.
pub fn commit_in(folder: &Path) -> Option<String> {
    let given = std::env::var("SUBTRAJ_COMMIT").ok().filter(|commit| !commit.is_empty());
    given.or_else(|| {
        let describe = ["describe", "--always", "--dirty", "--exclude=*"];
        let reply = std::process::Command::new("git").args(describe).current_dir(folder).output();
        let reply = reply.ok().filter(|reply| reply.status.success())?;
        Some(String::from_utf8_lossy(&reply.stdout).trim().to_owned())
    })
}
