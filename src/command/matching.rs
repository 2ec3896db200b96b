use super::progress::watched;
use super::trips::{Files, Following, GraphFiles};
use crate::Lines;
use anyhow::Result;
use std::path::PathBuf;
use subtraj_engine::message::Message;
use subtraj_formats::file::keep_apart;
use subtraj_routes::Report;

/// Find every pass of given lines: who took this way, when, and how long it took
///
/// A pass follows all of a line within --within, and each lap counts. The segments of a network
/// are counted as `network` counts them. A DISTANCE is as for `routes`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj match routes.geojson april.csv --output passes.csv
  subtraj match climb.gpx rides/ --within 30m")]
pub struct Args {
    /// The lines: the .geojson or .geoparquet of `routes` or `network`, or a file of any kind that DATA may be
    #[arg(value_name = "ROUTES")]
    routes: PathBuf,
    #[command(flatten)]
    following: Following,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    graph: GraphFiles,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        self.files.graph = self.graph;
        self.files.paths().try_for_each(|output| keep_apart(output, &self.routes, "the routes"))?;
        let (input, options) = self.files.read(self.following.request(None, None))?;
        let lines = Lines::read(&self.routes, &input)?;
        let found = watched("resampling", |monitor| monitor.match_lines(&lines, &input, &options))?;
        self.files.show(
            &Report::of_matches(&input, &found).map_err(Message::from)?,
            options.within.is_some(),
        )
    }
}
