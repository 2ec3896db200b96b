//! Whether the rows of one trajectory are really those of several, which some label tells apart.
//! The label may be a further column, or the file that a row is in.

use rustc_hash::FxHashMap;
use subtraj_engine::geometry::{Point, quantile};

/// A step is a jump if it is this many times as long as nine in ten of the steps that keep their label.
const JUMP: f64 = 4.0;
/// The usual step is taken from about this many.
const SAMPLE: usize = 10_000;

/// What happens where the label changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// The way goes on, or the label never changes.
    None,
    /// Nearly always the way ends, and a new one begins somewhere else.
    Jumps,
    /// The trajectory is in two places at once, or gets from one to the other impossibly fast.
    Overlaps,
}

#[derive(Clone, Copy)]
struct Step {
    length: f64,
    /// NaN if the times are unknown.
    seconds: f64,
}

impl Step {
    fn is_tie(&self) -> bool {
        self.seconds == 0.0 && self.length > 0.0
    }
}

/// Each of `ways` has the rows of a trajectory, in order. Those index `points` and `seconds`.
pub fn change<'a>(
    ways: impl Iterator<Item = &'a [u32]> + Clone,
    label: impl Fn(u32) -> u32,
    points: &[Point],
    seconds: &[f64],
) -> Change {
    let step = |from: u32, to: u32| Step {
        length: points[from as usize].distance(points[to as usize]),
        seconds: (seconds[to as usize] - seconds[from as usize]).abs(),
    };
    let changes = || {
        let pairs = ways.clone().flat_map(<[u32]>::array_windows);
        pairs.filter(|[from, to]| label(*from) != label(*to)).map(|&[from, to]| step(from, to))
    };
    let count = changes().count();
    if count == 0 {
        return Change::None;
    }
    let mut kept = Vec::new();
    let stride = 1 + ways.clone().map(<[u32]>::len).sum::<usize>() / SAMPLE;
    let mut seen = 0;
    for way in ways.clone() {
        let mut latest = FxHashMap::default();
        for (before, row) in
            way.iter().filter_map(|&row| Some((latest.insert(label(row), row)?, row)))
        {
            kept.extend((seen % stride == 0).then(|| step(before, row)));
            seen += 1;
        }
    }
    let usual = |of: fn(&Step) -> f64| {
        let values = kept.iter().map(of).filter(|value| *value > 0.0 && value.is_finite());
        quantile(values.map(|value| (value, 1.0)).collect(), 0.9).unwrap_or(f64::INFINITY)
    };
    let longest = JUMP * usual(|step| step.length);
    let fastest = JUMP * usual(|step| step.length / step.seconds);
    // A coarse clock has ties anyway.
    let ties_tell = 10 * kept.iter().filter(|step| step.is_tie()).count() <= kept.len();
    let is_impossible = |step: &Step| {
        ties_tell && step.is_tie() || step.length > longest && step.length > fastest * step.seconds
    };
    if 3 * changes().filter(is_impossible).count() >= count {
        Change::Overlaps
    } else if 10 * changes().filter(|step| step.length > longest).count() >= 9 * count {
        Change::Jumps
    } else {
        Change::None
    }
}
