//! The paper's experiments, built into the program for `subtraj-bench init`.

use crate::format::file;
use anyhow::{Result, ensure};
use include_dir::{Dir, include_dir};
use std::path::{Path, PathBuf};

static EXPERIMENTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/experiments");

/// Writes `experiments/` and `synth/` in `folder`, unless that would replace an edited file.
pub fn write(folder: &Path) -> Result<()> {
    let mut files: Vec<(PathBuf, &[u8])> =
        vec![(folder.join("synth/recipes.yaml"), include_bytes!("../../synth/recipes.yaml"))];
    let mut folders = vec![&EXPERIMENTS];
    while let Some(embedded) = folders.pop() {
        folders.extend(embedded.dirs());
        files.extend(
            embedded
                .files()
                .map(|file| (folder.join("experiments").join(file.path()), file.contents())),
        );
    }
    for (path, content) in &files {
        let is_edited = std::fs::read(path).is_ok_and(|existing| existing != *content);
        ensure!(!is_edited, "{} exists and differs; nothing was written", path.display());
    }
    Ok(files.iter().try_for_each(|(path, content)| file::replace(path, content))?)
}
