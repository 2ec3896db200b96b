//! Walks through a document, for what serde_yaml's values do not keep: lines, and how a number was spelt.
//!
//! A second parser could give both in one pass, but none reads the same files. saphyr refuses lists in
//! brackets that go on without indentation, and libyaml-safer panics at slips such as `{!,`.

use super::Step;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess};
use serde_yaml::Value;
use std::collections::HashSet;

/// All that stands below these keys is text, even if it looks like a number.
const TEXT_KEYS: [&str; 18] = [
    "against",
    "of",
    "says",
    "source",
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

/// Fails at a mapping's repeated key. While it visits a key, it holds the keys before that one.
pub struct Distinct<'a>(pub Option<&'a mut HashSet<String>>);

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
pub struct AsSpelt<'a> {
    pub shape: &'a Value,
    pub is_text: bool,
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
pub struct Seek<'a>(pub &'a [Step<'a>]);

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
