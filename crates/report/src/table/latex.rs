//! Tables as LaTeX, for `\input`. They need the booktabs package.
//!
//! LaTeX itself fits each table to the line of the document that takes it in. It tries smaller type, then
//! ranges below their medians, and then, if graphicx is loaded, scales it down.

use super::cells::{Cell, Table};
use std::collections::BTreeSet;

/// A text of more characters than this is wrapped, in a column that is about so wide.
const WIDEST_TEXT: usize = 31;
/// A `tabular` cannot break across pages, so a table is cut into pieces of at most this many lines.
const MOST_LINES: usize = 28;
/// A table with more columns than this, besides those that name a row, is cut into parts. Scaled to one
/// line it would be too small to read.
const MOST_COLUMNS: usize = 9;

/// Defines `\fitted{tabular}` and `\ranged{median}{range}`, within the table's own group.
const MACROS: &str = r"\setlength\tabcolsep{3pt}%
\def\ranged#1#2{#1 #2}%
\def\stacked{\def\ranged##1##2{\begin{tabular}[t]{@{}r@{}}##1\\##2\end{tabular}}}%
\def\fitted#1{\sbox0{#1}%
  \ifdim\wd0>\linewidth \sbox0{\footnotesize#1}\fi
  \ifdim\wd0>\linewidth \sbox0{\scriptsize#1}\fi
  \ifdim\wd0>\linewidth \sbox0{\scriptsize\stacked#1}\fi
  \ifdefined\resizebox \ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
  \leavevmode\usebox0}%
";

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
        '\u{a0}' => "~".to_owned(),
        '–' => "--".to_owned(),
        '`' => "'".to_owned(),
        _ if character.is_control() => " ".to_owned(),
        // The default font encoding lacks these.
        _ if "ÐðÞþĄąĐđĘęĮįŊŋŲų«»".contains(character) => {
            format!(r"{{\fontencoding{{T1}}\selectfont {character}}}")
        }
        _ if "ĦħĸĿŀŉŦŧ".contains(character) => return None,
        ' '..='}'
        | 'À'..='ž'
        | 'Ș'..='ț'
        | '‘'
        | '’'
        | '“'
        | '”'
        | '—'
        | '…'
        | '°'
        | 'µ'
        | '†'
        | '‡'
        | '§' => character.to_string(),
        _ => greek(character)?,
    })
}

/// `text` with nothing in it that LaTeX would act on.
pub fn text(text: &str) -> String {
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

fn is_long(text: &str) -> bool {
    text.chars().count() > WIDEST_TEXT
}

fn is_wrapped(table: &Table, column: usize) -> bool {
    !table.is_numeric(column) && table.rows().any(|row| is_long(&row[column].shown()))
}

/// Numbers are narrow, so the heading above them has a line for each word.
fn heading(table: &Table, column: usize) -> String {
    let words = Vec::from_iter(table.columns[column].heading.split(' ').map(text));
    match table.is_numeric(column) && words.len() > 1 {
        true => format!(r"\shortstack[r]{{{}}}", words.join(r"\\")),
        false => words.join(" "),
    }
}

fn cell(cell: &Cell, is_wrapped: bool) -> String {
    let shown = cell.shown();
    // A long name without spaces may break anywhere.
    let breakable = |word: &str| match is_long(word) {
        true => Vec::from_iter(word.chars().map(|letter| text(&letter.to_string())))
            .join(r"\allowbreak{}"),
        false => text(word),
    };
    if is_wrapped {
        let words = Vec::from_iter(shown.split(' ').map(breakable));
        return format!(r"\setlength\rightskip{{0pt plus 1fil}}{}", words.join(" "));
    }
    let value = if cell.is_best() { format!(r"\textbf{{{}}}", text(&shown)) } else { text(&shown) };
    match cell.range().trim() {
        "" => value,
        range => format!(r"\ranged{{{value}}}{{{}}}", text(range)),
    }
}

/// The columns of each part. Every part begins with those that name a row.
fn parts(table: &Table) -> Vec<Vec<usize>> {
    let is_name =
        |&column: &usize| !table.is_numeric(column) && table.columns[column].key != "status";
    let names = Vec::from_iter((0..table.columns.len()).take_while(is_name));
    let others = Vec::from_iter(names.len()..table.columns.len());
    if others.len() <= MOST_COLUMNS {
        return vec![[names, others].concat()];
    }
    let each = others.len().div_ceil(others.len().div_ceil(MOST_COLUMNS));
    others.chunks(each).map(|own| [&names, own].concat()).collect()
}

/// The bodies of the pieces of one part. A section that fits on a page is not cut.
fn pieces(table: &Table, columns: &[usize]) -> Vec<String> {
    let wrapped = Vec::from_iter(columns.iter().map(|&column| is_wrapped(table, column)));
    let height = |row: &Vec<Cell>| {
        let longest = row.iter().map(|cell| cell.shown().chars().count()).max();
        longest.unwrap_or(0).div_ceil(WIDEST_TEXT).max(1)
    };
    let mut pieces = Vec::new();
    let mut body = String::new();
    let mut lines = 0;
    for section in &table.sections {
        let whole: usize = section.iter().map(height).sum();
        for (place, row) in section.iter().enumerate() {
            let needed = if place == 0 && whole <= MOST_LINES { whole } else { height(row) };
            if lines > 0 && lines + needed > MOST_LINES {
                pieces.push(std::mem::take(&mut body));
                lines = 0;
            }
            let cells =
                columns.iter().zip(&wrapped).map(|(&column, &wraps)| cell(&row[column], wraps));
            body += if place == 0 || lines == 0 { "\\midrule\n" } else { "" };
            body += &format!("{} \\\\\n", Vec::from_iter(cells).join(" & "));
            lines += height(row);
        }
    }
    pieces.push(body);
    pieces
}

fn tabulars(table: &Table, columns: &[usize]) -> Vec<String> {
    let alignment =
        String::from_iter(columns.iter().map(|&column| match table.is_numeric(column) {
            true => "r".to_owned(),
            false if is_wrapped(table, column) => format!("p{{{}em}}", WIDEST_TEXT / 2),
            false => "l".to_owned(),
        }));
    let headings = Vec::from_iter(columns.iter().map(|&column| heading(table, column))).join(" & ");
    let tabular = |body: String| {
        format!(
            "\\noindent\\fitted{{\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{headings} \\\\\n\
             {body}\\bottomrule\n\\end{{tabular}}}}"
        )
    };
    pieces(table, columns).into_iter().map(tabular).collect()
}

/// The best values are bold.
pub fn table(table: &Table) -> String {
    let note = |note: &String| {
        format!(r"\noindent\parbox{{\linewidth}}{{\footnotesize\raggedright {}}}", text(note))
    };
    let tabulars = parts(table).into_iter().flat_map(|columns| tabulars(table, &columns));
    let blocks = tabulars.chain(table.notes.iter().map(note));
    let blocks = Vec::from_iter(blocks).join("\\endgraf\\medskip\n");
    format!("% {}\n{{{MACROS}{blocks}}}\n", text(&table.title))
}
