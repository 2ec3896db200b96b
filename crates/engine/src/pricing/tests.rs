//! The fast scan against the plain one.

use super::scan::{Scan, Task};
use super::*;
use crate::costs::Costs;
use crate::geometry::simd::Instructions;
use crate::testing::{lattice_data, seeds};
use rand::RngExt;
use std::sync::atomic::{AtomicU64, Ordering};

#[test]
fn fewer_starts_for_members_underrate_centres_but_lose_no_whole_trajectory() {
    let mut underrated = 0;
    for mut random in seeds(30) {
        let data = lattice_data(&mut random, 4, 20, 9);
        for distance in [0.0, 2.0] {
            let problem = Problem::new(&data, Costs { cluster: 3.0, distance, vertex: 1.0 });
            let market = Market::new(&problem, &[]);
            let prices = &market.prices;
            let centres = market.all_centres();
            let [exact, rough] = [1, 3].map(|member_stride| {
                let problem = &problem;
                let longest = &centres[0];
                let task =
                    Task { problem, prices, own: 0, longest, member_stride, go_on: &|_| true };
                Scan::default().profits(task).unwrap()
            });
            for (exact, rough) in exact.iter().flatten().zip(rough.iter().flatten()) {
                assert!(rough <= exact);
                underrated += usize::from(rough < exact);
            }
            // Where distance is free, a whole trajectory does best with the others as its members.
            assert!(distance > 0.0 || rough[0].last() == exact[0].last());
        }
    }
    assert!(underrated > 100);
}

#[test]
fn the_fast_pass_equals_the_plain_one_on_every_instruction_set() {
    let mut with_profit = 0;
    for (index, mut random) in seeds(60).enumerate() {
        let data = lattice_data(&mut random, 4, [6, 40][index % 2], 9);
        let distance = [0.0, 0.3, 2.0, 9.0][random.random_range(0..4)];
        let problem = Problem::new(&data, Costs { cluster: 3.0, distance, vertex: 1.0 });
        let highest = f64::from(problem.highest_price);
        let mut market = Market::new(&problem, &[]);
        market.prices = Prices::new(
            &problem,
            problem.points.iter().map(|_| highest * random.random_range(-0.2..1.2)),
        );
        let prices = &market.prices;
        let centres = market.all_centres();
        for (own, longest) in centres.iter().enumerate() {
            let expected: Vec<_> = longest
                .iter()
                .map(|centre| plain::profits(&problem, prices, centre.clone()))
                .collect();
            for instructions in Instructions::available() {
                let mut scan = Scan::default();
                scan.instructions = instructions;
                let task = Task {
                    problem: &problem,
                    prices,
                    own,
                    longest,
                    member_stride: 1,
                    go_on: &|_| true,
                };
                assert_eq!(scan.profits(task).unwrap(), expected);
            }
        }
        let plain = |own: &std::ops::Range<usize>| {
            plain::best_profit(&problem, prices, own.clone(), &|| true).unwrap()
        };
        let expected: i128 = problem.trajectories.iter().map(plain).sum();
        let findings = market.scan(&centres, &|| true).unwrap();
        assert_eq!(findings.profit, expected);
        assert_eq!(market.scan(&findings.profitable, &|| true).unwrap().profit, expected);
        with_profit += usize::from(expected > 0);
    }
    assert!(with_profit > 30);
}

#[test]
fn a_scan_stops_within_the_table_of_a_long_track_and_its_space_serves_again() {
    let track = (0..400).map(|x| crate::Point::new(f64::from(x), 0.0));
    let data = crate::Dataset::new([track]).unwrap();
    // Where distance is free, nothing prunes the table.
    let problem = Problem::new(&data, Costs { cluster: 3.0, distance: 0.0, vertex: 1.0 });
    let market = Market::new(&problem, &[]);
    let run = |scan: &mut Scan, centre: std::ops::Range<usize>, goes_on: bool| {
        let work = AtomicU64::new(0);
        let go_on = |done| {
            work.fetch_add(done, Ordering::Relaxed);
            goes_on
        };
        let problem = &problem;
        let prices = &market.prices;
        let longest = &[centre];
        let task = Task { problem, prices, own: 0, longest, member_stride: 1, go_on: &go_on };
        (scan.profits(task), work.into_inner())
    };
    let (_, whole) = run(&mut Scan::default(), 0..200, true);
    let mut scan = Scan::default();
    let (profits, spent) = run(&mut scan, 0..200, false);
    assert!(profits.is_none() && 5 * spent < whole, "{spent} of {whole}");
    assert_eq!(run(&mut scan, 0..20, true), run(&mut Scan::default(), 0..20, true));
}
