//! Which files of a folder or an archive hold trajectories.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// What stands beside data, by the start of its name and by its extension.
const NOTICES: [&str; 6] = ["readme", "licence", "license", "copying", "citation", "changelog"];
const TABLES: [&str; 8] = ["csv", "tsv", "gpx", "kml", "tcx", "plt", "geojson", "json"];
const NO_DATA: [&str; 15] = [
    "mp4", "mov", "heic", "md", "rst", "pdf", "png", "jpg", "jpeg", "svg", "html", "db", "ini",
    "py", "sh",
];

pub struct Listing {
    pub files: Vec<PathBuf>,
    pub passed_over: Vec<PathBuf>,
}

/// That of `ride.fit.gz` is `fit`.
pub fn extension(file: &Path) -> String {
    let is_packed = file.extension().is_some_and(|own| own == "gz");
    let file = if is_packed { file.with_extension("") } else { file.to_owned() };
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_data(file: &Path) -> bool {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let extension = extension(file);
    // license_AB123.txt is a vehicle, and LICENSE-MIT.txt is not.
    let is_notice = NOTICES.iter().any(|notice| stem.starts_with(notice))
        && !TABLES.contains(&&*extension)
        && !stem.contains(|c: char| c.is_ascii_digit());
    // Cabspotting keeps its index in _cabs.txt.
    !is_notice && stem != "_cabs" && !NO_DATA.contains(&&*extension)
}

/// The file itself, or the files in and below a folder, but for hidden ones.
pub fn list(path: &Path) -> std::io::Result<Listing> {
    if !path.is_dir() {
        return Ok(Listing { files: vec![path.to_owned()], passed_over: Vec::new() });
    }
    let mut all = Vec::new();
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    for entry in walkdir::WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_visible)
    {
        let entry = entry?;
        all.extend((!entry.file_type().is_dir()).then(|| entry.into_path()));
    }
    Ok(sort_out(path, all))
}

/// Whether an entry of an archive is one that a folder would hide.
pub fn is_hidden(entry: &Path) -> bool {
    let is_dotted = |part: &OsStr| part.as_encoded_bytes().starts_with(b".") && part != ".";
    entry.iter().any(|part| is_dotted(part) || part == "__MACOSX")
}

/// `all` lie in `folder`.
pub fn sort_out(folder: &Path, mut all: Vec<PathBuf>) -> Listing {
    // Shorter names first puts trip_2 before trip_10.
    all.sort_by_key(|file| (file.as_os_str().len(), file.clone()));
    // GeoLife keeps tables of labels beside its tracks, and a GTFS feed its stops beside its lines.
    let is_geolife = all.iter().any(|file| extension(file) == "plt");
    let is_gtfs = all.iter().any(|file| file.ends_with("stop_times.txt"));
    // Spark and its like keep what is no part of a table under names such as _temporary.
    let is_partitioned =
        all.iter().any(|file| extension(file) == "parquet" || file.ends_with("_SUCCESS"));
    let is_aside = |file: &Path| {
        let mut parts =
            file.strip_prefix(folder).unwrap_or(file).iter().map(OsStr::as_encoded_bytes);
        is_partitioned && parts.any(|part| part.starts_with(b"_") && !part.contains(&b'='))
    };
    let (files, passed_over) = all.into_iter().partition(|file| {
        is_data(file)
            && !is_aside(file)
            && !(is_geolife && file.ends_with("labels.txt"))
            && !(is_gtfs && extension(file) == "txt" && !file.ends_with("shapes.txt"))
    });
    Listing { files, passed_over }
}

/// The path of `file` below `folder`, without its extension.
pub fn trip_name(folder: &Path, file: &Path) -> String {
    let parts: Vec<_> = file
        .strip_prefix(folder)
        .unwrap_or(file)
        .iter()
        .map(|part| part.to_string_lossy())
        .collect();
    Path::new(parts.join("/").trim_end_matches(".gz")).with_extension("").to_string_lossy().into()
}
