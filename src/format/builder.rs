//! Collects the vertices of any reader, then groups, orders, splits and projects them.

use super::error::quoted;
use super::input::{Input, Notes, Strings};
use super::{Coordinates, Problem, ReadOptions, projection, time};
use crate::geometry::{Dataset, Point};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// What a reader knows about the vertices of its file.
#[derive(Clone, Copy)]
pub struct Layout {
    pub coordinates: Coordinates,
    /// Rows may come in any order. Otherwise the file's order is the trajectory's.
    pub is_ordered_by_time: bool,
}

pub struct Builder<'a> {
    pub options: &'a ReadOptions,
    pub notes: Notes,
    /// Within a folder, the name of the current file.
    pub file: Option<String>,
    coordinates: Option<Coordinates>,
    is_ordered_by_time: bool,
    ids: Vec<String>,
    /// The current file's trajectories, and its first.
    by_id: FxHashMap<String, u32>,
    file_start: usize,
    /// For each trajectory, whether to order it by time.
    to_order: Vec<bool>,
    // One entry a vertex.
    trajectories: Vec<u32>,
    points: Vec<Point>,
    times: Strings,
    /// Of finished files only. NaN where unknown.
    seconds: Vec<f64>,
    /// Of the current file only.
    lines: Vec<u32>,
}

/// Why `point` cannot be a vertex, if it cannot.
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
            notes: Notes::default(),
            file: None,
            coordinates: None,
            is_ordered_by_time: false,
            ids: Vec::new(),
            by_id: FxHashMap::default(),
            file_start: 0,
            to_order: Vec::new(),
            trajectories: Vec::new(),
            points: Vec::new(),
            times: Strings::default(),
            seconds: Vec::new(),
            lines: Vec::new(),
        }
    }

    pub fn begin_file(&mut self, name: Option<String>) {
        (self.file, self.file_start) = (name, self.ids.len());
        self.by_id.clear();
    }

    /// Call before a file's first vertex. Returns the coordinates that will be assumed.
    pub fn expect(&mut self, layout: Layout) -> Result<Coordinates, Problem> {
        let coordinates = self.options.coordinates.unwrap_or(layout.coordinates);
        if self.coordinates.replace(coordinates).is_some_and(|earlier| earlier != coordinates) {
            return Err(Problem::new(
                "the folder mixes planar and geographic files; pass --coordinates",
            ));
        }
        self.is_ordered_by_time = layout.is_ordered_by_time;
        Ok(coordinates)
    }

    pub fn warn(&mut self, warning: String) {
        self.notes.warn(
            self.file
                .as_ref()
                .map_or(warning.clone(), |file| format!("{}: {warning}", quoted(file))),
        );
    }

    /// Adds a vertex to the trajectory `id`. `time` is empty if there is none.
    pub fn push(&mut self, id: &str, point: Point, time: &str, line: usize) -> Result<(), Problem> {
        if let Some(fault) = fault(point, self.coordinates.unwrap_or(Coordinates::Planar)) {
            return Err(Problem::at(line, fault));
        }
        let same = self
            .trajectories
            .last()
            .filter(|&&t| t as usize >= self.file_start && self.ids[t as usize] == id);
        let trajectory = same.or_else(|| self.by_id.get(id)).copied().unwrap_or_else(|| {
            self.by_id.insert(id.to_owned(), self.ids.len() as u32);
            self.ids.push(id.to_owned());
            self.to_order.push(self.is_ordered_by_time);
            self.ids.len() as u32 - 1
        });
        self.trajectories.push(trajectory);
        self.points.push(point);
        self.times.push(time);
        self.lines.push(line as u32);
        Ok(())
    }

    /// `name`, or a variant of it that no trajectory of this file has yet.
    pub fn unused_id(&self, name: &str) -> String {
        let mut id = if name.is_empty() { self.by_id.len().to_string() } else { name.to_owned() };
        while self.by_id.contains_key(&id) {
            id = format!("{id}#{}", self.by_id.len());
        }
        id
    }

    /// The numbers of trajectories and of vertices in the current file.
    pub fn counts(&self) -> (usize, usize) {
        (self.by_id.len(), self.lines.len())
    }

    pub fn end_file(&mut self) -> Result<(), Problem> {
        let (first, lines) = (self.seconds.len(), std::mem::take(&mut self.lines));
        if lines.is_empty() && self.file.is_some() {
            self.warn("no vertices".to_owned());
        }
        let rows = || {
            (0..lines.len()).map(|row| time::Row {
                text: self.times.get(first + row),
                line: lines[row] as usize,
                trajectory: self.trajectories[first + row],
            })
        };
        let is_needed = self.is_ordered_by_time || self.options.split_gap.is_some();
        let seconds = match time::seconds(rows, self.options) {
            Ok(seconds) => seconds,
            Err(problem) if is_needed => return Err(problem),
            // Where times decide nothing, they are only passed on as text.
            Err(_) => vec![f64::NAN; lines.len()],
        };
        if let Some(row) = seconds.iter().position(|s| s.is_nan()).filter(|_| is_needed) {
            let need = if self.is_ordered_by_time {
                "--time none keeps the file's order"
            } else {
                "--split-gap needs one"
            };
            return Err(Problem::at(
                lines[row] as usize,
                format!("the vertex has no time; {need}"),
            ));
        }
        let is_same =
            |row: usize| self.trajectories[first + row] == self.trajectories[first + row - 1];
        let back = (1..lines.len()).find(|&row| seconds[row] < seconds[row - 1] && is_same(row));
        if let Some(row) = back.filter(|_| !self.is_ordered_by_time) {
            self.warn(format!(
                "time goes backwards, first at line {}; the file's order is kept",
                lines[row]
            ));
        }
        self.seconds.extend(seconds);
        if let Some(file) = &self.file {
            match &mut self.ids[self.file_start..] {
                [only] => only.clone_from(file),
                several => several.iter_mut().for_each(|id| *id = format!("{file}/{id}")),
            }
        }
        Ok(())
    }

    pub fn finish(mut self, path: &Path) -> Result<Input, Problem> {
        if self.points.is_empty() {
            return Err(Problem::new("there are no trajectories"));
        }
        self.group_and_order();
        let gap = self.options.split_gap.unwrap_or(f64::INFINITY);
        if gap.is_nan() || gap <= 0.0 {
            return Err(Problem::new("--split-gap must be above 0"));
        }
        let is_first = |&row: &usize| {
            row == 0
                || self.trajectories[row] != self.trajectories[row - 1]
                || self.seconds[row] - self.seconds[row - 1] > gap
        };
        let mut offsets: Vec<usize> = (0..self.points.len()).filter(is_first).collect();
        let ids: Vec<String> =
            offsets.iter().map(|&row| self.ids[self.trajectories[row] as usize].clone()).collect();
        offsets.push(self.points.len());
        if gap.is_finite() {
            self.notes.say(format!(
                "{} trajectories split into {} at gaps over {gap}",
                self.ids.len(),
                ids.len()
            ));
        }

        self.points.shrink_to_fit();
        let (points, degrees) = match self.coordinates {
            Some(Coordinates::Geographic) => {
                (projection::to_metres(&self.points, &mut self.notes), Some(self.points))
            }
            _ => (self.points, None),
        };
        let data = Dataset::from_offsets(points, offsets).map_err(Problem::new)?;
        let own: Vec<i64> = ids.iter().filter_map(|id| id.parse().ok()).collect();
        let are_distinct = own.iter().collect::<FxHashSet<_>>().len() == ids.len();
        let numbers = if are_distinct { own } else { (0..ids.len() as i64).collect() };
        Ok(Input {
            path: path.to_owned(),
            data,
            ids,
            numbers,
            times: self.times,
            degrees,
            notes: self.notes,
        })
    }

    fn group_and_order(&mut self) {
        let key = |row: usize| {
            let trajectory = self.trajectories[row];
            (trajectory, if self.to_order[trajectory as usize] { self.seconds[row] } else { 0.0 })
        };
        if (0..self.points.len()).is_sorted_by_key(key) {
            return;
        }
        let mut rows: Vec<usize> = (0..self.points.len()).collect();
        rows.sort_by(|&a, &b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
        if !self.trajectories.is_sorted() {
            self.notes.say("interleaved rows grouped by id");
        }
        if rows.windows(2).any(|pair| pair[0] > pair[1] && key(pair[0]).0 == key(pair[1]).0) {
            self.notes.say("rows put in order of time");
        }
        let mut times = Strings::default();
        rows.iter().for_each(|&row| times.push(self.times.get(row)));
        self.times = times;
        self.points = rows.iter().map(|&row| self.points[row]).collect();
        self.seconds = rows.iter().map(|&row| self.seconds[row]).collect();
        self.trajectories.sort_unstable();
    }
}
