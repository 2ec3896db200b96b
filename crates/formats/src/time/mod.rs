//! A file's times as seconds. What one value leaves open, such as the order of day and month or the
//! unit of a number, is decided from all of them.

mod spelling;
mod stamps;
mod units;

pub use spelling::{DAY, Kind, parse};
pub use stamps::Stamps;
pub use units::{OUR_ERA, is_recent};

use super::column::{Column, TimeKind};
use super::error::quoted;
use super::strings::Strings;
use super::{DateOrder, Problem, TimeUnit};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};

/// What times count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Clock {
    Seconds,
    /// Equal steps of an unknown length, such as frames.
    #[default]
    Ticks,
    /// Nothing: they only put the vertices in order.
    Order,
}

/// The times of a file, with an entry for each row in all lists.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub stamps: &'a Stamps,
    pub trajectories: &'a [u32],
    pub lines: &'a [u32],
    /// If the positions are degrees.
    pub degrees: Option<&'a [Point]>,
}

#[derive(Default)]
pub struct Times {
    /// NaN for a time that is empty, unknown, or of another kind than most.
    pub seconds: Vec<f64>,
    pub clock: Clock,
    /// They have no zone, so the clocks may have been put back.
    pub is_local: bool,
    /// What was assumed.
    pub note: Option<&'static str>,
    pub warning: Option<Message>,
}

/// Whether the first of `texts` is a date and a clock without a zone.
pub fn are_local<'a>(mut texts: impl Iterator<Item = &'a str>) -> bool {
    texts.find(|text| !text.is_empty()).is_some_and(spelling::is_local)
}

/// What is known of the order of day and month.
#[derive(Clone, Copy, Default)]
pub struct Dates {
    /// By the user.
    pub stated: Option<DateOrder>,
    /// By the other files of its folder. It counts only if this file's dates allow both.
    pub usual: Option<DateOrder>,
    /// By this file's dates, once they are read.
    pub shown: Option<DateOrder>,
    pub is_in_doubt: bool,
}

/// Fails only if the order of day and month matters, and nothing tells it.
pub fn read(rows: Rows, dates: &mut Dates, unit: Option<TimeUnit>) -> Result<Times, Problem> {
    let (seconds, kind, is_local) = match rows.stamps {
        Stamps::Texts(texts) => {
            let (seconds, kind) = of_texts(texts, rows, dates)?;
            (seconds, kind, kind == Kind::Date && are_local(texts.iter()))
        }
        Stamps::Typed(column) | Stamps::Implied(column) => {
            let seconds = (0..column.len()).map(|row| column.number(row)).collect();
            match column {
                Column::Times(_, ticks) if ticks.kind == TimeKind::Clock => {
                    (seconds, Kind::Clock, false)
                }
                Column::Times(_, ticks) => (seconds, Kind::Date, ticks.kind == TimeKind::Local),
                _ => (seconds, Kind::Number, false),
            }
        }
    };
    Ok(match kind {
        Kind::Number => units::to_seconds(seconds, rows, unit),
        Kind::Clock => of_clocks(seconds, rows),
        Kind::Date | Kind::Duration => {
            Times { seconds, clock: Clock::Seconds, is_local, ..Times::default() }
        }
    })
}

fn of_texts(texts: &Strings, rows: Rows, dates: &mut Dates) -> Result<(Vec<f64>, Kind), Problem> {
    let day_first = all_in(texts, dates.stated.unwrap_or(DateOrder::DayFirst));
    if dates.stated.is_some() || !texts.iter().any(has_two_readings) {
        return Ok(day_first);
    }
    let month_first = all_in(texts, DateOrder::MonthFirst);
    let known = |all: &[f64]| all.iter().filter(|time| !time.is_nan()).count();
    dates.shown = match known(&month_first.0).cmp(&known(&day_first.0)) {
        std::cmp::Ordering::Greater => Some(DateOrder::MonthFirst),
        std::cmp::Ordering::Less => Some(DateOrder::DayFirst),
        std::cmp::Ordering::Equal => None,
    };
    let order = dates.shown.or(dates.usual);
    if order.is_none() {
        dates.is_in_doubt =
            day_first.0.iter().zip(&month_first.0).any(|(one, other)| (one - other).abs() > 0.0);
        check_alike(rows, &day_first.0, &month_first.0)?;
    }
    Ok(if order == Some(DateOrder::MonthFirst) { month_first } else { day_first })
}

/// From seconds since midnight.
fn of_clocks(clocks: Vec<f64>, rows: Rows) -> Times {
    let unwind = |sign| past_midnight(rows.trajectories, &clocks, sign);
    let unwound = unwind(1.0).or_else(|| unwind(-1.0));
    let note = unwound.is_some().then_some("clock times taken to pass midnight");
    Times { seconds: unwound.unwrap_or(clocks), clock: Clock::Seconds, note, ..Times::default() }
}

fn has_two_readings(text: &str) -> bool {
    spelling::is_ambiguous(text) && text.parse::<f64>().is_err()
}

/// The times that are of the most common kind, and that kind.
fn all_in(texts: &Strings, order: DateOrder) -> (Vec<f64>, Kind) {
    let one = |text| parse(text, Some(order)).map_or((f64::NAN, None), |(s, kind)| (s, Some(kind)));
    let (mut seconds, kinds): (Vec<f64>, Vec<Option<Kind>>) = texts.iter().map(one).unzip();
    let count = |kind: &Kind| kinds.iter().filter(|&&own| own == Some(*kind)).count();
    let usual =
        [Kind::Duration, Kind::Clock, Kind::Date, Kind::Number].into_iter().max_by_key(count);
    for (time, _) in seconds.iter_mut().zip(&kinds).filter(|(_, kind)| **kind != usual) {
        *time = f64::NAN;
    }
    (seconds, usual.unwrap_or(Kind::Number))
}

/// If each trajectory only shifts as a whole, its order and its gaps are the same either way.
fn check_alike(rows: Rows, one: &[f64], other: &[f64]) -> Result<(), Problem> {
    let mut shifts = FxHashMap::default();
    for (row, shift) in one.iter().zip(other).map(|(a, b)| a - b).enumerate() {
        if !shift.is_nan()
            && (*shifts.entry(rows.trajectories[row]).or_insert(shift) - shift).abs() > 1.0
        {
            let date = quoted(&rows.stamps.text(row, f64::NAN));
            return Err(Problem::at(
                rows.lines[row] as usize,
                message![
                    format!("the date in {date} can be read two ways; pass "),
                    Setting::DateOrder.set_to(DateOrder::DayFirst),
                    " or month-first",
                ],
            ));
        }
    }
    Ok(())
}

/// Clock times with a day added at each midnight, if that puts every trajectory in order: earliest
/// first for a `sign` of 1, and latest first for -1.
fn past_midnight(trajectories: &[u32], clocks: &[f64], sign: f64) -> Option<Vec<f64>> {
    let mut latest = FxHashMap::<u32, (f64, f64)>::default();
    let unwind = |(&trajectory, &clock): (&u32, &f64)| {
        if clock.is_nan() {
            return Some(clock);
        }
        let (before, days) = latest.entry(trajectory).or_insert((clock, 0.0));
        let step = sign * (clock - std::mem::replace(before, clock));
        *days += if step < -DAY / 2.0 { sign } else { 0.0 };
        (!(-DAY / 2.0..0.0).contains(&step)).then_some(clock + *days * DAY)
    };
    let unwound = trajectories.iter().zip(clocks).map(unwind).collect::<Option<Vec<_>>>()?;
    latest.values().any(|&(_, days)| days != 0.0).then_some(unwound)
}
