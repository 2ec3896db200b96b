//! Decides which columns hold the id, the time and the coordinates.

use crate::format::error::{excerpt, quoted};
use crate::format::{Coordinates, ReadOptions};

/// Names by rank, in lower case without punctuation. Two matches of one rank are ambiguous.
type Names = &'static [&'static [&'static str]];

const TRIP: &[&str] = &[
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
const MOVER: &[&str] = &[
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
const ID: Names = &[TRIP, MOVER, &["id"]];
const TIME: Names = &[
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

pub struct Columns {
    pub id: Vec<usize>,
    /// The column is only called "id".
    pub id_may_number_rows: bool,
    /// Beside a guessed trip id, the vehicle, which must not change within a trip.
    pub owner: Option<usize>,
    pub time: Vec<usize>,
    pub x: usize,
    pub y: usize,
    pub coordinates: Coordinates,
}

/// "Latitude (deg)" becomes "latitude".
fn normal(name: &str) -> String {
    name.split(['(', '['])
        .next()
        .unwrap_or(name)
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

fn is_among(name: &str, names: Names) -> bool {
    names.iter().any(|rank| rank.contains(&&*normal(name)))
}

pub fn names_a_coordinate(name: &str, options: &ReadOptions) -> bool {
    let given = [&options.x, &options.y, &options.lon, &options.lat].into_iter().flatten();
    [LONGITUDE, LATITUDE, X, Y].iter().any(|names| is_among(name, names))
        || given
            .filter(|given| given.parse::<usize>().is_err())
            .any(|given| normal(given) == normal(name))
}

/// A column, for a message.
pub fn label(header: Option<&[String]>, column: usize) -> String {
    format!(
        "column {}",
        header.map_or_else(|| (column + 1).to_string(), |names| quoted(&names[column]))
    )
}

/// A column, as a flag would name it.
pub fn flag_value(header: Option<&[String]>, column: usize) -> String {
    header.map_or_else(|| (column + 1).to_string(), |names| excerpt(&names[column], 40))
}

struct Finder<'a> {
    header: &'a [String],
    width: usize,
}

impl Finder<'_> {
    fn listing(&self) -> String {
        match self.header {
            [] => format!("there are {} columns and no header", self.width),
            names => format!("the columns are {}", excerpt(&names.join(", "), 400)),
        }
    }

    fn given(&self, name: &str, flag: &str) -> Result<usize, String> {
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

    fn several(&self, names: &str, flag: &str) -> Result<Vec<usize>, String> {
        match self.given(names, flag) {
            Ok(column) => Ok(vec![column]),
            Err(_) if names == "none" => Ok(Vec::new()),
            Err(_) => names.split('+').map(|name| self.given(name, flag)).collect(),
        }
    }

    fn usual(&self, names: Names, flag: &str) -> Result<Option<usize>, String> {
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

    fn position(&self, options: &ReadOptions) -> Result<Option<([usize; 2], Coordinates)>, String> {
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

impl Columns {
    /// `is_one_trip` in a folder, where three bare columns are `x y t`.
    pub fn choose(
        header: Option<&[String]>,
        width: usize,
        options: &ReadOptions,
        is_one_trip: bool,
    ) -> Result<Self, String> {
        let finder = Finder { header: header.unwrap_or_default(), width };
        let (mut id, mut time) = (Vec::new(), Vec::new());
        let ([x, y], coordinates) = match (finder.position(options)?, header, width) {
            (Some(position), ..) => position,
            (None, None, 4) => {
                (id, time) = (vec![0], vec![1]);
                ([2, 3], Coordinates::Planar)
            }
            (None, None, 3) if is_one_trip => {
                time = vec![2];
                ([0, 1], Coordinates::Planar)
            }
            (None, None, 2) => ([0, 1], Coordinates::Planar),
            _ => {
                return Err(format!(
                    "cannot tell which columns are the coordinates: expected `id t x y` or their usual names, but {}; \
                     pass --x and --y, or --lon and --lat",
                    finder.listing()
                ));
            }
        };
        if x == y {
            return Err("both coordinates are the same column".to_owned());
        }

        let (mut owner, mut id_may_number_rows) = (None, false);
        if let Some(names) = &options.id {
            id = finder.several(names, "--id")?;
        } else if let Some(column) = finder.usual(ID, "--id")? {
            id = vec![column];
            id_may_number_rows = normal(&finder.header[column]) == "id";
            owner = finder.usual(&[MOVER], "--id").ok().flatten().filter(|&owner| owner != column);
        }
        if is_one_trip && id_may_number_rows {
            (id, id_may_number_rows) = (Vec::new(), false);
        }
        if let Some(names) = &options.time {
            time = finder.several(names, "--time")?;
        } else if let Some(column) = finder.usual(TIME, "--time")? {
            let date = finder
                .usual(&[&["date"]], "--time")?
                .filter(|_| normal(&finder.header[column]) == "time");
            time = date.into_iter().chain([column]).collect();
        }
        Ok(Self { id, id_may_number_rows, owner, time, x, y, coordinates })
    }

    /// The last column that a row must have.
    pub fn last(&self) -> usize {
        self.id.iter().chain(&self.time).fold(self.x.max(self.y), |last, &column| last.max(column))
    }

    pub fn describe(&self, header: Option<&[String]>) -> String {
        let names = |columns: &[usize], otherwise: &str| match columns {
            [] => otherwise.to_owned(),
            _ => columns
                .iter()
                .map(|&column| label(header, column))
                .collect::<Vec<_>>()
                .join(" and "),
        };
        let (x, y) = match self.coordinates {
            Coordinates::Planar => ("x", "y"),
            Coordinates::Geographic => ("longitude", "latitude"),
        };
        format!(
            "id: {}, time: {}, {x}: {}, {y}: {}",
            names(&self.id, "none, so one trajectory a file"),
            names(&self.time, "none, so the file's order"),
            label(header, self.x),
            label(header, self.y)
        )
    }
}
