//! The last step of every greedy clustering. This is not in the paper, whose clusters keep the
//! members that they took first, even where a later centre lies nearer.

use super::assignment::Assignment;
use super::best::Best;
use super::coarse::Resolution;
use super::instance::Instance;
use super::medoid::recentred;
use super::outgrow::outgrown;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, mean_distance, radius, score_change};
use crate::cluster::greedy::Search;
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use crate::monitor::Progress;
// Unlike the platform's, these give the same bits on every machine.
use libm::{log2, pow};

/// Gives every stretch to the centre that serves it best, and drops the clusters that then do not
/// pay. No cluster is added.
pub fn settle(job: &Job, start: Vec<Draft>, search: Search) -> Vec<Draft> {
    match job.objective {
        _ if !job.report(Progress::Settling) => start,
        Objective::Means => for_means(job, start, search),
        Objective::Centre => for_centre(job, start, search),
    }
}

/// With new members a cluster may have a better centre, and that looks farther and lets more clusters go.
fn for_means(job: &Job, start: Vec<Draft>, search: Search) -> Vec<Draft> {
    let mut best = Best::new(job, start);
    let mut moves_centres = false;
    loop {
        let score = best.score();
        let clusters = best.drafts.len() as f64;
        best.improve(None, Resolution::ColumnsADistance(RESOLUTION), |instance, start| {
            let moved = moves_centres.then(|| recentred(instance, start));
            one_round(instance, moved.as_deref().unwrap_or(start), search)
        });
        // Another member would not have SC-ℓ's length.
        moves_centres = search.fixed_length().is_none();
        let dropped = 1.0 - best.drafts.len() as f64 / clusters.max(1.0);
        let covered: u32 = best.drafts.iter().map(Draft::covered).sum();
        let uncovered = 1.0 - f64::from(covered) / job.data.vertex_count() as f64;
        // The next round gains about what this one did, times the share that is still in play.
        if (score - best.score()) * dropped.max(uncovered) <= SLOPE * score.max(0.0) {
            break;
        }
    }
    if search.fewest_members() > 1 {
        let needed = WORTH_A_STEP * best.score();
        best.improve(None, Resolution::ColumnsADistance(RESOLUTION), |instance, start| {
            without_makeshifts(instance, start, search, needed).unwrap_or_default()
        });
    }
    // SC-ℓ starts with clusters that only nearly pay.
    if best.score() < job.empty_score() { best.drafts } else { Vec::new() }
}

/// SC-m may cut a few leftover trips into pieces, to make up clusters of m. No such cluster can be
/// dropped by itself, since the others hold the rest of its trips. So here all members are set free
/// at once, and if that lowers the score by what is `needed`, the clusters that fall below m go.
fn without_makeshifts(
    instance: Instance,
    start: &[Draft],
    search: Search,
    needed: f64,
) -> Option<Vec<Draft>> {
    let change = |drafts: &[Draft]| score_change(drafts, Objective::Means, instance.costs);
    let mut freed = assigned(instance, start, 1);
    (change(start) - change(&freed) > needed).then(|| {
        freed.retain(|draft| draft.others.len() + 1 >= search.fewest_members() as usize);
        one_round(instance, &freed, search)
    })
}

/// Within a larger radius more clusters can be dropped, so it grows while that helps.
fn for_centre(job: &Job, start: Vec<Draft>, search: Search) -> Vec<Draft> {
    let within = |radius, start: &[Draft]| {
        let instance = Instance { ends: SETTLING_ENDS, ..Instance::new(job, Some(radius)) };
        one_round(instance, start, search)
    };
    let mut best = Best::new(job, Vec::new());
    let mut radius = radius(&start);
    best.keep_found(Some(radius), within(radius, &start));
    let mut next = Some(radius * RADIUS_STEP);
    while let Some(larger) = next {
        let before = Settled::of(&best, radius);
        radius = larger;
        let is_better = best.keep_found(Some(radius), within(radius, &best.drafts));
        next = Settled::of(&best, radius).next_radius(before, job.costs).filter(|_| is_better);
    }
    best.drafts
}

/// What came of settling within a `radius`. The `rest` is the score less what the radius costs.
#[derive(Clone, Copy)]
struct Settled {
    radius: f64,
    rest: f64,
}

impl Settled {
    fn of(best: &Best, radius: f64) -> Self {
        Self { radius, rest: best.score() - best.job.costs.distance * best.radius() }
    }

    /// Where the score is lowest if the rest goes on falling with the same power of the radius as it
    /// has since `before`. `None` if that is not worth a step.
    fn next_radius(self, before: Self, costs: Costs) -> Option<f64> {
        let Self { radius, rest } = self;
        let paid = costs.distance * self.radius;
        let power = log2(before.rest / rest) / log2(radius / before.radius);
        let growth = pow(power * rest / paid, (1.0 + power).recip()).min(SETTLED_GROWTH);
        let hope = paid * growth + rest / pow(growth, power);
        (growth > 1.0 && hope < (1.0 - WORTH_A_STEP) * (paid + rest)).then_some(radius * growth)
    }
}

fn one_round(instance: Instance, start: &[Draft], search: Search) -> Vec<Draft> {
    let drafts = assigned(instance, start, search.fewest_members());
    if search.fixed_length().is_some() { drafts } else { outgrown(instance, drafts) }
}

/// The best members for the centres of `start`.
pub fn assigned(instance: Instance, start: &[Draft], fewest_members: u32) -> Vec<Draft> {
    let curves = instance.curves;
    let typical = mean_distance(start);
    let size = |draft: &Draft| (draft.others.len() + 1) as f64;
    let mean_size = start.iter().map(size).sum::<f64>() / start.len() as f64;
    // In a crowd a centre looks less far, so that the work does not grow with the density.
    let reach = |draft: &Draft| {
        let first = curves.point(draft.centre.first);
        let size = size(draft).max(mean_size);
        let population =
            |reach: f64| instance.grids.for_radius(curves, reach).population(first, reach);
        let mut reach = 2.0 * draft.radius().max(typical);
        if instance.radius.is_none() {
            // However tight it is, it could take over as many members at the price of one cluster.
            let break_even = instance.costs.cluster / (instance.costs.distance * size);
            reach = reach.max(TAKEOVER_COST * break_even.min(curves.bounds().diagonal()));
            // The blocks around a point grow with about the square of the reach.
            reach *= (QUOTA * size / population(reach) as f64).sqrt().min(1.0);
        }
        reach
    };
    let mut drafts =
        Assignment::new(instance, start, fewest_members, Progress::Settling, reach).finish();
    drafts.retain(|draft| draft.others.len() + 1 >= fewest_members as usize);
    drafts
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn the_next_radius_is_the_best_within_reach_unless_that_gains_little() {
        let mut steps = 0;
        let mut stops = 0;
        for mut random in crate::testing::seeds(300) {
            let distance = random.random_range(0.1..10.0);
            let costs = Costs { cluster: 1.0, distance, vertex: 1.0 };
            let power = random.random_range(0.2..5.0);
            let at = |radius: f64| Settled { radius, rest: 20.0 * (10.0 / radius).powf(power) };
            let score = |radius: f64| distance * radius + at(radius).rest;
            let all = (0..=1000).map(|step| 10.0 * SETTLED_GROWTH.powf(f64::from(step) / 1000.0));
            let lowest = all.map(score).fold(f64::INFINITY, f64::min);
            match at(10.0).next_radius(at(9.0), costs) {
                Some(radius) => {
                    assert!((score(radius) / lowest - 1.0).abs() < 1e-5);
                    steps += 1;
                }
                None => {
                    assert!(lowest >= (1.0 - WORTH_A_STEP) * score(10.0));
                    stops += 1;
                }
            }
        }
        assert!(steps > 20 && stops > 20);
    }
}
