use super::data::{Data, ScoringFlags, say};
use super::progress::watched;
use crate::cli::print;
use crate::{Bound, Weights};
use anyhow::Result;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use subtraj_formats::bound::{Basis, BoundRequest};
use subtraj_formats::quantity::duration;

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
    scoring: ScoringFlags,
    /// Stop after this long, such as 30s or 2m, with the best bound so far [default: 9m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    budget: Option<Duration>,
    /// How much work to plan, as a multiple of the default, up to 10000 [default: 1]
    #[arg(long, value_name = "E")]
    effort: Option<f64>,
    /// Write the prices that prove the bound
    #[arg(long, value_name = "FILE")]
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

impl Args {
    pub fn run(self) -> Result<()> {
        let request = BoundRequest {
            scoring: self.scoring.scoring(),
            budget: self.budget,
            effort: self.effort,
            certificate: self.certificate,
            check: self.check,
            threads: self.threads.unwrap_or(0).into(),
        };
        request.check()?;
        self.data.check_writable(request.certificate.as_deref())?;
        let input = self.data.read_aloud()?;
        let start = Instant::now();
        let (basis, note) = request.basis(input.data())?;
        note.inspect(say);
        let Weights { c1, c2, c3 } = basis.weights();
        let is_checked = matches!(basis, Basis::Check(_));
        let phase = if is_checked { "checking" } else { "clustering, to start from" };
        let proved = watched(phase, |monitor| request.prove(input.data(), basis, monitor))?;
        proved.warning().inspect(say);
        let Bound { lower_bound: bound, is_cut_short, .. } = proved;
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
