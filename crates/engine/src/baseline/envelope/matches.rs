//! Envelope's candidate centres, and their matches at doubling radii.

use super::lattice::Lattice;
use crate::geometry::{Bounds, Dataset, Point, Span, edge_lengths};
use crate::{Monitor, Progress};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A shorter range is no centre.
const FEWEST_VERTICES: usize = 10;

pub struct Candidate {
    pub centre: Span,
    /// By trajectory.
    pub matches: Vec<Match>,
}

#[derive(Clone, Copy)]
pub struct Match {
    pub trajectory: u32,
    first: u32,
    last: u32,
    /// The radius at which it was found.
    pub distance: f64,
}

impl Match {
    fn new(span: Span, distance: f64) -> Self {
        Self {
            trajectory: span.trajectory as u32,
            first: span.first as u32,
            last: span.last as u32,
            distance,
        }
    }

    pub fn span(&self) -> Span {
        Span {
            trajectory: self.trajectory as usize,
            first: self.first as usize,
            last: self.last as usize,
        }
    }
}

/// `None` if it is cancelled.
pub fn candidates(data: &Dataset, monitor: &Monitor) -> Option<Vec<Candidate>> {
    let mut ranges: Vec<Span> =
        (0..data.trajectory_count()).rev().map(|t| super::whole(data, t)).collect();
    let mut candidates = Vec::new();
    while let Some(centre) = ranges.pop() {
        if centre.vertices() >= FEWEST_VERTICES {
            let half = centre.first.midpoint(centre.last);
            ranges.extend([Span { first: half + 1, ..centre }, Span { last: half, ..centre }]);
            candidates.push(Candidate { centre, matches: vec![Match::new(centre, 0.0)] });
        }
    }
    let diagonal = data.bounds().diagonal();
    let radii =
        std::iter::successors(edge_lengths(data).reduce(f64::min), |radius| Some(2.0 * radius));
    let radii = Vec::from_iter(radii.take_while(|&radius| radius <= diagonal));
    for (index, &radius) in radii.iter().enumerate() {
        let progress = Progress::Searching { done: index as f64 / radii.len() as f64, steps: 0 };
        for is_backward in [false, true] {
            let mut pass = Pass::new(data, radius, is_backward);
            for candidate in &mut candidates {
                monitor.report(progress).then(|| pass.find(data, candidate))?;
            }
        }
    }
    Some(candidates)
}

/// Appends the indices of both ends, and of each vertex at least `gap` from the last one retained.
fn thin(points: &[Point], gap: f64, is_backward: bool, retained: &mut Vec<u32>) {
    let last = points.len() - 1;
    let from = retained.len();
    // The largest square whose root is below the gap.
    let too_near = crate::geometry::squared_limit(gap.next_down().max(0.0));
    let mut kept = None;
    for step in 0..=last {
        let index = if is_backward { last - step } else { step };
        if step == last || kept.is_none_or(|kept| points[index].squared_distance(kept) > too_near) {
            retained.push(index as u32);
            kept = Some(points[index]);
        }
    }
    if is_backward {
        retained[from..].reverse();
    }
}

type Cell = [i64; 2];

/// The search at one radius, in one direction of thinning. A *place* is the position of a retained
/// vertex among those of all trajectories.
struct Pass {
    radius: f64,
    is_backward: bool,
    /// By place: the vertex, its index in its trajectory, and that trajectory.
    points: Vec<Point>,
    indices: Vec<u32>,
    owners: Vec<u32>,
    origin: Point,
    /// Each cell's part of `by_cell`.
    cells: FxHashMap<Cell, Range<usize>>,
    by_cell: Vec<u32>,
    /// For the cells asked for so far, the part of `around` that lists the places of their 3×3 block.
    blocks: FxHashMap<Cell, Range<usize>>,
    around: Vec<u32>,
    lattice: Lattice,
    centre: Vec<u32>,
}

impl Pass {
    fn new(data: &Dataset, radius: f64, is_backward: bool) -> Self {
        let mut points = Vec::new();
        let mut indices = Vec::new();
        let mut owners = Vec::new();
        for (trajectory, vertices) in (0..).zip(data.trajectories()) {
            thin(vertices, radius / 2.0, is_backward, &mut indices);
            points.extend(indices[points.len()..].iter().map(|&index| vertices[index as usize]));
            owners.resize(points.len(), trajectory);
        }
        let origin = Bounds::of(points.iter().copied()).min;
        let mut pass = Self {
            radius,
            is_backward,
            points,
            indices,
            owners,
            origin,
            cells: FxHashMap::default(),
            by_cell: Vec::new(),
            blocks: FxHashMap::default(),
            around: Vec::new(),
            lattice: Lattice::new(2.0 * radius),
            centre: Vec::new(),
        };
        let cells: Vec<Cell> = pass.points.iter().map(|&point| pass.cell(point)).collect();
        cells.iter().for_each(|&cell| pass.cells.entry(cell).or_default().end += 1);
        let mut taken = 0;
        for part in pass.cells.values_mut() {
            (*part, taken) = (taken..taken, taken + part.end);
        }
        pass.by_cell = vec![0; taken];
        for (place, cell) in (0..).zip(cells) {
            let part = pass.cells.entry(cell).or_default();
            pass.by_cell[part.end] = place;
            part.end += 1;
        }
        pass
    }

    fn cell(&self, p: Point) -> Cell {
        [p.x - self.origin.x, p.y - self.origin.y]
            .map(|offset| ((offset / self.radius).floor() as i64).min(i64::MAX - 1))
    }

    /// The part of `around` with the places near `p`, in order.
    fn block(&mut self, p: Point) -> Range<usize> {
        let [x, y] = self.cell(p);
        let list = || {
            let from = self.around.len();
            let block = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| [x, y]));
            for part in block.filter_map(|cell| self.cells.get(&cell)) {
                self.around.extend_from_slice(&self.by_cell[part.clone()]);
            }
            // This sort makes use of the nine parts being in order already.
            self.around[from..].sort();
            from..self.around.len()
        };
        self.blocks.entry([x, y]).or_insert_with(list).clone()
    }

    fn find(&mut self, data: &Dataset, candidate: &mut Candidate) {
        let vertices = &data.points()[data.positions(candidate.centre)];
        let starts = self.block(vertices[0]);
        let ends = self.block(vertices[vertices.len() - 1]);
        let starts = &self.around[starts];
        let mut ends = &self.around[ends];
        self.centre.clear();
        thin(vertices, self.radius / 2.0, self.is_backward, &mut self.centre);
        self.lattice.set_centre(self.centre.iter().map(|&index| vertices[index as usize]));

        let owners = &self.owners;
        let indices = &self.indices;
        let mut known = &candidate.matches[..];
        let mut new = Vec::new();
        for starts in starts.chunk_by(|&a, &b| owners[a as usize] == owners[b as usize]) {
            let trajectory = owners[starts[0] as usize];
            let mut open = of_trajectory(&mut ends, trajectory, |&end| owners[end as usize]);
            let known = of_trajectory(&mut known, trajectory, |known| known.trajectory);
            let mut reached = starts[0];
            for &start in starts {
                let lowest = start.max(reached + 1);
                open = &open[open.iter().take_while(|&&end| end < lowest).count()..];
                let Some(&farthest) = open.last() else { break };
                let first = indices[start as usize];
                let recorded =
                    known.iter().filter(|known| known.first == first).filter_map(|known| {
                        open.iter().copied().rfind(|&end| indices[end as usize] == known.last)
                    });
                let recorded = recorded.max();
                // Only an end beyond the recorded ones needs the test.
                let mut passing = None;
                if recorded != Some(farthest) {
                    let mut open = open.iter().peekable();
                    let is_end = |offset| open.next_if_eq(&&(start + offset as u32)).is_some();
                    let curve = &self.points[start as usize..=farthest as usize];
                    passing =
                        self.lattice.longest_prefix(curve, is_end).map(|at| start + at as u32);
                }
                reached = recorded.max(passing).unwrap_or(reached);
                if passing > recorded {
                    let last = indices[reached as usize];
                    new.push(Match { trajectory, first, last, distance: self.radius });
                }
            }
        }
        if !new.is_empty() {
            candidate.matches.extend(new);
            candidate.matches.sort_by_key(|found| found.trajectory);
        }
    }
}

/// Takes one trajectory's items, and those before them, off the front of a list sorted by `owner`.
fn of_trajectory<'a, T>(list: &mut &'a [T], trajectory: u32, owner: impl Fn(&T) -> u32) -> &'a [T] {
    let rest = &list[list.iter().take_while(|item| owner(item) < trajectory).count()..];
    let (own, later) =
        rest.split_at(rest.iter().take_while(|item| owner(item) == trajectory).count());
    *list = later;
    own
}
