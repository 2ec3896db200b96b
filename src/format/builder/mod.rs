//! Collects the vertices of any reader, and reads their times.

mod finish;

use super::error::quoted;
use super::input::Notes;
use super::strings::Strings;
use super::text::Source;
use super::{Coordinates, Problem, ReadOptions, time};
use crate::cli::counted;
use crate::geometry::Point;
use crate::monitor::{Monitor, Progress};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// What a reader knows about the vertices of its file.
#[derive(Clone, Copy)]
pub struct Layout {
    pub coordinates: Coordinates,
    /// Rows may come in any order. Otherwise the file's order is the trajectory's.
    pub is_ordered_by_time: bool,
    /// The seconds in a unit of a numeric time, if the file says.
    pub time_unit: Option<f64>,
}

impl Layout {
    pub const fn in_order(coordinates: Coordinates) -> Self {
        Self { coordinates, is_ordered_by_time: false, time_unit: None }
    }
}

/// Consecutive vertices of one trajectory.
#[derive(Clone, Copy)]
struct Stretch {
    trajectory: u32,
    end: u32,
}

pub struct Builder<'a> {
    pub options: &'a ReadOptions,
    pub monitor: Option<&'a Monitor<'a>>,
    pub notes: Notes,
    /// Within a folder, the name of the current file.
    pub file: Option<String>,
    pub crs: Option<serde_json::Value>,
    coordinates: Option<Coordinates>,
    layout: Layout,
    ids: Strings,
    /// The current file's trajectories, its first, and its first stretch.
    by_id: HashTable<u32>,
    file_start: usize,
    first_stretch: usize,
    /// For each trajectory, whether to order it by time.
    to_order: Vec<bool>,
    stretches: Vec<Stretch>,
    // One entry a vertex.
    points: Vec<Point>,
    times: Strings,
    lines: Vec<u32>,
    /// Of finished files only. NaN where unknown.
    seconds: Vec<f64>,
    /// For each reason, the current file's rows that were passed over, and the line of the first.
    skipped: Vec<(&'static str, usize, usize)>,
}

/// Why `point` cannot be a vertex, if it cannot.
#[inline]
pub fn fault(point: Point, coordinates: Coordinates) -> Option<String> {
    let hint = "if the coordinates are not degrees, pass --coordinates planar";
    match coordinates {
        _ if !(point.x.abs() <= 1e100 && point.y.abs() <= 1e100) => Some(format!(
            "the position ({:?}, {:?}) is not finite, or beyond 1e100",
            point.x, point.y
        )),
        Coordinates::Geographic if point.y.abs() > 90.0 => {
            Some(format!("latitude {} is not between -90 and 90; {hint}", point.y))
        }
        Coordinates::Geographic if !(-180.0..=360.0).contains(&point.x) => {
            Some(format!("longitude {} is not between -180 and 360; {hint}", point.x))
        }
        _ => None,
    }
}

impl<'a> Builder<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            monitor: None,
            notes: Notes::default(),
            file: None,
            crs: None,
            coordinates: None,
            layout: Layout::in_order(Coordinates::Planar),
            ids: Strings::default(),
            by_id: HashTable::new(),
            file_start: 0,
            first_stretch: 0,
            to_order: Vec::new(),
            stretches: Vec::new(),
            points: Vec::new(),
            times: Strings::default(),
            lines: Vec::new(),
            seconds: Vec::new(),
            skipped: Vec::new(),
        }
    }

    pub fn begin_file(&mut self, name: Option<String>) {
        (self.file, self.file_start, self.first_stretch) =
            (name, self.ids.len(), self.stretches.len());
    }

    /// As [`Source::next_rows`], and keeps the notes.
    pub fn next_rows(&mut self, source: &mut Source) -> Result<Option<String>, Problem> {
        let progress = Progress::Reading { vertices: self.points.len() };
        if self.monitor.is_some_and(|monitor| !monitor.report(progress)) {
            return Err(Problem::new("reading was cancelled"));
        }
        Ok(source.next_rows()?.map(|text| {
            text.notes.into_iter().for_each(|note| self.notes.say(note));
            text.content
        }))
    }

    /// Call before a file's first vertex. Returns the coordinates that will be assumed.
    pub fn expect(&mut self, layout: Layout) -> Result<Coordinates, Problem> {
        let coordinates = self.options.coordinates.unwrap_or(layout.coordinates);
        if self.coordinates.replace(coordinates).is_some_and(|earlier| earlier != coordinates) {
            return Err(Problem::new(
                "the folder mixes planar and geographic files; pass --coordinates",
            ));
        }
        self.layout = layout;
        Ok(coordinates)
    }

    pub fn warn(&mut self, warning: String) {
        self.notes.warn(
            self.file
                .as_ref()
                .map_or(warning.clone(), |file| format!("{}: {warning}", quoted(file))),
        );
    }

    /// Counts a row that is passed over. `why` completes "3 rows".
    pub fn skip(&mut self, why: &'static str, line: usize) {
        match self.skipped.iter_mut().find(|known| known.0 == why) {
            Some(known) => known.1 += 1,
            None => self.skipped.push((why, 1, line)),
        }
    }

    fn find(&self, id: &str) -> Option<u32> {
        self.by_id
            .find(FxBuildHasher.hash_one(id), |&own| self.ids.get(own as usize) == id)
            .copied()
    }

    /// Adds a vertex to the trajectory `id`. `time` is empty if there is none.
    #[inline]
    pub fn push(&mut self, id: &str, point: Point, time: &str, line: usize) -> Result<(), Problem> {
        let point = if self.options.swap_xy { Point::new(point.y, point.x) } else { point };
        if let Some(fault) = fault(point, self.coordinates.unwrap_or(Coordinates::Planar)) {
            return Err(Problem::at(line, fault));
        } else if !self.times.has_room(time.len())
            || !self.ids.has_room(1 << 30)
            || self.points.len() > 1 << 30
        {
            return Err(Problem::at(
                line,
                "there is more data than the limit of 2³⁰ vertices, or 4 GiB of times",
            ));
        }
        let last = self.stretches[self.first_stretch..].last();
        if last.is_none_or(|last| self.ids.get(last.trajectory as usize) != id) {
            let trajectory = self.find(id).unwrap_or_else(|| self.add_trajectory(id));
            self.stretches.push(Stretch { trajectory, end: 0 });
        }
        self.points.push(point);
        self.times.push(time);
        self.lines.push(line as u32);
        let last = self.stretches.len() - 1;
        self.stretches[last].end = self.points.len() as u32;
        Ok(())
    }

    fn add_trajectory(&mut self, id: &str) -> u32 {
        let trajectory = self.ids.len() as u32;
        self.ids.push(id);
        self.to_order.push(self.layout.is_ordered_by_time);
        let hash = |own: &u32| FxBuildHasher.hash_one(self.ids.get(*own as usize));
        self.by_id.insert_unique(hash(&trajectory), trajectory, hash);
        trajectory
    }

    /// `name`, or a variant of it that no trajectory of this file has yet.
    pub fn unused_id(&self, name: &str) -> String {
        let mut id = if name.is_empty() { self.by_id.len().to_string() } else { name.to_owned() };
        while self.find(&id).is_some() {
            id = format!("{id}#{}", self.by_id.len());
        }
        id
    }

    /// The numbers of trajectories and of vertices in the current file.
    pub fn counts(&self) -> (usize, usize) {
        (self.by_id.len(), self.points.len() - self.seconds.len())
    }

    /// From this stretch on, each vertex's position and trajectory.
    fn owners(&self, first: usize) -> impl Iterator<Item = (usize, u32)> {
        (first..self.stretches.len()).flat_map(|index| {
            let start = index.checked_sub(1).map_or(0, |before| self.stretches[before].end);
            let Stretch { trajectory, end } = self.stretches[index];
            (start as usize..end as usize).map(move |row| (row, trajectory))
        })
    }

    pub fn end_file(&mut self) -> Result<(), Problem> {
        for (why, count, line) in std::mem::take(&mut self.skipped) {
            let first =
                if line > 0 { format!(", the first at line {line}") } else { String::new() };
            self.warn(format!("passed over {} {why}{first}", counted(count, "row")));
        }
        if self.counts().1 == 0 && self.file.is_some() {
            self.warn("no vertices".to_owned());
        }
        self.by_id = HashTable::new();
        let seconds = self.seconds_of_file()?;
        if self.seconds.is_empty() {
            self.seconds = seconds;
        } else {
            self.seconds.extend(seconds);
        }
        if let Some(file) = &self.file {
            let own = self.ids.split_off(self.file_start);
            for id in own.iter() {
                self.ids.push(&if own.len() == 1 { file.clone() } else { format!("{file}/{id}") });
            }
        }
        Ok(())
    }

    fn seconds_of_file(&mut self) -> Result<Vec<f64>, Problem> {
        let (first, Layout { is_ordered_by_time, time_unit, .. }) =
            (self.seconds.len(), self.layout);
        let rows = || {
            self.owners(self.first_stretch).map(|(row, trajectory)| time::Row {
                text: self.times.get(row),
                line: self.lines[row] as usize,
                trajectory,
            })
        };
        let is_needed = is_ordered_by_time || self.options.split_gap.is_some();
        let time::Times { seconds, note } =
            match time::read(rows, self.options.date_order, time_unit) {
                Ok(times) => times,
                Err(problem) if is_needed => return Err(problem),
                // Where times decide nothing, they are only passed on as text.
                Err(_) => return Ok(vec![f64::NAN; self.counts().1]),
            };
        if let Some(row) = seconds.iter().position(|s| s.is_nan()).filter(|_| is_needed) {
            let need = if is_ordered_by_time {
                "--time none keeps the file's order"
            } else {
                "--split-gap needs one"
            };
            return Err(Problem::at(
                self.lines[first + row] as usize,
                format!("the vertex has no time; {need}"),
            ));
        }
        let mut stretch_ends =
            self.stretches[self.first_stretch..].iter().map(|own| own.end as usize - first);
        let mut start = 0;
        let back = stretch_ends.find_map(|end| {
            (std::mem::replace(&mut start, end) + 1..end)
                .find(|&row| seconds[row] < seconds[row - 1])
        });
        if let Some(row) = back.filter(|_| !is_ordered_by_time) {
            self.warn(format!(
                "time goes backwards, first at line {}; the file's order is kept",
                self.lines[first + row]
            ));
        }
        note.into_iter().for_each(|note| self.notes.say(note));
        Ok(seconds)
    }
}
