//! The report as one page that needs no other file.

use super::chart::{self, Chart};
use super::claims::{Outcome, PREFACE, Verdict};
use super::results::{Results, Row};
use super::table::Table;
use super::{grouped, maps};
use crate::draw::Scene;
use crate::harness::record::{Record, Status};
use anyhow::Result;
use base64::Engine;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::collections::{BTreeMap, BTreeSet};

pub fn page(
    results: &Results,
    rows: &[Row],
    verdicts: &[Verdict],
    charts: &[Chart],
    tables: &[Table],
) -> Result<String> {
    let maps = html! {
        div.maps {
            @for map in maps::all(results, rows) {
                figure {
                    @match &map.picture {
                        Ok(png) => img src={ "data:image/png;base64," (base64::prelude::BASE64_STANDARD.encode(png)) } alt=(map.caption);,
                        Err(error) => p { "No map: " (format!("{error:#}")) },
                    }
                    figcaption { (map.caption) }
                }
            }
        }
    };
    let figures = charts
        .iter()
        .map(|chart| figure(&chart.title, &chart.scene))
        .collect::<Result<Vec<_>>>()?;
    let memory = chart::memory_over_time(rows)
        .map(|scene| figure("Memory over time", &scene))
        .transpose()?;
    let sections = [
        ("verdicts", "Verdicts", (!verdicts.is_empty()).then(|| claims(verdicts))),
        ("figures", "Figures", Some(html! { @for figure in &figures { (figure) } })),
        (
            "tables",
            "Tables",
            Some(
                html! { p { "Click a heading to sort. The best values of a case are bold." } @for one in tables { (table(one)) } },
            ),
        ),
        (
            "memory",
            "Memory over time",
            Some(
                memory.unwrap_or_else(|| html! { p { "No run was long enough for two samples." } }),
            ),
        ),
        ("maps", "Maps", Some(maps)),
        ("missing", "Missing data and unfinished runs", Some(missing(results, rows))),
        ("machine", "Machine and build", Some(provenance(results))),
    ];
    let sections: Vec<_> = sections
        .into_iter()
        .filter_map(|(id, title, content)| Some((id, title, content?)))
        .collect();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "subtraj report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "subtraj report" }
                nav { @for (id, title, _) in &sections { a href={ "#" (id) } { (title) } } }
                @for (id, title, content) in &sections { section id=(id) { h2 { (title) } (content) } }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    Ok(page.into_string())
}

fn figure(title: &str, scene: &Scene) -> Result<Markup> {
    // plotters has escaped the text in it.
    let svg = scene.svg().map_err(|problem| problem.in_file(title.as_ref()))?;
    Ok(html! { figure.chart role="img" aria-label=(title) { (PreEscaped(svg)) } })
}

fn claims(verdicts: &[Verdict]) -> Markup {
    let class = |outcome| match outcome {
        Outcome::Holds => "holds",
        Outcome::Partly => "partly",
        Outcome::DoesNotHold => "fails",
        Outcome::NotTestable => "untested",
    };
    html! {
        p { (PREFACE) }
        ol.verdicts {
            @for verdict in verdicts {
                li {
                    p { span class={ "outcome " (class(verdict.outcome)) } { (verdict.outcome) } " " strong { (verdict.claim) } }
                    p { (verdict.numbers) }
                    p.aside { "Rule: " (verdict.rule) }
                    p.aside { "Caveats: " (verdict.caveats) }
                }
            }
        }
    }
}

fn table(table: &Table) -> Markup {
    html! {
        details open[table.rows().count() <= 30] {
            summary { (table.title) }
            div.scroll {
                table {
                    thead { tr { @for (index, column) in table.columns.iter().enumerate() {
                        th.number[table.is_numeric(index)] scope="col" { button { (column.heading) } }
                    } } }
                    tbody { @for row in table.rows() { tr { @for (index, cell) in row.iter().enumerate() {
                        td.number[table.is_numeric(index)].best[cell.is_best()] { (cell.shown()) }
                    } } } }
                }
            }
        }
    }
}

fn missing(results: &Results, rows: &[Row]) -> Markup {
    let failed = || {
        rows.iter()
            .filter(|row| row.status != Status::Ok)
            .filter_map(|row| Some((row, &row.first?.record)))
    };
    let absent: BTreeMap<_, _> = failed()
        .filter(|run| run.0.status == Status::NoData)
        .map(|(row, record)| (&row.case.dataset, &record.detail))
        .collect();
    let unfinished =
        grouped(failed().filter(|run| run.0.status != Status::NoData), |(row, record)| {
            (&row.program.label, row.status, &record.detail)
        });
    html! {
        @if absent.is_empty() { p { "No data set was missing." } }
        ul {
            @for (name, advice) in absent { li { strong { (name) } " was missing: " (advice) "." } }
            @if results.not_run > 0 { li { (results.not_run) " planned runs have not been made: a profile or filter left them out, or the harness was stopped." } }
            @for runs in &unfinished {
                @let datasets: BTreeSet<&str> = runs.iter().map(|run| &*run.0.case.dataset).collect();
                li { strong { (runs[0].0.program.label) } ": " (runs[0].0.status) " (" (runs[0].1.detail) ") in " (runs.len()) " cases, on " (Vec::from_iter(datasets).join(", ")) "." }
            }
        }
    }
}

fn provenance(results: &Results) -> Markup {
    let repeats = results
        .entries
        .iter()
        .flat_map(|entry| &entry.repeats)
        .filter(|repeat| repeat.record.usage.is_some());
    let records: BTreeMap<&str, &Record> =
        repeats.map(|repeat| (&*repeat.key, &repeat.record)).collect();
    let distinct = |of: fn(&Record) -> String| {
        records.values().map(|record| of(record)).collect::<BTreeSet<_>>()
    };
    let (finished, seconds) = (
        distinct(|record| record.provenance.finished.clone()),
        records.values().flat_map(|r| &r.usage).map(|usage| usage.wall_s).sum::<f64>(),
    );
    let facts = [
        ("Machine", distinct(|record| record.provenance.machine.to_string())),
        (
            "Build",
            distinct(|record| {
                format!(
                    "executable {}, measured by {}",
                    record.provenance.build, record.provenance.harness
                )
            }),
        ),
        (
            "Limits",
            distinct(|record| {
                format!(
                    "{} s and {} MiB",
                    record.provenance.limits.seconds,
                    record.provenance.limits.bytes >> 20
                )
            }),
        ),
    ];
    html! {
        dl {
            dt { "Runs" }
            dd {
                (records.len()) ", which took " (format!("{:.1}", seconds / 60.0)) " minutes in all"
                @if let (Some(first), Some(last)) = (finished.first(), finished.last()) { ", from " (first) " to " (last) }
            }
            @for (name, values) in facts { dt { (name) } @for value in values { dd { (value) } } }
        }
    }
}
