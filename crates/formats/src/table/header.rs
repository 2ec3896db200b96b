//! Finds where a table begins, its delimiter and its header.

use super::names::{names_a_coordinate, normal};
use super::number::is_number;
use super::rows::{Delimiter, split};
use super::shape::Shape;
use crate::error::excerpt;
use crate::{Problem, ReadOptions};

const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b','),
    Delimiter::Spaces,
];
/// The table has to begin within this many lines that are neither blank nor comments.
const LONGEST_TITLE: usize = 1000;
/// The header may be commented out. It is looked for in this many last lines of a run of comments.
const LAST_COMMENTS: usize = 10;

pub struct Start {
    /// Of the header, or else of the first row.
    pub offset: usize,
    pub line: usize,
    pub delimiter: Delimiter,
    pub header: Option<Vec<String>>,
    pub width: usize,
    /// Lines of text above it, comments aside.
    pub titles: usize,
}

struct TextLine<'a> {
    offset: usize,
    number: usize,
    text: &'a str,
}

impl TextLine<'_> {
    /// Without empty fields at its end.
    fn fields(&self, delimiter: Delimiter) -> Vec<String> {
        let mut fields = split(self.text.trim_start_matches('#'), delimiter);
        fields.truncate(
            fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1),
        );
        fields
    }

    fn is_remark(&self) -> bool {
        self.text.starts_with('#') || self.text.trim_start_matches('"').starts_with("sep=")
    }

    /// The delimiter under which this is a row of data: one with two numbers, and more than words.
    fn as_row(&self) -> Option<Delimiter> {
        DELIMITERS.into_iter().find(|&delimiter| {
            let fields = self.fields(delimiter);
            let numbers_in = |field: &String| match is_number(field) {
                true => 1,
                false => match Shape::parse(field) {
                    Some(Shape::Pair(_)) if fields.len() == 1 => 0,
                    shape => 2 * usize::from(shape.is_some()),
                },
            };
            let numbers: usize = fields.iter().map(numbers_in).sum();
            match delimiter {
                Delimiter::Spaces => numbers >= 2 && numbers + 2 >= fields.len(),
                // In "0 1 2,5 3,5" the commas are decimal marks.
                Delimiter::Byte(b',') => {
                    numbers >= 2
                        && !self
                            .fields(Delimiter::Spaces)
                            .iter()
                            .all(|f| is_number(f) && self.text.trim().contains(' '))
                }
                Delimiter::Byte(_) => numbers >= 2,
            }
        })
    }
}

/// `None` if there is nothing but blank lines and comments.
pub fn find(text: &str, options: &ReadOptions) -> Result<Option<Start>, Problem> {
    let mut offset = 0;
    let lines = text.split_inclusive('\n').enumerate().map(|(index, line)| {
        offset += line.len();
        TextLine {
            offset: offset - line.len(),
            number: index + 1,
            text: line.trim_end_matches(['\r', '\n']),
        }
    });
    let is_blank =
        |line: &TextLine| line.text.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let all = lines.filter(|line| !is_blank(line));
    let mut lines = Vec::new();
    let mut comments = 0;
    for line in all {
        comments = if line.is_remark() { comments + 1 } else { 0 };
        if comments > LAST_COMMENTS {
            lines.remove(lines.len() - LAST_COMMENTS);
        } else if lines.len() == LONGEST_TITLE {
            break;
        }
        lines.push(line);
    }
    let start = |index: usize, delimiter, header: Option<Vec<String>>| Start {
        offset: lines[index].offset,
        line: lines[index].number,
        delimiter,
        width: header.as_ref().map_or_else(|| lines[index].fields(delimiter).len(), Vec::len),
        header,
        titles: lines[..index].iter().filter(|line| !line.is_remark()).count(),
    };

    let first_row = lines
        .iter()
        .enumerate()
        .find_map(|(index, line)| Some((index, line.as_row().filter(|_| !line.is_remark())?)));
    let names_coordinates = |fields: &[String]| {
        let given = [&options.x, &options.y, &options.lon, &options.lat].into_iter().flatten();
        let given: Vec<_> =
            given.filter(|name| name.parse::<usize>().is_err()).map(|name| normal(name)).collect();
        fields
            .iter()
            .filter(|name| names_a_coordinate(name) || given.contains(&normal(name)))
            .count()
            >= 2
    };
    // A header may stand below a title that looks like data, and a title may mention x and y.
    let searched = first_row.map_or(lines.len(), |(row, _)| row + 3);
    for (index, line) in
        lines.iter().enumerate().take(searched).filter(|(_, line)| line.as_row().is_none())
    {
        // The first row may be damaged, or have a line break in a cell.
        let next =
            Vec::from_iter(lines[index + 1..].iter().filter(|line| !line.is_remark()).take(2));
        for delimiter in DELIMITERS {
            let fields = line.fields(delimiter);
            let fits = |next: &TextLine| match delimiter {
                Delimiter::Spaces => {
                    next.fields(delimiter).len() == fields.len() && next.as_row().is_some()
                }
                Delimiter::Byte(_) => split(next.text, delimiter).len() >= 2,
            };
            if names_coordinates(&fields) && (next.is_empty() || next.iter().copied().any(fits)) {
                return Ok(Some(start(index, delimiter, Some(fields))));
            }
        }
    }

    let Some((index, delimiter)) = first_row else {
        let Some(line) = lines.iter().find(|line| !line.is_remark()) else { return Ok(None) };
        return Err(Problem::at(
            line.number,
            format!(
                "expected `id t x y`, a table with a header, or a format such as GPX, but found \"{}\"",
                excerpt(line.text, 60)
            ),
        ).of_a_side_file());
    };
    let width = lines[index].fields(delimiter).len();
    let above = lines[..index].iter().rposition(|line| !line.is_remark());
    Ok(Some(match above.map(|above| (above, lines[above].fields(delimiter))) {
        // A damaged first row is no title: reading from there reports it.
        Some((above, fields)) if fields.first().is_some_and(|first| is_number(first)) => {
            Start { width, ..start(above, delimiter, None) }
        }
        Some((above, fields)) if fields.len() >= width => start(above, delimiter, Some(fields)),
        _ => start(index, delimiter, None),
    }))
}
