//! Files and columns to trajectories, and clusterings and certificates to files. docs/formats.md
//! describes the formats and the limits. The crate `subtraj` shows the names that users can rely on.
//!
//! Start reading at [`read`]. Its `collection` walks folders and archives. The reader of each file's
//! format hands its vertices to a `builder`, which passes over bad rows and orders the rest.
//! `projection` turns degrees to metres.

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
mod json;
mod nmea;
mod notes;
mod options;
mod order;
mod parquet;
mod plt;
pub mod projection;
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

pub use bound::{Bound, Certificate};
pub use column::{Column, Epoch};
pub use error::{FileError, Problem, explain};
pub use fixes::Fix;
pub use input::Input;
pub use notes::Notes;
pub use options::{Angles, Coordinates, DateOrder, ReadOptions, TimeUnit};
pub use table::{Chosen, Frame};
pub use time::Clock;
pub use write::numbered_text;
pub use write::{Member, OutputFormat, Provenance, plain_text, read_clusters, write_clusters};
pub use write::{csv_text, geojson as geojson_output};

use collection::Collection;
use std::path::{Path, PathBuf};
use subtraj_engine::Monitor;

/// Reads a file, a folder or an archive.
pub fn read(path: &Path, options: &ReadOptions, monitor: &Monitor) -> Result<Input, FileError> {
    let mut collection = Collection::new(options, monitor).map_err(|cause| cause.in_file(path))?;
    collection.add_path(path)?;
    collection.finish(path)
}

/// The files that [`read`] reads.
pub fn files_of(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    Ok(folder::list(path)?.files)
}
