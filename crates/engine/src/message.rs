//! Errors and notes that mention settings. The command line, Python and experiment files each spell a
//! setting in their own way, so a [`Message`] keeps it as a [`Setting`] until it is shown.

use serde::{Deserialize, Serialize};
use std::fmt;

/// Something that a user can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, Serialize, Deserialize)]
#[strum(serialize_all = "kebab-case")]
pub enum Setting {
    // How data is read.
    Id,
    Time,
    X,
    Y,
    Lon,
    Lat,
    Geometry,
    SwapXy,
    Coordinates,
    Crs,
    Angles,
    TimeUnit,
    DateOrder,
    Encoding,
    SplitGap,
    Strict,
    // Clusterings, searches and bounds.
    Algorithm,
    Objective,
    C1,
    C2,
    C3,
    Length,
    Size,
    Effort,
    Seed,
    Exhaustive,
    AsPublished,
    Thinning,
    Threads,
    Delta,
    Pareto,
    Patient,
    Budget,
    Certificate,
    Check,
    // Routes, networks and matches.
    Within,
    MinTrips,
    MinLength,
    EitherDirection,
    MaxGap,
    MaxSpeed,
    // Generated data.
    Domain,
    Trajectories,
    Percent,
    Towns,
    Rate,
}

impl Setting {
    /// Its key in experiment files, such as `split-gap`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether it is only on or off.
    pub fn is_switch(self) -> bool {
        use Setting::*;
        matches!(
            self,
            SwapXy | Strict | Exhaustive | AsPublished | Pareto | Patient | EitherDirection
        )
    }

    /// Mentions it with a word as its value, such as a column's name.
    pub fn set_to(self, word: impl ToString) -> Mention {
        Mention { setting: self, value: Some(Value::Word(word.to_string())) }
    }

    /// Mentions it with a number as its value.
    pub fn set_to_number(self, number: f64) -> Mention {
        Mention { setting: self, value: Some(Value::Number(number)) }
    }
}

/// A setting within a message, perhaps with the value that the user gave or should give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mention {
    pub setting: Setting,
    pub value: Option<Value>,
}

/// Python quotes a word and not a number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    Word(String),
    Number(f64),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(formatter),
            Self::Number(number) => number.fmt(formatter),
        }
    }
}

/// How one way of using subtraj writes a setting.
pub type Spelling = fn(&Mention) -> String;

/// The spelling of experiment files and of the Rust library, such as `` `id: none` ``.
pub fn as_key(Mention { setting, value }: &Mention) -> String {
    match value {
        Some(value) => format!("`{}: {value}`", setting.name()),
        None => format!("`{}`", setting.name()),
    }
}

/// Text with settings in it. [`message!`](crate::message!) makes one, and it displays [`as_key`].
#[derive(Clone, Debug, Default, PartialEq, thiserror::Error, Serialize, Deserialize)]
#[error("{}", self.spelt(as_key))]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Part {
    Text(String),
    Setting(Mention),
}

/// Joins texts, settings and other messages into one [`Message`].
#[macro_export]
macro_rules! message {
    ($($part:expr),+ $(,)?) => {
        $crate::message::Message::joined([$(Into::<$crate::message::Message>::into($part)),+], "")
    };
}

impl Message {
    pub fn joined(messages: impl IntoIterator<Item = impl Into<Self>>, between: &str) -> Self {
        let mut parts = Vec::new();
        for (index, message) in messages.into_iter().enumerate() {
            if index > 0 && !between.is_empty() {
                parts.push(Part::Text(between.to_owned()));
            }
            parts.extend(message.into().0);
        }
        Self(parts)
    }

    pub fn spelt(&self, spelling: Spelling) -> String {
        let spelt = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(mention) => spelling(mention),
        };
        self.0.iter().map(spelt).collect()
    }

    pub fn all_spelt(messages: &[Self], spelling: Spelling) -> Vec<String> {
        messages.iter().map(|message| message.spelt(spelling)).collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        Self(vec![Part::Setting(mention)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Mention { setting, value: None }.into()
    }
}

/// Such as "1 run", "2 passes" and "3 trajectories".
pub fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None if noun.ends_with(['s', 'x']) => format!("{count} {noun}es"),
        None => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_settings_are_spelt_and_never_a_text_that_looks_like_one() {
        let message = message!["the column `id` is empty; pass ", Setting::Id.set_to("none")];
        let shouted = |mention: &Mention| mention.setting.name().to_uppercase();
        assert_eq!(message.spelt(shouted), "the column `id` is empty; pass ID");
        assert_eq!(message.to_string(), "the column `id` is empty; pass `id: none`");
    }
}
