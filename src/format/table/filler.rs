//! Turns the rows of a table into vertices, once its columns are chosen.

use super::columns::Columns;
use super::joined;
use super::names::{Finder, flag_value, label};
use super::number::{self, Numbers, is_absent};
use super::position::Place;
use super::sample::Sample;
use super::shape::Shape;
use crate::format::builder::{Builder, Layout};
use crate::format::error::quoted;
use crate::format::{Coordinates, Problem};
use crate::geometry::Point;
use rustc_hash::{FxHashMap, FxHashSet};

const NO_POSITION: &str = "without a position";
/// Without ids, this many rows are watched for times that repeat.
const WATCHED_TIMES: usize = 100_000;

pub struct Filler<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    columns: &'a Columns,
    /// Empty if there is none.
    header: &'a [String],
    width: usize,
    last_used: usize,
    is_geographic: bool,
    /// The data lies far from 0, 0, so that stands for a lost fix.
    is_origin_lost: bool,
    numbers: Numbers,
    /// By trip, its vehicle.
    owners: FxHashMap<String, String>,
    times: FxHashSet<String>,
}

impl<'a, 'b> Filler<'a, 'b> {
    pub fn new(
        builder: &'a mut Builder<'b>,
        columns: &'a Columns,
        layout: Layout,
        finder: &Finder<'a>,
        sample: &Sample,
        is_comma_separated: bool,
    ) -> Result<Self, Problem> {
        let is_geographic = builder.expect(layout)? == Coordinates::Geographic;
        // Every file of a folder would say the same.
        columns.warnings.iter().for_each(|warning| builder.notes.warn(warning));
        let points = if is_geographic { columns.place.points(sample) } else { Vec::new() };
        let others = || points.iter().filter(|&&point| point != Point::default());
        let is_origin_lost =
            others().count() > 1 && others().all(|point| point.distance(Point::default()) > 1.0);
        let mut numbers = Numbers::default();
        // Whoever separates fields by commas seldom writes decimal commas.
        let coordinates =
            columns.place.columns().into_iter().flat_map(|column| sample.values(column));
        numbers.has_grouping_commas =
            is_comma_separated && !is_geographic && number::could_be_grouped(coordinates);
        if numbers.has_grouping_commas {
            builder.warn("commas in numbers are taken to separate thousands; for decimal commas, separate the fields by ';'".to_owned());
        }
        let (Finder { header, width }, last_used) = (*finder, columns.last());
        let (owners, times) = Default::default();
        Ok(Self {
            builder,
            columns,
            header,
            width,
            last_used,
            is_geographic,
            is_origin_lost,
            numbers,
            owners,
            times,
        })
    }

    #[inline]
    pub fn row(&mut self, fields: &[&str], line: usize) -> Result<(), Problem> {
        if fields.len() != self.width && !self.check_width(fields, line)? {
            return Ok(());
        }
        let point = match self.columns.place {
            Place::Columns { x, y } => {
                match (self.numbers.parse(fields[x]), self.numbers.parse(fields[y])) {
                    (Ok(x), Ok(y)) => Point::new(x, y),
                    (Err(cause), _) => return self.without_number(fields, x, cause, line),
                    (_, Err(cause)) => return self.without_number(fields, y, cause, line),
                }
            }
            Place::Cell { column, is_y_first } => {
                let turned = |p: Point| if is_y_first { Point::new(p.y, p.x) } else { p };
                match Shape::parse(fields[column]) {
                    Some(Shape::Point(point) | Shape::Pair(point)) => turned(point),
                    Some(Shape::Lines(lines)) => {
                        return self.add_lines(fields, &lines, turned, line);
                    }
                    None => {
                        return self.without_number(
                            fields,
                            column,
                            "is no WKT point or line, and no list of positions",
                            line,
                        );
                    }
                }
            }
        };
        // AIS writes an unknown position as latitude 91 and longitude 181.
        if self.is_geographic && (point.y == 91.0 || point.x == 181.0 && point.y.fract() == 0.0) {
            self.builder.skip(NO_POSITION, line);
        } else if self.is_origin_lost && point == Point::default() {
            self.builder.skip("at 0, 0, which stands for a lost fix", line);
        } else if self.columns.visible.is_some_and(|column| {
            fields.get(column).is_some_and(|text| text.eq_ignore_ascii_case("false"))
        }) {
            self.builder.skip("marked as not visible", line);
        } else {
            return self.add_vertex(fields, point, line);
        }
        Ok(())
    }

    /// Whether a row is blank, a comment, or the header.
    fn is_no_data(&self, fields: &[&str]) -> bool {
        let [x, y] = self.columns.place.columns();
        let is_name = |column: usize| {
            self.header.get(column).is_some_and(|name| {
                fields.get(column).is_some_and(|field| field.trim_start_matches(['#', ' ']) == name)
            })
        };
        let is_comment =
            fields[0].starts_with('#') && !fields.get(x).is_some_and(|x| number::is_number(x));
        fields.iter().all(|field| field.is_empty()) || is_comment || is_name(x) && is_name(y)
    }

    /// Tells whether a row of another width is to be read.
    #[cold]
    fn check_width(&mut self, fields: &[&str], line: usize) -> Result<bool, Problem> {
        let filled = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
        let wrong_width =
            || format!("the row has {} fields where {} are expected", fields.len(), self.width);
        if self.is_no_data(fields) {
            return Ok(false);
        } else if filled > self.width || fields.len() <= self.last_used {
            return Err(Problem::at(line, wrong_width()));
        } else if fields.len() < self.width {
            self.builder
                .warn(format!("line {line}: {}, but those that are used are there", wrong_width()));
        }
        Ok(true)
    }

    #[cold]
    fn without_number(
        &mut self,
        fields: &[&str],
        column: usize,
        cause: &str,
        line: usize,
    ) -> Result<(), Problem> {
        let has_digit = |field: &&str| field.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        if self.is_no_data(fields) {
            return Ok(());
        } else if is_absent(fields[column]) {
            self.builder.skip(NO_POSITION, line);
        } else if !self.header.is_empty()
            && self.builder.counts().1 == 0
            && !self
                .columns
                .place
                .columns()
                .iter()
                .chain(&self.columns.time)
                .any(|&own| has_digit(&fields[own]))
        {
            self.builder.notes.say(format!("line {line} taken as the units"));
        } else {
            return Err(Problem::at(
                line,
                format!("{} in {} {cause}", quoted(fields[column]), label(self.header, column)),
            ));
        }
        Ok(())
    }

    fn add_lines(
        &mut self,
        fields: &[&str],
        lines: &[Vec<Point>],
        turned: impl Fn(Point) -> Point,
        line: usize,
    ) -> Result<(), Problem> {
        if lines.is_empty() {
            self.builder.skip(NO_POSITION, line);
        }
        for points in lines {
            let id = self.builder.unused_id(&joined(fields, &self.columns.id, "/"));
            points.iter().try_for_each(|&point| self.builder.push(&id, turned(point), "", line))?;
        }
        Ok(())
    }

    #[inline]
    fn add_vertex(&mut self, fields: &[&str], point: Point, line: usize) -> Result<(), Problem> {
        let columns = self.columns;
        let (id, time) = (joined(fields, &columns.id, "/"), joined(fields, &columns.time, " "));
        if let Some(&column) = columns.id.iter().find(|&&column| fields[column].is_empty()) {
            return Err(Problem::at(
                line,
                format!("the id in {} is empty", label(self.header, column)),
            ));
        }
        if let Some(owner) =
            columns.owner.filter(|&owner| fields.get(owner).is_some_and(|name| !name.is_empty()))
        {
            self.check_owner(&id, owner, fields[owner], line)?;
        }
        if columns.id.is_empty() && !time.is_empty() && self.builder.counts().1 < WATCHED_TIMES {
            self.times.insert(time.to_string());
        }
        self.builder.push(if id.is_empty() { "0" } else { &id }, point, &time, line)
    }

    fn check_owner(
        &mut self,
        id: &str,
        column: usize,
        owner: &str,
        line: usize,
    ) -> Result<(), Problem> {
        match self.owners.get(id) {
            None => drop(self.owners.insert(id.to_owned(), owner.to_owned())),
            Some(known) if known == owner => {}
            Some(_) => {
                let [trip, owner] =
                    [self.columns.id[0], column].map(|column| flag_value(self.header, column));
                let advice = format!("pass --id {owner}+{trip} to keep them apart, or --id {trip}");
                return Err(Problem::at(
                    line,
                    format!("trip {} occurs with more than one {owner}; {advice}", quoted(id)),
                ));
            }
        }
        Ok(())
    }

    /// Refuses a guess that the rows have shown to be doubtful.
    pub fn finish(self) -> Result<(), Problem> {
        let (trajectories, rows) = self.builder.counts();
        let is_guessed = !self.header.is_empty() && self.builder.options.id.is_none();
        if is_guessed && self.columns.id_may_number_rows && trajectories == rows && rows > 1 {
            Err(Problem::new(
                "every row has its own id, so that column seems to number the rows; name the column of \
                 trajectories with --id, or pass --id none if the file is one trajectory",
            ))
        } else if is_guessed
            && self.builder.file.is_none()
            && (2..=rows.min(WATCHED_TIMES) * 2 / 3).contains(&self.times.len())
        {
            Err(Problem::new(
                "no id column was found, but times repeat as if there were several trajectories; name \
                 the column with --id, or pass --id none",
            ))
        } else {
            Ok(())
        }
    }
}
