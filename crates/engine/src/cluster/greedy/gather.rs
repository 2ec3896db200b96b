//! Builds the cluster of a winning centre on the remaining original vertices, and measures it.

use super::Search;
use super::estimate::{first_tile, limits_for};
use super::remaining::Remaining;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Member, gap};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval, squared_limit};
use crate::search::{FreeSpace, Members, Sweep, SweepLimits, hurried_longest_from, pack};
use rayon::prelude::*;

impl Remaining<'_> {
    /// The Δ-cluster that the search makes of `centre`. SC-ℓ may shift it. SC-m keeps only its start, and
    /// fails if that has too few members.
    pub fn gather(&self, delta: f64, centre: Interval) -> Option<Gathered> {
        let skipped = match self.job.objective {
            _ if self.job.is_exhaustive => 0.0,
            // Here Δ only guides the search, while k-centre pays for all of it.
            Objective::Means => THINNING,
            Objective::Centre => SKIPPED,
        };
        let space = FreeSpace::new(&self.curves, delta)
            .indexed(self.job.grids.for_radius(&self.job.curves, delta))
            .skipping(skipped * delta);
        let sweep = &mut self.job.scratch().sweep;

        let (centre, others, rank) = match self.job.search {
            Search::Front => {
                let others = longest_members(sweep, space, centre);
                let covered = centre.len() + others.iter().map(|member| member.len()).sum::<u32>();
                (centre, others, covered)
            }
            Search::Length(_) if self.job.is_exhaustive => {
                sweep.over(space, centre, Members::Shortest);
                let others = most_members(sweep, space, centre);
                let size = others.len() as u32 + 1;
                (centre, others, size)
            }
            // At a large Δ, as many members as fit are scraps of passes. Under k-means each would pay for
            // its distance, and under k-centre they leave gaps that are too short for another centre.
            Search::Length(_) => {
                let (centre, size) = tiled(sweep, space, centre);
                (centre, longest_members(sweep, space, centre), size)
            }
            Search::Size(size) => {
                let (centre, others) = self.longest_from(sweep, space, centre.first, size)?;
                (centre, others, centre.len())
            }
        };
        Some(Gathered { centre, others, delta, rank: rank.into() })
    }

    /// SC-m's centre from the column `first`, and its other members.
    fn longest_from(
        &self,
        sweep: &mut Sweep,
        space: FreeSpace,
        first: u32,
        size: u32,
    ) -> Option<(Interval, Vec<Interval>)> {
        let Job { is_exhaustive, objective, .. } = *self.job;
        let onwards = Interval::new(first, self.curves.width() as u32 - 1);
        let limits = if is_exhaustive { SweepLimits::NONE } else { limits_for(size, &self.curves) };
        let centre = hurried_longest_from(sweep, space, onwards, size, Interval::len, limits)?;
        let most = most_members(sweep, space, centre);
        // Under k-means scraps would be dropped as costly, where there are more members than are needed.
        let prefers_whole = !is_exhaustive
            && objective == Objective::Means
            && most.len() >= size as usize
            && most.iter().any(|member| 2 * member.len() <= centre.len());
        let whole = prefers_whole.then(|| longest_members(sweep, space, centre));
        Some((centre, whole.filter(|whole| whole.len() + 1 >= size as usize).unwrap_or(most)))
    }

    /// Takes the true distances.
    pub fn measure(&self, Gathered { centre, others, delta, .. }: Gathered) -> Draft {
        let limit = squared_limit(delta);
        let measure = |members: &[Interval]| {
            self.job.measured(&self.curves, centre, members.iter().copied(), limit).others
        };
        // A small cluster is measured before another thread could wake.
        let chunk =
            others.len().div_ceil(8).max(4096 / (centre.len() as usize).saturating_pow(2)).max(1);
        let others = match others.len() <= chunk {
            true => measure(&others),
            false => others.par_chunks(chunk).flat_map_iter(measure).collect(),
        };
        Draft { centre, others }
    }

    /// As [`Self::measure`], less the members that lower the evaluation. SC-m keeps its m.
    pub fn measure_for_means(&self, mut gathered: Gathered) -> Draft {
        let costs = self.job.costs;
        let centre = gathered.centre;
        let size = self.job.search.fewest_members();
        // A member whose ends alone cost more than it covers is not worth measuring.
        let at_least = |member: &Interval| gap(&self.curves, centre, *member);
        let could_pay = |member: &Interval| costs.helps(member.len(), at_least(member), 1.0);
        let needed = size as usize - 1;
        if gathered.others.iter().filter(|member| could_pay(member)).take(needed).count() == needed
        {
            gathered.others.retain(could_pay);
        } else if needed < gathered.others.len() {
            let per_vertex = |member: &Interval| at_least(member) / f64::from(member.len());
            let order = |a: &Interval, b: &Interval| per_vertex(a).total_cmp(&per_vertex(b));
            gathered.others.select_nth_unstable_by(needed, order);
            gathered.others.truncate(needed);
        }
        let mut draft = self.measure(gathered);
        draft.drop_costly(costs, size);
        draft
    }
}

/// The tile that lies nearest to `centre` if it has as many members, or else `centre`; and their number.
/// Thinned and sampled curves cannot tell the two apart.
fn tiled(sweep: &mut Sweep, space: FreeSpace, centre: Interval) -> (Interval, u32) {
    let mut with_size = |centre| {
        let runs = sweep.over(space, centre, Members::Shortest);
        (centre, pack::count(runs, centre, u32::MAX, Interval::len))
    };
    let own = with_size(centre);
    let tile = nearest_tile(space.curves, centre).filter(|&tile| tile != centre);
    tile.map(with_size).filter(|&(_, size)| size >= own.1).unwrap_or(own)
}

/// Of the stretches as long as `centre` that fill its piece to the end, the nearest, if it is all there.
fn nearest_tile(curves: &Curves, centre: Interval) -> Option<Interval> {
    let length = centre.len();
    let onwards = curves.present_prefix(Interval::new(centre.first, curves.width() as u32 - 1))?;
    let next = first_tile(onwards, length);
    let first = if 2 * (next - centre.first) <= length { next } else { next.checked_sub(length)? };
    Some(Interval::of_length(first, length)).filter(|&tile| curves.holds(tile))
}

/// As many as fit, from the `sweep` that was last made over `centre`.
fn most_members(sweep: &Sweep, space: FreeSpace, centre: Interval) -> Vec<Interval> {
    let mut members = pack::most(sweep.runs(), centre);
    pack::stretch(space, centre, &mut members);
    members
}

fn longest_members(sweep: &mut Sweep, space: FreeSpace, centre: Interval) -> Vec<Interval> {
    let mut members = Vec::new();
    pack::longest(sweep.over(space, centre, Members::Longest), centre, |member| {
        members.push(member)
    });
    members
}

/// A Δ-cluster whose distances are not measured yet.
pub struct Gathered {
    centre: Interval,
    others: Vec<Interval>,
    delta: f64,
    /// By the ranking of its search that needs no costs.
    pub rank: f64,
}

impl Gathered {
    /// With Δ in place of every distance.
    pub fn unmeasured(&self) -> Draft {
        let member = |&columns| Member { columns, distance: self.delta };
        Draft { centre: self.centre, others: self.others.iter().map(member).collect() }
    }

    pub fn members(&self) -> impl Iterator<Item = Interval> {
        self.others.iter().copied().chain([self.centre])
    }

    pub fn size(&self) -> usize {
        self.others.len() + 1
    }

    pub fn covered(&self) -> u32 {
        self.members().map(Interval::len).sum()
    }
}
