//! Ranks the centres of one sweep on thinned curves.

use super::thinned::Thinned;
use crate::cluster::draft::Prices;
use crate::cluster::job::Scratch;
use crate::geometry::{BLOCK, Interval};
use crate::search::{Direction, Members, Sweep, longest_from, pack};

/// A member that needs this Δ and not the step below lies at more than this share of it.
const STAND_IN: f64 = 0.5;

/// Steps for each column, after which a sweep is cut short. Only curves that wind through one
/// place thousands of times come near it.
const LONGEST_SWEEP: u64 = 50;

/// SC-m looks for no centre longer than this, as each one tried costs a sweep of its length.
pub const LONGEST_CENTRE: u32 = 1 << 14;

/// What makes one centre better than another.
#[derive(Clone, Copy, Debug)]
pub enum Ranking {
    /// PSC under k-means: the evaluation.
    Evaluation(Prices),
    /// PSC under k-centre: vertices covered.
    Coverage,
    /// SC-ℓ: members of a centre this long.
    Size { length: u32 },
    /// SC-m: vertices of a centre with this many members.
    Length { size: u32 },
}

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
    pub fn is_front(self) -> bool {
        matches!(self, Self::Evaluation(_) | Self::Coverage)
    }

    /// Consecutive vertices within this share of Δ of the first of them become one column. A
    /// cover's best centres have many members at almost exactly Δ, so it needs finer curves.
    pub fn tolerance(self) -> f64 {
        if matches!(self, Self::Coverage) { 0.125 } else { 0.25 }
    }

    /// The rank of a cluster that covers all `vertices` at no distance.
    pub fn ceiling(self, vertices: u32) -> f64 {
        match self {
            Self::Evaluation(prices) => prices.evaluation(vertices, 0.0),
            _ => vertices.into(),
        }
    }

    /// A rank that a sweep is unlikely to exceed, from the vertices it spans and the population of
    /// the grid at its start. A member much longer than its centre would do as the centre itself.
    pub fn bound(
        self,
        delta: f64,
        vertices: u32,
        population: usize,
        vertices_a_column: f64,
    ) -> f64 {
        let (reach, members) = (f64::from(vertices), population as f64);
        match self {
            Self::Evaluation(prices) => {
                let spread = STAND_IN * delta * (members - 1.0);
                let crowded = members * prices.evaluation(vertices, spread);
                crowded.max(prices.evaluation(vertices, 0.0))
            }
            Self::Coverage => reach * members * vertices_a_column.max(1.5),
            Self::Size { .. } => members * BLOCK as f64 * vertices_a_column,
            Self::Length { .. } => reach.min(LONGEST_CENTRE.into()),
        }
    }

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
                let (rank, centre) = best_prefix(sweep, thinned, anchor, |sweep, centre, _| {
                    let mut covered = vertices(centre);
                    pack::longest(sweep.runs(), centre, |member| covered += vertices(member));
                    covered.into()
                });
                Some(Estimate { rank, centre: original(centre), is_final: true })
            }
            Self::Evaluation(prices) => {
                let distance = STAND_IN * thinned.delta;
                let (mut rank, centre) =
                    best_prefix(sweep, thinned, anchor, |sweep, centre, best| {
                        // One Dinkelbach step a row: it beats the best so far if any subset does.
                        let shortest =
                            (best * prices.distance * distance / prices.vertex).ceil() as u32;
                        let (mut covered, mut members) = (vertices(centre), 0);
                        pack::longest(sweep.runs(), centre, |member| {
                            let helps = u32::from(vertices(member) >= shortest);
                            (covered, members) =
                                (covered + helps * vertices(member), members + helps);
                        });
                        let alone = prices.evaluation(vertices(centre), 0.0);
                        prices.evaluation(covered, f64::from(members) * distance).max(alone)
                    });
                let is_final = rank > bar;
                if is_final {
                    let mut members = Vec::new();
                    scratch.table.set_centre(space.curves.points(centre));
                    pack::longest(sweep.over(space, centre, Members::Longest), centre, |member| {
                        let distance =
                            scratch.table.distance_to(space.curves.points(member), space.limit);
                        members.push((vertices(member), distance));
                    });
                    rank = prices.best_evaluation(vertices(centre), members.iter().copied());
                }
                Some(Estimate { rank, centre: original(centre), is_final })
            }
            Self::Size { length } => {
                let mut prefixes =
                    (columns.first..=columns.last).map(|last| Interval::new(columns.first, last));
                let centre = prefixes.find(|&prefix| vertices(prefix) >= length)?;
                let runs = sweep.over(space, centre, Members::Shortest);
                let rank = pack::count(runs, centre, u32::MAX, vertices).into();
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
                let mut centre = original(longest_from(sweep, space, columns, size, vertices)?);
                centre.last = centre.last.min(centre.first + LONGEST_CENTRE - 1);
                Some(Estimate { rank: centre.len().into(), centre, is_final: true })
            }
        }
    }
}

/// The prefix of the highest `rank`, which is also given the best rank so far.
#[inline(always)]
fn best_prefix(
    sweep: &mut Sweep,
    thinned: &Thinned,
    Anchor { columns, direction }: Anchor,
    mut rank: impl FnMut(&Sweep, Interval, f64) -> f64,
) -> (f64, Interval) {
    let space = thinned.spaces().facing(direction);
    let mut centre = Interval::new(columns.first, columns.first);
    let mut best = (0.0, centre);
    sweep.start(space, centre.first);
    let last_step = sweep.steps + LONGEST_SWEEP * space.curves.width() as u64;
    loop {
        if centre.len() == 1 || sweep.runs().len() <= 2 || centre.len().is_multiple_of(16) {
            sweep.exclude(centre);
        }
        let found = rank(sweep, centre, best.0);
        sweep.steps += sweep.runs().len() as u64 / 2;
        if found > best.0 {
            best = (found, centre);
        }
        if centre == columns {
            return best;
        } else if sweep.runs().is_empty() || sweep.steps > last_step {
            // Without other members, longer is better and needs no more rows.
            sweep.exclude(Interval::new(0, u32::MAX));
            centre = columns;
        } else {
            centre.last += 1;
            sweep.advance(space, centre.last, Members::Longest);
        }
    }
}
