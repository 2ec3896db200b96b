//! The arguments that several verbs share.

use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use subtraj::harness::experiment::LimitsEntry;
use subtraj::harness::experiment::filter::Condition;
use subtraj::harness::experiment::value::{Memory, Time};
use subtraj::harness::plan::{self, Plan, Synthetic};
use subtraj::harness::profile::Profile;
use subtraj::harness::selection::Selection;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Results {
    /// The folder of tables, and of the store of runs
    #[arg(long, value_name = "DIR", default_value = "results")]
    pub results: PathBuf,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Choice {
    /// Limits and omissions from profiles.yaml: default, full or paper
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Only runs with KEY=VALUE,… (* is a wildcard), or with this word in a name; may be repeated
    ///
    /// The keys are experiment, dataset, program, kind, objective, c2, delta and size.
    #[arg(long)]
    filter: Vec<Condition>,
    /// For each run, such as 30s; goes before the profile's and the experiment's
    #[arg(long, value_name = "T")]
    time_limit: Option<Time>,
    /// Likewise, such as 4GiB
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<Memory>,
    /// Whose files the synthetic-… names mean
    #[arg(long, value_name = "WHOSE", default_value = "ours")]
    synthetic: Synthetic,
}

impl Choice {
    pub fn load(&self, experiments: &[PathBuf]) -> Result<(Vec<Plan>, Selection)> {
        let plans = plan::load(experiments, self.synthetic)?;
        let folder = plans.first().map_or(Path::new("."), |plan| &plan.folder);
        let selection = Selection {
            profile: self
                .profile
                .as_ref()
                .map(|name| Profile::named(name, folder))
                .transpose()?
                .unwrap_or_default(),
            conditions: self.filter.clone(),
            limits: LimitsEntry { time: self.time_limit, memory: self.memory_limit },
            first_only: false,
        };
        ensure!(
            selection.runs(&plans).next().is_some(),
            "no run is left; check the experiment files, --filter and --profile"
        );
        Ok((plans, selection))
    }
}
