//! Tells a command's own output files from its inputs.
//!
//! An argument may name a configuration, which is part of the program, or a file that the program
//! keeps notes in, which is not. Only what happens during runs tells them apart: a file is taken
//! for the command's own once a run has made it, or two runs in a row have changed it.

use super::Stamp;
use crate::harness::store::{read_versioned, write_versioned};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Serialize, Deserialize)]
pub struct History {
    pub is_own: bool,
    /// The hash that the keys of the command's runs hold, if the file existed then.
    pub hash: Option<String>,
    /// The file after the last run that changed it.
    changed_to: Stamp,
}

/// A file that an argument names, of which it is not known yet who writes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Undecided {
    pub path: PathBuf,
    pub hash: Option<String>,
    /// Where its history is stored.
    pub history: PathBuf,
}

impl Undecided {
    /// Notes what a run did to the file, given its stamp from `before`.
    pub fn observe(&self, before: &Stamp) -> Result<()> {
        let (after, history) = (Stamp::of(&self.path), read_versioned::<History>(&self.history)?);
        if history.as_ref().is_some_and(|history| history.is_own) || self.path.is_dir() {
            return Ok(());
        } else if after == *before {
            // There is usually no history to forget.
            let _ = std::fs::remove_file(&self.history);
            return Ok(());
        }
        let is_own =
            before.state.is_none() || history.is_some_and(|history| history.changed_to != after);
        write_versioned(
            &self.history,
            &History { is_own, hash: self.hash.clone(), changed_to: after },
        )
    }
}
