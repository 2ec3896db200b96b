//! Where things lie in `store/` of a results folder, and the form of its files.

use anstream::eprintln;
use anyhow::{Context, Result, bail, ensure};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use std::fs::{File, TryLockError};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use subtraj_formats::file;

pub const VERSION: u32 = 4;
/// Since this version, files have only gained fields.
const OLDEST_OF_THIS_FORM: u32 = 3;

#[derive(Serialize, Deserialize)]
pub struct Versioned<T> {
    pub version: u32,
    pub content: T,
}

pub fn write_versioned(path: &Path, content: &impl Serialize) -> Result<()> {
    Ok(file::replace(path, serde_json::to_vec(&Versioned { version: VERSION, content })?)?)
}

/// What a file turns out to hold.
pub enum Content<T, Old> {
    Current(T),
    Earlier(Old),
    Damaged(serde_json::Error),
}

pub fn warn_of_damage(path: &Path, error: &serde_json::Error) {
    eprintln!("warning: {} is damaged and counts as missing: {error}", path.display());
}

/// `None` if the file is missing.
pub fn read<T: DeserializeOwned, Old: DeserializeOwned>(
    path: &Path,
) -> Result<Option<Content<T, Old>>> {
    // Room for nearly any attempt, and `take`, save two system calls in five.
    let mut bytes = Vec::with_capacity(1 << 13);
    match File::open(path).and_then(|file| file.take(u64::MAX).read_to_end(&mut bytes)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.with_context(|| format!("cannot read {}", path.display()))?,
    };
    let text = std::str::from_utf8(&bytes).unwrap_or_default();
    let error = match serde_json::from_str(text) {
        Ok(Versioned { version: OLDEST_OF_THIS_FORM..=VERSION, content }) => {
            return Ok(Some(Content::Current(content)));
        }
        other => other.err(),
    };
    let version =
        serde_json::from_str::<Versioned<IgnoredAny>>(text).map_or(VERSION, |file| file.version);
    ensure!(
        version <= VERSION,
        "{} was written by a later release of subtraj; upgrade to read it",
        path.display()
    );
    let parsed = match error.filter(|_| version >= OLDEST_OF_THIS_FORM) {
        Some(error) => Err(error),
        None => serde_json::from_str::<Versioned<Old>>(text),
    };
    Ok(Some(parsed.map_or_else(Content::Damaged, |file| Content::Earlier(file.content))))
}

/// Of a file whose form is the same in every version. `None` if it is missing or damaged.
pub fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    Ok(match read(path)? {
        Some(Content::Current(content) | Content::Earlier(content)) => Some(content),
        Some(Content::Damaged(error)) => {
            warn_of_damage(path, &error);
            None
        }
        None => None,
    })
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Store {
    pub root: PathBuf,
}

impl Store {
    pub fn at(results: &Path) -> Result<Self> {
        Ok(Self { root: std::path::absolute(results)?.join("store") })
    }

    /// Keeps other harnesses out until the file is dropped, or this process dies.
    pub fn lock(&self) -> Result<File> {
        let open = || {
            std::fs::create_dir_all(&self.root).and_then(|()| File::create(self.root.join("lock")))
        };
        let lock = open().with_context(|| {
            format!("cannot write to {}; choose another folder with --results", self.root.display())
        })?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => bail!(
                "another subtraj-bench is using {}; wait for it, or choose another folder with --results",
                self.root.display()
            ),
            // Some shared file systems have no locks. Two harnesses then repeat work, but lose none.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
        }
    }

    pub fn folder(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// The results folder, without links.
    pub fn home(&self) -> PathBuf {
        let home = self.root.parent().unwrap_or(&self.root);
        home.canonicalize().unwrap_or(home.to_owned())
    }

    pub fn log(&self, stem: &str) -> PathBuf {
        self.root.join(format!("logs/{stem}.log"))
    }

    pub fn output(&self, stem: &str) -> PathBuf {
        self.root.join(format!("outputs/{stem}.txt"))
    }

    pub fn record(&self, stem: &str) -> PathBuf {
        self.root.join(format!("runs/{stem}.json"))
    }

    pub fn dependencies(&self, build: &str) -> PathBuf {
        self.root.join(format!("dependencies/{build}.json"))
    }

    /// What a folder holds, in order of name. A folder that is not there holds nothing.
    pub fn files_in(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let folder = self.folder(folder);
        match file::visible_in(&folder) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(Vec::new())
            }
            files => files.with_context(|| format!("cannot read {}", folder.display())),
        }
    }

    pub fn json_in(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let mut files = self.files_in(folder)?;
        files.retain(|file| file.extension().is_some_and(|end| end == "json"));
        Ok(files)
    }

    /// Moves those of its `files` that exist to the same places in `other`, in their order.
    pub fn move_to(&self, other: &Self, files: &[PathBuf]) -> Result<()> {
        for file in files.iter().filter(|file| file.exists()) {
            let target = other.root.join(file.strip_prefix(&self.root)?);
            std::fs::create_dir_all(target.parent().unwrap_or(&other.root))
                .and_then(|()| std::fs::rename(file, &target))
                .with_context(|| {
                    format!("cannot move {} to {}", file.display(), target.display())
                })?;
        }
        Ok(())
    }
}
