//! Makes one data set of what the files gave, so that a trip is one trip however it was saved.
//!
//! The files with tracks are `sifted` from the others. Then a trip is put together from the `tables` that
//! it is spread over and from `lines` that follow on from each other, and its `copies` are left out.

mod copies;
mod lines;
mod sifted;
mod tables;

pub use sifted::sifted;
pub use tables::{Lessons, Schema};

use crate::Coordinates;
use crate::notes::Notes;
use crate::system::System;
use crate::time::{Clock, Dates};
use crate::tracks::{Tracks, Ways};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// What one file gave.
pub struct File {
    /// Its trajectories, among those of all files.
    pub trajectories: Range<usize>,
    pub coordinates: Coordinates,
    pub system: Option<System>,
    pub clock: Clock,
    /// They are told only if the file is kept.
    pub notes: Notes,
    /// Its path within its folder or archive, without the extension.
    pub name: Option<String>,
    pub extension: String,
    pub table: Option<Schema>,
    pub may_list_places: bool,
    pub dates: Dates,
    /// For the id of each line that has a name, that name.
    pub line_names: FxHashMap<String, String>,
}

impl File {
    fn vertices(&self, all: &Tracks) -> Range<usize> {
        all.offsets[self.trajectories.start]..all.offsets[self.trajectories.end]
    }

    /// The first and the last of its times, if it has any.
    fn period(&self, all: &Tracks) -> Option<[f64; 2]> {
        let times =
            || all.seconds[self.vertices(all)].iter().copied().filter(|time| !time.is_nan());
        Some([times().reduce(f64::min)?, times().reduce(f64::max)?])
            .filter(|_| self.clock != Clock::Order)
    }
}

struct Trip {
    /// The first file that has some of it.
    file: usize,
    id: String,
    /// Its id is that of a table in several files, and needs no file's name before it.
    is_of_joined_table: bool,
    rows: Vec<u32>,
}

/// Leaves in `all` only the trips of these `files`, which have the same coordinates.
pub fn join(all: &mut Tracks, files: &[File], notes: &mut Notes) {
    // One table of fixes has nothing to join, and may be very large.
    if matches!(files, [File { name: None, table: Some(_), line_names, .. }] if line_names.is_empty())
    {
        return;
    }
    all.coordinates = files[0].coordinates;
    all.system = files.iter().find_map(|file| file.system.clone());
    // A file without times says nothing of the others' clock.
    let has_seconds = files.iter().any(|file| file.clock == Clock::Seconds);
    all.clock = if has_seconds { Clock::Seconds } else { files[0].clock };
    let mut trips = Vec::new();
    for (file, File { trajectories, .. }) in files.iter().enumerate() {
        trips.extend(trajectories.clone().map(|own| Trip {
            file,
            id: all.ids.get(own).to_owned(),
            is_of_joined_table: false,
            rows: (all.offsets[own] as u32..all.offsets[own + 1] as u32).collect(),
        }));
    }
    tables::join(&mut trips, files, all, notes);
    lines::join(&mut trips, files, all, notes);
    copies::leave_out(&mut trips, files, all, notes);
    all.rearrange(named(trips, files));
}

/// Puts the name of their file before the ids, or in place of a single one.
fn named(trips: Vec<Trip>, files: &[File]) -> Ways {
    let mut counts = vec![0; files.len()];
    trips.iter().for_each(|trip| counts[trip.file] += 1);
    let one = |Trip { file, id, is_of_joined_table, rows }| match &files[file].name {
        Some(name) if !is_of_joined_table && counts[file] == 1 => (name.clone(), rows),
        Some(name) if !is_of_joined_table => (format!("{name}/{id}"), rows),
        _ => (id, rows),
    };
    trips.into_iter().map(one).collect()
}
