//! The report as one page that needs no other file.

use super::chart::{self, Chart};
use super::claims::{Docket, Outcome, Verdicts};
use super::frame::Summary;
use super::maps;
use super::opening::Opening;
use super::results::Results;
use super::table::Table;
use anyhow::Result;
use base64::Engine;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use subtraj_scene::Scene;

pub fn page(
    results: &Results,
    opening: &Opening,
    docket: &Docket,
    verdicts: &[Verdicts],
    charts: &[Chart],
    tables: &[Table],
) -> Result<String> {
    let maps = html! {
        div.maps {
            @for map in maps::all(results)? {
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
    let memory = chart::memory_over_time(results)?
        .map(|scene| figure("Memory over time", &scene))
        .transpose()?;
    let sections = [
        ("done", opening.headings()[0], list(&opening.achieved)),
        ("missing", opening.headings()[1], list(&opening.lacking)),
        ("verdicts", "Verdicts", (!verdicts.is_empty()).then(|| claims(docket, verdicts))),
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
        ("machine", "Machine and build", Some(provenance(results)?)),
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
    let svg = scene.svg()?;
    Ok(html! { figure.chart role="img" aria-label=(title) { (PreEscaped(svg)) } })
}

fn list(lines: &[String]) -> Option<Markup> {
    (!lines.is_empty()).then(|| html! { ul { @for line in lines { li { (line) } } } })
}

fn claims(docket: &Docket, files: &[Verdicts]) -> Markup {
    let class = |outcome| match outcome {
        Outcome::Holds | Outcome::HoldsWhereDecided | Outcome::AgreesSoFar => "holds",
        Outcome::Partly => "partly",
        Outcome::DoesNotHold | Outcome::DisagreesSoFar => "fails",
        Outcome::TooLittleEvidence => "untested",
    };
    let badge = |outcome| html! { span class={ "outcome " (class(outcome)) } { (outcome) } };
    html! {
        @for paragraph in docket.method() { p { (paragraph) } }
        @for ground in docket.grounds(files) { (table(&ground)) }
        @for verdicts in files {
            @let has_sides = verdicts.file.evidence.len() > 1;
            h3 { (verdicts.title()) }
            @for evidence in &verdicts.file.evidence {
                @if let Some(about) = &evidence.about { p { strong { (evidence.name) ". " } (about) } }
            }
            ol.verdicts { @for verdict in &verdicts.all {
                li {
                    p { strong { (verdict.claim.says) } " " small { @if let Some(source) = &verdict.claim.source { (source) } } }
                    @for own in &verdict.judgements { p { (own.evidence.name) ": " (badge(own.outcome())) (own.mark()) } }
                    @for (index, first) in verdict.judgements[0].statements.iter().enumerate() {
                        p.aside { (first.in_full()) "." }
                        @for own in &verdict.judgements {
                            @let judged = &own.statements[index];
                            details.cases {
                                summary { @if has_sides { (own.evidence.name) " – " } (judged.outcome()) ": " (judged.findings()) }
                                @if judged.has_cases() { (grid(&judged.table())) }
                            }
                        }
                    }
                }
            } }
        }
    }
}

fn table(table: &Table) -> Markup {
    html! {
        details open[table.rows().count() <= 30] {
            summary { (table.title) }
            (grid(table))
            @for note in &table.notes { p.aside { (note) } }
        }
    }
}

fn grid(table: &Table) -> Markup {
    html! {
        div.scroll {
            table {
                thead { tr { @for (index, column) in table.columns.iter().enumerate() {
                    th.number[table.is_numeric(index)] scope="col" { button { (column.heading) } }
                } } }
                tbody { @for row in table.rows() { tr { @for (index, cell) in row.iter().enumerate() {
                    td.number[table.is_numeric(index)].best[cell.is_best()] { (cell.shown()) small { (cell.range()) } }
                } } } }
            }
        }
    }
}

fn provenance(results: &Results) -> Result<Markup> {
    let measured = results.runs.with_any("wall_s")?;
    let distinct = |keys: &[&str]| {
        let wanted = [
            ("runs", Summary::Distinct, "key"),
            ("from", Summary::Min, "finished"),
            ("to", Summary::Max, "finished"),
        ];
        measured.aggregate(keys, &wanted)
    };
    let names = [
        ("machine", "Machine"),
        ("build", "Build"),
        ("commit", "Commit"),
        ("runs", "Runs"),
        ("from", "From"),
        ("to", "To"),
    ];
    let builds = Table {
        title: "Machines and builds".to_owned(),
        ..Table::of_frame(&distinct(&["machine", "build", "commit"])?, &names, &[])?
    };
    let names = [("time_limit_s", "Seconds"), ("memory_limit_bytes", "Bytes"), ("runs", "Runs")];
    let limits = Table::of_frame(&distinct(&["time_limit_s", "memory_limit_bytes"])?, &names, &[])?;
    Ok(html! { (table(&builds)) (table(&Table { title: "Limits".to_owned(), ..limits })) })
}
