//! Readers and writers. docs/formats.md describes the formats and the limits.
//!
//! The `collection` walks folders and archives. The reader of each file's format hands its vertices
//! to a `builder`, which passes over bad rows and orders the rest. `projection` turns degrees to metres.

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

pub use column::{Column, Epoch};
pub use error::{FileError, Problem};
pub use fixes::Fix;
pub use input::Input;
pub use options::{Angles, Coordinates, DateOrder, ReadOptions, TimeUnit};
pub use table::{Chosen, Frame};
pub use time::Clock;
#[cfg(feature = "harness")]
pub use write::numbered_text;
pub use write::{Member, OutputFormat, Provenance, plain_text, read_clusters, write_clusters};
pub use write::{csv_text, geojson as geojson_output};

use crate::monitor::Monitor;
use collection::Collection;
use std::path::Path;

/// Reads trajectories from `id t x y` text, CSV, Parquet, GPX, FIT, GeoJSON and more, gzipped or not,
/// or from a folder or a zip archive of such files. Longitude and latitude are projected to metres.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("trips.csv");
/// std::fs::write(&path, "trip,lat,lon\na,52.5,13.4\nb,52.6,13.4\na,52.5,13.5\n")?;
/// let input = subtraj::read(&path, &subtraj::ReadOptions::default())?;
/// assert_eq!((input.data().trajectory_count(), input.id(1)), (2, "b"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::read`](crate::Monitor::read).
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
    Monitor::default().read(path, options)
}

impl Monitor<'_> {
    /// As [`read`].
    ///
    /// # Errors
    /// If the data cannot be opened, so much of it is bad that its reading is in doubt, or reading is
    /// cancelled.
    pub fn read(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
        let mut collection = Collection::new(options, self);
        collection.add_path(path.as_ref())?;
        collection.finish(path.as_ref())
    }
}

/// The files that [`read`] reads.
#[cfg(feature = "harness")]
pub fn files_of(path: &Path) -> std::io::Result<Vec<std::path::PathBuf>> {
    Ok(folder::list(path)?.files)
}
