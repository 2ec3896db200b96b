//! A table in memory, such as a data frame. Its first rows are spelt out as a file has them, so the same
//! code chooses its columns. Of the rest only the chosen columns are fetched, a batch at a time, and only
//! a trajectory's first row, or an odd one, is spelt out.

use super::filler::Filler;
use super::{Head, SAMPLE, Table};
use crate::builder::{Builder, Origin, too_much};
use crate::collection::Collection;
use crate::column::{Column, Stamps};
use crate::error::Numbering;
use crate::system::System;
use crate::{FileError, Input, Problem, ReadOptions};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use subtraj_engine::Monitor;

const BATCH: usize = if cfg!(test) { 700 } else { 1 << 17 };

/// The trajectory of the rows with these texts in the columns that decide it.
type Known = FxHashMap<String, u32>;
type Fetch<'a> = dyn Fn(usize, Range<usize>) -> Result<Column, String> + 'a;

pub struct Frame<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// Of its columns; empty if they have none.
    pub names: Vec<String>,
    pub width: usize,
    pub rows: usize,
    /// The column of geometry, and the name of its system.
    pub geometry: Option<usize>,
    pub system: Option<String>,
    /// Some rows of a column. Each column keeps its type.
    pub fetch: &'a Fetch<'a>,
}

/// The columns whose values are the ids, and the times, where that is a single column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Chosen {
    pub id: Option<usize>,
    pub time: Option<usize>,
}

impl Frame<'_> {
    /// The line of the first row, as in a file with a header.
    pub const FIRST_LINE: usize = 2;

    pub fn read(
        &self,
        options: &ReadOptions,
        monitor: &Monitor,
    ) -> Result<(Input, Chosen), FileError> {
        let name = Path::new(self.name);
        let origin = Origin { numbering: Numbering::Rows, ..Origin::ALONE };
        let in_frame = |problem: Problem| problem.numbered_by(Numbering::Rows).in_file(name);
        let mut collection = Collection::new(options, monitor).map_err(in_frame)?;
        let mut chosen = Chosen::default();
        let read = |builder: &mut Builder| self.fill(builder).map(|own| chosen = own);
        collection.add_by(origin, read).map_err(in_frame)?;
        Ok((collection.finish(name)?, chosen))
    }

    fn columns(&self, wanted: &[usize], rows: &Range<usize>) -> Result<Vec<Column>, Problem> {
        let one = |&column: &usize| match (self.fetch)(column, rows.clone()) {
            Ok(values) if values.len() == rows.len() => Ok(values),
            Ok(_) => Err(Problem::new("the columns differ in length")),
            Err(cause) => Err(Problem::new(format!("cannot take column {}: {cause}", column + 1))),
        };
        wanted.iter().map(one).collect()
    }

    fn batches(&self, first: usize) -> impl Iterator<Item = Range<usize>> {
        (first..self.rows).step_by(BATCH).map(|start| start..self.rows.min(start + BATCH))
    }

    fn fill(&self, builder: &mut Builder) -> Result<Chosen, Problem> {
        if self.rows == 0 || self.width == 0 {
            return Err(Problem::new("there are no rows"));
        } else if self.rows > 1 << 30 {
            return Err(too_much());
        }
        let head = Head {
            width: self.width,
            geometry: self.geometry,
            system: self.system.as_deref().map(System::named),
            ..Head::named("a table", self.names.clone())
        };
        let mut table = Table::new(head, builder);
        let first_rows = 0..self.rows.min(SAMPLE);
        let sample = self.columns(&Vec::from_iter(0..self.width), &first_rows)?;
        for row in first_rows.clone() {
            let texts = Vec::from_iter(sample.iter().map(|column| column.text(row)));
            table.row(&borrowed(&texts), Self::FIRST_LINE + row)?;
        }
        let mut filler = table.into_filler()?;
        let mut known = Known::default();
        for rows in self.batches(first_rows.end) {
            builder.report()?;
            self.fill_batch(rows, &mut filler, &mut known, builder)?;
        }
        let id = filler.id_column();
        let time = filler.time_columns();
        builder.times = self.stamps(time, builder)?;
        Ok(Chosen { id, time: time.first().copied().filter(|_| time.len() == 1) })
    }

    fn fill_batch(
        &self,
        rows: Range<usize>,
        filler: &mut Filler,
        known: &mut Known,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let placing = filler.position.all_columns();
        let deciding = filler.deciding_columns();
        let places = self.columns(&placing, &rows)?;
        let deciders = self.columns(&deciding, &rows)?;
        let (groups, count) = groups(&deciders, rows.len());
        let mut trajectories = vec![None; count];
        for (row, group) in groups.into_iter().enumerate() {
            let line = Self::FIRST_LINE + rows.start + row;
            let point = filler.position.of_typed(&places, row);
            let key = || Vec::from_iter(deciders.iter().map(|column| column.text(row))).join("\0");
            if trajectories[group].is_none() {
                trajectories[group] = known.get(&key()).copied();
            }
            if let Some((trajectory, point)) = trajectories[group].zip(point) {
                builder.push_without_time(trajectory, point, line)?;
                continue;
            }
            // The columns that were not fetched must not make the row look blank.
            let mut texts = vec![Cow::from("?"); self.width];
            for (&column, values) in
                placing.iter().zip(&places).chain(deciding.iter().zip(&deciders))
            {
                texts[column] = values.text(row);
            }
            filler.row(&borrowed(&texts), line, builder)?;
            if point.is_some() {
                trajectories[group] = builder.trajectory_at(line);
                known.extend(trajectories[group].map(|trajectory| (key(), trajectory)));
            }
        }
        Ok(())
    }

    /// The times in these `columns` of all the builder's vertices.
    fn stamps(&self, columns: &[usize], builder: &Builder) -> Result<Stamps, Problem> {
        let mut stamps = Stamps::default();
        let mut lines = builder.lines();
        for rows in self.batches(0) {
            builder.report()?;
            let values = self.columns(columns, &rows)?;
            let first_line = Self::FIRST_LINE + rows.start;
            let own;
            (own, lines) = lines
                .split_at(lines.partition_point(|&line| (line as usize) < first_line + rows.len()));
            let own = own.iter().map(|&line| line as usize - first_line);
            let typed = match &values[..] {
                [] => Some(Column::Floats(vec![f64::NAN; own.len()])),
                [only] => only.numbers_in(own.clone()),
                _ => None,
            };
            match (typed, &mut stamps.typed) {
                (Some(typed), None) if rows.start == 0 => stamps.typed = Some(typed),
                (Some(typed), Some(all)) => all.extend(typed).ok_or_else(changes_type)?,
                (None, Some(_)) => return Err(changes_type()),
                (_, None) => {
                    for row in own {
                        let text = match &values[..] {
                            [only] => only.text(row),
                            parts => Vec::from_iter(parts.iter().map(|part| part.text(row)))
                                .join(" ")
                                .into(),
                        };
                        stamps
                            .texts
                            .has_room(text.len())
                            .then(|| stamps.texts.push(&text))
                            .ok_or_else(too_much)?;
                    }
                }
            }
        }
        Ok(stamps)
    }
}

fn changes_type() -> Problem {
    Problem::new("the column of times changes its type")
}

fn borrowed<'a>(texts: &'a [Cow<str>]) -> Vec<&'a str> {
    texts.iter().map(AsRef::as_ref).collect()
}

/// For each of so many `rows` a number that it shares with those that agree in all `columns`, and how
/// many numbers there are.
fn groups(columns: &[Column], rows: usize) -> (Vec<usize>, usize) {
    let mut groups = vec![0; rows];
    let mut count = 1;
    for column in columns {
        let mut numbers = FxHashMap::default();
        // Most rows are like the one before.
        let mut before = None;
        let mut number = 0;
        for (row, group) in groups.iter_mut().enumerate() {
            let key = (*group, column.key(row));
            if before.replace(key) != Some(key) {
                let next = numbers.len();
                number = *numbers.entry(key).or_insert(next);
            }
            *group = number;
        }
        count = numbers.len();
    }
    (groups, count)
}
