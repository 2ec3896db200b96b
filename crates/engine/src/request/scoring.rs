//! The objective, and those of the score's weights that the user has given.

use crate::geometry::{Bounds, Dataset, Point};
use crate::message::{Message, Setting};
use crate::{InvalidParameter, Objective, Weights, message};

#[derive(Clone, Copy, Default)]
pub struct Scoring {
    pub objective: Objective,
    pub c1: Option<f64>,
    pub c2: Option<f64>,
    pub c3: Option<f64>,
}

impl Scoring {
    pub fn new(objective: Objective) -> Self {
        Self { objective, ..Self::default() }
    }

    pub fn check(self) -> Result<(), InvalidParameter> {
        let [c1, c2, c3] = [self.c1, self.c2, self.c3].map(Option::unwrap_or_default);
        Weights { c1, c2, c3 }.check()
    }

    /// Whether each weight that was given is that of `weights`.
    pub fn agrees_with(self, Weights { c1, c2, c3 }: Weights) -> bool {
        [(self.c1, c1), (self.c2, c2), (self.c3, c3)]
            .iter()
            .all(|&(given, own)| given.is_none_or(|given| given == own))
    }

    /// Takes the weights that are given, and chooses the others as [`Weights::for_data`] says.
    pub fn weights(self, data: &Dataset) -> Weights {
        let c3 = self.c3.unwrap_or(data.trajectory_count() as f64);
        Weights {
            c1: self.c1.unwrap_or(1.0),
            c2: self.c2.unwrap_or_else(|| suggested_c2(data, self.objective, c3)),
            c3,
        }
    }

    /// Tells the user of the c2 among `weights`, if it had to be chosen.
    pub fn note(self, weights: Weights) -> Option<Message> {
        self.c2.is_none().then(|| {
            message![
                "chose ",
                Setting::C2.set_to_number(weights.c2),
                " from the data's scale; raise it for tighter clusters, lower it for fewer",
            ]
        })
    }
}

/// The c2 at which covering everything, from as far away as the mean trajectory is wide, costs as much
/// as covering nothing. Under k-centre a single distance is paid, where k-means pays one a trajectory.
fn suggested_c2(data: &Dataset, objective: Objective, c3: f64) -> f64 {
    let trajectories = data.trajectory_count() as f64;
    let extent = |trajectory: &[Point]| Bounds::of(trajectory.iter().copied()).diagonal();
    let reach = data.trajectories().map(extent).sum::<f64>() / trajectories;
    let reach = if reach > 0.0 { reach } else { data.bounds().diagonal() };
    let c2 = match objective {
        Objective::Means => c3 / trajectories / reach,
        Objective::Centre => c3 / reach,
    };
    // Two digits, so that the printed value gives the same result.
    format!("{c2:.1e}").parse().ok().filter(|c2: &f64| c2.is_finite()).unwrap_or(1.0)
}
