//! Which vertices belong to one region: those that lie near each other, or follow each other closely
//! enough in a trajectory that the way between them may matter.

use super::planes::{arc, at_most_apart, in_space};
use rustc_hash::FxHashMap;
use std::ops::Range;
use subtraj_engine::geometry::Point;

/// Vertices in the same or in touching cubes of this side, in metres, are near each other.
const CUBE: f64 = 100_000.0;
/// An edge of more metres is a flight without fixes, or a glitch, and does not join its ends into one
/// region.
const LONGEST_EDGE: f64 = 1_000_000.0;
/// A trajectory's cube is looked up again once it may have moved this many metres.
const STRIDE: f64 = CUBE / 10.0;

/// Vertices that follow each other, in one region. Regions count from 0 in order of first appearance.
pub struct Stay {
    pub vertices: Range<usize>,
    pub region: usize,
}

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
        let one = self.root(one);
        let other = self.root(other);
        self.parents[one.max(other) as usize] = one.min(other);
    }
}

/// All vertices, in order.
pub fn runs(degrees: &[Point], offsets: &[usize]) -> Vec<Stay> {
    let mut numbers = FxHashMap::<[i32; 3], u32>::default();
    let mut sets = Sets { parents: Vec::new() };
    // The first vertex of each run, and its cube.
    let mut starts = Vec::<(usize, u32)>::new();
    for &[first, end] in offsets.array_windows() {
        let mut placed = first;
        for vertex in first..end {
            if vertex > first && at_most_apart(degrees[placed], degrees[vertex]) < STRIDE {
                continue;
            }
            placed = vertex;
            let position = in_space(degrees[vertex]);
            let cube = *numbers
                .entry(position.map(|along| (along / CUBE).floor() as i32))
                .or_insert_with(|| {
                    sets.parents.push(sets.parents.len() as u32);
                    sets.parents.len() as u32 - 1
                });
            match starts.last() {
                Some(&(_, other)) if other == cube => continue,
                Some(&(_, other))
                    if vertex > first
                        && arc(in_space(degrees[vertex - 1]), position) <= LONGEST_EDGE =>
                {
                    sets.join(other, cube)
                }
                _ => {}
            }
            starts.push((vertex, cube));
        }
    }
    for (&[x, y, z], &cube) in &numbers {
        let touching =
            (0..27).map(|near| [x + near % 3 - 1, y + near / 3 % 3 - 1, z + near / 9 - 1]);
        touching.filter_map(|near| numbers.get(&near)).for_each(|&other| sets.join(cube, other));
    }
    let mut regions = Vec::new();
    let mut count = 0;
    for cube in 0..numbers.len() as u32 {
        let root = sets.root(cube);
        regions.push(if root == cube { count } else { regions[root as usize] });
        count += usize::from(root == cube);
    }
    let ends = starts.iter().skip(1).map(|next| next.0).chain([degrees.len()]);
    let run = |(&(first, cube), end): (&(usize, u32), usize)| Stay {
        vertices: first..end,
        region: regions[cube as usize],
    };
    starts.iter().zip(ends).map(run).collect()
}
