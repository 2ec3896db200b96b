//! The members that one centre would take at the present prices.
//!
//! These only steer the search for prices. No bound rests on them, so they may leave members out.

use super::pair::neighbours;
use super::units::{Prices, Problem};
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{STARTS, StartsTable};
use crate::schedule;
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
    let mut table = StartsTable::default();
    let mut kept = Vec::new();
    let mut paying = Vec::new();
    let mut work = problem.trajectories.len() as u64;
    for other in neighbours(problem, prices, own) {
        paying.clear();
        let centre = &centre;
        let other = &other;
        let offers = &mut paying;
        Instructions::best().run(Paying {
            problem,
            prices,
            table: &mut table,
            centre,
            other,
            offers,
        });
        work += (8 * paying.len() + centre.len()) as u64;
        paying.sort_by_key(|offer| offer.end);
        if !paying.is_empty() {
            kept.extend(taken(prices, other, &paying));
        }
    }
    (kept, work + table.cells)
}

/// Of the `offers` in one trajectory, by their ends, those with which it makes most.
fn taken(prices: &Prices, trajectory: &Range<usize>, offers: &[Offer]) -> Vec<Offer> {
    let interval = |&Offer { start, end, cost }: &Offer| {
        let start = start as usize;
        let end = end as usize;
        (start - trajectory.start..end - trajectory.start, prices.of(start..end) - i64::from(cost))
    };
    let mut before = vec![0; trajectory.len() + 1];
    schedule::best_before(&mut before, offers.iter().map(interval));
    schedule::chosen(&before, offers.iter().map(interval)).map(|index| offers[index]).collect()
}

/// Collects the members in `other` that pay.
struct Paying<'a> {
    problem: &'a Problem<'a>,
    prices: &'a Prices,
    table: &'a mut StartsTable,
    centre: &'a Range<usize>,
    other: &'a Range<usize>,
    offers: &'a mut Vec<Offer>,
}

impl Kernel for Paying<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let Self { problem, prices, table, centre, other, offers } = self;
        let points = |vertices: Range<usize>| problem.points[vertices].iter().copied();
        // A member is coupled to the centre's first vertex at its start, and to its last at its end.
        let cost = |a: usize, b: usize| {
            i64::from(problem.cost(problem.points[a].squared_distance(problem.points[b])))
        };
        let could_start = |&start: &usize| cost(centre.start, start) < prices.of(start..other.end);
        let could_end =
            |&last: &usize| cost(centre.end - 1, last) < prices.of(other.start..last + 1);
        let Some(last) = other.clone().rfind(could_end) else { return };
        let possible: Vec<usize> = (other.start..=last).filter(could_start).collect();
        for block in possible.chunks(STARTS) {
            let first = block[0];
            let mut starts = [u32::MAX; STARTS];
            starts.iter_mut().zip(block).for_each(|(lane, start)| *lane = (start - first) as u32);
            let affordable = prices.of(first..last + 1) as f64;
            table.set_centre(points(centre.clone()), problem.distance_at(affordable));
            table.fill(
                points(first..last + 1),
                starts,
                1.0,
                #[inline(always)]
                |position, distances| {
                    let end = first + position as usize + 1;
                    for (&start, distance) in
                        block.iter().zip(distances).filter(|lane| lane.1 <= 1.0)
                    {
                        let cost = (f64::from(distance) * affordable) as i32;
                        let avoids_centre = end <= centre.start || start >= centre.end;
                        if i64::from(cost) < prices.of(start..end) && avoids_centre {
                            offers.push(Offer { start: start as u32, end: end as u32, cost });
                        }
                    }
                },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::costs::Costs;
    use crate::testing::{lattice_data, plain_frechet, seeds};
    use rand::RngExt;

    /// The plain twin of [`Paying`]: each stretch of `other` that avoids `centre`, with what it would gain.
    fn all_gains(
        problem: &Problem,
        prices: &Prices,
        centre: &Range<usize>,
        other: &Range<usize>,
    ) -> Vec<(Range<usize>, i64)> {
        let stretches =
            other.clone().flat_map(|start| (start + 1..=other.end).map(move |end| start..end));
        let with_gain = |member: Range<usize>| {
            let distance =
                plain_frechet(&problem.points[centre.clone()], &problem.points[member.clone()]);
            let gain = prices.of(member.clone()) - i64::from(problem.cost(distance * distance));
            (member, gain)
        };
        stretches
            .filter(|member| member.end <= centre.start || member.start >= centre.end)
            .map(with_gain)
            .collect()
    }

    #[test]
    fn the_kernel_offers_just_the_members_that_pay_on_every_instruction_set() {
        /// The kernel has single precision, and prices go up to 2²⁹.
        const ROUNDING: i64 = 256;
        let mut paying = 0;
        for mut random in seeds(60) {
            let data = lattice_data(&mut random, 4, 24, 9);
            let distance = [0.3, 2.0][random.random_range(0..2)];
            let problem = &Problem::new(&data, Costs { cluster: 3.0, distance, vertex: 1.0 });
            let highest = f64::from(problem.highest_price);
            let drawn = problem.points.iter().map(|_| highest * random.random_range(-0.2..1.2));
            let prices = &Prices::new(problem, drawn);
            let own = &problem.trajectories[0];
            let centre = &(own.start..random.random_range(own.clone()) + 1);
            for other in &problem.trajectories {
                let expected = all_gains(problem, prices, centre, other);
                for instructions in Instructions::available() {
                    let mut offers = Vec::new();
                    let table = &mut StartsTable::default();
                    instructions.run(Paying {
                        problem,
                        prices,
                        table,
                        centre,
                        other,
                        offers: &mut offers,
                    });
                    for (member, gain) in &expected {
                        let is_it =
                            |offer: &Offer| (offer.start as usize..offer.end as usize) == *member;
                        let offer =
                            offers.iter().position(is_it).map(|index| offers.swap_remove(index));
                        let offered = offer
                            .map_or(0, |offer| prices.of(member.clone()) - i64::from(offer.cost));
                        assert!(
                            (offered - gain.max(&0)).abs() <= ROUNDING,
                            "{member:?}: {offered}, {gain}"
                        );
                        paying += usize::from(offered > 0);
                    }
                    assert_eq!(offers, []);
                }
            }
        }
        assert!(paying > 1000, "{paying}");
    }
}
