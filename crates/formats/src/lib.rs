//! Files and columns to trajectories, and clusterings and certificates to files. docs/formats.md
//! describes the formats and the limits. The crate `subtraj` shows the names that users can rely on.
//!
//! Start reading at [`read`]. Its `collection` walks folders and archives. The reader of each file's
//! format hands its vertices to a `builder`, which passes over bad rows and orders the rest.
//! `joining` makes one data set of all files, and `projection` turns degrees to metres.

mod apart;
mod arrow;
pub mod bound;
mod builder;
mod collection;
mod column;
mod error;
pub mod exchange;
pub mod file;
mod fit;
mod fixes;
mod folder;
mod foreign;
mod input;
mod joining;
mod json;
mod nmea;
mod notes;
mod options;
mod order;
mod parquet;
mod plt;
pub mod projection;
mod properties;
pub mod quantity;
mod strings;
mod system;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod time;
mod tracks;
mod traclus;
mod write;
mod xml;

pub use arrow::Cells;
pub use bound::{Bound, Certificate};
pub use error::{FileError, Problem, explain};
pub use fixes::Fix;
pub use input::Input;
pub use notes::Notes;
pub use options::{Angles, Coordinates, DateOrder, ReadOptions, TimeUnit};
pub use properties::read_properties;
pub use table::{Chosen, Frame, Visit};
pub use time::{Clock, OUR_ERA};
pub use write::table::{self as output, csv_text};
pub use write::{Member, OutputFormat, Provenance, plain_text, read_clusters, write_clusters};
pub use write::{members_table, numbered_text};

use collection::Collection;
use std::path::{Path, PathBuf};
use subtraj_engine::Monitor;

/// Reads a file, a folder or an archive.
pub fn read(path: &Path, options: &ReadOptions, monitor: &Monitor) -> Result<Input, FileError> {
    let collected = |shared| {
        let collection = Collection::new(options, monitor, shared);
        let mut collection = collection.map_err(|cause| cause.in_file(path))?;
        collection.add_path(path).map(|()| collection)
    };
    let mut collection = collected(Default::default())?;
    // A pipe cannot be read twice.
    if let Some(shared) = collection.lessons().filter(|_| path.is_dir() || path.is_file()) {
        drop(collection);
        collection = collected(shared)?;
    }
    collection.finish(path)
}

/// The files that [`read`] reads.
pub fn files_of(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    Ok(folder::list(path)?.files)
}
