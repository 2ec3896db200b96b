use crate::data::{Data, Scoring};
use anyhow::{Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use subtraj::internal::{AlgorithmName, Provenance, envelope, map_construct, print};
use subtraj::{Algorithm, Cluster, Dataset, Objective, Options, Progress};

/// Cluster the subtrajectories
///
/// Lowers the score c1·clusters + c2·spread + c3·(share of vertices left uncovered).
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj cluster trips.csv --output clusters.geojson
  subtraj cluster trips.csv --objective centre --c2 0.1
  subtraj cluster athens-small.txt --algorithm sc-l --length 16 --c2 0.0003 --c3 128")]
pub struct Args {
    #[arg(long, default_value = "psc-refined")]
    algorithm: AlgorithmName,
    #[command(flatten)]
    scoring: Scoring,
    /// For sc-l: the vertices of every centre
    #[arg(long, value_name = "L")]
    length: Option<NonZeroUsize>,
    /// For sc-m: the fewest members of a cluster
    #[arg(long, value_name = "M")]
    size: Option<NonZeroUsize>,
    /// Take no shortcuts: every Δ, every candidate, every round
    #[arg(long)]
    exhaustive: bool,
    /// The result does not depend on this [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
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
    /// `None` for a competitor.
    fn ours(&self) -> Result<Option<Algorithm>> {
        use AlgorithmName::*;
        ensure!(
            self.length.is_none() || self.algorithm == ScL,
            "--length goes with --algorithm sc-l"
        );
        ensure!(self.size.is_none() || self.algorithm == ScM, "--size goes with --algorithm sc-m");
        Ok(match (self.algorithm, self.length.or(self.size)) {
            (Psc, _) => Some(Algorithm::Psc),
            (PscRefined, _) => Some(Algorithm::PscRefined),
            (ScL, Some(length)) => Some(Algorithm::FixedLength(length.get())),
            (ScM, Some(size)) => Some(Algorithm::FixedSize(size.get())),
            (ScL, None) => bail!("sc-l needs --length"),
            (ScM, None) => bail!("sc-m needs --size"),
            (Envelope, _) if self.scoring.objective != Objective::Means => {
                bail!("envelope needs --objective means")
            }
            (Envelope | MapConstruct, _) if self.exhaustive => {
                bail!("--exhaustive does not go with {}", self.algorithm)
            }
            (Envelope | MapConstruct, _) => None,
        })
    }

    pub fn run(self) -> Result<()> {
        let ours = self.ours()?;
        self.data.check_output(self.output.as_deref())?;
        let input = self.data.read_aloud()?;
        let (data, objective) = (input.data(), self.scoring.objective);
        let (weights, start) = (self.scoring.weights(data), Instant::now());
        let clusters = match ours {
            Some(algorithm) => {
                let mut options = Options::new(objective, weights);
                (options.algorithm, options.exhaustive) = (algorithm, self.exhaustive);
                options.threads = self.threads.unwrap_or(0).into();
                if self.quiet {
                    subtraj::cluster(data, &options)?
                } else {
                    with_progress(data, &options)?
                }
            }
            None if self.algorithm == AlgorithmName::Envelope => envelope(data, weights),
            None => map_construct(data),
        };

        let method = [
            Some(format!(
                "{} objective={objective} c1={} c2={} c3={}",
                self.algorithm, weights.c1, weights.c2, weights.c3
            )),
            self.length.map(|length| format!("length={length}")),
            self.size.map(|size| format!("size={size}")),
            self.exhaustive.then(|| "exhaustive".to_owned()),
            ours.is_none().then(|| "(subtraj's reimplementation)".to_owned()),
        ];
        let method = method.into_iter().flatten().collect::<Vec<_>>().join(" ");
        let provenance = Provenance { method, seconds: start.elapsed().as_secs_f64() };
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
        crate::score::show(
            &subtraj::evaluate(data, &clusters, objective, weights)?,
            weights,
            self.json,
        )?;
        if clusters.is_empty() {
            eprintln!(
                "no cluster pays for itself; raise --c3 or lower --c2, or split a long track with --split-gap"
            );
        } else if self.output.is_none() && !self.json {
            eprintln!("pass --output FILE (.txt, .csv, .json or .geojson) to keep the clusters");
        }
        Ok(())
    }
}

/// A bar on a terminal, and elsewhere a line every few seconds.
fn with_progress(data: &Dataset, options: &Options) -> Result<Vec<Cluster>> {
    const SECONDS_A_LINE: u64 = 5;
    let bar = ProgressBar::new(100)
        .with_style(ProgressStyle::with_template("{elapsed:>4} {bar:30} {msg}")?);
    let is_terminal = std::io::stderr().is_terminal();
    if is_terminal {
        bar.set_message("searching");
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    let (start, lines) = (Instant::now(), AtomicU64::new(0));
    let clusters = subtraj::cluster_with_progress(data, options, |progress| {
        let due = start.elapsed().as_secs() / SECONDS_A_LINE;
        if !is_terminal && lines.fetch_max(due, Ordering::Relaxed) >= due {
            return;
        }
        let (share, message) = match progress {
            Progress::Covering { clusters, covered } => {
                (covered, format!("{clusters} clusters cover {:.0}%", 100.0 * covered))
            }
            Progress::Refining { spent } => (spent, format!("refining, {:.0}%", 100.0 * spent)),
            _ => return,
        };
        if is_terminal {
            bar.set_position((100.0 * share) as u64);
            bar.set_message(message);
        } else {
            eprintln!("{} s: {message}", start.elapsed().as_secs());
        }
    });
    bar.finish_and_clear();
    Ok(clusters?)
}
