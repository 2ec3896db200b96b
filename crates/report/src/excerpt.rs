//! Keeps the tables of a Markdown page equal to the published ones, so that no figure is typed by hand.
//!
//! The page names a published file in a comment, perhaps with some of its columns and rows. Whatever
//! stands between that and the end marker is replaced:
//!
//! ```text
//! <!-- published: summary.csv
//! columns: dataset=Data; score=Score
//! rows: experiment=bounds; program=PSC
//! -->
//! <!-- end -->
//! ```

use crate::notation::rounded;
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

const START: &str = "<!-- published:";
const END: &str = "<!-- end -->";

/// `page`, with its excerpts taken afresh from the folder `published`.
pub fn fill(page: &str, published: &Path) -> Result<String> {
    let mut filled = String::new();
    let mut rest = page;
    while let Some((before, marked)) = rest.split_once(START) {
        let (request, after) = marked.split_once("-->").context("a marker has no `-->`")?;
        let name = request.lines().next().unwrap_or_default().trim();
        let (old, after) =
            after.split_once(END).with_context(|| format!("{name} has no `{END}`"))?;
        ensure!(!old.contains(START), "{name} has no `{END}`");
        let table = Table::read(&published.join(name)).and_then(|table| table.excerpt(request));
        filled +=
            &format!("{before}{START}{request}-->\n\n{}\n{END}", table.context(name.to_owned())?);
        rest = after;
    }
    Ok(filled + rest)
}

/// Cells as they are shown.
struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A CSV file, or the first table of a Markdown file.
    fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path)?;
        if path.extension().is_some_and(|extension| extension == "csv") {
            let mut reader = csv::Reader::from_reader(text.as_bytes());
            let header = reader.headers()?.iter().map(str::to_owned).collect();
            let shown = |cell: &str| match cell.parse() {
                Ok(number) if cell.trim_matches(['0', '.']).len() > 5 => rounded(number, 4),
                Ok(number) => f64::to_string(&number),
                Err(_) => cell.replace('|', "\\|"),
            };
            let rows = reader.records().map(|record| Ok(record?.iter().map(shown).collect()));
            return Ok(Self { header, rows: rows.collect::<Result<_>>()? });
        }
        let lines = text.lines().skip_while(|line| !line.starts_with('|'));
        let mut rows = lines
            .map_while(|line| line.strip_prefix("| ").or(line.strip_prefix('|')))
            .map(|line| {
                line.trim_end_matches(" |").split(" | ").map(str::to_owned).collect::<Vec<_>>()
            });
        let header = rows.next().context("it has no table")?;
        Ok(Self { header, rows: rows.skip(1).collect() })
    }

    /// Of each `column=value`, the column's number and the value. A column alone is its own value.
    fn pairs<'a>(&self, list: &'a str) -> Result<Vec<(usize, &'a str)>> {
        let pair = |item: &'a str| {
            let (name, value) = item.split_once('=').unwrap_or((item, item));
            let column = self.header.iter().position(|known| known == name);
            Ok((column.with_context(|| format!("it has no column `{name}`"))?, value))
        };
        list.split(';').map(str::trim).map(pair).collect()
    }

    fn excerpt(&self, request: &str) -> Result<String> {
        let mut columns: Vec<_> = self.header.iter().map(String::as_str).enumerate().collect();
        let mut rows = Vec::new();
        for line in request.lines().skip(1).filter(|line| !line.trim().is_empty()) {
            match line.split_once(':') {
                Some(("columns", list)) => columns = self.pairs(list)?,
                Some(("rows", list)) => {
                    let wanted = self.pairs(list)?;
                    let earlier = rows.len();
                    let has = |row: &[String], &(column, value): &(usize, &str)| {
                        row.get(column).is_some_and(|cell| cell == value)
                    };
                    rows.extend(
                        self.rows.iter().filter(|row| wanted.iter().all(|pair| has(row, pair))),
                    );
                    ensure!(rows.len() > earlier, "no row has{list}");
                }
                _ => bail!("`{line}` is neither `columns:` nor `rows:`"),
            }
        }
        if rows.is_empty() {
            rows.extend(&self.rows);
        }
        let cell = |row: &[String], column: usize| row.get(column).cloned().unwrap_or_default();
        let rule = |&(column, _): &(usize, &str)| {
            let is_number = rows.iter().all(|row| cell(row, column).parse::<f64>().is_ok());
            if is_number { "--:" } else { "---" }.to_owned()
        };
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let mut text = line(columns.iter().map(|column| column.1.to_owned()).collect());
        text += &line(columns.iter().map(rule).collect());
        text.extend(
            rows.iter().map(|row| line(columns.iter().map(|column| cell(row, column.0)).collect())),
        );
        Ok(text)
    }
}
