//! Tables: CSV, TSV and text with fields between spaces, with or without a header.
//!
//! The first rows decide what the columns mean (`position`, `columns`). Then each row goes to the
//! builder (`filler`).

mod columns;
mod filler;
mod header;
mod names;
mod number;
mod position;
mod rows;
mod sample;
mod shape;

use super::builder::{Builder, Layout};
use super::text::Source;
use super::{Coordinates, Problem};
use crate::cli::counted;
use columns::Columns;
use filler::Filler;
use header::Start;
use names::Finder;
use position::{Place, Position};
use rows::Delimiter;
use sample::Sample;
use std::borrow::Cow;

/// The rows that a reading is checked against. Bare columns leave less to choose, and need fewer.
pub const SAMPLE: usize = 5000;
const BARE_SAMPLE: usize = 1000;
const LONGEST_LINE: usize = 1 << 20;

/// `text` is the start of the file, in whole rows, and `rest` the rest.
pub fn read(mut text: String, mut rest: Source, builder: &mut Builder) -> Result<(), Problem> {
    check_lines(&text, 1)?;
    let Some(Start { offset, mut line, delimiter, header, width, titles }) =
        header::find(&text, builder.options)?
    else {
        return builder.next_rows(&mut rest)?.map_or(Ok(()), |more| {
            match text.len() > 64 * LONGEST_LINE {
                true => Err(Problem::new("there is nothing but comments at its start")),
                false => read(text + &more, rest, builder),
            }
        });
    };
    text.drain(..offset);
    let (header, mut first_rows) = (header.unwrap_or_default(), Vec::new());
    // A fault in these rows is reported when they are read in earnest.
    let _ = rows::for_each(&text, line, delimiter, |fields, _| {
        first_rows.push(fields.iter().map(|&field| field.to_owned()).collect());
        if first_rows.len() < if header.is_empty() { BARE_SAMPLE } else { SAMPLE } {
            Ok(())
        } else {
            Err(Problem::new("enough"))
        }
    });
    let (finder, is_one_trip) = (Finder { header: &header, width }, builder.file.is_some());
    let sample =
        sample_of(&first_rows[usize::from(!header.is_empty()).min(first_rows.len())..], width);
    let columns = position::choose(&finder, &sample, builder.options, is_one_trip)
        .and_then(|position| {
            Columns::choose(&finder, &sample, position, builder.options, is_one_trip)
        })
        .map_err(|cause| Problem::at(line, cause))?;
    builder.notes.say(format!("{delimiter}; {}", columns.describe(&header)));
    if titles > 0 {
        builder.warn(format!("{} above line {line} taken as a title", counted(titles, "line")));
    }
    // The exchange format counts vertices in the order of an `id t x y` file, whatever its times.
    let keeps_order = header.is_empty()
        && columns.time == [1]
        && width == 4
        && delimiter == Delimiter::Spaces
        && builder.options.time.is_none();
    let layout = layout(&columns, &header, keeps_order);
    let mut filler = Filler::new(
        builder,
        &columns,
        layout,
        &finder,
        &sample,
        delimiter == Delimiter::Byte(b','),
    )?;
    drop(sample);
    drop(first_rows);
    loop {
        rows::for_each(&text, line, delimiter, |fields, line| filler.row(fields, line))?;
        line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let Some(more) = filler.builder.next_rows(&mut rest)? else { return filler.finish() };
        text = more;
        check_lines(&text, line)?;
    }
}

/// Reads rows that have a value for each of `names`, and then a point as WKT.
pub fn read_features(
    names: &[String],
    coordinates: Coordinates,
    mut rows: impl Iterator<Item = Vec<String>> + Clone,
    builder: &mut Builder,
) -> Result<(), Problem> {
    let header = [names, &["geometry".to_owned()]].concat();
    let (finder, first_rows) = (
        Finder { header: &header, width: header.len() },
        Vec::from_iter(rows.clone().take(SAMPLE)),
    );
    let sample = sample_of(&first_rows, header.len());
    let position = Position {
        place: Place::Cell { column: names.len(), is_y_first: false },
        coordinates,
        warning: None,
    };
    let columns =
        Columns::choose(&finder, &sample, position, builder.options, builder.file.is_some())
            .map_err(Problem::new)?;
    if columns.id.is_empty()
        && columns.time.is_empty()
        && builder.options.id.is_none()
        && builder.file.is_none()
    {
        return Err(Problem::new(
            "there is no LineString, and the points have no id or time; name those properties with --id and --time, or pass \
             --id none if they are one trajectory in the file's order",
        ));
    }
    builder.notes.say(format!("GeoJSON points; {}", columns.describe(&header)));
    let mut filler =
        Filler::new(builder, &columns, layout(&columns, &header, false), &finder, &sample, false)?;
    rows.try_for_each(|row| filler.row(&Vec::from_iter(row.iter().map(String::as_str)), 0))?;
    filler.finish()
}

fn layout(columns: &Columns, header: &[String], keeps_order: bool) -> Layout {
    Layout {
        coordinates: columns.coordinates,
        is_ordered_by_time: !columns.time.is_empty() && !keeps_order,
        time_unit: columns.time.first().and_then(|&column| names::time_unit(header.get(column)?)),
    }
}

/// Those of `rows` that are no comment and no row of units, filled up to `width`.
fn sample_of(rows: &[Vec<String>], width: usize) -> Sample<'_> {
    let is_data = |row: &&Vec<String>| {
        !row[0].starts_with('#')
            && row.iter().any(|field| {
                field.starts_with(|c: char| c.is_ascii_digit())
                    || field.ends_with([')', ']'])
                    || number::is_number(field)
            })
    };
    let filled = |row| {
        Vec::from_iter(
            <[String]>::iter(row).map(String::as_str).chain(std::iter::repeat("")).take(width),
        )
    };
    Sample { rows: rows.iter().filter(is_data).map(|row| filled(row)).collect() }
}

fn check_lines(text: &str, first_line: usize) -> Result<(), Problem> {
    // A longer line would hold a whole block without a line end.
    let could_be =
        text.as_bytes().chunks_exact(LONGEST_LINE / 2).any(|block| !block.contains(&b'\n'));
    match could_be.then(|| text.lines().position(|line| line.len() > LONGEST_LINE)).flatten() {
        Some(index) => Err(Problem::at(first_line + index, "longer than the limit of 1 MiB")),
        None => Ok(()),
    }
}

#[inline]
fn joined<'a>(fields: &[&'a str], columns: &[usize], separator: &str) -> Cow<'a, str> {
    match columns {
        [] => "".into(),
        [only] => fields[*only].into(),
        _ => {
            columns.iter().map(|&column| fields[column]).collect::<Vec<_>>().join(separator).into()
        }
    }
}
