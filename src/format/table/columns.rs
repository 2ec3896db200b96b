//! Decides which columns hold the id and the time. Names propose a reading, and the values in the
//! `sample` have to bear it out.

use super::names::{self, Finder, ID, MOVER, TIME, TRIP, flag_value, is_among, label, normal};
use super::number;
use super::position::{Place, Position};
use super::sample::{Fit, Sample};
use super::shape::Shape;
use crate::format::time::Kind;
use crate::format::{Coordinates, ReadOptions};
use crate::geometry::Point;

/// Another reading fits clearly better if its distances are at most this share.
const CLEARLY: f64 = 0.5;
/// From one trajectory to the next is at least this many usual steps.
const JUMP: f64 = 3.0;
/// A column under which a smaller share of the rows follows another is no id at all.
const FEW_LINKED: f64 = 0.25;
/// Columns beyond these are not tried by their values.
const MOST_TRIED: usize = 64;

pub struct Columns {
    pub id: Vec<usize>,
    /// The column is only called "id".
    pub id_may_number_rows: bool,
    /// Beside a guessed trip id, the vehicle, which must not change within a trip.
    pub owner: Option<usize>,
    pub time: Vec<usize>,
    pub place: Place,
    pub coordinates: Coordinates,
    /// Movebank marks outliers as not visible.
    pub visible: Option<usize>,
    pub warnings: Vec<String>,
}

struct Chooser<'a> {
    finder: &'a Finder<'a>,
    /// Only the rows with a position, and their positions.
    sample: Sample<'a>,
    points: Vec<Point>,
    /// The columns that are not the position's.
    free: Vec<usize>,
}

impl Chooser<'_> {
    fn fit(&self, id: &[usize], times: &[f64]) -> Fit {
        self.sample.fit(id, times, &self.points)
    }

    fn name(&self, column: usize) -> &str {
        self.finder.header.get(column).map_or("", |name| name)
    }

    /// Whether `column` holds dates without a clock.
    fn holds_days(&self, column: usize) -> bool {
        self.sample.time_kind(column) == Some(Kind::Date)
            && self.sample.holds(column, |text| text.len() <= 11 && !text.contains(':'))
    }

    /// By name, or else the columns that can only be times and tell most of the `id`'s rows apart.
    fn time(&self, id: &[usize]) -> Result<Vec<usize>, String> {
        let of_kind = |kind| {
            self.free.iter().copied().filter(move |&column| {
                !id.contains(&column) && self.sample.time_kind(column) == Some(kind)
            })
        };
        let with_other_half = |column: usize| match self.sample.time_kind(column) {
            Some(Kind::Clock) => of_kind(Kind::Date)
                .find(|&day| self.holds_days(day))
                .into_iter()
                .chain([column])
                .collect(),
            Some(Kind::Date) if self.holds_days(column) => {
                [column].into_iter().chain(of_kind(Kind::Clock).next()).collect()
            }
            _ => vec![column],
        };
        if let Some(column) = self.finder.usual(TIME, "--time")? {
            let date = self
                .finder
                .usual(&[&["date"]], "--time")?
                .filter(|_| normal(self.name(column)) == "time");
            let is_whole = self.sample.time_kind(column).is_some_and(|kind| kind != Kind::Clock);
            return Ok(date
                .filter(|_| !is_whole)
                .map_or_else(|| with_other_half(column), |date| vec![date, column]));
        }
        let certain = [Kind::Date, Kind::Clock, Kind::Number]
            .into_iter()
            .flat_map(of_kind)
            .map(with_other_half);
        let candidates = [names::time_parts(self.finder.header)].into_iter().chain(certain);
        let is_filled = |columns: &Vec<usize>| {
            columns.iter().all(|&column| self.sample.values(column).count() == self.points.len())
        };
        let in_file_order = self.fit(id, &self.sample.times(&[]));
        let rated = candidates
            .filter(|columns| !columns.is_empty() && is_filled(columns))
            .filter_map(|columns| {
                let times = self.sample.times(&columns);
                let (fit, is_read) =
                    (self.fit(id, &times), times.iter().all(|time| !time.is_nan()));
                // A time that makes the trips far more crooked is that of something else.
                let is_sensible =
                    id.is_empty() || CLEARLY * fit.cost <= in_file_order.cost && fit.tied < 0.9;
                (is_read && is_sensible && times.iter().any(|&time| time != times[0]))
                    .then_some((fit.tied, columns))
            });
        if let Some((_, columns)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return Ok(columns);
        }
        // Any other number is a time only if it straightens the trips out, and then only if its name agrees.
        let is_named_so = |column: usize| {
            ["time", "sec", "elapsed", "frame", "seq", "order", "index"]
                .iter()
                .any(|part| normal(self.name(column)).contains(part))
        };
        let straightens = |&column: &usize| {
            is_named_so(column)
                && self.sample.holds(column, number::is_number)
                && self.fit(id, &self.sample.times(&[column])).cost < CLEARLY * in_file_order.cost
        };
        Ok(self.free.iter().copied().find(straightens).into_iter().collect())
    }

    /// The column to take in place of `named`, if its values show that that is no id.
    fn better_id(&self, named: &[usize], time: &[usize]) -> Option<usize> {
        let times = self.sample.times(time);
        let own = self.fit(named, &times);
        let is_named_so = |column: usize| {
            is_among(self.name(column), ID)
                || ["id", "name", "callsign"]
                    .iter()
                    .any(|end| normal(self.name(column)).ends_with(end))
        };
        let is_better = |&(column, fit): &(usize, Fit)| {
            let is_grouping = fit.groups > 1 && fit.linked >= 0.5 && fit.tied < 0.3;
            is_grouping
                && match named {
                    // Where its value changes, the position jumps.
                    [] => {
                        let jump = (own.length - fit.length) / (fit.groups - 1) as f64;
                        jump > fit.step * if is_named_so(column) { JUMP / 2.0 } else { JUMP }
                    }
                    _ if own.linked < FEW_LINKED => is_named_so(column),
                    _ => {
                        is_named_so(column)
                            && fit.step < CLEARLY * own.step
                            && fit.groups <= 2 * own.groups
                    }
                }
        };
        let could_be = |column: &&usize| {
            (named.is_empty() || is_named_so(**column))
                && !time.contains(column)
                && !named.contains(column)
                && self.sample.values(**column).count() == self.points.len()
                && !self.sample.has_fractions(**column)
        };
        let rated =
            self.free.iter().filter(could_be).map(|&column| (column, self.fit(&[column], &times)));
        let rank = |&(column, fit): &(usize, Fit)| {
            (!is_among(self.name(column), ID), !is_named_so(column), fit.cost)
        };
        rated
            .filter(is_better)
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
            .map(|best| best.0)
    }

    /// Whether four bare columns are `frame id x y` rather than `id t x y`.
    fn looks_swapped(&self) -> bool {
        let firsts: Vec<_> = self.sample.values(0).collect();
        // Frames are counted in steps, or written with a decimal point, more often than ids are.
        let steps = firsts
            .windows(2)
            .filter_map(|pair| Some(number::value(pair[1])? - number::value(pair[0])?));
        let steps: Vec<f64> = steps.filter(|&step| step != 0.0).collect();
        if !steps.iter().all(|&step| step > 0.0) || steps.len() < 2 {
            return false;
        }
        let is_like_frames = steps.iter().all(|&step| step == steps[0] && step > 1.0);
        let [own, swapped] =
            [[0, 1], [1, 0]].map(|[id, time]| self.fit(&[id], &self.sample.times(&[time])));
        swapped.linked >= 0.5
            && if is_like_frames {
                swapped.cost <= 1.5 * own.cost
            } else {
                4.0 * swapped.step < own.step && swapped.cost < CLEARLY * own.cost
            }
    }
}

impl Columns {
    /// `is_one_trip` in a folder, where a file need have no id.
    pub fn choose(
        finder: &Finder,
        sample: &Sample,
        position: Position,
        options: &ReadOptions,
        is_one_trip: bool,
    ) -> Result<Self, String> {
        let Position { place, coordinates, warning } = position;
        let (rows, points) =
            sample.rows.iter().filter_map(|row| Some((row.clone(), place.of(row)?))).unzip();
        let free = (0..finder.width.min(MOST_TRIED))
            .filter(|column| !place.columns().contains(column))
            .collect();
        let chooser = Chooser { finder, sample: Sample { rows }, points, free };
        let given = |names: &Option<String>, flag| {
            names.as_ref().map(|names| finder.several(names, flag)).transpose()
        };
        let (id, time) = (given(&options.id, "--id")?, given(&options.time, "--time")?);
        let visible = finder.header.iter().position(|name| name == "visible");
        let mut this = Self {
            id: id.clone().unwrap_or_default(),
            id_may_number_rows: false,
            owner: None,
            time: time.clone().unwrap_or_default(),
            place,
            coordinates,
            visible,
            warnings: Vec::from_iter(warning),
        };
        let are_flags_given = options.x.is_some() || options.lon.is_some();
        match (finder.header, finder.width, place.columns()) {
            _ if this.has_lines(sample) => {
                let usual =
                    || finder.usual(&[TRIP, &["id"], &["name"], MOVER], "--id").map(Vec::from_iter);
                this.id = id.map_or_else(usual, Ok)?;
                this.time.clear();
            }
            ([], 4, [2, 3] | [3, 2]) => {
                if id.is_none() && time.is_none() && chooser.looks_swapped() {
                    this.warnings.push("read as `id t x y`, but the rows fit `frame id x y` too; if they are that, pass --id 2 --time 1, and if not, --id 1".to_owned());
                }
                (this.id, this.time) = (id.unwrap_or(vec![0]), time.unwrap_or(vec![1]));
            }
            ([], 3, [0, 1]) if is_one_trip && !are_flags_given => {
                this.time = time.unwrap_or(vec![2])
            }
            _ => this.by_names_and_values(&chooser, [id.is_some(), time.is_some()], is_one_trip)?,
        }
        Ok(this)
    }

    fn has_lines(&self, sample: &Sample) -> bool {
        let is_line =
            |text| matches!(Shape::parse(text), Some(Shape::Lines(lines)) if !lines.is_empty());
        matches!(self.place, Place::Cell { column, .. } if sample.values(column).take(50).any(is_line))
    }

    fn by_names_and_values(
        &mut self,
        chooser: &Chooser,
        [has_id, has_time]: [bool; 2],
        is_one_trip: bool,
    ) -> Result<(), String> {
        let finder = chooser.finder;
        if let Some(column) = (!has_id).then(|| finder.usual(ID, "--id")).transpose()?.flatten() {
            self.id_may_number_rows = normal(&finder.header[column]) == "id";
            self.id =
                if is_one_trip && self.id_may_number_rows { Vec::new() } else { vec![column] };
            self.id_may_number_rows &= !is_one_trip;
        }
        if !has_time {
            self.time = chooser.time(&self.id)?;
        }
        // In a folder a file is one trip, unless it says otherwise by name.
        let may_change = !(has_id || is_one_trip && self.id.is_empty());
        if let Some(column) = may_change.then(|| chooser.better_id(&self.id, &self.time)).flatten()
        {
            let old =
                self.id.first().map_or("none".to_owned(), |&old| flag_value(finder.header, old));
            if !self.id.is_empty()
                && chooser.fit(&self.id, &chooser.sample.times(&[])).linked >= FEW_LINKED
            {
                let new = flag_value(finder.header, column);
                self.warnings.push(format!(
                    "{new} is taken as the id, as its values fit far better than those of {old}; --id {old} undoes that, \
                     and --id {new}+{old} uses both"
                ));
            }
            (self.id, self.id_may_number_rows) = (vec![column], false);
            if !has_time {
                self.time = chooser.time(&self.id)?;
            }
        } else if !has_id && !self.id.is_empty() {
            self.owner = finder
                .usual(&[MOVER], "--id")
                .ok()
                .flatten()
                .filter(|owner| !self.id.contains(owner));
        }
        Ok(())
    }

    /// The last column that a row must have.
    pub fn last(&self) -> usize {
        self.id
            .iter()
            .chain(&self.time)
            .chain(&self.place.columns())
            .fold(0, |last, &column| last.max(column))
    }

    pub fn describe(&self, header: &[String]) -> String {
        let names = |columns: &[usize], otherwise: &str| match columns {
            [] => otherwise.to_owned(),
            _ => columns
                .iter()
                .map(|&column| label(header, column))
                .collect::<Vec<_>>()
                .join(" and "),
        };
        let [x, y] = self.place.columns().map(|column| label(header, column));
        let position = match (self.place, self.coordinates) {
            (Place::Cell { .. }, _) => format!("geometry: {x}"),
            (_, Coordinates::Planar) => format!("x: {x}, y: {y}"),
            (_, Coordinates::Geographic) => format!("longitude: {x}, latitude: {y}"),
        };
        format!(
            "id: {}, time: {}, {position}",
            names(&self.id, "none"),
            names(&self.time, "none, so the file's order")
        )
    }
}
