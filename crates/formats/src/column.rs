//! Values that come with a type, from a table in memory, and need no parsing.

use super::strings::Strings;
use chrono::{DateTime, SecondsFormat};
use std::borrow::Cow;
use subtraj_engine::geometry::Point;

/// A float that is NaN is absent, and so is a whole number or an instant that is [`Column::ABSENT`].
#[derive(Debug)]
#[doc(hidden)]
pub enum Column {
    Floats(Vec<f64>),
    Wholes(Vec<i64>),
    Instants(Vec<i64>, Epoch),
    /// For each row its place among the words, or a negative number.
    Words(Vec<i64>, Vec<String>),
    Points(Vec<Point>),
}

/// How instants are counted from 1970.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Epoch {
    /// From 1 to a billion.
    pub per_second: u32,
    /// Otherwise they have no zone.
    pub is_utc: bool,
}

impl Epoch {
    /// The whole seconds, and the counts that are left.
    #[inline]
    fn split(self, count: i64) -> (i64, u32) {
        let per_second = i64::from(self.per_second);
        (count.div_euclid(per_second), count.rem_euclid(per_second) as u32)
    }

    /// The count of so many seconds, to the microsecond.
    #[inline]
    fn count(self, seconds: f64) -> i64 {
        let whole = seconds as i64;
        let per_second = i64::from(self.per_second);
        let micros = ((seconds - whole as f64) * 1e6 + 0.5) as i64;
        whole
            .saturating_mul(per_second)
            .saturating_add(micros.saturating_mul(per_second) / 1_000_000)
    }

    fn spell(self, count: i64) -> Option<String> {
        let (whole, rest) = self.split(count);
        let instant = DateTime::from_timestamp(whole, rest * (1_000_000_000 / self.per_second))?;
        let text = instant.to_rfc3339_opts(SecondsFormat::AutoSi, true);
        Some(if self.is_utc { text } else { text.trim_end_matches('Z').to_owned() })
    }
}

#[doc(hidden)]
impl Column {
    /// Stands for a missing whole number or time, as it does in NumPy.
    pub const ABSENT: i64 = i64::MIN;

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Wholes(values) | Self::Instants(values, _) | Self::Words(values, _) => {
                values.len()
            }
            Self::Points(points) => points.len(),
        }
    }

    /// As a file would have it.
    pub(super) fn text(&self, row: usize) -> Cow<'_, str> {
        let text = match self {
            Self::Words(places, words) => {
                return words.get(places[row] as usize).map_or("", String::as_str).into();
            }
            Self::Floats(values) => (!values[row].is_nan()).then(|| values[row].to_string()),
            Self::Wholes(values) | Self::Instants(values, _) if values[row] == Self::ABSENT => None,
            Self::Wholes(values) => Some(values[row].to_string()),
            Self::Instants(counts, epoch) => epoch.spell(counts[row]),
            Self::Points(points) => {
                let Point { x, y } = points[row];
                (!x.is_nan()).then(|| format!("POINT ({x} {y})"))
            }
        };
        text.unwrap_or_default().into()
    }

    /// What its [`Self::text`] parses to, with an instant in seconds. Anything else is NaN.
    #[inline]
    pub(super) fn number(&self, row: usize) -> f64 {
        match self {
            Self::Floats(values) if values[row].is_finite() => values[row],
            Self::Wholes(values) if values[row] != Self::ABSENT => values[row] as f64,
            Self::Instants(counts, epoch) if counts[row] != Self::ABSENT => {
                let (whole, rest) = epoch.split(counts[row]);
                whole as f64 + f64::from(rest) / f64::from(epoch.per_second)
            }
            _ => f64::NAN,
        }
    }

    /// Rows with the same key have the same text.
    #[inline]
    pub(super) fn key(&self, row: usize) -> u64 {
        match self {
            Self::Floats(values) => values[row].to_bits(),
            Self::Wholes(values) | Self::Instants(values, _) | Self::Words(values, _) => {
                values[row] as u64
            }
            Self::Points(_) => row as u64,
        }
    }

    /// These rows, if it holds numbers or instants.
    pub(super) fn numbers_in(&self, rows: impl Iterator<Item = usize>) -> Option<Self> {
        match self {
            Self::Floats(values) => Some(Self::Floats(rows.map(|row| values[row]).collect())),
            Self::Wholes(values) => Some(Self::Wholes(rows.map(|row| values[row]).collect())),
            Self::Instants(counts, epoch) => {
                Some(Self::Instants(rows.map(|row| counts[row]).collect(), *epoch))
            }
            Self::Words(..) | Self::Points(_) => None,
        }
    }

    /// A column of its type, with one row whose [`Self::number`] is about this.
    fn like(&self, number: f64) -> Self {
        match *self {
            Self::Wholes(_) => Self::Wholes(vec![number as i64]),
            Self::Instants(_, epoch) => Self::Instants(vec![epoch.count(number)], epoch),
            _ => Self::Floats(vec![number]),
        }
    }

    /// Whether [`Self::like`] gives each row back from its number among these.
    fn follows_from(&self, numbers: &[f64]) -> bool {
        let numbers = numbers.iter().copied();
        match self {
            Self::Floats(values) => {
                numbers.map(f64::to_bits).eq(values.iter().map(|own| own.to_bits()))
            }
            Self::Wholes(values) => numbers.map(|own| own as i64).eq(values.iter().copied()),
            Self::Instants(counts, epoch) => {
                numbers.map(|own| epoch.count(own)).eq(counts.iter().copied())
            }
            Self::Words(..) | Self::Points(_) => false,
        }
    }

    /// Adds `more` numbers or instants, unless they are of another type.
    pub(super) fn extend(&mut self, more: Self) -> Option<()> {
        match (self, more) {
            (Self::Floats(values), Self::Floats(more)) => values.extend(more),
            (Self::Wholes(values), Self::Wholes(more)) => values.extend(more),
            (Self::Instants(counts, own), Self::Instants(more, other)) if *own == other => {
                counts.extend(more)
            }
            _ => return None,
        }
        Some(())
    }
}

/// Each vertex's time as it came: as text, or else typed.
#[derive(Debug, Default)]
pub struct Stamps {
    pub texts: Strings,
    pub typed: Option<Column>,
    /// The type of times that were dropped.
    implied: Option<Column>,
}

impl Stamps {
    /// Empty if it has none.
    pub fn text(&self, vertex: usize) -> Cow<'_, str> {
        self.typed
            .as_ref()
            .map_or_else(|| self.texts.get(vertex).into(), |typed| typed.text(vertex))
    }

    /// Frees typed times that are no more than these `seconds`. From then on only [`Self::text_at`] has them.
    pub fn drop_if_implied(&mut self, seconds: &[f64]) {
        self.implied =
            self.typed.take_if(|typed| typed.follows_from(seconds)).map(|typed| typed.like(0.0));
    }

    /// As [`Self::text`], for a vertex with these `seconds`.
    pub fn text_at(&self, vertex: usize, seconds: f64) -> Cow<'_, str> {
        match &self.implied {
            Some(kind) => kind.like(seconds).text(0).into_owned().into(),
            None => self.text(vertex),
        }
    }

    pub fn of(&self, vertices: impl Iterator<Item = usize>) -> Self {
        match (&self.typed, &self.implied) {
            (Some(typed), _) => Self { typed: typed.numbers_in(vertices), ..Self::default() },
            (_, Some(kind)) => Self { implied: Some(kind.like(0.0)), ..Self::default() },
            _ => Self {
                texts: vertices.map(|vertex| self.texts.get(vertex)).collect(),
                ..Self::default()
            },
        }
    }
}
