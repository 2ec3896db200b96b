//! Tables as LaTeX, for `\input`. They need only the booktabs package.
//!
//! Each `tabular` fits the text area of the `article` class. A table that is too wide is set
//! smaller, then with its ranges below their medians, and if need be cut into parts that repeat the
//! columns naming a row. One that is too long is cut between its sections.

use super::cells::{Cell, Table};
use std::collections::BTreeSet;
use std::ops::Range;

/// Of `article` at 10 pt, in points, less a margin for the roughness of our widths.
const TEXT_WIDTH: f64 = 338.0;
const TEXT_HEIGHT: f64 = 480.0;
const PADDING: f64 = 3.0;
/// Text beyond this many digits' width is wrapped.
const WIDEST_TEXT: f64 = 31.0;

#[derive(Clone, Copy)]
struct Size {
    command: &'static str,
    /// The width of a digit, and the height of a row.
    digit: f64,
    line: f64,
}

const SIZES: [Size; 3] = [
    Size { command: r"\normalsize", digit: 5.0, line: 12.0 },
    Size { command: r"\footnotesize", digit: 4.25, line: 9.5 },
    Size { command: r"\scriptsize", digit: 3.99, line: 8.0 },
];

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon",
    "phi", "chi", "psi", "omega",
];

/// A Greek letter without an accent, which every LaTeX has in mathematics.
fn greek(letter: char) -> Option<String> {
    let alike =
        "ΑΒΕΖΗΙΚΜΝΟΡΤΧο".chars().zip("ABEZHIKMNOPTXo".chars()).find(|pair| pair.0 == letter);
    let name = |first: char| GREEK.get((letter as usize).checked_sub(first as usize)?);
    let capital = |name: &&str| format!(r"$\{}{}$", name[..1].to_uppercase(), &name[1..]);
    let small = |name: &&str| format!(r"$\{name}$");
    alike.map(|pair| pair.1.to_string()).or(name('α').map(small)).or(name('Α').map(capital))
}

/// What pdfLaTeX can set without a package.
fn escaped(character: char) -> Option<String> {
    Some(match character {
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${character}$"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{character}"),
        // After a row's end these would be read as its options.
        '[' | '*' => format!("{{{character}}}"),
        'ℓ' => r"$\ell$".to_owned(),
        '×' => r"$\times$".to_owned(),
        '–' => "--".to_owned(),
        '`' => "'".to_owned(),
        _ if character.is_control() => " ".to_owned(),
        // The default font encoding lacks these.
        _ if "ÐðÞþĄąĐđĘęĮįŊŋŲų«»".contains(character) => {
            format!(r"{{\fontencoding{{T1}}\selectfont {character}}}")
        }
        _ if "ĦħĸĿŀŉŦŧ".contains(character) => return None,
        ' '..='}' | 'À'..='ž' | 'Ș'..='ț' | '‘' | '’' | '“' | '”' | '—' | '…' | '°' | 'µ' => {
            character.to_string()
        }
        _ => greek(character)?,
    })
}

/// `text` with nothing in it that LaTeX would act on.
fn text(text: &str) -> String {
    text.chars().map(|character| escaped(character).unwrap_or(character.to_string())).collect()
}

/// The table's letters that stay as they are, though they need a package or a Unicode engine.
pub fn foreign_characters(table: &Table) -> BTreeSet<char> {
    let texts = table.rows().flatten().map(Cell::shown).chain(table.notes.iter().cloned());
    texts
        .flat_map(|text| {
            text.chars().filter(|&character| escaped(character).is_none()).collect::<Vec<_>>()
        })
        .collect()
}

/// In digits' widths, from Computer Modern's, and rather too much than too little.
fn width(text: &str) -> f64 {
    let of = |character: char| match character {
        '.' | ',' | ':' | ';' | '\'' | 'i' | 'l' | 'f' | 'j' => 0.62,
        ' ' | '-' => 0.68,
        '(' | ')' | 'r' | 's' | 't' => 0.8,
        '0'..='9' | '–' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' => 1.0,
        'm' | 'w' | '%' | '×' | '=' | '+' | '<' | '>' => 1.68,
        'a'..='z' => 1.12,
        'M' | 'W' => 2.06,
        _ => 1.58,
    };
    text.chars().map(of).sum()
}

/// What a column needs.
struct Measure {
    /// In digits' widths.
    width: f64,
    is_wrapped: bool,
    /// The heading, broken into lines that fit.
    heading: Vec<String>,
}

fn measure(table: &Table, column: usize, stacks_ranges: bool) -> Measure {
    let of_cell = |cell: &Cell| {
        let median = width(&cell.shown()) * if cell.is_best() { 1.16 } else { 1.0 };
        if stacks_ranges {
            median.max(width(cell.range().trim()))
        } else {
            median + width(&cell.range())
        }
    };
    let words = || table.columns[column].heading.split(' ');
    let widest =
        table.rows().map(|row| of_cell(&row[column])).chain(words().map(width)).fold(0.0, f64::max);
    let is_wrapped = widest > WIDEST_TEXT && !table.is_numeric(column);
    let widest = if is_wrapped { WIDEST_TEXT } else { widest };
    let mut heading: Vec<String> = Vec::new();
    for word in words() {
        match heading.last_mut().filter(|line| width(&format!("{line} {word}")) <= widest) {
            Some(line) => *line = format!("{line} {word}"),
            None => heading.push(word.to_owned()),
        }
    }
    Measure { width: widest, is_wrapped, heading }
}

struct Layout<'a> {
    table: &'a Table,
    measures: Vec<Measure>,
    size: Size,
    stacks_ranges: bool,
}

impl Layout<'_> {
    fn fits(&self, columns: &[usize]) -> bool {
        let widths = columns
            .iter()
            .map(|&column| self.measures[column].width * self.size.digit + 2.0 * PADDING);
        widths.sum::<f64>() - 2.0 * PADDING <= TEXT_WIDTH
    }

    /// The columns of each part.
    fn parts(&self) -> Vec<Vec<usize>> {
        let is_name = |&column: &usize| {
            !self.table.is_numeric(column) && self.table.columns[column].key != "status"
        };
        let mut names: Vec<usize> = (0..self.measures.len()).take_while(is_name).collect();
        while !(names.len()..self.measures.len())
            .all(|other| self.fits(&[&names[..], &[other]].concat()))
            && names.pop().is_some()
        {}
        let mut parts = vec![names.clone()];
        for column in names.len()..self.measures.len() {
            let last = parts.len() - 1;
            if parts[last].len() > names.len()
                && !self.fits(&[&parts[last][..], &[column]].concat())
            {
                parts.push(names.clone());
            }
            let last = parts.len() - 1;
            parts[last].push(column);
        }
        parts
    }

    fn height(&self, row: &[Cell]) -> f64 {
        let wrapped = row.iter().zip(&self.measures).filter(|(_, measure)| measure.is_wrapped);
        // Lines end short of the margin.
        let lines = wrapped
            .map(|(cell, _)| width(&cell.shown()))
            .map(|own| if own > WIDEST_TEXT { (1.5 * own / WIDEST_TEXT).ceil() } else { 1.0 });
        let is_stacked = self.stacks_ranges && row.iter().any(|cell| !cell.range().is_empty());
        lines.fold(if is_stacked { 2.0 } else { 1.0 }, f64::max) * self.size.line
    }

    /// The rows of each page, numbered through all sections.
    fn pages(&self) -> Vec<Range<usize>> {
        const RULE: f64 = 6.0;
        let mut pages = Vec::<Range<usize>>::new();
        let mut used = f64::INFINITY;
        let mut next = 0;
        for section in &self.table.sections {
            let whole = RULE + section.iter().map(|row| self.height(row)).sum::<f64>();
            used = if used + whole > TEXT_HEIGHT && whole <= TEXT_HEIGHT {
                f64::INFINITY
            } else {
                used + RULE
            };
            for row in section {
                if used + self.height(row) > TEXT_HEIGHT {
                    pages.push(next..next);
                    used = RULE;
                }
                (used, next) = (used + self.height(row), next + 1);
                pages.last_mut().into_iter().for_each(|page| page.end = next);
            }
        }
        pages
    }

    fn tabular(&self, columns: &[usize], rows: Range<usize>) -> String {
        let line = |of: &dyn Fn(usize) -> String| {
            columns.iter().map(|&column| of(column)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let side = |column: usize| if self.table.is_numeric(column) { "r" } else { "l" };
        let alignment = |&column: &usize| match self.measures[column].is_wrapped {
            true => format!("p{{{:.0}pt}}", (WIDEST_TEXT * self.size.digit).floor()),
            false => side(column).to_owned(),
        };
        let heading = |column: usize| match &self.measures[column]
            .heading
            .iter()
            .map(|line| text(line))
            .collect::<Vec<_>>()[..]
        {
            [line] => line.clone(),
            lines => format!(r"\shortstack[{}]{{{}}}", side(column), lines.join(r"\\")),
        };
        let with_range = |shown: String, cell: &Cell| match text(&cell.range()) {
            range if self.stacks_ranges && !range.is_empty() => {
                format!(
                    r"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{shown}\\{}\end{{tabular}}",
                    range.trim()
                )
            }
            range => shown + &range,
        };
        let cell = |cell: &Cell, column: usize| match text(&cell.shown()) {
            shown if cell.is_best() => with_range(format!(r"\textbf{{{shown}}}"), cell),
            // A name without spaces can then break anywhere, and lines need not be stretched.
            _ if self.measures[column].is_wrapped => {
                let breakable = |word: &str| match width(word) > WIDEST_TEXT {
                    true => word
                        .chars()
                        .map(|letter| text(&letter.to_string()))
                        .collect::<Vec<_>>()
                        .join(r"\allowbreak{}"),
                    false => text(word),
                };
                let words: Vec<_> = cell.shown().split(' ').map(breakable).collect();
                format!(r"\setlength\rightskip{{0pt plus 1fil}}{}", words.join(" "))
            }
            shown => with_range(shown, cell),
        };
        let numbered = self.table.sections.iter().flat_map(|section| section.iter().enumerate());
        let mut body = String::new();
        for (offset, (place, row)) in numbered.skip(rows.start).take(rows.len()).enumerate() {
            body += if offset == 0 || place == 0 { "\\midrule\n" } else { "" };
            body += &line(&|column| cell(&row[column], column));
        }
        let alignment: String = columns.iter().map(alignment).collect();
        format!(
            "\\noindent\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{}{body}\\bottomrule\n\\end{{tabular}}",
            line(&heading)
        )
    }
}

/// The best values are bold.
pub fn table(table: &Table) -> String {
    let all: Vec<usize> = (0..table.columns.len()).collect();
    let layout_of = |size, stacks_ranges| {
        let measures = all.iter().map(|&column| measure(table, column, stacks_ranges)).collect();
        Layout { table, measures, size, stacks_ranges }
    };
    let smallest = SIZES[SIZES.len() - 1];
    let plain = SIZES.into_iter().map(|size| layout_of(size, false));
    let layouts = plain.chain([layout_of(smallest, true)]);
    let layout = layouts
        .min_by_key(|layout| (layout.parts().len(), layout.pages().len()))
        .expect("there are four layouts");
    let mut blocks = Vec::new();
    for rows in layout.pages() {
        blocks.extend(layout.parts().iter().map(|columns| layout.tabular(columns, rows.clone())));
    }
    blocks.extend(table.notes.iter().map(|note| {
        format!("\\noindent\\parbox{{{TEXT_WIDTH}pt}}{{\\raggedright {}}}", text(note))
    }));
    format!(
        "% {}\n{{{}\\setlength\\tabcolsep{{{PADDING}pt}}%\n{}}}\n",
        text(&table.title),
        layout.size.command,
        blocks.join("\\endgraf\\medskip\n")
    )
}
