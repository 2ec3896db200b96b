//! NMEA 0183, a trajectory a file. Its RMC sentences have the date; without any, GGA's or GLL's are read.
//!
//! A few fields are all that is needed. The crate `nmea` refuses a sentence for any other that is odd.

use super::builder::{Builder, Layout, NO_FIX};
use super::text::LineCounter;
use super::{Angles, Coordinates, Problem};
use chrono::{NaiveDate, NaiveTime};
use subtraj_engine::geometry::Point;

/// A kind of sentence, and the numbers of its fields.
struct Kind {
    name: &'static str,
    clock: usize,
    /// Its hemisphere follows it, and then the longitude with its own.
    latitude: usize,
    /// It holds V or 0 if there is no fix.
    status: usize,
    date: Option<usize>,
}

const KINDS: [Kind; 3] = [
    Kind { name: "RMC", clock: 1, latitude: 3, status: 2, date: Some(9) },
    Kind { name: "GGA", clock: 1, latitude: 2, status: 6, date: None },
    Kind { name: "GLL", clock: 5, latitude: 1, status: 6, date: None },
];

impl Kind {
    /// Each sentence of this kind, from any talker, after its `$`, and where it begins. Loggers put their
    /// own stamps around them, and receivers binary messages.
    fn sentences<'a>(&self, text: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
        let all = text.match_indices('$').map(|(at, _)| (at, &text[at + 1..]));
        let own = all.filter(|(_, rest)| {
            !rest.starts_with('P')
                && rest.get(2..6).and_then(|kind| kind.strip_suffix(',')) == Some(self.name)
        });
        own.map(|(at, rest)| (at, rest.split(['$', '\r', '\n']).next().unwrap_or(rest)))
    }

    fn position(&self, fields: &[&str]) -> Option<Point> {
        let angle = |field: usize, negative: &str| {
            let size = Angles::DegreesMinutes.to_degrees(fields.get(field)?.parse().ok()?);
            Some(if *fields.get(field + 1)? == negative { -size } else { size })
        };
        let is_valid = !matches!(fields.get(self.status), Some(&("V" | "0")));
        Some(Point::new(angle(self.latitude + 2, "W")?, angle(self.latitude, "S")?))
            .filter(|_| is_valid)
    }

    fn time(&self, fields: &[&str]) -> Option<String> {
        let clock = NaiveTime::parse_from_str(fields.get(self.clock)?, "%H%M%S%.f").ok()?;
        match self.date {
            Some(field) => Some(format!(
                "{}T{clock}Z",
                NaiveDate::parse_from_str(fields.get(field)?, "%d%m%y").ok()?
            )),
            None => Some(clock.to_string()),
        }
    }
}

/// What stands before its checksum, if that is right.
fn checked(sentence: &str) -> Option<&str> {
    let (body, sum) = sentence.split_once('*')?;
    let sum = u8::from_str_radix(sum.get(..2)?, 16).ok()?;
    (body.bytes().fold(0, |sum, byte| sum ^ byte) == sum).then_some(body)
}

pub fn is_nmea(start: &str) -> bool {
    KINDS.iter().any(|kind| kind.sentences(start).next().is_some())
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    let kind = KINDS.iter().find(|kind| kind.sentences(text).next().is_some()).unwrap_or(&KINDS[0]);
    builder.notes.say(format!("NMEA, a vertex for each {} sentence", kind.name));
    builder.layout = Layout::in_order(Coordinates::Geographic);
    if text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
        builder.warn("binary messages between the sentences passed over".to_owned());
    }
    let has_checksums = kind.sentences(text).any(|(_, sentence)| sentence.contains('*'));
    let mut lines = LineCounter::new(text, 1);
    for (at, sentence) in kind.sentences(text) {
        let line = lines.line_at(at);
        let Some(body) = (if has_checksums { checked(sentence) } else { Some(sentence) }) else {
            builder.reject(Problem::at(
                line,
                "the sentence is malformed, or its checksum is wrong or missing",
            ))?;
            continue;
        };
        let fields = Vec::from_iter(body.split(','));
        match kind.position(&fields) {
            Some(point) => {
                builder.push("0", point, &kind.time(&fields).unwrap_or_default(), line)?
            }
            None => builder.skip(NO_FIX, line)?,
        }
    }
    Ok(())
}
