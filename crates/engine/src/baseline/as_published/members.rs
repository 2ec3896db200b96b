//! Reads a centre's members off the last row of its sweep: the authors' query (Algorithm 4).
//!
//! A member ends at a reachable column e, and is selected from its *anchor*, the last of its
//! vertices that is paired with the centre's first. Here the anchor is `min(e, run.latest)` under
//! both rules, and `run.earliest` is as far back as the member can then be stretched.

use crate::geometry::{Interval, Point};
use crate::search::{FreeSpace, Members, Run, Sweep};

/// Which anchor counts, where several couplings end at one vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// The largest: as many members as possible.
    Short,
    /// The smallest.
    Long,
}

/// Adds `vertex` to the swept centre, as its row `row` counting from 0.
#[inline]
pub fn extend(sweep: &mut Sweep, space: FreeSpace, vertex: Point, row: usize, anchor: Anchor) {
    match (row, anchor) {
        (0, _) => sweep.start_at(space, vertex),
        (_, Anchor::Short) => sweep.advance_to(space, vertex, Members::Shortest),
        (_, Anchor::Long) => sweep.advance_to(space, vertex, Members::Longest),
    }
    if row == 1 && anchor == Anchor::Long {
        // The earliest way out of the first row is diagonally into a run's first cell.
        for run in sweep.runs_mut() {
            run.latest = run.earliest.max(run.first - 1);
        }
    }
}

/// Visits the stretched members in descending order: the centre, and the highest `most_others`
/// besides. `centre` is `None` if it lies outside the swept curves.
#[inline]
pub fn visit(
    runs: &[Run],
    centre: Option<Interval>,
    mut most_others: u32,
    mut visit: impl FnMut(Interval),
) {
    // A member is held until the next one tells how far it can be stretched.
    let mut held: Option<Interval> = None;
    let mut select = |member: Interval| {
        if let Some(above) = held.replace(member) {
            visit(Interval::new(above.first.max(member.last + 1), above.last));
        }
    };
    let mut unselected_centre = centre;
    let mut below = u32::MAX;
    for run in runs.iter().rev() {
        while run.first < below && most_others > 0 {
            let end = run.last.min(below - 1);
            below = end.min(run.latest);
            match unselected_centre.take_if(|centre| below <= centre.last) {
                Some(centre) => {
                    below = centre.first;
                    select(centre);
                }
                None => {
                    most_others -= 1;
                    select(Interval::new(run.earliest, end));
                }
            }
        }
    }
    unselected_centre.into_iter().for_each(select);
    held.into_iter().for_each(visit);
}

/// The members of `centre`, as [`visit`] gives them.
pub fn read(
    sweep: &mut Sweep,
    space: FreeSpace,
    centre: Interval,
    anchor: Anchor,
    most_others: u32,
) -> Vec<Interval> {
    for (row, vertex) in space.curves.points(centre).enumerate() {
        extend(sweep, space, vertex, row, anchor);
    }
    let mut members = Vec::new();
    visit(sweep.runs(), Some(centre), most_others, |member| members.push(member));
    members
}
