//! Decides where a table has its coordinates, and what they mean.

use super::names::{Finder, flag_value};
use super::number;
use super::sample::{Sample, look_like_degrees};
use super::shape::Shape;
use crate::format::time::Kind;
use crate::format::{Coordinates, ReadOptions};
use crate::geometry::Point;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Columns {
        x: usize,
        y: usize,
    },
    /// A shape a row. A bare pair has the latitude first, unless it cannot be one.
    Cell {
        column: usize,
        is_y_first: bool,
    },
}

pub struct Position {
    pub place: Place,
    pub coordinates: Coordinates,
    /// What was guessed, and the flags that settle it.
    pub warning: Option<String>,
}

impl Place {
    pub fn columns(self) -> [usize; 2] {
        match self {
            Self::Columns { x, y } => [x, y],
            Self::Cell { column, .. } => [column; 2],
        }
    }

    /// The row's position, or the first of its line.
    pub fn of(self, row: &[&str]) -> Option<Point> {
        match self {
            Self::Columns { x, y } => {
                Some(Point::new(number::value(row[x])?, number::value(row[y])?))
            }
            Self::Cell { column, is_y_first } => Shape::parse(row[column])?
                .first()
                .map(|p| if is_y_first { Point::new(p.y, p.x) } else { p }),
        }
    }

    pub fn points(self, sample: &Sample) -> Vec<Point> {
        sample.rows.iter().filter_map(|row| self.of(row)).collect()
    }
}

/// `is_one_trip` in a folder, where three bare columns are `x y t`.
pub fn choose(
    finder: &Finder,
    sample: &Sample,
    options: &ReadOptions,
    is_one_trip: bool,
) -> Result<Position, String> {
    let planar = |x, y| Position {
        place: Place::Columns { x, y },
        coordinates: Coordinates::Planar,
        warning: None,
    };
    let holds_shapes = |&column: &usize| {
        // Most, so that a damaged one is reported with its line.
        let values = || sample.values(column).take(20);
        2 * values().filter_map(Shape::parse).count() > values().count()
    };
    if let Some(name) = &options.geometry {
        return Ok(in_cell(finder.given(name, "--geometry")?, sample, options));
    }
    let mut position = match (
        finder.position(options)?,
        (0..finder.width).find(holds_shapes),
        finder.header,
        finder.width,
    ) {
        (Some(([x, y], _)), ..) if x == y => {
            return Err(
                "both coordinates are the same column; for that, pass --geometry".to_owned()
            );
        }
        (Some(([x, y], coordinates)), ..) => Position { coordinates, ..planar(x, y) },
        (None, Some(column), ..) => return Ok(in_cell(column, sample, options)),
        (None, _, [], 4) if !sample.has_fractions(0) && sample.time_kind(1) != Some(Kind::Date) => {
            planar(2, 3)
        }
        (None, _, [], 2) => planar(0, 1),
        (None, _, [], 3) if is_one_trip => planar(0, 1),
        (None, _, header, width) => match by_values(finder, sample).filter(|_| header.is_empty()) {
            Some(position) => return Ok(position),
            None if header.is_empty() && width == 4 => planar(2, 3),
            None => {
                return Err(format!(
                    "cannot tell which columns are the coordinates: expected `id t x y` or their usual names, but {}; \
                     pass --x and --y, or --lon and --lat",
                    finder.listing()
                ));
            }
        },
    };
    let points = position.place.points(sample);
    if position.coordinates == Coordinates::Planar
        && options.coordinates.is_none()
        && look_like_degrees(&points)
    {
        let [x, y] = position.place.columns().map(|column| flag_value(finder.header, column));
        let [lon, lat] = if points.iter().any(|p| p.y.abs() > 90.0) { [y, x] } else { [x, y] };
        position.warning = Some(format!(
            "x and y look like degrees, but are taken as planar; pass --lon {lon} --lat {lat} to project them to metres, \
             or --coordinates planar"
        ));
    }
    Ok(position)
}

fn in_cell(column: usize, sample: &Sample, options: &ReadOptions) -> Position {
    let is_pair = sample
        .values(column)
        .take(1)
        .any(|text| matches!(Shape::parse(text), Some(Shape::Pair(_))));
    let points = Place::Cell { column, is_y_first: false }.points(sample);
    let all_within = |x: f64, y: f64| points.iter().all(|p| p.x.abs() <= x && p.y.abs() <= y);
    let (fits_x_first, fits_y_first) = (all_within(180.0, 90.0), all_within(90.0, 180.0));
    let has_fractions = points.iter().any(|p| p.x.fract() != 0.0 || p.y.fract() != 0.0);
    let guess = if (fits_x_first || fits_y_first) && has_fractions {
        Coordinates::Geographic
    } else {
        Coordinates::Planar
    };
    let coordinates = options.coordinates.unwrap_or(guess);
    let is_y_first =
        coordinates == Coordinates::Geographic && fits_y_first && (is_pair || !fits_x_first);
    let is_doubtful = is_y_first && fits_x_first && !options.swap_xy && options.geometry.is_none();
    let warning = is_doubtful.then(|| "positions are taken as latitude, then longitude; --swap-xy takes them the other way round".to_owned());
    Position { place: Place::Cell { column, is_y_first }, coordinates, warning }
}

/// Without names, two neighbouring columns that look like degrees.
fn by_values(finder: &Finder, sample: &Sample) -> Option<Position> {
    let points = |first: usize| Place::Columns { x: first, y: first + 1 }.points(sample);
    let is_pair = |&first: &usize| {
        sample.has_fractions(first)
            && sample.has_fractions(first + 1)
            && look_like_degrees(&points(first))
    };
    let first = (0..finder.width.saturating_sub(1)).find(is_pair)?;
    let (points, second) = (points(first), first + 1);
    let (is_lon_first, is_lat_first) =
        (points.iter().any(|p| p.x.abs() > 90.0), points.iter().any(|p| p.y.abs() > 90.0));
    // Loggers begin a row with the latitude; exports that begin with an id have x before y.
    let [x, y] =
        if is_lat_first || first == 0 && !is_lon_first { [second, first] } else { [first, second] };
    let [lon, lat] = [x + 1, y + 1];
    let warning = (!is_lon_first && !is_lat_first).then(|| {
        format!("there is no header, so the longitude is guessed: pass --lon {lon} --lat {lat} if that is right, or else --lon {lat} --lat {lon}")
    });
    Some(Position { place: Place::Columns { x, y }, coordinates: Coordinates::Geographic, warning })
}
