//! Chooses a table's position. Names rank the candidates, and the first whose values are positions
//! is taken.

use super::degrees::{fit_degrees, look_like_degrees};
use super::{Place, Position};
use crate::builder::Builder;
use crate::notes::in_doubt;
use crate::options::as_planar;
use crate::table::names::{self, Axis, Coordinate, Finder};
use crate::table::number::Numbers;
use crate::table::rows::Delimiter;
use crate::table::sample::Sample;
use crate::table::shape::Shape;
use crate::table::{Head, MOST_COLUMNS};
use crate::time::Kind;
use crate::{Angles, Coordinates, ReadOptions};
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};

const PLANAR: [Setting; 2] = [Setting::X, Setting::Y];
const DEGREES: [Setting; 2] = [Setting::Lon, Setting::Lat];

impl Position {
    pub fn choose(head: &Head, sample: &Sample, builder: &mut Builder) -> Result<Self, Message> {
        let finder = Finder { header: &head.names, width: head.width };
        let options = builder.options;
        let mut this = match given(finder, options)?.or(head.geometry.map(Self::in_cell)) {
            Some(this) => this,
            None => by_names(finder, sample, builder)
                .map_or_else(|| bare(finder, sample, builder), Ok)?,
        };
        let is_named_geographic = this.coordinates == Coordinates::Geographic;
        this.coordinates = options.coordinates.unwrap_or(this.coordinates);
        this.system = head.system.clone().filter(|_| !is_named_geographic);
        let Place::Columns(columns) = this.place else {
            return Ok(this.with_cells_judged(sample, builder));
        };
        let is_geographic = this.coordinates == Coordinates::Geographic;
        // Whoever separates fields by commas seldom writes decimal commas.
        let may_group = head.delimiter == Some(Delimiter::Byte(b',')) && !is_geographic;
        this.numbers = Numbers::like(
            columns.into_iter().flat_map(|column| sample.values(column)),
            may_group,
            is_geographic,
        );
        if this.numbers.has_grouping_commas {
            builder.warn("commas in numbers are taken to separate thousands; for decimal commas, separate the fields by ';'".to_owned());
        }
        if is_geographic {
            let is_side = |column: &usize, sides: [&str; 2]| {
                sample.mostly(*column, |text| {
                    sides.iter().any(|side| text.eq_ignore_ascii_case(side))
                })
            };
            this.hemispheres = [["E", "W"], ["N", "S"]].map(|sides| {
                let beside = columns
                    .iter()
                    .flat_map(|&column| column.saturating_sub(1)..head.width.min(column + 3));
                beside.into_iter().find(|column| is_side(column, sides))
            });
            this.judge_angles(finder, sample, builder)?;
        } else if options.coordinates.is_none()
            && options.crs.is_none()
            && this.system.is_none()
            && look_like_degrees(&this.points(sample))
        {
            let [x, y] = columns;
            let columns = if fit_degrees(&this.points(sample)) { [x, y] } else { [y, x] };
            builder.notes.warn(message![
                "x and y look like degrees, but are taken as planar; pass ",
                mention_pair(finder, DEGREES, columns),
                " to project them to metres, or ",
                as_planar(),
            ]);
        }
        Ok(this)
    }

    fn in_cell(column: usize) -> Self {
        Self::new(Place::Cell { column, is_y_first: false }, Coordinates::Planar)
    }

    /// Takes the first unit, and the first order of the two columns, in which they are degrees.
    fn judge_angles(
        &mut self,
        finder: Finder,
        sample: &Sample,
        builder: &mut Builder,
    ) -> Result<(), Message> {
        let points = self.points(sample);
        let [x, y] = self.columns();
        let fits = |unit: &Angles| {
            let has_minutes = |p: &Point| p.x.abs() % 100.0 < 60.0 && p.y.abs() % 100.0 < 60.0;
            let is_written_so = match unit {
                Angles::Degrees => true,
                Angles::DegreesMinutes => points.iter().all(has_minutes) && sample.has_fractions(y),
                _ => !sample.has_fractions(x) && !sample.has_fractions(y),
            };
            is_written_so
                && fit_degrees(&Vec::from_iter(
                    points.iter().map(|p| Point::new(unit.to_degrees(p.x), unit.to_degrees(p.y))),
                ))
        };
        let stated = builder.options.angles.or(names::angles(finder.name(y)).filter(fits));
        if let Some(unit) = stated.or(Some(Angles::Degrees)
            .filter(|unit| fits(unit) || builder.options.swap_xy || builder.options.crs.is_some()))
        {
            self.angles = unit;
        } else if fit_degrees(&Vec::from_iter(points.iter().map(|p| Point::new(p.y, p.x)))) {
            if builder.options.lat.is_some() {
                return Err(message![
                    finder.label(y),
                    " cannot be the latitude, but it can be the longitude; perhaps you mean ",
                    mention_pair(finder, DEGREES, [y, x]),
                    ", or else name the unit with ",
                    Setting::Angles
                ]);
            }
            self.place = Place::Columns([y, x]);
            builder.notes.warn(message![
                finder.label(y),
                " cannot be the latitude, so it is taken as the longitude; see ",
                Setting::Lon,
                " and ",
                Setting::Lat
            ]);
        } else if let Some(unit) =
            [Angles::DegreesMinutes, Angles::E6, Angles::E7].into_iter().find(fits)
        {
            self.angles = unit;
            builder.notes.warn(message![
                "the coordinates are no degrees, and are read as with ",
                Setting::Angles.set_to(unit),
                "; pass that or another unit, or ",
                as_planar()
            ]);
        }
        Ok(())
    }

    /// Shapes are degrees if their system says so, or else if they can be.
    fn with_cells_judged(mut self, sample: &Sample, builder: &mut Builder) -> Self {
        let [column, _] = self.columns();
        let points = self.points(sample);
        let options = builder.options;
        self.system = sample.values(column).take(20).find_map(Shape::system).or(self.system);
        let is_pair =
            sample.mostly(column, |text| matches!(Shape::parse(text), Some(Shape::Pair(_))));
        let fits_x_first = fit_degrees(&points)
            && points.iter().filter(|p| p.x > 180.0).count() * 4 <= points.len();
        let fits_y_first =
            fit_degrees(&Vec::from_iter(points.iter().map(|p| Point::new(p.y, p.x))))
                && points.iter().filter(|p| p.y > 180.0).count() * 4 <= points.len();
        let has_fractions = points.iter().any(|p| p.x.fract() != 0.0 || p.y.fract() != 0.0);
        let guess = if (fits_x_first || fits_y_first) && has_fractions {
            Coordinates::Geographic
        } else {
            Coordinates::Planar
        };
        self.coordinates = options.coordinates.unwrap_or(guess);
        let is_stated = self.system.is_some() || options.crs.is_some() && !is_pair;
        let is_y_first = self.coordinates == Coordinates::Geographic
            && !is_stated
            && fits_y_first
            && (is_pair || !fits_x_first);
        if is_y_first && fits_x_first && !options.swap_xy && options.geometry.is_none() {
            builder.notes.warn(message![
                "positions are taken as latitude, then longitude; ",
                Setting::SwapXy,
                " takes them the other way round"
            ]);
        }
        Self { place: Place::Cell { column, is_y_first }, ..self }
    }
}

/// The two settings of a position, each with its column.
fn mention_pair(finder: Finder, settings: [Setting; 2], columns: [usize; 2]) -> Message {
    Message::joined([0, 1].map(|axis| finder.mention(settings[axis], &[columns[axis]])), " ")
}

/// As the user says. If that names one coordinate, the other has its usual name.
fn given(finder: Finder, options: &ReadOptions) -> Result<Option<Position>, Message> {
    let axis = |column: usize| Coordinate::of(finder.name(column)).map(|name| name.axis);
    let one = |name: &Option<String>, setting, wanted| match name {
        Some(name) => finder.given(name, setting),
        None => (0..finder.width).find(|&column| axis(column) == Some(wanted)).ok_or(message![
            "pass ",
            setting,
            " too; ",
            finder.listing()
        ]),
    };
    let (columns, is_geographic) = if let Some(name) = &options.geometry {
        return Ok(Some(Position::in_cell(finder.given(name, Setting::Geometry)?)));
    } else if options.x.is_some() || options.y.is_some() {
        let columns =
            [one(&options.x, Setting::X, Axis::X)?, one(&options.y, Setting::Y, Axis::Y)?];
        (columns, columns.map(axis) == [Some(Axis::Longitude), Some(Axis::Latitude)])
    } else if options.lon.is_some() || options.lat.is_some() {
        (
            [
                one(&options.lon, Setting::Lon, Axis::Longitude)?,
                one(&options.lat, Setting::Lat, Axis::Latitude)?,
            ],
            true,
        )
    } else {
        return Ok(None);
    };
    if columns[0] == columns[1] {
        return Err(message![
            "both coordinates are the same column; for that, pass ",
            Setting::Geometry
        ]);
    }
    let coordinates = if is_geographic { Coordinates::Geographic } else { Coordinates::Planar };
    Ok(Some(Position::new(Place::Columns(columns), coordinates)))
}

/// Plain names go first, then shapes, then names with more words. Of equals, the one that moves most.
fn by_names(finder: Finder, sample: &Sample, builder: &mut Builder) -> Option<Position> {
    let named: Vec<_> = (0..finder.width)
        .filter_map(|column| Some((column, Coordinate::of(finder.name(column))?)))
        .take(40)
        .collect();
    let mut all = Vec::new();
    for ((x, across), (y, up)) in
        named.iter().flat_map(|one| named.iter().map(move |other| (one, other)))
    {
        let (rank, coordinates) = match (across.axis, up.axis) {
            _ if across.qualifier != up.qualifier => continue,
            (Axis::Longitude, Axis::Latitude) => (0, Coordinates::Geographic),
            (Axis::X, Axis::Y) => (1, Coordinates::Planar),
            _ => continue,
        };
        all.push((
            rank + if up.qualifier.is_empty() { 0 } else { 3 },
            Position::new(Place::Columns([*x, *y]), coordinates),
        ));
    }
    if all.iter().all(|(rank, _)| *rank > 1) {
        let holds_shapes =
            |&column: &usize| sample.mostly(column, |text| Shape::parse(text).is_some());
        all.extend(
            (0..finder.width).filter(holds_shapes).map(|column| (2, Position::in_cell(column))),
        );
    }
    if all.len() > 1 {
        all.sort_by_cached_key(|(rank, position)| {
            let mut points = position.points(sample);
            let is_empty = points.is_empty();
            points.dedup();
            // Counts within a factor of two are alike.
            (is_empty, *rank, (sample.rows.len() / points.len().max(1)).max(1).ilog2())
        });
    }
    if let [(rank, best), (other_rank, other), ..] = &all[..]
        && rank == other_rank
        && best.points(sample) != other.points(sample)
    {
        let settings = |position: &Position| match (position.place, position.coordinates) {
            (Place::Cell { column, .. }, _) => finder.mention(Setting::Geometry, &[column]).into(),
            (Place::Columns(columns), Coordinates::Planar) => mention_pair(finder, PLANAR, columns),
            (Place::Columns(columns), _) => mention_pair(finder, DEGREES, columns),
        };
        builder.notes.warn(in_doubt(settings(best), settings(other)));
    }
    all.into_iter().next().map(|best| best.1)
}

/// Without names: `id t x y`, `x y`, in a folder `x y t`, or two neighbours that look like degrees.
fn bare(finder: Finder, sample: &Sample, builder: &mut Builder) -> Result<Position, Message> {
    let planar =
        |first: usize| Position::new(Place::Columns([first, first + 1]), Coordinates::Planar);
    let is_pair = |&first: &usize| {
        sample.has_fractions(first)
            && sample.has_fractions(first + 1)
            && look_like_degrees(&planar(first).points(sample))
    };
    let pair = || (0..finder.width.min(MOST_COLUMNS).saturating_sub(1)).find(is_pair);
    let first = match (finder.header, finder.width) {
        ([], 4) if !sample.has_fractions(0) && sample.time_kind(1) != Some(Kind::Date) => return Ok(planar(2)),
        ([], 2) => return Ok(planar(0)),
        ([], 3) if builder.origin.name.is_some() => return Ok(planar(0)),
        ([], 4) if pair().is_none() => return Ok(planar(2)),
        (header, _) => pair().filter(|_| header.is_empty()).ok_or_else(|| {
            message![
                "cannot tell which columns are the coordinates: expected `id t x y` or their usual names, but ",
                finder.listing(),
                "; pass ",
                Message::joined(PLANAR, " and "),
                ", or ",
                Message::joined(DEGREES, " and "),
            ]
        })?,
    };
    let points = planar(first).points(sample);
    let mostly_beyond_90 = |value: fn(&Point) -> f64| {
        4 * points.iter().filter(|p| value(p).abs() > 90.0).count() > points.len()
    };
    let is_lon_first = mostly_beyond_90(|p| p.x);
    let is_lat_first = mostly_beyond_90(|p| p.y);
    // Loggers begin a row with the latitude; exports that begin with an id have x before y.
    let columns = if is_lat_first || first == 0 && !is_lon_first {
        [first + 1, first]
    } else {
        [first, first + 1]
    };
    if !is_lon_first && !is_lat_first {
        builder.notes.warn(message![
            "there is no header, so the longitude is guessed: pass ",
            mention_pair(finder, DEGREES, columns),
            " if that is right, or else ",
            mention_pair(finder, DEGREES, [columns[1], columns[0]]),
        ]);
    }
    Ok(Position::new(Place::Columns(columns), Coordinates::Geographic))
}
