//! Times in their usual spellings, as seconds. A time without a zone is taken as UTC.

use super::error::quoted;
use super::{DateOrder, Problem};
use chrono::{Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime};

const PLAIN_DATES: [&str; 11] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %B %Y",
    "%d-%B-%Y",
    "%d/%B/%Y",
    "%B %d, %Y",
    "%B %d %Y",
    "%a, %d %B %Y",
    "%d-%B-%y",
    "%Y%m%d",
];
const DAY_FIRST: [&str; 6] =
    ["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y", "%d-%m-%y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y", "%m-%d-%y"];
const CLOCKS: [&str; 7] =
    ["%I:%M:%S%.f %p", "%H:%M:%S%.f", "%I:%M %p", "%H:%M", "%H.%M.%S%.f", "%H%M%S%.f", "%H%M"];
const DAY: f64 = 86_400.0;
/// The years 1980 to 2100, in seconds since 1970.
pub const OUR_ERA: std::ops::Range<f64> = 3.15e8..4.1e9;

pub struct Row<'a> {
    pub text: &'a str,
    pub line: usize,
    pub trajectory: u32,
}

pub struct Times {
    /// NaN for an empty time.
    pub seconds: Vec<f64>,
    /// What was assumed.
    pub note: Option<&'static str>,
}

/// `unit` is the seconds that 1 stands for, if the times are numbers and it is known.
pub fn read<'a, Rows: Iterator<Item = Row<'a>>>(
    rows: impl Fn() -> Rows,
    order: Option<DateOrder>,
    unit: Option<f64>,
) -> Result<Times, Problem> {
    let mut seconds = seconds(&rows, order)?;
    let note = match rows()
        .find_map(|row| parse(row.text, Some(DateOrder::DayFirst)))
        .map(|time| time.1)
    {
        Some(Kind::Number) => numbers_to_seconds(&mut seconds, unit),
        Some(Kind::Clock) => [1.0, -1.0]
            .into_iter()
            .find_map(|sign| past_midnight(rows(), &seconds, sign))
            .map(|unwound| {
                seconds = unwound;
                "clock times taken to pass midnight"
            }),
        _ => None,
    };
    Ok(Times { seconds, note })
}

/// Numbers may spell a date, or count a smaller unit than seconds since 1970.
fn numbers_to_seconds(numbers: &mut [f64], unit: Option<f64>) -> Option<&'static str> {
    let all = |holds: &dyn Fn(f64) -> bool| {
        numbers.iter().all(|&number| number.is_nan() || holds(number))
    };
    let spelt = |number: f64, format| {
        let moment = NaiveDateTime::parse_from_str(&number.to_string(), format).ok()?;
        Some(moment.and_utc().timestamp() as f64).filter(|_| (1900..2100).contains(&moment.year()))
    };
    for (format, digits) in [("%Y%m%d%H%M%S%.f", 1e13..1e14), ("%Y%m%d%H%M", 1e11..1e12)] {
        if unit.is_none()
            && all(&|number| digits.contains(&number) && spelt(number, format).is_some())
        {
            numbers
                .iter_mut()
                .for_each(|number| *number = spelt(*number, format).unwrap_or(f64::NAN));
            return Some("times read as year, month, day and clock");
        }
    }
    let unit = unit.or([1e-3, 1e-6, 1e-9]
        .into_iter()
        .find(|unit| all(&|number| OUR_ERA.contains(&(number * unit)))));
    let per_second = unit.filter(|&unit| unit != 1.0)?.recip().round();
    numbers.iter_mut().for_each(|number| *number /= per_second);
    Some("times scaled to seconds")
}

/// Clock times with a day added at each midnight, if that puts every trajectory in order: earliest
/// first for a `sign` of 1, and latest first for -1.
fn past_midnight<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    clocks: &[f64],
    sign: f64,
) -> Option<Vec<f64>> {
    let mut latest = rustc_hash::FxHashMap::<u32, (f64, f64)>::default();
    let unwind = |(row, &clock): (Row, &f64)| {
        let (before, days) = latest.entry(row.trajectory).or_insert((clock, 0.0));
        let step = sign * (clock - std::mem::replace(before, clock));
        *days += if step < -DAY / 2.0 { sign } else { 0.0 };
        (!(-DAY / 2.0..0.0).contains(&step)).then_some(clock + *days * DAY)
    };
    let unwound = rows.zip(clocks).map(unwind).collect::<Option<Vec<_>>>()?;
    latest.values().any(|&(_, days)| days != 0.0).then_some(unwound)
}

/// One order of day and month holds for all rows.
fn seconds<'a, Rows: Iterator<Item = Row<'a>>>(
    rows: impl Fn() -> Rows,
    given: Option<DateOrder>,
) -> Result<Vec<f64>, Problem> {
    let read = |order| read_all(rows(), order);
    if let Ok(seconds) = read(given) {
        return Ok(seconds);
    }
    let [day_first, month_first] =
        [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| read(given.or(Some(order))));
    match (day_first, month_first) {
        (Ok(seconds), Err(_)) | (Err(_), Ok(seconds)) => Ok(seconds),
        (Ok(one), Ok(other)) => {
            // If each trajectory only shifts as a whole, order and gaps are the same either way.
            let mut shifts = rustc_hash::FxHashMap::default();
            let mut shifted = rows().zip(one.iter().zip(&other).map(|(a, b)| a - b));
            match shifted.find(|(row, shift)| {
                (*shifts.entry(row.trajectory).or_insert(*shift) - shift).abs() > 1.0
            }) {
                None => Ok(one),
                Some((row, _)) => Err(Problem::at(
                    row.line,
                    format!(
                        "the date in {} can be read two ways; pass --date-order day-first or month-first",
                        quoted(row.text)
                    ),
                )),
            }
        }
        (Err(one), Err(other)) => {
            let row = if one.line >= other.line { one } else { other };
            Err(Problem::at(
                row.line,
                format!(
                    "{} is not a time of the kind that the other rows have, such as a finite number or \
                 2024-02-01 13:45:00; see --time and --date-order",
                    quoted(row.text)
                ),
            ))
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    Clock,
    Date,
}

/// Fails with the first row that is no time, or another kind of time than those before it.
fn read_all<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    order: Option<DateOrder>,
) -> Result<Vec<f64>, Row<'a>> {
    let mut kind = None;
    let read = |row: Row<'a>| match parse(row.text, order) {
        Some((seconds, found)) if *kind.get_or_insert(found) == found => Ok(seconds),
        _ if row.text.is_empty() => Ok(f64::NAN),
        _ => Err(row),
    };
    rows.map(read).collect()
}

#[inline]
pub fn parse(text: &str, order: Option<DateOrder>) -> Option<(f64, Kind)> {
    if let Ok(whole) = text.parse::<u32>() {
        Some((whole.into(), Kind::Number))
    } else if let Some(seconds) = plain_iso(text) {
        Some((seconds, Kind::Date))
    } else {
        parse_slowly(text, order)
    }
}

/// `2024-02-01 13:45:00` and its like in UTC, which most files have, at a tenth of the cost.
fn plain_iso(text: &str) -> Option<f64> {
    let bytes = text.strip_suffix('Z').unwrap_or(text).as_bytes();
    let &[_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] = bytes
    else {
        return None;
    };
    let digit = |sum: u32, byte: &u8| Some(10 * sum + char::from(*byte).to_digit(10)?);
    let [year, month, day, hour, minute, second] =
        [0..4, 5..7, 8..10, 11..13, 14..16, 17..19].map(|at| bytes[at].iter().try_fold(0, digit));
    let date = NaiveDate::from_ymd_opt(year.filter(|&year| year >= 1000)? as i32, month?, day?)?;
    Some(date.and_hms_opt(hour?, minute?, second?)?.and_utc().timestamp() as f64)
}

/// Year, month, day and perhaps hour, minute and second, as columns of their own give them.
fn in_parts(text: &str) -> Option<f64> {
    let parts: Vec<f64> = text
        .split(' ')
        .map(|part| part.parse().ok().filter(|part| (0.0..1e4).contains(part)))
        .collect::<Option<_>>()?;
    let ([year, month, day], clock) =
        parts.split_first_chunk().filter(|(date, clock)| date[0] >= 1000.0 && clock.len() <= 3)?;
    let date = NaiveDate::from_ymd_opt(*year as i32, *month as u32, *day as u32)?;
    let of_day: f64 = clock.iter().zip([3600.0, 60.0, 1.0]).map(|(count, unit)| count * unit).sum();
    Some(date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 + of_day)
}

fn parse_slowly(text: &str, order: Option<DateOrder>) -> Option<(f64, Kind)> {
    if let Ok(number) = text.parse::<f64>() {
        return number.is_finite().then_some((number, Kind::Number));
    } else if text.is_empty() {
        return None;
    } else if let Some(seconds) = in_parts(text) {
        return Some((seconds, Kind::Date));
    }
    // A comma between digits is a decimal mark.
    if let Some((before, after)) = text.rsplit_once(',')
        && before.ends_with(|c: char| c.is_ascii_digit())
        && after.starts_with(|c: char| c.is_ascii_digit())
        && !before.contains(',')
    {
        return parse(&format!("{before}.{after}"), order);
    }
    let ordered = match order {
        Some(DateOrder::DayFirst) => &DAY_FIRST[..],
        Some(DateOrder::MonthFirst) => &MONTH_FIRST,
        None => &[],
    };
    let dated = PLAIN_DATES.iter().chain(ordered).find_map(|format| {
        let (date, rest) = NaiveDate::parse_and_remainder(text, format).ok()?;
        let time =
            rest.strip_prefix(['T', 't', ' ', '_', ',']).or(rest.is_empty().then_some(""))?;
        let of_day = if time.is_empty() { 0.0 } else { clock(time.trim_start())? };
        (date.year() >= 1000)
            .then(|| date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 + of_day)
    });
    dated
        .map(|seconds| (seconds, Kind::Date))
        .or_else(|| Some((clock(text).filter(|_| text.contains(':'))?, Kind::Clock)))
}

/// Seconds after midnight UTC.
fn clock(text: &str) -> Option<f64> {
    if let Some(rest) = text.strip_prefix("24:00") {
        return Some(DAY + clock(&format!("00:00{rest}"))?);
    }
    CLOCKS.iter().find_map(|format| {
        let (time, zone) = NaiveTime::parse_and_remainder(text, format).ok()?;
        let east = match zone.trim().trim_start_matches("UTC").trim_start_matches("GMT") {
            "" | "Z" | "z" => 0,
            hours if hours.len() == 3 => {
                format!("{hours}:00").parse::<FixedOffset>().ok()?.local_minus_utc()
            }
            offset => offset.parse::<FixedOffset>().ok()?.local_minus_utc(),
        };
        Some((time - NaiveTime::MIN).as_seconds_f64() - f64::from(east))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_way_agrees_with_the_long_one() {
        use rand::RngExt;
        for mut random in crate::testing::seeds(500) {
            let [month, day, hour, minute] =
                [14, 33, 24, 62].map(|end| random.random_range(0..end));
            let text = format!(
                "{}-{month:02}-{day:02}T{hour:02}:{minute:02}:07Z",
                random.random_range(1960..2040)
            );
            assert_eq!(plain_iso(&text), parse_slowly(&text, None).map(|time| time.0), "{text}");
        }
    }

    #[test]
    fn every_spelling_of_an_instant_gives_its_seconds() {
        for text in [
            "2024-02-01T13:45:00Z",
            "2024-02-01 14:45:00.000+01:00",
            "2024-02-01 15:45+02",
            "2024/2/1 13:45:00 UTC",
            "01.02.2024 13:45",
            "1/2/24 1:45:00 PM",
            "1 Feb 2024 13:45:00,0",
            "February 1, 2024 1:45 pm",
            "Thu, 01 Feb 2024 13:45:00 GMT",
            "20240201T134500Z",
            "20240201T1345Z",
            "2024-01-31T24:00:00-13:45",
            "2024 2 1 13 45",
            "1706795100",
            "1706795100,0",
        ] {
            assert_eq!(
                parse(text, Some(DateOrder::DayFirst)).map(|time| time.0),
                Some(1706795100.0),
                "{text}"
            );
        }
        for text in ["NaN", "inf", "2024-13-01", "yesterday", "2024-02-01 25:00", "01/02/2024"] {
            assert!(parse(text, None).is_none(), "{text}");
        }
    }
}
