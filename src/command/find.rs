use super::data::{Data, amount};
use super::progress::Meter;
use crate::cli::print;
use crate::format::Provenance;
use crate::{Cluster, Dataset, Monitor, Progress};
use anyhow::{Result, bail};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;
use subtraj_engine::baseline::{Design, find_longest_by};

/// A search is refused if, after its first steps, it is on course for more than the most. A step
/// takes 3 to 10 ns.
const FIRST_STEPS: u64 = 400_000_000;
const MOST_STEPS: f64 = 1e12;

/// Find one cluster, exactly
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj find trips.csv --delta 100 --size 20      the longest route that 20 trips share
  subtraj find trips.csv --delta 100 --length 16    the busiest route of 16 vertices
  subtraj find trips.csv --delta 100 --pareto       the trade-off between the two")]
pub struct Args {
    #[command(flatten)]
    settings: Settings,
    /// Write the result: .txt (exchange format), .csv, .json or .geojson
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("search").required(true))]
pub struct Settings {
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
    #[arg(long, conflicts_with_all = ["length", "pareto"], value_parser = super::choices::design())]
    design: Option<Design>,
    /// Go on with a search that is expected to take an hour or more
    #[arg(long)]
    patient: bool,
}

impl Settings {
    pub fn find(&self, data: &Dataset, caller: &Monitor) -> Result<(Vec<Cluster>, Provenance)> {
        let delta = self.delta;
        let start = Instant::now();
        let is_hopeless = |progress| {
            matches!(progress, Progress::Searching { done, steps, .. }
                if steps >= FIRST_STEPS && steps as f64 >= done * MOST_STEPS)
        };
        let go_on = |progress| caller.report(progress) && (self.patient || !is_hopeless(progress));
        let monitor = Monitor::new(&go_on);
        let found = match (self.size.map(NonZeroUsize::get), self.length) {
            (Some(size), _) => match self.design {
                Some(design) => Ok(Vec::from_iter(find_longest_by(design, data, delta, size)?)),
                None => monitor.find_longest(data, delta, size).map(Vec::from_iter),
            },
            (_, Some(length)) => {
                monitor.find_largest(data, delta, length.get()).map(Vec::from_iter)
            }
            _ => monitor.find_front(data, delta),
        };
        if monitor.is_cancelled() && !caller.is_cancelled() {
            bail!(
                "at its pace so far this search would take an hour or more, because very many long centres are \
                 almost equally good; lower --delta, keep fewer vertices, or pass --patient to let it run"
            );
        }
        let method = format!("find delta={delta} {}", self.search());
        Ok((found?, Provenance { method, seconds: start.elapsed().as_secs_f64() }))
    }

    fn search(&self) -> String {
        match (self.size, self.length) {
            (Some(size), _) => format!("size={size}"),
            (_, Some(length)) => format!("length={length}"),
            _ => "pareto".to_owned(),
        }
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let meter = Meter::start("searching", false);
        let (clusters, provenance) =
            self.settings.find(input.data(), &Monitor::new(&|progress| meter.follow(progress)))?;
        drop(meter);
        super::data::warn_of_planar_geojson(&input, &self.output);
        if let Some(path) = &self.output {
            provenance.write(path, &input, &clusters)?;
        }
        if clusters.is_empty() {
            return print(format!(
                "no cluster has {} at delta={}",
                self.settings.search(),
                self.settings.delta
            ));
        }
        clusters.iter().try_for_each(|Cluster { centre, members }| {
            let length = centre.vertices();
let size = members.len();
let id = input.id(centre.trajectory);
            print(format!("length {length}, size {size}: the centre is vertices {} to {} of trajectory {id:?}", centre.first, centre.last))
        })
    }
}
