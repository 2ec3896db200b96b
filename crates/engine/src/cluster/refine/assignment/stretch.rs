//! Offers start and end only at some columns, so members leave gaps. Under k-centre these can be
//! closed at no cost.

use crate::cluster::draft::{Draft, Member};
use crate::geometry::{Curves, squared_limit};

/// Gives members the uncovered vertices beyond their ends that keep them within `radius`.
pub fn stretch(curves: &Curves, radius: f64, drafts: &mut [Draft]) {
    let limit = squared_limit(radius);
    let mut is_covered = vec![false; curves.width()];
    for member in drafts.iter().flat_map(Draft::members) {
        is_covered[member.indices()].fill(true);
    }
    let mut takes = |column: u32, end: u32| {
        let is_near = curves.point(column).squared_distance(curves.point(end)) <= limit;
        is_near && !std::mem::replace(&mut is_covered[column as usize], true)
    };
    for Draft { centre, others } in drafts {
        for Member { columns, .. } in others {
            while takes(columns.first - 1, centre.first) {
                columns.first -= 1;
            }
            while takes(columns.last + 1, centre.last) {
                columns.last += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Interval;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn stretched_members_stay_disjoint_and_within_the_radius() {
        let mut gained = 0;
        for mut random in seeds(60) {
            let curves = Curves::of(&lattice_data(&mut random, 4, 30, 4));
            let mut columns =
                curves.trajectories().iter().flat_map(|all| (all.first..=all.last).step_by(4));
            let single = |column| Interval::new(column, column);
            let centre = single(columns.next().unwrap());
            let points = |columns| curves.points(columns).collect::<Vec<_>>();
            let is_near = |columns| plain_frechet(&points(centre), &points(columns)) <= 2.5;
            let others = columns.map(single).filter(|&columns| is_near(columns));
            let others = others.map(|columns| Member { columns, distance: 2.5 }).collect();
            let mut drafts = [Draft { centre, others }];
            stretch(&curves, 2.5, &mut drafts);

            let mut members: Vec<_> = drafts[0].members().collect();
            members.sort();
            assert!(members.is_sorted_by(|a, b| a.last < b.first));
            assert!(members.iter().all(|&member| is_near(member)));
            gained += drafts[0].covered() as usize - members.len();
        }
        assert!(gained > 100);
    }
}
