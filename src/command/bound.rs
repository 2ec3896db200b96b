use super::data::{Data, Scoring, aloud};
use super::progress::Meter;
use crate::cli::print;
use crate::{Bound, BoundOptions, Certificate, Dataset, Monitor, Objective, Weights};
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use subtraj_engine::cluster::in_pool;

/// Prove a score that no k-means clustering can beat
///
/// Tells how far a clustering is from the best possible. It binds every clustering whose members are
/// disjoint and hold their centres.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj bound athens-small.txt --c2 0.0003 --c3 128 --certificate prices.json
  subtraj bound athens-small.txt --check prices.json")]
pub struct Args {
    #[command(flatten)]
    settings: Settings,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args)]
pub struct Settings {
    #[command(flatten)]
    scoring: Scoring,
    /// Stop after this long, such as 30s or 2m, with the best bound so far [default: 9m]
    #[arg(long, value_name = "TIME", value_parser = duration, conflicts_with = "check")]
    budget: Option<Duration>,
    /// How much work to plan, as a multiple of the default, up to 10000 [default: 1]
    #[arg(long, value_name = "E", conflicts_with = "check")]
    effort: Option<f64>,
    /// Write the prices that prove the bound
    #[arg(long, value_name = "FILE", conflicts_with = "check")]
    pub certificate: Option<PathBuf>,
    /// Do not search, but verify these prices in one plain pass
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// The result does not depend on this, unless the budget runs out [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or("expected a time such as 30s, 2m or 1h")
}

pub const CUT_SHORT: &str =
    "the budget cut the search short; the bound holds, but a larger --budget would raise it";

/// What a bound is made from.
pub enum Basis {
    Search(Weights),
    Check(Certificate),
}

impl Basis {
    pub fn weights(&self) -> Weights {
        match self {
            Self::Search(weights) => *weights,
            Self::Check(certificate) => certificate.weights(),
        }
    }
}

impl Settings {
    /// With a note if c2 had to be chosen.
    pub fn basis(&self, data: &Dataset) -> Result<(Basis, Option<String>)> {
        ensure!(
            self.scoring.objective == Objective::Means,
            "the bound is for k-means; there is none for k-centre"
        );
        let Some(path) = &self.check else {
            let (weights, note) = self.scoring.weights(data);
            return Ok((Basis::Search(weights), note));
        };
        let certificate = Certificate::read(path)?;
        let weights @ Weights { c1, c2, c3 } = certificate.weights();
        ensure!(
            self.scoring.agrees_with(weights),
            "the certificate is for other weights: --c1 {c1} --c2 {c2} --c3 {c3}"
        );
        Ok((Basis::Check(certificate), None))
    }

    pub fn prove(&self, data: &Dataset, basis: Basis, monitor: &Monitor) -> Result<Bound> {
        let threads = self.threads.unwrap_or(0).into();
        let mut options = match basis {
            Basis::Search(weights) => BoundOptions::new(weights),
            Basis::Check(certificate) => {
                let lower_bound = in_pool(threads, || monitor.check(&certificate, data))??;
                return Ok(Bound { lower_bound, is_cut_short: false, certificate });
            }
        };
        options.threads = threads;
        options.budget = self.budget.unwrap_or(options.budget);
        options.effort = self.effort.unwrap_or(options.effort);
        let bound = monitor.lower_bound(data, &options)?;
        if let Some(path) = self.certificate.as_ref().filter(|_| !monitor.is_cancelled()) {
            bound.certificate.write(path)?;
        }
        Ok(bound)
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        self.data.check_writable("--certificate", self.settings.certificate.as_deref())?;
        let input = self.data.read_aloud()?;
        let start = Instant::now();
        let basis = aloud(self.settings.basis(input.data())?);
        let Weights { c1, c2, c3 } = basis.weights();
        let is_checked = matches!(basis, Basis::Check(_));
        let meter =
            Meter::start(if is_checked { "checking" } else { "clustering, to start from" }, false);
        let Bound { lower_bound: bound, is_cut_short, .. } = self.settings.prove(
            input.data(),
            basis,
            &Monitor::new(&|progress| meter.follow(progress)),
        )?;
        drop(meter);
        if is_cut_short {
            eprintln!("{CUT_SHORT}");
        }
        let seconds = start.elapsed().as_secs_f64();
        if self.json {
            return print(serde_json::json!({
                "lower_bound": bound, "c1": c1, "c2": c2, "c3": c3,
                "seconds": seconds, "cut_short": is_cut_short, "checked": is_checked,
            }));
        }
        // Rounded down, as all of it is.
        let shown = (bound * 1e5).floor() / 1e5;
        let how = if is_checked { "  (the certificate holds)" } else { "" };
        print(format!(
            "weights         c1={c1} c2={c2} c3={c3}\nseconds         {seconds:.3}\nlower_bound     {shown:.5}{how}"
        ))
    }
}
