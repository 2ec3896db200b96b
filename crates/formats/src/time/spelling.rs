//! Times in their usual spellings, as seconds. A time without a zone is taken as UTC.

use crate::DateOrder;
use chrono::{Datelike, FixedOffset, NaiveDate, NaiveTime};

const PLAIN_DATES: [&str; 12] = [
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
    "%y%m%d",
];
const DAY_FIRST: [&str; 6] =
    ["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y", "%d-%m-%y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y", "%m-%d-%y"];
const CLOCKS: [&str; 7] =
    ["%I:%M:%S%.f %p", "%H:%M:%S%.f", "%I:%M %p", "%H:%M", "%H.%M.%S%.f", "%H%M%S%.f", "%H%M"];
pub const DAY: f64 = 86_400.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    Clock,
    Date,
    Duration,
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

/// Whether `text` may begin with a day and a month in either order.
pub fn is_ambiguous(text: &str) -> bool {
    text.bytes().skip(1).take(2).any(|byte| b"/.-".contains(&byte))
}

/// Whether a date and a clock have no zone, so that they may be in local time.
pub fn is_local(text: &str) -> bool {
    let clock = text.split_once(':').map_or("Z", |parts| parts.1);
    !clock.contains(['Z', 'z', '+', '-', 'U', 'G'])
}

/// `2024-02-01 13:45:00.5+01:00` and its like, which most files have, at a tenth of the cost.
fn plain_iso(text: &str) -> Option<f64> {
    let bytes = text.as_bytes().get(..19)?;
    let rest = text.get(19..)?;
    let (fraction, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let fraction = match fraction.as_bytes() {
        [] => 0.0,
        [b'.', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => fraction.parse().ok()?,
        _ => return None,
    };
    let east = match zone {
        "" | "Z" => 0,
        _ if zone.len() == 6 => zone.parse::<FixedOffset>().ok()?.local_minus_utc(),
        _ => return None,
    };
    let &[_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] = bytes
    else {
        return None;
    };
    let digit = |sum: u32, byte: &u8| Some(10 * sum + char::from(*byte).to_digit(10)?);
    let [year, month, day, hour, minute, second] =
        [0..4, 5..7, 8..10, 11..13, 14..16, 17..19].map(|at| bytes[at].iter().try_fold(0, digit));
    let date = NaiveDate::from_ymd_opt(year.filter(|&year| year >= 1000)? as i32, month?, day?)?;
    let whole = date.and_hms_opt(hour?, minute?, second?)?.and_utc().timestamp();
    Some((whole - i64::from(east)) as f64 + fraction)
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
    } else if let Some(seconds) = duration(text) {
        return Some((seconds, Kind::Duration));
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
        .or_else(|| day_and_more(text))
        .map(|seconds| (seconds, Kind::Date))
        .or_else(|| Some((clock(text).filter(|_| text.contains(':'))?, Kind::Clock)))
}

/// As pandas writes it: `0 days 00:03:15`.
fn duration(text: &str) -> Option<f64> {
    let (days, rest) = text.split_once(" days ")?;
    Some(f64::from(days.parse::<i32>().ok()?) * DAY + clock(rest.trim_start_matches('+'))?)
}

/// Two columns that were joined: a day, which may be written as its midnight, and a clock or a duration.
fn day_and_more(text: &str) -> Option<f64> {
    text.match_indices(' ').take(2).find_map(|(at, _)| {
        let (day, more) = text.split_at(at);
        let more = more.trim_start();
        let day = plain_iso(day).or_else(|| plain_iso(&format!("{day} 00:00:00")))?;
        Some(day + duration(more).or_else(|| clock(more))?)
    })
}

/// Seconds after midnight UTC.
fn clock(text: &str) -> Option<f64> {
    if text.len() == 5 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return clock(&format!("0{text}")); // A spreadsheet has dropped the zero.
    } else if let Some(rest) = text.strip_prefix("24:00") {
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
        for mut random in subtraj_engine::testing::seeds(500) {
            let [month, day, hour, minute] =
                [14, 33, 24, 62].map(|end| random.random_range(0..end));
            let text = format!(
                "{}-{month:02}-{day:02}T{hour:02}:{minute:02}:07{}",
                random.random_range(1960..2040),
                ["Z", "", ".25", ".5-05:00", "+01:30"][random.random_range(0..5)]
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
            "240201 134500",
            "2024-02-01 00:00:00 13:45:00",
            "2024-02-01 0 days 13:45:00",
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
