//! Road traffic, for the scaling experiment and as a stand-in for UniD. Units are metres.

use super::step;
use crate::geometry::Point;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const HEADINGS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// A track from one arm of a junction to another. One in four waits at the stop line.
pub fn crossing(random: &mut ChaCha8Rng) -> Vec<Point> {
    /// Tracks enter and leave the junction this many metres from its middle.
    const ARM: f64 = 40.0;
    let from = random.random_range(0..4u32);
    let to = (from + random.random_range(1..4u32)) % 4;
    let lane = random.random_range(1.0..5.0);
    // A place `out` along an arm, `aside` to the left of it when looking outwards.
    let place = |arm: u32, out: f64, aside: f64| {
        let [x, y] = HEADINGS[arm as usize].map(f64::from);
        Point::new(x * out - y * aside, y * out + x * aside)
    };
    let entry = place(from, ARM, lane);
    let exit = place(to, ARM, -lane);
    let entering = place(from, 0.0, lane);
    let leaving = place(to, 0.0, -lane);
    let moving = random.random_range(200..850u32);
    let waiting =
        if random.random_range(0..4u32) == 0 { random.random_range(100..500u32) } else { 0 };

    let mut track = Vec::new();
    for index in 0..moving {
        let t = f64::from(index) / f64::from(moving - 1);
        let [a, b, c] =
            [(entry, entering), (entering, leaving), (leaving, exit)].map(|(p, q)| p.towards(q, t));
        let point = step(random, a.towards(b, t).towards(b.towards(c, t), t), 0.005);
        track.extend(std::iter::repeat_n(
            point,
            if index == moving / 4 { 1 + waiting as usize } else { 1 },
        ));
    }
    track
}

/// Trip `index` through a grid of streets. Its route does not depend on `rate`.
pub fn trip(seed: u64, index: u32, town: u32, rate: u32) -> Vec<Point> {
    /// The side of a town's block, in metres.
    const BLOCK: f64 = 300.0;
    /// A town has this many blocks each way.
    const BLOCKS: i32 = 6;
    const SAMPLES_A_BLOCK: u32 = 10;
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(index.into());
    let spacing = BLOCK * f64::from(BLOCKS + 1);
    let origin = Point::new(f64::from(town % 4) * spacing, f64::from(town / 4) * spacing);
    let place = |random: &mut ChaCha8Rng, [x, y]: [i32; 2]| {
        let error = random.random_range(0.0..15.0);
        step(
            random,
            Point::new(origin.x + BLOCK * f64::from(x), origin.y + BLOCK * f64::from(y)),
            error,
        )
    };

    let mut corner = [(); 2].map(|()| random.random_range(0..=BLOCKS));
    let mut heading = random.random_range(0..4u32);
    let mut corners = vec![place(&mut random, corner)];
    while corners.len() <= 10 {
        heading = (heading + [0, 0, 0, 0, 1, 3][random.random_range(0..6u32) as usize]) % 4;
        let [dx, dy] = HEADINGS[heading as usize];
        let next = [corner[0] + dx, corner[1] + dy];
        if next.iter().all(|coordinate| (0..=BLOCKS).contains(coordinate)) {
            corner = next;
            corners.push(place(&mut random, corner));
        }
    }
    let samples = SAMPLES_A_BLOCK * rate;
    let phase = random.random::<f64>();
    let along = |ends: &[Point], sample| {
        ends[0].towards(ends[1], (f64::from(sample) + phase) / f64::from(samples))
    };
    corners
        .windows(2)
        .flat_map(|ends| (0..samples).map(move |sample| along(ends, sample)))
        .collect()
}
