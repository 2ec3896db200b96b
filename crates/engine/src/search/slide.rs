//! Rules out a row of overlapping centres with two sweeps in all, where each would take its own.
//!
//! On laps every centre has members until its very last vertices, so a sweep that fails skips
//! nothing. But all centres that hold one vertex, the *pivot*, share their rows: those after the
//! pivot come from one sweep forwards, and those before it from one sweep backwards. A member must
//! reach the pivot's row from both sides, which bounds how many members each centre can have.

use super::{FreeSpace, Members, Run, Sweep, pack};
use crate::geometry::{Curves, Interval};
use std::collections::VecDeque;

/// A limit on memory: the rows that are kept have at most this many runs, of 16 bytes each.
const MOST_RUNS: usize = 1 << 20;

pub struct Slide<'a> {
    space: FreeSpace<'a>,
    /// Made on first use, since most data never needs it.
    mirror: Option<Curves>,
}

impl<'a> Slide<'a> {
    pub fn new(space: FreeSpace<'a>) -> Self {
        Self { space, mirror: None }
    }

    /// Moves `centre` to the left while it cannot have `size` members, and returns by how many
    /// columns. It may stop sooner, and does so once it has left `piece`.
    pub fn hopeless_shifts(
        &mut self,
        sweep: &mut Sweep,
        piece: Interval,
        centre: Interval,
        size: u32,
    ) -> u32 {
        let curves = self.space.curves;
        let rows = last_rows(sweep, self.space, centre);
        let backward = self.space.mirrored(self.mirror.get_or_insert_with(|| curves.mirrored()));
        let pivot = curves.mirror(centre).last;
        sweep.start(backward, pivot);
        let mut shift = 0;
        for row in rows.into_iter().rev().take((centre.first - piece.first) as usize + 1) {
            if shift > 0 {
                sweep.advance(backward, pivot + shift, Members::Shortest);
            }
            sweep.steps += row.len() as u64;
            let shifted = Interval::new(centre.first - shift, centre.last - shift);
            let runs = joined(curves, sweep.runs(), row);
            if pack::count(&runs, shifted, size, Interval::len) >= size {
                break;
            }
            shift += 1;
        }
        shift
    }
}

/// As many of the last rows of `centre` as fit.
fn last_rows(sweep: &mut Sweep, space: FreeSpace, centre: Interval) -> VecDeque<Vec<Run>> {
    sweep.start(space, centre.first);
    let mut rows = VecDeque::new();
    let mut held = 0;
    for column in centre.first + 1..=centre.last {
        sweep.advance(space, column, Members::Shortest);
        held += sweep.runs().len();
        rows.push_back(sweep.runs().to_vec());
        while held > MOST_RUNS {
            held -= rows.pop_front().map_or(0, |row| row.len());
        }
    }
    rows
}

/// The runs `after` the pivot, each with the latest start from which the rows `before` the pivot
/// can lead to it. Those are in mirrored columns. No true member starts later.
fn joined(curves: &Curves, before: &[Run], mut after: Vec<Run>) -> Vec<Run> {
    let unmirrored = |column: u32| curves.mirror(Interval::new(column, column)).first;
    let mut before = before.iter().rev().peekable();
    let mut latest_start = None;
    after.retain_mut(|run| {
        while let Some(arrival) = before.next_if(|arrival| unmirrored(arrival.latest) <= run.latest)
        {
            latest_start = Some(unmirrored(arrival.first));
        }
        let Some(start) = latest_start.map(|start| start.min(run.latest)) else { return false };
        let is_unbroken = curves.holds(Interval::new(start, run.latest));
        (run.earliest, run.latest) = (start, start);
        is_unbroken
    });
    after
}
