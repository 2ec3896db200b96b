//! The paper's synthetic data: open TSP tours through random parts of one domain.

use super::{step, tsp};
use crate::geometry::Point;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// The largest |x| + |y| in the domain.
const EXTENT: f64 = 3000.0;
/// Each point of a tour is moved by this distance, so that no two tours share a vertex.
const JITTER: f64 = 0.001;

/// Grows from the origin: each point lies one unit from an earlier one.
pub fn domain(random: &mut ChaCha8Rng, size: u32) -> Vec<Point> {
    let mut points = vec![Point::default()];
    for count in 1..size {
        let parent = points[random.random_range(0..count) as usize];
        points.push(step(random, parent, 1.0));
    }
    let scale = EXTENT / points.iter().map(|p| p.x.abs() + p.y.abs()).fold(1.0, f64::max);
    points.iter().map(|p| Point::new(p.x * scale, p.y * scale)).collect()
}

pub fn tours(
    random: &mut ChaCha8Rng,
    size: u32,
    trajectories: u32,
    percent: f64,
) -> Vec<Vec<Point>> {
    let mut domain = domain(random, size);
    let visited = (f64::from(size) * percent / 100.0).round().max(1.0) as u32;
    let tour = |_| {
        domain.shuffle(random);
        let points: Vec<_> =
            domain[..visited as usize].iter().map(|&p| step(random, p, JITTER)).collect();
        let mut order = tsp::solve(random, &points);
        order.rotate_left(random.random_range(0..visited) as usize);
        if random.random() {
            order.reverse();
        }
        order.into_iter().map(|city| points[city]).collect()
    };
    (0..trajectories).map(tour).collect()
}
