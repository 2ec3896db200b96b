//! Writes files whole or not at all.

use super::{FileError, Problem};
use std::io::{self, Write};
use std::path::Path;

/// Replaces `path` with `content` in one step, so that no failure leaves half a file.
pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> Result<(), FileError> {
    try_replace(path, content.as_ref())
        .map_err(|error| Problem::from(error).during("cannot write").in_file(path))
}

fn try_replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // Renaming onto a link, a pipe or /dev/stdout would replace it instead of writing to it.
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return std::fs::write(path, content);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    file.as_file_mut().write_all(content)?;
    file.persist(path)?;
    Ok(())
}

/// What a folder holds, but for hidden files, in order of name.
pub fn visible_in(folder: &Path) -> io::Result<Vec<std::path::PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"."));
    paths.sort();
    Ok(paths)
}
