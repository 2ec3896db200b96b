//! The claims about time and memory.

use super::evidence::{Contest, Evidence, Tally, times};
use super::quality::ratios;
use super::{Outcome, Verdict};
use crate::Objective;
use crate::harness::experiment::Method::{self, *};
use crate::harness::experiment::Metric::{Memory, Score, Time};
use crate::harness::plan::Task;
use crate::harness::record::Status;
use crate::report::results::Row;

const DAY: f64 = 86_400.0;

fn under<'a>(
    objective: Objective,
    cases: &'a [Contest<'a>],
) -> impl Iterator<Item = &'a Contest<'a>> {
    cases.iter().filter(move |contest| matches!(contest.case.task, Task::Cluster { objective: own, .. } if own == objective))
}

pub fn single_cluster(evidence: &Evidence) -> Verdict {
    let factors = |metric| {
        let mut factors = Vec::new();
        for contest in &evidence.single_cluster {
            let earlier = [Movetk, MapConstruct, MapConstructRtree]
                .into_iter()
                .flat_map(|method| contest.runs(method, false));
            factors.extend(
                earlier.filter_map(|row| Some(row.so_far(metric)? / contest.best(ScM, metric)?)),
            );
        }
        factors
    };
    let (time, memory) = (factors(Time), factors(Memory));
    let [faster, smaller] =
        [&time, &memory].map(|factors| Tally::of(factors, |factor| factor >= 10.0));
    let vast: Tally =
        time.iter().zip(&memory).map(|(time, memory)| time.max(*memory) >= 1000.0).collect();
    Verdict {
        claim: "SC-m finds a single cluster far faster and in far less memory than earlier programs, often 1000×.",
        outcome: Outcome::of_parts(&[
            faster.outcome(0.8),
            smaller.outcome(0.8),
            vast.outcome(0.25),
        ]),
        rule: "In 80% of the earlier designs' runs they take 10 times SC-m's CPU time, in 80% they take 10 times its memory, and in 25% one of the two reaches 1000. A stopped run counts with what it had used.",
        numbers: format!(
            "Time: {faster} runs, at {} SC-m's. Memory: {smaller}, at {}. A factor of 1000: {vast}.",
            times(&time),
            times(&memory)
        ),
        caveats: "All four are Rust here and do the same exact search, so the paper's costs of Java and of continuous free space are gone. About 5 MiB of every figure is the process itself, and the memory limit caps the matrix's factor. The tables show the published figures.",
    }
}

pub fn psc_is_far_faster(evidence: &Evidence) -> Verdict {
    let (mut literal, mut default) = (Vec::new(), Vec::new());
    for contest in &evidence.kmeans {
        let same = evidence.literal.iter().find(|other| {
            (&other.case.dataset, other.case.task) == (&contest.case.dataset, contest.case.task)
        });
        let competitors =
            [Envelope, MapConstruct].into_iter().flat_map(|method| contest.runs(method, false));
        for time in competitors.filter_map(|row| row.get(Time)) {
            default.extend(contest.best(Psc, Time).map(|psc| time / psc));
            literal.extend(same.and_then(|same| same.fastest_literal(Psc)).map(|psc| time / psc));
        }
    }
    let [far, far_by_default] =
        [&literal, &default].map(|factors| Tally::of(factors, |factor| factor >= 100.0));
    Verdict {
        claim: "PSC is always orders of magnitude faster than Envelope and Map-construct.",
        outcome: Outcome::of_parts(&[far.outcome(1.0)]),
        rule: "Each finished competitor run takes 100 times the CPU time of PSC --exhaustive on the same case.",
        numbers: format!(
            "It does in {far} runs, at {} PSC's time. Against our default PSC it does in {far_by_default}, at {}.",
            times(&literal),
            times(&default)
        ),
        caveats: "The paper timed Envelope in Python 2 and Map-construct in Java. Our reimplementations are far faster than those (see the authors-speedup table), so this says that the gap lay in the programs, not that the paper's timings are wrong.",
    }
}

pub fn some_length_is_fastest(evidence: &Evidence) -> Verdict {
    let factor = |contest: &Contest| {
        let others = [ScM, Psc]
            .into_iter()
            .filter_map(|method| contest.fastest_literal(method))
            .reduce(f64::min)?;
        Some(others / contest.fastest_literal(ScL)?)
    };
    let factors: Vec<f64> = under(Objective::Means, &evidence.literal).filter_map(factor).collect();
    let fastest = Tally::of(&factors, |factor| factor > 1.0);
    let by_default =
        Tally::of(&ratios(&evidence.kmeans, Time, &[ScM, Psc], &[ScL]), |factor| factor > 1.0);
    Verdict {
        claim: "Some ℓ often makes SC-ℓ faster than SC-m and PSC.",
        outcome: Outcome::of_parts(&[fastest.outcome(0.5)]),
        rule: "With --exhaustive under k-means, the fastest ℓ beats every m and PSC in half the cases.",
        numbers: format!(
            "It does in {fastest} cases, where the next fastest takes {} its time. With our shortcuts it does in {by_default}.",
            times(&factors)
        ),
        caveats: "An ℓ longer than most trajectories is fast because it finds next to nothing.",
    }
}

pub fn memory_is_near_linear(evidence: &Evidence) -> Verdict {
    let growth = |method: Method| -> Vec<f64> {
        let Some((base, larger)) = evidence.scaling.split_first() else { return Vec::new() };
        larger
            .iter()
            .filter_map(|contest| Some(contest.best(method, Memory)? / base.best(method, Memory)?))
            .collect()
    };
    let growth = [growth(ScL), growth(Psc)].concat();
    let most = |contest: &Contest, method| {
        contest.runs(method, true).filter_map(|row| row.get(Memory)).reduce(f64::max)
    };
    let excess: Vec<f64> = evidence
        .literal
        .iter()
        .filter_map(|c| Some(most(c, ScM)? / most(c, ScL)?.max(most(c, Psc)?)))
        .collect();
    let (linear, more) =
        (Tally::of(&growth, |factor| factor <= 15.0), Tally::of(&excess, |factor| factor >= 1.5));
    Verdict {
        claim: "SC-ℓ and PSC use near-linear memory; SC-m uses more.",
        outcome: Outcome::of_parts(&[linear.outcome(1.0), more.outcome(0.5)]),
        rule: "Ten times the vertices take at most 15 times the memory in every scaling run, and with --exhaustive SC-m takes 1.5 times the others' in half the cases.",
        numbers: format!(
            "Growth is near-linear in {linear} runs, at {}. SC-m takes more in {more} cases, at {} the others'.",
            times(&growth),
            times(&excess)
        ),
        caveats: "Our SC-m holds one free-space row where the authors' holds a window of them, so it has no reason to use more.",
    }
}

pub fn large_sets_do_not_finish(evidence: &Evidence) -> Verdict {
    let is_large =
        |contest: &&Contest| ["berlin", "drifter", "unid"].contains(&&*contest.case.dataset);
    let runs = |cases, exhaustive| -> Vec<&Row> {
        let cases = under(Objective::Means, cases).filter(is_large);
        cases
            .flat_map(|contest| {
                [ScL, ScM, Psc].into_iter().flat_map(move |method| contest.runs(method, exhaustive))
            })
            .collect()
    };
    let as_claimed = |row: &&Row| {
        let should_finish = row.program.method() == Some(Psc) && row.case.dataset != "berlin";
        match row.status {
            Status::Ok => Some(should_finish),
            Status::Timeout if row.first?.record.provenance.limits.seconds >= DAY => {
                Some(!should_finish)
            }
            _ => None,
        }
    };
    let literal: Tally = runs(&evidence.literal, true).iter().filter_map(as_claimed).collect();
    let default = runs(&evidence.kmeans, false);
    let finished: Tally = default.iter().map(|row| row.status == Status::Ok).collect();
    let slowest = default.iter().filter_map(|row| row.get(Time)).reduce(f64::max);
    let by_default = slowest.map_or(String::new(), |seconds| {
        format!(" With our shortcuts, {finished} runs of the three algorithms finished, the slowest in {seconds:.0} CPU seconds.")
    });
    let numbers = match literal.all {
        0 => format!("There is no such run.{by_default}"),
        _ => format!("{literal} such runs ended as claimed.{by_default}"),
    };
    Verdict {
        claim: "Under k-means nothing finishes Berlin in 24 h, and only PSC finishes Drifter and UniD.",
        outcome: Outcome::of_parts(&[literal.outcome(1.0)]),
        rule: "Every --exhaustive run on these sets that finished, or had 24 hours, ended as claimed. Only PROFILE=paper makes such runs.",
        numbers,
        caveats: "The claim is about the authors' program. It is false of ours, whose shortcuts change the algorithms.",
    }
}

pub fn centre_is_alike(evidence: &Evidence) -> Verdict {
    let best =
        Tally::of(&ratios(&evidence.kcentre, Score, &[Psc], &[ScL, ScM]), |ratio| ratio <= 1.0);
    let poor =
        Tally::of(&ratios(&evidence.kcentre, Score, &[MapConstruct], &[Psc]), |ratio| ratio > 1.25);
    let against_psc =
        |contest: &Contest| Some(contest.fastest_literal(ScM)? / contest.fastest_literal(Psc)?);
    let change = |centre: &Contest| {
        let means = under(Objective::Means, &evidence.literal)
            .find(|means| means.case.dataset == centre.case.dataset)?;
        Some(against_psc(centre)? / against_psc(means)?)
    };
    let changes: Vec<f64> =
        under(Objective::Centre, &evidence.literal).filter_map(change).collect();
    let gains = Tally::of(&changes, |factor| factor < 1.0);
    Verdict {
        claim: "Under k-centre the conclusions hold, and SC-m is more competitive in time.",
        outcome: Outcome::of_parts(&[best.outcome(0.8), poor.outcome(1.0), gains.outcome(0.5)]),
        rule: "PSC scores best in 80% of the k-centre cases, Map-construct always scores over 1.25 times PSC's, and with --exhaustive SC-m's time over PSC's is lower than under k-means on half the sets.",
        numbers: format!(
            "PSC is best in {best} cases, and Map-construct poor in {poor}. SC-m gains on {gains} sets: its share of time is {} that under k-means.",
            times(&changes)
        ),
        caveats: "The authors' k-centre SC-m calls the fixed-length search, so the paper's timings of it are really SC-ℓ's. Ours runs the fixed-size search.",
    }
}
