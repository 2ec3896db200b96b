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

use crate::Problem;
use crate::notes::Notes;
use crate::time::Dates;
use crate::tracks::{Tracks, Ways};
use rustc_hash::FxHashMap;

/// What one file gave.
pub struct Part {
    pub tracks: Tracks,
    pub file: File,
    /// They are told only if the file is kept.
    pub notes: Notes,
}

pub struct File {
    /// Its path within its folder or archive, without the extension.
    pub name: Option<String>,
    pub extension: String,
    pub table: Option<Schema>,
    pub may_list_places: bool,
    pub dates: Dates,
    /// For the id of each line that has a name, that name.
    pub line_names: FxHashMap<String, String>,
}

struct Trip {
    /// The first file that has some of it.
    file: usize,
    id: String,
    /// Its id is that of a table in several files, and needs no file's name before it.
    is_of_joined_table: bool,
    rows: Vec<u32>,
}

/// `None` if there are no parts.
pub fn join(parts: Vec<Part>, notes: &mut Notes) -> Result<Option<Tracks>, Problem> {
    let mut files = Vec::new();
    let mut owners = Vec::new();
    let mut all = None::<Tracks>;
    for Part { tracks, file, .. } in parts {
        owners.resize(owners.len() + tracks.ids.len(), files.len());
        files.push(file);
        match &mut all {
            Some(all) => all.append(tracks)?,
            None => all = Some(tracks),
        }
    }
    let Some(mut all) = all else { return Ok(None) };
    // One table of fixes has nothing to join, and may be very large.
    if matches!(&files[..], [File { name: None, table: Some(_), line_names, .. }] if line_names.is_empty())
    {
        return Ok(Some(all));
    }
    let trip = |(trajectory, &[start, end]): (usize, &[usize; 2])| Trip {
        file: owners[trajectory],
        id: all.ids.get(trajectory).to_owned(),
        is_of_joined_table: false,
        rows: (start as u32..end as u32).collect(),
    };
    let mut trips = Vec::from_iter(all.offsets.array_windows().enumerate().map(trip));
    tables::join(&mut trips, &files, &all, notes);
    lines::join(&mut trips, &files, &all, notes);
    copies::leave_out(&mut trips, &files, &all, notes);
    all.rearrange(named(trips, &files));
    Ok(Some(all))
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
