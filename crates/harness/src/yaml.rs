//! The only use of serde_yaml: bounded loading, and errors that name their line.

use anstream::eprintln;
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess};
use serde_yaml::Value;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use subtraj_formats::{FileError, Problem, text};

const LARGEST_FILE: u64 = 1 << 20;
const DEEPEST: i32 = 32;
const MOST_ALIASES: usize = 100;
const TEXT_KEYS: [&str; 14] = [
    "command",
    "cwd",
    "dataset",
    "env",
    "experiment",
    "label",
    "machine",
    "name",
    "parameters",
    "path",
    "program",
    "reference",
    "title",
    "watch",
];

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

/// Reads a document whose `shape` is known again, and takes all below [`TEXT_KEYS`] as it is spelt.
/// To YAML, `3.10` is the number 3.1.
struct AsSpelt<'a> {
    shape: &'a Value,
    is_text: bool,
}

impl<'de> DeserializeSeed<'de> for AsSpelt<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        match self.shape {
            Value::Sequence(_) | Value::Mapping(_) => deserializer.deserialize_any(self),
            Value::Number(_) | Value::Bool(_) if self.is_text => {
                String::deserialize(deserializer).map(Value::String)
            }
            _ => Value::deserialize(deserializer),
        }
    }
}

impl<'de> de::Visitor<'de> for AsSpelt<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("what was read before")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let shapes = self.shape.as_sequence().into_iter().flatten();
        shapes
            .filter_map(|shape| items.next_element_seed(AsSpelt { shape, ..self }).transpose())
            .collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut read = serde_yaml::Mapping::new();
        while let Some(key) = entries.next_key::<Value>()? {
            let is_text = self.is_text || key.as_str().is_some_and(|key| TEXT_KEYS.contains(&key));
            let value = entries.next_value_seed(AsSpelt { shape: &self.shape[&key], is_text })?;
            read.insert(key, value);
        }
        Ok(read.into())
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
