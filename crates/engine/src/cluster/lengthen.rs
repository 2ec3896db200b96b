//! Lengthens a whole cluster over the uncovered vertices beyond its ends.
//!
//! The greedy search sees thinned and sampled curves, so a centre may end a little early. What is
//! left is then too short to pay for a cluster of its own.

use super::draft::{Draft, Member};
use crate::geometry::{Curves, Interval, Point};

#[derive(Clone, Copy)]
pub enum End {
    First,
    Last,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::First, Self::Last];

    fn of(self, columns: Interval) -> u32 {
        match self {
            Self::First => columns.first,
            Self::Last => columns.last,
        }
    }

    /// The column next to `columns` at this end.
    pub fn beyond(self, columns: Interval) -> u32 {
        self.of(self.longer(columns))
    }

    /// `columns` with one more at this end.
    fn longer(self, columns: Interval) -> Interval {
        match self {
            Self::First => Interval::new(columns.first - 1, columns.last),
            Self::Last => Interval::new(columns.first, columns.last + 1),
        }
    }
}

/// As [`lengthened`], at both ends. `free` is `curves` without any cluster's vertices, and is kept so.
pub fn lengthen(curves: &Curves, free: &mut Curves, draft: &mut Draft, cost: impl Fn(f64) -> f64) {
    for end in End::BOTH {
        if let Some(longer) =
            lengthened(curves, &|column| free.is_present(column), draft, end, &cost)
        {
            *draft = longer;
            draft.members().for_each(|member| free.remove(member));
        }
    }
}

/// Gives the centre one more vertex at a time, and lets the members follow, while they gain more than
/// they cost. Their distances become upper bounds. `cost` tells what a member at some distance costs,
/// in vertices. `None` if not even one vertex pays.
pub fn lengthened(
    curves: &Curves,
    is_free: &dyn Fn(u32) -> bool,
    draft: &Draft,
    end: End,
    cost: impl Fn(f64) -> f64,
) -> Option<Draft> {
    let next = |draft: &Draft| one_longer(Step { curves, is_free, end }, draft, &cost);
    std::iter::successors(next(draft), next).last()
}

/// `draft` with one more vertex in its centre, if that is better.
fn one_longer(step: Step, draft: &Draft, cost: impl Fn(f64) -> f64) -> Option<Draft> {
    let centre = step.onwards(draft.centre)?;
    let mut others = Vec::with_capacity(draft.others.len());
    let mut gain = 1.0;
    for &old in &draft.others {
        let new = step.following(old, step.tip(centre));
        gain += f64::from(new.columns.len() - old.columns.len());
        gain -= cost(new.distance) - cost(old.distance);
        others.push(new);
    }
    (gain > 0.0).then_some(Draft { centre, others })
}

/// All members go the same way, and each stops at the next, so no two take the same vertex.
#[derive(Clone, Copy)]
struct Step<'a> {
    curves: &'a Curves,
    is_free: &'a dyn Fn(u32) -> bool,
    end: End,
}

impl Step<'_> {
    fn tip(self, columns: Interval) -> Point {
        self.curves.point(self.end.of(columns))
    }

    /// `columns` with one more vertex, if that is free.
    fn onwards(self, columns: Interval) -> Option<Interval> {
        (self.is_free)(self.end.beyond(columns)).then(|| self.end.longer(columns))
    }

    /// `member`, gone on to where it comes nearest to the centre's new vertex `lead`.
    fn following(self, member: Member, lead: Point) -> Member {
        let gap = |columns| self.tip(columns).distance(lead);
        // The member's first step may be taken together with the centre's.
        let staying = member.distance.max(gap(member.columns));
        let together = self.onwards(member.columns).filter(|&next| gap(next) <= staying);
        let mut columns = together.unwrap_or(member.columns);
        let distance = member.distance.max(gap(columns));
        while let Some(next) = self.onwards(columns).filter(|&next| gap(next) < gap(columns)) {
            columns = next;
        }
        Member { columns, distance }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn lengthened_members_stay_disjoint_and_within_their_distances_and_gain_what_they_cost() {
        let mut gained = 0;
        for mut random in seeds(100) {
            let curves = Curves::of(&lattice_data(&mut random, 4, 30, 4));
            let columns = curves.trajectories().iter().flat_map(|all| all.indices().step_by(7));
            let mut singles = columns.map(|column| Interval::new(column as u32, column as u32));
            let centre = singles.next().unwrap();
            let member = |columns: Interval| {
                let distance = curves.point(columns.first).distance(curves.point(centre.first));
                Member { columns, distance }
            };
            let old = Draft { centre, others: singles.map(member).collect() };
            let mut free = curves.clone();
            old.members().for_each(|member| free.remove(member));
            let mut new = old.clone();
            lengthen(&curves, &mut free, &mut new, |distance| 2.0 * distance);

            let mut members: Vec<_> = new.members().collect();
            members.sort();
            assert!(members.is_sorted_by(|a, b| a.last < b.first));
            let points = |columns| curves.points(columns).collect::<Vec<_>>();
            for member in &new.others {
                assert!(
                    plain_frechet(&points(new.centre), &points(member.columns)) <= member.distance
                );
            }
            assert!(
                f64::from(new.covered() - old.covered()) >= 2.0 * (new.spread() - old.spread())
            );
            gained += new.covered() - old.covered();
        }
        assert!(gained > 500, "{gained}");
    }
}
