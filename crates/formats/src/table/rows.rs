//! Splits a table's text into rows of trimmed fields.

use crate::Problem;
use crate::text::LineCounter;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delimiter {
    /// One character, with quoting as in CSV.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl std::fmt::Display for Delimiter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Byte(b'\t') => write!(formatter, "fields between tabs"),
            Self::Byte(byte) => write!(formatter, "fields between '{}'", char::from(*byte)),
            Self::Spaces => write!(formatter, "fields between spaces"),
        }
    }
}

/// Spaces after a delimiter hide a field's quotes from the CSV parser.
#[inline]
fn trimmed(field: &str) -> &str {
    let is_plain = |byte: &u8| (b'#'..0x80).contains(byte);
    if field.as_bytes().first().is_some_and(is_plain)
        && field.as_bytes().last().is_some_and(is_plain)
    {
        return field;
    }
    let field = field.trim();
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(field, str::trim)
}

/// Visits each row with its line; `None` stands for one with a stray quote. `text` begins at `first_line`.
pub fn for_each(
    text: &str,
    first_line: usize,
    delimiter: Delimiter,
    visit: impl FnMut(Option<&[&str]>, usize) -> Result<(), Problem>,
) -> Result<(), Problem> {
    match delimiter {
        Delimiter::Spaces => unquoted::<true>(text, first_line, |byte| byte <= b' ', visit),
        Delimiter::Byte(byte) if text.contains('"') => quoted(text, first_line, byte, visit),
        Delimiter::Byte(own) => {
            unquoted::<false>(text, first_line, |byte| byte == own || byte == b'\n', visit)
        }
    }
}

/// With `RUNS`, a run of delimiters counts as one.
fn unquoted<const RUNS: bool>(
    text: &str,
    mut line: usize,
    ends_field: impl Fn(u8) -> bool,
    mut visit: impl FnMut(Option<&[&str]>, usize) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut fields = Vec::new();
    let mut start = 0;
    let bytes = text.as_bytes();
    while start <= bytes.len() {
        let end = start
            + bytes[start..]
                .iter()
                .position(|&byte| ends_field(byte))
                .unwrap_or(bytes.len() - start);
        if !RUNS || end > start {
            fields.push(trimmed(&text[start..end]));
        }
        if bytes.get(end).is_none_or(|&byte| byte == b'\n') {
            if !matches!(fields[..], [] | [""]) {
                visit(Some(&fields), line)?;
            }
            fields.clear();
            line += 1;
        }
        start = end + 1;
    }
    Ok(())
}

fn quoted(
    text: &str,
    first_line: usize,
    byte: u8,
    mut visit: impl FnMut(Option<&[&str]>, usize) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let reader_from = |offset: usize| {
        let rest = &text.as_bytes()[offset..];
        csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(byte)
            .from_reader(rest)
    };
    let mut record = csv::StringRecord::new();
    let mut lines = LineCounter::new(text, first_line);
    let mut reader = reader_from(0);
    let mut offset = 0;
    let mut start = 0;
    while reader.read_record(&mut record).map_err(Problem::of)? {
        // The parser's own positions lie before the blank lines that it skips.
        let end = offset + reader.position().byte() as usize;
        let raw = text.get(start..end).unwrap_or_default().trim_start_matches(['\r', '\n']);
        let line = lines.line_at(end - raw.len());
        start = end;
        match raw
            .find('\n')
            .filter(|_| record.as_slice().contains('\n') && !is_well_quoted(raw, byte))
        {
            Some(line_end) => {
                visit(None, line)?;
                offset = end - raw.len() + line_end;
                (reader, start) = (reader_from(offset), offset);
            }
            None => visit(Some(&record.iter().map(trimmed).collect::<Vec<_>>()), line)?,
        }
    }
    Ok(())
}

/// Whether each quoted field ends with its closing quote, as RFC 4180 asks. Only then may it span
/// lines: a stray quote would swallow all rows up to the next.
fn is_well_quoted(raw: &str, delimiter: u8) -> bool {
    let parts: Vec<&str> = raw.split('"').collect();
    let follows_field = |after: &&str| {
        after.bytes().next().is_none_or(|byte| [delimiter, b'\r', b'\n'].contains(&byte))
    };
    parts.len() % 2 == 1 && parts.iter().skip(2).step_by(2).all(follows_field)
}

/// The fields of a single line.
pub fn split(line: &str, delimiter: Delimiter) -> Vec<String> {
    let mut found = Vec::new();
    let outcome = for_each(line, 1, delimiter, |fields, _| {
        found = fields.into_iter().flatten().map(|&field| field.to_owned()).collect();
        Ok(())
    });
    outcome.map_or(Vec::new(), |()| found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::seq::IndexedRandom;

    #[test]
    fn text_without_quotes_splits_as_the_csv_parser_does() {
        for mut random in subtraj_engine::testing::seeds(300) {
            let pieces = ["1", "é", ",", ",", " ", "\n", "\r\n", "x y"];
            let text: String = (0..30).map(|_| *pieces.choose(&mut random).unwrap()).collect();
            let [mut fast, mut plain] = [Vec::new(), Vec::new()];
            let keep = |rows: &mut Vec<_>, fields: Option<&[&str]>, line| {
                let fields = fields.unwrap();
                rows.extend((fields != [""]).then(|| (fields.join("|"), line)));
                Ok(())
            };
            for_each(&text, 1, Delimiter::Byte(b','), |fields, line| keep(&mut fast, fields, line))
                .unwrap();
            quoted(&text, 1, b',', |fields, line| keep(&mut plain, fields, line)).unwrap();
            assert_eq!(fast, plain, "{text:?}");
        }
    }
}
