//! Errors that name their file and line.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written. Its message names the file, the line if there is one,
/// and the cause.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    problem: Problem,
}

impl FileError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line, counted from 1, if the cause lies in one.
    pub fn line(&self) -> Option<usize> {
        self.problem.line
    }

    /// What the system reported, if the cause lies there and not in the file's content.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.problem.io_kind
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.path.display())?;
        if let Some(line) = self.problem.line {
            write!(formatter, ", line {line}")?;
        }
        write!(formatter, ": {}", self.problem.cause)
    }
}

/// A [`FileError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub struct Problem {
    line: Option<usize>,
    cause: String,
    io_kind: Option<std::io::ErrorKind>,
}

impl Problem {
    pub fn new(cause: impl ToString) -> Self {
        Self::at(0, cause)
    }

    /// Lines count from 1, and 0 stands for an unknown one.
    pub fn at(line: usize, cause: impl ToString) -> Self {
        Self { line: (line > 0).then_some(line), cause: cause.to_string(), io_kind: None }
    }

    /// Says what was being done.
    pub fn during(self, action: &str) -> Self {
        Self { cause: format!("{action}: {}", self.cause), ..self }
    }

    /// For a problem in a part of a file that begins at this `line`.
    pub fn counted_from(self, line: usize) -> Self {
        Self { line: Some(line + self.line.unwrap_or(1) - 1), ..self }
    }

    /// Adds a remark to the cause.
    pub fn and(self, remark: &str) -> Self {
        Self { cause: format!("{}; {remark}", self.cause), ..self }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), problem: self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(formatter, "line {line}: ")?;
        }
        formatter.write_str(&self.cause)
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(error) }
    }
}

impl From<serde_json::Error> for Problem {
    fn from(error: serde_json::Error) -> Self {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Self::at(error.line(), format!("{} (column {})", excerpt(cause, 200), error.column()))
    }
}

/// The start of `text`, safe to print to a terminal.
pub fn excerpt(text: &str, characters: usize) -> String {
    let start = text.chars().take(characters).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    start.chain(text.chars().nth(characters).map(|_| '…')).collect()
}

/// A value from the file, for a message.
pub fn quoted(value: &str) -> String {
    format!("\"{}\"", excerpt(value, 40))
}
