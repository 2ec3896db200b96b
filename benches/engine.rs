//! The distance, each search and each clustering, on generated street traffic.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use std::hint::black_box;
use subtraj::{Algorithm, Dataset, Objective, Options, Weights};
use subtraj_engine::synth::Recipe;

fn streets(rate: u32) -> Dataset {
    Recipe::Streets { trajectories: 100, towns: 1, rate, seed: 1 }.generate().unwrap()
}

fn distance(criterion: &mut Criterion) {
    for rate in [1, 10] {
        let data = streets(rate);
        let curves: Vec<_> = data.trajectories().collect();
        let name = format!("frechet/{} vertices", curves[0].len());
        let to_others = || {
            curves[1..11]
                .iter()
                .map(|other| subtraj::frechet(black_box(curves[0]), other))
                .sum::<f64>()
        };
        criterion.bench_function(&name, |bencher| bencher.iter(to_others));
    }
}

fn searches(criterion: &mut Criterion) {
    let data = streets(1);
    criterion.bench_function("find/size", |bencher| {
        bencher.iter(|| subtraj::find_longest(&data, 100.0, 5))
    });
    criterion.bench_function("find/length", |bencher| {
        bencher.iter(|| subtraj::find_largest(&data, 100.0, 16))
    });
    criterion.bench_function("find/pareto", |bencher| {
        bencher.iter(|| subtraj::find_front(&data, 100.0))
    });
}

fn clusterings(criterion: &mut Criterion) {
    let data = streets(1);
    let algorithms = [
        ("sc-l", Algorithm::FixedLength(16)),
        ("sc-m", Algorithm::FixedSize(4)),
        ("psc", Algorithm::Psc),
        ("psc-refined", Algorithm::PscRefined),
    ];
    for objective in [Objective::Means, Objective::Centre] {
        let mut group = criterion.benchmark_group(objective.to_string());
        group.sample_size(10);
        for (name, algorithm) in algorithms {
            let mut options = Options::new(objective, Weights::for_data(&data, objective));
            (options.algorithm, options.threads) = (algorithm, 1);
            group
                .bench_function(name, |bencher| bencher.iter(|| subtraj::cluster(&data, &options)));
        }
    }
}

criterion_group!(benches, distance, searches, clusterings);
criterion_main!(benches);
