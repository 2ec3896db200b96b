//! Tables: CSV, TSV and text with fields between spaces, with or without a header.

mod columns;
mod header;
mod number;
mod rows;

use super::builder::{Builder, Layout};
use super::error::quoted;
use super::{Coordinates, Problem};
use crate::geometry::{Bounds, Point};
use columns::Columns;
use header::Start;
use number::Numbers;
use rustc_hash::FxHashMap;

const LONGEST_LINE: usize = 1 << 20;

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE) {
        return Err(Problem::at(index + 1, "longer than the limit of 1 MiB"));
    }
    let Some(Start { offset, line, delimiter, header, width, titles }) =
        header::find(text, builder.options)?
    else {
        return Ok(());
    };
    let columns =
        Columns::choose(header.as_deref(), width, builder.options, builder.file.is_some());
    let columns = columns.map_err(|cause| Problem::at(line, cause))?;
    builder.notes.say(format!("{delimiter}; {}", columns.describe(header.as_deref())));
    if titles > 0 {
        builder.warn(format!("{titles} line(s) above line {line} taken as a title"));
    }
    // The exchange format counts vertices in the order of an `id t x y` file, whatever its times.
    let is_suite_format = header.is_none() && width == 4 && delimiter == rows::Delimiter::Spaces;
    let is_ordered_by_time =
        !columns.time.is_empty() && (!is_suite_format || builder.options.time.is_some());
    let coordinates =
        builder.expect(Layout { coordinates: columns.coordinates, is_ordered_by_time })?;

    let mut table =
        Table { builder, columns: &columns, header: header.as_deref(), width, seen: Seen::new() };
    rows::for_each(&text[offset..], line, delimiter, |fields, line| table.row(fields, line))?;
    table.finish(coordinates)
}

struct Table<'a, 'b> {
    builder: &'a mut Builder<'b>,
    columns: &'a Columns,
    header: Option<&'a [String]>,
    width: usize,
    seen: Seen,
}

/// What the rows so far show about the choice of columns.
struct Seen {
    numbers: Numbers,
    bounds: Bounds,
    owners: FxHashMap<String, String>,
    /// Without ids, how often each time occurs.
    times: FxHashMap<String, u32>,
}

impl Seen {
    fn new() -> Self {
        Self {
            numbers: Numbers::default(),
            bounds: Bounds::EMPTY,
            owners: FxHashMap::default(),
            times: FxHashMap::default(),
        }
    }
}

fn joined<'a>(fields: &[&'a str], columns: &[usize], separator: &str) -> std::borrow::Cow<'a, str> {
    match columns {
        [only] => fields[*only].into(),
        _ => {
            columns.iter().map(|&column| fields[column]).collect::<Vec<_>>().join(separator).into()
        }
    }
}

impl Table<'_, '_> {
    fn row(&mut self, fields: &[&str], line: usize) -> Result<(), Problem> {
        let filled = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
        let columns = self.columns;
        let is_header = |header: &[String]| {
            [columns.x, columns.y].iter().all(|&c| fields.get(c).is_some_and(|f| *f == header[c]))
        };
        let is_comment = || {
            fields[0].starts_with('#')
                && !fields.get(columns.x).is_some_and(|x| number::is_number(x))
        };
        if filled == 0 || self.header.is_some_and(is_header) || is_comment() {
            return Ok(());
        }
        let wrong_width =
            || format!("the row has {} fields where {} are expected", fields.len(), self.width);
        if filled > self.width || fields.len() <= columns.last() {
            return Err(Problem::at(line, wrong_width()));
        } else if fields.len() < self.width {
            self.builder
                .warn(format!("line {line}: {}, but those that are used are there", wrong_width()));
        }

        let mut coordinate = |column: usize| {
            let number = self.seen.numbers.parse(fields[column]);
            number.map_err(|cause| {
                Problem::at(
                    line,
                    format!(
                        "{} in {} {cause}",
                        quoted(fields[column]),
                        columns::label(self.header, column)
                    ),
                )
            })
        };
        let point = Point::new(coordinate(columns.x)?, coordinate(columns.y)?);
        let (id, time) = (joined(fields, &columns.id, "/"), joined(fields, &columns.time, " "));
        if let Some(&column) = columns.id.iter().find(|&&column| fields[column].is_empty()) {
            return Err(Problem::at(
                line,
                format!("the id in {} is empty", columns::label(self.header, column)),
            ));
        }
        if let Some(owner) =
            columns.owner.filter(|&owner| fields.get(owner).is_some_and(|name| !name.is_empty()))
            && self.seen.owners.entry(id.to_string()).or_insert_with(|| fields[owner].to_owned())
                != fields[owner]
        {
            let [id_name, owner_name] =
                [columns.id[0], owner].map(|column| columns::flag_value(self.header, column));
            return Err(Problem::at(
                line,
                format!(
                    "trip {} occurs with more than one {owner_name}; pass --id {owner_name}+{id_name} to keep them apart, or --id {id_name}",
                    quoted(&id)
                ),
            ));
        }
        if columns.id.is_empty() && !time.is_empty() {
            *self.seen.times.entry(time.to_string()).or_default() += 1;
        }
        if self.header.is_some() {
            self.seen.bounds = self.seen.bounds.union(Bounds { min: point, max: point });
        }
        self.builder.push(if id.is_empty() { "0" } else { &id }, point, &time, line)
    }

    /// Refuses a guess that the rows have shown to be doubtful.
    fn finish(self, coordinates: Coordinates) -> Result<(), Problem> {
        let (trajectories, rows) = self.builder.counts();
        let is_guessed = self.header.is_some() && self.builder.options.id.is_none();
        if is_guessed && self.columns.id_may_number_rows && trajectories == rows && rows > 1 {
            return Err(Problem::new(
                "every row has its own id, so that column seems to number the rows; name the column of \
                 trajectories with --id, or pass --id none if the file is one trajectory",
            ));
        } else if is_guessed
            && self.builder.file.is_none()
            && (2..=rows * 2 / 3).contains(&self.seen.times.len())
        {
            return Err(Problem::new(
                "no id column was found, but times repeat as if there were several trajectories; name \
                 the column with --id, or pass --id none",
            ));
        }
        let Bounds { min, max } = self.seen.bounds;
        let looks_like_degrees =
            fault_free(min) && fault_free(max) && max.distance(min) < 2.0 && min.x.fract() != 0.0;
        if coordinates == Coordinates::Planar
            && self.builder.options.coordinates.is_none()
            && looks_like_degrees
        {
            self.builder
                .notes
                .say("x and y taken as planar; if they are degrees, pass --coordinates geographic");
        }
        Ok(())
    }
}

fn fault_free(point: Point) -> bool {
    super::builder::fault(point, Coordinates::Geographic).is_none()
}
