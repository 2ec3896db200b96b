//! Seeded inputs and plain oracles for the unit tests.

use crate::{Dataset, Point};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn seeds(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    (0..count).map(ChaCha8Rng::seed_from_u64)
}

/// A walk on a small lattice, so that repeated points and distances of exactly Δ are common.
pub fn walk(random: &mut ChaCha8Rng, vertices: usize, side: i32) -> Vec<Point> {
    let mut at = [random.random_range(0..=side), random.random_range(0..=side)];
    let mut step = || {
        at = at.map(|coordinate| (coordinate + random.random_range(-1..=1)).clamp(0, side));
        Point::new(at[0].into(), at[1].into())
    };
    (0..vertices).map(|_| step()).collect()
}

pub fn lattice_data(random: &mut ChaCha8Rng, most: usize, longest: usize, side: i32) -> Dataset {
    let count = random.random_range(1..=most);
    let trajectory = |_| {
        let vertices = random.random_range(1..=longest);
        walk(random, vertices, side)
    };
    Dataset::new((0..count).map(trajectory)).unwrap()
}

/// Noisy copies of parts of a few routes.
pub fn route_data(random: &mut ChaCha8Rng, trajectories: usize) -> Dataset {
    let routes: Vec<_> = (0..3).map(|_| walk(random, 40, 60)).collect();
    let trajectory = |index: usize| {
        let part = random.random_range(0..15)..random.random_range(20..40);
        let mut noisy = |value: f64| 50.0 * value + random.random_range(-8.0..8.0);
        let copy = routes[index % 3][part].iter().map(|p| Point::new(noisy(p.x), noisy(p.y)));
        copy.collect::<Vec<_>>()
    };
    Dataset::new((0..trajectories).map(trajectory)).unwrap()
}

pub fn plain_frechet(p: &[Point], q: &[Point]) -> f64 {
    let mut table = vec![vec![f64::INFINITY; q.len() + 1]; p.len() + 1];
    table[0][0] = 0.0;
    for i in 0..p.len() {
        for j in 0..q.len() {
            let before = table[i][j].min(table[i][j + 1]).min(table[i + 1][j]);
            table[i + 1][j + 1] = before.max(p[i].distance(q[j]));
        }
    }
    table[p.len()][q.len()]
}
