//! The fast pass against the plain one.

use super::pass::{Pass, Task};
use super::*;
use crate::geometry::simd::Instructions;
use crate::testing::{lattice_data, seeds};
use rand::RngExt;

#[test]
fn the_fast_pass_equals_the_plain_one_on_every_instruction_set() {
    let mut with_profit = 0;
    for (index, mut random) in seeds(60).enumerate() {
        let data = lattice_data(&mut random, 4, [6, 40][index % 2], 9);
        let distance = [0.0, 0.3, 2.0, 9.0][random.random_range(0..4)];
        let problem = Problem::new(&data, Rates { cluster: 3.0, distance, uncovered_vertex: 1.0 });
        let highest = f64::from(problem.highest_price);
        let mut market = Market::new(&problem, &[]);
        market.prices = Prices::new(
            &problem,
            problem.points.iter().map(|_| highest * random.random_range(-0.2..1.2)),
        );
        let (prices, agenda) = (&market.prices, market.whole_agenda());
        for (own, longest) in agenda.iter().enumerate() {
            let expected: Vec<_> = longest
                .iter()
                .map(|centre| plain::profits(&problem, prices, centre.clone()))
                .collect();
            for instructions in Instructions::available() {
                let mut pass = Pass::default();
                pass.instructions = instructions;
                let task = Task { problem: &problem, prices, own, longest, go_on: &|_| true };
                assert_eq!(pass.profits(task).unwrap(), expected);
            }
        }
        let plain =
            |own: &std::ops::Range<usize>| plain::best_profit(&problem, prices, own.clone());
        let expected: i128 = problem.trajectories.iter().map(plain).sum();
        let survey = market.survey(&agenda, &|| true).unwrap();
        assert_eq!(survey.profit, expected);
        assert_eq!(market.survey(&survey.profitable, &|| true).unwrap().profit, expected);
        with_profit += usize::from(expected > 0);
    }
    assert!(with_profit > 30);
}
