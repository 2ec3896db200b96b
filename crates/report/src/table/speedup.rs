//! An algorithm against itself: as run exhaustively, or as recorded elsewhere.

use super::Table;
use crate::frame::{Frame, Summary, Values};
use crate::results::{Experiment, Results, Row, Source};
use anyhow::Result;
use std::collections::HashSet;
use subtraj_harness::experiment::Method;
use subtraj_harness::plan::{Kind, Task};

/// In the column `whose`.
pub const MEASURED_ORIGINAL: &str = "original, measured here";
/// The authors' scores are recorded to five decimals.
const RECORDED_PRECISION: f64 = 0.5e-5;

fn is_counterpart(ours: &Row, other: &Row) -> bool {
    let (Some(own), Some(theirs)) = (ours.program.builtin(), other.program.algorithm()) else {
        return false;
    };
    let is_same = ours.program.algorithm() == Some(theirs);
    // Refinement has no original, and is held against the PSC that it starts from.
    let refines = own.method == Method::PscRefined && theirs.method == Method::Psc;
    match other.program.kind() {
        Kind::Recorded => is_same || refines,
        Kind::Original => (is_same || refines) && ours.machine == other.machine,
        _ => is_same && !own.as_published && ours.machine == other.machine,
    }
}

/// Each finished run beside each of its finished counterparts, whose columns end in `_other`.
/// An original program that was measured here is a counterpart in every experiment that has records.
fn pairs(results: &Results, rows: &[&Row]) -> Result<Frame> {
    let is_other = |row: &&Row| {
        matches!(row.program.kind(), Kind::Exhaustive | Kind::Recorded | Kind::Original)
    };
    let (mut others, ours): (Vec<&Row>, Vec<&Row>) = rows.iter().copied().partition(is_other);
    if others.iter().any(|row| row.is_recorded()) {
        others.retain(|row| row.program.kind() != Kind::Original);
        others.extend(results.rows_where(|row| row.program.kind() == Kind::Original));
    }
    let side = |rows: &[&Row]| {
        let columns = ["problem", "program", "status", "cpu_s", "peak_mib", "score", "clusters"];
        results.frame_of(rows, &columns)?.having("status", "ok")
    };
    let all = side(&ours)?.join(&side(&others)?, &["problem"])?;
    all.keep(sides(results, &all)?.into_iter().map(|(ours, other)| is_counterpart(ours, other)))?
        .with_ratio("speedup", "cpu_s_other", "cpu_s")?
        .with_ratio("score_ratio", "score", "score_other")
}

/// Our row and the other one, for each of `pairs`.
fn sides<'a>(results: &'a Results, pairs: &Frame) -> Result<Vec<(&'a Row, &'a Row)>> {
    let ours = results.rows_in(pairs, "row")?;
    Ok(ours.into_iter().zip(results.rows_in(pairs, "row_other")?).collect())
}

/// A recorded time is from another machine, so it gives a speed-up only where none was measured here.
fn timed_pairs(results: &Results, rows: &[&Row]) -> Result<Frame> {
    let all = pairs(results, rows)?.with_any("speedup")?;
    let sides = sides(results, &all)?;
    let measured = sides.iter().filter(|(_, other)| other.program.kind() == Kind::Original);
    let measured = HashSet::<_>::from_iter(measured.map(|(ours, _)| ours.index));
    all.keep(
        sides.iter().map(|(ours, other)| !(other.is_recorded() && measured.contains(&ours.index))),
    )
}

/// The runs of `--as-published` that the authors' program has a recorded score for. The column
/// `equal` says whether they agree to the digits recorded.
pub fn reproduced_scores(results: &Results, rows: &[&Row]) -> Result<Frame> {
    let is_wanted = |row: &&Row| {
        matches!(row.program.kind(), Kind::AsPublished | Kind::Recorded | Kind::Original)
    };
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
    let pairs =
        pairs.with("equal", Values::text(&scores, equal))?.with("recorded_score", recorded)?;
    with_families(results, pairs)
}

/// Each score of a reimplemented competitor beside each of its original's, and by how many per
/// cent it is off, in `off_percent`.
pub fn competitor_scores(results: &Results) -> Result<Frame> {
    let rows = results.rows_where(|row| {
        matches!(row.program.kind(), Kind::Competitor | Kind::Recorded | Kind::Original)
    });
    let pairs = with_families(results, pairs(results, &rows)?.with_any("score_ratio")?)?;
    // Experiments share runs, and two files may record one score.
    let pairs = pairs
        .take(pairs.groups(&["problem", "program", "score_other"])?.iter().map(|same| same[0]))?;
    let off = Values::numbers(&pairs.numbers("score_ratio")?, |ratio| {
        Some((1e6 * (ratio.as_ref()? - 1.0)).round() / 1e4 + 0.0)
    });
    let recorded = Values::Numbers(pairs.numbers("score_other")?);
    pairs.with("off_percent", off)?.with("original_score", recorded)
}

/// `None` if no competitor has been run where its original's score is known.
pub fn competitors(results: &Results) -> Result<Option<Table>> {
    let names = [
        ("program", "Program"),
        ("problem", "Case"),
        ("whose", "Against"),
        ("score", "Score"),
        ("original_score", "Original's score"),
        ("off_percent", "Off by (%)"),
    ];
    let scores = competitor_scores(results)?;
    let title = "Our competitors beside the originals".to_owned();
    let table = Table {
        name: "competitors".to_owned(),
        title,
        ..Table::of_frame(&scores, &names, &["program"])?
    };
    Ok((scores.height() > 0).then(|| keyed(table, &[("problem", "case"), ("whose", "against")])))
}

/// The pairs that are averaged together agree in these three.
fn with_families(results: &Results, pairs: Frame) -> Result<Frame> {
    let ours = results.rows_in(&pairs, "row")?;
    let others = results.rows_in(&pairs, "row_other")?;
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
        Source::Recorded(record) => record.figure.label.clone(),
        _ if row.program.kind() == Kind::Original => MEASURED_ORIGINAL.to_owned(),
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
        if let Some((_, renamed)) = keys.iter().find(|pair| pair.0 == column.key) {
            column.key = (*renamed).to_owned();
        }
    }
    table
}

/// Case by case, and as geometric means over the cases that both finished. None if nothing pairs.
pub fn tables(results: &Results, experiment: &Experiment) -> Result<Vec<Table>> {
    let name = &experiment.snapshot.experiment;
    let rows = results.rows_of(experiment);
    let pairs = timed_pairs(results, &rows)?;
    if pairs.height() == 0 {
        return Ok(Vec::new());
    }
    let is_recorded = results.rows_in(&pairs, "row_other")?.iter().any(|row| row.is_recorded());
    let note = "Recorded times were not measured beside ours, so those speed-ups carry the difference between two machines.";
    let whose = crate::whose::note(results.rows_in(&pairs, "row")?);
    let notes = Vec::from_iter(is_recorded.then(|| note.to_owned()).into_iter().chain(whose));
    let pairs = with_families(results, pairs)?;
    let families = ["work", "family", "whose"];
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
                ("whose", "Against"),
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
