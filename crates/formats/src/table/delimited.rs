//! CSV, TSV and text with fields between spaces, with or without a header.

use super::header::{self, Start};
use super::{Head, Table, rows};
use crate::Problem;
use crate::builder::Builder;
use crate::text::Source;
use subtraj_engine::message::counted;

/// The most bytes in a line. It is so many because a row may hold a whole trip.
const LONGEST_LINE: usize = 16 << 20;

/// `text` is the start of the file, in whole rows, and `rest` the rest.
pub fn read(mut text: String, rest: &mut Source, builder: &mut Builder) -> Result<(), Problem> {
    let Start { offset, mut line, delimiter, header, width, titles } = loop {
        check_lines(&text, 1)?;
        // A header is judged by the row below it.
        let is_enough = text.lines().filter(|line| !line.starts_with('#')).nth(3).is_some();
        let more = if is_enough { None } else { builder.next_rows(rest)? };
        match more {
            Some(_) if text.len() > 4 * LONGEST_LINE => {
                return Err(Problem::new("no table begins within the limit of 64 MiB"));
            }
            Some(more) => text += &more,
            None => match header::find(&text, builder.options)? {
                Some(start) => break start,
                None => return Ok(()),
            },
        }
    };
    if titles > 0 {
        builder.warn(format!("{} above line {line} taken as a title", counted(titles, "line")));
    }
    let mut head = Head {
        width,
        line,
        delimiter: Some(delimiter),
        ..Head::named(&delimiter.to_string(), header.unwrap_or_default())
    };
    let partition = head.add_partition(builder.origin);
    let mut table = Table::new(head, builder);
    text.drain(..offset);
    loop {
        rows::for_each(&text, line, delimiter, |fields, line| match fields {
            Some(fields) if !partition.is_empty() && fields.len() == width => {
                table.row(&[fields, &partition].concat(), line)
            }
            Some(fields) => table.row(fields, line),
            None => table.builder.reject(Problem::at(line, "a quote is not closed")),
        })?;
        line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let Some(more) = table.builder.next_rows(rest)? else { return table.finish() };
        text = more;
        check_lines(&text, line)?;
    }
}

fn check_lines(text: &str, first_line: usize) -> Result<(), Problem> {
    let too_long = || text.lines().position(|line| line.len() > LONGEST_LINE);
    match (text.len() > LONGEST_LINE).then(too_long).flatten() {
        Some(index) => Err(Problem::at(first_line + index, "longer than the limit of 16 MiB")),
        None => Ok(()),
    }
}
