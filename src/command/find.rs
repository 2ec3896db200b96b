use super::data::{Data, warn_of_planar_geojson};
use super::progress::watched;
use crate::Cluster;
use crate::cli::{choice, print};
use anyhow::Result;
use std::path::PathBuf;
use std::time::Instant;
use subtraj_engine::baseline::Design;
use subtraj_engine::request::{FindRequest, Goal};
use subtraj_formats::Provenance;

/// Find one cluster, exactly
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj find trips.csv --delta 100 --size 20      the longest route that 20 trips share
  subtraj find trips.csv --delta 100 --length 16    the busiest route of 16 vertices
  subtraj find trips.csv --delta 100 --pareto       the trade-off between the two")]
#[command(group = clap::ArgGroup::new("search").required(true))]
pub struct Args {
    /// The largest Fréchet distance from a member to the centre; metres for GPS data
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    delta: f64,
    /// Find the longest centre with at least this many members, itself included
    #[arg(long, value_name = "M", group = "search")]
    size: Option<usize>,
    /// Find the centre of this many vertices with the most members
    #[arg(long, value_name = "L", group = "search")]
    length: Option<usize>,
    /// List PSC's front: for any cluster, one with as many members and at least half its length
    #[arg(long, group = "search")]
    pareto: bool,
    /// With --size, use our reimplementation of an earlier program's design
    #[arg(long, conflicts_with_all = ["length", "pareto"], value_parser = choice::<Design>())]
    design: Option<Design>,
    /// Go on with a search that is expected to take an hour or more
    #[arg(long)]
    patient: bool,
    /// Write the result: .txt (exchange format), .csv, .json or .geojson
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    data: Data,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let goal = match Goal::one_of(self.size, self.length, self.pareto)? {
            Goal::Longest { size, .. } => Goal::Longest { size, design: self.design },
            other => other,
        };
        let request = FindRequest { delta: self.delta, goal, is_patient: self.patient };
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let start = Instant::now();
        let clusters = watched("searching", |monitor| request.find(input.data(), monitor))?;
        warn_of_planar_geojson(&input, &self.output);
        if let Some(path) = &self.output {
            Provenance::since(start, request.describe()).write(path, &input, &clusters)?;
        }
        if clusters.is_empty() {
            return print(format!("no cluster has {goal} at delta={}", self.delta));
        }
        clusters.iter().try_for_each(|Cluster { centre, members }| {
            let length = centre.vertices();
            let size = members.len();
            let id = input.id(centre.trajectory);
            let vertices = format!("vertices {} to {}", centre.first, centre.last);
            print(format!(
                "length {length}, size {size}: the centre is {vertices} of trajectory {id:?}"
            ))
        })
    }
}
