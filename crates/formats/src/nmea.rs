//! NMEA 0183, a trajectory a file. Its RMC sentences have the date; without any, GGA's are read.

use super::builder::{Builder, Layout, NO_FIX};
use super::{Coordinates, Problem};
use nmea::ParseResult;
use nmea::sentences::FixType;
use nmea::sentences::rmc::RmcStatusOfFix;
use subtraj_engine::geometry::Point;

/// The sentence of this `kind` in `line`, from any talker. Loggers put their own stamps around it.
fn sentence<'a>(line: &'a str, kind: &str) -> Option<&'a str> {
    let from = &line[line.find('$')?..];
    let is_of_kind = from.get(3..7)?.strip_suffix(',')? == kind && !from.starts_with("$P");
    is_of_kind.then(|| from.find('*').and_then(|star| from.get(..star + 3)).unwrap_or(from))
}

pub fn is_nmea(start: &str) -> bool {
    start
        .lines()
        .take(200)
        .any(|line| ["RMC", "GGA"].iter().any(|kind| sentence(line, kind).is_some()))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    let kind = if text.lines().any(|line| sentence(line, "RMC").is_some()) { "RMC" } else { "GGA" };
    builder.notes.say(format!("NMEA, a vertex for each {kind} sentence"));
    builder.layout = Layout::in_order(Coordinates::Geographic);
    for (line, row) in (1..).zip(text.lines()) {
        let (is_valid, position, time) = match sentence(row, kind).map(nmea::parse_str) {
            None => continue,
            Some(Ok(ParseResult::RMC(fix))) => {
                let time =
                    fix.fix_date.zip(fix.fix_time).map(|(date, time)| format!("{date}T{time}Z"));
                (fix.status_of_fix != RmcStatusOfFix::Invalid, fix.lon.zip(fix.lat), time)
            }
            Some(Ok(ParseResult::GGA(fix))) => {
                let time = fix.fix_time.map(|time| time.to_string());
                (fix.fix_type != Some(FixType::Invalid), fix.longitude.zip(fix.latitude), time)
            }
            Some(_) => {
                builder.reject(Problem::at(
                    line,
                    "the sentence is malformed, or its checksum is wrong or missing",
                ))?;
                continue;
            }
        };
        match position.filter(|_| is_valid) {
            Some((x, y)) => builder.push("0", Point::new(x, y), &time.unwrap_or_default(), line)?,
            None => builder.skip(NO_FIX, line)?,
        }
    }
    Ok(())
}
