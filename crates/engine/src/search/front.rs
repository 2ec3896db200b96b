//! PSC: every prefix and suffix of every node of a balanced tree over the vertices, as a centre.
//!
//! Any centre splits into a suffix of one node and a prefix of the next, so one candidate has at
//! least its members and half its length. Nodes that start at one vertex share one sweep.

use super::{FreeSpace, Members, Run, Sweep, Watch};
use crate::geometry::Interval;

/// Prefixes are swept forwards; suffixes as prefixes of the mirror image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    Forward,
    Backward,
}

/// A free space and its mirror image.
#[derive(Clone, Copy)]
pub struct Spaces<'a> {
    pub forward: FreeSpace<'a>,
    pub backward: FreeSpace<'a>,
}

impl<'a> Spaces<'a> {
    pub fn facing(self, direction: Direction) -> FreeSpace<'a> {
        match direction {
            Direction::Forward => self.forward,
            Direction::Backward => self.backward,
        }
    }

    /// Converts between forward columns and those of `direction`, either way.
    pub fn turn(self, direction: Direction, interval: Interval) -> Interval {
        match direction {
            Direction::Forward => interval,
            Direction::Backward => self.forward.curves.mirror(interval),
        }
    }
}

/// The nodes of the tree over `piece` whose prefixes or suffixes no larger node has.
pub fn tree_sweeps(piece: Interval, visit: &mut impl FnMut(Direction, Interval)) {
    fn split(node: Interval, visit: &mut impl FnMut(Direction, Interval)) {
        if node.len() > 1 {
            let middle = node.first + node.len() / 2;
            let left = Interval::new(node.first, middle - 1);
            let right = Interval::new(middle, node.last);
            visit(Direction::Backward, left);
            visit(Direction::Forward, right);
            split(left, visit);
            split(right, visit);
        }
    }
    visit(Direction::Forward, piece);
    visit(Direction::Backward, piece);
    split(piece, visit);
}

/// Streams every candidate centre, in the columns of its direction, with its last row.
pub fn stream_front(
    sweep: &mut Sweep,
    spaces: Spaces,
    members: Members,
    watch: &mut Watch,
    mut visit: impl FnMut(Direction, Interval, &[Run]),
) {
    for piece in spaces.forward.curves.pieces() {
        // Each tier of the tree takes a row for every vertex.
        let mut rows = 0;
        let tiers = u64::from(piece.len().ilog2()) + 3;
        tree_sweeps(piece, &mut |direction, node| {
            let space = spaces.facing(direction);
            let node = spaces.turn(direction, node);
            sweep.start(space, node.first);
            for last in node.first..=node.last {
                rows += 1;
                if !watch.goes_on(sweep, (rows / tiers) as u32) {
                    break;
                } else if last > node.first {
                    sweep.advance(space, last, members);
                }
                visit(direction, Interval::new(node.first, last), sweep.runs());
            }
        });
        watch.pass(piece.len());
    }
}

/// Other candidates with the same guarantee, but of only O(log n) lengths. Each length is at most
/// 3/2 of the one before, and its candidates start a third of it apart. So any centre holds one
/// that is at least half as long.
pub fn windows(piece: Interval) -> impl Iterator<Item = Interval> {
    let lengths = std::iter::successors(Some(1), |length| Some(length + (length / 2).max(1)));
    lengths.take_while(move |&length| length <= piece.len()).flat_map(move |length: u32| {
        let starts = (piece.first..=piece.last + 1 - length).step_by((length as usize / 3).max(1));
        starts.map(move |first| Interval::of_length(first, length))
    })
}
