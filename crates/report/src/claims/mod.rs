//! Two verdicts on each of the paper's claims: for the paper's programs, and for subtraj.

mod cost;
mod evidence;
mod quality;
mod statement;
#[cfg(test)]
mod tests;
mod trial;
mod trust;

pub use statement::Outcome;

use super::counted;
use super::results::Results;
use super::table::{self, Table, markdown};
use anyhow::Result;
use evidence::{Contest, Evidence, ORDERS_OF_MAGNITUDE};
use statement::{SMALLEST_SAMPLE, Statement};
use std::collections::BTreeSet;
use trust::Trust;

type Rule = fn(&Evidence) -> Vec<Statement>;

/// In our words, with the paper's qualifiers. The first is from its section 4, the rest from section 7.
const CLAIMS: [(&str, Rule); 17] = [
    (
        "SC-m finds one cluster with far less time and memory than earlier programs, often by 1000×",
        cost::single_cluster,
    ),
    (
        "Map-construct's score is poor on every input, and its clusters are always many",
        quality::map_construct_scores_poorly,
    ),
    ("The best k-means score is almost always Envelope's", quality::envelope_scores_best),
    (
        "In every case some ℓ or m gives a score comparable to Envelope's",
        quality::some_parameter_is_comparable,
    ),
    (
        "PSC has the best score of the new algorithms; it often rivals Envelope, and sometimes wins",
        quality::psc_scores_best,
    ),
    (
        "PSC always beats both competitors' times by orders of magnitude, the more so on larger data",
        cost::psc_is_far_faster,
    ),
    ("With some ℓ, SC-ℓ is often much faster than SC-m and PSC", cost::some_length_is_fastest),
    (
        "Memory is near-linear for SC-ℓ and PSC; SC-m often needs much, but far less than the competitors",
        cost::memory_is_near_linear,
    ),
    (
        "Under k-means, 24 hours suffice for no program on Berlin, and only for PSC on Drifter and UniD",
        cost::large_sets_do_not_finish,
    ),
    (
        "k-centre leads to the same conclusions, except that SC-m's time improves on large data",
        cost::centre_is_alike,
    ),
    (
        "Map-construct's many clusters give it no lower largest or mean distance",
        quality::map_construct_is_no_tighter,
    ),
    (
        "Envelope's largest and mean distance are higher nearly everywhere, but competitive",
        quality::envelope_is_looser,
    ),
    ("Envelope consistently takes over twice Map-construct's time", cost::envelope_is_slower),
    (
        "There is always an ℓ, and an m, that beats the competitors' times by orders of magnitude",
        cost::some_parameter_is_far_faster,
    ),
    (
        "Map-construct needs an order of magnitude more memory than the others",
        cost::map_construct_is_hungry,
    ),
    (
        "Envelope needs at least 100 times the new algorithms' memory on every input",
        cost::envelope_is_hungry,
    ),
    ("PSC gives the most quality for its time", cost::psc_is_best_value),
];

/// Whose programs the two verdicts are about.
pub const SIDES: [&str; 2] = ["The paper's programs", "subtraj"];

/// The mildest reading of "orders of magnitude".
const ONE_ORDER: f64 = 10.0;

/// A claim, as judged for one of [`SIDES`].
pub struct Judgement {
    pub statements: Vec<Statement>,
    /// The reimplementations that it rests on, each with its agreement.
    rests_on: Vec<String>,
    /// The outcome under [`ONE_ORDER`], if the claim speaks of orders of magnitude.
    under_one_order: Option<Outcome>,
}

fn outcome_of(statements: &[Statement]) -> Outcome {
    Outcome::of_all(&Vec::from_iter(statements.iter().map(Statement::outcome)))
}

impl Judgement {
    fn new(rule: Rule, evidence: &Evidence, trust: &Trust) -> Self {
        let statements = rule(evidence);
        let milder = rule(&Evidence { orders_of_magnitude: ONE_ORDER, ..evidence.clone() });
        let has_factor = statements.iter().zip(&milder).any(|(own, other)| own.text != other.text);
        let programs = BTreeSet::from_iter(statements.iter().flat_map(|one| &one.rests_on));
        let rests_on = programs.into_iter().map(|&program| trust.described(program)).collect();
        Self { rests_on, under_one_order: has_factor.then(|| outcome_of(&milder)), statements }
    }

    pub fn outcome(&self) -> Outcome {
        outcome_of(&self.statements)
    }

    /// What belongs beside the outcome, as sentences.
    pub fn reservations(&self) -> String {
        let milder = self.under_one_order.map(|milder| match milder == self.outcome() {
            true => format!("The same with a factor of {ONE_ORDER}."),
            false => format!("With a factor of {ONE_ORDER}: {milder}."),
        });
        let rests = (!self.rests_on.is_empty())
            .then(|| format!("Rests on {}.", self.rests_on.join(" and ")));
        Vec::from_iter(milder.into_iter().chain(rests)).join(" ")
    }

    fn in_full(&self) -> String {
        format!("**{}**. {}", self.outcome(), self.reservations()).trim_end_matches(". ").to_owned()
    }

    /// The first of the statements that count most, with its count.
    pub fn deciding_figure(&self) -> String {
        let figure = |one: &Statement| format!("{}: {}", one.text, one.count());
        let decided =
            Vec::from_iter(self.statements.iter().filter(|one| one.decided > 0).map(figure));
        if self.outcome() == Outcome::TooLittleEvidence && !decided.is_empty() {
            // They point both ways.
            return decided.join(". ");
        }
        let deciding = self.statements.iter().rev().max_by_key(|one| one.outcome().weight());
        deciding.map(figure).unwrap_or_default()
    }
}

pub struct Verdict {
    pub claim: &'static str,
    /// For each of [`SIDES`], with the same statements.
    pub sides: [Judgement; 2],
}

impl Verdict {
    /// For each statement: its words and what it takes, and its findings on each side.
    pub fn details(&self) -> Vec<[String; 3]> {
        let findings =
            |statement: &Statement| format!("{}: {}", statement.outcome(), statement.findings());
        let [paper, ours] = &self.sides;
        let line = |(paper, ours): (&Statement, &Statement)| {
            [
                format!("{}, {}", paper.text, paper.how_often.requirement()),
                findings(paper),
                findings(ours),
            ]
        };
        paper.statements.iter().zip(&ours.statements).map(line).collect()
    }
}

pub struct Verdicts {
    /// Paragraphs on what they rest on, and how they are reached.
    pub preface: Vec<String>,
    /// The scores of our competitors beside the originals'.
    pub competitors: Option<Table>,
    pub all: Vec<Verdict>,
}

/// `None` unless some experiment says that its runs are evidence.
pub fn judge(results: &Results) -> Result<Option<Verdicts>> {
    if !results.rows.iter().any(|row| row.is_evidence) {
        return Ok(None);
    }
    let trust = Trust::of(results)?;
    let sides =
        [Evidence::of_the_papers_programs(results, &trust)?, Evidence::of_subtraj(results)?];
    let all = CLAIMS.map(|(claim, rule)| Verdict {
        claim,
        sides: sides.each_ref().map(|evidence| Judgement::new(rule, evidence, &trust)),
    });
    Ok(Some(Verdicts {
        preface: preface(&sides),
        competitors: table::competitors(results)?,
        all: all.into(),
    }))
}

fn preface([paper, ours]: &[Evidence; 2]) -> Vec<String> {
    let cases = |contests: &[Contest], is_so: &dyn Fn(&Contest) -> bool| {
        BTreeSet::from_iter(contests.iter().filter(|one| is_so(one)).map(|one| &one.name)).len()
    };
    let is_clustering = |contest: &Contest| contest.objective().is_some();
    let measured = match cases(&paper.costs, &|one| !one.is_recorded) {
        0 => "No original was run here; the experiment `originals` does that.".to_owned(),
        count => format!(
            "The originals were also run here, on {}. Those runs replace the recorded and the reimplemented ones, and each finding says where it still uses the record.",
            counted(count, "case")
        ),
    };
    vec![
        format!(
            "The paper's programs: scores and distances come from --as-published and our reimplementations of the competitors, on {}. \
             Time and memory come only from the originals, never from a reimplementation, and times are compared only within one \
             file of recorded figures. The record covers {} and {}. {measured}",
            counted(cases(&paper.results, &is_clustering), "case"),
            counted(cases(&paper.costs, &|one| one.is_recorded && !is_clustering(one)), "single-cluster case"),
            counted(cases(&paper.costs, &|one| one.is_recorded && is_clustering(one)), "clustering case"),
        ),
        format!(
            "subtraj: our engine, without refinement, against our reimplementations of the competitors, on {}. These verdicts are about \
             our programs, and say nothing about the paper's. A competitor's agreement is that of its scores, not of its time or memory.",
            counted(ours.results.len(), "case")
        ),
        format!(
            "One sound counterexample refutes a statement about every case, and one sound example proves “at least once”. A case is sound \
             if it holds across the range of its repeats, or for a single time if that were a third off. Otherwise fewer than \
             {SMALLEST_SAMPLE} cases can only agree or disagree so far, and if they are mixed they are too little evidence. With more, a \
             statement holds partly from three quarters of the share that it needs. A claim holds if all its statements do, and partly if \
             some do and some do not. The factors, such as {ORDERS_OF_MAGNITUDE} for “orders of magnitude”, are our reading of the paper's words."
        ),
        "A case that is closer than a reimplementation's known error decides nothing. An empty clustering never wins. A stopped run is a \
         lower bound, and decides a case only where that is enough. The best ℓ or m counts only where all of them were run. \
         Map-construct's one clustering of a data set is one case, however often it is scored."
            .to_owned(),
    ]
}

impl Verdicts {
    /// `opening` says what was reproduced.
    pub fn markdown(&self, opening: &str) -> String {
        let [paper, ours] = SIDES;
        let mut text = format!(
            "# The paper's claims\n\n| Claim | {paper} | Deciding figure | {ours} |\n|---|---|---|---|\n"
        );
        for (number, Verdict { claim, sides: [paper, ours] }) in (1..).zip(&self.all) {
            let mark = if ours.rests_on.is_empty() { "" } else { " †" };
            let cells =
                [paper.in_full(), paper.deciding_figure(), format!("{}{mark}", ours.outcome())];
            text += &format!("| {number}. {claim} | {} |\n", cells.join(" | "));
        }
        text += &format!(
            "\n† Against our reimplementations of the competitors.\n\n{opening}\n{}\n",
            self.preface.join("\n\n")
        );
        text.extend(
            self.competitors
                .iter()
                .map(|table| format!("\n{}:\n\n{}", table.title, markdown::table(table))),
        );
        for (number, verdict) in (1..).zip(&self.all) {
            let [first, second] = verdict.sides.each_ref().map(Judgement::in_full);
            text += &format!(
                "\n## {number}. {}\n\n- {paper}: {first}\n- {ours}: {second}\n\n| Statement | {paper} | {ours} |\n|---|---|---|\n",
                verdict.claim
            );
            text.extend(
                verdict.details().iter().map(|cells| format!("| {} |\n", cells.join(" | "))),
            );
        }
        text
    }
}
