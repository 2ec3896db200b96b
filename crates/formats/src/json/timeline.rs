//! Google's Timeline, as Android, iOS and Takeout export it. Each segment with a path is a trajectory.

use super::{Item, as_text, for_each};
use crate::builder::{Builder, Layout};
use crate::{Coordinates, Problem};
use chrono::{DateTime, TimeDelta};
use serde_json::Value;
use subtraj_engine::geometry::Point;

pub fn is_segment(item: &Value) -> bool {
    let has = |name: &str| item.get(name).is_some();
    has("timelinePath")
        || has("activitySegment")
        || has("placeVisit")
        || has("startTime") && (has("visit") || has("activity"))
}

pub fn read(items: &[Item], builder: &mut Builder) -> Result<(), Problem> {
    builder.notes.say("Google's Timeline, a trajectory for each path");
    builder.layout = Layout::in_order(Coordinates::Geographic);
    for_each(items, builder, |segment, line, builder| {
        let paths = [
            "/timelinePath",
            "/activitySegment/simplifiedRawPath/points",
            "/activitySegment/waypointPath/waypoints",
        ];
        let path = paths.iter().find_map(|path| segment.pointer(path)?.as_array());
        let start = as_text(segment.get("startTime"));
        let id = builder.unused_id(&start);
        path.into_iter().flatten().try_for_each(|fix| match position(fix) {
            Some(point) => builder.push(&id, point, &time(fix, &start), line),
            None => builder
                .reject(Problem::at(line, "a point of the path has no latitude and longitude")),
        })
    })?;
    if builder.trajectory_count() == 0 {
        builder.warn("the timeline has visits, but no paths".to_owned());
    }
    Ok(())
}

/// From `52.5°, 13.4°`, `geo:52.5,13.4`, or two whole numbers.
fn position(fix: &Value) -> Option<Point> {
    let Some(text) = fix["point"].as_str() else {
        return Some(Point::new(fix["lngE7"].as_f64()? / 1e7, fix["latE7"].as_f64()? / 1e7));
    };
    let (latitude, longitude) = text.trim_start_matches("geo:").split_once(',')?;
    let angle = |text: &str| text.trim_matches([' ', '°']).parse().ok();
    Some(Point::new(angle(longitude)?, angle(latitude)?))
}

fn time(fix: &Value, start: &str) -> String {
    let after_the_start = || {
        let minutes = as_text(fix.get("durationMinutesOffsetFromStartTime")).parse().ok()?;
        let start = DateTime::parse_from_rfc3339(start).ok()?;
        Some(start.checked_add_signed(TimeDelta::try_minutes(minutes)?)?.to_rfc3339())
    };
    let stated = ["time", "timestamp", "timestampMs"].iter().find_map(|name| fix.get(name));
    after_the_start().unwrap_or_else(|| as_text(stated))
}
