//! The last step of every greedy clustering. This is not in the paper, whose clusters keep the
//! members that they took first, even where a later centre lies nearer.

use super::assignment::Assignment;
use super::best::Best;
use super::choices::Tariff;
use super::offers::Ground;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Member, mean_distance};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::geometry::squared_limit;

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
    loop {
        let clusters = best.drafts.len() as f64;
        if !best.improve(radius, assign)
            || radius.is_some()
            || best.drafts.len() as f64 > SETTLE_AGAIN * clusters
        {
            break;
        }
    }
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
    let mean_cover = f64::from(start.iter().map(Draft::covered).sum::<u32>()) / start.len() as f64;
    let offers = |draft: &Draft| {
        let quota = QUOTA * mean_cover.max(draft.covered().into());
        ground.few_offers(
            job,
            tariff,
            draft.centre,
            SETTLING_REACH * draft.radius().max(typical),
            quota,
        )
    };
    let drafts = Assignment::new(ground.curves, tariff, start, fewest_members, offers).finish();
    let mut drafts: Vec<_> = drafts
        .into_iter()
        .filter(|draft| draft.others.len() + 1 >= fewest_members as usize)
        .collect();
    if let Some(radius) = tariff.radius {
        stretch(ground, radius, &mut drafts);
    }
    drafts
}

/// Offers end only at some columns. This gives members the uncovered vertices beyond their ends
/// that keep them within `radius`.
fn stretch(ground: Ground, radius: f64, drafts: &mut [Draft]) {
    let (curves, limit) = (ground.curves, squared_limit(radius));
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
