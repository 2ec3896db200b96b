//! A data set or an executable that must keep its content while its runs are made.

use crate::digest;
use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use subtraj_formats::files_of;

#[derive(Clone, Serialize, Deserialize)]
pub struct Pinned {
    path: PathBuf,
    pub hash: String,
    /// Of its files' names, sizes and times. While that stays, it need not be hashed again.
    outline: String,
}

fn outline_of(path: &Path) -> String {
    let of_file = |file: PathBuf| {
        let metadata = file.metadata().ok()?;
        Some((file.to_string_lossy().into_owned(), metadata.len(), metadata.modified().ok()))
    };
    digest::of_value(&Vec::from_iter(files_of(path).into_iter().flatten().map(of_file)))
}

impl Pinned {
    pub fn of(path: &Path) -> Result<Self> {
        let outline = outline_of(path);
        Ok(Self { path: path.to_owned(), hash: digest::of_path(path)?, outline })
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            outline_of(&self.path) == self.outline
                || digest::of_path(&self.path).is_ok_and(|hash| hash == self.hash),
            "{} has changed since the runs were planned; run again",
            self.path.display()
        );
        Ok(())
    }
}
