//! Clusters while they are being worked on: in columns, with their distances and costs.

use super::Objective;
use super::tuning::SLOPE;
use crate::costs::Costs;
use crate::geometry::{Curves, Interval};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    pub columns: Interval,
    pub distance: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub centre: Interval,
    /// The members but for the centre.
    pub others: Vec<Member>,
}

impl Draft {
    pub fn members(&self) -> impl Iterator<Item = Interval> {
        self.others.iter().map(|member| member.columns).chain([self.centre])
    }

    pub fn covered(&self) -> u32 {
        self.members().map(Interval::len).sum()
    }

    pub fn spread(&self) -> f64 {
        self.others.iter().map(|member| member.distance).sum()
    }

    pub fn radius(&self) -> f64 {
        self.others.iter().map(|member| member.distance).fold(0.0, f64::max)
    }

    /// Whether the ends of some member show that the cluster's radius is `radius`, but for
    /// [`SLOPE`]. Under k-centre no distance then needs measuring.
    pub fn nearly_reaches(&self, curves: &Curves, radius: f64) -> bool {
        let is_far =
            |member: &Member| gap(curves, self.centre, member.columns) >= (1.0 - SLOPE) * radius;
        self.others.iter().any(is_far)
    }

    /// With the [`gap`] of each member in place of its distance.
    pub fn by_ends(&self, curves: &Curves) -> Self {
        let member = |&Member { columns, .. }| Member {
            columns,
            distance: gap(curves, self.centre, columns),
        };
        Self { centre: self.centre, others: self.others.iter().map(member).collect() }
    }

    pub fn evaluation(&self, costs: Costs) -> f64 {
        costs.evaluation(self.covered(), self.spread())
    }

    /// Drops the members that lower the evaluation, but leaves `size` with the centre.
    pub fn drop_costly(&mut self, costs: Costs, size: u32) {
        let per_vertex = |member: &Member| member.distance / f64::from(member.columns.len());
        self.others.sort_by(|a, b| per_vertex(a).total_cmp(&per_vertex(b)));
        let mut covered = self.centre.len();
        let mut spread = 0.0;
        let mut kept = 0;
        for member in &self.others {
            let evaluation = costs.evaluation(covered, spread);
            if kept + 1 >= size && !costs.helps(member.columns.len(), member.distance, evaluation) {
                break;
            }
            (covered, spread) = (covered + member.columns.len(), spread + member.distance);
            kept += 1;
        }
        self.others.truncate(kept as usize);
    }
}

/// How far apart the starts of two stretches lie, or their ends. Their distance is no less.
pub fn gap(curves: &Curves, a: Interval, b: Interval) -> f64 {
    let apart = |a, b| curves.point(a).squared_distance(curves.point(b));
    apart(a.first, b.first).max(apart(a.last, b.last)).sqrt()
}

/// The score of `drafts`, less that of no clusters at all.
pub fn score_change(drafts: &[Draft], objective: Objective, costs: Costs) -> f64 {
    let spread = match objective {
        Objective::Means => drafts.iter().map(Draft::spread).sum(),
        Objective::Centre => radius(drafts),
    };
    let covered: u32 = drafts.iter().map(Draft::covered).sum();
    costs.cluster * drafts.len() as f64 + costs.distance * spread
        - costs.vertex * f64::from(covered)
}

/// The distance of the farthest member.
pub fn radius(drafts: &[Draft]) -> f64 {
    drafts.iter().map(Draft::radius).fold(0.0, f64::max)
}

/// Of all members but the centres; 0 if there are none.
pub fn mean_distance(drafts: &[Draft]) -> f64 {
    let members: usize = drafts.iter().map(|draft| draft.others.len()).sum();
    drafts.iter().map(Draft::spread).sum::<f64>() / members.max(1) as f64
}

/// The length of the member that the mean covered vertex lies in.
pub fn typical_length(drafts: &[Draft]) -> f64 {
    let lengths = || drafts.iter().flat_map(Draft::members).map(|member| f64::from(member.len()));
    lengths().map(|length| length * length).sum::<f64>() / lengths().sum::<f64>().max(1.0)
}
