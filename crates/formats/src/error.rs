//! Errors that name their file and line.

use crate::Frame;
use std::fmt;
use std::path::{Path, PathBuf};
use subtraj_engine::bound::BoundError;
use subtraj_engine::message;
use subtraj_engine::message::Message;
use subtraj_engine::{ClusterError, InvalidParameter};

/// Why a file could not be read or written. Its message names the file, the line if there is one,
/// and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.message())]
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

    fn message(&self) -> Message {
        let before = if self.problem.line.is_some() { ", " } else { ": " };
        message![self.path.display().to_string(), before, self.problem.clone()]
    }
}

/// All the causes of `error`, with the settings that they mention still to be spelt.
pub fn explain(error: &anyhow::Error) -> Message {
    let message = |cause: &(dyn std::error::Error + 'static)| {
        let of_bound = |error: &BoundError| match error {
            BoundError::Start(error) => Some(error.message()),
            _ => None,
        };
        (cause.downcast_ref().cloned())
            .or_else(|| cause.downcast_ref().map(FileError::message))
            .or_else(|| cause.downcast_ref().map(InvalidParameter::message))
            .or_else(|| cause.downcast_ref().map(ClusterError::message))
            .or_else(|| cause.downcast_ref().and_then(of_bound))
            .unwrap_or_else(|| cause.to_string().into())
    };
    Message::joined(error.chain().map(message), ": ")
}

/// How messages count the rows of some data. Readers always count lines, from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbering {
    Lines,
    /// A frame's rows count from 0, and row 0 is on [`Frame::FIRST_LINE`].
    Rows,
}

impl Numbering {
    pub fn place(self, line: usize) -> String {
        match self {
            Self::Lines => format!("line {line}"),
            Self::Rows => format!("row {}", line.saturating_sub(Frame::FIRST_LINE)),
        }
    }

    /// What the order in which the rows come is called.
    pub fn order(self) -> &'static str {
        match self {
            Self::Lines => "the file's order",
            Self::Rows => "the rows' order",
        }
    }
}

/// A [`FileError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub struct Problem {
    line: Option<usize>,
    numbering: Numbering,
    cause: Message,
    io_kind: Option<std::io::ErrorKind>,
    /// The file is not damaged, but holds something else than positions.
    pub(crate) is_of_a_side_file: bool,
}

impl Problem {
    pub fn new(cause: impl Into<Message>) -> Self {
        Self::at(0, cause)
    }

    /// For the error of another library.
    pub fn of(error: impl fmt::Display) -> Self {
        Self::new(error.to_string())
    }

    /// Lines count from 1, and 0 stands for an unknown one.
    pub fn at(line: usize, cause: impl Into<Message>) -> Self {
        let line = (line > 0).then_some(line);
        Self {
            line,
            numbering: Numbering::Lines,
            cause: cause.into(),
            io_kind: None,
            is_of_a_side_file: false,
        }
    }

    pub(crate) fn of_a_side_file(self) -> Self {
        Self { is_of_a_side_file: true, ..self }
    }

    pub(crate) fn numbered_by(self, numbering: Numbering) -> Self {
        Self { numbering, ..self }
    }

    /// Says what was being done.
    pub fn during(self, action: &str) -> Self {
        Self { cause: message![action, ": ", self.cause], ..self }
    }

    /// For a problem in a part of a file that begins at this `line`.
    pub fn counted_from(self, line: usize) -> Self {
        Self { line: Some(line + self.line.unwrap_or(1) - 1), ..self }
    }

    /// Adds a remark to the cause.
    pub fn and(self, remark: impl Into<Message>) -> Self {
        Self { cause: message![self.cause, "; ", remark], ..self }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), problem: self }
    }
}

impl From<Problem> for Message {
    fn from(problem: Problem) -> Self {
        match problem.line {
            Some(line) => message![problem.numbering.place(line), ": ", problem.cause],
            None => problem.cause,
        }
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::of(error) }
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
