//! How well a reading fits the values. In a right one, each row continues the way of the row before
//! it in its trajectory: with a short step, at a later time, in about the same direction.
//!
//! Each row has a cost, about 0 on a straight way and about 0.75 among unrelated rows. Short steps alone
//! count for little, since the rows of one bus stop lie nearer to each other than those of one bus.

use crate::order;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::Hasher;
use subtraj_engine::geometry::{Point, quantile};

/// A turn costs from 0 to 1. Where there is none to see, it costs as much as one among unrelated rows.
const UNKNOWN_TURN: f64 = 0.75;
/// A row's cost falls by this much each time that its step is e times shorter.
const SHORTER: f64 = 0.1;
/// Steps below this share of the data's spread all count alike.
const SHORTEST: f64 = 1e-3;
/// A step that is this many times as long as its neighbours is a jump.
const JUMP_FACTOR: f64 = 2.5;
/// The cost of a jump.
const JUMP: f64 = 1.5;
/// The cost of a row that is somewhere else than the row before it, at the same time. It is low, as
/// many clocks are coarse.
const TIE: f64 = 0.12;

/// The sample's rows by trajectory.
pub struct Groups {
    pub rows: Vec<Vec<u32>>,
    /// How often a row belongs to another one than the row before.
    pub switches: usize,
}

impl Groups {
    pub fn by<K: std::hash::Hash + Eq>(ids: impl Iterator<Item = K>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut rows = Vec::<Vec<u32>>::new();
        let mut switches = 0;
        let mut last = 0;
        for (row, id) in (0..).zip(ids) {
            let number = *numbers.entry(id).or_insert(rows.len());
            rows.resize_with(rows.len().max(number + 1), Vec::new);
            rows[number].push(row);
            switches += usize::from(number != std::mem::replace(&mut last, number));
        }
        Self { rows, switches }
    }
}

/// The sample's times under one choice of columns. Without columns there are none.
#[derive(Default)]
pub struct Times {
    pub seconds: Vec<f64>,
    pub is_local: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Fit {
    /// The mean of all rows, and of those that follow two others of their trajectory, if many do.
    pub cost: f64,
    pub cost_within: Option<f64>,
    /// The share of the steps that take no time.
    pub tied: f64,
    /// The mean step, as a share of the distance between unrelated rows.
    pub stride: f64,
    /// Equal for readings that give the same trajectories.
    pub outcome: u64,
}

pub struct Judge {
    points: Vec<Point>,
    /// The distance between unrelated rows.
    spread: f64,
}

impl Judge {
    pub fn new(points: Vec<Point>) -> Self {
        let partner = |row: usize| points[(row.wrapping_mul(0x9e37_79b9) >> 7) % points.len()];
        let distances = (0..points.len()).map(|row| points[row].distance(partner(row + 1)));
        let distances =
            distances.filter(|&distance| distance > 0.0).map(|distance| (distance, 1.0));
        Self { spread: quantile(distances.collect(), 0.6).unwrap_or(1.0), points }
    }

    pub fn fit(&self, groups: &Groups, times: &Times) -> Fit {
        let mut seconds = times.seconds.clone();
        let mut ways = groups.rows.clone();
        let mut outcome = FxHasher::default();
        for rows in &mut ways {
            if !seconds.is_empty() {
                rows.retain(|&row| !seconds[row as usize].is_nan());
                order::by_time(rows, &mut seconds, &self.points, times.is_local);
            }
            rows.iter().chain([&u32::MAX]).for_each(|&row| outcome.write_u32(row));
        }
        let step = |pair: &[u32]| {
            let [from, to] = [pair[0], pair[1]].map(|row| self.points[row as usize]);
            Point::new(to.x - from.x, to.y - from.y)
        };
        let length = |step: Point| step.distance(Point::default());
        let lengths =
            || ways.iter().flat_map(|rows| rows.windows(2)).map(|pair| length(step(pair)));
        let some = lengths().step_by(1 + self.points.len() / 200).filter(|&length| length > 0.0);
        let usual = quantile(some.map(|length| (length, 1.0)).collect(), 0.5).unwrap_or(0.0);

        let mut first_steps = 0.0;
        let mut later_steps = 0.0;
        let mut steps = 0.0;
        let mut later = 0.0;
        let mut ties = 0.0;
        for rows in &ways {
            let mut heading = None::<Point>;
            let mut before = 0f64;
            for (index, pair) in rows.windows(2).enumerate() {
                let own = step(pair);
                let distance = length(own);
                let next = rows.get(index + 1..index + 3).map_or(0.0, |pair| length(step(pair)));
                let turn = heading.filter(|_| distance > 0.0).map_or(UNKNOWN_TURN, |heading| {
                    (1.0 - (heading.x * own.x + heading.y * own.y) / length(heading) / distance)
                        / 2.0
                });
                let is_jump = distance > JUMP_FACTOR * usual.max(before).max(next);
                let is_tied = distance > 0.0
                    && !seconds.is_empty()
                    && seconds[pair[0] as usize] == seconds[pair[1] as usize];
                let cost = turn
                    + SHORTER * (distance / self.spread).clamp(SHORTEST, 1.0).ln()
                    + JUMP * f64::from(is_jump)
                    + TIE * f64::from(is_tied);
                *if index == 0 { &mut first_steps } else { &mut later_steps } += cost;
                (steps, later, ties) =
                    (steps + 1.0, later + f64::from(index > 0), ties + f64::from(is_tied));
                (heading, before) = (Some(own).filter(|_| distance > 0.0).or(heading), distance);
            }
        }
        let rows = self.points.len().max(1) as f64;
        Fit {
            cost: (first_steps + later_steps + UNKNOWN_TURN * (rows - steps)) / rows,
            cost_within: (4.0 * later >= rows).then(|| later_steps / later),
            tied: ties / steps.max(1.0),
            stride: lengths().map(|length| (length / self.spread).min(1.0)).sum::<f64>()
                / steps.max(1.0),
            outcome: outcome.finish(),
        }
    }
}
