//! A fresh start for the local search, from the linear programme behind the lower bound.
//!
//! Local search changes one centre at a time, and so cannot move the border between two clusters.
//! Prices change all centres at once. The programme's optimum is mostly a whole clustering, or near
//! one. Its cost grows with the fourth power of the sampling rate, so it is solved on coarse curves.

use super::coarse::{Coarse, longest_stride};
use crate::cluster::draft::{Draft, Member};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use crate::geometry::{Curves, Interval, edge_lengths};
use crate::pricing::{Group, LONGEST_TRAJECTORY, Market, Problem};
use std::ops::Range;

/// Clusters with disjoint centres, whose other members may overlap and are not measured. `None` if
/// the data is too large for the `effort`.
pub fn clusters(job: &Job, start: &[Draft], effort: f64) -> Option<Vec<Draft>> {
    let (budget, fineness) = (effort * MARKET_WORK, effort.max(1.0).sqrt().sqrt());
    // Pricing every centre once takes at least a step for each pair of columns.
    let stride = (job.data.vertex_count() as f64 / budget.sqrt()).ceil() as usize;
    if stride > longest_stride(start) {
        return None;
    }
    // An edge several times the mean is a jump.
    let edge = edge_lengths(job.data).sum::<f64>() / job.data.vertex_count() as f64;
    let coarse = Coarse::new(job.data, &job.curves, stride, 4.0 * edge);
    let (data, curves) = (&coarse.data, &coarse.curves);
    let columns = data.vertex_count() as f64;
    let longest = data.trajectories().map(<[_]>::len).max().unwrap_or(0);
    if longest > LONGEST_TRAJECTORY / 4 {
        return None;
    }
    let vertex = job.empty_score() / columns;
    let problem = Problem::new(data, Costs { vertex, ..job.costs });
    let group = |draft: &Draft| Group {
        centre: positions(curves, draft.centre),
        members: draft.members().map(|member| positions(curves, member)).collect(),
    };
    let mut market =
        Market::new(&problem, &coarse.coarsen(start).iter().map(group).collect::<Vec<_>>());
    market.trade(budget, MARKET_ROUNDS * fineness, &|_| {
        job.report(crate::monitor::Progress::Refining { spent: 0.0 })
    })?;
    job.scratch().steps += market.spent() / 4;
    Some(coarse.restore(&rounded(&problem, curves, market.in_use())))
}

fn positions(curves: &Curves, columns: Interval) -> Range<usize> {
    let gaps = Curves::MARGIN + curves.trajectory_at(columns.first);
    columns.first as usize - gaps..columns.last as usize + 1 - gaps
}

/// Of `groups`, in their order, those that mostly cover what no earlier one does.
fn rounded(problem: &Problem, curves: &Curves, groups: Vec<Group>) -> Vec<Draft> {
    #[derive(Clone, Copy, PartialEq)]
    enum Use {
        Free,
        Member,
        Centre,
    }
    let columns = |vertices: &Range<usize>| {
        let trajectory = problem.trajectories.partition_point(|all| all.end <= vertices.start);
        let first = curves.trajectories()[trajectory].first as usize + vertices.start
            - problem.trajectories[trajectory].start;
        Interval::new(first as u32, (first + vertices.len() - 1) as u32)
    };
    let (mut uses, mut drafts) = (vec![Use::Free; problem.points.len()], Vec::new());
    for Group { centre, members } in groups {
        let covered = || members.iter().flat_map(|member| &uses[member.clone()]);
        let free = covered().filter(|&&used| used == Use::Free).count();
        if 2 * free > covered().count() && !uses[centre.clone()].contains(&Use::Centre) {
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
