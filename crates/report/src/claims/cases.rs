//! From a statement and the rows of a report to its cases.

use super::amount::Amount;
use super::figures::{Figure, Party, Witness, source};
use crate::results::{Results, Row};
use anyhow::Result;
use subtraj_harness::claims::{Base, Statement, Take, Test};
use subtraj_harness::experiment::filter::Filter;
use subtraj_harness::metric::Metric;

/// A data set counts as larger than the smallest if it has this many times its vertices.
pub const LARGER: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    /// The figures allow either.
    Open,
    True,
}

/// One test of a statement.
#[derive(Clone)]
pub struct Case<'a> {
    /// A row that it is about.
    pub row: &'a Row,
    pub vertices: Option<f64>,
    /// Or else why it is left out.
    pub finding: Result<Finding, String>,
    /// The same for the same programs on another data set.
    series: Series,
}

#[derive(Clone, PartialEq)]
struct Series {
    of: String,
    against: Option<String>,
    /// Only for time and memory, since other figures do not depend on it.
    machine: Option<String>,
}

#[derive(Clone)]
pub struct Finding {
    pub test: Test,
    pub of: Figure,
    pub against: Option<Figure>,
    /// What is held to the limit.
    pub quotient: Figure,
}

impl Finding {
    pub fn truth(&self) -> Truth {
        let kept = self.quotient.amount.keeps_to(self.test.limit);
        kept.map_or(Truth::Open, |kept| if kept { Truth::True } else { Truth::False })
    }
}

impl Case<'_> {
    pub fn truth(&self) -> Option<Truth> {
        Some(self.finding.as_ref().ok()?.truth())
    }

    pub fn machine(&self) -> Option<&str> {
        self.series.machine.as_deref()
    }

    pub fn source(&self) -> String {
        source(self.row)
    }
}

/// One statement on one body of evidence.
pub struct Inquiry<'a> {
    pub results: &'a Results,
    /// Those of the experiments beside the claims file.
    pub rows: &'a [&'a Row],
    pub witness: Witness<'a>,
    pub statement: &'a Statement,
    pub tests: Vec<Test>,
}

impl<'a> Inquiry<'a> {
    pub fn cases(&self) -> Result<Vec<Case<'a>>> {
        let mut cases = self.plain_cases(&self.statement.filter)?;
        let bases = match &self.statement.relative_to {
            None => return Ok(cases),
            Some(Base::Size(_)) => cases.clone(),
            Some(Base::Other(other)) => {
                let mut filter = self.statement.filter.clone();
                filter.0.extend(other.0.clone());
                self.plain_cases(&filter)?
            }
        };
        for case in &mut cases {
            let base = self.base_of(case, &bases);
            case.finding =
                std::mem::replace(&mut case.finding, Err(String::new())).and_then(|own| {
                    let base = base?;
                    let [of, against] = [own.quotient, base.clone()];
                    Ok(Finding {
                        quotient: of.over(&against),
                        of,
                        against: Some(against),
                        test: own.test,
                    })
                });
        }
        Ok(cases)
    }

    /// What the quotient of `case` is divided by, under the name of its own case.
    fn base_of(&self, case: &Case, bases: &[Case]) -> Result<Figure, String> {
        let own = &case.row.case;
        let is_alike = |base: &&Case| {
            base.series == case.series
                && base.row.case.from_middle == own.from_middle
                && base.finding.is_ok()
        };
        let mut alike = bases.iter().filter(is_alike);
        let base = if let Some(Base::Size(_)) = self.statement.relative_to {
            let objective = |case: &Case| {
                case.row.case.task.parameters().into_iter().find(|one| one.0 == "objective")
            };
            let sized = alike.filter(|base| {
                base.row.case.experiment == own.experiment && objective(base) == objective(case)
            });
            let sized = sized.filter_map(|base| Some((base.vertices?, base)));
            let smallest = sized.min_by(|a, b| a.0.total_cmp(&b.0));
            let larger = smallest.filter(|&(fewest, _)| case.vertices >= Some(LARGER * fewest));
            larger
                .ok_or(format!(
                    "it has under {LARGER} times the vertices of the smallest data set"
                ))?
                .1
        } else {
            alike
                .find(|base| base.row.case.dataset == own.dataset)
                .ok_or("there is no case to relate it to")?
        };
        let quotient = base.finding.clone()?.quotient;
        Ok(Figure { program: format!("the same on {}", base.row.case.problem()), ..quotient })
    }

    fn metric(&self) -> Metric {
        self.tests[0].metric
    }

    /// Before anything is made relative to another case.
    fn plain_cases(&self, filter: &Filter) -> Result<Vec<Case<'a>>> {
        let Witness { file, evidence, .. } = self.witness;
        let usable = if self.metric().is_cost() { &evidence.costs } else { &evidence.results };
        let is_wanted = |row: &&Row| {
            row.is_evidence
                && [&file.filter, usable, filter]
                    .iter()
                    .all(|own| own.matches(&row.case, &row.program))
        };
        let rows = Vec::from_iter(self.rows.iter().copied().filter(is_wanted));
        let problems = self.results.grouped(&rows, &["case"])?;
        let Statement { of, against, take, .. } = self.statement;
        let subjects = self.parties(&problems, of, take.of.map(|word| word.0))?;
        let rivals = against
            .as_ref()
            .map(|own| self.parties(&problems, own, take.against.map(|word| word.0)));
        let rivals = rivals.transpose()?;
        let mut cases = Vec::new();
        for (index, subjects) in subjects.iter().enumerate() {
            for subject in subjects {
                match rivals.as_ref().map(|rivals| self.rivals_of(subject, &rivals[index])) {
                    None => cases.push(self.case(subject, None)),
                    Some(Ok(rivals)) => {
                        cases.extend(rivals.iter().map(|rival| self.case(subject, Some(rival))))
                    }
                    Some(Err(cause)) => cases
                        .push(Case { finding: Err(cause.to_owned()), ..self.case(subject, None) }),
                }
            }
        }
        Ok(cases)
    }

    /// For each of `problems`, the matches of `selection`. Costs are joined only within one machine.
    fn parties(
        &self,
        problems: &[Vec<&'a Row>],
        selection: &Filter,
        take: Option<Take>,
    ) -> Result<Vec<Vec<Party<'a>>>> {
        let mut all = Vec::new();
        for rows in problems {
            let matches =
                rows.iter().copied().filter(|row| selection.matches(&row.case, &row.program));
            let matches = Vec::from_iter(matches);
            all.push(match take {
                _ if matches.is_empty() => Vec::new(),
                None => matches.into_iter().map(|row| vec![row]).collect(),
                Some(_) if self.metric().is_cost() => {
                    self.results.grouped(&matches, &["machine"])?
                }
                Some(_) => vec![matches],
            });
        }
        let most = |experiment: &String| {
            all.iter()
                .flatten()
                .filter(|rows| rows[0].case.experiment == *experiment)
                .map(Vec::len)
                .max()
        };
        let party = |rows: &Vec<&'a Row>| {
            let kept = rows
                .iter()
                .copied()
                .filter(|row| !(self.statement.without_empty && row.is_empty()));
            let is_partial = Some(rows.len()) < most(&rows[0].case.experiment);
            Some(Party { rows: kept.collect(), take, is_partial })
                .filter(|party| !party.rows.is_empty())
        };
        Ok(all.iter().map(|groups| groups.iter().filter_map(party).collect()).collect())
    }

    /// Times are compared only within one machine. Memory depends on it far less, so another will do.
    fn rivals_of<'b>(
        &self,
        subject: &Party,
        all: &'b [Party<'a>],
    ) -> Result<Vec<&'b Party<'a>>, &'static str> {
        let is_itself = |rival: &&Party| {
            rival.rows.iter().map(|row| row.index).eq(subject.rows.iter().map(|row| row.index))
        };
        let others = Vec::from_iter(all.iter().filter(|rival| !is_itself(rival)));
        let first = others.first().ok_or("there is no run to hold it against")?;
        let on = |row: &Row| {
            Vec::from_iter(
                others.iter().copied().filter(|rival| rival.rows[0].machine == row.machine),
            )
        };
        match on(subject.rows[0]) {
            _ if !self.metric().is_cost() => Ok(others.clone()),
            same if !same.is_empty() => Ok(same),
            _ if self.tests.iter().all(|test| test.metric.seconds().is_none()) => {
                Ok(on(first.rows[0]))
            }
            _ => Err("there is no run on the same machine to hold it against"),
        }
    }

    fn case(&self, subject: &Party<'a>, rival: Option<&Party<'a>>) -> Case<'a> {
        let row = subject.rows[0];
        let mut same_data = self.rows.iter().filter(|other| {
            other.case.dataset == row.case.dataset && other.case.experiment == row.case.experiment
        });
        let vertices = same_data.find_map(|other| other.vertices);
        let rivals =
            rival.map_or(vec![None], |rival| singly(rival).into_iter().map(Some).collect());
        let mut findings = Vec::new();
        for subject in singly(subject) {
            findings.extend(
                rivals.iter().map(|rival| self.best_finding(&subject, rival.as_ref(), vertices)),
            );
        }
        // Under `every` the least true one decides, of those that have figures.
        let rank =
            |own: &Result<Finding, String>| (own.is_err(), own.as_ref().map(Finding::truth).ok());
        let finding = findings.into_iter().min_by_key(rank).expect("a party has a row");
        let name = |party: &Party| {
            if party.take.is_none() { party.rows[0].program.label.clone() } else { String::new() }
        };
        let machine = self.metric().is_cost().then(|| row.machine.clone());
        Case {
            row,
            vertices,
            finding,
            series: Series { of: name(subject), against: rival.map(name), machine },
        }
    }

    /// Of the statement's tests the one that comes nearest to true. If one has no figures, it is open.
    fn best_finding(
        &self,
        subject: &Party,
        rival: Option<&Party>,
        vertices: Option<f64>,
    ) -> Result<Finding, String> {
        let findings =
            self.tests.iter().rev().map(|&test| self.finding(test, subject, rival, vertices));
        let rank =
            |own: &Result<Finding, String>| own.as_ref().map_or(1, |own| 2 * own.truth() as u8);
        findings.max_by_key(rank).expect("a checked statement has a test")
    }

    fn finding(
        &self,
        test: Test,
        subject: &Party,
        rival: Option<&Party>,
        vertices: Option<f64>,
    ) -> Result<Finding, String> {
        let of = self.witness.of_party(subject, test.metric)?;
        let against = rival.map(|rival| self.witness.of_party(rival, test.metric)).transpose()?;
        let mut quotient = of.clone();
        if let Some(against) = &against {
            if [&of, against].iter().any(|figure| figure.amount.range().low < 0.0) {
                return Err("a negative figure has no ratio".to_owned());
            }
            quotient = of.over(against);
        }
        if self.statement.per.is_some() {
            let vertices = vertices.ok_or("the size of its data is not known")?;
            quotient.amount = quotient.amount.over(&Amount::exactly(vertices));
        }
        Ok(Finding { test, of, against, quotient })
    }
}

/// Under `every`, a party for each of its rows. Otherwise itself.
fn singly<'a>(party: &Party<'a>) -> Vec<Party<'a>> {
    match party.take {
        Some(Take::Every) => party
            .rows
            .iter()
            .map(|&row| Party { rows: vec![row], take: None, is_partial: false })
            .collect(),
        _ => vec![party.clone()],
    }
}
