//! The only use of serde_yaml: bounded loading, and errors that name their line.

mod walks;

use anstream::eprintln;
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde_yaml::Value;
use std::path::{Path, PathBuf};
use subtraj_formats::{FileError, Problem, text};
use walks::{AsSpelt, Distinct, Seek};

const LARGEST_FILE: u64 = 1 << 20;
const DEEPEST: i32 = 32;
const MOST_ALIASES: usize = 100;

pub struct Document {
    pub path: PathBuf,
    text: String,
}

/// One step on the way to a node.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Key(&'a str),
    Item(usize),
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let text =
            text::load_at_most(path, LARGEST_FILE).map_err(|problem| problem.in_file(path))?;
        text.notes.iter().for_each(|note| eprintln!("note: {}: {note}", path.display()));
        // Text pasted from a web page has no-break spaces, which YAML takes for letters.
        // Inside a word or a name one is meant.
        let is_inside = |at: usize| {
            let before = &text.content[..at];
            let after = &text.content[at + '\u{a0}'.len_utf8()..];
            before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)
        };
        let plain = |(at, c)| if c == '\u{a0}' && !is_inside(at) { ' ' } else { c };
        Ok(Self::new(path, String::from_iter(text.content.char_indices().map(plain))))
    }

    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    /// Keys that begin with `x-` at the top are a place for anchors, and `<<` merges mappings.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let located = |error: serde_yaml::Error| {
            let line = error.location().map_or(0, |at| at.line());
            self.slip(line, &error)
                .unwrap_or_else(|| Problem::at(line, message(&error)))
                .in_file(&self.path)
        };
        self.check_limits().map_err(|problem| problem.in_file(&self.path))?;
        Distinct(None)
            .deserialize(serde_yaml::Deserializer::from_str(&self.text))
            .map_err(located)?;
        let written: Value = serde_yaml::from_str(&self.text).map_err(located)?;
        let as_spelt = AsSpelt { shape: &written, is_text: false };
        let mut merged = as_spelt
            .deserialize(serde_yaml::Deserializer::from_str(&self.text))
            .map_err(located)?;
        // A merged mapping may bring a merge of its own.
        for _ in 0..DEEPEST {
            merged.apply_merge().map_err(located)?;
        }
        if let Value::Mapping(top) = &mut merged {
            top.retain(|key, _| !key.as_str().is_some_and(|key| key.starts_with("x-")));
        }
        if merged == written {
            return serde_yaml::from_str(&self.text).map_err(located);
        }
        // The merged text has other lines, so an error is found again by the path that it names.
        serde_yaml::from_str(&serde_yaml::to_string(&merged).map_err(located)?).map_err(|error| {
            let message = message(&error);
            let path = message.split_once(": ").map_or("", |parts| parts.0).split(['.', '[', ']']);
            let step = |word| str::parse(word).map_or(Step::Key(word), Step::Item);
            self.error(
                &path.filter(|word| !word.is_empty()).map(step).collect::<Vec<_>>(),
                &message,
            )
        })
    }

    /// In plain words, two slips of which the parser tells little.
    fn slip(&self, line: usize, error: &serde_yaml::Error) -> Option<Problem> {
        let mut lines = (1..).zip(self.text.lines());
        if error.to_string().contains("more than one document") {
            let mut content = lines
                .filter(|(_, text)| !text.trim().is_empty() && !text.starts_with(['#', '%']))
                .skip(1);
            let second =
                content.find(|(_, text)| text.starts_with("---")).map_or(0, |found| found.0);
            return Some(Problem::at(
                second,
                "`---` begins a second document; give each a file of its own",
            ));
        }
        let has_tab = |text: &str| text.trim_start_matches([' ', '-']).starts_with('\t');
        let (line, _) = lines.find(|&(number, text)| number == line && has_tab(text))?;
        Some(Problem::at(line, "a tab cannot indent YAML; use spaces"))
    }

    /// Whether it is a claims file. In an experiment the key `claims` is only true or false.
    pub fn has_claims(&self) -> bool {
        let holds_no_switch = |line: &str| {
            let value = line.strip_prefix("claims:")?;
            let word = value.split('#').next()?.trim();
            Some(word.is_empty() || word.starts_with('['))
        };
        let parsed =
            self.check_limits().ok().and_then(|()| serde_yaml::from_str::<Value>(&self.text).ok());
        // A file with a slip must still get the error that suits its kind.
        parsed.map_or_else(
            || self.text.lines().any(|line| holds_no_switch(line) == Some(true)),
            |top| top["claims"].is_sequence() || top["claims"].is_mapping(),
        )
    }

    pub fn hash(&self) -> String {
        super::digest::of_value(&self.text)
    }

    /// The parser takes quadratic time over deep brackets, and each alias is expanded in full.
    fn check_limits(&self) -> Result<(), Problem> {
        let mut depth = 0;
        let mut aliases = 0;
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
        Problem::at(location.map_or(1, |at| at.line()), cause.to_string()).in_file(&self.path)
    }
}

/// Without its place, and with the cure for a common slip.
fn message(error: &serde_yaml::Error) -> String {
    let place = error.location().map(|at| format!(" at line {} column {}", at.line(), at.column()));
    let message = error.to_string().replacen(&place.unwrap_or_default(), "", 1);
    let is_bare_placeholder = message.contains("invalid type: map, expected a string")
        || message.contains("invalid type: map, expected a word");
    match is_bare_placeholder {
        true => {
            message
                + r#"; put a placeholder in quotes, as in "{input}", or YAML takes it for a mapping"#
        }
        false => message,
    }
}
