//! Chooses disjoint members from a sweep's last row. The centre is fixed first, and the others
//! are packed on either side of it, so they are visited from left to right without it.

use super::{FreeSpace, Run};
use crate::geometry::Interval;
use std::ops::ControlFlow;

/// Members found in one run.
enum Packed {
    One(Interval),
    /// Each column is a member by itself.
    Each(Interval),
}

/// Earliest end first, which gives the most members. `runs` come from a sweep for shortest ones.
#[inline(always)]
fn pack_most(runs: &[Run], centre: Interval, mut visit: impl FnMut(Packed) -> ControlFlow<()>) {
    let mut side = |runs: &[Run], mut free: u32, end: u32| {
        for run in runs {
            let last = run.first.max(free);
            if run.latest < free || last >= end {
                continue;
            }
            if run.latest <= last {
                visit(Packed::One(Interval::new(run.latest, last)))?;
                free = last + 1;
            } else {
                free = end.min(run.latest + 1);
                visit(Packed::Each(Interval::new(last, free - 1)))?;
            }
        }
        ControlFlow::Continue(())
    };
    let (left, right) = sides(runs, centre);
    if side(left, 0, centre.first).is_continue() {
        let _ = side(right, centre.last + 1, u32::MAX);
    }
}

/// The runs that can end a member before the centre, and those that can after it.
#[inline(always)]
fn sides(runs: &[Run], centre: Interval) -> (&[Run], &[Run]) {
    let left = runs.partition_point(|run| run.first < centre.first);
    let right = runs.partition_point(|run| run.last <= centre.last);
    (&runs[..left], &runs[right..])
}

/// The most members that `centre` can have, itself included, or at least `enough`. `vertices`
/// tells how many vertices some columns stand for.
#[inline]
pub fn count(
    runs: &[Run],
    centre: Interval,
    enough: u32,
    vertices: impl Fn(Interval) -> u32,
) -> u32 {
    let mut count = 1;
    pack_most(runs, centre, |packed| {
        count += match packed {
            Packed::One(_) => 1,
            Packed::Each(columns) => vertices(columns),
        };
        if count < enough { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    count
}

/// The members of a centre, but for itself.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub members: u32,
    pub vertices: u32,
}

/// As [`count`], with the vertices of the members too.
#[inline]
pub fn tally(runs: &[Run], centre: Interval, vertices: impl Fn(Interval) -> u32) -> Tally {
    let mut tally = Tally::default();
    pack_most(runs, centre, |packed| {
        let (Packed::One(columns) | Packed::Each(columns)) = packed;
        tally.members += if matches!(packed, Packed::One(_)) { 1 } else { vertices(columns) };
        tally.vertices += vertices(columns);
        ControlFlow::Continue(())
    });
    tally
}

/// The members that [`count`] counts.
pub fn most(runs: &[Run], centre: Interval) -> Vec<Interval> {
    let mut members = Vec::new();
    pack_most(runs, centre, |packed| {
        match packed {
            Packed::One(member) => members.push(member),
            Packed::Each(all) => {
                members.extend((all.first..=all.last).map(|c| Interval::new(c, c)))
            }
        }
        ControlFlow::Continue(())
    });
    members
}

/// Stretches `members`, in order, over adjacent unused vertices that keep them within Δ.
pub fn stretch(space: FreeSpace, centre: Interval, members: &mut [Interval]) {
    let fits = |column: u32, end: u32| {
        !centre.overlaps(Interval::new(column, column))
            && space.curves.point(column).squared_distance(space.curves.point(end)) <= space.limit
    };
    let mut free = 0;
    for index in 0..members.len() {
        let taken = members.get(index + 1).map_or(u32::MAX, |next| next.first);
        let member = &mut members[index];
        while member.first > free && fits(member.first - 1, centre.first) {
            member.first -= 1;
        }
        while member.last + 1 < taken && fits(member.last + 1, centre.last) {
            member.last += 1;
        }
        free = member.last + 1;
    }
}

/// Long members in preference to many. Where two overlap, one gives way if it can, and otherwise
/// the longer stays. `runs` come from a sweep for longest members.
#[inline(always)]
pub fn longest(runs: &[Run], centre: Interval, mut visit: impl FnMut(Interval)) {
    let (left, right) = sides(runs, centre);
    for (runs, mut free, end) in [(left, 0, centre.first), (right, centre.last + 1, u32::MAX)] {
        // The member not yet visited, and the first column at which it could end.
        let mut held: Option<(Interval, u32)> = None;
        for run in runs {
            let last = run.last.min(end - 1);
            let latest = run.latest.min(last);
            if latest < free {
                continue;
            }
            if let Some((mut member, soonest_end)) = held {
                if run.earliest <= member.last {
                    if run.earliest <= member.first || latest <= soonest_end {
                        let rival = Interval::new(run.earliest.max(free), last);
                        if rival.len() > member.len() {
                            held = Some((rival, run.first.max(rival.first)));
                        }
                        continue;
                    }
                    member.last = member.last.min(latest - 1);
                }
                visit(member);
                free = member.last + 1;
            }
            let first = run.earliest.max(free);
            held = Some((Interval::new(first, last), run.first.max(first)));
        }
        if let Some((member, _)) = held {
            visit(member);
        }
    }
}
