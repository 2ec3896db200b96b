use crate::data::Data;
use std::path::PathBuf;
use subtraj::internal::ImageFormat;

/// Draw a map, with trajectories in grey and clusters in colour
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj draw trips.csv clusters.json --output map.png")]
pub struct Args {
    /// The picture: .svg or .png
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    data: Data,
    /// In the exchange format, or .json
    #[arg(help_heading = "Arguments")]
    clustering: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        ImageFormat::of(&self.output)?;
        let input = self.data.read_aloud()?;
        let clusters =
            self.clustering.map(|path| subtraj::read_clusters(path, &input)).transpose()?;
        Ok(subtraj::draw(&self.output, &input, &clusters.unwrap_or_default())?)
    }
}
