//! The only use of serde_yaml: bounded loading, and errors that name their line.

use crate::format::{FileError, Problem, text};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess};
use serde_yaml::Value;
use std::collections::HashSet;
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
        Ok(Self::new(path, text.content.replace('\u{a0}', " ")))
    }

    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    /// Keys that begin with `x-` at the top are a place for anchors, and `<<` merges mappings.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let located = |error: serde_yaml::Error| {
            Problem::at(error.location().map_or(0, |at| at.line()), message(&error))
                .in_file(&self.path)
        };
        self.check_limits().map_err(|problem| problem.in_file(&self.path))?;
        Distinct(None)
            .deserialize(serde_yaml::Deserializer::from_str(&self.text))
            .map_err(located)?;
        if !self.text.contains("<<") && !self.text.lines().any(|line| line.starts_with("x-")) {
            return serde_yaml::from_str(&self.text).map_err(located);
        }
        let written: Value = serde_yaml::from_str(&self.text).map_err(located)?;
        let mut merged = written.clone();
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

    pub fn hash(&self) -> String {
        super::digest::of_value(&self.text)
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

/// Fails at a mapping's repeated key. While it visits a key, it holds the keys before that one.
struct Distinct<'a>(Option<&'a mut HashSet<String>>);

impl<'de> DeserializeSeed<'de> for Distinct<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! pass_over {
    ($($method:ident($($kind:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $kind)?) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> de::Visitor<'de> for Distinct<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a value without a tag")
    }

    pass_over!(visit_unit(), visit_none(), visit_bool(bool), visit_f64(f64));
    pass_over!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        match self.0.is_none_or(|keys| keys.insert(text.to_owned())) {
            true => Ok(()),
            false => Err(E::custom(format!("the key `{text}` is given twice"))),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Distinct(None))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut keys = HashSet::new();
        while entries.next_key_seed(Distinct(Some(&mut keys)))?.is_some() {
            entries.next_value_seed(Distinct(None))?;
        }
        Ok(())
    }
}

/// Walks to a node and fails there, since only an error has a position.
struct Seek<'a>(&'a [Step<'a>]);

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
