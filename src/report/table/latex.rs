//! Tables as LaTeX: a `tabular` for `\input`, which needs the booktabs package.

use super::{Cell, Table};

/// `text` with nothing in it that LaTeX would act on, or that pdfLaTeX cannot set.
fn text(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${character}$"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{character}"),
        // After a row's end these would be read as its options.
        '[' | '*' => format!("{{{character}}}"),
        'ℓ' => r"$\ell$".to_owned(),
        'Δ' => r"$\Delta$".to_owned(),
        '×' => r"$\times$".to_owned(),
        '–' => "--".to_owned(),
        ' '..='}' | 'À'..='Ï' | 'Ñ'..='Ý' | 'ß'..='ï' | 'ñ'..='ý' => character.to_string(),
        other => format!("U+{:04X}", u32::from(other)),
    };
    text.chars().map(escape).collect()
}

/// The best values are bold.
pub fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    let cell = |cell: &Cell| {
        if cell.is_best() { format!(r"\textbf{{{}}}", cell.shown()) } else { text(&cell.shown()) }
    };
    let alignment: String = (0..table.columns.len())
        .map(|index| if table.is_numeric(index) { 'r' } else { 'l' })
        .collect();
    let headings = line(table.columns.iter().map(|column| text(column.heading)).collect());
    let section = |rows: &Vec<Vec<Cell>>| {
        rows.iter().map(|row| line(row.iter().map(cell).collect())).collect::<String>()
    };
    let body: String =
        table.sections.iter().map(|rows| format!("\\midrule\n{}", section(rows))).collect();
    format!(
        "% {}\n\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{headings}{body}\\bottomrule\n\\end{{tabular}}\n",
        text(&table.title)
    )
}
