use super::progress::watched;
use super::trips::{Files, Following};
use anyhow::Result;
use subtraj_engine::message::Message;
use subtraj_formats::quantity::{Distance, distance};
use subtraj_routes::Report;

/// Find the routes that trips share
///
/// A route is a stretch of one trip, at least --min-length long, that at least --min-trips different
/// trips follow within --within. A DISTANCE is a number with m, km, ft, mi or nmi, or a bare number
/// in the data's units, which are metres for longitude and latitude.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj routes trips.csv --output map.html
  subtraj routes ships.csv --within 500m --min-trips 10 --min-length 5km --either-direction")]
pub struct Args {
    /// The fewest different trips on a route [default: from the data]
    #[arg(long, value_name = "N")]
    min_trips: Option<usize>,
    /// The shortest route [default: from the data]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    min_length: Option<Distance>,
    #[command(flatten)]
    following: Following,
    #[command(flatten)]
    files: Files,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (input, options) =
            self.files.read(self.following.request(self.min_trips, self.min_length))?;
        let found = watched("resampling", |monitor| monitor.routes(&input, &options))?;
        let are_given =
            options.within.is_some() && options.min_trips.is_some() && options.min_length.is_some();
        self.files.show(&Report::of_routes(&input, &found).map_err(Message::from)?, are_given)
    }
}
