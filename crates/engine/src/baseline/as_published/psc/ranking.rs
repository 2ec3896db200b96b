//! Ranks the candidates of one sweep after another, and keeps the winner.

use super::ceiling::{Ceiling, Rounded};
use super::groups::Thinned;
use super::layout::Layout;
use crate::baseline::as_published::members::{self, Anchor};
use crate::baseline::as_published::{MARGIN, value};
use crate::geometry::{Interval, Point};
use crate::search::{Direction, Sweep};
use std::cmp::{Ordering, Reverse};

/// The candidates that start at one group, in one direction.
#[derive(Clone, Copy)]
pub struct Start {
    pub piece: u32,
    pub group: u32,
    pub direction: Direction,
    /// Up to this many groups they come from the tree, and beyond it from the sweep over a piece.
    pub in_tree: u32,
    /// The groups of the longest.
    pub reach: u32,
    pub ceiling: Rounded,
}

impl Start {
    /// The greater is swept first.
    pub fn promise(&self, other: &Self) -> Ordering {
        (self.ceiling, self.reach).cmp(&(other.ceiling, other.reach))
    }
}

/// The order in which the authors try candidates.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Turn {
    is_after_tree: bool,
    first_column: u32,
    is_backward: bool,
}

/// The greater wins.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Standing {
    rank: f64,
    groups: usize,
    turn: Reverse<Turn>,
}

pub struct Ranking<'a> {
    /// The vertices of the data.
    all: &'a [Point],
    charge: f64,
    floor: f64,
    anchor: Anchor,
    best: Option<(Standing, Interval)>,
    /// The weights that were last bisected, and their rank. At a large Δ, thousands tie.
    bisected: (Vec<f64>, f64),
    weights: Vec<f64>,
}

impl<'a> Ranking<'a> {
    pub fn new(all: &'a [Point], charge: f64, floor: f64, anchor: Anchor) -> Self {
        Self {
            all,
            charge,
            floor,
            anchor,
            best: None,
            bisected: (Vec::new(), 0.0),
            weights: Vec::new(),
        }
    }

    pub fn best_rank(&self) -> f64 {
        self.best.map_or(0.0, |(standing, _)| standing.rank)
    }

    pub fn winner(&self) -> Option<Interval> {
        self.best.map(|(_, centre)| centre)
    }

    /// The least rank that could still win. The bisection is exact to 2^-50 of 1 at best.
    fn to_reach(&self) -> f64 {
        (self.best_rank() * (1.0 - MARGIN) - MARGIN).max(self.floor)
    }

    pub fn is_within_reach(&self, ceiling: f64) -> bool {
        ceiling >= self.to_reach()
    }

    /// Ranks the candidates of `start`, and renews their ceilings.
    pub fn sweep(
        &mut self,
        thinned: &mut Thinned,
        layout: &mut Layout,
        sweep: &mut Sweep,
        start: Start,
    ) {
        let Start { piece, group, direction, in_tree, reach, .. } = start;
        let [piece, group, in_tree, reach] = [piece, group, in_tree, reach].map(|n| n as usize);
        let (piece, view) = (&mut thinned.pieces[piece], layout.view(piece, group, direction));
        let is_backward = direction == Direction::Backward;
        let room = if is_backward { group + 1 } else { piece.group_count() - group };
        let rows = reach.next_power_of_two().min(room);
        let mut ceiling = Ceiling { from: self.floor, surplus: 0.0 };
        for row in 0..rows {
            let newest = piece.group(if is_backward { group - row } else { group + row }, self.all);
            members::extend(sweep, view.space, newest.point, row, self.anchor);
            let centre = view.column.map(|first| Interval::new(first, first + row as u32));
            let ignored = self.floor * self.charge;
            self.weights.clear();
            members::visit(sweep.runs(), centre, u32::MAX, |member| {
                let weight = view.side.weight(member);
                if weight > ignored {
                    self.weights.push(weight);
                }
            });
            self.lift(&mut ceiling);
            let groups = row + 1;
            if groups.is_power_of_two() || groups == rows {
                piece.set_ceiling(group, direction, groups, ceiling);
            }
            if groups <= reach
                && self.is_within_reach(ceiling.surplus)
                && let Some(rank) = self.contending_rank()
            {
                let oldest = piece.group(group, self.all).columns;
                let is_after_tree = groups > in_tree;
                let turn = Turn { is_after_tree, first_column: oldest.first, is_backward };
                let standing = Standing { rank, groups, turn: Reverse(turn) };
                if self.best.is_none_or(|(best, _)| standing > best) {
                    let first = oldest.first.min(newest.columns.first);
                    let last = oldest.last.max(newest.columns.last);
                    self.best = Some((standing, Interval::new(first, last)));
                }
            }
        }
    }

    /// Makes `ceiling` hold for the current weights too, finding their rank by Newton's method.
    fn lift(&self, ceiling: &mut Ceiling) {
        loop {
            let least = ceiling.from * self.charge;
            let mut total = 0.0;
            let mut count = 0.0;
            for &weight in &self.weights {
                let counts = f64::from(u8::from(weight > least));
                (total, count) = (total + counts * weight, count + counts);
            }
            let rank = total / (1.0 + count * self.charge);
            if rank <= ceiling.from {
                let surplus = (total - count * least).min(ceiling.from);
                ceiling.surplus = ceiling.surplus.max(surplus);
                return;
            }
            *ceiling = Ceiling { from: rank, surplus: rank };
        }
    }

    /// The authors' rank of the current weights, if it could win.
    fn contending_rank(&mut self) -> Option<f64> {
        let to_reach = self.to_reach();
        if value::surplus(&self.weights, to_reach, self.charge) < to_reach {
            return None;
        }
        // Lighter members add nothing near the root, and below it the bisection needs none of them.
        self.weights.retain(|&weight| weight > to_reach * (1.0 - MARGIN) * self.charge);
        if self.weights != self.bisected.0 {
            self.bisected.1 = value::rank(&self.weights, self.charge);
            std::mem::swap(&mut self.bisected.0, &mut self.weights);
        }
        Some(self.bisected.1)
    }
}
