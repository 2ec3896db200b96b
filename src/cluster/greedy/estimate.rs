//! Ranks the centres of one sweep on thinned curves. The paper ranks every centre on the original ones.

use super::crowding::crowd_for;
use super::ranking::{Ranking, stand_in};
use super::thinned::Thinned;
use crate::cluster::job::Scratch;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval};
use crate::search::{Direction, Members, Sweep, SweepLimits, hurried_longest_from, pack};

/// A sweep: the prefixes of `columns`, which are counted in `direction`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed)] // Sweeps are most of a level's memory.
pub struct Anchor {
    pub columns: Interval,
    pub direction: Direction,
}

/// A sweep's best centre.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub rank: f64,
    /// In original columns.
    pub centre: Interval,
    /// False while a share of Δ stands in for the distances.
    pub is_final: bool,
}

impl Ranking {
    /// The best centre of the sweep, whose columns must all be present. An evaluation above `bar`
    /// could win, so it is taken again with measured distances.
    pub fn estimate(
        self,
        scratch: &mut Scratch,
        thinned: &Thinned,
        anchor: Anchor,
        bar: f64,
    ) -> Option<Estimate> {
        let Anchor { columns, direction } = anchor;
        let space = thinned.spaces().facing(direction);
        let original = |columns| thinned.original(direction, columns);
        let vertices = |columns| original(columns).len();
        let sweep = &mut scratch.sweep;
        match self {
            Self::Coverage => {
                let (rank, centre, _) =
                    best_prefix(sweep, thinned, anchor, |sweep, centre, times, _| {
                        let mut covered = 0;
                        pack::longest(sweep.runs(), centre, |member| covered += vertices(member));
                        f64::from(vertices(centre)) + f64::from(covered) * times
                    });
                Some(Estimate { rank, centre: original(centre), is_final: true })
            }
            Self::Evaluation(costs) => {
                let distance = stand_in(thinned.delta);
                let (mut rank, centre, times) =
                    best_prefix(sweep, thinned, anchor, |sweep, centre, times, best| {
                        // One Dinkelbach step a row: it beats the best so far if any subset does.
                        let shortest =
                            (best * costs.distance * distance / costs.vertex).ceil() as u32;
                        let (mut covered, mut members) = (0, 0);
                        pack::longest(sweep.runs(), centre, |member| {
                            let helps = u32::from(vertices(member) >= shortest);
                            (covered, members) =
                                (covered + helps * vertices(member), members + helps);
                        });
                        let (own, spread) =
                            (f64::from(vertices(centre)), f64::from(members) * times * distance);
                        costs
                            .evaluation(own + f64::from(covered) * times, spread)
                            .max(costs.evaluation(own, 0.0))
                    });
                let is_final = rank > bar;
                if is_final {
                    let mut members = Vec::new();
                    scratch.table.set_centre(space.curves.points(centre));
                    pack::longest(sweep.over(space, centre, Members::Longest), centre, |member| {
                        let distance =
                            scratch.table.distance_to(space.curves.points(member), space.limit);
                        members.push((
                            vertices(member).saturating_mul(times as u32),
                            distance * times,
                        ));
                    });
                    rank = costs.best_evaluation(vertices(centre), members.iter().copied());
                }
                Some(Estimate { rank, centre: original(centre), is_final })
            }
            Self::Size { length } => {
                let mut prefixes =
                    (columns.first..=columns.last).map(|last| Interval::new(columns.first, last));
                let centre = prefixes.find(|&prefix| vertices(prefix) >= length)?;
                let runs = sweep.over(space, centre, Members::Shortest);
                let times = (centre.first..=centre.last)
                    .map(|column| thinned.multiplicity(direction, column))
                    .max();
                let others = pack::count(runs, centre, u32::MAX, vertices) - 1;
                let rank = 1.0 + f64::from(others) * f64::from(times.unwrap_or(1));
                let first = original(centre).first;
                Some(Estimate {
                    rank,
                    centre: Interval::new(first, first + length - 1),
                    is_final: true,
                })
            }
            Self::Length { size } => {
                let columns =
                    Interval::new(columns.first, columns.last.min(columns.first + LONGEST_CENTRE));
                let limits = limits_for(size, space.curves);
                let mut centre =
                    original(hurried_longest_from(sweep, space, columns, size, vertices, limits)?);
                centre.last = centre.last.min(centre.first + LONGEST_CENTRE - 1);
                Some(Estimate { rank: centre.len().into(), centre, is_final: true })
            }
        }
    }
}

/// How far SC-m's sweeps may go on `curves`.
pub fn limits_for(size: u32, curves: &Curves) -> SweepLimits {
    SweepLimits {
        patience: PATIENCE * curves.width(),
        runs: crowd_for(size) as usize,
        columns: LONGEST_CENTRE.saturating_mul(size),
    }
}

/// The prefix of the highest `rank`, and how many members each of its own stands for. `rank` is
/// given that number too, and the best rank so far.
#[inline(always)]
fn best_prefix(
    sweep: &mut Sweep,
    thinned: &Thinned,
    Anchor { columns, direction }: Anchor,
    mut rank: impl FnMut(&Sweep, Interval, f64, f64) -> f64,
) -> (f64, Interval, f64) {
    let space = thinned.spaces().facing(direction);
    let mut centre = Interval::new(columns.first, columns.first);
    let (mut best, mut times) = ((0.0, centre, 1.0), 1);
    sweep.start(space, centre.first);
    let mut runs_left = PATIENCE * space.curves.width();
    loop {
        if centre.len() == 1 || sweep.runs().len() <= 2 || centre.len().is_multiple_of(16) {
            sweep.exclude(centre);
        }
        // Only what was kept in the greatest crowd along the centre can have followed all of it.
        times = times.max(thinned.multiplicity(direction, centre.last));
        let found = rank(sweep, centre, times.into(), best.0);
        sweep.steps += sweep.runs().len() as u64 / 2;
        runs_left = runs_left.saturating_sub(sweep.runs().len());
        if found > best.0 {
            best = (found, centre, times.into());
        }
        if centre == columns {
            return best;
        } else if sweep.runs().is_empty() || runs_left == 0 {
            // Without other members, longer is better and needs no more rows.
            sweep.exclude(Interval::new(0, u32::MAX));
            centre = columns;
        } else {
            centre.last += 1;
            sweep.advance(space, centre.last, Members::Longest);
        }
    }
}
