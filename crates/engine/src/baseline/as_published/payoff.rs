//! Proves that no cluster of the remaining vertices can pay, so that none would be output.
//!
//! The authors' PSC goes on until no vertex remains, often for thousands of rounds whose clusters
//! it then discards. A centre's best profit only falls as vertices go, so one pass over all centres,
//! which waits at each that could still pay, ends those rounds early.

use super::MARGIN;
use super::remaining::Remaining;
use crate::cluster::Weights;
use crate::geometry::{Bounds, Interval, Point};

/// The table cells that the proof may fill for each remaining vertex, for each discarded cluster.
/// That keeps it to about the cost of the rounds that it can save.
const CELLS_A_VERTEX: f64 = 300.0;
/// A proof that needs a larger table is not attempted.
const LARGEST_TABLE: usize = 1 << 22;

pub struct Payoff {
    weights: Weights,
    /// What covering one vertex takes off the score.
    price: f64,
    /// No centre that starts before this column can pay.
    cursor: u32,
    cells_allowed: f64,
}

impl Payoff {
    pub fn new(weights: Weights, vertices: usize) -> Self {
        Self { weights, price: weights.c3 / vertices as f64, cursor: 0, cells_allowed: 0.0 }
    }

    /// Whether this many vertices could pay for a cluster.
    pub fn is_enough(&self, vertices: usize) -> bool {
        self.could_pay(vertices as f64 * self.price)
    }

    /// The authors' test adds up to c3, so its rounding grows with c3.
    fn could_pay(&self, profit: f64) -> bool {
        profit >= self.weights.c1 - MARGIN * (self.weights.c1 + self.weights.c3)
    }

    /// Takes the proof further, and tells whether it is complete.
    pub fn is_ruled_out(&mut self, remaining: &Remaining) -> bool {
        let pieces = || remaining.pieces.iter().map(|piece| piece.columns);
        let longest = pieces().map(Interval::len).max().unwrap_or(0) as usize;
        if self.is_enough(longest) || longest * longest > LARGEST_TABLE {
            return false;
        }
        self.cells_allowed += CELLS_A_VERTEX * remaining.count as f64;
        let points = |piece| remaining.curves.points(piece).collect::<Vec<_>>();
        let all: Vec<Vec<Point>> = pieces().map(points).collect();
        let boxes: Vec<Bounds> = all.iter().map(|piece| Bounds::of(piece.clone())).collect();
        for (own, piece) in pieces().enumerate() {
            for start in self.cursor.max(piece.first)..=piece.last {
                self.cursor = start;
                let offset = (start - piece.first) as usize;
                if self.cells_allowed < 0.0 || self.could_start(&all, &boxes, own, offset) {
                    return false;
                }
            }
        }
        true
    }

    /// Whether some centre that starts at this `offset` of the piece `own` could pay.
    fn could_start(
        &mut self,
        all: &[Vec<Point>],
        boxes: &[Bounds],
        own: usize,
        offset: usize,
    ) -> bool {
        let (before, centre) = all[own].split_at(offset);
        let rows = centre.len();
        // By the centre's last row. In its own piece, members must begin after that row.
        let after = self.best_members(centre, &centre[1..]);
        let mut profits: Vec<f64> =
            (0..rows).map(|row| (row + 1) as f64 * self.price + after[row * rows + row]).collect();
        for (index, (piece, around)) in all.iter().zip(boxes).enumerate() {
            let piece = if index == own { before } else { piece };
            let nearest = around.nearest_squared(centre[0]).sqrt();
            if self.weights.c2 * nearest < piece.len() as f64 * self.price {
                let gains = self.best_members(centre, piece);
                profits.iter_mut().zip(gains).for_each(|(profit, gain)| *profit += gain);
            }
        }
        self.cells_allowed -= all.len() as f64;
        profits.into_iter().any(|profit| self.could_pay(profit))
    }

    /// At `first * centre.len() + row`, the most that disjoint members in `piece[first..]` gain
    /// with the centre `centre[..=row]`: a shortest path, from the piece's end backwards.
    fn best_members(&mut self, centre: &[Point], piece: &[Point]) -> Vec<f64> {
        let rows = centre.len();
        let c2 = self.weights.c2;
        let mut best = vec![0.0; (piece.len() + 1) * rows];
        let mut costs = Vec::new();
        for first in (0..piece.len()).rev() {
            best.copy_within((first + 1) * rows..(first + 2) * rows, first * rows);
            let most = (piece.len() - first) as f64 * self.price;
            if c2 * centre[0].distance(piece[first]) >= most {
                continue;
            }
            // A row of the Fréchet table, priced.
            costs.clear();
            costs.resize(piece.len() - first, f64::INFINITY);
            for (row, &vertex) in centre.iter().enumerate() {
                let mut corner = if row == 0 { 0.0 } else { f64::INFINITY };
                let mut left = f64::INFINITY;
                let mut cheapest = f64::INFINITY;
                for (index, above) in costs.iter_mut().enumerate() {
                    let cost = c2 * vertex.distance(piece[first + index]);
                    left = cost.max(left.min(corner).min(*above));
                    corner = std::mem::replace(above, left);
                    cheapest = cheapest.min(left);
                    let rest = best[(first + index + 1) * rows + row];
                    let gain = (index + 1) as f64 * self.price - left + rest;
                    best[first * rows + row] = gain.max(best[first * rows + row]);
                }
                self.cells_allowed -= costs.len() as f64;
                if cheapest >= most {
                    break;
                }
            }
        }
        best
    }
}
