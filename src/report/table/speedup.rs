//! An algorithm against itself: as run exhaustively, or as recorded elsewhere.

use super::Table;
use crate::harness::experiment::Method;
use crate::harness::plan::{Kind, Task};
use crate::report::frame::{Frame, Summary, Values};
use crate::report::results::{Experiment, Results, Row, Source};
use anyhow::Result;

/// The authors' scores are recorded to five decimals.
const RECORDED_PRECISION: f64 = 0.5e-5;

fn is_counterpart(ours: &Row, other: &Row) -> bool {
    let (Some(own), Some(theirs)) = (ours.program.builtin(), other.program.builtin()) else {
        return false;
    };
    let is_same = own.method == theirs.method && own.parameter == theirs.parameter;
    // Refinement has no original, and is held against the PSC that it starts from.
    let refines = own.method == Method::PscRefined && theirs.method == Method::Psc;
    match other.is_recorded() {
        true => is_same || refines,
        false => is_same && !own.as_published && ours.machine == other.machine,
    }
}

/// Each finished run beside each of its finished counterparts, whose columns end in `_other`.
fn pairs(results: &Results, rows: &[&Row]) -> Result<Frame> {
    let side = |is_counterpart: bool| {
        let is_of_side = |row: &&Row| {
            matches!(row.program.kind(), Kind::Exhaustive | Kind::Recorded) == is_counterpart
        };
        let columns =
            ["case", "problem", "program", "status", "cpu_s", "peak_mib", "score", "clusters"];
        results
            .frame_of(&rows.iter().copied().filter(is_of_side).collect::<Vec<_>>(), &columns)?
            .having("status", "ok")
    };
    let all = side(false)?.join(&side(true)?, &["case"])?;
    let (ours, others) = (results.rows_in(&all, "row")?, results.rows_in(&all, "row_other")?);
    all.keep(ours.iter().zip(others).map(|(ours, other)| is_counterpart(ours, other)))?
        .with_ratio("speedup", "cpu_s_other", "cpu_s")?
        .with_ratio("score_ratio", "score", "score_other")
}

/// The runs of `--as-published` that the authors' program has a recorded score for. The column
/// `equal` says whether they agree to the digits recorded.
pub fn reproduced_scores(results: &Results, rows: &[&Row]) -> Result<Frame> {
    let is_wanted = |row: &&Row| matches!(row.program.kind(), Kind::AsPublished | Kind::Recorded);
    let pairs = pairs(results, &rows.iter().copied().filter(is_wanted).collect::<Vec<_>>())?
        .with_any("score_other")?;
    let scores: Vec<_> =
        pairs.numbers("score")?.into_iter().zip(pairs.numbers("score_other")?).collect();
    let equal = |&(ours, theirs): &(Option<f64>, Option<f64>)| {
        let is_equal = ours
            .zip(theirs)
            .is_some_and(|(ours, theirs)| (ours - theirs).abs() <= RECORDED_PRECISION);
        if is_equal { "yes" } else { "no" }
    };
    let recorded = Values::Numbers(pairs.numbers("score_other")?);
    pairs.with("equal", Values::text(&scores, equal))?.with("recorded_score", recorded)
}

/// The pairs that are averaged together agree in these three.
fn with_families(results: &Results, pairs: Frame) -> Result<Frame> {
    let (ours, others) = (results.rows_in(&pairs, "row")?, results.rows_in(&pairs, "row_other")?);
    let has_parameter =
        |row: &Row| row.program.builtin().is_some_and(|builtin| builtin.parameter.is_some());
    let remarks = |row: &Row| {
        row.program.builtin().map(|builtin| builtin.remarks().join(", ")).unwrap_or_default()
    };
    let work = |row: &&Row| match row.case.task {
        _ if has_parameter(row) => "clustering".to_owned(),
        Task::Cluster { objective, .. } => format!("k-{objective}"),
        _ => "single cluster".to_owned(),
    };
    let family = |row: &&Row| match remarks(row) {
        _ if !has_parameter(row) => row.program.label.clone(),
        remarks if remarks.is_empty() => "SC-ℓ and SC-m".to_owned(),
        remarks => format!("SC-ℓ and SC-m ({remarks})"),
    };
    let against = |row: &&Row| match &row.source {
        Source::Recorded(label) => label.clone(),
        _ => remarks(row),
    };
    pairs
        .with("work", Values::text(&ours, work))?
        .with("family", Values::text(&ours, family))?
        .with("whose", Values::text(&others, against))
}

/// Renames the table's keys, which scripts know by other names than the frame's.
fn keyed(mut table: Table, keys: &[(&str, &'static str)]) -> Table {
    for column in &mut table.columns {
        column.key =
            keys.iter().find(|pair| pair.0 == column.key).map_or(column.key, |pair| pair.1);
    }
    table
}

/// Case by case, and as geometric means over the cases that both finished. None if nothing pairs.
pub fn tables(results: &Results, experiment: &Experiment) -> Result<Vec<Table>> {
    let (name, rows) = (&experiment.snapshot.experiment, results.rows_of(experiment));
    let pairs = pairs(results, &rows)?.with_any("speedup")?;
    if pairs.height() == 0 {
        return Ok(Vec::new());
    }
    let is_recorded = results.rows_in(&pairs, "row_other")?.iter().any(|row| row.is_recorded());
    let note = "Recorded times were not measured beside ours, so those speed-ups carry the difference between two machines.";
    let notes = Vec::from_iter(is_recorded.then(|| note.to_owned()));
    let (pairs, families) = (with_families(results, pairs)?, ["work", "family", "whose"]);
    let means = pairs.aggregate(
        &families,
        &[
            ("cases", Summary::Count, "speedup"),
            ("speedup", Summary::GeometricMean, "speedup"),
            ("score_ratio", Summary::GeometricMean, "score_ratio"),
            ("worst_score_ratio", Summary::Max, "score_ratio"),
        ],
    )?;
    let means = Table::of_frame(
        &means,
        &[
            ("work", "Work"),
            ("family", "Program"),
            ("whose", "Against"),
            ("cases", "Cases"),
            ("speedup", "Speed-up (×)"),
            ("score_ratio", "Score ratio"),
            ("worst_score_ratio", "Worst score ratio"),
        ],
        &[],
    )?;
    let cases = Table::of_frame(
        &pairs,
        &[
            ("problem", "Case"),
            ("program", "Program"),
            ("program_other", "Against"),
            ("cpu_s", "CPU time (s)"),
            ("cpu_s_other", "Theirs (s)"),
            ("speedup", "Speed-up (×)"),
            ("score_ratio", "Score ratio"),
            ("peak_mib", "Peak memory (MiB)"),
            ("peak_mib_other", "Theirs (MiB)"),
        ],
        &families,
    )?;
    let keys = [
        ("family", "program"),
        ("whose", "against"),
        ("problem", "case"),
        ("program_other", "against"),
        ("cpu_s_other", "other_cpu_s"),
        ("peak_mib_other", "other_peak_mib"),
        ("clusters_other", "recorded_clusters"),
    ];
    let named = |table, suffix: &str, title: &str| Table {
        name: format!("{name}-{suffix}"),
        title: format!("{name}: {title}"),
        ..keyed(table, &keys)
    };
    let mut tables = vec![
        named(
            Table { notes: notes.clone(), ..means },
            "speedup",
            "speed-up in CPU time, and score ratio (geometric means)",
        ),
        named(
            Table { notes, ..cases },
            "speedup-by-case",
            "speed-up and score ratio, case by case",
        ),
    ];
    let scores = reproduced_scores(results, &rows)?;
    if scores.height() > 0 {
        let scores = Table::of_frame(
            &scores,
            &[
                ("problem", "Case"),
                ("program", "Program"),
                ("score", "Score"),
                ("recorded_score", "Recorded score"),
                ("equal", "Equal"),
                ("clusters", "Clusters"),
                ("clusters_other", "Recorded clusters"),
            ],
            &[],
        )?;
        tables.push(named(
            scores,
            "recorded-scores",
            "our scores beside those recorded from the authors' program",
        ));
    }
    Ok(tables)
}
