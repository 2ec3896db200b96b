//! The usual names of columns, and columns as flags name them.

use crate::format::error::{excerpt, quoted};
use crate::format::{Coordinates, ReadOptions};

/// Names by rank, in lower case without punctuation. Two matches of one rank are ambiguous.
pub type Names = &'static [&'static [&'static str]];

pub const TRIP: &[&str] = &[
    "trajectoryid",
    "trajid",
    "trajectory",
    "traj",
    "tid",
    "tripid",
    "trip",
    "trackid",
    "track",
    "trackfid",
    "journeyid",
    "rideid",
    "flightid",
    "voyageid",
    "traceid",
];
pub const MOVER: &[&str] = &[
    "mmsi",
    "vehicleid",
    "vehicle",
    "vesselid",
    "deviceid",
    "device",
    "objectid",
    "taxiid",
    "busid",
    "carid",
    "driverid",
    "userid",
    "uid",
    "agentid",
    "animalid",
    "individuallocalidentifier",
    "icao24",
];
pub const ID: Names = &[TRIP, MOVER, &["id"]];
pub const TIME: Names = &[
    &[
        "timestamp",
        "datetime",
        "basedatetime",
        "timestamputc",
        "datetimeutc",
        "timestampms",
        "recordedat",
    ],
    &["time", "t", "timeutc", "utctime", "gpstime", "unixtime", "epoch", "ts", "utc", "seconds"],
    &["date"],
    &["frame", "seq", "sequence", "step"],
];
const LONGITUDE: Names = &[&[
    "longitude",
    "lon",
    "lng",
    "long",
    "locationlong",
    "decimallongitude",
    "longitudedeg",
    "londeg",
]];
const LATITUDE: Names =
    &[&["latitude", "lat", "locationlat", "decimallatitude", "latitudedeg", "latdeg"]];
const X: Names = &[&["x", "xcenter", "xcentre", "easting", "east", "xcoord", "posx", "utmx", "xm"]];
const Y: Names =
    &[&["y", "ycenter", "ycentre", "northing", "north", "ycoord", "posy", "utmy", "ym"]];

/// "Latitude (deg)" becomes "latitude".
pub fn normal(name: &str) -> String {
    name.split(['(', '['])
        .next()
        .unwrap_or(name)
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

pub fn is_among(name: &str, names: Names) -> bool {
    names.iter().any(|rank| rank.contains(&&*normal(name)))
}

pub fn names_a_coordinate(name: &str, options: &ReadOptions) -> bool {
    let given = [&options.x, &options.y, &options.lon, &options.lat].into_iter().flatten();
    [LONGITUDE, LATITUDE, X, Y].iter().any(|names| is_among(name, names))
        || given
            .filter(|given| given.parse::<usize>().is_err())
            .any(|given| normal(given) == normal(name))
}

/// A column, for a message. `header` is empty if there is none.
pub fn label(header: &[String], column: usize) -> String {
    format!(
        "column {}",
        header.get(column).map_or_else(|| (column + 1).to_string(), |name| quoted(name))
    )
}

/// A column, as a flag would name it: by its number, unless its name needs no quotes in a shell.
pub fn flag_value(header: &[String], column: usize) -> String {
    let is_plain = |name: &&String| {
        (1..40).contains(&name.len())
            && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
            && !name.starts_with('-')
    };
    header.get(column).filter(is_plain).cloned().unwrap_or_else(|| (column + 1).to_string())
}

#[derive(Clone, Copy)]
pub struct Finder<'a> {
    pub header: &'a [String],
    pub width: usize,
}

impl Finder<'_> {
    pub fn listing(&self) -> String {
        match self.header {
            [] => format!("there are {} columns and no header", self.width),
            names => format!("the columns are {}", excerpt(&names.join(", "), 400)),
        }
    }

    pub fn given(&self, name: &str, flag: &str) -> Result<usize, String> {
        let exact = self.header.iter().position(|own| own == name);
        let number = || {
            name.parse::<usize>()
                .ok()
                .filter(|number| (1..=self.width).contains(number))
                .map(|number| number - 1)
        };
        let similar = || self.header.iter().position(|own| normal(own) == normal(name));
        exact
            .or_else(number)
            .or_else(similar)
            .ok_or_else(|| format!("{flag} {name} names no column; {}", self.listing()))
    }

    pub fn several(&self, names: &str, flag: &str) -> Result<Vec<usize>, String> {
        match self.given(names, flag) {
            Ok(column) => Ok(vec![column]),
            Err(_) if names == "none" => Ok(Vec::new()),
            Err(_) => names.split('+').map(|name| self.given(name, flag)).collect(),
        }
    }

    pub fn usual(&self, names: Names, flag: &str) -> Result<Option<usize>, String> {
        for rank in names {
            let mut found = (0..self.header.len())
                .filter(|&column| rank.contains(&&*normal(&self.header[column])));
            match [found.next(), found.next()] {
                [Some(one), Some(other)] => {
                    let [one, other] = [one, other].map(|column| quoted(&self.header[column]));
                    return Err(format!(
                        "both {one} and {other} could be meant; choose with {flag}"
                    ));
                }
                [Some(only), None] => return Ok(Some(only)),
                _ => {}
            }
        }
        Ok(None)
    }

    fn one(
        &self,
        given: &Option<String>,
        names: Names,
        flag: &str,
    ) -> Result<Option<usize>, String> {
        given
            .as_ref()
            .map_or_else(|| self.usual(names, flag), |name| self.given(name, flag).map(Some))
    }

    pub fn position(
        &self,
        options: &ReadOptions,
    ) -> Result<Option<([usize; 2], Coordinates)>, String> {
        if options.x.is_none() && options.y.is_none() {
            let lon = self.one(&options.lon, LONGITUDE, "--lon")?;
            if let (Some(lon), Some(lat)) = (lon, self.one(&options.lat, LATITUDE, "--lat")?) {
                return Ok(Some(([lon, lat], Coordinates::Geographic)));
            } else if options.lon.is_some() || options.lat.is_some() {
                return Err(format!("pass both --lon and --lat; {}", self.listing()));
            }
        }
        let is = |column: usize, names| {
            self.header.get(column).is_some_and(|name| is_among(name, names))
        };
        match (self.one(&options.x, X, "--x")?, self.one(&options.y, Y, "--y")?) {
            (Some(x), Some(y)) if is(x, LONGITUDE) && is(y, LATITUDE) => {
                Ok(Some(([x, y], Coordinates::Geographic)))
            }
            (Some(x), Some(y)) => Ok(Some(([x, y], Coordinates::Planar))),
            _ if options.x.is_some() || options.y.is_some() => {
                Err(format!("pass both --x and --y; {}", self.listing()))
            }
            _ => Ok(None),
        }
    }
}

/// The columns of a time in parts, as far as there are any.
pub fn time_parts(header: &[String]) -> Vec<usize> {
    let parts: [&[&str]; 6] =
        [&["year"], &["month"], &["day"], &["hour"], &["minute", "min"], &["second", "sec"]];
    let found: Vec<_> = parts
        .iter()
        .map_while(|names| header.iter().position(|name| names.contains(&&*normal(name))))
        .collect();
    if found.len() >= 3 { found } else { Vec::new() }
}

/// The seconds in a unit of the column of this `name`, if it ends in one.
pub fn time_unit(name: &str) -> Option<f64> {
    let spaced = name.replace("Ms", " ms").replace("Millis", " ms").to_lowercase();
    match spaced.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty())? {
        "ms" | "millis" | "msec" | "milliseconds" => Some(1e-3),
        "us" | "micros" | "microseconds" => Some(1e-6),
        "ns" | "nanos" | "nanoseconds" => Some(1e-9),
        _ => None,
    }
}
