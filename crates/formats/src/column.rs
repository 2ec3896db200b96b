//! Values that come with a type, and need no parsing.

use super::strings::Strings;
use super::table::Shape;
use chrono::{DateTime, SecondsFormat};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Stands for a missing whole number, time or word.
pub const ABSENT: i64 = i64::MIN;

/// A float that is NaN is absent.
#[derive(Debug, Serialize, Deserialize)]
pub enum Column {
    Floats(Vec<f64>),
    Wholes(Vec<i64>),
    Times(Vec<i64>, Ticks),
    /// For each row its place among the words.
    Words(Vec<i64>, Strings),
    #[serde(skip)]
    Shapes(Vec<Option<Shape>>),
}

/// How times are counted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ticks {
    /// From 1 to a billion.
    pub per_second: u32,
    pub kind: TimeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum TimeKind {
    /// Since 1970 began, as are the next two.
    Utc,
    /// In a zone that is not stated.
    Local,
    Date,
    /// Since midnight.
    Clock,
    Duration,
}

impl Ticks {
    /// The whole seconds, and the ticks that are left.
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
        let in_full = || instant.to_rfc3339_opts(SecondsFormat::AutoSi, true);
        Some(match self.kind {
            TimeKind::Utc => in_full(),
            TimeKind::Local => in_full().trim_end_matches('Z').to_owned(),
            TimeKind::Date => instant.date_naive().to_string(),
            TimeKind::Clock => instant.time().to_string(),
            TimeKind::Duration => format!("{} days {}", whole.div_euclid(86_400), instant.time()),
        })
    }
}

impl Column {
    pub fn absent(rows: usize) -> Self {
        Self::Floats(vec![f64::NAN; rows])
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Wholes(values) | Self::Times(values, _) | Self::Words(values, _) => values.len(),
            Self::Shapes(shapes) => shapes.len(),
        }
    }

    /// As a file would have it, with nothing lost but the later vertices of a line.
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        let text = match self {
            Self::Floats(values) => (!values[row].is_nan()).then(|| values[row].to_string()),
            Self::Wholes(values) | Self::Times(values, _) | Self::Words(values, _)
                if values[row] == ABSENT =>
            {
                None
            }
            Self::Wholes(values) => Some(values[row].to_string()),
            Self::Times(counts, ticks) => ticks.spell(counts[row]),
            Self::Words(places, words) => return words.get(places[row] as usize).into(),
            Self::Shapes(shapes) => shapes[row].as_ref().map(Shape::beginning),
        };
        text.unwrap_or_default().into()
    }

    /// With a time in seconds. What is no number is NaN.
    #[inline]
    pub fn number(&self, row: usize) -> f64 {
        match self {
            Self::Floats(values) if values[row].is_finite() => values[row],
            Self::Wholes(values) if values[row] != ABSENT => values[row] as f64,
            Self::Times(counts, ticks) if counts[row] != ABSENT => {
                let (whole, rest) = ticks.split(counts[row]);
                whole as f64 + f64::from(rest) / f64::from(ticks.per_second)
            }
            _ => f64::NAN,
        }
    }

    /// Rows with the same key have the same text.
    #[inline]
    pub fn key(&self, row: usize) -> u64 {
        match self {
            Self::Floats(values) => values[row].to_bits(),
            Self::Wholes(values) | Self::Times(values, _) | Self::Words(values, _) => {
                values[row] as u64
            }
            Self::Shapes(_) => row as u64,
        }
    }

    /// The values in these `rows`. Beyond its end they are absent.
    pub fn pick(&self, rows: impl Iterator<Item = usize>) -> Self {
        fn of<T: Clone>(values: &[T], rows: impl Iterator<Item = usize>, absent: T) -> Vec<T> {
            rows.map(|row| values.get(row).unwrap_or(&absent).clone()).collect()
        }
        match self {
            Self::Floats(values) => Self::Floats(of(values, rows, f64::NAN)),
            Self::Wholes(values) => Self::Wholes(of(values, rows, ABSENT)),
            Self::Times(counts, ticks) => Self::Times(of(counts, rows, ABSENT), *ticks),
            Self::Words(places, words) => Self::Words(of(places, rows, ABSENT), words.clone()),
            Self::Shapes(shapes) => Self::Shapes(of(shapes, rows, None)),
        }
    }

    /// The moments that its days make with `clocks`, if those are the types of the two.
    pub fn at(&self, clocks: &Self) -> Option<Self> {
        use TimeKind::{Clock, Date, Duration, Local, Utc};
        let (Self::Times(days, of_days), Self::Times(clocks, of_clocks)) = (self, clocks) else {
            return None;
        };
        let kind = match (of_days.kind, of_clocks.kind) {
            (Utc, Clock | Duration) => Utc,
            (Date | Local, Clock | Duration) => Local,
            _ => return None,
        };
        let per_second = of_days.per_second.max(of_clocks.per_second);
        let finer = |count: i64, ticks: &Ticks| {
            count.checked_mul((per_second / ticks.per_second).into()).filter(|_| count != ABSENT)
        };
        let sum = |(&day, &clock)| finer(day, of_days)?.checked_add(finer(clock, of_clocks)?);
        let sums = days.iter().zip(clocks).map(|pair| sum(pair).unwrap_or(ABSENT));
        Some(Self::Times(sums.collect(), Ticks { per_second, kind }))
    }

    /// A column of its type, with one row whose [`Self::number`] is about this.
    pub fn like(&self, number: f64) -> Self {
        match *self {
            Self::Wholes(_) => Self::Wholes(vec![number as i64]),
            Self::Times(_, ticks) => Self::Times(vec![ticks.count(number)], ticks),
            _ => Self::Floats(vec![number]),
        }
    }

    /// Whether [`Self::like`] gives each row back from its number among these.
    pub fn follows_from(&self, numbers: &[f64]) -> bool {
        let numbers = numbers.iter().copied();
        match self {
            Self::Floats(values) => {
                numbers.map(f64::to_bits).eq(values.iter().map(|own| own.to_bits()))
            }
            Self::Wholes(values) => numbers.map(|own| own as i64).eq(values.iter().copied()),
            Self::Times(counts, ticks) => {
                numbers.map(|own| ticks.count(own)).eq(counts.iter().copied())
            }
            Self::Words(..) | Self::Shapes(_) => false,
        }
    }

    /// Adds `more` numbers or times, and tells whether it could: they must be of its type.
    pub fn extend(&mut self, more: &Self) -> bool {
        match (self, more) {
            (Self::Floats(values), Self::Floats(more)) => values.extend(more),
            (Self::Wholes(values), Self::Wholes(more)) => values.extend(more),
            (Self::Times(counts, own), Self::Times(more, other)) if own == other => {
                counts.extend(more)
            }
            _ => return false,
        }
        true
    }
}
