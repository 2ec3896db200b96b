//! Verdicts as Markdown, and their cases as a table and as `verdicts.csv`.

use super::amount::Range;
use super::cases::{Case, Finding, Truth};
use super::figures::NOISE;
use super::outcome::SMALLEST_SAMPLE;
use super::{Docket, Judged, Judgement, Verdict, Verdicts};
use crate::frame::{Frame, Values};
use crate::table::{Cell, Number, Table, columns, markdown};
use anyhow::Result;
use std::collections::BTreeSet;

/// Marks a verdict that rests on a reimplementation.
const DAGGER: &str = "†";

impl Case<'_> {
    fn outcome(&self) -> &'static str {
        match self.truth() {
            Some(Truth::True) => "true",
            Some(Truth::False) => "false",
            Some(Truth::Open) | None => "open",
        }
    }

    /// Why it is left out, or open.
    fn reason(&self) -> String {
        match &self.finding {
            Err(reason) => format!("left out: {reason}"),
            Ok(own) if own.truth() == Truth::Open => own.quotient.doubts.join("; "),
            Ok(_) => String::new(),
        }
    }

    fn text(&self, of: fn(&Finding) -> Option<String>) -> String {
        self.finding.as_ref().ok().and_then(of).unwrap_or_default()
    }

    fn number(&self, of: fn(&Finding) -> Option<f64>) -> Option<f64> {
        self.finding.as_ref().ok().and_then(of)
    }

    fn program(&self) -> String {
        self.finding.as_ref().map_or(&self.row.program.label, |own| &own.of.program).clone()
    }
}

impl Judged<'_> {
    pub fn table(&self) -> Table {
        let row = |case: &Case| {
            let range = case.finding.as_ref().ok().map(|own| own.quotient.amount.range());
            vec![
                Cell::text(case.row.case.problem()),
                Cell::Number(Number {
                    value: case.number(|own| own.quotient.amount.value),
                    range: range.map(|Range { low, high }| [low, high]),
                    digits: 3,
                    is_best: false,
                }),
                Cell::text(if case.finding.is_ok() { case.outcome() } else { "–" }),
                Cell::text(case.text(|own| Some(own.test.metric.to_string()))),
                Cell::text(case.program()),
                Cell::number(case.number(|own| own.of.amount.value), 4),
                Cell::text(case.source()),
                Cell::text(case.text(|own| Some(own.against.as_ref()?.program.clone()))),
                Cell::number(case.number(|own| own.against.as_ref()?.amount.value), 4),
                Cell::text(case.text(|own| Some(own.against.as_ref()?.source.clone()))),
                Cell::text(case.reason()),
            ]
        };
        let headings = "Case,Ratio,Outcome,Metric,Of,Figure,Source,Against,Figure,Source,Why";
        Table {
            columns: columns(&Vec::from_iter(
                headings.split(',').map(|heading| (heading, heading)),
            )),
            sections: vec![self.cases.iter().map(row).collect()],
            ..Table::default()
        }
    }

    pub fn has_cases(&self) -> bool {
        !self.cases.is_empty()
    }

    /// Its words, and the rule if those are the author's own.
    pub fn in_full(&self) -> String {
        let remark = if self.statement.remark { "Remark: " } else { "" };
        let rule = self.statement.says.as_ref().map(|_| format!(" ({})", self.rule));
        format!("{remark}{}{}", self.says(), rule.unwrap_or_default())
    }
}

impl Judgement<'_> {
    pub fn mark(&self) -> String {
        if self.has_stand_ins() { format!(" {DAGGER}") } else { String::new() }
    }
}

impl Verdicts<'_> {
    pub fn title(&self) -> &str {
        self.file.title.as_deref().unwrap_or("Claims")
    }

    fn markdown(&self) -> String {
        let text = markdown::text;
        let names = Vec::from_iter(self.file.evidence.iter().map(|own| text(&own.name)));
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let head =
            |cells: Vec<String>| line(cells.clone()) + &line(vec!["---".to_owned(); cells.len()]);
        let mut page = format!("# {}\n\n", text(self.title()));
        page += &head(
            [&["Claim".into(), names[0].clone(), "Deciding figure".into()], &names[1..]].concat(),
        );
        for (number, Verdict { claim, judgements }) in (1..).zip(&self.all) {
            let outcome = |own: &Judgement| format!("**{}**{}", own.outcome(), own.mark());
            let first = &judgements[0];
            let mut cells = vec![
                format!("{number}. {}", text(&claim.says)),
                outcome(first),
                text(&first.deciding_figure()),
            ];
            cells.extend(judgements[1..].iter().map(outcome));
            page += &line(cells);
        }
        for evidence in &self.file.evidence {
            page.extend(
                evidence.about.iter().map(|about| {
                    format!("\n**{}.** {}\n", text(&evidence.name), text(about.trim()))
                }),
            );
        }
        for (number, Verdict { claim, judgements }) in (1..).zip(&self.all) {
            let source = claim
                .source
                .as_ref()
                .map(|source| format!(" {}.", text(source)))
                .unwrap_or_default();
            page += &format!(
                "\n## {number}. {}\n\nIts name is {}.{source}\n\n",
                text(&claim.says),
                text(&claim.name)
            );
            page += &head([&["Statement".to_owned()], &names[..]].concat());
            for (index, first) in judgements[0].statements.iter().enumerate() {
                let findings = judgements.iter().map(|own| &own.statements[index]);
                let findings =
                    findings.map(|own| format!("**{}**: {}", own.outcome(), text(&own.findings())));
                page += &line(
                    [format!("{}. {}", index + 1, text(&first.in_full()))]
                        .into_iter()
                        .chain(findings)
                        .collect(),
                );
            }
        }
        page
    }
}

impl Docket<'_> {
    /// How verdicts are reached, in paragraphs.
    pub fn method(&self) -> Vec<String> {
        vec![
            format!(
                "Each figure has a range: that of its repeats, {:.0}% either way for a time that was taken once, the rounding \
                 of a recorded figure, and the known error of a reimplementation. A stopped run has no upper end. A case is true \
                 or false if it is so across the whole range of its ratio, and otherwise open. Times are compared only within one machine.",
                100.0 * NOISE
            ),
            format!(
                "One false case refutes a statement about all, and one true case proves one about any. Otherwise it takes \
                 {SMALLEST_SAMPLE} decided cases on two data sets or more; with fewer, a statement agrees or disagrees so far. It holds \
                 where decided if its open cases could still turn it. A claim holds if all its statements do, and partly if some do and \
                 some do not. Remarks do not count. verdicts.csv has every case."
            ),
        ]
    }

    /// What the verdicts rest on besides the runs, as far as any does.
    pub fn grounds(&self, verdicts: &[Verdicts]) -> Vec<Table> {
        let judgements =
            || verdicts.iter().flat_map(|own| &own.all).flat_map(|own| &own.judgements);
        let used = BTreeSet::from_iter(
            judgements().flat_map(|own| &own.statements).flat_map(Judged::sources),
        );
        let files =
            self.results.experiments.iter().flat_map(|own| &own.snapshot.presentation.sources);
        let files = files.filter(|file| used.contains(&*file.source));
        let files = BTreeSet::from_iter(files.map(|file| [&file.source, &file.about]));
        let recorded = Table {
            name: "recorded-sources".to_owned(),
            title: "Where recorded figures come from".to_owned(),
            columns: columns(&[("source", "Source"), ("about", "Machine, build and command")]),
            sections: vec![files.iter().map(|row| row.map(Cell::text).into()).collect()],
            ..Table::default()
        };
        let title = format!(
            "{DAGGER} Rests on our reimplementations, which agree with the originals as follows"
        );
        let trust = judgements()
            .any(Judgement::has_stand_ins)
            .then(|| Table { title, ..self.trust.table() });
        trust.into_iter().chain([recorded]).filter(|table| table.rows().next().is_some()).collect()
    }

    /// `opening` says what was run, and what was not.
    pub fn markdown(&self, verdicts: &[Verdicts], opening: &str) -> String {
        let mut page = Vec::from_iter(verdicts.iter().map(Verdicts::markdown)).join("\n");
        page += &format!("\n# Method and sources\n\n{}\n", self.method().join("\n\n"));
        for table in self.grounds(verdicts) {
            page += &format!("\n{}:\n\n{}", table.title, markdown::table(&table));
        }
        format!("{page}\n{opening}")
    }

    /// A row for each body of evidence, statement and case.
    pub fn frame(&self, verdicts: &[Verdicts]) -> Result<Frame> {
        struct Line<'a> {
            verdict: &'a Verdict<'a>,
            judgement: &'a Judgement<'a>,
            number: u64,
            judged: &'a Judged<'a>,
            case: &'a Case<'a>,
        }
        let mut lines = Vec::new();
        for verdict in verdicts.iter().flat_map(|own| &own.all) {
            for judgement in &verdict.judgements {
                for (number, judged) in (1..).zip(&judgement.statements) {
                    lines.extend(judged.cases.iter().map(|case| Line {
                        verdict,
                        judgement,
                        number,
                        judged,
                        case,
                    }));
                }
            }
        }
        let text = |of| Values::text(&lines, |line| line.case.text(of));
        let number = |of| Values::numbers(&lines, |line| line.case.number(of));
        let yes = |is_so: fn(&Line) -> bool| {
            Values::text(&lines, |line| if is_so(line) { "yes" } else { "no" })
        };
        Frame::new([
            ("claim", Values::text(&lines, |line| line.verdict.claim.name.clone())),
            ("statement", Values::integers(&lines, |line| Some(line.number))),
            ("evidence", Values::text(&lines, |line| line.judgement.evidence.name.clone())),
            ("experiment", Values::text(&lines, |line| line.case.row.case.experiment.clone())),
            ("dataset", Values::text(&lines, |line| line.case.row.case.dataset.clone())),
            ("case", Values::text(&lines, |line| line.case.row.case.problem())),
            ("metric", text(|own| Some(own.test.metric.to_string()))),
            ("of", Values::text(&lines, |line| line.case.program())),
            ("of_value", number(|own| own.of.amount.value)),
            ("of_source", Values::text(&lines, |line| line.case.source())),
            ("against", text(|own| Some(own.against.as_ref()?.program.clone()))),
            ("against_value", number(|own| own.against.as_ref()?.amount.value)),
            ("against_source", text(|own| Some(own.against.as_ref()?.source.clone()))),
            ("ratio", number(|own| own.quotient.amount.value)),
            ("ratio_min", number(|own| Some(own.quotient.amount.range().low))),
            ("ratio_max", number(|own| Some(own.quotient.amount.range().high))),
            ("outcome", Values::text(&lines, |line| line.case.outcome())),
            ("left_out", yes(|line| line.case.finding.is_err())),
            ("reason", Values::text(&lines, |line| line.case.reason())),
            ("remark", yes(|line| line.judged.statement.remark)),
            ("statement_verdict", Values::text(&lines, |line| line.judged.outcome())),
            ("claim_verdict", Values::text(&lines, |line| line.judgement.outcome())),
        ])
    }
}
