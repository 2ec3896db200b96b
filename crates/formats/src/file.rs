//! Writes files whole or not at all.

use super::{FileError, Problem};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// An output's path may lead through this many symbolic links, as on Linux.
const MOST_LINKS: usize = 40;

/// Replaces `path` with `content` in one step, so that no failure leaves half a file.
pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> Result<(), FileError> {
    try_replace(path, content.as_ref())
        .map_err(|error| Problem::from(error).during("cannot write").in_file(path))
}

fn try_replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // Renaming onto a pipe or /dev/stdout would replace it instead of writing to it.
    let (mut path, existing) = (path.to_owned(), path.metadata().ok());
    for _ in 0..MOST_LINKS {
        let is_stream = ["/dev/fd", "/proc"].iter().any(|streams| path.starts_with(streams));
        if is_stream || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return std::fs::write(path, content);
        }
        // The link stays, and the file that it leads to is replaced.
        let Ok(target) = path.read_link() else { break };
        path.set_file_name(target);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file_mut().write_all(content)?;
    file.persist(&path)?;
    Ok(())
}

/// Refuses to write `output` if it is a folder, or is the file `other`, or lies in the folder `other`.
/// Messages call that `what`.
pub fn keep_apart(output: &Path, other: &Path, what: &str) -> Result<(), FileError> {
    let resolve = |path| resolved(path).map_err(|error| Problem::from(error).in_file(path));
    let written = resolve(output)?;
    let other = resolve(other)?;
    let cause = if output.is_dir() {
        "it is a folder".to_owned()
    } else if written == other {
        format!("that would overwrite {what}")
    } else if written.starts_with(other) {
        format!("it lies in the folder of {what}, and would be read as part of it")
    } else {
        return Ok(());
    };
    Err(Problem::new(cause).during("cannot write").in_file(output))
}

/// `path` without links or dots, as far as it exists.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let known = path
        .ancestors()
        .find_map(|start| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?)));
    Ok(known.unwrap_or(path))
}

/// What a folder holds, but for hidden files, in order of name.
pub fn visible_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut names =
        folder.read_dir()?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    #[test]
    fn a_file_keeps_its_mode_and_is_replaced_whole_through_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o600)).unwrap();
        std::os::unix::fs::symlink("file", &link).unwrap();
        let old = fs::File::open(&file).unwrap();
        super::replace(&link, "new").unwrap();
        assert_eq!(std::io::read_to_string(old).unwrap(), "old");
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert!(link.is_symlink() && file.metadata().unwrap().mode() & 0o777 == 0o600);
    }
}
