use super::data::{Data, ScoringFlags, Threads, say, warn_of_planar_geojson};
use super::progress::watched;
use crate::Monitor;
use crate::cli::{choice_showing, print};
use anyhow::Result;
use std::path::PathBuf;
use std::time::Instant;
use subtraj_engine::request::{ClusterRequest, Method};
use subtraj_formats::Provenance;

/// Cluster the subtrajectories
///
/// Lowers the score c1·clusters + c2·spread + c3·(share of vertices left uncovered).
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj cluster trips.csv --output clusters.geojson
  subtraj cluster trips.csv --objective centre --c2 0.1
  subtraj cluster athens-small.txt --algorithm sc-l --length 16 --c2 0.0003 --c3 128
  subtraj cluster athens-small.txt --algorithm psc --as-published --c2 0.0003 --c3 128")]
pub struct Args {
    #[arg(long, default_value = "psc-refined", value_parser = choice_showing(Method::makes_clusterings))]
    algorithm: Method,
    #[command(flatten)]
    scoring: ScoringFlags,
    /// For sc-l: the vertices of every centre
    #[arg(long, value_name = "L")]
    length: Option<usize>,
    /// For sc-m: the fewest members of a cluster
    #[arg(long, value_name = "M")]
    size: Option<usize>,
    /// For psc-refined: how long to search, as a multiple of the default, up to 10000 [default: 1]
    #[arg(long, value_name = "E")]
    effort: Option<f64>,
    /// For psc-refined: another seed gives another search [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Take no shortcuts: every Δ, every candidate, every round
    #[arg(long)]
    exhaustive: bool,
    /// For sc-l, sc-m and psc: give exactly what the authors' program does, slips included
    #[arg(long)]
    as_published: bool,
    /// For psc --as-published: the authors' thinning factor; 0 thins nothing [default: 0.2]
    #[arg(long, value_name = "F")]
    thinning: Option<f64>,
    #[command(flatten)]
    threads: Threads,
    /// Write the clustering: .txt (exchange format), .csv, .json or .geojson
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the metrics as one JSON object
    #[arg(long)]
    json: bool,
    /// Neither show progress nor score the result
    #[arg(long, conflicts_with = "json", requires = "output")]
    quiet: bool,
    #[command(flatten)]
    data: Data,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let request = ClusterRequest {
            method: self.algorithm,
            scoring: self.scoring.scoring(),
            length: self.length,
            size: self.size,
            exhaustive: self.exhaustive,
            as_published: self.as_published,
            thinning: self.thinning,
            effort: self.effort,
            seed: self.seed,
            threads: self.threads.count(),
        };
        request.check()?;
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let data = input.data();
        let objective = request.scoring.objective;
        let weights = self.scoring.weights_aloud(data);
        let start = Instant::now();
        let cluster = |monitor: &Monitor| request.cluster(data, weights, monitor);
        let clusters =
            if self.quiet { cluster(&Monitor::default()) } else { watched("searching", cluster) }?;
        let provenance = Provenance::since(start, request.describe(weights));

        warn_of_planar_geojson(&input, &self.output);
        if let Some(path) = &self.output {
            provenance.write(path, &input, &clusters)?;
        }
        if self.quiet {
            return Ok(());
        } else if !self.json {
            print(format!(
                "method          {}\nseconds         {:.3}",
                provenance.method, provenance.seconds
            ))?;
        }
        super::score::show(
            &crate::evaluate(data, &clusters, objective, weights)?,
            weights,
            self.json,
        )?;
        if clusters.is_empty() {
            say(&ClusterRequest::advice());
        } else if self.output.is_none() && !self.json {
            eprintln!("pass --output FILE (.txt, .csv, .json or .geojson) to keep the clusters");
        }
        Ok(())
    }
}
