//! What a report opens with: what was reproduced, and then what was not and why.

use super::agreement::Agreement;
use super::frame::{Summary, Values};
use super::results::Results;
use super::table::{markdown, reproduced_scores};
use super::{counted, sentence};
use crate::harness::plan::Kind;
use crate::harness::record::Status;
use anyhow::Result;
use std::collections::BTreeSet;

pub struct Opening {
    pub achieved: Vec<String>,
    pub lacking: Vec<String>,
}

impl Opening {
    pub fn of(results: &Results, agreement: Option<&Agreement>) -> Result<Self> {
        let (mut achieved, mut lacking) = (Vec::new(), Vec::new());
        let scores = reproduced_scores(
            results,
            &results.rows_where(|row| row.is_measured() || row.is_recorded()),
        )?;
        let scores = scores.aggregate(
            &["problem", "program"],
            &[("equal", Summary::Min, "equal"), ("speedup", Summary::First, "speedup")],
        )?;
        if scores.height() > 0 {
            let equal = scores.having("equal", "yes")?.height();
            let all =
                scores.clone().with("all", Values::Text(vec![String::new(); scores.height()]))?;
            let speedup = all
                .aggregate(&["all"], &[("speedup", Summary::GeometricMean, "speedup")])?
                .numbers("speedup")?[0];
            let faster = speedup.map(|factor| {
                format!(", in 1/{factor:.0} of its recorded CPU time (geometric mean)")
            });
            achieved.push(format!(
                "--as-published gives {equal} of the {} recorded from the authors' program, to the last digit{}.",
                counted(scores.height(), "score"),
                faster.unwrap_or_default()
            ));
            let unequal = scores.having("equal", "no")?;
            let names = unequal.texts("program")?.into_iter().zip(unequal.texts("problem")?);
            lacking.extend(names.map(|(program, problem)| {
                format!("{program} misses the recorded score on {problem}.")
            }));
        }
        if results.rows.iter().any(|row| row.is_evidence) {
            lacking.push("The paper's own clustering tables are not among the recorded figures, so scores are held against runs of the authors' program alone.".to_owned());
            if results.rows.iter().any(|row| row.program.kind() == Kind::Competitor) {
                lacking.push("The competitors are our reimplementations, so their time and memory are not the originals'.".to_owned());
            }
        }
        achieved.extend(agreement.map(|agreement| format!("{}.", agreement.headline())));
        lacking.extend(
            agreement
                .iter()
                .flat_map(|agreement| &agreement.differences)
                .map(|line| format!("Differs from the published run: {line}.")),
        );
        achieved.push(finished(results)?);
        lacking.extend(unfinished(results)?);
        let other_data = results.summary.having("matches_catalogue", "no")?.texts("dataset")?;
        lacking.extend(BTreeSet::from_iter(other_data).iter().map(|name| {
            format!("The copy of {name} used here lacks the catalogue's checksum: it is not the file that `data fetch` gets.")
        }));
        lacking.extend(results.warnings().iter().map(|warning| sentence(&format!("In {warning}"))));
        Ok(Self { achieved, lacking })
    }

    pub fn markdown(&self) -> String {
        let list = |lines: &[String]| {
            lines.iter().map(|line| format!("- {}\n", markdown::text(line))).collect::<String>()
        };
        format!(
            "Reproduced:\n\n{}\nNot reproduced, and why:\n\n{}",
            list(&self.achieved),
            list(&self.lacking)
        )
    }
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
