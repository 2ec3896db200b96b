//! A copy is no second trip: one ride saved in two formats, or a line that repeats a track or a part of it.
//! Two files of one format may be two devices on one vehicle, so those are both kept, with a warning.

use super::{File, Trip};
use crate::error::quoted;
use crate::notes::Notes;
use crate::time::{Clock, OUR_ERA};
use crate::tracks::Tracks;
use rustc_hash::FxHashMap;
use subtraj_engine::geometry::Point;
use subtraj_engine::message::counted;

/// Coordinates are the same if they differ by no more than rounding to five decimals does.
const SAME: f64 = 0.55e-5;
/// Vertices are looked up in square cells of this side.
const CELL: f64 = 100.0 * SAME;

fn cell(point: Point) -> [i64; 2] {
    [point.x, point.y].map(|along| (along / CELL).floor() as i64)
}

struct Judge<'a> {
    files: &'a [File],
    tracks: &'a Tracks,
}

impl Judge<'_> {
    fn point(&self, row: u32) -> Point {
        self.tracks.points[row as usize]
    }

    fn time(&self, row: u32) -> f64 {
        self.tracks.seconds[row as usize]
    }

    fn is_at(&self, one: u32, other: u32) -> bool {
        let apart = self.point(one) - self.point(other);
        apart.x.abs() <= SAME && apart.y.abs() <= SAME
    }

    fn middle(trip: &Trip) -> u32 {
        trip.rows[trip.rows.len() / 2]
    }

    /// Times that count from the start of each trip say nothing of whether two are the same.
    fn is_dated(&self, trip: &Trip) -> bool {
        self.tracks.clock == Clock::Seconds && OUR_ERA.contains(&self.time(Self::middle(trip)))
    }

    fn is_untimed(&self, trip: &Trip) -> bool {
        self.time(Self::middle(trip)).is_nan()
    }

    /// `original` has times.
    fn is_copy(&self, copy: &Trip, original: &Trip) -> bool {
        if self.is_untimed(copy) {
            let mut rest = original.rows.iter();
            return copy.rows.iter().all(|&row| rest.any(|&other| self.is_at(row, other)));
        }
        // The ids of one file, or of one table, tell its trips apart.
        let [own, other] = [copy, original].map(|trip| self.files[trip.file].table.as_ref());
        let has_other_id =
            own.is_some_and(|table| !table.id.is_empty()) && own == other && copy.id != original.id;
        // One format may have dropped the fractions of a second, and some fixes.
        let is_repeated = |row: &&u32| {
            let time = self.time(**row);
            let first = original.rows.partition_point(|&other| self.time(other) <= time - 1.0);
            let mut near =
                original.rows[first..].iter().take_while(|&&other| self.time(other) < time + 1.0);
            near.any(|&other| self.is_at(**row, other))
        };
        copy.file != original.file
            && !has_other_id
            && 10 * copy.rows.iter().filter(is_repeated).count() >= 9 * copy.rows.len()
    }
}

pub fn leave_out(trips: &mut Vec<Trip>, files: &[File], tracks: &Tracks, notes: &mut Notes) {
    let judge = Judge { files, tracks };
    // A trip is compared only with those that come by its middle vertex, at that time if it has one.
    let mut middles = FxHashMap::<[i64; 2], Vec<usize>>::default();
    for (index, trip) in trips.iter().enumerate() {
        if trip.rows.len() > 1
            && (judge.is_untimed(trip) || files.len() > 1 && judge.is_dated(trip))
        {
            let middle = judge.point(Judge::middle(trip));
            let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
            let mut cells = corners.map(|[x, y]| cell(middle + Point::new(x, y) * SAME));
            cells.sort_unstable();
            cells
                .chunk_by(PartialEq::eq)
                .for_each(|same| middles.entry(same[0]).or_default().push(index));
        }
    }
    // Of two copies the longer is kept, or else the first.
    let mut originals =
        Vec::from_iter((0..trips.len()).filter(|&index| !judge.is_untimed(&trips[index])));
    originals.sort_by_key(|&index| std::cmp::Reverse(trips[index].rows.len()));
    let mut original_of = vec![None; trips.len()];
    let mut is_kept = vec![false; trips.len()];
    for index in originals {
        if middles.is_empty() || original_of[index].is_some() {
            continue;
        }
        is_kept[index] = true;
        let mut suspects = Vec::<usize>::new();
        for &row in &trips[index].rows {
            let is_met = |other: &&usize| {
                let middle = Judge::middle(&trips[**other]);
                let is_at_other_time = (judge.time(middle) - judge.time(row)).abs() >= 1.0;
                !is_at_other_time && judge.is_at(middle, row)
            };
            suspects
                .extend(middles.get(&cell(judge.point(row))).into_iter().flatten().filter(is_met));
        }
        suspects.sort_unstable();
        suspects.dedup();
        for other in suspects {
            if !is_kept[other]
                && original_of[other].is_none()
                && judge.is_copy(&trips[other], &trips[index])
            {
                original_of[other] = Some(index);
            }
        }
    }
    let mut repeats = Vec::new();
    let mut twins = Vec::new();
    let mut is_left_out = vec![false; trips.len()];
    for (copy, original) in
        original_of.iter().enumerate().filter_map(|(copy, own)| Some((copy, (*own)?)))
    {
        let pair = [copy, original].map(|index| &files[trips[index].file]);
        is_left_out[copy] =
            judge.is_untimed(&trips[copy]) || pair[0].extension != pair[1].extension;
        match is_left_out[copy] {
            true if trips[copy].file == trips[original].file => {
                notes.say("lines that repeat a track left out")
            }
            true => repeats.push(pair),
            false => twins.push(pair),
        }
    }
    for (pairs, verb) in [(repeats, "passed over"), (twins, "kept")] {
        let Some(first) = pairs.first() else { continue };
        let [copy, original] = first.map(|File { name, extension, .. }| {
            quoted(
                format!("{}.{extension}", name.as_deref().unwrap_or_default())
                    .trim_end_matches('.'),
            )
        });
        let count = counted(pairs.len(), "trajectory");
        notes.warn(format!("{verb} {count} that another file has too ({copy} repeats {original})"));
    }
    let mut verdicts = is_left_out.into_iter();
    trips.retain(|_| verdicts.next() == Some(false));
}
