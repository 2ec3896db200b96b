//! Collects the vertices of one file, from the reader of any format, and passes over bad rows.

mod finish;

use super::column::Stamps;
use super::error::{Numbering, quoted};
use super::notes::{Notes, PassedOver, Reason};
use super::strings::Strings;
use super::system::{Meaning, System, from_mercator};
use super::text::Source;
use super::{Coordinates, Problem, ReadOptions, TimeUnit};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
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
}

impl Layout {
    pub const fn in_order(coordinates: Coordinates) -> Self {
        Self {
            coordinates,
            system: None,
            is_ordered_by_time: false,
            time_unit: None,
            is_sequence: false,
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

impl Origin<'_> {
    pub const ALONE: Self = Self { name: None, is_one_of_many: false, numbering: Numbering::Lines };
}

pub struct Builder<'a> {
    pub options: &'a ReadOptions,
    pub origin: Origin<'a>,
    monitor: &'a Monitor<'a>,
    /// The vertices of earlier files.
    earlier: usize,
    /// To be set before the first vertex.
    pub layout: Layout,
    /// Settled by the first vertex.
    meaning: Option<Meaning>,
    pub notes: Notes,
    pub passed_over: PassedOver,
    /// The rows that could not be read, and what was wrong with the first.
    damaged: Option<(usize, Problem)>,
    ids: Strings,
    by_id: HashTable<u32>,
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
        monitor: &'a Monitor<'a>,
        earlier: usize,
    ) -> Self {
        Self {
            options,
            origin,
            monitor,
            earlier,
            layout: Layout::in_order(Coordinates::Planar),
            meaning: None,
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
        Ok(source.next_rows()?.map(|text| {
            text.notes.into_iter().for_each(|note| self.notes.say(note));
            text.content
        }))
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
    fn settle_meaning(&mut self, first: Point) -> Result<Meaning, Problem> {
        let meaning = match (self.options.coordinates, self.system()) {
            (None, Some(system)) => {
                let meaning = system.meaning(first)?;
                let name = quoted(&system.name);
                match meaning {
                    Meaning::Degrees => {}
                    Meaning::Mercator(_) => self.notes.say(format!("{name} turned into degrees")),
                    Meaning::Plane => {
                        self.notes.say(format!("the system {name} is taken as planar"))
                    }
                }
                meaning
            }
            (given, _) => match given.unwrap_or(self.layout.coordinates) {
                Coordinates::Geographic => Meaning::Degrees,
                Coordinates::Planar => Meaning::Plane,
            },
        };
        Ok(*self.meaning.insert(meaning))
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
        let (point, coordinates) =
            match self.meaning.map_or_else(|| self.settle_meaning(point), Ok)? {
                Meaning::Plane => (point, Coordinates::Planar),
                Meaning::Degrees => (point, Coordinates::Geographic),
                Meaning::Mercator(eccentricity) => {
                    (from_mercator(point, eccentricity), Coordinates::Geographic)
                }
            };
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
        if !self.times.texts.has_room(time.len())
            || !self.ids.has_room(id.len())
            || self.points.len() > 1 << 30
        {
            return Err(too_much());
        }
        let trajectory = match self.trajectories.last() {
            Some(&last) if self.ids.get(last as usize) == id => last,
            _ => self.find(id).unwrap_or_else(|| self.add_trajectory(id)),
        };
        self.times.texts.push(time);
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

    fn add_trajectory(&mut self, id: &str) -> u32 {
        let trajectory = self.ids.len() as u32;
        self.ids.push(id);
        let hash = |own: &u32| FxBuildHasher.hash_one(self.ids.get(*own as usize));
        self.by_id.insert_unique(hash(&trajectory), trajectory, hash);
        trajectory
    }

    /// `name`, or a variant of it that no trajectory of this file has yet.
    pub fn unused_id(&self, name: &str) -> String {
        let mut id = if name.is_empty() { self.ids.len().to_string() } else { name.to_owned() };
        while self.find(&id).is_some() {
            id = format!("{id}#{}", self.ids.len());
        }
        id
    }

    pub fn trajectory_count(&self) -> usize {
        self.ids.len()
    }
}

pub fn too_much() -> Problem {
    Problem::new("there is more data than the limit of 2³⁰ vertices, or 4 GiB of times")
}
