use crate::data::{Data, Scoring};
use crate::progress::Meter;
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use subtraj::internal::{in_pool, print};
use subtraj::{BoundOptions, Certificate, Monitor, Objective, Weights};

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
    scoring: Scoring,
    /// Stop after this long, such as 30s or 2m, with the best bound so far [default: 9m]
    #[arg(long, value_name = "TIME", value_parser = duration, conflicts_with = "check")]
    budget: Option<Duration>,
    /// How much work to plan, as a multiple of the default, up to 10000 [default: 1]
    #[arg(long, value_name = "E", conflicts_with = "check")]
    effort: Option<f64>,
    /// Write the prices that prove the bound
    #[arg(long, value_name = "FILE", conflicts_with = "check")]
    certificate: Option<PathBuf>,
    /// Do not search, but verify these prices in one plain pass
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// The result does not depend on this, unless the budget runs out [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: Data,
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or("expected a time such as 30s, 2m or 1h")
}

impl Args {
    pub fn run(self) -> Result<()> {
        ensure!(
            self.scoring.objective == Objective::Means,
            "the bound is for k-means; there is none for k-centre"
        );
        self.data.check_writable("--certificate", self.certificate.as_deref())?;
        let given = self.check.as_ref().map(Certificate::read).transpose()?;
        let input = self.data.read_aloud()?;
        let (data, threads, start) =
            (input.data(), self.threads.unwrap_or(0).into(), Instant::now());
        let weights =
            given.as_ref().map_or_else(|| self.scoring.weights(data), Certificate::weights);
        let Weights { c1, c2, c3 } = weights;
        let meter = Meter::start("clustering, to start from", false);
        let follow = |progress| meter.follow(progress);
        let monitor = Monitor::new(&follow);
        let (bound, is_cut_short) = if let Some(certificate) = given {
            ensure!(
                self.scoring.agrees_with(weights),
                "the certificate is for other weights: --c1 {c1} --c2 {c2} --c3 {c3}"
            );
            meter.show(0.0, "checking".to_owned());
            (in_pool(threads, || monitor.check(&certificate, data))??, false)
        } else {
            let mut options = BoundOptions::new(weights);
            options.threads = threads;
            options.budget = self.budget.unwrap_or(options.budget);
            options.effort = self.effort.unwrap_or(options.effort);
            let bound = monitor.lower_bound(data, &options)?;
            if let Some(path) = &self.certificate {
                bound.certificate.write(path)?;
            }
            (bound.lower_bound, bound.is_cut_short)
        };
        drop(meter);
        if is_cut_short {
            eprintln!(
                "the budget cut the search short; the bound holds, but a larger --budget would raise it"
            );
        }
        let (seconds, is_checked) = (start.elapsed().as_secs_f64(), self.check.is_some());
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
