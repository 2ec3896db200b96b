//! The arguments that several verbs share.

use super::progress::watched;
use super::reading::ReadFlags;
use crate::cli::{as_flag, choice};
use crate::{Dataset, Input, Objective, Weights};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use subtraj_engine::message::{Message, counted};
use subtraj_engine::request::Scoring;
use subtraj_formats::OutputFormat;
use subtraj_formats::file::keep_apart;
use subtraj_formats::output::TableFormat;
use subtraj_routes::map::is_page;

#[derive(clap::Args)]
pub struct Data {
    /// `id t x y` text, CSV, Parquet, JSON, GeoJSON, GPX, KML, TCX, FIT, NMEA and more, gzipped or not, or
    /// a folder or zip archive of those
    #[arg(value_name = "DATA")]
    path: PathBuf,
    #[command(flatten)]
    pub reading: ReadFlags,
}

impl Data {
    /// Reads the data and prints its warnings.
    pub fn read(&self) -> Result<Input> {
        let options = self.reading.options();
        let input = watched("reading", |monitor| monitor.read(&self.path, &options))?;
        input.messages().warnings.iter().for_each(warn);
        Ok(input)
    }

    /// As [`Self::read`], and says how it was read.
    pub fn read_aloud(&self) -> Result<Input> {
        let input = self.read()?;
        let data = input.data();
        let how = Message::all_spelt(&input.messages().said, as_flag).join("; ");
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
        self.check_writable(output)
    }

    /// Refuses, before any work is done, an output that would be lost or would destroy the data.
    pub fn check_writable(&self, output: Option<&Path>) -> Result<()> {
        Ok(output.map_or(Ok(()), |output| keep_apart(output, &self.path, "the data"))?)
    }
}

/// Warns if one of `outputs` is GeoJSON, which a GIS would misplace.
pub fn warn_of_planar_geojson<'a>(input: &Input, outputs: impl IntoIterator<Item = &'a PathBuf>) {
    let is_geojson = |path: &PathBuf| TableFormat::of(path) == Some(TableFormat::GeoJson);
    if input.lacks_system() && outputs.into_iter().any(is_geojson) {
        eprintln!(
            "warning: the data is planar, but a GIS takes GeoJSON for degrees; name its system with --crs, such as --crs EPSG:25832"
        );
    }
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
pub struct ScoringFlags {
    /// How distances add up to the spread
    #[arg(long, default_value = "means", value_parser = choice::<Objective>())]
    objective: Objective,
    /// The price of a cluster [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    c1: Option<f64>,
    /// The price of spread; higher gives tighter clusters [default: from the data's scale]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    c2: Option<f64>,
    /// The price of covering nothing [default: the number of trajectories]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    c3: Option<f64>,
}

impl ScoringFlags {
    pub fn scoring(&self) -> Scoring {
        Scoring { objective: self.objective, c1: self.c1, c2: self.c2, c3: self.c3 }
    }

    /// Says so if c2 had to be chosen.
    pub fn weights_aloud(&self, data: &Dataset) -> Weights {
        let weights = self.scoring().weights(data);
        self.scoring().note(weights).inspect(say);
        weights
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// The result does not depend on this [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.unwrap_or(0).into()
    }
}

pub fn say(note: &Message) {
    eprintln!("{}", note.spelt(as_flag));
}

pub fn warn(warning: &Message) {
    eprintln!("warning: {}", warning.spelt(as_flag));
}
