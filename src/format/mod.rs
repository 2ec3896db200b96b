//! Readers and writers. docs/formats.md describes the formats and the limits.

mod builder;
mod error;
pub mod exchange;
pub mod file;
mod geojson;
mod gpx;
mod input;
mod options;
mod projection;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod time;
mod write;

pub use error::{FileError, Problem};
pub use input::Input;
pub use options::{Coordinates, DateOrder, ReadOptions};
pub use write::{OutputFormat, Provenance, plain_text, read_clusters, write_clusters};
#[cfg(feature = "harness")]
pub use write::{members::csv_text, numbered_text};

use builder::Builder;
use std::path::{Path, PathBuf};

/// Reads trajectories from `id t x y` text, CSV, TSV, GPX or GeoJSON, gzipped or not, or from a
/// folder of such files. Longitude and latitude are projected to metres.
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
    let path = path.as_ref();
    let mut builder = Builder::new(options);
    let files = files_of(path).map_err(|error| Problem::from(error).in_file(path))?;
    if path.is_dir() {
        builder.notes.say(format!("a folder of {} files", files.len()));
    }
    for file in &files {
        builder.begin_file(path.is_dir().then(|| trip_name(file)));
        let outcome = text::load(file).and_then(|text| parse(text, &mut builder));
        outcome.map_err(|problem| problem.in_file(file))?;
    }
    builder.finish(path).map_err(|problem| problem.in_file(path))
}

/// The file itself, or a folder's files by name, but for hidden ones and its README or licence.
pub fn files_of(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files =
        path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        ![".", "readme", "licen", "thumbs.db", "desktop.ini"]
            .iter()
            .any(|start| name.starts_with(start))
    });
    // Shorter names first puts trip_2 before trip_10.
    files.sort_by_key(|file| (file.as_os_str().len(), file.clone()));
    Ok(files)
}

fn trip_name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    Path::new(name.trim_end_matches(".gz")).file_stem().unwrap_or_default().to_string_lossy().into()
}

/// The content decides the format, not the file's name.
fn parse(text: text::Text, builder: &mut Builder) -> Result<(), Problem> {
    text.notes.into_iter().for_each(|note| builder.notes.say(note));
    match text.content.trim_start().as_bytes() {
        [b'<', ..] => gpx::read(&text.content, builder),
        [b'{', ..] => geojson::read(&text.content, builder),
        _ => table::read(&text.content, builder),
    }?;
    builder.end_file()
}
