//! What a chart shows: its panels, and the order and names of its programs.

use super::palette::Palette;
use crate::notation::symbol;
use crate::results::{Results, Row};
use anyhow::Result;
use std::collections::BTreeSet;
use subtraj_harness::plan::{Kind, Program};

const AS_PUBLISHED: &str = " (as published)";

/// More would make a picture too large to read or to draw. The tables have the rest.
const MOST_PANELS: usize = 48;
const MOST_PROGRAMS: usize = 48;

pub struct Panel<'a> {
    pub title: String,
    pub subtitle: String,
    /// In the chart's order of programs.
    pub rows: Vec<&'a Row>,
}

pub struct Content<'a> {
    pub title: String,
    pub panels: Vec<Panel<'a>>,
    pub palette: &'a Palette,
    /// Sentences to go below the panels.
    pub notes: Vec<String>,
    /// The parts of labels that a note says once.
    pub unsaid: BTreeSet<String>,
    /// In pixels, if the figure asks for one.
    pub width: Option<f64>,
    /// Whether to leave out the title and the notes.
    pub is_bare: bool,
}

/// What several of `rows`' programs have in their labels, and none differs in: a command's
/// parameters that are the same throughout.
fn shared_parameters(rows: &[&Row]) -> BTreeSet<String> {
    let words = |row: &Row| {
        let parameters = row.program.setup.parameters.iter();
        BTreeSet::from_iter(parameters.map(|(name, value)| format!(" {name}={value}")))
    };
    let all = BTreeSet::from_iter(rows.iter().map(|row| words(row)).filter(|own| !own.is_empty()));
    let shared = all.iter().cloned().reduce(|shared, own| &shared & &own);
    shared.filter(|_| all.len() > 1).unwrap_or_default()
}

/// The programs' labels in the experiment's order, with each recorded one after its counterpart.
fn order<'a>(results: &Results, rows: &[&'a Row]) -> Result<Vec<&'a str>> {
    let firsts = results.grouped(rows, &["program"])?.into_iter().map(|same| same[0]);
    let (recorded, mut all): (Vec<&Row>, Vec<&Row>) = firsts.partition(|row| row.is_recorded());
    let algorithm = |row: &Row| row.program.algorithm();
    for row in recorded {
        let counterpart = all.iter().rposition(|other| algorithm(other) == algorithm(row));
        all.insert(counterpart.map_or(all.len(), |place| place + 1), row);
    }
    Ok(all.into_iter().map(|row| &*row.program.label).collect())
}

/// The parameters of `row`'s task but for `unnamed`, as the paper writes them.
pub fn parameters(row: &Row, unnamed: &[&str]) -> String {
    let named = row.case.task.parameters().into_iter().filter(|(name, _)| !unnamed.contains(name));
    let word = |(name, value)| {
        if name == "objective" {
            format!("k-{value}")
        } else {
            format!("{} = {value}", symbol(name))
        }
    };
    named.map(word).collect::<Vec<_>>().join(", ")
}

impl<'a> Content<'a> {
    /// With a panel for each case.
    pub fn by_case(
        results: &Results,
        rows: &[&'a Row],
        title: String,
        palette: &'a Palette,
    ) -> Result<Self> {
        // A parameter that has its usual value is named only where it tells two panels apart.
        let datasets = results.grouped(rows, &["dataset"])?.len();
        let mut unnamed = Vec::new();
        for name in ["objective", "c1", "c3"] {
            unnamed.extend(
                (results.grouped(rows, &["dataset", name])?.len() == datasets).then_some(name),
            );
        }
        let panel = |rows: Vec<&'a Row>| Panel {
            title: rows[0].case.dataset.clone(),
            subtitle: parameters(rows[0], &unnamed),
            rows,
        };
        let panels = results.grouped(rows, &["case"])?.into_iter().map(panel).collect();
        Self::new(results, panels, title, palette)
    }

    pub fn new(
        results: &Results,
        mut panels: Vec<Panel<'a>>,
        title: String,
        palette: &'a Palette,
    ) -> Result<Self> {
        let rows: Vec<&Row> = panels.iter().flat_map(|panel| panel.rows.iter().copied()).collect();
        let order = order(results, &rows)?;
        let notes = [
            (
                rows.iter().any(|row| row.program.kind() == Kind::Competitor),
                "†\u{a0}Reimplemented by subtraj; not the original program.",
            ),
            (
                rows.iter().any(|row| row.program.kind() == Kind::AsPublished),
                "As published, SC-ℓ, SC-m and PSC are our reimplementation of the authors' program, slips included.",
            ),
            (
                panels.len() > MOST_PANELS || order.len() > MOST_PROGRAMS,
                "There is too much for one chart: the tables have the rest.",
            ),
        ];
        let mut notes =
            Vec::from_iter(notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()));
        notes.extend(crate::whose::note(rows.iter().copied()));
        let mut unsaid = shared_parameters(&rows);
        notes.extend((!unsaid.is_empty()).then(|| {
            format!(
                "Commands with parameters all have{}.",
                String::from_iter(unsaid.iter().cloned())
            )
        }));
        if !rows.iter().any(|row| matches!(row.program.kind(), Kind::Ours | Kind::Exhaustive)) {
            unsaid.insert(AS_PUBLISHED.to_owned());
        }
        panels.truncate(MOST_PANELS);
        let place = |row: &Row| {
            order.iter().take(MOST_PROGRAMS).position(|&label| label == row.program.label)
        };
        for panel in &mut panels {
            panel.rows.retain(|row| place(row).is_some());
            panel.rows.sort_by_key(|row| place(row));
        }
        Ok(Self { title, panels, palette, notes, unsaid, width: None, is_bare: false })
    }

    /// Leaves the title and the notes to a caption. The labels must then say whose a program is.
    pub fn make_bare(&mut self) {
        self.is_bare = true;
        self.unsaid.remove(AS_PUBLISHED);
    }

    /// A row of each program, in the chart's order.
    pub fn programs(&self, results: &Results) -> Result<Vec<&'a Row>> {
        let rows = Vec::from_iter(self.rows());
        let of = |label| rows.iter().copied().find(|row| row.program.label == label);
        Ok(order(results, &rows)?.into_iter().filter_map(of).collect())
    }

    pub fn name(&self, row: &Row) -> String {
        self.shortened(&row.program.label, &row.program)
    }

    /// `label` without what the chart's notes say, which also explain the dagger.
    pub fn shortened(&self, label: &str, program: &Program) -> String {
        match (program.kind(), program.method()) {
            (Kind::Competitor, Some(method)) if label.starts_with(method.entry().title) => {
                format!("{} †", method.entry().title)
            }
            _ => {
                let without =
                    |label: String, part: &String| label.replacen(&format!("{part} "), " ", 1);
                self.unsaid.iter().fold(format!("{label} "), without).trim_end().to_owned()
            }
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.panels.iter().flat_map(|panel| panel.rows.iter().copied())
    }
}
