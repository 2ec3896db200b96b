//! Tables, whether `delimited` text, Parquet or JSON records, or a `frame` in memory.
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
mod reading;
mod rows;
mod sample;
mod shape;

pub use delimited::read;
pub use frame::{Chosen, Frame};
pub use names::names_a_coordinate;

use super::Problem;
use super::builder::{Builder, Layout};
use super::strings::Strings;
use super::system::System;
use filler::Filler;
use names::{Finder, TimeName};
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
            return filler.row(fields, line, self.builder);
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

    pub fn finish(self) -> Result<(), Problem> {
        self.into_filler().map(drop)
    }

    fn into_filler(mut self) -> Result<Filler, Problem> {
        self.filler.take().map_or_else(|| self.decide(true), Ok)
    }

    /// Chooses the reading, and reads the rows that were held back. They may be the `whole` table.
    #[cold]
    fn decide(&mut self, is_whole: bool) -> Result<Filler, Problem> {
        let held = std::mem::take(&mut self.held);
        let held_rows = std::mem::take(&mut self.held_rows);
        let mut fields = held.iter();
        let rows: Vec<Vec<&str>> =
            held_rows.iter().map(|row| fields.by_ref().take(row.0).collect()).collect();
        let head = &mut self.head;
        let builder = &mut *self.builder;
        if head.names.is_empty() {
            head.width = sample::usual_width(&rows).unwrap_or(head.width);
        }
        let finder = Finder { header: &head.names, width: head.width };
        let sample = Sample::of(&rows, head, is_whole);
        let at_the_header = |cause| Problem::at(head.line, cause);
        let position = Position::choose(head, &sample, builder).map_err(at_the_header)?;
        let reading = Reading::choose(head, &sample, &position, builder).map_err(at_the_header)?;
        builder.notes.say(format!(
            "{}; {}, {}",
            head.form,
            reading.describe(finder, builder.origin.numbering),
            position.describe(finder)
        ));
        let time_name = reading.time.first().and_then(|&column| head.names.get(column));
        // The exchange format counts vertices in the order of an `id t x y` file, whatever its times.
        let keeps_order = head.names.is_empty()
            && (head.width, head.delimiter, &reading.time[..])
                == (4, Some(Delimiter::Spaces), &[1])
            && builder.options.time.is_none();
        builder.layout = Layout {
            coordinates: position.coordinates,
            system: position.system.clone(),
            is_ordered_by_time: !reading.time.is_empty() && !keeps_order,
            time_unit: time_name.and_then(|name| names::time_unit(name)),
            is_sequence: time_name.is_some_and(|name| {
                matches!(TimeName::of(name), TimeName::Sequence | TimeName::Index)
            }),
        };
        let mut filler = Filler::new(head, &sample, position, reading);
        rows.iter()
            .zip(held_rows)
            .try_for_each(|(row, (_, line))| filler.row(row, line, builder))?;
        Ok(filler)
    }
}
