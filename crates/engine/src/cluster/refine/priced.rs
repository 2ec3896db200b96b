//! A fresh start for the local search, from the linear programme behind the lower bound.
//!
//! Local search changes one centre at a time, and so cannot move the border between two clusters.
//! Prices change all centres at once. The programme's optimum is mostly a whole clustering, or near
//! one. Its cost grows with the square of the data, so only small data can afford it.

use super::best::{Best, measured};
use super::instance::Instance;
use super::medoid::recentred;
use super::settle::assigned;
use crate::cluster::draft::{Draft, Member, typical_length};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval};
use crate::monitor::Progress;
use crate::pricing::{Group, Market, Problem, WORK_A_PAIR};
use std::ops::Range;

/// Data with a trajectory of more vertices gets no start from prices. Each thread's table takes 64
/// bytes for each pair of vertices of two trajectories.
const LONGEST_PRICED: usize = 500;

/// Settles the centres that prices suggest, by themselves and together with those of `best`, since each
/// may be right in another part of the data. Tells whether any of that is better.
pub fn improve(best: &mut Best, effort: f64) -> bool {
    let job = best.job;
    let instance = Instance::new(job, None);
    let mut is_better = false;
    for start in starts(job, &best.drafts, effort) {
        let first = assigned(instance, &measured(job, &job.curves, start));
        let settled = assigned(instance, &recentred(instance, &first));
        let is_free = |new: &&Draft| !best.drafts.iter().any(|old| old.centre.overlaps(new.centre));
        let both: Vec<_> =
            best.drafts.iter().chain(settled.iter().filter(is_free)).cloned().collect();
        is_better |= best.keep_found(None, settled);
        is_better |= best.keep_found(None, assigned(instance, &both));
    }
    is_better
}

/// A clustering from each round of the later half, for the programme has not converged and any may be
/// best. Their centres are disjoint; the other members may overlap, and are not measured. There are
/// none if the data is too large for the `effort`.
fn starts(job: &Job, start: &[Draft], effort: f64) -> Vec<Vec<Draft>> {
    let data = job.data;
    let curves = &job.curves;
    let vertices = data.vertex_count() as f64;
    let pairs = effort * MARKET_VERTICES * vertices.min(MARKET_VERTICES);
    // The share of those pairs of vertices that it takes to price every trajectory once.
    let strain = vertices * vertices / pairs;
    if strain > 1.0 || data.longest_trajectory() > LONGEST_PRICED {
        return Vec::new();
    }
    let problem = Problem::new(data, job.costs);
    let group = |draft: &Draft| Group {
        centre: positions(curves, draft.centre),
        members: draft.members().map(|member| positions(curves, member)).collect(),
    };
    let mut market = Market::new(&problem, &start.iter().map(group).collect::<Vec<_>>());
    // On the largest data, a member is tried from as many starts as the root of its length.
    let stride = (strain * typical_length(start).sqrt()).max(1.0) as usize;
    let budget = WORK_A_PAIR as f64 * pairs;
    let rounds = MARKET_ROUNDS * effort.max(1.0).sqrt().sqrt();
    let mut found = Vec::new();
    let go_on = |_| job.report(Progress::Refining { spent: 0.0 });
    let finished = market.trade(budget, rounds, stride, &go_on, |market, done| {
        found.extend((done >= 0.5).then(|| rounded(&problem, curves, market.in_use())));
    });
    job.scratch().steps += market.spent() / 4;
    finished.map(|()| found).unwrap_or_default()
}

fn positions(curves: &Curves, columns: Interval) -> Range<usize> {
    let gaps = Curves::MARGIN + curves.trajectory_at(columns.first);
    columns.first as usize - gaps..columns.last as usize + 1 - gaps
}

/// Of `groups`, in their order, those that cover a vertex that no earlier one does. Settling drops
/// those that do not pay.
fn rounded(problem: &Problem, curves: &Curves, groups: Vec<Group>) -> Vec<Draft> {
    #[derive(Clone, Copy, PartialEq)]
    enum Use {
        Free,
        Member,
        Centre,
    }
    let columns = |vertices: &Range<usize>| {
        let trajectory = problem.trajectory_at(vertices.start);
        let first = curves.trajectories()[trajectory].first as usize + vertices.start
            - problem.trajectories[trajectory].start;
        Interval::new(first as u32, (first + vertices.len() - 1) as u32)
    };
    let mut uses = vec![Use::Free; problem.points.len()];
    let mut drafts = Vec::new();
    for Group { centre, members } in groups {
        let covers_more = members.iter().any(|member| uses[member.clone()].contains(&Use::Free));
        if covers_more && !uses[centre.clone()].contains(&Use::Centre) {
            for vertex in members.iter().flat_map(Range::clone) {
                uses[vertex] = if centre.contains(&vertex) || uses[vertex] == Use::Centre {
                    Use::Centre
                } else {
                    Use::Member
                };
            }
            let others = members.iter().filter(|&member| *member != centre);
            let others = others.map(|member| Member { columns: columns(member), distance: 0.0 });
            drafts.push(Draft { centre: columns(&centre), others: others.collect() });
        }
    }
    drafts
}
