//! Tables, whether `delimited` text, JSON records, or a `frame` of typed columns.
//!
//! The first rows are held back as a `sample`. They decide where the `position` is, and which `reading`
//! of the other columns has the best `fit`. Then the `filler` turns each row into a vertex.

mod delimited;
mod filler;
mod fit;
mod frame;
mod header;
mod names;
mod number;
mod position;
mod pouring;
mod reading;
mod rows;
mod sample;
mod shape;

pub use delimited::read;
pub use frame::{Chosen, Frame, Visit};
pub use names::names_a_coordinate;
pub use shape::{Shape, Vertex};

use super::Problem;
use super::builder::{Builder, Layout, Origin};
use super::joining::Schema;
use super::strings::Strings;
use super::system::System;
use filler::Filler;
use names::{Finder, IdName, TimeName};
use position::Position;
use reading::Reading;
use rows::Delimiter;
use sample::Sample;

/// The meaning of the columns is chosen on this many first rows.
pub const SAMPLE: usize = 5000;
/// A table without a header, or one in a folder, leaves less to choose, so this many rows do.
const SMALL_SAMPLE: usize = 1000;
const LARGEST_SAMPLE_BYTES: usize = 8 << 20;
/// Of Parquet and JSON, no more columns than these are looked at.
pub const MOST_COLUMNS: usize = 200;

/// What a file says about its table.
pub struct Head {
    /// Such as "Parquet".
    pub form: String,
    /// Empty if there is no header.
    pub names: Vec<String>,
    pub width: usize,
    pub line: usize,
    pub delimiter: Option<Delimiter>,
    /// The column of geometry, and its system.
    pub geometry: Option<usize>,
    pub system: Option<System>,
    /// Without an id and a time, its rows are not taken for one trajectory.
    pub may_be_unrelated: bool,
}

impl Head {
    /// Chooses what the columns mean from the first `rows`, which may be the `whole` table.
    fn choose(
        &self,
        rows: &[Vec<&str>],
        is_whole: bool,
        builder: &mut Builder,
    ) -> Result<Filler, Problem> {
        let finder = Finder { header: &self.names, width: self.width };
        let sample = Sample::of(rows, self, is_whole);
        let at_the_header = |cause| Problem::at(self.line, cause);
        let position = Position::choose(self, &sample, builder)
            .map_err(|cause| at_the_header(cause).of_a_side_file())?;
        let reading = Reading::choose(self, &sample, &position, builder).map_err(at_the_header)?;
        builder.notes.say(format!(
            "{}; {}, {}",
            self.form,
            reading.describe(finder, builder.origin.numbering),
            position.describe(finder)
        ));
        let time_name = reading.time.first().and_then(|&column| self.names.get(column));
        // The exchange format counts vertices in the order of an `id t x y` file, whatever its times.
        let keeps_order = self.names.is_empty()
            && (self.width, self.delimiter, &reading.time[..])
                == (4, Some(Delimiter::Spaces), &[1])
            && builder.options.time.is_none();
        let mut columns = Vec::from_iter((0..self.width).map(|column| finder.key(column)));
        columns.sort();
        let table = Schema {
            columns,
            id: reading.id.iter().map(|&column| finder.key(column)).collect(),
            is_id_of_mover: reading
                .id
                .iter()
                .any(|&column| IdName::of(finder.name(column)) == IdName::Mover),
        };
        builder.layout = Layout {
            table: Some(table),
            may_list_places: reading.are_rows_unrelated
                || names::is_of_an_end(finder.name(position.columns()[0])),
            coordinates: position.coordinates,
            system: position.system.clone(),
            is_ordered_by_time: !reading.time.is_empty() && !keeps_order,
            time_unit: time_name.and_then(|name| names::time_unit(name)),
            is_sequence: time_name.is_some_and(|name| {
                matches!(TimeName::of(name), TimeName::Sequence | TimeName::Index)
            }),
        };
        Ok(Filler::new(self, &sample, position, reading))
    }

    /// Adds the columns that the file's folders name, and returns their values.
    pub fn add_partition<'a>(&mut self, origin: Origin<'a>) -> Vec<&'a str> {
        let mut values = Vec::new();
        for (key, value) in origin.partition() {
            if !self.names.is_empty()
                && !self.names.iter().any(|name| name == key)
                && !names_a_coordinate(key)
            {
                self.names.push(key.to_owned());
                self.width += 1;
                values.push(value);
            }
        }
        values
    }

    pub fn named(form: &str, names: Vec<String>) -> Self {
        let form = form.to_owned();
        let width = names.len();
        Self {
            form,
            names,
            width,
            line: 0,
            delimiter: None,
            geometry: None,
            system: None,
            may_be_unrelated: false,
        }
    }
}

pub struct Table<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    head: Head,
    /// The fields of the first rows, and for each row their number and its line.
    held: Strings,
    held_rows: Vec<(usize, usize)>,
    /// Once the reading is chosen.
    filler: Option<Filler>,
}

impl<'a, 'b> Table<'a, 'b> {
    pub fn new(head: Head, builder: &'a mut Builder<'b>) -> Self {
        Self { builder, head, held: Strings::default(), held_rows: Vec::new(), filler: None }
    }

    #[inline]
    pub fn row(&mut self, fields: &[&str], line: usize) -> Result<(), Problem> {
        if let Some(filler) = &mut self.filler {
            return filler.watched_row(fields, line, self.builder);
        }
        fields.iter().for_each(|field| self.held.push(field));
        self.held_rows.push((fields.len(), line));
        let is_simple = self.head.names.is_empty() || self.builder.origin.is_one_of_many;
        let is_enough = self.held_rows.len() >= if is_simple { SMALL_SAMPLE } else { SAMPLE };
        if is_enough || self.held.bytes() + 4 * self.held.len() > LARGEST_SAMPLE_BYTES {
            self.filler = Some(self.decide(false)?);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), Problem> {
        if self.filler.is_none() { self.decide(true).map(drop) } else { Ok(()) }
    }

    /// Chooses the reading, and reads the rows that were held back. They may be the `whole` table.
    #[cold]
    fn decide(&mut self, is_whole: bool) -> Result<Filler, Problem> {
        let held = std::mem::take(&mut self.held);
        let held_rows = std::mem::take(&mut self.held_rows);
        let mut fields = held.iter();
        let rows: Vec<Vec<&str>> =
            held_rows.iter().map(|row| fields.by_ref().take(row.0).collect()).collect();
        if self.head.names.is_empty() {
            self.head.width = sample::usual_width(&rows).unwrap_or(self.head.width);
        }
        let mut filler = self.head.choose(&rows, is_whole, self.builder)?;
        for (row, (_, line)) in rows.iter().zip(held_rows) {
            filler.watched_row(row, line, self.builder)?;
        }
        Ok(filler)
    }
}
