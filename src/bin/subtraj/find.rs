use crate::data::{Data, amount};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;
use subtraj::internal::{Design, Provenance, find_longest_by, print};
use subtraj::{Cluster, find_front, find_largest, find_longest};

/// Find one cluster, exactly
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("search").required(true), after_help = "\
Examples:
  subtraj find trips.csv --delta 100 --size 20      the longest route that 20 trips share
  subtraj find trips.csv --delta 100 --length 16    the busiest route of 16 vertices
  subtraj find trips.csv --delta 100 --pareto       the trade-off between the two")]
pub struct Args {
    /// The largest Fréchet distance from a member to the centre; metres for GPS data
    #[arg(long, value_name = "D", value_parser = amount, allow_negative_numbers = true)]
    delta: f64,
    /// Find the longest centre with at least this many members, itself included
    #[arg(long, value_name = "M", group = "search")]
    size: Option<NonZeroUsize>,
    /// Find the centre of this many vertices with the most members
    #[arg(long, value_name = "L", group = "search")]
    length: Option<NonZeroUsize>,
    /// List PSC's front: for any cluster, one with as many members and at least half its length
    #[arg(long, group = "search")]
    pareto: bool,
    /// With --size, use our reimplementation of an earlier program's design
    #[arg(long, conflicts_with_all = ["length", "pareto"])]
    design: Option<Design>,
    /// Write the result: .txt (exchange format), .csv, .json or .geojson
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    data: Data,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let (data, delta, start) = (input.data(), self.delta, Instant::now());
        let (search, clusters): (String, Vec<Cluster>) = match (self.size, self.length) {
            (Some(size), _) => {
                let found = match self.design {
                    Some(design) => find_longest_by(design, data, delta, size.get())?,
                    None => find_longest(data, delta, size.get())?,
                };
                (format!("size={size}"), found.into_iter().collect())
            }
            (_, Some(length)) => (
                format!("length={length}"),
                find_largest(data, delta, length.get())?.into_iter().collect(),
            ),
            _ => ("pareto".to_owned(), find_front(data, delta)?),
        };
        if let Some(path) = &self.output {
            let method = format!("find delta={delta} {search}");
            Provenance { method, seconds: start.elapsed().as_secs_f64() }
                .write(path, &input, &clusters)?;
        }
        if clusters.is_empty() {
            return print(format!("no cluster has {search} at delta={delta}"));
        }
        clusters.iter().try_for_each(|Cluster { centre, members }| {
            let (length, size, id) = (centre.vertices(), members.len(), input.id(centre.trajectory));
            print(format!("length {length}, size {size}: the centre is vertices {} to {} of trajectory {id:?}", centre.first, centre.last))
        })
    }
}
