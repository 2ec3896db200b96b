use super::data::{Data, ScoringFlags};
use crate::cli::print;
use crate::{Metrics, Weights};
use anyhow::Result;
use std::path::PathBuf;

/// Score a clustering from any program, and check that it is valid
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj score athens-small.txt clusters.txt --objective means --c1 1 --c2 0.0003 --c3 128"
)]
pub struct Args {
    #[command(flatten)]
    scoring: ScoringFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: Data,
    /// In the exchange format, or .json
    #[arg(help_heading = "Arguments")]
    clustering: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let input = self.data.read()?;
        let clusters = crate::read_clusters(&self.clustering, &input)?;
        let weights = self.scoring.weights_aloud(input.data());
        show(
            &crate::evaluate(input.data(), &clusters, self.scoring.scoring().objective, weights)?,
            weights,
            self.json,
        )
    }
}

pub fn show(metrics: &Metrics, weights: Weights, json: bool) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Report<'a> {
        #[serde(flatten)]
        metrics: &'a Metrics,
        valid: bool,
        #[serde(flatten)]
        weights: Weights,
    }
    if json {
        return print(serde_json::to_string(&Report {
            metrics,
            valid: metrics.is_valid(),
            weights,
        })?);
    }
    let validity = match metrics.is_valid() {
        true => "yes".to_owned(),
        false => format!(
            "no: overlap {}, centres outside their clusters {}",
            metrics.overlap, metrics.centres_not_members
        ),
    };
    let lines = [
        format!("score           {:.5}", metrics.score),
        format!("clusters        {}", metrics.clusters),
        format!("members         {:.1} a cluster, at most {}", metrics.mean_size, metrics.max_size),
        format!(
            "distance        {} on average, at most {}",
            metrics.mean_frechet as f32, metrics.max_frechet as f32
        ),
        format!(
            "uncovered       {} vertices, {:.1}%",
            metrics.uncovered,
            100.0 * metrics.uncovered_share
        ),
        format!("valid           {validity}"),
    ];
    print(lines.join("\n"))
}
