//! Clusters while they are being worked on: in columns, with their distances and prices.

use super::{Objective, Weights};
use crate::geometry::{Curves, FrechetTable, Interval};

/// The weights, with `c3` shared out over the vertices.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    pub cluster: f64,
    pub distance: f64,
    pub vertex: f64,
}

impl Prices {
    pub fn new(weights: Weights, vertices: usize) -> Self {
        let vertex = weights.c3 / vertices as f64;
        // A free cluster would make evaluations infinite, and so all alike.
        Self { cluster: weights.c1.max(vertex * 1e-9), distance: weights.c2, vertex }
    }

    /// The paper's evaluation. Under k-means a cluster lowers the score if this exceeds 1.
    pub fn evaluation(self, covered: impl Into<f64>, spread: f64) -> f64 {
        self.vertex * covered.into() / (self.cluster + self.distance * spread)
    }

    /// Whether covering this many vertices pays for a cluster, distances aside.
    pub fn pays(self, covered: u32) -> bool {
        self.evaluation(covered, 0.0) > 1.0
    }

    /// The highest evaluation of a centre of `centre` vertices with some of `members`, each given
    /// as (vertices, distance), by Dinkelbach's iteration.
    pub fn best_evaluation(
        self,
        centre: u32,
        members: impl Iterator<Item = (u32, f64)> + Clone,
    ) -> f64 {
        let mut best = self.evaluation(centre, 0.0);
        loop {
            let helpful = members.clone().filter(|&(vertices, d)| self.helps(vertices, d, best));
            let (covered, spread) =
                helpful.fold((centre, 0.0), |sum, m| (sum.0 + m.0, sum.1 + m.1));
            let evaluation = self.evaluation(covered, spread);
            if evaluation <= best {
                return best;
            }
            best = evaluation;
        }
    }

    /// Whether a member does not lower a cluster's `evaluation`.
    #[inline(always)]
    pub fn helps(self, vertices: u32, distance: f64, evaluation: f64) -> bool {
        self.vertex * f64::from(vertices) >= evaluation * self.distance * distance
    }
}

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

    pub fn evaluation(&self, prices: Prices) -> f64 {
        prices.evaluation(self.covered(), self.spread())
    }

    /// Drops the members that lower the evaluation, but leaves `size` with the centre.
    pub fn drop_costly(&mut self, prices: Prices, size: u32) {
        let per_vertex = |member: &Member| member.distance / f64::from(member.columns.len());
        self.others.sort_by(|a, b| per_vertex(a).total_cmp(&per_vertex(b)));
        let (mut covered, mut spread, mut kept) = (self.centre.len(), 0.0, 0);
        for member in &self.others {
            let evaluation = prices.evaluation(covered, spread);
            if kept + 1 >= size && !prices.helps(member.columns.len(), member.distance, evaluation)
            {
                break;
            }
            (covered, spread) = (covered + member.columns.len(), spread + member.distance);
            kept += 1;
        }
        self.others.truncate(kept as usize);
    }
}

/// The score of `drafts`, less that of no clusters at all.
pub fn score_change(drafts: &[Draft], objective: Objective, prices: Prices) -> f64 {
    let spread = match objective {
        Objective::Means => drafts.iter().map(Draft::spread).sum(),
        Objective::Centre => drafts.iter().map(Draft::radius).fold(0.0, f64::max),
    };
    let covered: u32 = drafts.iter().map(Draft::covered).sum();
    prices.cluster * drafts.len() as f64 + prices.distance * spread
        - prices.vertex * f64::from(covered)
}

/// Of all members but the centres; 0 if there are none.
pub fn mean_distance(drafts: &[Draft]) -> f64 {
    let members: usize = drafts.iter().map(|draft| draft.others.len()).sum();
    drafts.iter().map(Draft::spread).sum::<f64>() / members.max(1) as f64
}

/// Of `candidates`, the one whose distances to `members` have the least sum.
pub fn medoid(
    table: &mut FrechetTable,
    curves: &Curves,
    candidates: &[Interval],
    members: &[Interval],
) -> Option<Interval> {
    let total = |&centre: &Interval| {
        table.set_centre(curves.points(centre));
        let distance = |&member: &Interval| table.distance_to(curves.points(member), f64::INFINITY);
        (members.iter().map(distance).sum::<f64>(), centre)
    };
    candidates.iter().map(total).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
