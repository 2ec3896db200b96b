//! What a report opens with: what was reproduced, and then what was not and why.

use super::frame::{Frame, Summary};
use super::results::Results;
use super::table::{MEASURED_ORIGINAL, markdown, reproduced_scores};
use super::{counted, sentence};
use anyhow::Result;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use subtraj_harness::plan::Kind;
use subtraj_harness::record::Status;

pub struct Opening {
    pub achieved: Vec<String>,
    pub lacking: Vec<String>,
    /// Whether any score is held against the authors' program.
    is_reproduction: bool,
}

impl Opening {
    pub fn of(results: &Results) -> Result<Self> {
        let mut achieved = Vec::new();
        let mut lacking = Vec::new();
        let scores = reproduced_scores(
            results,
            &results.rows_where(|row| row.is_measured() || row.is_recorded()),
        )?;
        let faster = speedup(&scores)?;
        let scores =
            scores.aggregate(&["problem", "program"], &[("equal", Summary::Min, "equal")])?;
        if scores.height() > 0 {
            let equal = scores.having("equal", "yes")?.height();
            achieved.push(format!(
                "--as-published gives {equal} of the {} known from the authors' program, to the last digit{}.",
                counted(scores.height(), "score"),
                faster.unwrap_or_default()
            ));
            let unequal = scores.having("equal", "no")?;
            let names = unequal.texts("program")?.into_iter().zip(unequal.texts("problem")?);
            lacking.extend(names.map(|(program, problem)| {
                format!("{program} misses the recorded score on {problem}.")
            }));
        }
        let is_reproduction = scores.height() > 0;
        if is_reproduction {
            lacking.push("The paper's own clustering tables are not among the recorded figures, so scores are held against runs of the authors' program alone.".to_owned());
        }
        if results.rows.iter().any(|row| row.program.kind() == Kind::Competitor) {
            lacking.push("The competitors are our reimplementations, so their time and memory are not the originals'.".to_owned());
        }
        if let Some(agreement) = &results.agreement {
            achieved.push(format!("{}.", agreement.headline()));
            let differences = agreement.differences.iter();
            lacking
                .extend(differences.map(|line| format!("Differs from the published run: {line}.")));
            lacking.extend(agreement.not_compared().map(|line| format!("Published run: {line}.")));
        }
        achieved.push(finished(results)?);
        lacking.extend(unfinished(results)?);
        let other_data = results.summary.having("matches_catalogue", "no")?.texts("dataset")?;
        lacking.extend(BTreeSet::from_iter(other_data).iter().map(|name| {
            format!("The copy of {name} used here lacks the catalogue's checksum: it is not the file that `data fetch` gets.")
        }));
        lacking.extend(results.warnings().iter().map(|warning| sentence(&format!("In {warning}"))));
        Ok(Self { achieved, lacking, is_reproduction })
    }

    /// For `achieved`, and for `lacking`.
    pub fn headings(&self) -> [&'static str; 2] {
        match self.is_reproduction {
            true => ["What was reproduced", "What was not, and why"],
            false => ["What was run", "What is missing or stale"],
        }
    }

    pub fn markdown(&self) -> String {
        let list = |lines: &[String]| {
            lines.iter().map(|line| format!("- {}\n", markdown::text(line))).collect::<String>()
        };
        let parts = self.headings().into_iter().zip([&self.achieved, &self.lacking]);
        let parts = parts.filter(|(_, lines)| !lines.is_empty());
        Vec::from_iter(parts.map(|(heading, lines)| format!("{heading}:\n\n{}", list(lines))))
            .join("\n")
    }
}

/// Against one series of times: that measured here if there is one, or else the least flattering.
fn speedup(scores: &Frame) -> Result<Option<String>> {
    let timed = scores.with_any("speedup")?;
    let timed =
        timed.take(timed.groups(&["problem", "program", "whose"])?.iter().map(|same| same[0]))?;
    let wanted =
        [("speedup", Summary::GeometricMean, "speedup"), ("cases", Summary::Count, "speedup")];
    let series = timed.aggregate(&["whose"], &wanted)?;
    let names = series.texts("whose")?;
    let factors = series.numbers("speedup")?;
    let cases = series.indices("cases")?;
    let lowest = (0..names.len())
        .min_by(|&a, &b| factors[a].partial_cmp(&factors[b]).unwrap_or(Ordering::Equal));
    let place = names.iter().position(|name| name == MEASURED_ORIGINAL).or(lowest).unwrap_or(0);
    Ok(factors.get(place).copied().flatten().map(|factor| {
        let whose = if names[place] == MEASURED_ORIGINAL {
            "as measured here".to_owned()
        } else {
            format!("as recorded in “{}”", names[place])
        };
        format!(
            ", in 1/{factor:.0} of its CPU time {whose} (geometric mean of {})",
            counted(cases[place], "case")
        )
    }))
}

fn finished(results: &Results) -> Result<String> {
    let distinct = results.runs.with_any("wall_s")?.aggregate(
        &["key"],
        &[("wall_s", Summary::First, "wall_s"), ("status", Summary::First, "status")],
    )?;
    let minutes = distinct.numbers("wall_s")?.into_iter().flatten().sum::<f64>() / 60.0;
    let done = distinct.having("status", "ok")?.height();
    Ok(format!(
        "{done} of {} finished with a valid result; they took {minutes:.1} minutes in all.",
        counted(distinct.height(), "run")
    ))
}

fn unfinished(results: &Results) -> Result<Vec<String>> {
    let failed = |is_absent: bool| {
        results.rows_where(|row| {
            row.is_measured()
                && row.status != Status::Ok
                && (row.status == Status::NoData) == is_absent
        })
    };
    let detail = |row: &super::results::Row| {
        row.sample.as_ref().map(|run| run.record.detail.clone()).unwrap_or_default()
    };
    let mut lines = Vec::new();
    for rows in results.grouped(&failed(true), &["dataset"])? {
        lines.push(format!("{} was missing: {}.", rows[0].case.dataset, detail(rows[0])));
    }
    for rows in results.grouped(&failed(false), &["program", "status", "time_limit_s"])? {
        let datasets =
            Vec::from_iter(rows.iter().map(|row| &*row.case.dataset).collect::<BTreeSet<_>>())
                .join(", ");
        lines.push(format!(
            "{}: {} ({}) in {}, on {datasets}.",
            rows[0].program.label,
            rows[0].status,
            detail(rows[0]),
            counted(rows.len(), "case")
        ));
    }
    Ok(lines)
}
