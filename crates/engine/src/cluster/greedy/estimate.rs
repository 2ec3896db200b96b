//! Ranks the centres of one sweep on thinned curves. The paper ranks every centre on the original ones.

use super::crowding::crowd_for;
use super::ranking::{Ranking, stand_in};
use super::thinned::Thinned;
use crate::cluster::job::Scratch;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval};
use crate::search::{Direction, Members, Sweep, SweepLimits, hurried_longest_from, pack};

/// When SC-m ranks a sweep, a centre that has enough members over this many vertices is taken to have
/// them to the end of the sweep. Only a winner is followed all the way.
const LONG_CENTRE: u32 = 1 << 10;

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
            Self::Evaluation { costs, .. } => {
                let distance = stand_in(thinned.delta);
                let (mut rank, centre, times) =
                    best_prefix(sweep, thinned, anchor, |sweep, centre, times, best| {
                        // One Dinkelbach step a row: it beats the best so far if any subset does.
                        let shortest =
                            (best * costs.distance * distance / costs.vertex).ceil() as u32;
                        let mut covered = 0;
                        let mut members = 0;
                        pack::longest(sweep.runs(), centre, |member| {
                            let helps = u32::from(vertices(member) >= shortest);
                            (covered, members) =
                                (covered + helps * vertices(member), members + helps);
                        });
                        let own = f64::from(vertices(centre));
                        let spread = f64::from(members) * times * distance;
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
            Self::Size { length } => of_length(sweep, thinned, columns, length),
            Self::Length { size } => {
                let limits = limits_for(size, space.curves);
                let swept =
                    Interval::new(columns.first, columns.last.min(columns.first + LONG_CENTRE));
                let found = hurried_longest_from(sweep, space, swept, size, vertices, limits)?;
                let centre = original(if found == swept { columns } else { found });
                Some(Estimate { rank: centre.len().into(), centre, is_final: true })
            }
        }
    }
}

/// For SC-ℓ: the centre of `length` vertices that starts in the first of `columns`, ranked by its members.
fn of_length(
    sweep: &mut Sweep,
    thinned: &Thinned,
    columns: Interval,
    length: u32,
) -> Option<Estimate> {
    let original = |columns| thinned.original(Direction::Forward, columns);
    let prefix = |last| Interval::new(columns.first, last);
    let whole = original(columns);
    let tile = Some(first_tile(whole, length))
        .filter(|&first| first <= original(prefix(columns.first)).last);
    let first = tile.unwrap_or(whole.first);
    let mut prefixes = (columns.first..=columns.last).map(prefix);
    let centre = prefixes.find(|&prefix| original(prefix).last + 1 - first >= length)?;

    let runs = sweep.over(thinned.spaces().forward, centre, Members::Shortest);
    let others = pack::tally(runs, centre, |member| original(member).len());
    let multiplicity = |column| thinned.multiplicity(Direction::Forward, column);
    let times = (centre.first..=centre.last).map(multiplicity).max().unwrap_or(1);
    let size = 1.0 + f64::from(others.members) * f64::from(times);

    // Centres often have equally many members. Then long members are better, and so is a tile, which
    // wastes no vertices: best of all the last of its piece. This adds under 1% to the rank.
    let mean_length = f64::from(others.vertices + length) / f64::from(others.members + 1);
    let tiling = tile.map_or(0.0, |_| 0.5 + 0.25 / f64::from(whole.len() / length));
    let merit = mean_length * (1.0 + tiling);
    let rank = size * (1.0 + 0.01 * merit / (merit + f64::from(length)));
    Some(Estimate { rank, centre: Interval::of_length(first, length), is_final: true })
}

/// Where the first centre of this `length` starts, if such *tiles* are to fill `columns` to their end.
pub fn first_tile(columns: Interval, length: u32) -> u32 {
    columns.first + columns.len() % length
}

/// The runs after which a sweep hurries. On small curves that would save no time worth having.
fn patience(curves: &Curves) -> usize {
    PATIENCE * curves.width().max(1 << 13)
}

/// How far SC-m's sweeps may go on `curves`.
pub fn limits_for(size: u32, curves: &Curves) -> SweepLimits {
    SweepLimits {
        patience: patience(curves),
        runs: crowd_for(size) as usize,
        columns: size.max(HURRIED_COLUMNS),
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
    let mut best = (0.0, centre, 1.0);
    let mut times = 1;
    sweep.start(space, centre.first);
    let patience = patience(space.curves);
    let mut work = 0;
    loop {
        if centre.len() == 1 || sweep.runs().len() <= 2 || centre.len().is_multiple_of(16) {
            sweep.exclude(centre);
        }
        // Crowded places keep only a sample of the trajectories. A member must be in the sparsest sample
        // along the centre, so each stands for as many as were left out there.
        times = times.max(thinned.multiplicity(direction, centre.last));
        let found = rank(sweep, centre, times.into(), best.0);
        sweep.steps += sweep.runs().len() as u64 / 2;
        let was_patient = work <= patience;
        work += sweep.runs().len();
        if was_patient && work > patience {
            // On laps, a centre that goes on can only have one member in each piece.
            sweep.keep_one_a_piece(space.curves);
        }
        if found > best.0 {
            best = (found, centre, times.into());
        }
        if centre == columns {
            return best;
        } else if sweep.runs().is_empty() || work > 2 * patience {
            // Without other members, longer is better and needs no more rows.
            sweep.exclude(Interval::new(0, u32::MAX));
            centre = columns;
        } else {
            centre.last += 1;
            sweep.advance(space, centre.last, Members::Longest);
        }
    }
}
