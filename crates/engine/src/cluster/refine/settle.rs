//! The last step of every greedy clustering. This is not in the paper, whose clusters keep the
//! members that they took first, even where a later centre lies nearer.
//!
//! Every stretch goes to the centre that serves it best, and clusters that then do not pay are dropped.
//! Many centres are about equally good to a greedy search, and some choices among them turn out far worse
//! than others. So a few moves of local search follow, and more where those gain much.

use super::assignment::Assignment;
use super::best::Best;
use super::coarse::Resolution;
use super::instance::Instance;
use super::medoid::recentred;
use super::outgrow::outgrown;
use super::search::LocalSearch;
use crate::cluster::draft::{Draft, mean_distance, radius};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use crate::monitor::Progress;
// Unlike the platform's, these give the same bits on every machine.
use libm::{log2, pow};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// How much is spent on covers that do not look the best, and on moves.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// For data with many clusters that differ, where good and bad luck even out.
    Quick,
    Thorough,
}

/// With new members a cluster may have a better centre, and that looks farther and lets more clusters go.
/// So there are rounds while they promise enough, and moves only in the last.
pub fn for_means(job: &Job, start: Vec<Draft>) -> Vec<Draft> {
    let mut best = Best::new(job, start);
    let has_length = job.search.fixed_length().is_some();
    let mut goes_on = job.report(Progress::Settling);
    while goes_on {
        // Only the original curves can tell SC-ℓ's length. Other centres move faster on coarse ones.
        if has_length {
            best.keep_if_better(recentred(Instance::new(job, None), &best.drafts));
        }
        let resolution = Resolution::ColumnsADistance(RESOLUTION);
        let is_better = best.improve(None, resolution, |instance, start| {
            let moved = (!has_length).then(|| recentred(instance, start));
            let assignment = assignment(instance, moved.as_deref().unwrap_or(start));
            let drafts = assignment.drafts();
            if promises_more(instance, start, &drafts) {
                return outgrown(instance, drafts);
            }
            let assignment = after_moves(assignment, &drafts, Care::Thorough);
            let drafts = assignment.drafts();
            let fewer = without_makeshifts(assignment)
                .filter(|fewer| instance.score(fewer) < instance.score(&drafts));
            goes_on = fewer.is_some();
            outgrown(instance, fewer.unwrap_or(drafts))
        });
        goes_on &= is_better;
    }
    best.drafts
}

/// The next round gains about what the last did, times the share that is still in play. Far less will
/// do where that is uncovered vertices, since each new member lets its centre look farther.
fn promises_more(instance: Instance, before: &[Draft], after: &[Draft]) -> bool {
    let dropped = 1.0 - after.len() as f64 / before.len().max(1) as f64;
    let covered: u32 = after.iter().map(Draft::covered).sum();
    let uncovered = 1.0 - f64::from(covered) * instance.costs.vertex / instance.job.empty_score();
    let score = instance.score(before);
    let gain = (score - instance.score(after)) / score.abs();
    gain * dropped > WORTH_A_STEP || gain * uncovered > SLOPE
}

/// SC-m may cut a few leftover trips into pieces, to make up clusters of m. No such cluster can be
/// dropped by itself, since the others hold the rest of its trips. So here all members are set free
/// at once, and if that is worth a step, the clusters that fall below m go.
fn without_makeshifts(mut assignment: Assignment) -> Option<Vec<Draft>> {
    if assignment.instance.job.search.fewest_members() == 1 {
        return None;
    }
    let score = assignment.score();
    assignment.unpin();
    assignment.prune();
    let is_worth_it = assignment.score() < (1.0 - WORTH_A_STEP) * score;
    is_worth_it.then(|| assigned(assignment.instance, &assignment.drafts()))
}

/// Within a larger radius more clusters can be dropped, so it grows while that helps. With thorough
/// `care` it then shrinks while that helps, since moves may have found better centres.
pub fn for_centre(job: &Job, start: Vec<Draft>, care: Care) -> Vec<Draft> {
    let within = |radius, start: &[Draft]| {
        let instance = Instance::new(job, Some(radius));
        outgrown(instance, after_moves(assignment(instance, start), start, care).drafts())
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
    let mut shrinks = care == Care::Thorough;
    while shrinks {
        let smaller = best.radius() / RADIUS_STEP;
        shrinks = best.keep_found(Some(smaller), within(smaller, &best.drafts));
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

/// `assignment`, whose members are about those of `drafts`, after a few moves of local search. With
/// thorough `care` there are more while they pay.
fn after_moves<'a>(assignment: Assignment<'a>, drafts: &[Draft], care: Care) -> Assignment<'a> {
    let share = assignment.score() / assignment.open_clusters().len() as f64;
    let a_cluster = share.max(assignment.instance.costs.cluster);
    let price = if care == Care::Thorough { WORTH_A_STEP * a_cluster } else { f64::INFINITY };
    let random = ChaCha8Rng::seed_from_u64(0);
    let mut search = LocalSearch::after(assignment, mean_distance(drafts), random);
    search.try_while_it_pays(price);
    search.assignment
}

/// The best members for those centres of `start` that pay.
pub fn assigned(instance: Instance, start: &[Draft]) -> Vec<Draft> {
    assignment(instance, start).drafts()
}

fn assignment<'a>(instance: Instance<'a>, start: &[Draft]) -> Assignment<'a> {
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
    let mut assignment = Assignment::new(instance, start, Progress::Settling, reach);
    assignment.prune();
    assignment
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
