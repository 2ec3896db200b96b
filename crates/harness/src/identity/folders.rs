//! Which names in a folder can bear on a command's result.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;
use wildmatch::WildMatch;

/// What editors, version control and file systems leave about. Python's cached bytecode follows
/// from the sources, at which it looks first.
const LITTER: [&str; 10] =
    [".git", ".hg", ".svn", ".DS_Store", ".*.sw?", "*~", ".#*", "#*#", ".nfs*", "__pycache__"];

fn is_litter(name: &str) -> bool {
    static PATTERNS: LazyLock<[WildMatch; LITTER.len()]> =
        LazyLock::new(|| LITTER.map(WildMatch::new));
    PATTERNS.iter().any(|pattern| pattern.matches(name))
}

pub fn is_results(folder: &Path) -> bool {
    folder.join("store/experiments").is_dir() || folder.join("store/lock").exists()
}

/// Whether it holds charts as a report writes them, and nothing else but the published ones.
fn is_charts(folder: &Path) -> bool {
    // The last two are those of a caption.
    const ENDINGS: [&str; 5] = ["svg", "png", "pdf", "txt", "tex"];
    let is_chart = |file: &Path| {
        file.extension().is_some_and(|end| ENDINGS.iter().any(|own| end == *own))
            && file.with_extension("svg").exists()
    };
    let mut files = folder.read_dir().into_iter().flatten().flatten().peekable();
    files.peek().is_some()
        && files.all(|file| file.file_name() == "published" || is_chart(&file.path()))
}

/// Those of the `names` in `folder` that are neither litter nor the harness's own output.
pub fn relevant(folder: &Path, mut names: BTreeSet<String>) -> BTreeSet<String> {
    let is_output = |path: &Path| path.is_dir() && (is_results(path) || is_charts(path));
    names.retain(|name| !is_litter(name) && !is_output(&folder.join(name)));
    names
}

/// Those of the `names` in `folder` that Python could import.
pub fn modules(folder: &Path, mut names: BTreeSet<String>) -> BTreeSet<String> {
    names.retain(|name| match name.rsplit_once('.') {
        Some((_, extension)) => ["py", "pyc", "so"].contains(&extension) && !is_litter(name),
        None => folder.join(name).join("__init__.py").exists(),
    });
    names
}
