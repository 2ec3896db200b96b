//! The arguments that several verbs share.

use crate::cli::counted;
use crate::draw::is_page;
use crate::format::OutputFormat;
use crate::{Dataset, Input, Objective, ReadOptions, Weights};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use subtraj_engine::cluster::complete_weights;

#[derive(clap::Args)]
pub struct Data {
    /// `id t x y` text, CSV, Parquet, JSON, GeoJSON, GPX, KML, TCX, FIT, NMEA and more, gzipped or not, or
    /// a folder or zip archive of those
    #[arg(value_name = "DATA")]
    path: PathBuf,
    #[command(flatten)]
    pub options: ReadOptions,
}

impl Data {
    /// Reads the data and prints its warnings.
    pub fn read(&self) -> Result<Input> {
        let meter = super::progress::Meter::start("reading", false);
        let input = crate::Monitor::new(&|progress| meter.follow(progress))
            .read(&self.path, &self.options)?;
        drop(meter);
        input.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
        Ok(input)
    }

    /// As [`Self::read`], and says how it was read.
    pub fn read_aloud(&self) -> Result<Input> {
        let input = self.read()?;
        let data = input.data();
        let how = input.notes().join("; ");
        let vertices = if data.vertex_count() == 1 { "vertex" } else { "vertices" };
        eprintln!(
            "read {}, {} {vertices} ({how})",
            counted(data.trajectory_count(), "trajectory"),
            data.vertex_count()
        );
        Ok(input)
    }

    /// As [`Self::check_writable`], for a clustering.
    pub fn check_output(&self, output: Option<&Path>) -> Result<()> {
        output.map(OutputFormat::of).transpose()?;
        self.check_writable("--output", output)
    }

    /// Refuses, before any work is done, an output that would be lost or would destroy the data.
    pub fn check_writable(&self, flag: &str, output: Option<&Path>) -> Result<()> {
        output.map_or(Ok(()), |output| keep_apart(flag, output, &self.path, "the data"))
    }
}

/// Warns if one of `outputs` is GeoJSON, which a GIS would misplace.
pub fn warn_of_planar_geojson<'a>(input: &Input, outputs: impl IntoIterator<Item = &'a PathBuf>) {
    let is_geojson =
        |path: &PathBuf| OutputFormat::of(path).is_ok_and(|kind| kind == OutputFormat::GeoJson);
    if input.lacks_system() && outputs.into_iter().any(is_geojson) {
        eprintln!(
            "warning: the data is planar, but a GIS takes GeoJSON for degrees; name its system with --crs, such as --crs EPSG:25832"
        );
    }
}

/// Refuses to write `output` if it is the file `other`, or in the folder `other`.
pub fn keep_apart(flag: &str, output: &Path, other: &Path, what: &str) -> Result<()> {
    ensure!(!output.is_dir(), "{flag} {} is a folder", output.display());
    let written = resolved(output)?;
    let other = resolved(other)?;
    ensure!(written != other, "{flag} {} would overwrite {what}", output.display());
    ensure!(
        !written.starts_with(other),
        "{flag} {} lies in the folder of {what}, and would be read as part of it",
        output.display()
    );
    Ok(())
}

/// `path` without links or dots, as far as it exists.
fn resolved(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let known = path
        .ancestors()
        .find_map(|start| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?)));
    Ok(known.unwrap_or(path))
}

#[derive(clap::Args)]
pub struct Tiles {
    /// Give an .html map a background from this address, with {z}, {x} and {y} in it. Whoever opens
    /// the map then reveals to that server where the data is
    #[arg(long, value_name = "URL")]
    tiles: Option<String>,
}

impl Tiles {
    pub fn for_outputs(&self, outputs: &[PathBuf]) -> Result<Option<&str>> {
        let Some(url) = &self.tiles else { return Ok(None) };
        let is_address = ["https://", "http://"].iter().any(|start| url.starts_with(start))
            && ["{z}", "{x}", "{y}"].iter().all(|part| url.contains(part));
        let filled = ["{z}", "{x}", "{y}", "{s}", "{r}"]
            .iter()
            .fold(url.clone(), |url, part| url.replacen(part, "", 1));
        ensure!(
            !filled.contains(['{', '}']),
            "--tiles can fill in only {{z}}, {{x}}, {{y}}, {{s}} and {{r}}, once each"
        );
        ensure!(
            is_address,
            "--tiles needs an address such as https://tile.openstreetmap.org/{{z}}/{{x}}/{{y}}.png"
        );
        ensure!(
            outputs.iter().any(|path| is_page(path)),
            "--tiles goes with an --output that ends in .html"
        );
        Ok(Some(url))
    }
}

/// The score is c1·clusters + c2·spread + c3·(uncovered share). Lower is better.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Scoring {
    /// How distances add up to the spread
    #[arg(long, default_value = "means", value_parser = super::choices::objective())]
    pub objective: Objective,
    /// The price of a cluster [default: 1]
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    c1: Option<f64>,
    /// The price of spread; higher gives tighter clusters [default: from the data's scale]
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    c2: Option<f64>,
    /// The price of covering nothing [default: the number of trajectories]
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    c3: Option<f64>,
}

impl Scoring {
    /// Whether each weight that was given is that of `weights`.
    pub fn agrees_with(&self, Weights { c1, c2, c3 }: Weights) -> bool {
        [(self.c1, c1), (self.c2, c2), (self.c3, c3)]
            .iter()
            .all(|&(given, own)| given.is_none_or(|given| given == own))
    }

    /// With a note if c2 had to be chosen.
    pub fn weights(&self, data: &Dataset) -> (Weights, Option<String>) {
        let weights = complete_weights(data, self.objective, [self.c1, self.c2, self.c3]);
        let note = self.c2.is_none().then(|| {
            format!("chose --c2 {} from the data's scale; raise it for tighter clusters, lower it for fewer", weights.c2)
        });
        (weights, note)
    }
}

/// `value`, once its `note` is printed.
pub fn aloud<T>((value, note): (T, Option<String>)) -> T {
    note.inspect(|note| eprintln!("{note}"));
    value
}

pub fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("expected a finite number, 0 or more")
}
