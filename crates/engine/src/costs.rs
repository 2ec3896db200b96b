//! What the score charges for a cluster, for a unit of distance and for an uncovered vertex.

/// The weights, with `c3` shared out over the vertices.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub cluster: f64,
    pub distance: f64,
    pub vertex: f64,
}

impl Costs {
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
