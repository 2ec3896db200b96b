//! The last step of every greedy clustering. This is not in the paper, whose clusters keep the
//! members that they took first, even where a later centre lies nearer.

use super::assignment::Assignment;
use super::best::Best;
use super::choices::Tariff;
use super::offers::Ground;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, mean_distance};
use crate::cluster::job::Job;
use crate::cluster::tuning::{RADIUS_STEP, SETTLING_REACH};

/// Gives every stretch to the centre that serves it best, and drops the clusters that then do not
/// pay. No centre moves, and each cluster keeps `fewest_members`.
pub fn settle(
    job: &Job,
    objective: Objective,
    start: Vec<Draft>,
    fewest_members: u32,
) -> Vec<Draft> {
    let mut best = Best::new(job, objective, start);
    let radius = (objective == Objective::Centre).then(|| best.radius());
    let assign = |ground: Ground, tariff, start: &[Draft]| {
        assigned(job, ground, tariff, start, fewest_members)
    };
    best.improve(radius, assign);
    if let Some(radius) = radius.filter(|_| fewest_members == 1) {
        for factor in [RADIUS_STEP, RADIUS_STEP.recip()] {
            let mut radius = radius * factor;
            while best.improve(Some(radius), assign) {
                radius *= factor;
            }
        }
    }
    best.drafts
}

/// The best members for the centres of `start`.
pub fn assigned(
    job: &Job,
    ground: Ground,
    tariff: Tariff,
    start: &[Draft],
    fewest_members: u32,
) -> Vec<Draft> {
    let typical = mean_distance(start);
    let offers = |draft: &Draft| {
        ground.offers(job, tariff, draft.centre, SETTLING_REACH * draft.radius().max(typical))
    };
    let drafts = Assignment::new(ground.curves, tariff, start, fewest_members, offers).finish();
    drafts.into_iter().filter(|draft| draft.others.len() + 1 >= fewest_members as usize).collect()
}
