use super::{as_published, plain};
use crate::testing::{lattice_data, route_data, seeds};
use crate::{Algorithm, Dataset, Objective, Options, Weights};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// `unit` is about the distance between neighbours. Returns the number of clusters.
fn compare(random: &mut ChaCha8Rng, data: &Dataset, unit: f64) -> usize {
    let parameter = random.random_range(1..=5);
    let algorithms =
        [Algorithm::Psc, Algorithm::FixedLength(parameter), Algorithm::FixedSize(parameter)];
    let mut clusters = 0;
    for algorithm in algorithms {
        let mut pick = |values: &[f64]| *values.choose(random).unwrap();
        let weights = Weights {
            c1: pick(&[1.0, 1.0, 2.0]),
            c2: pick(&[0.0, 0.02, 0.1, 0.25, 1.0, 3.0]) / unit,
            c3: data.vertex_count() as f64 * pick(&[0.1, 0.25, 0.5, 1.0]),
        };
        let thinning = pick(&[0.0, 0.2, 0.2, 1.0]);
        let objective = [Objective::Means, Objective::Means, Objective::Centre].choose(random);
        let mut options = Options::new(*objective.unwrap(), weights);
        (options.algorithm, options.threads) = (algorithm, random.random_range(1..=3));
        let fast = as_published(data, &options, thinning, &crate::Monitor::default()).unwrap();
        assert_eq!(
            fast,
            plain::cluster(data, &options, thinning),
            "{options:?} {thinning} {data:?}"
        );
        clusters += fast.len();
    }
    clusters
}

#[test]
fn on_lattices_full_of_ties_it_equals_the_plain_twin() {
    let case = |mut random: ChaCha8Rng| {
        let side = random.random_range(1..12);
        let data = lattice_data(&mut random, 9, 12, side);
        compare(&mut random, &data, 1.0)
    };
    assert!(seeds(500).map(case).sum::<usize>() > 2000);
}

#[test]
fn on_noisy_routes_it_equals_the_plain_twin() {
    let case = |mut random: ChaCha8Rng| {
        let data = route_data(&mut random, 6);
        compare(&mut random, &data, 50.0)
    };
    assert!(seeds(30).map(case).sum::<usize>() > 200);
}
