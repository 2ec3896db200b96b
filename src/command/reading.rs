//! The flags that say how to read the data.

use crate::cli::choice;
use crate::{Angles, Coordinates, DateOrder, ReadOptions, TimeUnit};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the data (a COLUMN is a name, or a number from 1)")]
pub struct ReadFlags {
    /// The column that tells trajectories apart, several joined by `+`, or `none`
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The column to order vertices by, a date and a time joined by `+`, or `none`
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The column of x
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The column of y
    #[arg(long, value_name = "COLUMN")]
    y: Option<String>,
    /// The column of longitude
    #[arg(long, value_name = "COLUMN")]
    lon: Option<String>,
    /// The column of latitude
    #[arg(long, value_name = "COLUMN")]
    lat: Option<String>,
    /// The column that holds both coordinates: WKT, a list of positions, or "lat,lon"
    #[arg(long, value_name = "COLUMN")]
    geometry: Option<String>,
    /// Exchange the two coordinates, if they were read the wrong way round
    #[arg(long)]
    swap_xy: bool,
    /// Whether to project the coordinates, if not as the format or the columns' names say
    #[arg(long, value_name = "KIND", value_parser = choice::<Coordinates>())]
    coordinates: Option<Coordinates>,
    /// The coordinate system, if the file names none: a code such as EPSG:25832, a PROJ string, WKT or PROJJSON
    #[arg(long, value_name = "CODE")]
    crs: Option<String>,
    /// How a table writes longitude and latitude
    #[arg(long, value_name = "UNIT", value_parser = choice::<Angles>())]
    angles: Option<Angles>,
    /// What a time that is a number counts
    #[arg(long, value_name = "UNIT", value_parser = choice::<TimeUnit>())]
    time_unit: Option<TimeUnit>,
    /// How to read a date such as 01/02/2024
    #[arg(long, value_name = "ORDER", value_parser = choice::<DateOrder>())]
    date_order: Option<DateOrder>,
    /// The encoding of a text file that is not UTF-8 and does not say so, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Split a trajectory where more than this many seconds (or units of a numeric time) pass
    #[arg(long, value_name = "SECONDS")]
    split_gap: Option<f64>,
    /// Fail at the first row or file that would be passed over with a warning
    #[arg(long)]
    strict: bool,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.id = self.id.clone();
        options.time = self.time.clone();
        options.x = self.x.clone();
        options.y = self.y.clone();
        options.lon = self.lon.clone();
        options.lat = self.lat.clone();
        options.geometry = self.geometry.clone();
        options.swap_xy = self.swap_xy;
        options.coordinates = self.coordinates;
        options.crs = self.crs.clone();
        options.angles = self.angles;
        options.time_unit = self.time_unit;
        options.date_order = self.date_order;
        options.encoding = self.encoding.clone();
        options.split_gap = self.split_gap;
        options.strict = self.strict;
        options
    }
}
