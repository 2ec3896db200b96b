//! The only use of serde_yaml: bounded loading, and errors that name their line.

use crate::format::{FileError, Problem, text};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess};
use std::path::{Path, PathBuf};

const LARGEST_FILE: u64 = 1 << 20;
const DEEPEST: i32 = 32;
const MOST_ALIASES: usize = 100;

pub struct Document {
    pub path: PathBuf,
    text: String,
}

/// One step on the way to a node.
#[derive(Clone, Copy)]
pub enum Step {
    Key(&'static str),
    Item(usize),
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let text =
            text::load_at_most(path, LARGEST_FILE).map_err(|problem| problem.in_file(path))?;
        text.notes.iter().for_each(|note| eprintln!("note: {}: {note}", path.display()));
        // Text pasted from a web page has no-break spaces, which YAML takes for letters.
        Ok(Self::new(path, text.content.replace('\u{a0}', " ")))
    }

    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let located = |error: serde_yaml::Error| {
            let (message, line) = (error.to_string(), error.location().map_or(0, |at| at.line()));
            let own_place =
                error.location().map(|at| format!(" at line {line} column {}", at.column()));
            Problem::at(line, message.replacen(&own_place.unwrap_or_default(), "", 1))
        };
        let parsed =
            self.check_limits().and_then(|()| serde_yaml::from_str(&self.text).map_err(located));
        parsed.map_err(|problem| problem.in_file(&self.path))
    }

    /// The parser takes quadratic time over deep brackets, and each alias is expanded in full.
    fn check_limits(&self) -> Result<(), Problem> {
        let (mut depth, mut aliases) = (0, 0);
        for (line, text) in (1..).zip(self.text.lines()) {
            let words = text.split([' ', '\t', ',', '[', '{']);
            aliases += words.filter(|word| word.len() > 1 && word.starts_with('*')).count();
            if aliases > MOST_ALIASES {
                return Err(Problem::at(
                    line,
                    format!("more than the limit of {MOST_ALIASES} aliases"),
                ));
            }
            for byte in text.bytes() {
                depth = (depth + i32::from(b"[{".contains(&byte))
                    - i32::from(b"]}".contains(&byte)))
                .max(0);
                if depth > DEEPEST {
                    return Err(Problem::at(
                        line,
                        format!("nested deeper than the limit of {DEEPEST}"),
                    ));
                }
            }
        }
        Ok(())
    }

    /// An error at the node that `steps` lead to, or as near to it as they get.
    pub fn error(&self, steps: &[Step], cause: impl ToString) -> FileError {
        let line_of = |steps| {
            Seek(steps)
                .deserialize(serde_yaml::Deserializer::from_str(&self.text))
                .err()?
                .location()
        };
        let location = (0..=steps.len()).rev().find_map(|count| line_of(&steps[..count]));
        Problem::at(location.map_or(1, |at| at.line()), cause).in_file(&self.path)
    }
}

/// Walks to a node and fails there, since only an error has a position.
struct Seek<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [Step::Item(index), rest @ ..] = self.0 else { return Err(de::Error::custom("here")) };
        for _ in 0..*index {
            items.next_element::<IgnoredAny>()?;
        }
        items.next_element_seed(Seek(rest)).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let [Step::Key(wanted), rest @ ..] = self.0 else { return Err(de::Error::custom("here")) };
        while let Some(key) = entries.next_key::<String>()? {
            if key == *wanted {
                return entries.next_value_seed(Seek(rest));
            }
            entries.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
