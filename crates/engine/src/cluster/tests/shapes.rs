//! Small data sets of many shapes, at many scales and under many weights.

use crate::{Algorithm, Dataset, Objective, Options, Point, Weights};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::f64::consts::TAU;

type Trip = Vec<Point>;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Lanes,
    /// Lanes in a few bundles, each with a spacing of its own.
    Bundles,
    /// Lanes that begin and end in different places.
    Staggered,
    Laps,
    /// Trips that run to and fro between two ends.
    Shuttles,
    /// Trips that leave one point along a few arms.
    Star,
    /// Trips that share a trunk and then part.
    Fork,
    Copies,
    /// Trips along one way, of which half have several times the vertices.
    TwoRates,
    /// Trips that visit most stops of one tour.
    Tours,
    /// Walks through a street grid.
    Streets,
    /// Trips that arrive at one place and stay there.
    Parked,
    /// Unrelated random walks.
    Walks,
    /// Lanes that swing from side to side, out of step with one another.
    Zigzags,
    /// Figures of eight, begun anywhere.
    Eights,
    /// Trips along one way, with a few fixes far off it.
    Spikes,
    /// Trips along one way, of which some go backwards.
    BothWays,
    /// Trips along one way that halt at random.
    Halts,
    /// Trips along one way, each at a speed of its own.
    Speeds,
    /// Stretches of one way, of any length.
    Fragments,
    /// Straight trips through one point, in a few directions.
    Crossing,
    /// Devices that jitter in a few places.
    Jitter,
}

impl Shape {
    pub const ALL: [Self; 22] = [
        Self::Lanes,
        Self::Bundles,
        Self::Staggered,
        Self::Laps,
        Self::Shuttles,
        Self::Star,
        Self::Fork,
        Self::Copies,
        Self::TwoRates,
        Self::Tours,
        Self::Streets,
        Self::Parked,
        Self::Walks,
        Self::Zigzags,
        Self::Eights,
        Self::Spikes,
        Self::BothWays,
        Self::Halts,
        Self::Speeds,
        Self::Fragments,
        Self::Crossing,
        Self::Jitter,
    ];

    /// Edges are about 1 long, and trips that run side by side are about `gap` apart.
    fn trips(self, random: &mut ChaCha8Rng, count: u32, vertices: u32, gap: f64) -> Vec<Trip> {
        let way = walk(random, vertices);
        let groups = random.random_range(2..=4);
        let period = random.random_range(3..=12);
        let trip = |number: u32| -> Trip {
            let aside = gap * f64::from(number);
            let group = f64::from(number % groups);
            let steps = (0..vertices).map(f64::from);
            let shifted = |point: &Point| Point::new(point.x, point.y + aside);
            match self {
                Self::Lanes => steps.map(|x| Point::new(x, aside)).collect(),
                Self::Bundles => {
                    steps.map(|x| Point::new(x, 3.0 * group + aside * 0.2f64.powf(group))).collect()
                }
                Self::Staggered => {
                    let start = f64::from(random.random_range(0..=vertices / 2));
                    steps.map(|x| Point::new(start + x, aside)).collect()
                }
                Self::Laps => {
                    let radius = f64::from(period) / TAU + aside;
                    steps.map(|step| polar(radius, step / f64::from(period))).collect()
                }
                Self::Shuttles => {
                    let along = |step: u32| (step % (2 * period)).abs_diff(period);
                    (0..vertices).map(|step| Point::new(along(step).into(), aside)).collect()
                }
                Self::Star => {
                    steps.map(|step| shifted(&polar(step, group / f64::from(groups)))).collect()
                }
                Self::Fork => {
                    let beyond = |x: f64| (x - f64::from(vertices / 2)).max(0.0);
                    steps.map(|x| Point::new(x, aside + (group - 1.0) * beyond(x))).collect()
                }
                Self::Copies => way.clone(),
                Self::TwoRates => {
                    let rate = if number.is_multiple_of(2) { 1 } else { groups };
                    let edges = way[..way.len().div_ceil(2).max(2)].windows(2);
                    let shares = (0..rate).map(|step| f64::from(step) / f64::from(rate));
                    let along = |edge: &[Point]| {
                        let from = edge[0];
                        let to = edge[1];
                        shares.clone().map(move |share| shifted(&from.towards(to, share)))
                    };
                    edges.flat_map(along).collect()
                }
                Self::Tours => {
                    let start = random.random_range(0..way.len());
                    let others = way.iter().cycle().skip(start + 1).take(way.len() - 1);
                    let visited = others.filter(|_| random.random_bool(0.85));
                    [&way[start]].into_iter().chain(visited).map(shifted).collect()
                }
                Self::Streets => {
                    let mut at = Point::new(0.0, aside + group);
                    let mut step = || {
                        *if random.random_bool(0.8) { &mut at.x } else { &mut at.y } += 1.0;
                        at
                    };
                    steps.map(|_| step()).collect()
                }
                Self::Parked => {
                    let arrival = f64::from(vertices / groups);
                    steps.map(|x| Point::new(x.min(arrival), aside)).collect()
                }
                Self::Walks => walk(random, vertices),
                Self::Zigzags => {
                    let side = |step: u32| f64::from((step + number) / groups % 2);
                    (0..vertices).map(|step| Point::new(step.into(), aside + side(step))).collect()
                }
                Self::Eights => {
                    let start = f64::from(random.random_range(0..2 * period));
                    let eight = |turns: f64| {
                        let size = f64::from(period) / 4.0;
                        Point::new(polar(size, turns / 2.0).y, aside + polar(size, turns).y / 2.0)
                    };
                    steps.map(|step| eight((start + step) / f64::from(period))).collect()
                }
                Self::Spikes => {
                    let mut spiked = |point: Point| {
                        let off = if random.random_bool(0.04) { f64::from(period) } else { 0.0 };
                        Point::new(point.x + off, point.y)
                    };
                    way.iter().map(|point| spiked(shifted(point))).collect()
                }
                Self::BothWays if group == 0.0 => way.iter().rev().map(shifted).collect(),
                Self::BothWays => way.iter().map(shifted).collect(),
                Self::Halts => {
                    let mut reached = 0;
                    let mut step = || {
                        reached += usize::from(random.random_bool(1.0 / f64::from(groups)));
                        shifted(&way[reached.min(way.len() - 1)])
                    };
                    steps.map(|_| step()).collect()
                }
                Self::Speeds => {
                    let fixes = random.random_range(vertices / 3..=vertices);
                    let edge = f64::from(vertices - 1) / f64::from(fixes);
                    let at = |along: f64| {
                        way[along as usize].towards(way[along as usize + 1], along.fract())
                    };
                    (0..fixes).map(|fix| shifted(&at(edge * f64::from(fix)))).collect()
                }
                Self::Fragments => {
                    let [a, b] = [(); 2].map(|()| random.random_range(0..way.len()));
                    way[a.min(b)..=a.max(b)].iter().map(shifted).collect()
                }
                Self::Crossing => {
                    let middle = f64::from(vertices / 2);
                    steps.map(|step| shifted(&polar(step - middle, group / 7.0))).collect()
                }
                Self::Jitter => {
                    let mut fix = || polar(gap * random.random::<f64>(), random.random());
                    steps.map(|_| fix()).map(|fix| Point::new(fix.x + group, fix.y)).collect()
                }
            }
        };
        (0..count).map(trip).collect()
    }
}

fn polar(radius: f64, turns: f64) -> Point {
    Point::new(radius * libm::cos(TAU * turns), radius * libm::sin(TAU * turns))
}

fn walk(random: &mut ChaCha8Rng, vertices: u32) -> Trip {
    let mut at = Point::default();
    let mut heading: f64 = random.random();
    let mut step = || {
        heading += random.random_range(-0.15..0.15);
        let edge = polar(1.0, heading);
        at = Point::new(at.x + edge.x, at.y + edge.y);
        at
    };
    (0..vertices).map(|_| step()).collect()
}

/// Between these powers of ten, each order of magnitude being as likely as the next.
fn magnitude(random: &mut ChaCha8Rng, lowest: f64, highest: f64) -> f64 {
    libm::pow(10.0, random.random_range(lowest..highest))
}

/// A data set, and what to ask of it.
pub struct Case {
    pub shape: Shape,
    pub data: Dataset,
    pub objective: Objective,
    pub weights: Weights,
    /// SC-ℓ, SC-m, PSC and the default.
    pub algorithms: [Algorithm; 4],
}

impl Case {
    pub fn draw(random: &mut ChaCha8Rng) -> Self {
        let shape = *Shape::ALL.choose(random).unwrap();
        let count = magnitude(random, 0.4, 1.5) as u32;
        let vertices = (magnitude(random, 0.6, 1.8) as u32).min(600 / count);
        let gap = magnitude(random, -4.0, 0.0);
        let noise = if random.random() { gap * magnitude(random, -1.0, 0.5) } else { 0.0 };
        let scale = magnitude(random, -3.0, 4.0);
        let mut trips = shape.trips(random, count, vertices, gap);
        for point in trips.iter_mut().flatten() {
            point.x = scale * (point.x + noise * random.random::<f64>());
            point.y = scale * (point.y + noise * random.random::<f64>());
        }
        let data = Dataset::new(trips).unwrap();

        let objective = if random.random() { Objective::Means } else { Objective::Centre };
        let mut weights = Weights::for_data(&data, objective);
        if random.random_bool(0.75) {
            weights.c2 *= magnitude(random, -1.0, 3.0);
        }
        if random.random_bool(0.3) {
            weights.c3 *= magnitude(random, -0.3, 1.0);
        }
        let algorithms = [
            Algorithm::FixedLength(random.random_range(2..=vertices.min(16)) as usize),
            Algorithm::FixedSize(random.random_range(2..=count.min(8)) as usize),
            Algorithm::Psc,
            Algorithm::PscRefined,
        ];
        Self { shape, data, objective, weights, algorithms }
    }

    pub fn options(&self, algorithm: Algorithm) -> Options {
        Options { algorithm, threads: 1, ..Options::new(self.objective, self.weights) }
    }

    /// So many `copies`, too far apart to share a cluster, under weights that multiply the score of a
    /// clustering that is copied with them.
    pub fn far_copies(&self, copies: u32) -> Self {
        let Weights { c1, c2, c3 } = self.weights;
        let apart = 100.0 * self.data.bounds().diagonal().max(c3 / c2);
        let copy = |number: u32| {
            let east = apart * f64::from(number % copies.isqrt());
            let north = apart * f64::from(number / copies.isqrt());
            let moved = move |point: &Point| Point::new(point.x + east, point.y + north);
            self.data.trajectories().map(move |trip| trip.iter().map(moved))
        };
        // All copies share one radius.
        let c2 = if self.objective == Objective::Centre { c2 * f64::from(copies) } else { c2 };
        Self {
            data: Dataset::new((0..copies).flat_map(copy)).unwrap(),
            weights: Weights { c1, c2, c3: c3 * f64::from(copies) },
            ..*self
        }
    }

    /// Every trip so many `times` in the same place, under weights and an m that keep the score of a
    /// clustering whose members are repeated with them.
    pub fn crowded(&self, times: u32) -> Self {
        let trips = (0..times).flat_map(|_| self.data.trajectories().map(<[Point]>::to_vec));
        let mut weights = self.weights;
        if self.objective == Objective::Means {
            weights.c2 /= f64::from(times);
        }
        let algorithms = self.algorithms.map(|algorithm| match algorithm {
            Algorithm::FixedSize(size) => Algorithm::FixedSize(size * times as usize),
            other => other,
        });
        Self { data: Dataset::new(trips).unwrap(), weights, algorithms, ..*self }
    }
}
