//! Which vertices belong to one region: those that lie near each other, or follow each other closely
//! enough in a trajectory that the way between them may matter.

use super::planes::{arc, in_space};
use crate::geometry::Point;
use rustc_hash::FxHashMap;

/// Vertices in the same or in touching cubes of this side, in metres, are near each other.
const CUBE: f64 = 100_000.0;
/// A longer edge is a flight without fixes, or a glitch.
const LONGEST_EDGE: f64 = 1_000_000.0;

/// Disjoint sets of cubes.
struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    /// The first cube of its set.
    fn root(&mut self, mut cube: u32) -> u32 {
        while self.parents[cube as usize] != cube {
            let grandparent = self.parents[self.parents[cube as usize] as usize];
            self.parents[cube as usize] = grandparent;
            cube = grandparent;
        }
        cube
    }

    fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other) as usize] = one.min(other);
    }
}

/// For each vertex its region, counted from 0 in order of first appearance.
pub fn labels(degrees: &[Point], offsets: &[usize]) -> Vec<u32> {
    let (mut numbers, mut sets) =
        (FxHashMap::<[i32; 3], u32>::default(), Sets { parents: Vec::new() });
    let mut labels = Vec::with_capacity(degrees.len());
    for ends in offsets.windows(2) {
        let mut before = None;
        for position in degrees[ends[0]..ends[1]].iter().map(|&point| in_space(point)) {
            let cube = *numbers
                .entry(position.map(|along| (along / CUBE).floor() as i32))
                .or_insert_with(|| {
                    sets.parents.push(sets.parents.len() as u32);
                    sets.parents.len() as u32 - 1
                });
            if let Some((from, other)) = before.replace((position, cube))
                && other != cube
                && arc(from, position) <= LONGEST_EDGE
            {
                sets.join(other, cube);
            }
            labels.push(cube);
        }
    }
    for (&[x, y, z], &cube) in &numbers {
        let touching =
            (0..27).map(|near| [x + near % 3 - 1, y + near / 3 % 3 - 1, z + near / 9 - 1]);
        touching.filter_map(|near| numbers.get(&near)).for_each(|&other| sets.join(cube, other));
    }
    let (mut regions, mut count) = (Vec::new(), 0);
    for cube in 0..numbers.len() as u32 {
        let root = sets.root(cube);
        regions.push(if root == cube { count } else { regions[root as usize] });
        count += u32::from(root == cube);
    }
    labels.iter_mut().for_each(|label| *label = regions[*label as usize]);
    labels
}
