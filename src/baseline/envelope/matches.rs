//! Envelope's candidate centres, and their matches at doubling radii.

use crate::geometry::{Bounds, Dataset, Point, Span, edge_lengths};
use rustc_hash::{FxHashMap, FxHashSet};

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

pub fn candidates(data: &Dataset) -> Vec<Candidate> {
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
    for radius in radii.take_while(|&radius| radius <= diagonal) {
        let passes = [false, true].map(|backward| Pass::new(data, radius, backward));
        for candidate in &mut candidates {
            let mut known = candidate.matches.iter().map(Match::span).collect();
            passes.iter().for_each(|pass| pass.find(data, candidate, &mut known));
        }
    }
    candidates.iter_mut().for_each(|candidate| candidate.matches.sort_by_key(|m| m.trajectory));
    candidates
}

/// A retained vertex, by its place in a thinned trajectory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    trajectory: usize,
    position: usize,
}

struct Pass {
    radius: f64,
    backward: bool,
    /// Each trajectory's retained indices.
    retained: Vec<Vec<usize>>,
    origin: Point,
    cells: FxHashMap<[i64; 2], Vec<Place>>,
}

/// Both ends, and each vertex at least `gap` from the last one retained.
fn thin(points: &[Point], gap: f64, backward: bool) -> Vec<usize> {
    let last = points.len() - 1;
    let mut retained: Vec<usize> = Vec::new();
    for step in 0..=last {
        let index = if backward { last - step } else { step };
        if step == last
            || retained.last().is_none_or(|&kept| points[kept].distance(points[index]) >= gap)
        {
            retained.push(index);
        }
    }
    retained.sort_unstable();
    retained
}

impl Pass {
    fn new(data: &Dataset, radius: f64, backward: bool) -> Self {
        let retained: Vec<_> =
            data.trajectories().map(|points| thin(points, radius / 2.0, backward)).collect();
        let mut vertices = Vec::new();
        for (trajectory, (indices, points)) in retained.iter().zip(data.trajectories()).enumerate()
        {
            vertices.extend(
                indices
                    .iter()
                    .enumerate()
                    .map(|(position, &i)| (Place { trajectory, position }, points[i])),
            );
        }
        let origin = Bounds::of(vertices.iter().map(|vertex| vertex.1)).min;
        let mut pass = Self { radius, backward, retained, origin, cells: FxHashMap::default() };
        for (place, point) in vertices {
            pass.cells.entry(pass.cell(point)).or_default().push(place);
        }
        pass
    }

    fn cell(&self, p: Point) -> [i64; 2] {
        [p.x - self.origin.x, p.y - self.origin.y]
            .map(|offset| ((offset / self.radius).floor() as i64).min(i64::MAX - 1))
    }

    fn around(&self, p: Point) -> Vec<Place> {
        let [x, y] = self.cell(p);
        let block = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| [x, y]));
        let mut places: Vec<Place> =
            block.filter_map(|cell| self.cells.get(&cell)).flatten().copied().collect();
        places.sort_unstable();
        places
    }

    fn find(&self, data: &Dataset, candidate: &mut Candidate, known: &mut FxHashSet<Span>) {
        let points = &data.points()[data.positions(candidate.centre)];
        let mut centre: Vec<Point> =
            thin(points, self.radius / 2.0, self.backward).iter().map(|&i| points[i]).collect();
        centre.push(points[points.len() - 1]);
        let (starts, ends) = (self.around(points[0]), self.around(points[points.len() - 1]));
        let lattice = Lattice { centre: &centre, limit: (2.0 * self.radius).powi(2) };

        for starts in starts.chunk_by(|a, b| a.trajectory == b.trajectory) {
            let trajectory = starts[0].trajectory;
            let ends = &ends[ends.partition_point(|end| end.trajectory < trajectory)..];
            let ends = &ends[..ends.partition_point(|end| end.trajectory == trajectory)];
            let indices = &self.retained[trajectory];
            let mut reached = starts[0].position;
            for start in starts.iter().map(|start| start.position) {
                let open =
                    &ends[ends.partition_point(|end| end.position < start.max(reached + 1))..];
                let Some(farthest) = open.last() else { break };
                let curve = indices[start..=farthest.position]
                    .iter()
                    .map(|&i| data.trajectory(trajectory)[i]);
                let passes = lattice.prefixes_passing(curve);
                let span =
                    |end: usize| Span { trajectory, first: indices[start], last: indices[end] };
                let fits = |&end: &usize| {
                    passes.get(end - start) == Some(&true) || known.contains(&span(end))
                };
                if let Some(end) = open.iter().map(|end| end.position).rfind(fits) {
                    reached = end;
                    if known.insert(span(end)) {
                        candidate.matches.push(Match::new(span(end), self.radius));
                    }
                }
            }
        }
    }
}

/// The original's vertex-to-edge approximation of the Fréchet decision.
struct Lattice<'a> {
    /// With its last vertex repeated.
    centre: &'a [Point],
    limit: f64,
}

impl Lattice<'_> {
    /// Which prefixes of `curve` pass. It stops early once none can.
    fn prefixes_passing(&self, mut curve: impl Iterator<Item = Point>) -> Vec<bool> {
        let Some(mut previous) = curve.next() else { return Vec::new() };
        let mut column = vec![true; self.centre.len()];
        for i in 1..column.len() {
            column[i] = column[i - 1] && self.centre[i].squared_distance(previous) <= self.limit;
        }
        let (mut passes, mut next) = (Vec::new(), column.clone());
        loop {
            // A path to the corner needs the centre's end near this vertex, which it seldom is.
            let may_end =
                previous.squared_distance(self.centre[self.centre.len() - 1]) <= self.limit;
            passes.push(
                may_end && {
                    self.advance(&column, &mut next, [previous; 2]);
                    next[next.len() - 1]
                },
            );
            let Some(vertex) = curve.next().filter(|_| column.contains(&true)) else {
                return passes;
            };
            self.advance(&column, &mut next, [previous, vertex]);
            std::mem::swap(&mut column, &mut next);
            previous = vertex;
        }
    }

    /// Fills the column of the `edge`'s end from that of its start.
    fn advance(&self, column: &[bool], next: &mut [bool], edge: [Point; 2]) {
        next.fill(false);
        let (Some(low), Some(high)) =
            (column.iter().position(|&on| on), column.iter().rposition(|&on| on))
        else {
            return;
        };
        next[0] = column[0] && edge[1].squared_distance(self.centre[0]) <= self.limit;
        for i in low.max(1)..column.len() {
            if i > high + 1 && !next[i - 1] {
                break;
            }
            // All three steps into a cell list the same two distances.
            next[i] = (column[i] || column[i - 1] || next[i - 1])
                && self.is_near(self.centre[i], edge)
                && self.is_near(edge[1], [self.centre[i - 1], self.centre[i]]);
        }
    }

    /// As in the original, an edge parallel to neither axis acts as a ray.
    fn is_near(&self, p: Point, [from, to]: [Point; 2]) -> bool {
        let longest = if from.x == to.x || from.y == to.y { 1.0 } else { f64::INFINITY };
        p.squared_distance(from.towards(to, p.along(from, to).clamp(0.0, longest))) <= self.limit
    }
}
