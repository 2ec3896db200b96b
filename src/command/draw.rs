use super::data::{Data, Tiles};
use std::path::PathBuf;
use subtraj_routes::map::{check_map_output, draw_with_tiles};

/// Draw a map, with trajectories in grey and clusters in colour
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj draw trips.csv clusters.json --output map.png")]
pub struct Args {
    /// The map: .svg, .png or .html
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    tiles: Tiles,
    #[command(flatten)]
    data: Data,
    /// In the exchange format, or .json
    #[arg(help_heading = "Arguments")]
    clustering: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        check_map_output(&self.output)?;
        self.data.check_writable(Some(&self.output))?;
        let tiles = self.tiles.for_outputs(std::slice::from_ref(&self.output))?;
        let input = self.data.read_aloud()?;
        let clusters =
            self.clustering.map(|path| crate::read_clusters(path, &input)).transpose()?;
        Ok(draw_with_tiles(&self.output, &input, &clusters.unwrap_or_default(), tiles)?)
    }
}
