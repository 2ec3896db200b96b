//! What the words in a column's name suggest, and columns as flags name them.

use crate::error::{excerpt, quoted};
use crate::{Angles, TimeUnit};
use subtraj_engine::message;
use subtraj_engine::message::{Mention, Message, Setting};

/// "Latitude (deg)" becomes "latitude".
pub fn normal(name: &str) -> String {
    words(name.split(['(', '[']).next().unwrap_or(name)).concat()
}

/// "gps_latitudeE7" has the words gps, latitude and e7.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for character in name.chars().take(100) {
        if character.is_uppercase() && before.is_lowercase() || !character.is_alphanumeric() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|own| own.is_alphanumeric()));
        before = character;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether `word` is in `list`, which has spaces between its words.
fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

const TRIPS: &str = "trajectory traj trip track journey ride flight voyage trace shape";
const MOVERS: &str = "vehicle vessel device object taxi bus car driver user agent animal";
const QUANTITIES: &str =
    "acc accel accuracy acceleration vel velocity speed err error std sigma uncertainty offset";

#[derive(Clone, Copy, PartialEq)]
pub enum IdName {
    Trip,
    Mover,
    /// Only "id", which may as well number the rows.
    Id,
    /// Of something else, such as `collar_id` or `stop_name`.
    Identifier,
    /// Of a quantity, a status or a part of the time, which is never an id.
    Measure,
    Other,
}

impl IdName {
    pub fn of(name: &str) -> Self {
        let whole = normal(name);
        let stem = ["fid", "id"].iter().find_map(|end| whole.strip_suffix(end));
        let is_id_of = |list| stem.is_some_and(|stem| is_among(stem, list));
        let not_ids = "year month day hour minute second heading bearing course valid visible status satellites";
        if is_id_of(TRIPS) || is_among(&whole, "trajectory traj trip track tid") {
            Self::Trip
        } else if is_id_of(MOVERS)
            || is_among(&whole, "vehicle device uid mmsi icao24 individuallocalidentifier")
        {
            Self::Mover
        } else if whole == "id" {
            Self::Id
        } else if ["id", "name", "callsign", "identifier"].iter().any(|end| whole.ends_with(end))
            && whole != "valid"
        {
            Self::Identifier
        } else if has_word(name, QUANTITIES) || has_word(name, not_ids) {
            Self::Measure
        } else {
            Self::Other
        }
    }

    /// How much worse a row may fit with this id than with none, and it still wins.
    pub fn evidence(self) -> f64 {
        match self {
            Self::Trip => 0.55,
            Self::Mover => 0.4,
            Self::Id => 0.3,
            _ => 0.0,
        }
    }

    /// Where a row is a whole line, its id is only a label. The lowest rank is taken.
    pub fn rank_for_lines(self, name: &str) -> Option<u8> {
        match self {
            Self::Trip => Some(0),
            Self::Id => Some(1),
            Self::Identifier if normal(name) == "name" => Some(2),
            Self::Mover => Some(3),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum TimeName {
    Timestamp,
    Time,
    Date,
    /// Such as `gps_time`, but also `travel_time`.
    WithTime,
    Frame,
    Sequence,
    /// Such as `index`, which may number the rows in any order.
    Index,
    Other,
}

impl TimeName {
    /// How much it speaks for a time that it has columns such as year, month and day, in the cost of a
    /// row.
    pub const IN_PARTS: f64 = 0.37;

    pub fn of(name: &str) -> Self {
        match &*normal(name) {
            whole
                if is_among(
                    whole,
                    "timestamp datetime basedatetime timestamputc datetimeutc timestampms recordedat",
                ) =>
            {
                Self::Timestamp
            }
            whole
                if is_among(
                    whole,
                    "time t timeutc utctime gpstime unixtime epoch ts utc seconds",
                ) =>
            {
                Self::Time
            }
            "date" => Self::Date,
            "frame" | "step" => Self::Frame,
            _ if has_word(name, "seq sequence") => Self::Sequence,
            _ if has_word(name, "time timestamp datetime elapsed") => Self::WithTime,
            _ if has_word(name, "order index frame sec secs seconds") => Self::Index,
            _ => Self::Other,
        }
    }

    /// As [`IdName::evidence`], for a column whose values may be `certain` to be times. `None` if it is
    /// no candidate.
    pub fn evidence(self, is_certain: bool) -> Option<f64> {
        match self {
            Self::Timestamp => Some(0.56),
            Self::Time => Some(0.52),
            Self::Date => Some(0.48),
            Self::WithTime if is_certain => Some(0.44),
            _ if is_certain => Some(0.4),
            Self::Frame | Self::Sequence => Some(0.33),
            Self::WithTime => Some(0.15),
            Self::Index => Some(-0.05),
            Self::Other => None,
        }
    }
}

/// The columns of a time in parts, as far as there are any.
pub fn time_parts(header: &[String]) -> Vec<usize> {
    let parts = ["year", "month", "day", "hour", "minute min", "second sec"];
    let column = |names: &&str| header.iter().position(|name| is_among(&normal(name), names));
    let found: Vec<_> = parts.iter().map_while(column).collect();
    if found.len() >= 3 { found } else { Vec::new() }
}

/// The unit that the column of this `name` ends in.
pub fn time_unit(name: &str) -> Option<TimeUnit> {
    match &*words(name).pop()? {
        "ns" | "nanos" | "nanoseconds" => Some(TimeUnit::Ns),
        "us" | "micros" | "microseconds" => Some(TimeUnit::Us),
        "ms" | "millis" | "msec" | "milliseconds" => Some(TimeUnit::Ms),
        "s" | "sec" | "secs" | "seconds" => Some(TimeUnit::S),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Longitude,
    Latitude,
    X,
    Y,
}

/// The name of a coordinate.
pub struct Coordinate {
    pub axis: Axis,
    /// Its other words, which its partner has too. Those that say nothing are left out.
    pub qualifier: String,
}

impl Coordinate {
    pub fn of(name: &str) -> Option<Self> {
        let axis_of = |word: &str| match word
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .trim_end_matches("deg")
        {
            "lon" | "lng" | "long" | "longitude" | "longitud" | "longitudee"
            | "decimallongitude" => Some(Axis::Longitude),
            "lat" | "latitude" | "latitud" | "latitudee" | "decimallatitude" => {
                Some(Axis::Latitude)
            }
            word if is_among(word, "x easting east xcenter xcentre xcoord posx utmx xm") => {
                Some(Axis::X)
            }
            word if is_among(word, "y northing north ycenter ycentre ycoord posy utmy ym") => {
                Some(Axis::Y)
            }
            _ => None,
        };
        let mut words = words(name.split(['(', '[']).next().unwrap_or(name));
        let place = words.iter().position(|word| axis_of(word).is_some())?;
        let word = words.remove(place);
        words.retain(|word| {
            !is_among(word, "n s e w m deg degrees decimal location center centre coord pos utm")
        });
        let number: String = word.chars().filter(char::is_ascii_digit).collect();
        let is_position = words.len() <= 3 && !words.iter().any(|word| is_among(word, QUANTITIES));
        Some(Self { axis: axis_of(&word)?, qualifier: words.concat() + &number })
            .filter(|_| is_position)
    }
}

pub fn names_a_coordinate(name: &str) -> bool {
    Coordinate::of(name).is_some()
}

/// Whether the coordinate of this `name` is that of one end of a trip, as in a table that sums trips up.
pub fn is_of_an_end(name: &str) -> bool {
    has_word(name, "start begin first origin pickup end last destination dropoff")
}

/// The unit that the name of a longitude or a latitude states. FIT's fields are in semicircles.
pub fn angles(name: &str) -> Option<Angles> {
    let whole = words(name).concat();
    let ends = [
        ("e5", Angles::E5),
        ("e6", Angles::E6),
        ("e7", Angles::E7),
        ("semicircles", Angles::Semicircles),
    ];
    let stated = ends.into_iter().find(|(end, _)| whole.ends_with(end)).map(|end| end.1);
    stated.or(is_among(&whole, "positionlat positionlong").then_some(Angles::Semicircles))
}

/// Whether the column of this `name` may say that a row has no valid fix.
pub fn is_validity(name: &str) -> bool {
    is_among(
        &normal(name),
        "visible valid validity isvalid fix fixtype fixstatus fixmode gpsfix gpsstatus",
    )
}

#[derive(Clone, Copy)]
pub struct Finder<'a> {
    /// Empty if there is none.
    pub header: &'a [String],
    pub width: usize,
}

impl Finder<'_> {
    pub fn name(&self, column: usize) -> &str {
        self.header.get(column).map_or("", |name| name)
    }

    /// Its name, or else its number.
    pub fn key(&self, column: usize) -> String {
        self.header.get(column).cloned().unwrap_or_else(|| (column + 1).to_string())
    }

    /// A column, for a message.
    pub fn label(&self, column: usize) -> String {
        format!(
            "column {}",
            self.header.get(column).map_or_else(|| (column + 1).to_string(), |name| quoted(name))
        )
    }

    /// `setting` with these columns: by number, unless a name needs no quotes in a shell.
    pub fn mention(&self, setting: Setting, columns: &[usize]) -> Mention {
        let is_plain = |name: &&String| {
            (1..40).contains(&name.len())
                && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
                && !name.starts_with('-')
                && *name != "none"
                && self.header.iter().filter(|other| other == name).count() == 1
        };
        let one = |&column: &usize| {
            self.header
                .get(column)
                .filter(is_plain)
                .cloned()
                .unwrap_or_else(|| (column + 1).to_string())
        };
        if columns.is_empty() {
            setting.set_to("none")
        } else {
            setting.set_to(Vec::from_iter(columns.iter().map(one)).join("+"))
        }
    }

    pub fn listing(&self) -> String {
        match self.header {
            [] => format!("there are {} columns and no header", self.width),
            names => format!("the columns are {}", excerpt(&names.join(", "), 400)),
        }
    }

    pub fn given(&self, name: &str, setting: Setting) -> Result<usize, Message> {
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
            .ok_or_else(|| message![setting.set_to(name), " names no column; ", self.listing()])
    }

    pub fn several(&self, names: &str, setting: Setting) -> Result<Vec<usize>, Message> {
        match self.given(names, setting) {
            Ok(column) => Ok(vec![column]),
            Err(_) if names == "none" => Ok(Vec::new()),
            Err(_) => names.split('+').map(|name| self.given(name, setting)).collect(),
        }
    }
}
