//! The trajectories of one file or of many, in order, on their way to an [`Input`].

use super::builder::too_much;
use super::notes::Notes;
use super::strings::Strings;
use super::system::System;
use super::time::{Clock, Stamps};
use super::{Coordinates, Input, Problem, projection};
use std::path::Path;
use subtraj_engine::geometry::{Dataset, Point};
use subtraj_engine::message::counted;
use subtraj_engine::message::{Message, as_key};

pub struct Tracks {
    pub ids: Strings,
    /// Each trajectory's first vertex, and one more for the end.
    pub offsets: Vec<usize>,
    // One entry a vertex, as in `Input`.
    pub points: Vec<Point>,
    pub times: Stamps,
    pub seconds: Vec<f64>,
    pub lines: Vec<u32>,
    pub clock: Clock,
    pub coordinates: Coordinates,
    pub system: Option<System>,
}

/// Trajectories as lists of rows.
#[derive(Default)]
pub struct Ways {
    pub ids: Strings,
    ends: Vec<usize>,
    pub rows: Vec<u32>,
}

impl Ways {
    /// Adds a trajectory of the next so many `rows`.
    pub fn begin(&mut self, id: &str, rows: usize) {
        self.ids.push(id);
        self.ends.push(self.ends.last().unwrap_or(&0) + rows);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &[u32])> + Clone {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .enumerate()
            .map(|(way, (start, &end))| (self.ids.get(way), &self.rows[start..end]))
    }
}

impl FromIterator<(String, Vec<u32>)> for Ways {
    fn from_iter<I: IntoIterator<Item = (String, Vec<u32>)>>(all: I) -> Self {
        let mut ways = Self::default();
        for (id, rows) in all {
            ways.begin(&id, rows.len());
            ways.rows.extend(rows);
        }
        ways
    }
}

impl Tracks {
    /// Makes these its trajectories, and keeps only their vertices.
    pub fn rearrange(&mut self, Ways { ids, ends, rows }: Ways) {
        self.ids = ids;
        self.offsets = [0].into_iter().chain(ends).collect();
        debug_assert!([self.lines.len(), self.seconds.len()] == [self.points.len(); 2]);
        if rows.len() < self.points.len() || !rows.is_sorted() {
            let order = || rows.iter().map(|&row| row as usize);
            self.times = self.times.of(order());
            self.lines = order().map(|row| self.lines[row]).collect();
            self.seconds = order().map(|row| self.seconds[row]).collect();
            self.points = order().map(|row| self.points[row]).collect();
        }
    }

    pub fn append(&mut self, other: Self) -> Result<(), Problem> {
        if !self.ids.has_room(other.ids.bytes()) || self.points.len() + other.points.len() > 1 << 30
        {
            return Err(too_much());
        }
        other.ids.iter().for_each(|id| self.ids.push(id));
        self.times.append(other.times)?;
        self.offsets.extend(other.offsets[1..].iter().map(|end| self.points.len() + end));
        self.points.extend(other.points);
        self.seconds.extend(other.seconds);
        self.lines.extend(other.lines);
        Ok(())
    }

    pub fn split_at_gaps(&mut self, gap: f64, notes: &mut Notes) {
        let mut ids = Strings::default();
        let mut offsets = vec![0];
        for (id, ends) in self.ids.iter().zip(self.offsets.windows(2)) {
            let is_end =
                |&row: &usize| row == ends[1] || self.seconds[row] - self.seconds[row - 1] > gap;
            for end in (ends[0] + 1..=ends[1]).filter(is_end) {
                offsets.push(end);
                ids.push(id);
            }
        }
        let before = counted(self.ids.len(), "trajectory");
        notes.say(format!("{before} split into {} at gaps over {gap}", ids.len()));
        (self.ids, self.offsets) = (ids, offsets);
    }

    pub fn into_input(self, path: &Path, mut notes: Notes) -> Result<Input, Problem> {
        let Self { ids, offsets, mut points, times, seconds, lines, clock, coordinates, system } =
            self;
        points.shrink_to_fit();
        let ((points, projection), degrees) = match coordinates {
            Coordinates::Geographic => {
                (projection::to_metres(&points, &offsets, &mut notes), Some(points))
            }
            Coordinates::Planar => ((points, Default::default()), None),
        };
        let data = Dataset::from_offsets(points, offsets).map_err(Problem::of)?;
        let path = path.to_owned();
        let numbers = numbers(&ids);
        Ok(Input {
            note_texts: Message::all_spelt(&notes.said, as_key),
            warning_texts: Message::all_spelt(&notes.warnings, as_key),
            path,
            data,
            numbers,
            ids,
            times,
            seconds,
            clock,
            lines,
            system,
            degrees,
            projection,
            notes,
        })
    }
}

/// The ids themselves if they are distinct whole numbers, and otherwise 0, 1, 2…
fn numbers(ids: &Strings) -> Vec<i64> {
    let own: Vec<i64> = ids.iter().map_while(|id| id.parse().ok()).collect();
    let mut distinct = own.clone();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() == ids.len() { own } else { (0..ids.len() as i64).collect() }
}
