//! Two verdicts on each of the paper's claims: for the paper's programs, and for subtraj.

mod cost;
mod evidence;
mod quality;
#[cfg(test)]
mod tests;
mod trial;

pub use trial::Outcome;

use super::counted;
use super::results::Results;
use anyhow::Result;
use evidence::Evidence;
use trial::{SMALLEST_SAMPLE, Statement};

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

pub struct Verdict {
    pub claim: &'static str,
    /// For each of [`SIDES`], the same statements.
    pub statements: [Vec<Statement>; 2],
}

impl Verdict {
    pub fn outcome(&self, side: usize) -> Outcome {
        Outcome::of_all(&self.statements[side].iter().map(Statement::outcome).collect::<Vec<_>>())
    }

    /// For each statement: its words and what it takes, and its findings on each side.
    pub fn details(&self) -> Vec<[String; 3]> {
        let findings =
            |statement: &Statement| format!("{}: {}", statement.outcome(), statement.findings());
        let [paper, ours] = &self.statements;
        let line = |(paper, ours): (&Statement, &Statement)| {
            [
                format!("{}, {}", paper.text, paper.how_often.requirement()),
                findings(paper),
                findings(ours),
            ]
        };
        paper.iter().zip(ours).map(line).collect()
    }
}

pub struct Verdicts {
    /// Paragraphs on what they rest on, and how they are reached.
    pub preface: Vec<String>,
    pub all: Vec<Verdict>,
}

/// `None` unless some experiment says that its runs are evidence.
pub fn judge(results: &Results) -> Result<Option<Verdicts>> {
    if !results.rows.iter().any(|row| row.is_evidence) {
        return Ok(None);
    }
    let sides = [Evidence::of_the_papers_programs(results)?, Evidence::of_subtraj(results)?];
    let all = CLAIMS.map(|(claim, rule)| Verdict { claim, statements: sides.each_ref().map(rule) });
    Ok(Some(Verdicts { preface: preface(&sides), all: all.into() }))
}

fn preface([paper, ours]: &[Evidence; 2]) -> Vec<String> {
    let clusterings = |evidence: &[evidence::Contest]| {
        evidence.iter().filter(|contest| contest.objective().is_some()).count()
    };
    let with_competitor = paper.costs.iter().filter(|contest| {
        contest.objective().is_some() && contest.of(evidence::COMPETITORS).count() > 0
    });
    vec![
        format!(
            "The paper's programs: scores and distances come from --as-published and our reimplementations of the competitors, on {}. \
             Time and memory come only from the recorded originals and the paper's tables, never from a reimplementation. Those cover {} \
             and {}, of which {} an original competitor.",
            counted(clusterings(&paper.results), "case"),
            counted(paper.costs.len() - clusterings(&paper.costs), "single-cluster case"),
            counted(clusterings(&paper.costs), "clustering case"),
            match with_competitor.count() {
                0 => "none has".to_owned(),
                1 => "one has".to_owned(),
                count => format!("{count} have"),
            },
        ),
        format!(
            "subtraj: our engine, without refinement, against our reimplementations of the competitors, on {}. These verdicts are about \
             our programs, and say nothing about the paper's.",
            counted(ours.results.len(), "case")
        ),
        format!(
            "An empty clustering never wins. A stopped run is a lower bound, and decides a case only where that is enough. A difference \
             within the repeats' range is none. Map-construct's one clustering of a data set is one case, however often it is scored; it \
             passes if most of its scorings do, or all for a statement about every case. With fewer than {SMALLEST_SAMPLE} decided cases \
             a statement has too little evidence. It holds partly from three quarters of the share that it needs. A claim holds if all its \
             tested statements do, does not hold if none does, and otherwise holds partly. The factors are our reading of the paper's words."
        ),
    ]
}

impl Verdicts {
    /// `opening` says what was reproduced.
    pub fn markdown(&self, opening: &str) -> String {
        let [paper, ours] = SIDES;
        let mut text = format!(
            "# The paper's claims\n\n{opening}\n| Claim | {paper} | {ours} |\n|---|---|---|\n"
        );
        for (number, verdict) in (1..).zip(&self.all) {
            text += &format!(
                "| {number}. {} | {} | {} |\n",
                verdict.claim,
                verdict.outcome(0),
                verdict.outcome(1)
            );
        }
        text += &format!("\n{}\n", self.preface.join("\n\n"));
        for (number, verdict) in (1..).zip(&self.all) {
            text += &format!(
                "\n## {number}. {}\n\n**{paper}: {}. {ours}: {}.**\n\n| Statement | {paper} | {ours} |\n|---|---|---|\n",
                verdict.claim,
                verdict.outcome(0),
                verdict.outcome(1)
            );
            text.extend(
                verdict.details().iter().map(|cells| format!("| {} |\n", cells.join(" | "))),
            );
        }
        text
    }
}
