//! The member of a cluster that would make the best centre under k-means.

use super::instance::Instance;
use crate::cluster::draft::{Draft, Member};
use crate::cluster::tuning::MEDOID_WORK;
use crate::geometry::Interval;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// A limit on work: longer members are compared on about this many of their vertices.
const MOST_VERTICES: u32 = 1 << 11;

/// Of `centre` and some of the `others`, the one nearest to the rest. Candidates are halved
/// while the sample that judges them doubles, after Baharav and Tse (NeurIPS 2019). For SC-ℓ they are
/// ℓ columns of a member.
pub fn medoid(
    instance: Instance,
    centre: Interval,
    others: &[Member],
    random: &mut impl Rng,
) -> Interval {
    let mut members: Vec<_> = others.iter().map(|member| member.columns).collect();
    members.shuffle(random);
    let root = members.len().isqrt();
    let length = instance.job.search.fixed_length();
    let rivals = members.iter().rev().filter_map(|&member| centre_in(member, length, random));
    let all = rivals.take(MEDOID_WORK * root).chain([centre]);
    let mut candidates: Vec<_> = all.map(|columns| (0.0, columns)).collect();
    let table = &mut instance.job.scratch().table;
    let points = |columns: Interval| {
        let stride = columns.len().div_ceil(MOST_VERTICES) as usize;
        columns.indices().step_by(stride).map(|column| instance.curves.point(column as u32))
    };
    let mut judged = 0;
    while candidates.len() > 1 {
        let sample = &members[judged..(2 * judged).max(root).min(members.len())];
        for (total, candidate) in &mut candidates {
            table.set_centre(points(*candidate));
            for &member in sample {
                // A candidate would have the old centre as a member in its own place.
                let member = if member.overlaps(*candidate) { centre } else { member };
                *total += table.distance_to(points(member), f64::INFINITY);
            }
        }
        judged += sample.len();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        candidates.truncate(candidates.len() / 2);
    }
    candidates[0].1
}

/// `member`, or if centres must have a `length`, so many of its columns.
fn centre_in(member: Interval, length: Option<u32>, random: &mut impl Rng) -> Option<Interval> {
    let Some(length) = length else { return Some(member) };
    let first = member.first + random.random_range(0..=member.len().checked_sub(length)?);
    Some(Interval::of_length(first, length))
}

/// What is left of `member` on either side of `centre`.
fn beside(member: Interval, centre: Interval) -> impl Iterator<Item = Interval> {
    let before = member.first..centre.first.min(member.last + 1);
    let after = member.first.max(centre.last + 1)..member.last + 1;
    let parts = [before, after].into_iter().filter(|part| !part.is_empty());
    parts.map(|part| Interval::new(part.start, part.end - 1))
}

/// The same vertices, each cluster's around its [`medoid`] if that lowers its spread.
pub fn recentred(instance: Instance, drafts: &[Draft]) -> Vec<Draft> {
    let recentre = |draft: &Draft| {
        let mut random = ChaCha8Rng::seed_from_u64(draft.centre.first.into());
        let centre = medoid(instance, draft.centre, &draft.others, &mut random);
        let moved = (centre != draft.centre).then(|| {
            let others = draft.members().flat_map(|member| beside(member, centre));
            instance.job.measured(instance.curves, centre, others, f64::INFINITY)
        });
        moved.filter(|moved| moved.spread() < draft.spread()).unwrap_or_else(|| draft.clone())
    };
    drafts.par_iter().map(recentre).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::greedy::Search;
    use crate::cluster::job::Job;
    use crate::costs::Costs;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn recentring_keeps_the_members_and_never_raises_the_spread() {
        let mut moves = 0;
        for mut random in seeds(60) {
            let data = lattice_data(&mut random, 20, 6, 9);
            let costs = Costs { cluster: 1.0, distance: 1.0, vertex: 1.0 };
            let monitor = crate::Monitor::default();
            let job = Job::for_test(&data, costs, &monitor);
            let curves = &job.curves;
            let all = job.curves.trajectories();
            let others = all[1..].iter().copied();
            let old = job.measured(curves, all[0], others, f64::INFINITY);
            let new = recentred(Instance::new(&job, None), std::slice::from_ref(&old)).remove(0);

            let mut members: Vec<_> = new.members().collect();
            members.sort();
            assert_eq!(members, all);
            let points = |columns| curves.points(columns).collect::<Vec<_>>();
            for Member { columns, distance } in new.others.iter().copied() {
                assert_eq!(distance, plain_frechet(&points(new.centre), &points(columns)));
            }
            assert!(new == old || new.spread() < old.spread());
            moves += usize::from(new != old);
        }
        assert!(moves > 20);
    }

    #[test]
    fn for_sc_l_recentring_keeps_the_length_and_the_vertices() {
        let mut cuts = 0;
        for mut random in seeds(60) {
            let data = lattice_data(&mut random, 40, 9, 9);
            let costs = Costs { cluster: 1.0, distance: 1.0, vertex: 1.0 };
            let monitor = crate::Monitor::default();
            let mut job = Job::for_test(&data, costs, &monitor);
            let all = job.curves.trajectories().to_vec();
            job.search = Search::Length(all[0].len());
            let old = job.measured(&job.curves, all[0], all[1..].iter().copied(), f64::INFINITY);
            let new = recentred(Instance::new(&job, None), std::slice::from_ref(&old)).remove(0);

            let mut columns: Vec<_> = new.members().flat_map(Interval::indices).collect();
            columns.sort_unstable();
            assert!(columns.into_iter().eq(all.iter().flat_map(|own| own.indices())));
            assert_eq!(new.centre.len(), old.centre.len());
            assert!(new == old || new.spread() < old.spread());
            cuts += usize::from(new.others.len() > old.others.len());
        }
        assert!(cuts > 5, "{cuts}");
    }
}
