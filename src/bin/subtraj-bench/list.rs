use crate::arguments::Choice;
use serde_json::json;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use subtraj::harness::check;
use subtraj::harness::plan::{Run, Task};
use subtraj::internal::print;

/// Check experiment files and list their runs; runs nothing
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
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (plans, selection) = self.choice.load(&self.experiments)?;
        let mut counts = HashMap::new();
        for (plan, run) in selection.runs(&plans) {
            for repeat in 0..selection.profile.repeats(run) {
                if !self.json {
                    print(run.program.on(&run.case))?;
                    continue;
                }
                let mut task = run.case.task;
                if let Task::Cluster { c3: None, .. } = task {
                    let count = counts
                        .entry(Arc::as_ptr(&run.data))
                        .or_insert_with(|| run.data.trajectory_count());
                    task = count.map_or(task, |count| task.with_default_c3(count));
                }
                let limits = selection.limits(plan, run);
                let mut line = describe(run, task);
                (line["repeat"], line["time_limit_s"], line["memory_limit_bytes"]) =
                    (json!(repeat), json!(limits.seconds), json!(limits.bytes));
                print(line)?;
            }
        }
        let warnings = [check::missing(&plans, &selection), check::slips(&plans)];
        warnings.iter().flatten().for_each(|warning| eprintln!("warning: {warning}"));
        let count = warnings.iter().flatten().count();
        anyhow::ensure!(count == 0 || !self.strict, "{count} warning(s), and --strict allows none");
        Ok(())
    }
}

fn describe(Run { case, program, .. }: &Run, task: Task) -> serde_json::Value {
    let mut line = json!(task);
    line["task"] = json!(if matches!(task, Task::Cluster { .. }) { "cluster" } else { "find" });
    (line["experiment"], line["dataset"], line["program"]) =
        (json!(case.experiment), json!(case.dataset), json!(program.label));
    if let Some(builtin) = program.builtin() {
        (line["algorithm"], line["exhaustive"], line["threads"]) =
            (json!(builtin.method), json!(builtin.exhaustive), json!(builtin.threads));
        line["as_published"] = json!(builtin.as_published);
        if let Some((parameter, value)) = builtin.method.entry().parameter.zip(builtin.parameter) {
            line[parameter.name()] = json!(value);
        }
    } else {
        line["parameters"] = json!(program.setup.parameters);
    }
    if let Some(seed) = case.seed {
        line["seed"] = json!(seed);
    }
    line
}
