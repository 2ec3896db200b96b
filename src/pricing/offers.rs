//! The members that one centre would take at prices near the present ones.
//!
//! These only steer the search for prices. No bound rests on them, so they may leave members out.

use super::lanes::{Cell, LANES};
use super::pair::{Pair, neighbours};
use super::tuning::*;
use super::units::{Prices, Problem};
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use std::ops::Range;

/// A possible member: the vertices `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offer {
    pub end: u32,
    pub start: u32,
    pub cost: i32,
}

/// The best offers of `centre`, which lies in trajectory number `own`, and the work they took.
pub fn best(
    problem: &Problem,
    prices: &Prices,
    own: usize,
    centre: Range<usize>,
) -> (Vec<Offer>, u64) {
    let (mut pair, mut kept, mut paying) = (Pair::default(), Vec::new(), Vec::new());
    let mut work = problem.trajectories.len() as u64;
    for other in neighbours(problem, prices, own) {
        paying.clear();
        let (centre, first) = (centre.clone(), other.start);
        work += Instructions::best().run(Paying {
            problem,
            prices,
            pair: &mut pair,
            centre,
            other,
            offers: &mut paying,
        });
        work += 8 * paying.len() as u64;
        kept.extend(least_regretted(&pair, &paying).map(|offer| Offer {
            start: offer.start + first as u32,
            end: offer.end + first as u32,
            ..offer
        }));
    }
    (kept, work)
}

/// The offers with which a trajectory would make nearly as much as it can.
fn least_regretted(pair: &Pair, offers: &[Offer]) -> impl Iterator<Item = Offer> {
    let mut regrets = Vec::new();
    if !offers.is_empty() {
        let gain = |offer: &Offer| {
            pair.before[offer.end as usize] - pair.before[offer.start as usize] - offer.cost
        };
        let columns = pair.columns();
        let (mut before, mut after) = (vec![0; columns + 1], vec![0; columns + 1]);
        // Offers come by blocks of starts, and within a block by their ends.
        let mut settled = 0;
        for offer in offers {
            let start = offer.start as usize;
            if start / LANES > settled / LANES || offer.end as usize > settled + 1 {
                let up_to = (offer.end as usize - 1).min(start | (LANES - 1));
                (settled..up_to).for_each(|at| before[at + 1] = before[at + 1].max(before[at]));
                settled = settled.max(up_to);
            }
            before[offer.end as usize] =
                before[offer.end as usize].max(before[start] + gain(offer));
        }
        (0..columns).for_each(|at| before[at + 1] = before[at + 1].max(before[at]));
        for block in
            offers.chunk_by(|a, b| a.start as usize / LANES == b.start as usize / LANES).rev()
        {
            let mut settled = columns;
            for offer in block.iter().rev() {
                (offer.end as usize..settled)
                    .rev()
                    .for_each(|at| after[at] = after[at].max(after[at + 1]));
                settled = offer.end as usize;
                after[offer.start as usize] =
                    after[offer.start as usize].max(after[settled] + gain(offer));
            }
        }
        (0..columns).rev().for_each(|at| after[at] = after[at].max(after[at + 1]));
        let regret = |offer: &Offer| {
            after[0] - before[offer.start as usize] - gain(offer) - after[offer.end as usize]
        };
        regrets.extend(offers.iter().map(|offer| (regret(offer), *offer)));
        let kept = regrets.iter().filter(|rated| rated.0 == 0).count().min(columns) + SPARE_OFFERS;
        if kept < regrets.len() {
            regrets.select_nth_unstable(kept);
            regrets.truncate(kept);
        }
    }
    regrets.into_iter().map(|rated| rated.1)
}

/// Collects the members in `other` that pay, with a lane for each of sixteen starts.
struct Paying<'a> {
    problem: &'a Problem<'a>,
    prices: &'a Prices,
    pair: &'a mut Pair,
    centre: Range<usize>,
    other: Range<usize>,
    offers: &'a mut Vec<Offer>,
}

impl Kernel for Paying<'_> {
    /// The work done.
    type Output = u64;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> u64 {
        let Self { problem, prices, pair, centre, other, offers } = self;
        let mut work = 4 * (centre.len() * other.len()) as u64;
        if !pair.fill(problem, prices, centre.clone(), other.clone()) {
            return work;
        }
        let mut column = vec![Cell::UNREACHED; centre.len()];
        for block in (0..pair.columns()).step_by(LANES) {
            let starts = Cell(std::array::from_fn(|lane| (block + lane) as i32));
            let affordable = pair.before[pair.columns()] - pair.before[block];
            column.fill(Cell::UNREACHED);
            for last in block..pair.columns() {
                let (mut corner, mut below) = (starts.entering_at(last), Cell::UNREACHED);
                let mut cheapest = Cell::UNREACHED;
                for (left, &cost) in column.iter_mut().zip(pair.costs(last)) {
                    below = below.min(corner.min(*left)).max(Cell::all(cost));
                    corner = std::mem::replace(left, below);
                    cheapest = cheapest.min(below);
                }
                work += column.len() as u64 + LANES as u64;
                for (first, cost) in (block..=last).zip(below.0) {
                    let avoids_centre =
                        other.start + last < centre.start || other.start + first >= centre.end;
                    if cost < pair.before[last + 1] - pair.before[first] && avoids_centre {
                        offers.push(Offer { start: first as u32, end: last as u32 + 1, cost });
                    }
                }
                if last + 1 >= block + LANES && !cheapest.any_below(affordable) {
                    break;
                }
            }
        }
        work
    }
}
