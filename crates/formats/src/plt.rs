//! GeoLife's and OziExplorer's `.plt`: six lines of header, then a fix a line.

use super::builder::{Builder, Layout};
use super::{Coordinates, Problem};
use subtraj_engine::geometry::Point;

/// The format counts days from 30 December 1899, which is this many before 1970 began.
const DAYS_TO_1970: f64 = 25_569.0;

pub fn is_plt(start: &str) -> bool {
    start.lines().nth(2).is_some_and(|line| line.starts_with("Altitude is in"))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    builder.notes.say("PLT, a trajectory for each track");
    builder.layout = Layout::in_order(Coordinates::Geographic);
    // GeoLife has the same header, but does not use the flag that begins a new track.
    let has_breaks = !text.starts_with("Geolife");
    let mut id = builder.unused_id("");
    for (line, row) in (1..).zip(text.lines()).skip(6).filter(|(_, row)| !row.trim().is_empty()) {
        let fields: Vec<&str> = row.split(',').map(str::trim).collect();
        let number = |column: usize| fields.get(column)?.parse::<f64>().ok();
        let (Some(latitude), Some(longitude)) = (number(0), number(1)) else {
            let cause = "expected latitude, longitude, a flag, altitude, days, date and time";
            builder.reject(Problem::at(line, cause))?;
            continue;
        };
        let time = match fields[..] {
            [_, _, _, _, _, date, clock] if !date.is_empty() => format!("{date} {clock}"),
            _ => number(4)
                .map(|days| ((days - DAYS_TO_1970) * 86_400.0).round().to_string())
                .unwrap_or_default(),
        };
        if has_breaks && fields.get(2) == Some(&"1") {
            id = builder.unused_id("");
        }
        builder.push(&id, Point::new(longitude, latitude), &time, line)?;
    }
    Ok(())
}
