//! Splits a table's text into rows of trimmed fields.

use crate::format::Problem;
use crate::format::text::LineCounter;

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
fn trimmed(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(field, str::trim)
}

/// Visits each row with its line. `text` begins at `first_line`.
pub fn for_each(
    text: &str,
    first_line: usize,
    delimiter: Delimiter,
    mut visit: impl FnMut(&[&str], usize) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let Delimiter::Byte(byte) = delimiter else {
        let mut fields = Vec::new();
        for (index, line) in text.lines().enumerate() {
            fields.clear();
            fields.extend(line.split_ascii_whitespace().map(trimmed));
            visit(&fields, first_line + index)?;
        }
        return Ok(());
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(byte)
        .from_reader(text.as_bytes());
    let (mut record, mut lines) = (csv::StringRecord::new(), LineCounter::new(text, first_line));
    let mut start = 0;
    while reader.read_record(&mut record).map_err(Problem::new)? {
        // The parser's own positions lie before the blank lines that it skips.
        let end = reader.position().byte() as usize;
        let raw = text.get(start..end).unwrap_or_default();
        let line = lines.line_at(end - raw.trim_start_matches(['\r', '\n']).len());
        if swallows_rows(&record, raw, byte) {
            return Err(Problem::at(
                line,
                "a quote is not closed, and would swallow the rows after it",
            ));
        }
        visit(&record.iter().map(trimmed).collect::<Vec<_>>(), line)?;
        start = end;
    }
    Ok(())
}

/// A field may span lines, but not lines that are whole rows, and not with an odd quote.
fn swallows_rows(record: &csv::StringRecord, raw: &str, delimiter: u8) -> bool {
    let is_row = |line: &str| {
        line.bytes().filter(|&byte| byte == delimiter).count() + 1 >= record.len().max(3)
    };
    record.as_slice().contains('\n')
        && (raw.matches('"').count() % 2 == 1
            || record.iter().any(|field| field.lines().skip(1).any(is_row)))
}

/// The fields of a single line.
pub fn split(line: &str, delimiter: Delimiter) -> Vec<String> {
    // Setting up the CSV parser costs far more than a line does.
    if let (Delimiter::Byte(byte), false) = (delimiter, line.contains('"')) {
        return line.split(char::from(byte)).map(|field| field.trim().to_owned()).collect();
    }
    let mut found = Vec::new();
    let outcome = for_each(line, 1, delimiter, |fields, _| {
        found = fields.iter().map(|&field| field.to_owned()).collect();
        Ok(())
    });
    outcome.map_or(Vec::new(), |()| found)
}
