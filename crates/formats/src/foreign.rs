//! Formats that are not read, so that a refusal can name them and say how to convert them.

use super::Problem;

const WITH_GDAL: &str = "convert it with `ogr2ogr -f GeoJSON -t_srs EPSG:4326 out.geojson FILE`";
const UNPACK: &str = "unpack it first; of packed files only gzip and zip are read";

/// Where a format's mark lies, the mark, its name, and what to do.
const BINARY: [(usize, &[u8], &str, &str); 13] = [
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook", "save it as CSV"),
    (
        0,
        b"ARROW1",
        "Arrow or Feather",
        "convert it with pandas: `read_feather('FILE').to_csv('out.csv')`",
    ),
    (0, b"SQLite format 3\0", "a GeoPackage or another SQLite database", WITH_GDAL),
    (0, b"\0\0\x27\x0a", "a Shapefile", WITH_GDAL),
    (0, b"fgb\x03", "FlatGeobuf", WITH_GDAL),
    (
        0,
        b"\x89HDF",
        "HDF5 or NetCDF",
        "convert it with xarray: `open_dataset('FILE').to_dataframe().to_csv('out.csv')`",
    ),
    (
        0,
        b"CDF\x01",
        "NetCDF",
        "convert it with xarray: `open_dataset('FILE').to_dataframe().to_csv('out.csv')`",
    ),
    (
        0,
        b"CDF\x02",
        "NetCDF",
        "convert it with xarray: `open_dataset('FILE').to_dataframe().to_csv('out.csv')`",
    ),
    (4, b"1AY&SY", "packed with bzip2", UNPACK),
    (0, b"\xfd7zXZ", "packed with xz", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "packed with Zstandard", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (257, b"ustar\0", "a tar archive", "unpack it, and name the folder"),
];

fn refusal(name: &str, advice: &str) -> Problem {
    Problem::new(format!("this is {name}, which subtraj does not read; {advice}"))
}

fn not_text() -> Problem {
    Problem::new("not a text file; export a workbook as CSV, and unpack an archive")
        .of_a_side_file()
}

/// `start` is the beginning of a file.
pub fn refuse_binary(start: &[u8]) -> Result<(), Problem> {
    match BINARY
        .iter()
        .find(|(at, mark, ..)| start.get(*at..).is_some_and(|rest| rest.starts_with(mark)))
    {
        Some((.., name, advice)) => Err(refusal(name, advice)),
        None if start.starts_with(&[0; 8]) => Err(not_text()),
        None => Ok(()),
    }
}

/// Text formats that would pass for a table.
pub fn refuse_text(start: &str) -> Result<(), Problem> {
    let has_line = |begins: &[&str]| {
        start.lines().take(20).any(|line| begins.iter().any(|begin| line.starts_with(begin)))
    };
    let controls = start.bytes().filter(|byte| *byte < b' ' && !byte.is_ascii_whitespace());
    if controls.count() > 2 + start.len() / 200 {
        Err(not_text())
    } else if has_line(&["!AIVDM,"]) {
        Err(refusal("raw AIS", "decode it to CSV first, for instance with pyais"))
    } else if start.starts_with('A') && has_line(&["HFDTE"]) {
        Err(refusal(
            "an IGC flight log",
            "convert it with `gpsbabel -i igc -f FILE -o gpx -F out.gpx`",
        ))
    } else if start
        .lines()
        .take(20)
        .any(|line| line.contains("\t{\"") && line.contains("\"_type\""))
    {
        Err(refusal("a recording of OwnTracks", "keep its JSON with `cut -f3 FILE > out.json`"))
    } else {
        Ok(())
    }
}

pub fn other_json() -> Problem {
    refusal(
        "JSON without GeoJSON or a list of records",
        "write its id, time and position as CSV, for instance with jq's `@csv`",
    )
    .of_a_side_file()
}

/// Formats that are zip archives, by the name of an `entry` that gives them away.
pub fn refuse_entry(entry: &str) -> Result<(), Problem> {
    match entry {
        "xl/workbook.xml" | "content.xml" => Err(refusal("a workbook", "save it as CSV")),
        _ => Ok(()),
    }
}

/// `root` is the name of the outermost element.
pub fn other_xml(root: &str) -> Problem {
    match root {
        "osm" => refusal("OpenStreetMap XML", WITH_GDAL),
        "featurecollection" => refusal("GML", WITH_GDAL),
        "html" => refusal("a web page", "perhaps a download failed"),
        _ => Problem::new(format!(
            "the XML is {}, not GPX, KML or TCX; export it as one of those, or as CSV",
            super::error::quoted(root)
        ))
        .of_a_side_file(),
    }
}
