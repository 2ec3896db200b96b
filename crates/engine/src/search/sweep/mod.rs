//! The reachable part of the free space, one row at a time, held as runs.
//!
//! Row i belongs to vertex i of a centre. A cell is reachable if some subtrajectory that ends in
//! its column is within Δ of the centre so far. Only the first row needs an index: later rows test
//! the columns in and just after the runs of the row before.

mod first_row;
mod next_row;

use crate::geometry::simd::Instructions;
use crate::geometry::{Bounds, Curves, Grid, Interval, Point, squared_limit};
use first_row::{FirstRow, NearColumns};
use next_row::NextRow;

/// A sweep over curves that do not repeat themselves takes fewer steps than this for each vertex of the
/// data.
const STEPS_A_COLUMN: u64 = 4;
/// It is allowed this many steps more, which matters on small data.
const SPARE_STEPS: u64 = 100_000;

/// Consecutive reachable cells. For each column `j` of `first..=last`, every subtrajectory that
/// starts in `earliest..=min(j, latest)` and ends at `j` is within Δ of the centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Run {
    pub first: u32,
    pub last: u32,
    pub earliest: u32,
    /// At most `last`.
    pub latest: u32,
}

impl Run {
    /// In a first row, where a member can start in any of its columns.
    #[inline(always)]
    fn free(first: u32, last: u32) -> Self {
        Self { first, last, earliest: first, latest: last }
    }
}

/// Which starts a sweep keeps where two paths meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Members {
    /// The latest start: members are short, and as many as possible fit.
    Shortest,
    /// The earliest start: members cover as much as possible.
    Longest,
}

/// Curves with a distance threshold.
#[derive(Clone, Copy)]
pub struct FreeSpace<'a> {
    pub curves: &'a Curves,
    /// Δ, squared.
    pub limit: f64,
    /// See [`Self::skipping`]; squared.
    skipped: f64,
    grid: Option<&'a Grid>,
    /// The grid was built on the mirror image of `curves`.
    mirrored: bool,
}

impl<'a> FreeSpace<'a> {
    pub fn new(curves: &'a Curves, delta: f64) -> Self {
        Self { curves, limit: squared_limit(delta), skipped: 0.0, grid: None, mirrored: false }
    }

    /// Speeds up first rows with a grid built on these curves, for about this Δ.
    pub fn indexed(self, grid: &'a Grid) -> Self {
        Self { grid: Some(grid), ..self }
    }

    /// Lets a centre's vertices share a row while the diagonal of their box is less than `distance`.
    /// That admits no member beyond Δ, and misses none that is within Δ less `distance`.
    pub fn skipping(self, distance: f64) -> Self {
        Self { skipped: distance * distance, ..self }
    }

    /// The next row of a centre of which `rest` is left. Its last vertex has a row of its own, so
    /// that members end wherever they can.
    #[inline]
    fn shared_row(&self, rest: Interval) -> Row {
        let first = self.curves.point(rest.first);
        let mut shared = Bounds { min: first, max: first };
        let mut vertices = 1;
        for column in (rest.first + 1..rest.last).take_while(|&next| self.curves.is_present(next)) {
            let point = self.curves.point(column);
            let wider = shared.union(Bounds { min: point, max: point });
            if wider.min.squared_distance(wider.max) >= self.skipped {
                break;
            }
            shared = wider;
            vertices += 1;
        }
        let Bounds { min, max } = shared;
        if min == max {
            return Row { point: first, limit: self.limit, vertices };
        }
        // The margin is for rounding.
        let error = 1.001 * shared.diagonal() / 2.0;
        let point = Point::new(min.x.midpoint(max.x), min.y.midpoint(max.y));
        Row { point, limit: (self.limit.sqrt() - error).powi(2).min(self.limit), vertices }
    }

    /// The same space over `mirror`, the mirror image of its curves.
    pub fn mirrored(self, mirror: &'a Curves) -> Self {
        Self { curves: mirror, mirrored: true, ..self }
    }
}

/// What is within the squared distance `limit` of `point` is within Δ of so many `vertices`.
struct Row {
    point: Point,
    limit: f64,
    vertices: u32,
}

/// The current row, and space for the next.
#[derive(Default)]
pub struct Sweep {
    instructions: Instructions,
    runs: Vec<Run>,
    spare: Vec<Run>,
    near: NearColumns,
    /// For each run, which of the columns from its first on are near the next row's vertex.
    windows: Vec<u32>,
    /// Runs and blocks handled so far.
    pub steps: u64,
}

impl Sweep {
    #[cfg(test)]
    pub fn with(instructions: Instructions) -> Self {
        Self { instructions, ..Self::default() }
    }

    /// The current row, from left to right.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The current row, for a caller that keeps other starts than [`Members`] offers.
    pub fn runs_mut(&mut self) -> &mut [Run] {
        &mut self.runs
    }

    /// Begins a centre at `column`.
    pub fn start(&mut self, space: FreeSpace, column: u32) {
        self.start_at(space, space.curves.point(column));
    }

    /// Begins a centre at `p`, which need not be one of the columns.
    pub fn start_at(&mut self, space: FreeSpace, p: Point) {
        self.instructions.run(FirstRow { sweep: self, space, p });
    }

    /// Appends `column` to the centre.
    pub fn advance(&mut self, space: FreeSpace, column: u32, members: Members) {
        self.advance_to(space, space.curves.point(column), members);
    }

    /// Appends as many of the first of `columns` as can share a row, and returns their number.
    #[inline]
    pub fn advance_over(&mut self, space: FreeSpace, columns: Interval, members: Members) -> u32 {
        let row = space.shared_row(columns);
        self.advance_to(FreeSpace { limit: row.limit, ..space }, row.point, members);
        row.vertices
    }

    /// Appends `p` to the centre.
    pub fn advance_to(&mut self, space: FreeSpace, p: Point, members: Members) {
        let instructions = self.instructions;
        self.steps += self.runs.len() as u64 + 1;
        match members {
            Members::Shortest => instructions.run(NextRow::<true> { sweep: self, space, p }),
            Members::Longest => instructions.run(NextRow::<false> { sweep: self, space, p }),
        }
    }

    /// Undoes the last [`Self::advance`], once.
    pub fn retreat(&mut self) {
        std::mem::swap(&mut self.runs, &mut self.spare);
    }

    /// Keeps up to so many `runs`, and so many `columns` of each. The pieces of `curves` get equal
    /// shares, since on laps the first runs all lie in one piece, and overlap.
    pub fn keep_first(&mut self, curves: &Curves, runs: usize, columns: u32) {
        if self.runs.len() > runs {
            let in_one_piece = |a: &Run, b: &Run| curves.holds(Interval::new(a.first, b.first));
            let pieces: Vec<_> = self.runs.chunk_by(in_one_piece).collect();
            let share = (runs / pieces.len()).max(1);
            let kept = pieces.iter().flat_map(|piece| piece.iter().take(share));
            self.runs = kept.take(runs).copied().collect();
        }
        for run in &mut self.runs {
            run.last = run.last.min(run.first.saturating_add(columns - 1));
            run.latest = run.latest.min(run.last);
        }
    }

    /// Keeps the first run in each piece of `curves`, which can follow a centre farthest.
    pub fn keep_one_a_piece(&mut self, curves: &Curves) {
        self.runs.dedup_by(|later, first| curves.holds(Interval::new(first.first, later.first)));
    }

    /// Forgets the runs whose members would all overlap `centre`, and any centre that holds it.
    pub fn exclude(&mut self, centre: Interval) {
        let from = self.runs.partition_point(|run| run.first < centre.first);
        let count = self.runs[from..].partition_point(|run| run.latest <= centre.last);
        self.runs.drain(from..from + count);
    }

    /// Forgets the runs whose members begin in the first half of those of a run that it keeps.
    fn keep_staggered(&mut self) {
        self.runs.dedup_by(|later, kept| {
            (kept.earliest + 1..=kept.earliest.midpoint(kept.last)).contains(&later.earliest)
        });
    }

    /// The last row of `centre`, as far as it can give other members.
    pub fn over(&mut self, space: FreeSpace, centre: Interval, members: Members) -> &[Run] {
        self.over_within(space, centre, members, u64::MAX, |_| true)
    }

    /// As [`Self::over`] for the longest members, from those runs of the first row that are wanted.
    ///
    /// On a curve that goes round and round a member starts in every lap, and to follow them all
    /// along a centre of many laps takes time in the square of their number. Nearly all of them
    /// overlap, so a sweep that has taken that long follows only some. Where a device jitters in one place
    /// even those fall into ever more runs, and then it gives up.
    pub fn over_enough(
        &mut self,
        space: FreeSpace,
        centre: Interval,
        is_wanted: impl FnMut(&Run) -> bool,
    ) -> &[Run] {
        let steps = STEPS_A_COLUMN * space.curves.width() as u64 + SPARE_STEPS;
        self.over_within(space, centre, Members::Longest, steps, is_wanted)
    }

    /// After so many `steps` it keeps only staggered runs, and after four times as many none.
    fn over_within(
        &mut self,
        space: FreeSpace,
        centre: Interval,
        members: Members,
        steps: u64,
        is_wanted: impl FnMut(&Run) -> bool,
    ) -> &[Run] {
        let steps_before = self.steps;
        self.start(space, centre.first);
        self.exclude(centre);
        self.runs.retain(is_wanted);
        let mut next = centre.first + 1;
        let mut rows = 0u32;
        while next <= centre.last && !self.runs.is_empty() {
            next += self.advance_over(space, Interval::new(next, centre.last), members);
            rows += 1;
            if rows.is_multiple_of(16) {
                self.exclude(centre);
                match (self.steps - steps_before) / steps {
                    0 => {}
                    1..4 => self.keep_staggered(),
                    _ => self.runs.clear(),
                }
            }
        }
        &self.runs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Dataset;
    use crate::search::pack;

    #[test]
    fn on_laps_enough_runs_are_true_ones_cover_half_and_take_few_steps() {
        let square = [(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (0.0, 9.0)];
        let laps = |count| square.repeat(count).into_iter().map(|(x, y)| Point::new(x, y));
        let curves = Curves::of(&Dataset::new([laps(500), laps(500), laps(5000)]).unwrap());
        let space = FreeSpace::new(&curves, 1.0);
        let centre = curves.trajectories()[0];
        let [mut plain, mut hurried] = [Sweep::default(), Sweep::default()];
        let all = plain.over(space, centre, Members::Longest);
        let enough = hurried.over_enough(space, centre, |_| true);
        assert!(enough.iter().all(|run| all.contains(run)));
        let members = |runs| {
            let mut count = 0;
            pack::longest(runs, centre, |_| count += 1);
            count
        };
        assert_eq!(members(all), 11);
        // Kept starts lie at most a member apart, so every second one fits at the least.
        assert!(2 * members(enough) >= members(all), "{}", members(enough));
        assert!(20 * hurried.steps < plain.steps, "{} {}", hurried.steps, plain.steps);
    }
}
