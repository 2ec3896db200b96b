//! Distances and times as people read them.

use subtraj_formats::{Clock, Input};

/// What the numbers of some data mean.
#[derive(Clone, Copy)]
pub struct Units {
    is_metric: bool,
    /// Otherwise its times are only counts, such as frames.
    has_seconds: bool,
}

/// To three digits, but with every digit before the point.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if (100.0..1e9).contains(&value) {
        format!("{value:.0}")
    } else if value == 0.0 || (1e-4..1e9).contains(&value) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

impl Units {
    pub fn of(input: &Input) -> Self {
        Self { is_metric: input.is_geographic(), has_seconds: input.clock == Clock::Seconds }
    }

    pub fn distance(self, distance: f64) -> String {
        match self.is_metric {
            true if distance >= 999.5 => format!("{} km", short(distance / 1000.0)),
            true => format!("{} m", short(distance)),
            false => {
                format!("{} unit{}", short(distance), if short(distance) == "1" { "" } else { "s" })
            }
        }
    }

    pub fn time(self, seconds: f64) -> String {
        let units = [
            (172_800.0, 86_400.0, "d"),
            (7200.0, 3600.0, "h"),
            (120.0, 60.0, "min"),
            (0.0, 1.0, "s"),
        ];
        match units.into_iter().find(|&(from, ..)| seconds >= from).filter(|_| self.has_seconds) {
            Some((_, length, name)) => format!("{} {name}", short(seconds / length)),
            None => format!("{} time units", short(seconds)),
        }
    }
}
