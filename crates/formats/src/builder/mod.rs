//! Collects the vertices of one file, from the reader of any format, and passes over bad rows.

mod finish;
mod watch;

pub use watch::{AtJumps, Watch};

use super::error::{Numbering, quoted};
use super::joining::{Lessons, Schema};
use super::notes::{Notes, PassedOver, Reason};
use super::strings::Strings;
use super::system::System;
use super::text::Source;
use super::time::{Dates, Stamps};
use super::{Coordinates, Problem, ReadOptions, TimeUnit};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};
use subtraj_engine::{Monitor, Progress};

pub const NO_POSITION: &str = "without a position";
pub const NO_FIX: &str = "marked as no valid fix";

/// What a reader knows about the vertices of its file.
#[derive(Clone)]
pub struct Layout {
    pub coordinates: Coordinates,
    /// If the file names one, it goes before `coordinates`.
    pub system: Option<System>,
    /// Rows may come in any order. Otherwise the file's order is the trajectory's.
    pub is_ordered_by_time: bool,
    /// Of a numeric time, if the file says.
    pub time_unit: Option<TimeUnit>,
    /// The times only number the vertices.
    pub is_sequence: bool,
    /// If the file is a table.
    pub table: Option<Schema>,
    /// Its rows may be a list of places, such as where each ride began, and no track.
    pub may_list_places: bool,
}

impl Layout {
    pub const fn in_order(coordinates: Coordinates) -> Self {
        Self {
            coordinates,
            system: None,
            is_ordered_by_time: false,
            time_unit: None,
            is_sequence: false,
            table: None,
            may_list_places: false,
        }
    }
}

/// Where a file lies.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// Its path within its folder or archive, without the extension.
    pub name: Option<&'a str>,
    /// Then it is likely to be one trip.
    pub is_one_of_many: bool,
    pub numbering: Numbering,
}

impl<'a> Origin<'a> {
    /// The columns that a partitioned table keeps in the names of its folders, as in `day=3/part-0`.
    pub fn partition(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let folders = self.name.and_then(|name| name.rsplit_once('/')).map_or("", |parts| parts.0);
        let all = folders.split('/').filter_map(|folder| folder.split_once('='));
        all.map(|(key, value)| {
            (key, if value == "__HIVE_DEFAULT_PARTITION__" { "" } else { value })
        })
    }

    pub const ALONE: Self = Self { name: None, is_one_of_many: false, numbering: Numbering::Lines };
}

pub struct Builder<'a> {
    pub options: &'a ReadOptions,
    pub origin: Origin<'a>,
    pub lessons: &'a Lessons,
    monitor: &'a Monitor<'a>,
    /// The vertices of earlier files.
    earlier: usize,
    /// To be set before the first vertex.
    pub layout: Layout,
    /// Settled by the first vertex.
    coordinates: Option<Coordinates>,
    /// Some bytes of the text were none, so an id may have lost a letter.
    has_invalid_bytes: bool,
    pub dates: Dates,
    pub watches: Vec<Watch>,
    pub notes: Notes,
    pub passed_over: PassedOver,
    /// The rows that could not be read, and what was wrong with the first.
    damaged: Option<(usize, Problem)>,
    ids: Strings,
    by_id: HashTable<u32>,
    /// For the id of each line, the name that the file has for it, if it has one.
    line_names: FxHashMap<String, String>,
    // One entry a vertex.
    trajectories: Vec<u32>,
    points: Vec<Point>,
    pub times: Stamps,
    lines: Vec<u32>,
}

/// The refusal of `what` would otherwise be passed over.
pub fn strictly(what: &str) -> Message {
    message![what, ", which ", Setting::Strict, " does not pass over"]
}

/// Why `point` cannot be a vertex, if it cannot.
#[inline]
pub fn fault(point: Point, coordinates: Coordinates) -> Option<String> {
    match coordinates {
        _ if !(point.x.abs() <= 1e100 && point.y.abs() <= 1e100) => Some(format!(
            "the position ({:?}, {:?}) is not finite, or beyond 1e100",
            point.x, point.y
        )),
        Coordinates::Geographic if point.y.abs() > 90.0 => {
            Some(format!("latitude {} is not between -90 and 90", point.y))
        }
        Coordinates::Geographic if !(-180.0..=360.0).contains(&point.x) => {
            Some(format!("longitude {} is not between -180 and 360", point.x))
        }
        _ => None,
    }
}

impl<'a> Builder<'a> {
    pub fn new(
        options: &'a ReadOptions,
        origin: Origin<'a>,
        lessons: &'a Lessons,
        monitor: &'a Monitor<'a>,
        earlier: usize,
    ) -> Self {
        Self {
            options,
            origin,
            lessons,
            monitor,
            earlier,
            layout: Layout::in_order(Coordinates::Planar),
            coordinates: None,
            has_invalid_bytes: false,
            dates: Dates {
                stated: options.date_order,
                usual: lessons.date_order,
                ..Dates::default()
            },
            watches: Vec::new(),
            line_names: FxHashMap::default(),
            notes: Notes::default(),
            passed_over: PassedOver::default(),
            damaged: None,
            ids: Strings::default(),
            by_id: HashTable::new(),
            trajectories: Vec::new(),
            points: Vec::new(),
            times: Stamps::default(),
            lines: Vec::new(),
        }
    }

    /// Tells the caller how far it has come, and fails if that says to stop.
    pub fn report(&self) -> Result<(), Problem> {
        match self.monitor.report(Progress::Reading { vertices: self.earlier + self.points.len() })
        {
            true => Ok(()),
            false => Err(Problem::new("reading was cancelled")),
        }
    }

    /// As [`Source::next_rows`], and keeps the notes.
    pub fn next_rows(&mut self, source: &mut Source) -> Result<Option<String>, Problem> {
        self.report()?;
        let rows = source.next_rows(self.options.named_encoding())?;
        self.has_invalid_bytes = source.has_invalid_bytes;
        if source.encoding() != encoding_rs::UTF_8 {
            self.notes.say(source.encoding().name());
        }
        Ok(rows)
    }

    /// Fails if `text`, which is in use, had bytes that are not valid in the file's encoding.
    pub fn check_decoded(&self, text: &str, line: usize) -> Result<(), Problem> {
        if !self.has_invalid_bytes || !text.contains(char::REPLACEMENT_CHARACTER) {
            return Ok(());
        }
        let cause = format!(
            "{} is not valid in the encoding that the file was read in; name its own, as with ",
            quoted(text)
        );
        Err(Problem::at(line, message![cause, Setting::Encoding.set_to("windows-1252")]))
    }

    /// The file ends too early, but what came before is sound.
    pub fn cut_short(&mut self) -> Result<(), Problem> {
        if self.options.strict {
            return Err(Problem::new(strictly("the file is cut short")));
        }
        self.warn("the file is cut short, or was never closed; what it has is read".to_owned());
        Ok(())
    }

    /// A warning about this file alone, which names it if it is in a folder.
    pub fn warn(&mut self, warning: String) {
        let named = self.origin.name.map(|name| format!("{}: {warning}", quoted(name)));
        self.notes.warn(named.unwrap_or(warning));
    }

    /// Passes over a row that is sound, but no vertex. `why` completes "3 rows".
    #[cold]
    pub fn skip(&mut self, why: &'static str, line: usize) -> Result<(), Problem> {
        if self.options.strict {
            return Err(Problem::at(line, strictly(&format!("a row {why}"))));
        }
        let place = || (line > 0).then(|| self.origin.numbering.place(line).into());
        self.passed_over.add(Reason { noun: "row", why }, place);
        Ok(())
    }

    /// Passes over a row that cannot be read. Many of those put the file in doubt.
    #[cold]
    pub fn reject(&mut self, problem: Problem) -> Result<(), Problem> {
        if self.options.strict {
            return Err(problem);
        }
        self.passed_over.add(Reason { noun: "row", why: "that cannot be read" }, || {
            Some(problem.clone().numbered_by(self.origin.numbering).into())
        });
        self.damaged.get_or_insert((0, problem)).0 += 1;
        Ok(())
    }

    fn system(&self) -> Option<System> {
        self.options.crs.as_deref().map(System::named).or_else(|| self.layout.system.clone())
    }

    /// The user's word goes before a named system, and that before the reader's guess.
    #[cold]
    fn settle_coordinates(&mut self) -> Result<Coordinates, Problem> {
        let coordinates = match (self.options.coordinates, self.system()) {
            (None, Some(system)) if system.understood()?.is_in_degrees() => Coordinates::Geographic,
            // Whether those can stay as they are is known only at the end.
            (None, Some(_)) => Coordinates::Planar,
            (given, _) => given.unwrap_or(self.layout.coordinates),
        };
        Ok(*self.coordinates.insert(coordinates))
    }

    fn find(&self, id: &str) -> Option<u32> {
        self.by_id
            .find(FxBuildHasher.hash_one(id), |&own| self.ids.get(own as usize) == id)
            .copied()
    }

    /// What `point` means, unless it is passed over.
    #[inline]
    fn vertex(&mut self, point: Point, line: usize) -> Result<Option<Point>, Problem> {
        let point = if self.options.swap_xy { Point::new(point.y, point.x) } else { point };
        let coordinates = self.coordinates.map_or_else(|| self.settle_coordinates(), Ok)?;
        match fault(point, coordinates) {
            None => return Ok(Some(point)),
            // AIS writes an unknown latitude as 91.
            Some(_) if point.y == 91.0 => self.skip(NO_POSITION, line)?,
            Some(fault) => self.reject(Problem::at(line, fault))?,
        }
        Ok(None)
    }

    /// Adds a vertex to the trajectory `id`. `time` is empty if there is none.
    #[inline]
    pub fn push(&mut self, id: &str, point: Point, time: &str, line: usize) -> Result<(), Problem> {
        let Some(point) = self.vertex(point, line)? else { return Ok(()) };
        if !self.ids.has_room(id.len()) || self.points.len() > 1 << 30 {
            return Err(too_much());
        }
        let trajectory = match self.trajectories.last() {
            Some(&last) if self.ids.get(last as usize) == id => last,
            _ => self.find(id).map_or_else(|| self.add_trajectory(id, line), Ok)?,
        };
        self.times.push(time)?;
        self.add(trajectory, point, line);
        Ok(())
    }

    /// As [`Self::push`], to a trajectory that has begun, for a reader that sets all times at its end.
    #[inline]
    pub fn push_without_time(
        &mut self,
        trajectory: u32,
        point: Point,
        line: usize,
    ) -> Result<(), Problem> {
        if let Some(point) = self.vertex(point, line)? {
            self.add(trajectory, point, line);
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, trajectory: u32, point: Point, line: usize) {
        self.trajectories.push(trajectory);
        self.points.push(point);
        self.lines.push(line as u32);
    }

    /// Those of the vertices so far.
    pub fn lines(&self) -> &[u32] {
        &self.lines
    }

    /// That of the last vertex, if it is from this `line`.
    pub fn trajectory_at(&self, line: usize) -> Option<u32> {
        self.trajectories.last().copied().filter(|_| self.lines.last() == Some(&(line as u32)))
    }

    fn add_trajectory(&mut self, id: &str, line: usize) -> Result<u32, Problem> {
        self.check_decoded(id, line)?;
        let trajectory = self.ids.len() as u32;
        self.ids.push(id);
        let hash = |own: &u32| FxBuildHasher.hash_one(self.ids.get(*own as usize));
        self.by_id.insert_unique(hash(&trajectory), trajectory, hash);
        Ok(trajectory)
    }

    /// For a new line: its `name`, or a variant of it that no trajectory of this file has yet.
    pub fn unused_id(&mut self, name: &str) -> String {
        let mut id = if name.is_empty() { self.ids.len().to_string() } else { name.to_owned() };
        while self.find(&id).is_some() {
            id = format!("{id}#{}", self.ids.len());
        }
        self.line_names.extend((!name.is_empty()).then(|| (id.clone(), name.to_owned())));
        id
    }

    pub fn trajectory_count(&self) -> usize {
        self.ids.len()
    }
}

pub fn too_much() -> Problem {
    Problem::new("there is more data than the limit of 2³⁰ vertices, or 4 GiB of times")
}
