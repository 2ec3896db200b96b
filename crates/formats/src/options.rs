//! What a user can say about a file, on the command line, in an experiment file or in Python.

use serde::{Deserialize, Serialize};
use subtraj_engine::message;
use subtraj_engine::message::{Mention, Message, Setting};

/// Overrides for `read`. A column is given by its name, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column that tells trajectories apart, several joined by `+`, or `none`
    pub id: Option<String>,
    /// The column to order vertices by, a date and a time joined by `+`, or `none`
    pub time: Option<String>,
    /// The column of x
    pub x: Option<String>,
    /// The column of y
    pub y: Option<String>,
    /// The column of longitude
    pub lon: Option<String>,
    /// The column of latitude
    pub lat: Option<String>,
    /// The column that holds both coordinates: WKT, a list of positions, or "lat,lon"
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geometry: Option<String>,
    /// Exchange the two coordinates, if they were read the wrong way round
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub swap_xy: bool,
    /// Whether to project the coordinates, if not as the format or the columns' names say
    pub coordinates: Option<Coordinates>,
    /// The coordinate system, if the file names none: a code such as EPSG:25832, a PROJ string, WKT or PROJJSON
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<String>,
    /// How a table writes longitude and latitude
    #[serde(skip_serializing_if = "Option::is_none")]
    pub angles: Option<Angles>,
    /// What a time that is a number counts
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// How to read a date such as 01/02/2024
    pub date_order: Option<DateOrder>,
    /// The encoding of a text file that is not UTF-8 and does not say so, such as windows-1252
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// Split a trajectory where more than this many seconds (or units of a numeric time) pass
    pub split_gap: Option<f64>,
    /// Fail at the first row or file that would be passed over with a warning
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

impl ReadOptions {
    pub(crate) fn named_encoding(&self) -> Option<&'static encoding_rs::Encoding> {
        encoding_rs::Encoding::for_label_no_replacement(self.encoding.as_ref()?.as_bytes())
    }

    /// Refuses settings that are out of range, or do not go together.
    pub(crate) fn check(&self) -> Result<(), Message> {
        if self.split_gap.is_some_and(|gap| gap.is_nan() || gap <= 0.0) {
            return Err(message![Setting::SplitGap, " must be above 0"]);
        }
        if let Some(name) = self.encoding.as_ref().filter(|_| self.named_encoding().is_none()) {
            let usual = " names no encoding; try windows-1252, iso-8859-2, utf-16le or shift_jis";
            return Err(message![Setting::Encoding.set_to(name), usual]);
        }
        let given = |column: &Option<String>, setting| column.as_ref().map(|_| setting);
        let ways_to_place = [
            given(&self.x, Setting::X).or(given(&self.y, Setting::Y)),
            given(&self.lon, Setting::Lon).or(given(&self.lat, Setting::Lat)),
            given(&self.geometry, Setting::Geometry),
        ];
        match Vec::from_iter(ways_to_place.into_iter().flatten())[..] {
            [one, other, ..] => Err(message![one, " does not go with ", other]),
            _ => Ok(()),
        }
    }
}

/// What the two coordinates mean.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Coordinates {
    /// x and y, used as they are
    Planar,
    /// Longitude and latitude in degrees, projected to metres
    Geographic,
}

/// The cure for coordinates that are wrongly taken for degrees.
pub(crate) fn as_planar() -> Mention {
    Setting::Coordinates.set_to(Coordinates::Planar)
}

/// The order of day and month in a date that does not begin with its year.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// 01/02/2024 is 1 February
    DayFirst,
    /// 01/02/2024 is 2 January
    MonthFirst,
}

/// The unit of a longitude or a latitude.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Angles {
    /// 52.5
    Degrees,
    /// 5230.0, as in NMEA
    DegreesMinutes,
    /// 5250000
    E5,
    /// 52500000
    E6,
    /// 525000000
    E7,
    /// 626349397, as in FIT
    Semicircles,
}

impl Angles {
    #[inline]
    pub(super) fn to_degrees(self, value: f64) -> f64 {
        match self {
            Self::Degrees => value,
            Self::DegreesMinutes => (value / 100.0).trunc() + value % 100.0 / 60.0,
            Self::E5 => value / 1e5,
            Self::E6 => value / 1e6,
            Self::E7 => value / 1e7,
            Self::Semicircles => value * (180.0 / f64::from(1u32 << 31)),
        }
    }
}

/// What a time that is a number counts.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TimeUnit {
    /// Nanoseconds
    Ns,
    /// Microseconds
    Us,
    /// Milliseconds
    Ms,
    /// Seconds
    S,
    /// Minutes
    Min,
    /// Hours
    H,
    /// Days, as a spreadsheet counts them
    D,
    /// The digits of a clock, as in 134530
    Hhmmss,
}

impl TimeUnit {
    pub(super) fn to_seconds(self, value: f64) -> f64 {
        match self {
            Self::Ns => value / 1e9,
            Self::Us => value / 1e6,
            Self::Ms => value / 1e3,
            Self::S => value,
            Self::Min => value * 60.0,
            Self::H => value * 3600.0,
            // A fraction of a day cannot hold a whole second exactly.
            Self::D => (value * 86_400_000.0).round() / 1e3,
            Self::Hhmmss => {
                let [hours, minutes] = [value / 1e4, value / 100.0 % 100.0].map(f64::trunc);
                3600.0 * hours + 60.0 * minutes + value % 100.0
            }
        }
    }
}
