use super::progress::watched;
use super::trips::{Files, Following, GraphFiles};
use anyhow::Result;
use subtraj_engine::message::Message;
use subtraj_routes::Report;

/// Find the network that trips travel on
///
/// Each stretch that at least --min-trips trips share is a segment, once in each direction, along the
/// middle of its passes. Segments meet at nodes, where trips join, part or thin out. A DISTANCE is as
/// for `routes`.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj network trips.csv --output network.geojson --output map.html
  subtraj network hikes/ --within 20m --min-trips 3 --either-direction")]
pub struct Args {
    /// The fewest different trips on a segment [default: from the data]
    #[arg(long, value_name = "N")]
    min_trips: Option<usize>,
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
        let (input, options) = self.files.read(self.following.request(self.min_trips, None))?;
        let found = watched("resampling", |monitor| monitor.network(&input, &options))?;
        let are_given = options.within.is_some() && self.min_trips.is_some();
        self.files.show(&Report::of_network(&input, &found).map_err(Message::from)?, are_given)
    }
}
