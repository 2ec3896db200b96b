//! Turns the rows of a table into vertices, once its reading is chosen.

use super::Head;
use super::names::{Finder, is_validity, normal};
use super::number::{self, is_absent};
use super::position::Position;
use super::reading::Reading;
use super::sample::{self, Sample, filled, joined};
use super::shape::Shape;
use crate::Problem;
use crate::builder::{Builder, NO_FIX, NO_POSITION};
use crate::error::quoted;
use rustc_hash::FxHashMap;
use subtraj_engine::geometry::Point;

pub struct Filler {
    /// Empty if there is none.
    header: Vec<String>,
    width: usize,
    repeats_from: Option<usize>,
    pub position: Position,
    reading: Reading,
    /// The last column that a row must have.
    last_used: usize,
    /// The columns that may say that a row holds no real fix.
    validities: Vec<usize>,
    has_short_rows: bool,
    /// Some id is not as its column has it.
    has_renamed: bool,
    /// By trip, its first vehicle.
    owners: FxHashMap<String, String>,
}

impl Filler {
    pub fn new(head: &Head, sample: &Sample, position: Position, reading: Reading) -> Self {
        let used = reading.id.iter().chain(&reading.time).copied().chain(position.columns());
        Self {
            header: head.names.clone(),
            width: head.width,
            repeats_from: sample.repeats_from,
            last_used: used.max().unwrap_or(0),
            validities: (0..head.names.len())
                .filter(|&column| is_validity(&head.names[column]))
                .collect(),
            position,
            reading,
            has_short_rows: false,
            has_renamed: false,
            owners: FxHashMap::default(),
        }
    }

    /// Rows with sound positions that agree in these go to one trajectory, or all to none.
    pub fn deciding_columns(&self) -> Vec<usize> {
        self.reading.id.iter().chain(&self.reading.owner).chain(&self.validities).copied().collect()
    }

    /// The one that holds all ids so far.
    pub fn id_column(&self) -> Option<usize> {
        self.reading.id.first().copied().filter(|_| self.reading.id.len() == 1 && !self.has_renamed)
    }

    pub fn time_columns(&self) -> &[usize] {
        &self.reading.time
    }

    /// As [`Self::row`], and shows it to the builder's watches.
    #[inline]
    pub fn watched_row(
        &mut self,
        fields: &[&str],
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let vertex = builder.lines().len();
        for watch in &mut builder.watches {
            watch.see(vertex, fields.get(watch.column).unwrap_or(&""));
        }
        self.row(fields, line, builder)
    }

    pub fn has_lines(&self) -> bool {
        self.reading.has_lines
    }

    #[inline]
    pub fn row(
        &mut self,
        fields: &[&str],
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        if fields.len() == self.width {
            self.fill(fields, line, builder)
        } else {
            self.of_other_width(fields, line, builder)
        }
    }

    #[inline]
    fn fill(&mut self, fields: &[&str], line: usize, builder: &mut Builder) -> Result<(), Problem> {
        match self.position.shape(fields) {
            Err((column, cause)) => self.without_position(fields, column, cause, line, builder),
            Ok(shape) => self.add_shape(fields, shape, line, builder),
        }
    }

    /// Adds the row of `fields`, which has this `shape`.
    #[inline]
    pub fn add_shape(
        &mut self,
        fields: &[&str],
        shape: Shape,
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let denies = |&column: &usize| {
            let word = normal(fields.get(column).unwrap_or(&""));
            ["false", "nofix", "invalid", "void", "v", "none"].contains(&&*word)
        };
        match shape {
            _ if self.validities.iter().any(denies) => builder.skip(NO_FIX, line),
            Shape::Point(point) | Shape::Pair(point) => self.add_vertex(fields, point, line, builder),
            Shape::Lines(lines) if lines.is_empty() => builder.skip(NO_POSITION, line),
            Shape::Lines(lines) => lines.iter().try_for_each(|vertices| {
                let name = joined(fields, &self.reading.id, "/");
                let id = builder.unused_id(&name);
                self.has_renamed |= id != name;
                vertices.iter().try_for_each(|own| builder.push(&id, own.point, &own.time(), line))
            }),
            Shape::Other => builder.reject(Problem::at(
                line,
                "the geometry is a polygon, a collection or damaged; only points and lines make trajectories",
            )),
        }
    }

    /// Whether a row is blank, a comment, or the header.
    fn is_no_data(&self, fields: &[&str]) -> bool {
        let [x, y] = self.position.columns();
        let is_name = |column: usize| {
            self.header.get(column).is_some_and(|name| {
                fields.get(column).is_some_and(|field| field.trim_start_matches(['#', ' ']) == name)
            })
        };
        let is_comment =
            || fields[0].starts_with('#') && !fields.get(x).is_some_and(|x| number::is_number(x));
        filled(fields) == 0 || is_comment() || is_name(x) && is_name(y)
    }

    #[cold]
    fn of_other_width(
        &mut self,
        fields: &[&str],
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let wrong_width =
            || format!("the row has {} fields where {} are expected", fields.len(), self.width);
        if self.is_no_data(fields) {
            return Ok(());
        } else if let Some(first) = self.repeats_from.filter(|_| filled(fields) > self.width) {
            return sample::repeats(fields, first, self.width)
                .try_for_each(|row| self.row(&row, line, builder));
        } else if filled(fields) > self.width || fields.len() <= self.last_used {
            return builder.reject(Problem::at(line, wrong_width()));
        } else if fields.len() < self.width && !self.has_short_rows {
            let place = builder.origin.numbering.place(line);
            builder.warn(format!("{place}: {}, but those that are used are there", wrong_width()));
            self.has_short_rows = true;
        }
        self.fill(fields, line, builder)
    }

    #[cold]
    fn without_position(
        &self,
        fields: &[&str],
        column: usize,
        cause: &str,
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let has_digit = |column: usize| fields[column].contains(|c: char| c.is_ascii_digit());
        let mut used = self.position.columns().into_iter().chain(self.reading.time.iter().copied());
        if self.is_no_data(fields) {
            Ok(())
        } else if is_absent(fields[column]) {
            builder.skip(NO_POSITION, line)
        } else if !self.header.is_empty() && builder.trajectory_count() == 0 && !used.any(has_digit)
        {
            builder
                .notes
                .say(format!("{} taken as the units", builder.origin.numbering.place(line)));
            Ok(())
        } else {
            builder.check_decoded(fields[column], line)?;
            let label = Finder { header: &self.header, width: self.width }.label(column);
            builder
                .reject(Problem::at(line, format!("{} in {label} {cause}", quoted(fields[column]))))
        }
    }

    #[inline]
    fn add_vertex(
        &mut self,
        fields: &[&str],
        point: Point,
        line: usize,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let Reading { id, owner, time, .. } = &self.reading;
        if id.iter().any(|&column| fields[column].is_empty()) {
            return builder.skip("without an id", line);
        }
        let mut id = joined(fields, id, "/");
        let time = joined(fields, time, " ");
        if let Some(&owner) =
            owner.and_then(|column| fields.get(column)).filter(|name| !name.is_empty())
        {
            match self.owners.get(&*id) {
                None => drop(self.owners.insert(id.to_string(), owner.to_owned())),
                Some(first) if first == owner => {}
                Some(_) => {
                    builder
                        .notes
                        .say("a trip id that comes with another vehicle has that before it");
                    id = format!("{owner}/{id}").into();
                    self.has_renamed = true;
                }
            }
        }
        builder.push(if id.is_empty() { "0" } else { &id }, point, &time, line)
    }
}
