//! The paper's experiments and a check for CI, built into the program for `subtraj-bench init`.

use anyhow::{Result, ensure};
use include_dir::{Dir, include_dir};
use std::path::{Path, PathBuf};
use subtraj_formats::file;

static EXPERIMENTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/experiments");
static CHECK: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples/ci");

/// Writes `experiments/`, `synth/` and `ci/` in `folder`, unless that would replace an edited file.
pub fn write(folder: &Path) -> Result<()> {
    let mut files: Vec<(PathBuf, &[u8])> = vec![
        (folder.join("synth/recipes.yaml"), include_bytes!("../../../synth/recipes.yaml")),
        (
            folder.join("ci/each-alone.sh"),
            include_bytes!("../../../examples/command/each-alone.sh"),
        ),
    ];
    let mut folders = vec![("experiments", &EXPERIMENTS), ("ci", &CHECK)];
    while let Some((name, embedded)) = folders.pop() {
        folders.extend(embedded.dirs().map(|inner| (name, inner)));
        let placed =
            embedded.files().map(|file| (folder.join(name).join(file.path()), file.contents()));
        files.extend(placed);
    }
    for (path, content) in &files {
        let is_edited = std::fs::read(path).is_ok_and(|existing| existing != *content);
        ensure!(!is_edited, "{} exists and differs; nothing was written", path.display());
    }
    Ok(files.iter().try_for_each(|(path, content)| file::replace(path, content))?)
}
