//! Lowers the radius of a cover by moving centres to the middle of their clusters.
//!
//! Once Δ spans a bundle, each of its members makes an equally good centre for the greedy search,
//! but one at its edge needs twice the radius.

use crate::cluster::draft::{Draft, radius};
use crate::cluster::job::Job;
use crate::cluster::tuning::WORTH_A_STEP;
use crate::geometry::{Bounds, Interval};

/// The same members, around other centres for as long as that lowers the score by a worthwhile step.
pub fn tighten(job: &Job, drafts: &mut [Draft]) {
    loop {
        let target = radius(drafts) - WORTH_A_STEP * job.score(drafts) / job.costs.distance;
        let mut wide: Vec<_> = drafts.iter_mut().filter(|draft| draft.radius() > target).collect();
        if wide.is_empty() || wide.iter().any(|draft| least_radius(job, draft) > target) {
            return;
        }
        for draft in &mut wide {
            match recentred(job, draft).filter(|moved| moved.radius() <= target) {
                Some(moved) => **draft = moved,
                None => return,
            }
        }
    }
}

/// No centre is nearer to all members than half of how far their starts, or their ends, lie apart.
fn least_radius(job: &Job, draft: &Draft) -> f64 {
    let side = |end: fn(Interval) -> u32| {
        let Bounds { min, max } = Bounds::of(draft.members().map(|m| job.curves.point(end(m))));
        (max.x - min.x).max(max.y - min.y)
    };
    side(|member| member.first).max(side(|member| member.last)) / 2.0
}

/// `draft` around the member that lies most nearly halfway between two that are far apart.
fn recentred(job: &Job, draft: &Draft) -> Option<Draft> {
    let around = |centre: Interval| {
        let others = draft.members().filter(|&member| member != centre);
        job.measured(&job.curves, centre, others, f64::INFINITY)
    };
    let farthest = |draft: &Draft| {
        draft.others.iter().max_by(|a, b| a.distance.total_cmp(&b.distance)).map(|m| m.columns)
    };
    let edge = farthest(&around(draft.centre))?;
    let from_edge = around(edge);
    let from_opposite = around(farthest(&from_edge)?);
    // Without the two themselves, both lists have the same members in the same order.
    let first = from_edge.others.iter().filter(|member| member.columns != from_opposite.centre);
    let second = from_opposite.others.iter().filter(|member| member.columns != edge);
    let fits =
        |columns: Interval| job.search.fixed_length().is_none_or(|length| columns.len() == length);
    let candidates = first.zip(second).filter(|(member, _)| fits(member.columns));
    let (_, middle) = candidates
        .map(|(one, other)| (one.distance.max(other.distance), one.columns))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(around(middle))
}
