//! Distances, speeds and times as people type them.

use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Distance {
    pub value: f64,
    pub has_unit: bool,
}

/// The number that `text` begins with, times that of the unit that it ends in.
fn with_unit(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    units
        .iter()
        .find_map(|(name, size)| Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * size))
}

pub fn distance(text: &str) -> Result<Distance, &'static str> {
    let units =
        [("m", 1.0), ("km", 1e3), ("cm", 0.01), ("ft", 0.3048), ("mi", 1609.344), ("nmi", 1852.0)];
    let bare = text.parse().ok().map(|value| Distance { value, has_unit: false });
    let found = bare.or_else(|| Some(Distance { value: with_unit(text, &units)?, has_unit: true }));
    found
        .filter(|one| one.value.is_finite() && one.value >= 0.0)
        .ok_or("expected a distance such as 50m, 2km or 0.5, not below 0")
}

fn speed(text: &str) -> Option<f64> {
    with_unit(text, &[("m/s", 1.0), ("km/h", 1.0 / 3.6), ("mph", 0.44704), ("kn", 1852.0 / 3600.0)])
}

fn limit(text: &str, with_unit: impl Fn(&str) -> Option<f64>) -> Result<f64, &'static str> {
    let none = (text == "none").then_some(f64::INFINITY);
    none.or(text.parse().ok())
        .or_else(|| with_unit(text))
        .ok_or("expected a number, perhaps with a unit, or none")
}

pub fn time_limit(text: &str) -> Result<f64, &'static str> {
    limit(text, |time| Some(humantime::parse_duration(time).ok()?.as_secs_f64()))
}

pub fn speed_limit(text: &str) -> Result<f64, &'static str> {
    limit(text, speed)
}

/// A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or("expected a time such as 30s, 2m or 1h")
}
