//! Readers and writers. docs/formats.md describes the formats and the limits.

mod builder;
mod error;
pub mod exchange;
pub mod file;
mod fixes;
mod folder;
mod foreign;
mod geojson;
mod input;
mod options;
mod plt;
mod projection;
mod strings;
mod table;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_guesses;
pub mod text;
mod time;
mod traclus;
mod write;
mod xml;

pub use error::{FileError, Problem};
pub use fixes::Fix;
pub use input::Input;
pub use options::{Coordinates, DateOrder, ReadOptions};
#[cfg(feature = "harness")]
pub use write::numbered_text;
pub use write::{OutputFormat, Provenance, plain_text, read_clusters, write_clusters};
pub use write::{csv_text, geojson as geojson_output};

use crate::cli::counted;
use crate::monitor::Monitor;
use builder::Builder;
use std::path::Path;

/// Reads trajectories from `id t x y` text, CSV, GPX, KML, TCX, GeoJSON and more, gzipped or not, or
/// from a folder of such files. Longitude and latitude are projected to metres.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("trips.csv");
/// std::fs::write(&path, "trip,lat,lon\na,52.5,13.4\nb,52.6,13.4\na,52.5,13.5\n")?;
/// let input = subtraj::read(&path, &subtraj::ReadOptions::default())?;
/// assert_eq!((input.data().trajectory_count(), input.id(1)), (2, "b"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
    Monitor::default().read(path, options)
}

impl Monitor<'_> {
    /// As [`read`].
    ///
    /// # Errors
    /// If a file cannot be opened or understood, or reading is cancelled.
    pub fn read(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
        read_all(path.as_ref(), options, self)
    }
}

fn read_all(path: &Path, options: &ReadOptions, monitor: &Monitor) -> Result<Input, FileError> {
    let mut builder = Builder::new(options);
    builder.monitor = Some(monitor);
    let folder::Listing { files, passed_over } =
        folder::list(path).map_err(|error| Problem::from(error).in_file(path))?;
    if path.is_dir() {
        builder.notes.say(format!("a folder of {}", counted(files.len(), "file")));
    }
    if let Some(first) = passed_over.first().and_then(|file| file.file_name()) {
        let name = error::quoted(&first.to_string_lossy());
        builder.notes.say(format!(
            "{} without data passed over, such as {name}",
            counted(passed_over.len(), "file")
        ));
    }
    for file in &files {
        builder.begin_file(path.is_dir().then(|| folder::trip_name(path, file)));
        let outcome = text::Source::open(file, text::LARGEST_FILE)
            .and_then(|source| parse(source, &mut builder));
        outcome.map_err(|problem| problem.in_file(file))?;
    }
    builder.finish(path).map_err(|problem| problem.in_file(path))
}

/// The files that [`read`] reads.
#[cfg(feature = "harness")]
pub fn files_of(path: &Path) -> std::io::Result<Vec<std::path::PathBuf>> {
    Ok(folder::list(path)?.files)
}

/// The content decides the format, not the file's name.
fn parse(mut source: text::Source, builder: &mut Builder) -> Result<(), Problem> {
    if source.is_packed() {
        builder.notes.say("gzip");
    }
    let mut start = String::new();
    while start.trim().is_empty()
        && let Some(more) = builder.next_rows(&mut source)?
    {
        start += &more;
    }
    foreign::refuse_text(&start)?;
    let read_whole = match start.trim_start().as_bytes() {
        [b'<', ..] => xml::read,
        [b'{' | b'\x1e', ..] => geojson::read,
        _ if plt::is_plt(&start) => plt::read,
        _ if traclus::is_traclus(&start) => traclus::read,
        _ => return table::read(start, source, builder).and_then(|()| builder.end_file()),
    };
    while let Some(more) = builder.next_rows(&mut source)? {
        start += &more;
    }
    read_whole(&start, builder).and_then(|()| builder.end_file())
}
