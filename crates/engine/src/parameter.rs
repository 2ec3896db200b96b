//! The error for a parameter outside its range, and the checks that several modules share.

use crate::message;
use crate::message::{Message, Setting};

/// A parameter outside its range.
#[derive(Debug, thiserror::Error)]
#[error("{} must be {expected}", self.name())]
pub struct InvalidParameter {
    subject: Subject,
    expected: &'static str,
}

/// What is out of range.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    /// One of the user's settings.
    Setting(Setting),
    /// Something that no single setting decides, such as the size of a generated data set.
    Other(&'static str),
}

impl From<Setting> for Subject {
    fn from(setting: Setting) -> Self {
        Self::Setting(setting)
    }
}

impl InvalidParameter {
    /// The parameter's name.
    pub fn name(&self) -> &str {
        match self.subject {
            Subject::Setting(setting) => setting.name(),
            Subject::Other(name) => name,
        }
    }
}

#[doc(hidden)]
impl InvalidParameter {
    pub fn new(subject: impl Into<Subject>, expected: &'static str) -> Self {
        Self { subject: subject.into(), expected }
    }

    pub fn message(&self) -> Message {
        match self.subject {
            Subject::Setting(setting) => message![setting, " must be ", self.expected],
            Subject::Other(_) => self.to_string().into(),
        }
    }

    pub fn unless(
        holds: bool,
        subject: impl Into<Subject>,
        expected: &'static str,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::new(subject, expected)) }
    }

    pub fn check_amount(setting: Setting, value: f64) -> Result<(), Self> {
        Self::unless(value.is_finite() && value >= 0.0, setting, "a finite number, 0 or more")
    }

    /// At the limit, a search that takes seconds by default takes about a day.
    pub fn check_effort(value: f64) -> Result<(), Self> {
        Self::unless((0.0..=1e4).contains(&value), Setting::Effort, "a number from 0 to 10000")
    }

    /// No data set has `u32::MAX` vertices, so larger counts all mean the same.
    pub fn check_count(setting: Setting, value: usize) -> Result<u32, Self> {
        Self::unless(value > 0, setting, "1 or more")?;
        Ok(u32::try_from(value).unwrap_or(u32::MAX))
    }
}

impl From<InvalidParameter> for Message {
    fn from(error: InvalidParameter) -> Self {
        error.message()
    }
}
