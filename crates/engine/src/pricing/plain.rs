//! The scan as the bound defines it: every centre against every member, in the plainest way.
//! It checks certificates, and is the twin of `scan`. It takes O(n²·L²) time for trajectories of
//! L vertices.

use super::units::{Prices, Problem, UNAFFORDABLE};
use std::ops::Range;

/// The most that pairwise disjoint centres within `own`, a trajectory, can make. `None` if `go_on`,
/// which is asked at each vertex, said to stop.
pub fn best_profit(
    problem: &Problem,
    prices: &Prices,
    own: Range<usize>,
    go_on: &dyn Fn() -> bool,
) -> Option<i128> {
    // By position: the most that the centres before it make.
    let mut best = vec![0i128; own.len() + 1];
    for (index, first) in own.clone().enumerate() {
        go_on().then_some(())?;
        for (rows, profit) in (1..).zip(profits(problem, prices, first..own.end)) {
            best[index + rows] = best[index + rows].max(best[index] + i128::from(profit));
        }
        best[index + 1] = best[index + 1].max(best[index]);
    }
    Some(best[own.len()])
}

/// The profit of each prefix of `centre`, shortest first.
pub fn profits(problem: &Problem, prices: &Prices, centre: Range<usize>) -> Vec<i64> {
    let alone = |last: usize| prices.of(centre.start..last + 1) - problem.cluster;
    let mut profits: Vec<i64> = centre.clone().map(alone).collect();
    for other in &problem.trajectories {
        let gains = best_members(problem, prices, centre.clone(), other.clone());
        profits.iter_mut().zip(gains).for_each(|(profit, gain)| *profit += i64::from(gain));
    }
    profits
}

/// For each prefix of `centre`, the most that disjoint members within `other` add to its profit.
fn best_members(
    problem: &Problem,
    prices: &Prices,
    centre: Range<usize>,
    other: Range<usize>,
) -> Vec<i32> {
    let points = problem.points;
    let rows = centre.len();
    let cost = |a: usize, b: usize| problem.cost(points[a].squared_distance(points[b]));
    // No member is worth more than the rest of its trajectory.
    let could_pay =
        |&first: &usize| i64::from(cost(centre.start, first)) < prices.of(first..other.end);
    if !other.clone().any(|first| could_pay(&first)) {
        return Vec::new();
    }
    let column_of = |b: usize| centre.clone().map(|a| cost(a, b)).collect::<Vec<_>>();
    let costs: Vec<_> = other.clone().map(column_of).collect();
    // By position and prefix: the most that the members before that position make.
    let mut best = vec![vec![0; rows]; other.len() + 1];
    for first in other.clone() {
        let before = best[first - other.start].clone();
        let mut column = vec![UNAFFORDABLE; rows];
        for last in first..other.end {
            let costs = &costs[last - other.start];
            let best = &mut best[last + 1 - other.start];
            let worth = prices.of(first..last + 1) as i32;
            let mut corner = if last == first { 0 } else { UNAFFORDABLE };
            let mut below = UNAFFORDABLE;
            let mut cheapest = UNAFFORDABLE;
            for row in 0..rows {
                below = costs[row].max(below.min(corner.min(column[row])));
                corner = std::mem::replace(&mut column[row], below);
                cheapest = cheapest.min(below);
                let avoids_centre = last < centre.start || first > centre.start + row;
                let gain = if avoids_centre { (worth - below).max(0) } else { 0 };
                best[row] = best[row].max(before[row] + gain);
            }
            if i64::from(cheapest) >= prices.of(first..other.end) {
                break;
            }
        }
    }
    best.swap_remove(other.len())
}
