//! Under k-centre, where distance within the radius is free, one sweep can rate every length of a
//! centre by the vertices that its members would add to the cover.

use super::assignment::Assignment;
use super::choices::ClusterId;
use super::offers::Ground;
use crate::geometry::{Curves, Interval};
use crate::search::{Direction, Members, Spaces, Sweep};

/// About this many lengths are rated in a sweep.
const LENGTHS: u32 = 24;

pub struct Fitter<'a> {
    ground: Ground<'a>,
    mirror: Curves,
    radius: f64,
}

impl<'a> Fitter<'a> {
    pub fn new(ground: Ground<'a>, radius: f64) -> Self {
        Self { ground, mirror: ground.curves.mirrored(), radius }
    }

    /// Moves the end of `centre` that faces `direction` to where it adds most, once the clusters
    /// in `closed` are gone. Also returns an estimate of what it adds.
    pub fn fit(
        &self,
        sweep: &mut Sweep,
        assignment: &Assignment,
        closed: &[ClusterId],
        centre: Interval,
        direction: Direction,
    ) -> (Interval, u32) {
        let forward = self.ground.space(self.radius);
        let spaces = Spaces { forward, backward: forward.mirrored(&self.mirror) };
        let (space, turned) = (spaces.facing(direction), spaces.turn(direction, centre));
        let longest = 2 * centre.len() + 4;
        let rows =
            (turned.first..turned.first + longest).take_while(|&row| space.curves.is_present(row));
        let (mut best, mut best_gain) = (centre, 0);
        let stride = longest.div_ceil(LENGTHS);
        sweep.start(space, turned.first);
        for row in rows {
            if row > turned.first {
                sweep.advance(space, row, Members::Longest);
            }
            if !row.abs_diff(turned.last).is_multiple_of(stride) && space.curves.is_present(row + 1)
            {
                continue;
            }
            let passes = sweep.runs().chunk_by(|a, b| a.earliest == b.earliest);
            let gains = passes.map(|pass| {
                let (first, last) = (pass[0], pass[pass.len() - 1]);
                let longest = Interval::new(first.earliest, last.last);
                let shortest = Interval::new(first.latest.min(first.first), first.first);
                gain(
                    assignment,
                    closed,
                    spaces.turn(direction, longest),
                    spaces.turn(direction, shortest),
                )
            });
            let total: u32 = gains.sum();
            sweep.steps += 4 * sweep.runs().len() as u64;
            if total > best_gain {
                (best, best_gain) =
                    (spaces.turn(direction, Interval::new(turned.first, row)), total);
            }
        }
        (best, best_gain)
    }
}

/// What a pass adds to the cover: the free vertices of its `longest` member, less the rest of the
/// members that even its `shortest` would displace.
fn gain(
    assignment: &Assignment,
    closed: &[ClusterId],
    longest: Interval,
    shortest: Interval,
) -> u32 {
    let members = assignment.members_around(longest.first);
    let members = members[members.partition_point(|m| m.columns.last < longest.first)..].iter();
    let near = members.take_while(|member| member.columns.first <= longest.last);
    let lost = near.filter(|member| !closed.contains(&member.cluster)).map(|member| {
        if member.columns.overlaps(shortest) {
            member.columns.len()
        } else {
            member.columns.shared(longest)
        }
    });
    longest.len().saturating_sub(lost.sum())
}
