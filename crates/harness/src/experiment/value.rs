//! The kinds of value in an experiment file. Each is checked while it is parsed, so that an error
//! has its line.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, StrDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

const LONGEST_AXIS: usize = 1000;

/// Reads any scalar through its spelling.
struct Spelt<T>(&'static str, fn(&str) -> Result<T, String>);

impl<T> Visitor<'_> for Spelt<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.0)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        self.1(text).map_err(E::custom)
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Result<T, E> {
        self.visit_str(&truth.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }
}

macro_rules! scalar {
    ($name:ident($inner:ty), $expected:literal, $parse:expr, $schema:tt) => {
        #[derive(Clone, Debug, PartialEq, PartialOrd, Serialize)]
        pub struct $name(pub $inner);

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                let parse: fn(&str) -> Option<$inner> = $parse;
                // Only `Text` is passed on, and so only there do spaces matter.
                parse(if stringify!($name) == "Text" { text } else { text.trim() })
                    .map(Self)
                    .ok_or_else(|| format!("expected {}, found {text:?}", $expected))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(Spelt($expected, str::parse))
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

/// `[0,003]` is a list of 0 and "003", so digits after a zero show a decimal comma gone wrong.
fn number(text: &str) -> Option<f64> {
    let is_fragment = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !is_fragment)
}

scalar!(Amount(f64), "a finite number, 0 or more, with a decimal point",
    |text| number(text).filter(|&number| number >= 0.0),
    {"type": ["number", "string"], "minimum": 0, "pattern": "^[0-9.eE+-]+$"});
scalar!(Count(u32), "a whole number, 1 or more",
    |text| text.parse().ok().filter(|&count| count > 0),
    {"type": "integer", "minimum": 1});
scalar!(Version(u32), "version 1; a later one needs a later release",
    |text| (text == "1").then_some(1),
    {"const": 1});
scalar!(Time(f64), "a time from 1ms to a year, such as 30s, 10m or 24h",
    |text| number(text).or_else(|| Some(humantime::parse_duration(&text.to_lowercase()).ok()?.as_secs_f64())).filter(|s| (1e-3..4e7).contains(s)),
    {"type": ["string", "number"], "examples": ["30s", "24h"]});
scalar!(Memory(u64), "at least 1MiB, such as 512MiB or 4GiB",
    |text| text.parse::<bytesize::ByteSize>().ok().map(|size| size.0).filter(|&bytes| bytes >= 1_000_000),
    {"type": ["string", "integer"], "examples": ["4GiB"]});
scalar!(Pattern(String), "a name, in which * stands for anything, or a number",
    |text| Some(text.to_owned()),
    {"type": ["string", "number"]});
scalar!(Text(String), "a word or a number",
    |text| Some(text.to_owned()),
    {"type": ["string", "number", "boolean"]});
scalar!(MetricName(String), "the name of a metric",
    |text| Some(text.to_owned()),
    {"type": "string", "examples": crate::metric::Metric::BUILT_IN.map(|metric| metric.to_string())});
scalar!(Width(f64), "a width from 5cm to 50cm",
    |text| number(text.trim_end_matches("cm").trim()).filter(|width| (5.0..=50.0).contains(width)),
    {"type": ["string", "number"], "examples": ["8.5cm"]});
// The share of its cases in which a statement must be true. "any" is 0, which stands for at least one.
scalar!(HowOften(f64), "all, any, or a share such as 80%",
    |text| match &*text.to_lowercase() {
        "all" => Some(1.0),
        "any" => Some(0.0),
        share => Some(number(share.strip_suffix('%')?.trim())? / 100.0).filter(|&share| share > 0.0 && share <= 1.0),
    },
    {"type": "string", "examples": ["all", "any", "80%"]});

impl Default for HowOften {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Copy for HowOften {}
impl Copy for Width {}
impl Copy for Amount {}
impl Copy for Count {}
impl Copy for Time {}
impl Copy for Memory {}

/// One of an enum's names, in either case.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct Word<T>(pub T);

impl<'de, T: de::DeserializeOwned> Deserialize<'de> for Word<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Spelt("a word", |text| {
            let word = T::deserialize(StrDeserializer::<de::value::Error>::new(
                &text.trim().to_lowercase(),
            ));
            word.map(Word).map_err(|error| error.to_string())
        }))
    }
}

/// One value, or a list of different ones.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Axis<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de> + PartialEq> Deserialize<'de> for Axis<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AxisVisitor(PhantomData)).map(Axis)
    }
}

struct AxisVisitor<T>(PhantomData<T>);

macro_rules! one_value {
    ($($method:ident($kind:ty)),*) => {$(
        fn $method<E: de::Error>(self, value: $kind) -> Result<Vec<T>, E> {
            Ok(vec![T::deserialize(value.into_deserializer())?])
        }
    )*};
}

impl<'de, T: Deserialize<'de> + PartialEq> Visitor<'de> for AxisVisitor<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value or a list of values")
    }

    one_value!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        let mut values = Vec::new();
        while let Some(value) = items.next_element()? {
            if values.contains(&value) {
                return Err(de::Error::custom("expected each value once"));
            } else if values.len() == LONGEST_AXIS {
                return Err(de::Error::custom(format!(
                    "more than the limit of {LONGEST_AXIS} values"
                )));
            }
            values.push(value);
        }
        if values.is_empty() {
            Err(de::Error::custom("expected at least one value"))
        } else {
            Ok(values)
        }
    }
}

impl<T: JsonSchema> JsonSchema for Axis<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}Axis", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let one = generator.subschema_for::<T>();
        json_schema!({"anyOf": [one, {"type": "array", "items": one, "minItems": 1, "uniqueItems": true}]})
    }
}

/// A mapping that may be written as the value of its main key alone.
pub struct Short<T>(pub T);

pub trait Abbreviated {
    const KEY: &str;
}

impl<'de, T: Deserialize<'de> + Abbreviated> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ShortVisitor(PhantomData)).map(Short)
    }
}

struct ShortVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Abbreviated> Visitor<'de> for ShortVisitor<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a mapping, or only its {}", T::KEY)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        // JSON values, unlike serde's own strings, can fill an optional field.
        let entry = [(T::KEY, serde_json::Value::from(text))];
        T::deserialize(MapDeserializer::<_, serde_json::Error>::new(entry.into_iter()))
            .map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(entries))
    }
}

impl<T: JsonSchema> JsonSchema for Short<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}OrName", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [{"type": "string"}, generator.subschema_for::<T>()]})
    }
}
