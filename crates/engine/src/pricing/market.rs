//! Column generation. Each round prices some centres, adds the most profitable to the `pool`, and
//! moves the prices so that the pool's centres make no profit.

use super::findings::{CentreList, Findings};
use super::lanes::LANES;
use super::pool::Pool;
use super::scan::{Scan, Task};
use super::tuning::*;
use super::units::{Prices, Problem};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

/// A cluster, by the positions of its vertices among all vertices.
pub struct Group {
    pub centre: Range<usize>,
    /// The centre is one of them.
    pub members: Vec<Range<usize>>,
}

pub struct Market<'a> {
    problem: &'a Problem<'a>,
    pub prices: Prices,
    pool: Pool,
    /// The most that the last round of trading changes a price by, as a share of it.
    last_box: f64,
    /// Of scans, in about the time of one cell of a table. Threads add to it.
    work: AtomicU64,
}

impl<'a> Market<'a> {
    /// Starts from a clustering, in which each vertex pays its share of its cluster.
    pub fn new(problem: &'a Problem, clusters: &[Group]) -> Self {
        let mut each = vec![f64::from(problem.highest_price); problem.points.len()];
        for Group { centre, members } in clusters {
            let points = |vertices: &Range<usize>| &problem.points[vertices.clone()];
            let cost = |member| {
                let distance = crate::geometry::frechet(points(centre), points(member));
                f64::from(problem.cost(distance * distance))
            };
            let costs: Vec<f64> = members.iter().map(cost).collect();
            let covered = members.iter().map(Range::len).sum::<usize>() as f64;
            // Half of a member's cost is its own, and half is shared out.
            let shared = (problem.cluster as f64 + costs.iter().sum::<f64>() / 2.0) / covered;
            for (member, cost) in members.iter().zip(costs) {
                each[member.clone()].fill(shared + cost / 2.0 / member.len() as f64);
            }
        }
        let prices = Prices::new(problem, each.into_iter());
        let mut pool = Pool::default();
        pool.add(problem, &prices, clusters.iter().map(|group| group.centre.clone()).collect());
        Self { problem, prices, pool, last_box: BOX, work: AtomicU64::new(0) }
    }

    /// The work so far. It is the same on every machine and with any number of threads.
    pub fn spent(&self) -> u64 {
        self.work.load(Ordering::Relaxed) + self.pool.work
    }

    /// The clusters that have a share, the largest share first.
    pub fn in_use(&self) -> Vec<Group> {
        self.pool.in_use()
    }

    /// Every centre.
    pub fn all_centres(&self) -> CentreList {
        let starts = |own: &Range<usize>| own.clone().map(|start| start..own.end).collect();
        self.problem.trajectories.iter().map(starts).collect()
    }

    /// One table's worth of starts from a `share` of the trajectories, which take turns as `offset`
    /// grows. A better centre often starts where a member does, so up to half are those of the
    /// clusters in use. The rest are spread evenly, and differ in each `round`.
    fn sampled_centres(&self, round: usize, offset: f64, share: f64) -> CentreList {
        // Multiples of the golden ratio spread evenly, however many there are.
        let spread = |number: usize| (number as f64 * 0.618_033_988_75).fract();
        let mut known: Vec<_> =
            self.problem.trajectories.iter().map(|own| vec![own.start]).collect();
        for Range { start, .. } in self.in_use().into_iter().flat_map(|group| group.members) {
            let own = &mut known[self.problem.trajectory_at(start)];
            if own.len() < LANES / 2 && !own.contains(&start) {
                own.push(start);
            }
        }
        let starts = |(number, (own, mut starts)): (usize, (&Range<usize>, Vec<usize>))| {
            if (spread(number) + offset).fract() >= share {
                return Vec::new();
            }
            let stride = own.len().div_ceil(LANES - starts.len());
            let offset = (spread(round + number) * stride as f64) as usize;
            starts.extend((own.start + 1 + offset..own.end).step_by(stride));
            starts.sort_unstable();
            starts.dedup();
            starts.into_iter().map(|start| start..own.end).collect()
        };
        self.problem.trajectories.iter().zip(known).enumerate().map(starts).collect()
    }

    /// Prices the centres of `centres`. `None` if `go_on`, which is asked often, said to stop.
    pub fn scan(
        &self,
        centres: &CentreList,
        go_on: &(dyn Fn() -> bool + Sync),
    ) -> Option<Findings> {
        self.scan_roughly(centres, 1, go_on)
    }

    /// Members start only at every so many vertices, which underrates the centres and proves no bound.
    fn scan_roughly(
        &self,
        centres: &CentreList,
        member_stride: usize,
        go_on: &(dyn Fn() -> bool + Sync),
    ) -> Option<Findings> {
        let go_on = |work| {
            self.work.fetch_add(work, Ordering::Relaxed);
            go_on()
        };
        let problem = self.problem;
        let prices = &self.prices;
        let one = |scan: &mut Scan, (own, longest): (usize, &Vec<Range<usize>>)| {
            if longest.is_empty() {
                return Some(Findings { profitable: vec![Vec::new()], ..Findings::default() });
            }
            let profits =
                scan.profits(Task { problem, prices, own, longest, member_stride, go_on: &go_on })?;
            Some(Findings::new(problem.trajectories[own].clone(), longest, &profits))
        };
        let tasks = centres.par_iter().enumerate().with_max_len(1 + centres.len() / 256);
        let mut all = Findings::default();
        for part in tasks.map_init(Scan::default, one).collect::<Option<Vec<_>>>()? {
            all.profit += part.profit;
            all.promising.extend(part.promising);
            all.profitable.extend(part.profitable);
        }
        Some(all)
    }

    /// Up to `rounds` rounds, until `budget` is spent. Each prices as large a sample as that allows.
    /// `go_on` is told the share that is done, and `after_round` is shown the market and that share.
    /// `None` if it was told to stop.
    pub fn trade(
        &mut self,
        budget: f64,
        rounds: f64,
        member_stride: usize,
        go_on: &(dyn Fn(f64) -> bool + Sync),
        mut after_round: impl FnMut(&Self, f64),
    ) -> Option<()> {
        let trajectories = self.problem.trajectories.len() as f64;
        // Steps of this size would let all the rounds together double a price.
        self.last_box = rounds.recip().min(BOX);
        // To begin with, the rounds would price each trajectory once between them.
        let mut share = rounds.min(trajectories).max(1.0).recip();
        let mut offset = 0.0;
        for round in 0.. {
            let before = self.spent() as f64;
            let done = (round as f64 / rounds).max(before / budget.max(1.0));
            if done >= 1.0 {
                break;
            }
            let centres = self.sampled_centres(round, offset, share);
            let findings = self.scan_roughly(&centres, member_stride, &|| go_on(done))?;
            let affordable =
                (budget - before) / (rounds - round as f64) / (self.spent() as f64 - before);
            offset += share;
            share = (share * affordable.min(2.0)).clamp(trajectories.recip(), 1.0);
            self.adjust(findings.promising, done);
            after_round(self, done);
        }
        Some(())
    }

    /// Moves the prices against the `promising` centres, by less as `done` goes from 0 to 1.
    fn adjust(&mut self, promising: Vec<(i64, Range<usize>)>, done: f64) {
        let reach = BOX + (self.last_box - BOX) * done;
        self.settle(promising, -reach..reach, STIFFNESS / reach);
    }

    /// As [`Self::adjust`], but raises no price, so that no centre's profit rises.
    pub fn lower(&mut self, promising: Vec<(i64, Range<usize>)>) {
        self.settle(promising, -BOX..0.0, STIFFNESS / self.last_box);
    }

    fn settle(
        &mut self,
        mut promising: Vec<(i64, Range<usize>)>,
        reach: Range<f64>,
        stiffness: f64,
    ) {
        promising.sort_by_key(|(profit, centre)| (-profit, centre.start, centre.end));
        promising.truncate(FEWEST_NEW + self.pool.total_share() as usize);
        let found = promising.into_iter().map(|(_, centre)| centre).collect();
        self.pool.add(self.problem, &self.prices, found);
        self.prices = self.pool.improve(self.problem, &self.prices, reach, stiffness, STEPS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::costs::Costs;
    use crate::testing::{route_data, seeds};

    #[test]
    fn a_sample_fits_one_table_and_starts_where_the_largest_share_has_members() {
        let mut inner_starts = 0;
        for mut random in seeds(40) {
            let data = route_data(&mut random, 12);
            let problem = Problem::new(&data, Costs { cluster: 5.0, distance: 0.3, vertex: 1.0 });
            let mut market = Market::new(&problem, &[]);
            market.trade(f64::INFINITY, 10.0, 1, &|_| true, |_, _| {}).unwrap();
            let sample = market.sampled_centres(3, 0.0, 1.0);
            for (centres, own) in sample.iter().zip(&problem.trajectories) {
                assert!(centres.len() <= LANES && centres[0] == *own);
                assert!(centres.is_sorted_by(|a, b| a.start < b.start && b.start < own.end));
            }
            for member in &market.in_use()[0].members {
                let own = &sample[problem.trajectory_at(member.start)];
                assert!(own.iter().any(|centre| centre.start == member.start));
                inner_starts += usize::from(own[0].start != member.start);
            }
        }
        assert!(inner_starts > 10);
    }
}
