//! The members that a centre could have.
//!
//! A sweep finds the passes along the centre. Each is offered with a few starts and a few ends.
//! Under k-means a table then gives their distances; under k-centre these do not matter.

use super::instance::Instance;
use crate::cluster::draft::Member;
use crate::cluster::job::Scratch;
use crate::cluster::tuning::{SKIPPED, THINNING};
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{Interval, STARTS, StartsTable};
use crate::search::Run;

pub type ClusterId = u32;

/// A member that a cluster could have.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub columns: Interval,
    pub cluster: ClusterId,
    /// What it takes off the score, in units of the cost of an uncovered vertex.
    pub saving: f32,
    pub distance: f32,
}

impl Instance<'_> {
    /// Its cluster is set when that is opened.
    #[inline]
    pub fn offer(self, columns: Interval, distance: f64) -> Offer {
        let saving = (f64::from(columns.len()) - self.cost(distance)) as f32;
        Offer { columns, cluster: ClusterId::MAX, saving, distance: distance as f32 }
    }

    /// The offers that pay and avoid `centre`, by their last column: within the radius under
    /// k-centre, and else within `reach`, or around those of `members` that lie beyond it.
    pub fn offers(self, centre: Interval, reach: f64, members: &[Member]) -> Vec<Offer> {
        let scratch = &mut *self.job.scratch();
        let offers = match self.radius {
            Some(radius) => self.unmeasured(scratch, centre, radius),
            None => self.measured(scratch, centre, reach, members),
        };
        scratch.steps += offers.len() as u64;
        debug_assert!(offers.is_sorted_by_key(|offer| offer.columns.last));
        offers
    }

    fn measured(
        self,
        scratch: &mut Scratch,
        centre: Interval,
        reach: f64,
        members: &[Member],
    ) -> Vec<Offer> {
        let Scratch { sweep, starts_table: table, .. } = scratch;
        // Most passes in a crowd start too far away to cost what they are allowed.
        let could_pay = |run: &Run| {
            let starts = Interval::new(run.first, run.last);
            self.allowances
                .is_none_or(|all| self.affords(all.onwards(run.first), starts, centre.first))
        };
        // The reach is only a guess at what is of use, so the centre may be thinned.
        let space = self.space(reach).skipping(THINNING * reach);
        let runs = sweep.over_enough(space, centre, could_pay);
        let whole = |pass: &[Run]| {
            let first = pass[0];
            let last = pass[pass.len() - 1];
            Run { last: last.last, latest: first.latest.max(last.latest), ..first }
        };
        let passes = &mut runs.chunk_by(|a, b| a.earliest == b.earliest).map(whole);
        let mut offers = Vec::with_capacity(runs.len());
        Instructions::best().run(Measured {
            instance: self,
            table,
            centre,
            reach,
            passes,
            offers: &mut offers,
        });

        // A sweep as far as the farthest member would find far more than is of any use.
        let far = members.iter().filter(|member| member.distance > reach);
        if let Some(farthest) = far.clone().map(|member| member.distance).reduce(f64::max) {
            let reach = farthest + reach;
            let passes = &mut far.map(|member| self.around(member.columns));
            Instructions::best().run(Measured {
                instance: self,
                table,
                centre,
                reach,
                passes,
                offers: &mut offers,
            });
            offers.sort_by_key(|offer| offer.columns.last);
        }
        offers
    }

    /// Whether some of `columns` lies so near the column `other` that it costs less than `allowance`.
    #[inline]
    fn affords(self, allowance: f64, columns: Interval, other: u32) -> bool {
        let other = self.curves.point(other);
        let limit = (allowance / self.cost(1.0)).powi(2);
        self.curves.points(columns).any(|point| point.squared_distance(other) <= limit)
    }

    /// The starts and ends of stretches that differ little from `member`.
    fn around(self, Interval { first, last }: Interval) -> Run {
        let play = (last + 1 - first).isqrt();
        let present = |column: &u32| self.curves.is_present(*column);
        Run {
            earliest: (0..=play)
                .map(|step| first - step)
                .take_while(present)
                .last()
                .unwrap_or(first),
            latest: last.min(first + play),
            first: first.max(last.saturating_sub(play)),
            last: (last..=last + play).take_while(present).last().unwrap_or(last),
        }
    }

    /// Reads the offers off the sweep, and gives `radius` as their distance.
    fn unmeasured(self, scratch: &mut Scratch, centre: Interval, radius: f64) -> Vec<Offer> {
        let space = self.space(radius).skipping(SKIPPED * radius);
        let runs = scratch.sweep.over_enough(space, centre, |_| true);
        let mut offers = Vec::with_capacity(runs.len());
        for run in runs {
            let starts = boundaries(Interval::new(run.earliest, run.latest));
            for end in boundaries(Interval::new(run.first + 1, run.last + 1)) {
                for start in starts.clone().take_while(|&start| start < end) {
                    let columns = Interval::new(start, end - 1);
                    if !columns.overlaps(centre) {
                        offers.push(self.offer(columns, radius));
                    }
                }
            }
        }
        offers
    }
}

/// At most [`STARTS`] boundaries in `range`: its two ends, and multiples of a power of two, so
/// that one member can begin where another ends.
#[inline(always)]
fn boundaries(range: Interval) -> impl Iterator<Item = u32> + Clone {
    let mut stride = 1;
    while (STARTS as u32 - 2) * stride + 2 < range.len() {
        stride *= 2;
    }
    let next = move |&at: &u32| (at < range.last).then(|| range.last.min((at | (stride - 1)) + 1));
    std::iter::successors(Some(range.first), next)
}

struct Measured<'a> {
    instance: Instance<'a>,
    table: &'a mut StartsTable,
    centre: Interval,
    reach: f64,
    /// For each, where its members can start and end.
    passes: &'a mut dyn Iterator<Item = Run>,
    offers: &'a mut Vec<Offer>,
}

impl Kernel for Measured<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let Self { instance, table, centre, reach, passes, offers } = self;
        table.set_centre(instance.curves.points(centre), reach);
        let cost_at_reach = instance.cost(reach) as f32;
        // Only curves that wind through one place thousands of times reach this.
        let most_cells = table.cells + 100 * instance.curves.width() as u64 + 100_000;
        for pass in passes {
            let allowance = instance.allowance(Interval::new(pass.earliest, pass.last));
            if !instance.affords(allowance, Interval::new(pass.first, pass.last), centre.last) {
                continue;
            }
            let affordable = most_cells.saturating_sub(table.cells) / u64::from(centre.len());
            let curve = instance.curves.points(Interval::new(pass.earliest, pass.last));
            let possible = Interval::new(pass.earliest, pass.latest);
            // For each lane its start, and the allowance of the columns before that.
            let mut starts = [u32::MAX; STARTS];
            let mut forgone = [0.0; STARTS];
            for (lane, start) in boundaries(possible).enumerate() {
                starts[lane] = start - pass.earliest;
                forgone[lane] = instance.allowance(Interval::new(pass.earliest, start - 1)) as f32;
            }
            let mut ends = boundaries(Interval::new(pass.first + 1, pass.last + 1));
            let mut end = 0;
            let farthest = (allowance / instance.cost(reach)).min(1.0) as f32;
            table.fill(
                curve.take(affordable as usize),
                starts,
                farthest,
                #[inline(always)]
                |position, distances| {
                    let column = pass.earliest + position;
                    while end <= column {
                        end = ends.next().unwrap_or(u32::MAX);
                    }
                    if end != column + 1 {
                        return;
                    }
                    // Few offers are of use, so all lanes are tested at once, with room for rounding.
                    let allowed = instance.allowance(Interval::new(pass.earliest, column)) as f32;
                    let mut hopeful = 0u32;
                    for lane in 0..STARTS {
                        let cost = distances[lane] * cost_at_reach + forgone[lane];
                        let is_near = distances[lane] <= farthest;
                        hopeful |= u32::from(is_near & (cost <= 1.0001 * allowed)) << lane;
                    }
                    while hopeful != 0 {
                        let lane = hopeful.trailing_zeros() as usize;
                        hopeful &= hopeful - 1;
                        let columns = Interval::new(pass.earliest + starts[lane], column);
                        let offer = instance.offer(columns, f64::from(distances[lane]) * reach);
                        let is_of_use =
                            instance.cost(offer.distance.into()) < instance.allowance(columns);
                        if is_of_use && !columns.overlaps(centre) {
                            offers.push(offer);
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
    use crate::cluster::draft::Draft;
    use crate::cluster::job::Job;
    use crate::cluster::refine::allowances::Allowances;
    use crate::costs::Costs;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn offers_have_their_true_distances_or_lie_within_the_radius() {
        let mut checked = 0;
        for mut random in seeds(60) {
            let data = lattice_data(&mut random, 5, 70, 6);
            let costs = Costs { cluster: 1.0, distance: 0.01, vertex: 1.0 };
            let monitor = crate::Monitor::default();
            let job = Job::for_test(&data, costs, &monitor);
            let first = job.curves.trajectories()[0];
            let centre = Interval::new(first.first, first.last.min(first.first + 10));
            let points = |range| job.curves.points(range).collect::<Vec<_>>();
            let distance = |offer: &Offer| plain_frechet(&points(centre), &points(offer.columns));
            let all = Instance::new(&job, None).offers(centre, 3.5, &[]);
            for &offer in &all {
                assert!((f64::from(offer.distance) - distance(&offer)).abs() < 1e-5, "{offer:?}");
                checked += 1;
            }
            // Allowances leave out the offers that cost more, and no others.
            let others = all.first().map(|offer| Member { columns: offer.columns, distance: 1.0 });
            let dear =
                Instance { costs: Costs { distance: 0.9, ..costs }, ..Instance::new(&job, None) };
            let allowances =
                Allowances::new(dear, &[Draft { centre, others: Vec::from_iter(others) }]);
            let mut expected = dear.offers(centre, 3.5, &[]);
            expected
                .retain(|offer| dear.cost(offer.distance.into()) < allowances.of(offer.columns));
            let allowed =
                Instance { allowances: Some(&allowances), ..dear }.offers(centre, 3.5, &[]);
            let keys =
                |offers: &[Offer]| Vec::from_iter(offers.iter().map(|o| (o.columns, o.distance)));
            assert_eq!(keys(&allowed), keys(&expected));
            for offer in Instance::new(&job, Some(3.5)).offers(centre, 0.0, &[]) {
                assert!(distance(&offer) <= 3.5 && !offer.columns.overlaps(centre), "{offer:?}");
            }
        }
        assert!(checked > 500);
    }

    #[test]
    fn boundaries_are_few_and_include_both_ends() {
        for (first, length) in (0..40).flat_map(|first| (0..200).map(move |length| (first, length)))
        {
            let all: Vec<_> = boundaries(Interval::new(first, first + length)).collect();
            assert!(all.len() <= 8 && all[0] == first && all[all.len() - 1] == first + length);
        }
    }
}
