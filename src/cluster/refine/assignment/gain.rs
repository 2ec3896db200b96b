//! What opening and closing centres would do to the score, found without changing the assignment.

use super::{Assignment, Centre, Proposal};
use crate::cluster::refine::choices::{Choice, ClusterId, forward};
use crate::cluster::tuning::DOUBT;
use crate::geometry::Interval;

impl Assignment<'_> {
    /// How much the score would fall. `closed` must hold every centre that the new one overlaps.
    /// Gives minus infinity as soon as a sample of `touched` makes it unlikely to reach `needed`.
    pub fn gain(
        &mut self,
        touched: &[u32],
        closed: &[ClusterId],
        opened: Option<&Proposal>,
        needed: f64,
    ) -> f64 {
        /// The trajectories are dealt into this many samples.
        const SAMPLES: usize = 8;
        let prices = self.tariff.prices;
        let fixed = |centre: Interval| self.bonus(centre) + prices.cluster / prices.vertex;
        let mut gain = closed.iter().filter_map(|&id| self.centre(id)).map(fixed).sum::<f64>()
            - opened.map_or(0.0, |proposal| fixed(proposal.centre));
        gain += closed.iter().map(|&id| self.centres[id as usize].pinned_bonus).sum::<f64>();
        // Trajectories with a centre in them change by its bonus, so they are no fair sample.
        let centres = closed
            .iter()
            .filter_map(|&id| self.centre(id))
            .chain(opened.map(|proposal| proposal.centre));
        let mut special: Vec<u32> =
            centres.map(|centre| self.trajectory_at(centre.first) as u32).collect();
        special.sort_unstable();
        special.dedup();
        let may_give_up = closed.iter().all(|&id| self.centres[id as usize].pinned_bonus == 0.0);
        self.set_open(closed, false);
        gain += special.iter().map(|&index| self.change_with(index, opened)).sum::<f64>();
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for sample in 0..SAMPLES {
            for index in touched
                .iter()
                .skip(sample)
                .step_by(SAMPLES)
                .filter(|index| !special.contains(index))
            {
                let change = self.change_with(*index, opened);
                (count, sum, squares) = (count + 1.0, sum + change, squares + change * change);
            }
            let all = (touched.len() - special.len()) as f64;
            let error = (squares / count * (all - count) * all / count).sqrt();
            let hope = gain + sum * all / count + DOUBT * error;
            if may_give_up && count >= 8.0 && hope * prices.vertex < needed {
                sum = f64::NEG_INFINITY;
                break;
            }
        }
        self.set_open(closed, true);
        (gain + sum) * prices.vertex
    }

    /// How much more a trajectory would save with the open clusters and `opened` than it does now.
    fn change_with(&mut self, index: u32, opened: Option<&Proposal>) -> f64 {
        let new = opened.map_or(&[][..], |proposal| proposal.choices_in(index));
        let mut trial = std::mem::take(&mut self.trial);
        let change = self.change(index, |id| self.is_open[id as usize], new, &mut trial);
        self.steps += 12
            + (trial.len() + self.trajectories[index as usize].choices.len() + new.len()) as u64
                / 2;
        self.trial = trial;
        change
    }

    fn change(
        &self,
        index: u32,
        is_open: impl Fn(ClusterId) -> bool,
        new: &[Choice],
        trial: &mut Vec<f64>,
    ) -> f64 {
        let columns = self.curves.trajectories()[index as usize];
        trial.resize(columns.len() as usize + 1, 0.0);
        forward(trial, columns.first, is_open, &self.trajectories[index as usize].choices, new);
        trial[columns.len() as usize] - self.after[columns.first as usize]
    }

    /// How much the score would fall without `cluster`, in units of the price of a vertex; or else
    /// some amount below 0. Its users must be in order.
    pub(super) fn gain_without(&self, cluster: ClusterId, trial: &mut Vec<f64>) -> f64 {
        let Centre { columns, pinned_bonus, users } = &self.centres[cluster as usize];
        let mut gain = self.bonus(*columns)
            + pinned_bonus
            + self.tariff.prices.cluster / self.tariff.prices.vertex;
        let own = self.trajectory_at(columns.first) as u32;
        for &user in [own].iter().chain(users.iter().filter(|&&user| user != own)) {
            gain += self.change(user, |id| id != cluster && self.is_open[id as usize], &[], trial);
            if gain <= 0.0 {
                break;
            }
        }
        gain
    }
}
