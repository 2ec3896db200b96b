//! What a user can say about a file, the same on the command line and in experiment files.

use serde::{Deserialize, Serialize};

/// Overrides for [`crate::read`]. A column is given by its name, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[cfg_attr(feature = "harness", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(next_help_heading = "Reading the data (a COLUMN is a name, or a number from 1)", about = None, long_about = None)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column that tells trajectories apart, several joined by `+`, or `none`
    #[arg(long, value_name = "COLUMN")]
    pub id: Option<String>,
    /// The column to order vertices by, a date and a time joined by `+`, or `none`
    #[arg(long, value_name = "COLUMN")]
    pub time: Option<String>,
    /// The column of x
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["lon", "lat"])]
    pub x: Option<String>,
    /// The column of y
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["lon", "lat"])]
    pub y: Option<String>,
    /// The column of longitude
    #[arg(long, value_name = "COLUMN")]
    pub lon: Option<String>,
    /// The column of latitude
    #[arg(long, value_name = "COLUMN")]
    pub lat: Option<String>,
    /// The column that holds both coordinates: WKT, a list of positions, or "lat,lon"
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["x", "y", "lon", "lat"])]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geometry: Option<String>,
    /// Exchange the two coordinates, if they were read the wrong way round
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub swap_xy: bool,
    /// Whether to project the coordinates, if not as the format or the columns' names say
    #[arg(long, value_name = "KIND")]
    pub coordinates: Option<Coordinates>,
    /// How to read a date such as 01/02/2024
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// Split a trajectory where more than this many seconds (or units of a numeric time) pass
    #[arg(long, value_name = "SECONDS")]
    pub split_gap: Option<f64>,
}

/// What the two coordinates mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[cfg_attr(feature = "harness", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Coordinates {
    /// x and y, used as they are
    Planar,
    /// Longitude and latitude in degrees, projected to metres
    Geographic,
}

/// The order of day and month in a date that does not begin with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[cfg_attr(feature = "harness", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// 01/02/2024 is 1 February
    DayFirst,
    /// 01/02/2024 is 2 January
    MonthFirst,
}
