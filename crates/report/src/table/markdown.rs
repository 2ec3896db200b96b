//! Tables as Markdown.

use super::cells::{Cell, Table};

/// `text` with nothing in it that Markdown would act on.
pub fn text(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' | '@' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(if character.is_control() { ' ' } else { character }),
        }
    }
    escaped
}

/// The best values are bold.
pub fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let cell = |cell: &Cell| {
        if cell.is_best() {
            format!("**{}**{}", cell.shown(), cell.range())
        } else {
            text(&cell.shown()) + &cell.range()
        }
    };
    let headings = table.columns.iter().map(|column| text(&column.heading)).collect();
    let rules = (0..table.columns.len())
        .map(|index| if table.is_numeric(index) { "--:" } else { "---" }.to_owned())
        .collect();
    [headings, rules]
        .into_iter()
        .chain(table.rows().map(|row| row.iter().map(cell).collect()))
        .map(line)
        .chain(table.notes.iter().map(|note| format!("\n{}\n", text(note))))
        .collect()
}
