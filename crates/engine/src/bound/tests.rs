//! The bound against the true optimum of tiny inputs.

use super::*;
use crate::testing::{lattice_data, plain_frechet, route_data, seeds};
use rand::RngExt;
use std::ops::Range;

/// The lowest score of all valid clusterings. Each way to cut the data into members and uncovered
/// vertices is tried, with each set of those members as the centres.
fn optimum(data: &Dataset, weights: Weights, members: &mut Vec<Range<usize>>, next: usize) -> f64 {
    let points = data.points();
    if next == points.len() {
        let covered: usize = members.iter().map(Range::len).sum();
        let distance = |a: usize, b: usize| {
            plain_frechet(&points[members[a].clone()], &points[members[b].clone()])
        };
        let table: Vec<Vec<f64>> = (0..members.len())
            .map(|a| (0..members.len()).map(|b| distance(a, b)).collect())
            .collect();
        let score = |centres: u32| {
            let nearest = |row: &Vec<f64>| {
                (0..row.len())
                    .filter(|centre| centres >> centre & 1 == 1)
                    .map(|centre| row[centre])
                    .fold(f64::MAX, f64::min)
            };
            weights.c1 * f64::from(centres.count_ones())
                + weights.c2 * table.iter().map(nearest).sum::<f64>()
        };
        let clusters = (1..1 << members.len()).map(score).reduce(f64::min).unwrap_or(0.0);
        return clusters + weights.c3 * (points.len() - covered) as f64 / points.len() as f64;
    }
    let mut ends = data.trajectories().scan(0, |end, own| {
        *end += own.len();
        Some(*end)
    });
    let mut best = optimum(data, weights, members, next + 1);
    for end in next + 1..=ends.find(|&end| end > next).unwrap() {
        members.push(next..end);
        best = best.min(optimum(data, weights, members, end));
        members.pop();
    }
    best
}

fn bound_of(data: &Dataset, options: &BoundOptions) -> Result<Bound, BoundError> {
    lower_bound(data, options, &Monitor::default())
}

fn check(certificate: &Certificate, data: &Dataset) -> Result<f64, CertificateError> {
    certificate.check(Checker::Plain, data, &Monitor::default())
}

#[test]
fn the_bound_never_exceeds_the_optimum_and_mostly_meets_it() {
    let mut met = 0;
    for mut random in seeds(60) {
        let data = lattice_data(&mut random, 3, 3, 4);
        let mut pick = |values: [f64; 4]| values[random.random_range(0..4)];
        let weights = Weights {
            c1: pick([0.0, 1.0, 1.0, 2.0]),
            c2: pick([0.0, 0.1, 0.4, 3.0]),
            c3: pick([0.0, 3.0, 8.0, 100.0]),
        };
        let best = optimum(&data, weights, &mut Vec::new(), 0);
        let bound =
            bound_of(&data, &BoundOptions { threads: 1, ..BoundOptions::new(weights) }).unwrap();
        assert!(bound.lower_bound <= best, "{weights:?}: {} is above {best}", bound.lower_bound);
        assert_eq!(check(&bound.certificate, &data).unwrap(), bound.lower_bound);
        met += usize::from(bound.lower_bound >= 0.98 * best);
    }
    assert!(met >= 50, "{met}");
}

#[test]
fn the_bound_is_the_same_on_any_threads_and_holds_when_it_is_stopped() {
    let data = route_data(&mut seeds(1).next().unwrap(), 8);
    let options = BoundOptions {
        effort: 0.1,
        ..BoundOptions::new(Weights::for_data(&data, Objective::Means))
    };
    let [one, three] =
        [1, 3].map(|threads| bound_of(&data, &BoundOptions { threads, ..options }).unwrap());
    assert_eq!(one, three);
    let stopped = lower_bound(&data, &options, &Monitor::new(&|_| false)).unwrap();
    assert!(stopped.is_cut_short && !one.is_cut_short && stopped.lower_bound < one.lower_bound);
    assert_eq!(check(&stopped.certificate, &data).unwrap(), stopped.lower_bound);
}

#[test]
fn a_certificate_fails_on_other_data_and_when_it_is_edited() {
    let [data, other] = [0, 1].map(|seed| route_data(&mut seeds(2).nth(seed).unwrap(), 6));
    let options = BoundOptions {
        effort: 0.1,
        ..BoundOptions::new(Weights::for_data(&data, Objective::Means))
    };
    let certificate = bound_of(&data, &options).unwrap().certificate;
    assert!(check(&certificate, &other).unwrap_err().to_string().contains("other data"));
    for (place, value, cause) in [
        ("/lower_bound", 99.0, "prove only"),
        ("/prices/0/0", 99.0, "not between"),
        ("/c1", 0.01, "prove only"),
    ] {
        let mut json = serde_json::json!(certificate);
        *json.pointer_mut(place).unwrap() = value.into();
        let edited: Certificate = serde_json::from_value(json).unwrap();
        assert!(check(&edited, &data).unwrap_err().to_string().contains(cause), "{place}");
    }
}

#[test]
fn a_very_long_trajectory_is_refused() {
    let line = Dataset::new([(0..5000).map(|x| crate::Point::new(x.into(), 0.0))]).unwrap();
    let refusal = bound_of(&line, &BoundOptions::new(Weights { c1: 1.0, c2: 1.0, c3: 9.0 }));
    assert!(matches!(refusal, Err(BoundError::TooLarge(_))));
}

#[test]
fn the_pilot_can_be_stopped_and_the_effort_has_a_limit() {
    use std::sync::atomic::{AtomicBool, Ordering};
    let data = route_data(&mut seeds(1).next().unwrap(), 8);
    let options = BoundOptions::new(Weights::for_data(&data, Objective::Means));
    let problem = super::problem(&data, options.weights);
    let was_asked = AtomicBool::new(false);
    let only_once = |_| !was_asked.swap(true, Ordering::SeqCst);
    let market = crate::pricing::Market::new(&problem, &[]);
    let start = std::time::Instant::now();
    let monitor = Monitor::new(&only_once);
    let mut search = super::search::Search::new(&problem, market, start, &options, &monitor);
    assert!(search.may_begin() && search.pilot() == Ok(None));
    assert!(search.run().is_ok() && search.is_cut_short);

    let refusal = bound_of(&data, &BoundOptions { effort: 1e12, ..options }).unwrap_err();
    assert_eq!(refusal.to_string(), "effort must be a number from 0 to 10000");
}
