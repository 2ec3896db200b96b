//! PSC (Algorithm 3), round after round: the candidate centre of the highest rank.
//!
//! Candidates are ranges of *groups*, the vertices of the thinned curves. All that start at one
//! group and run in one direction share a sweep. A removal renumbers the groups and so changes the
//! candidates everywhere, but a range's rank changes only near the pieces that were cut. So each
//! sweep keeps a `Ceiling` on its ranks, and is repeated only when that could win.
//!
//! With a charge q, members no heavier than q times a rank add nothing to it. So while the best
//! rank stays above a *floor*, sweeps leave out all pieces no heavier than q times the floor.

mod ceiling;
mod groups;
mod layout;
mod ranking;

use super::MARGIN;
use super::members::Anchor;
use super::remaining::Remaining;
use crate::geometry::{Interval, Point};
use crate::search::{Direction, Sweep};
use ceiling::Rounded;
use groups::Thinned;
use layout::Layout;
use ranking::{Ranking, Start};

/// The floor is set to this share of the best rank. A higher one leaves out more pieces, but
/// every sweep has to be repeated each time that the best rank falls through it.
const FLOOR_SHARE: f64 = 0.8;
/// The sweeps that are tried on all pieces, to find the first floor.
const FIRST_TRIES: usize = 16;

pub struct Psc {
    thinned: Thinned,
    /// q = (c2 / c1) · Δ.
    charge: f64,
    anchor: Anchor,
    /// It never rises. `None` before the first search.
    floor: Option<f64>,
}

impl Psc {
    pub fn new(squared_delta: f64, thinning: f64, price_ratio: f64, anchor: Anchor) -> Self {
        let charge = price_ratio * squared_delta.sqrt();
        Self { thinned: Thinned::new(squared_delta, thinning), charge, anchor, floor: None }
    }

    /// The winner, expanded to all vertices of its groups.
    pub fn centre(&mut self, remaining: &Remaining, sweep: &mut Sweep) -> Option<Interval> {
        self.thinned.catch_up(remaining, self.floor.unwrap_or(0.0) * self.charge);
        let all = remaining.data.points();
        let mut floor = match self.floor {
            Some(floor) => floor,
            None => self.first_floor(all, sweep),
        };
        loop {
            let ranking = self.rank_all(all, floor, sweep);
            if floor == 0.0 || ranking.best_rank() > floor * (1.0 + 1e3 * MARGIN) {
                self.floor = Some(floor);
                return ranking.winner();
            }
            self.thinned.raise_to(floor);
            floor = self.floor_below(floor);
        }
    }

    /// A floor that leaves out no piece is 0, which never needs lowering.
    fn floor_below(&self, rank: f64) -> f64 {
        // Ceilings that equal the floor must not be rounded up beyond it.
        let floor = Rounded::up(FLOOR_SHARE * rank).value();
        if floor < rank && floor * self.charge >= 1.0 { floor } else { 0.0 }
    }

    fn first_floor(&mut self, all: &[Point], sweep: &mut Sweep) -> f64 {
        let mut longest = self.starts_reaching(0.0);
        longest.sort_by_key(|start| std::cmp::Reverse(start.reach));
        longest.truncate(FIRST_TRIES);
        let ranking = self.rank(all, longest, 0.0, sweep);
        self.floor_below(ranking.best_rank())
    }

    /// Exact, if its best rank is above `floor`.
    fn rank_all<'a>(&mut self, all: &'a [Point], floor: f64, sweep: &mut Sweep) -> Ranking<'a> {
        let starts = self.starts_reaching(floor * (1.0 + MARGIN));
        self.rank(all, starts, floor, sweep)
    }

    /// Ranks those of `starts` that could win, the highest ceiling first.
    fn rank<'a>(
        &mut self,
        all: &'a [Point],
        mut starts: Vec<Start>,
        floor: f64,
        sweep: &mut Sweep,
    ) -> Ranking<'a> {
        let mut ranking = Ranking::new(all, self.charge, floor, self.anchor);
        let mut layout = Layout::new(&self.thinned, floor * self.charge, all);
        // A first rank discards most starts, so that few are left to sort.
        let highest = (0..starts.len()).max_by(|&a, &b| starts[a].promise(&starts[b]));
        if let Some(start) = highest.map(|index| starts.swap_remove(index)) {
            ranking.sweep(&mut self.thinned, &mut layout, sweep, start);
        }
        starts.retain(|start| ranking.is_within_reach(start.ceiling.value()));
        starts.sort_unstable_by(|a, b| b.promise(a));
        for start in starts {
            if !ranking.is_within_reach(start.ceiling.value()) {
                break;
            }
            ranking.sweep(&mut self.thinned, &mut layout, sweep, start);
        }
        ranking
    }

    /// The sweeps of this round's candidates whose ceiling is at least `rank`.
    fn starts_reaching(&self, rank: f64) -> Vec<Start> {
        // The span of the binary tree's largest node that begins at this group.
        let span = |number: usize| number & number.wrapping_neg();
        let mut starts = Vec::new();
        for (index, piece) in self.thinned.pieces.iter().enumerate() {
            let groups = piece.group_count();
            for group in 0..groups {
                let number = piece.first_number + group;
                let forward = span(number).min(groups - group);
                let backward = span(number + 1).min(group + 1);
                // The authors' slip: the extra sweep over a piece stops one group short of its end.
                let whole = if group == 0 { groups - 1 } else { 0 };
                for (direction, in_tree, reach) in [
                    (Direction::Forward, forward, forward.max(whole)),
                    (Direction::Backward, backward, backward),
                ] {
                    let ceiling = piece.ceiling(group, direction, reach);
                    if reach > 0 && ceiling.value() >= rank {
                        let [piece, group, in_tree, reach] =
                            [index, group, in_tree, reach].map(|count| count as u32);
                        starts.push(Start { piece, group, direction, in_tree, reach, ceiling });
                    }
                }
            }
        }
        starts
    }
}
