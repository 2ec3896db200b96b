//! How far our reimplementations agree with the original programs.

use crate::frame::{Summary, Values};
use crate::results::{Results, Row};
use crate::table::{Cell, Table, columns, competitor_scores, reproduced_scores};
use anyhow::Result;
use std::collections::BTreeMap;
use subtraj_harness::experiment::Method;
use subtraj_harness::plan::{Kind, Task};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reimplemented {
    AsPublished,
    Envelope,
    MapConstruct,
    /// An earlier program for one cluster.
    Search,
}

impl Reimplemented {
    pub fn of(row: &Row) -> Option<Self> {
        match (row.program.kind(), row.program.method()?, row.case.task) {
            (Kind::AsPublished, ..) => Some(Self::AsPublished),
            (Kind::Competitor, Method::Envelope, _) => Some(Self::Envelope),
            (Kind::Competitor, _, Task::Cluster { .. }) => Some(Self::MapConstruct),
            (Kind::Competitor, ..) => Some(Self::Search),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::AsPublished => "SC-ℓ, SC-m and PSC as published",
            Self::Envelope => "Envelope",
            Self::MapConstruct => "Map-construct",
            Self::Search => "The earlier searches",
        }
    }
}

/// For each program, the share by which each of its scores is off from a known one of the original.
#[derive(Default)]
pub struct Trust(pub BTreeMap<Reimplemented, Vec<f64>>);

impl Trust {
    pub fn of(results: &Results) -> Result<Self> {
        let mut trust = Self::default();
        let competitors = competitor_scores(results)?;
        for (row, off) in results
            .rows_in(&competitors, "row")?
            .into_iter()
            .zip(competitors.numbers("off_percent")?)
        {
            if let Some((program, off)) = Reimplemented::of(row).zip(off) {
                trust.0.entry(program).or_default().push(off.abs() / 100.0);
            }
        }
        let scores = reproduced_scores(results, &results.rows_where(|_| true))?;
        let verdicts = scores.texts("equal")?.into_iter().zip(scores.numbers("score_ratio")?);
        let errors = verdicts.map(|(equal, ratio)| {
            Some(ratio.filter(|_| equal != "yes").map_or(0.0, |ratio| (ratio - 1.0).abs()))
        });
        // A score that is known from several sources counts once, by the one that agrees least.
        let worst = scores
            .with("error", Values::Numbers(errors.collect()))?
            .aggregate(&["problem", "program"], &[("error", Summary::Max, "error")])?;
        for error in worst.numbers("error")?.into_iter().flatten() {
            trust.0.entry(Reimplemented::AsPublished).or_default().push(error);
        }
        Ok(trust)
    }

    /// The largest that is known.
    pub fn error(&self, program: Reimplemented) -> f64 {
        self.0.get(&program).into_iter().flatten().copied().fold(0.0, f64::max)
    }

    pub fn table(&self) -> Table {
        let row = |(&program, known): (&Reimplemented, &Vec<f64>)| {
            let error = Cell::number(100.0 * self.error(program), 2);
            vec![Cell::text(program.name()), Cell::number(known.len() as f64, 3), error]
        };
        let names = [
            ("program", "Reimplementation"),
            ("known_scores", "Known scores of the original"),
            ("error_percent", "Off by at most (%)"),
        ];
        Table {
            name: "reimplementations".to_owned(),
            columns: columns(&names),
            sections: vec![self.0.iter().map(row).collect()],
            ..Table::default()
        }
    }
}
