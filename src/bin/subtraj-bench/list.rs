use crate::arguments::{Choice, Results};
use anstream::eprintln;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_engine::message::counted;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::{Verdict, decide};
use subtraj_harness::plan::{self, Run, StandIns, Synthetic, Task};
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::today::{self, Command, Experiment, Purpose};
use subtraj_harness::{check, claims};
use subtraj_report::why::state;

/// Check experiment and claims files, and list the runs; runs nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench list experiments --profile default --json")]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true, value_name = "EXPERIMENT")]
    experiments: Vec<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Fail if there is any warning: missing data or programs, or a selection that matches nothing
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (count, slips) = claims::check(&self.experiments)?;
        if count > 0 {
            eprintln!("{} to judge", counted(count, "claim"));
        }
        let stand_ins = StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false };
        if count > 0 && plan::load(&self.experiments, stand_ins)?.is_empty() {
            return self.warn(&slips);
        }
        let (plans, selection) = self.choice.load(&self.experiments, &self.folder.results)?;
        // Freeing a large store piece by piece takes a tenth as long as reading it.
        let ledger = ManuallyDrop::new(Ledger::read(&Store::at(&self.folder.results)?)?);
        let attempts = Attempts::of(&ledger);
        let command = Command { selection: &selection, purpose: Purpose::List };
        let mut missing = BTreeSet::new();
        let mut states = BTreeMap::<String, usize>::new();
        for (plan, experiment) in
            plans.iter().zip(today::of_plans(&ledger, &attempts, &plans, command)?)
        {
            let runs =
                plan.runs.iter().flat_map(|run| std::iter::repeat_n(run, run.repeats as usize));
            let verdicts = runs.zip(decide(&experiment.snapshot, &attempts));
            let mut lines = Vec::new();
            for (run, verdict) in verdicts.filter(|(_, verdict)| verdict.is_selected()) {
                *states.entry(state(&verdict)).or_default() += 1;
                lines.push(match self.json {
                    true => describe(run, &verdict, &experiment).to_string(),
                    false => run.program.on(&run.case),
                });
            }
            if !lines.is_empty() {
                print(lines.join("\n"))?;
            }
            missing.extend(experiment.missing);
        }
        if !ledger.attempts.is_empty() && !self.json {
            let states =
                Vec::from_iter(states.iter().map(|(state, count)| format!("{count} {state}")));
            eprintln!("in {}: {}", self.folder.results.display(), states.join(", "));
        }
        self.warn(&Vec::from_iter(missing.into_iter().chain(check::slips(&plans)).chain(slips)))
    }

    fn warn(&self, warnings: &[String]) -> anyhow::Result<()> {
        warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let count = warnings.len();
        anyhow::ensure!(count == 0 || !self.strict, "{count} warning(s), and --strict allows none");
        Ok(())
    }
}

fn describe(
    Run { case, program, data, .. }: &Run,
    verdict: &Verdict,
    experiment: &Experiment,
) -> serde_json::Value {
    let count =
        || data.source.trajectory_count().or_else(|| experiment.trajectory_count(verdict.run.data));
    let task = match case.task {
        Task::Cluster { c3: None, .. } => {
            count().map_or(case.task, |count| case.task.with_default_c3(count))
        }
        task => task,
    };
    let mut line = json!(task);
    line["task"] = json!(if matches!(task, Task::Cluster { .. }) { "cluster" } else { "find" });
    (line["experiment"], line["dataset"], line["program"]) =
        (json!(case.experiment), json!(case.dataset), json!(program.label));
    if let Some(builtin) = program.builtin() {
        (line["algorithm"], line["exhaustive"], line["threads"]) =
            (json!(builtin.method), json!(builtin.exhaustive), json!(builtin.threads));
        line["as_published"] = json!(builtin.as_published);
        if let Some((parameter, value)) = builtin.method.entry().parameter.zip(builtin.parameter) {
            line[parameter.setting().name()] = json!(value);
        }
    } else {
        line["parameters"] = json!(program.setup.parameters);
    }
    if let Some(seed) = case.seed {
        line["seed"] = json!(seed);
    }
    let limits = verdict.run.limits;
    (line["repeat"], line["time_limit_s"], line["memory_limit_bytes"]) =
        (json!(verdict.repeat), json!(limits.seconds), json!(limits.bytes));
    line["state"] = json!(state(verdict));
    line
}
