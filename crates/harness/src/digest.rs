//! Hashes that identify content, and file names that cannot leave their folder.

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use std::io::Read;
use std::path::{Path, PathBuf};

/// 128 bits of SHA-256, in hex.
fn short(hasher: Sha256) -> String {
    hex::encode(&hasher.finalize()[..16])
}

pub fn of_value(value: &impl serde::Serialize) -> String {
    short(Sha256::new_with_prefix(serde_json::to_vec(value).expect("keys are plain data")))
}

/// Of a file's bytes, or of a data folder's files and their names.
pub fn of_path(path: &Path) -> Result<String> {
    let hash = subtraj_formats::files_of(path).and_then(|files| of_files(path, &files));
    hash.with_context(|| format!("cannot read {}", path.display()))
}

pub fn of_file(path: &Path) -> std::io::Result<String> {
    of_start(path, u64::MAX)
}

/// Of a file's first `bytes`.
pub fn of_start(path: &Path, bytes: u64) -> std::io::Result<String> {
    let mut hasher = Sha256::new();
    feed(&mut hasher, std::fs::File::open(path)?.take(bytes))?;
    Ok(short(hasher))
}

fn feed(hasher: &mut Sha256, mut source: impl Read) -> std::io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = source.read(&mut buffer)? {
        hasher.update(&buffer[..count]);
    }
    Ok(())
}

/// Of the bytes of `files`, and their names below `root`.
pub fn of_files(root: &Path, files: &[PathBuf]) -> std::io::Result<String> {
    let mut hasher = Sha256::new();
    for file in files {
        hasher.update(file.strip_prefix(root).unwrap_or(file).as_os_str().as_encoded_bytes());
        feed(&mut hasher, std::fs::File::open(file)?)?;
    }
    Ok(short(hasher))
}

/// `name` if it is plain, and otherwise a plain likeness of it that no other name has.
pub fn file_name(name: &str) -> String {
    let plain =
        |c: char| if c.is_ascii_alphanumeric() || c == '_' { c.to_ascii_lowercase() } else { '-' };
    let likeness: String = name.chars().take(80).map(plain).collect();
    match likeness.trim_start_matches('-') {
        same if same == name && !name.is_empty() => likeness,
        other => format!("{other}_{}", &of_value(&name)[..8]),
    }
}

/// For serde, to leave out of a file what goes without saying.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
