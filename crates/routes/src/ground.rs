//! Resampled trips laid out for sweeps, with what routes have taken removed.

use super::resampled::{Resampled, Stretch};
use crate::tuning::FEWEST_FIXES;
use subtraj_engine::geometry::Point;
use subtraj_engine::sweeping::{Curves, FreeSpace, Grid, Interval, Spaces};

pub struct Ground {
    pub curves: Curves,
    /// Only where centres are grown, which they are backwards too.
    mirror: Option<Curves>,
    pub grid: Grid,
    delta: f64,
    /// The trips that it holds, in order. With `copies` of 2, each is followed by its reverse.
    trips: Vec<u32>,
    copies: usize,
    /// For each column, its piece of `curves`.
    pieces: Vec<u32>,
    /// For each column, and one more, the real fixes before it.
    fixes: Vec<u32>,
}

/// Whether `columns` may pass a line with so many `samples`. A trip that only crosses a short or crooked
/// line keeps within Δ of it too.
pub fn is_long_enough(columns: Interval, samples: u32) -> bool {
    2 * columns.len() >= samples
}

impl Ground {
    /// With all trips.
    pub fn whole(resampled: &Resampled, delta: f64, has_reverses: bool, has_mirror: bool) -> Self {
        Self::new(
            resampled,
            (0..resampled.trip_count() as u32).collect(),
            delta,
            has_reverses,
            has_mirror,
        )
    }

    pub fn new(
        resampled: &Resampled,
        trips: Vec<u32>,
        delta: f64,
        has_reverses: bool,
        has_mirror: bool,
    ) -> Self {
        let copies = 1 + usize::from(has_reverses);
        let own = |&trip: &u32| resampled.trip(trip as usize);
        let reverses: Vec<Vec<Point>> = trips
            .iter()
            .filter(|_| has_reverses)
            .map(|trip| own(trip).iter().rev().copied().collect())
            .collect();
        let all = trips.iter().enumerate().flat_map(|(index, trip)| {
            [own(trip)].into_iter().chain(reverses.get(index).map(Vec::as_slice))
        });
        let curves = Curves::from_pieces(all.clone(), all.map(|piece| piece.len() + 1).sum());
        let mut pieces = vec![0; curves.width()];
        (0..)
            .zip(curves.trajectories())
            .for_each(|(piece, columns)| pieces[columns.indices()].fill(piece));
        let mut fixes = vec![0; curves.width() + 1];
        for (piece, columns) in curves.trajectories().iter().enumerate() {
            let own = &mut fixes[1..][columns.indices()];
            own.iter_mut()
                .zip(resampled.has_fix(trips[piece / copies] as usize))
                .for_each(|(count, &has)| *count = has.into());
            if piece % copies == 1 {
                own.reverse();
            }
        }
        (1..fixes.len()).for_each(|column| fixes[column] += fixes[column - 1]);
        let grid = Grid::new(&curves, delta);
        let mirror = has_mirror.then(|| curves.mirrored());
        Self { curves, mirror, grid, delta, trips, copies, pieces, fixes }
    }

    #[inline]
    pub fn rests_on_fixes(&self, columns: Interval) -> bool {
        self.fixes_in(columns) >= FEWEST_FIXES
    }

    #[inline]
    pub fn fixes_in(&self, columns: Interval) -> u32 {
        self.fixes[columns.last as usize + 1] - self.fixes[columns.first as usize]
    }

    /// The columns of its trip that lie at most `reach` from `column`.
    pub fn around(&self, column: u32, reach: u32) -> Interval {
        let whole = self.curves.trajectories()[self.pieces[column as usize] as usize];
        Interval::new(
            column.saturating_sub(reach).max(whole.first),
            (column + reach).min(whole.last),
        )
    }

    pub fn spaces(&self) -> Spaces<'_> {
        let forward = FreeSpace::new(&self.curves, self.delta).indexed(&self.grid);
        Spaces {
            forward,
            backward: self.mirror.as_ref().map_or(forward, |mirror| forward.mirrored(mirror)),
        }
    }

    /// A number that is the same for the columns of one trip, and only for those.
    #[inline]
    pub fn owner(&self, column: u32) -> u32 {
        self.pieces[column as usize] >> (self.copies - 1)
    }

    pub fn stretch(&self, columns: Interval) -> Stretch {
        let piece = self.pieces[columns.first as usize] as usize;
        let whole = self.curves.trajectories()[piece];
        let is_reversed = piece % self.copies == 1;
        let [first, last] = match is_reversed {
            true => [whole.last - columns.last, whole.last - columns.first],
            false => [columns.first - whole.first, columns.last - whole.first],
        };
        Stretch { trip: self.trips[piece / self.copies], first, last, is_reversed }
    }

    /// `None` if it does not hold that trip, or not that way round.
    pub fn columns(&self, Stretch { trip, first, last, is_reversed }: Stretch) -> Option<Interval> {
        let index = self
            .trips
            .binary_search(&trip)
            .ok()
            .filter(|_| usize::from(is_reversed) < self.copies)?;
        let whole = self.curves.trajectories()[index * self.copies + usize::from(is_reversed)];
        Some(match is_reversed {
            true => Interval::new(whole.last - last, whole.last - first),
            false => Interval::new(whole.first + first, whole.first + last),
        })
    }

    /// Removes `stretch`, whichever way it is read.
    pub fn remove(&mut self, stretch: Stretch) {
        for is_reversed in [false, true] {
            let Some(columns) = self.columns(Stretch { is_reversed, ..stretch }) else { continue };
            self.curves.remove(columns);
            if let Some(mirror) = &mut self.mirror {
                mirror.remove(self.curves.mirror(columns));
            }
        }
    }
}
