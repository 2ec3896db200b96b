//! The arguments that several verbs share.

use anyhow::{Result, ensure};
use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::sync::Once;
use subtraj_harness::claims;
use subtraj_harness::experiment::LimitsEntry;
use subtraj_harness::experiment::filter::Condition;
use subtraj_harness::experiment::value::{Memory, Time};
use subtraj_harness::plan::{self, Plan, StandIns, Synthetic};
use subtraj_harness::profile::Profile;
use subtraj_harness::selection::Selection;
use subtraj_harness::store::{Ledger, Store};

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
    /// The keys are experiment, dataset, program, kind, objective, c2, delta and size, and the
    /// parameters of commands.
    #[arg(long)]
    filter: Vec<Condition>,
    /// For each run, such as 30s; goes before the profile's and the experiment's
    #[arg(long, value_name = "T")]
    time_limit: Option<Time>,
    /// Likewise, such as 4GiB
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<Memory>,
    /// Whose files the synthetic-… names mean
    #[arg(long, value_name = "WHOSE", default_value = "ours", value_parser = subtraj::cli::choice::<Synthetic>())]
    synthetic: Synthetic,
    /// The subtraj to measure [default: the one beside this program]
    #[arg(long, value_name = "FILE", env = "SUBTRAJ_BIN")]
    subtraj: Option<PathBuf>,
}

impl Choice {
    /// The store in `results` tells which missing data is only away.
    pub fn load(&self, experiments: &[PathBuf], results: &Path) -> Result<(Vec<Plan>, Selection)> {
        // A store that cannot be read gets its error when its attempts are wanted.
        let ledger =
            LazyCell::new(|| Store::at(results).and_then(|store| Ledger::read_plans(&store)));
        let has_had = |experiment: &str, dataset: &str| {
            ledger.as_ref().is_ok_and(|ledger| ledger.has_had(experiment, dataset))
        };
        let mut plans =
            plan::load(experiments, StandIns { synthetic: self.synthetic, has_had: &has_had })?;
        claims::check(experiments)?;
        check_keys("--filter", &self.filter, &plans)?;
        let is_any_left_out = leave_out_unmet(&mut plans);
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
            subtraj: self.subtraj.clone(),
            ..Selection::default()
        };
        ensure!(
            selection.runs(&plans).next().is_some() || is_any_left_out && plans.is_empty(),
            "no run is left; check the experiment files, --filter and --profile"
        );
        Ok((plans, selection))
    }
}

/// Drops the experiments whose variable is not set, says so once, and tells if there were any.
fn leave_out_unmet(plans: &mut Vec<Plan>) -> bool {
    static SAID: Once = Once::new();
    let unmet = Vec::from_iter(plans.extract_if(.., |plan| plan.lacks.is_some()));
    SAID.call_once(|| {
        for Plan { name, lacks, .. } in &unmet {
            let variable = lacks.as_deref().unwrap_or_default();
            anstream::eprintln!(
                "note: the experiment {name} is left out, as {variable} is not set"
            );
        }
    });
    !unmet.is_empty()
}

/// Refuses a key among the values of `flag` that no run has.
pub fn check_keys(flag: &str, conditions: &[Condition], plans: &[Plan]) -> Result<()> {
    for filter in conditions.iter().flat_map(|condition| &condition.0) {
        let programs = plans.iter().flat_map(|plan| &plan.runs).map(|run| &run.program);
        filter.check_keys(programs).map_err(|cause| anyhow::anyhow!("{flag}: {cause}"))?;
    }
    Ok(())
}
