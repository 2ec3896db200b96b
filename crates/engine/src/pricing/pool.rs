//! The promising centres, and the search for prices at which none of them makes a profit.
//!
//! This is the linear programme of a fractional clustering, solved by the method of multipliers. A
//! centre's *share* rises while it makes a profit. A vertex's price rises while the shares of the
//! clusters that take it add up to less than 1, and falls while they add up to more.

use super::market::Group;
use super::offers::{self, Offer};
use super::tuning::*;
use super::units::{Prices, Problem};
use crate::schedule;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

struct Centre {
    vertices: Range<usize>,
    /// By their ends, each with the number of offers that end before it starts.
    offers: Vec<(Offer, u32)>,
    share: f64,
    /// Its share as the last step used it, and the members that it took, itself among them.
    pull: f64,
    members: Vec<Range<usize>>,
    /// The sum of the scales of their vertices.
    size: f64,
    profit: f64,
    /// Rounds since it last had a share.
    idle: u32,
}

impl Centre {
    /// Finds the best members by a shortest path. `sums` are those of the prices before each vertex.
    fn choose_members(&mut self, sums: &[f64], cluster: f64, best: &mut Vec<f64>) {
        // An offer's position is its place in the list, so the work does not grow with the data.
        let interval = |(index, &(Offer { start, end, cost }, earlier)): (usize, &(Offer, u32))| {
            (
                earlier as usize..index + 1,
                sums[end as usize] - sums[start as usize] - f64::from(cost),
            )
        };
        let intervals = || self.offers.iter().enumerate().map(interval);
        best.resize(self.offers.len() + 1, 0.0);
        let most = schedule::best_before(best, intervals());
        self.profit = most + sums[self.vertices.end] - sums[self.vertices.start] - cluster;
        self.members.clear();
        self.members.push(self.vertices.clone());
        let chosen = schedule::chosen(best, intervals()).map(|index| self.offers[index].0);
        self.members.extend(chosen.map(|offer| offer.start as usize..offer.end as usize));
    }

    /// Keeps the old offers too, since prices may move back.
    fn renew(&mut self, mut offers: Vec<Offer>) {
        offers.extend(self.offers.iter().map(|held| held.0));
        offers.sort_unstable();
        offers.dedup();
        let earlier =
            |offer: &Offer| offers.partition_point(|other| other.end <= offer.start) as u32;
        self.offers = offers.iter().map(|offer| (*offer, earlier(offer))).collect();
    }
}

#[derive(Default)]
pub struct Pool {
    centres: Vec<Centre>,
    pub work: u64,
}

fn running_sums(values: &[f64]) -> Vec<f64> {
    let mut sum = 0.0;
    let after = values.iter().map(|value| {
        sum += value;
        sum
    });
    [0.0].into_iter().chain(after).collect()
}

impl Pool {
    /// The clusters that have a share, the largest share first.
    pub fn in_use(&self) -> Vec<Group> {
        let mut used: Vec<_> = self.centres.iter().filter(|centre| centre.share > 0.0).collect();
        used.sort_by(|a, b| b.share.total_cmp(&a.share));
        let group = |centre: &Centre| Group {
            centre: centre.vertices.clone(),
            members: centre.members.clone(),
        };
        used.into_iter().map(group).collect()
    }

    /// The number of clusters in the fractional clustering.
    pub fn total_share(&self) -> f64 {
        self.centres.iter().map(|centre| centre.share).sum()
    }

    /// Gives each of `found` the offers that suit `prices`, and forgets centres that are long idle.
    pub fn add(&mut self, problem: &Problem, prices: &Prices, found: Vec<Range<usize>>) {
        self.centres.retain(|centre| centre.idle < IDLE_ROUNDS);
        let key = |vertices: &Range<usize>| (vertices.start, vertices.end);
        let mut places: BTreeMap<_, _> =
            self.centres.iter().map(|centre| key(&centre.vertices)).zip(0..).collect();
        let mut is_due = vec![false; self.centres.len() + found.len()];
        for vertices in found {
            let place = *places.entry(key(&vertices)).or_insert(self.centres.len());
            is_due[place] = true;
            if place == self.centres.len() {
                let (offers, members) = Default::default();
                self.centres.push(Centre {
                    vertices,
                    offers,
                    share: 0.0,
                    pull: 0.0,
                    members,
                    size: 1.0,
                    profit: 0.0,
                    idle: 0,
                });
            }
        }
        let renew = |(centre, _): (&mut Centre, bool)| {
            let own = problem.trajectory_at(centre.vertices.start);
            let (offers, work) = offers::best(problem, prices, own, centre.vertices.clone());
            centre.renew(offers);
            work
        };
        self.work +=
            self.centres.par_iter_mut().zip(is_due).filter(|due| due.1).map(renew).sum::<u64>();
    }

    /// Better prices for the pool's centres. None falls below `1 + reach.start` times its value, or
    /// rises above `1 + reach.end` times, so that centres outside the pool gain little.
    pub fn improve(
        &mut self,
        problem: &Problem,
        from: &Prices,
        reach: Range<f64>,
        stiffness: f64,
        steps: u32,
    ) -> Prices {
        let start: Vec<f64> = from.each().collect();
        // A price moves in proportion to itself, and one of 0 by whole units.
        let scales: Vec<f64> = start.iter().map(|price| price + 1.0).collect();
        let scale_sums = running_sums(&scales);
        let mut prices = start.clone();
        let mut total = vec![0.0; start.len()];
        // Differences from one vertex to the next, of the shares and the number of its clusters.
        let mut changes = vec![(0.0, 0); start.len() + 1];
        let averaged = steps.div_ceil(2);
        for step in 0..steps {
            let sums = running_sums(&prices);
            let visit = |best: &mut Vec<f64>, centre: &mut Centre| {
                centre.choose_members(&sums, problem.cluster as f64, best);
                centre.size =
                    centre.members.iter().map(|m| scale_sums[m.end] - scale_sums[m.start]).sum();
                centre.pull = (centre.share + stiffness * centre.profit / centre.size).max(0.0);
                centre.share += SHARE_RATE * (centre.pull - centre.share);
                if centre.pull == 0.0 && centre.share < 1e-4 {
                    centre.share = 0.0;
                }
                20 + 4 * centre.offers.len() as u64
            };
            self.work +=
                self.centres.par_iter_mut().with_min_len(16).map_init(Vec::new, visit).sum::<u64>();
            self.work += 10 * prices.len() as u64;
            changes.fill((0.0, 0));
            for centre in self.centres.iter().filter(|centre| centre.pull > 0.0) {
                for member in &centre.members {
                    changes[member.start].0 += centre.pull;
                    changes[member.end].0 -= centre.pull;
                    changes[member.start].1 += 1;
                    changes[member.end].1 -= 1;
                }
            }
            let mut taken = 0.0;
            let mut takers = 0;
            for (vertex, price) in prices.iter_mut().enumerate() {
                (taken, takers) = (taken + changes[vertex].0, takers + changes[vertex].1);
                let moved = *price
                    + scales[vertex] * (1.0 - taken) / (stiffness * f64::from(takers.max(1)));
                let [low, high] =
                    [reach.start, reach.end].map(|share| start[vertex] + share * scales[vertex]);
                *price = moved.clamp(low, high).clamp(0.0, problem.highest_price.into());
                if step >= steps - averaged {
                    total[vertex] += *price;
                }
            }
        }
        for centre in &mut self.centres {
            centre.idle = if centre.share > 0.0 { 0 } else { centre.idle + 1 };
        }
        Prices::new(problem, total.into_iter().map(|sum| sum / f64::from(averaged)))
    }
}
