//! The last step of every greedy clustering. This is not in the paper, whose clusters keep the
//! members that they took first, even where a later centre lies nearer.

use super::assignment::Assignment;
use super::best::{Best, measured};
use super::instance::Instance;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Member, mean_distance, radius};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, squared_limit};
use crate::monitor::Progress;
use std::cmp::Reverse;

/// Gives every stretch to the centre that serves it best, and drops the clusters that then do not
/// pay. No centre moves, and each cluster keeps `fewest_members`.
pub fn settle(job: &Job, start: Vec<Draft>, fewest_members: u32) -> Vec<Draft> {
    debug_assert!(fewest_members >= 1, "a centre is a member");
    match job.objective {
        Objective::Means => for_means(job, start, fewest_members),
        Objective::Centre => for_centre(job, start, fewest_members),
    }
}

/// Where many clusters are dropped, the rest can look farther, and let more go.
fn for_means(job: &Job, start: Vec<Draft>, fewest_members: u32) -> Vec<Draft> {
    let mut best = Best::new(job, start);
    loop {
        let (score, clusters) = (best.score(), best.drafts.len() as f64);
        best.improve(None, |instance, start| assigned(instance, start, fewest_members));
        let dropped = 1.0 - best.drafts.len() as f64 / clusters.max(1.0);
        // The next round gains about what this one did, times the share that it dropped.
        if dropped * (score - best.score()) <= SLOPE * score {
            return best.drafts;
        }
    }
}

/// Within a larger radius more clusters can be dropped, so it grows while that helps.
fn for_centre(job: &Job, mut start: Vec<Draft>, fewest_members: u32) -> Vec<Draft> {
    let nominal = radius(&start);
    // The cover's sweeps skipped rows, so its members may lie a little beyond its radius. All are
    // found afresh, but for those that must stay.
    for Draft { others, .. } in start.iter_mut() {
        others.sort_by_key(|member| Reverse(member.columns.len()));
        others.truncate(fewest_members as usize - 1);
    }
    let start = measured(job, &job.curves, start);
    let within =
        |radius, start: &[Draft]| assigned(Instance::new(job, Some(radius)), start, fewest_members);
    let (mut best, mut radius) = (Best::new(job, Vec::new()), radius(&start).max(nominal));
    best.keep_found(Some(radius), within(radius, &start));
    loop {
        let before = best.score();
        radius *= RADIUS_STEP;
        best.keep_found(Some(radius), within(radius, &best.drafts));
        if best.score() >= (1.0 - WORTH_A_STEP) * before {
            return best.drafts;
        }
    }
}

/// The best members for the centres of `start`.
pub fn assigned(instance: Instance, start: &[Draft], fewest_members: u32) -> Vec<Draft> {
    let (curves, typical) = (instance.curves, mean_distance(start));
    let mean_cover = f64::from(start.iter().map(Draft::covered).sum::<u32>()) / start.len() as f64;
    // In a crowd a centre looks less far, so that the work does not grow with the density.
    let reach = |draft: &Draft| {
        let (first, quota) =
            (curves.point(draft.centre.first), QUOTA * mean_cover.max(draft.covered().into()));
        let population =
            |reach: f64| instance.grids.for_radius(curves, reach).population(first, reach);
        let mut reach = REACH * draft.radius().max(typical);
        if instance.radius.is_none() {
            // The blocks around a point grow with about the square of the reach.
            reach *= (quota / population(reach) as f64).sqrt().min(1.0);
        }
        reach
    };
    let mut drafts =
        Assignment::new(instance, start, fewest_members, Progress::Settling, reach).finish();
    drafts.retain(|draft| draft.others.len() + 1 >= fewest_members as usize);
    if let Some(radius) = instance.radius {
        stretch(curves, radius, &mut drafts);
    }
    drafts
}

/// Offers end only at some columns. This gives members the uncovered vertices beyond their ends
/// that keep them within `radius`.
fn stretch(curves: &Curves, radius: f64, drafts: &mut [Draft]) {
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
