use super::data::{Data, Scoring, aloud};
use super::progress::Meter;
use crate::cli::print;
use crate::format::Provenance;
use crate::registry::{Method, Request};
use crate::{Cluster, Dataset, Monitor, Options, Weights};
use anyhow::{Result, anyhow};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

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
    #[command(flatten)]
    settings: Settings,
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

#[derive(clap::Args)]
pub struct Settings {
    #[arg(long, default_value = "psc-refined")]
    algorithm: Method,
    #[command(flatten)]
    pub scoring: Scoring,
    /// For sc-l: the vertices of every centre
    #[arg(long, value_name = "L")]
    length: Option<NonZeroUsize>,
    /// For sc-m: the fewest members of a cluster
    #[arg(long, value_name = "M")]
    size: Option<NonZeroUsize>,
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
    /// The result does not depend on this [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
}

impl Settings {
    /// The method and all that decides its result, for the output's header.
    fn describe(&self, Weights { c1, c2, c3 }: Weights) -> String {
        let algorithm = self.algorithm;
        let objective = self.scoring.objective;
        let words = [
            Some(format!("{algorithm} objective={objective} c1={c1} c2={c2} c3={c3}")),
            self.length.map(|length| format!("length={length}")),
            self.size.map(|size| format!("size={size}")),
            self.thinning.map(|thinning| format!("thinning={thinning}")),
            self.effort.map(|effort| format!("effort={effort}")),
            self.seed.map(|seed| format!("seed={seed}")),
            self.exhaustive.then(|| "exhaustive".to_owned()),
            self.as_published.then(|| "as-published".to_owned()),
            (algorithm.is_competitor() || self.as_published)
                .then(|| "(subtraj's reimplementation)".to_owned()),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub fn request(&self) -> Result<Request> {
        let request = Request {
            method: self.algorithm,
            length: self.length.map(NonZeroUsize::get),
            size: self.size.map(NonZeroUsize::get),
            exhaustive: self.exhaustive,
            as_published: self.as_published,
            thinning: self.thinning,
            effort: self.effort,
            seed: self.seed,
        };
        request.check(self.scoring.objective, "--").map_err(|cause| anyhow!(cause))?;
        Ok(request)
    }

    pub fn cluster(
        &self,
        data: &Dataset,
        weights: Weights,
        monitor: &Monitor,
    ) -> Result<(Vec<Cluster>, Provenance)> {
        let start = Instant::now();
        let mut options = Options::new(self.scoring.objective, weights);
        options.threads = self.threads.unwrap_or(0).into();
        let clusters = self.request()?.cluster(data, options, monitor)?;
        let seconds = start.elapsed().as_secs_f64();
        Ok((clusters, Provenance { method: self.describe(weights), seconds }))
    }
}

pub const NONE_PAYS: &str =
    "no cluster pays for itself; raise --c3 or lower --c2, or split a long track with --split-gap";

impl Args {
    pub fn run(self) -> Result<()> {
        self.settings.request()?;
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let data = input.data();
        let objective = self.settings.scoring.objective;
        let weights = aloud(self.settings.scoring.weights(data));
        let meter = Meter::start("searching", self.quiet);
        let (clusters, provenance) = self.settings.cluster(
            data,
            weights,
            &Monitor::new(&|progress| meter.follow(progress)),
        )?;
        drop(meter);

        super::data::warn_of_planar_geojson(&input, &self.output);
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
            eprintln!("{NONE_PAYS}");
        } else if self.output.is_none() && !self.json {
            eprintln!("pass --output FILE (.txt, .csv, .json or .geojson) to keep the clusters");
        }
        Ok(())
    }
}
