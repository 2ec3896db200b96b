//! The engine as a whole against the paper's algorithms, which it stands for.

use super::checked;
use super::shapes::Case;
use crate::testing::seeds;
use crate::{Algorithm, Options};

/// `make test-shapes` asks for more.
fn case_count() -> u64 {
    std::env::var("SUBTRAJ_CASES")
        .map_or(200, |count| count.parse().expect("SUBTRAJ_CASES is a number"))
}

fn score(case: &Case, algorithm: Algorithm) -> f64 {
    checked(&case.data, case.options(algorithm)).1
}

/// The default is held to PSC, which it refines.
fn exhaustive_score(case: &Case, algorithm: Algorithm) -> f64 {
    let algorithm = if algorithm == Algorithm::PscRefined { Algorithm::Psc } else { algorithm };
    checked(&case.data, Options { exhaustive: true, ..case.options(algorithm) }).1
}

/// Scores, each as a multiple of what it is held to.
#[derive(Default)]
struct Ratios(Vec<(f64, String)>);

impl Ratios {
    fn add(&mut self, ratio: f64, seed: usize, case: &Case, algorithm: Algorithm) {
        let Case { shape, objective, .. } = case;
        self.0.push((
            ratio,
            format!("{ratio:.2}: seed {seed}, {shape:?}, {objective}, {algorithm:?}"),
        ));
    }

    fn over(&self, limit: f64) -> Vec<&str> {
        self.0.iter().filter(|(ratio, _)| *ratio > limit).map(|(_, name)| name.as_str()).collect()
    }

    fn mean(&self) -> f64 {
        (self.0.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / self.0.len() as f64).exp()
    }

    fn check(&self) {
        assert!(self.mean() < 1.0);
        assert!(100 * self.over(1.1).len() <= self.0.len(), "{:#?}", self.over(1.1));
        assert_eq!(self.over(1.25), [""; 0]);
    }

    fn print(&self, title: &str) {
        let count = self.0.len();
        let mean = self.mean();
        let poor = self.over(1.1);
        println!(
            "{title}: {count} scores, mean ratio {mean:.3}, {} over 1.1: {poor:#?}",
            poor.len()
        );
    }
}

#[test]
fn on_any_shape_few_scores_are_over_the_exhaustive_and_none_by_much() {
    let mut ratios = Ratios::default();
    for (seed, mut random) in seeds(case_count()).enumerate() {
        let case = Case::draw(&mut random);
        for algorithm in case.algorithms {
            let ratio = score(&case, algorithm) / exhaustive_score(&case, algorithm);
            ratios.add(ratio, seed, &case, algorithm);
        }
    }
    ratios.print("against the exhaustive search");
    ratios.check();
}

/// Copies make the data larger, so it gets less of the extra work that small data can afford.
#[test]
fn far_copies_score_in_proportion() {
    const COPIES: u32 = 25;
    let mut ratios = Ratios::default();
    for (seed, mut random) in seeds(case_count() / 8).enumerate() {
        let case = Case::draw(&mut random);
        let copies = case.far_copies(COPIES);
        for algorithm in case.algorithms {
            let expected = f64::from(COPIES) * exhaustive_score(&case, algorithm);
            ratios.add(score(&copies, algorithm) / expected, seed, &case, algorithm);
        }
    }
    ratios.print("far copies");
    ratios.check();
}

/// In a crowd, centres are ranked against a sample of the trips.
#[test]
fn crowds_score_as_their_trips_do_alone() {
    let mut ratios = Ratios::default();
    for (seed, mut random) in seeds(case_count() / 8).enumerate() {
        let case = Case::draw(&mut random);
        let crowd = case.crowded(25);
        for (algorithm, for_crowd) in case.algorithms.into_iter().zip(crowd.algorithms) {
            let ratio = score(&crowd, for_crowd) / exhaustive_score(&case, algorithm);
            ratios.add(ratio, seed, &case, algorithm);
        }
    }
    ratios.print("crowds");
    ratios.check();
}
