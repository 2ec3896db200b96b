//! Submits jobs as arrays, as many as the cluster takes.

use super::queue::{Array, call, command};
use crate::digest;
use crate::job::Job;
use crate::slurm::shell_word;
use crate::store::{Store, write_versioned};
use anstream::eprintln;
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

/// A task also reads the data and checks the output. Our own limits must strike before Slurm's.
const SPARE_MINUTES: u64 = 5;
const SPARE_MEBIBYTES: u64 = 512;

/// What sbatch says when a user, an account or the cluster has too many jobs.
const FULL_QUEUE: [&str; 4] = ["MaxSubmit", "GrpSubmit", "temporarily unable", RETRYING];
/// At the cluster's MaxJobCount, sbatch says this and goes on trying for two minutes.
const RETRYING: &str = "sleeping and retrying";
/// What it says when the controller is overloaded or restarts.
const OUTAGE: [&str; 3] = ["timed out", "Unable to contact", "Zero Bytes"];

#[derive(Clone, Default)]
pub struct Options {
    /// Passed to sbatch
    pub partition: Option<String>,
    /// Passed to sbatch
    pub account: Option<String>,
    /// Submit and return; the same command later collects the runs and resubmits lost ones
    pub detach: bool,
}

/// What the tasks of one array ask for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Needs {
    minutes: u64,
    mebibytes: u64,
    threads: u32,
}

impl Needs {
    fn of(job: &Job) -> Self {
        let seconds = job.run.limits.seconds * f64::from(1 + job.run.program.setup.warmup);
        Self {
            minutes: (seconds / 60.0).ceil() as u64 + SPARE_MINUTES,
            mebibytes: (job.run.limits.bytes >> 20) + SPARE_MEBIBYTES,
            threads: job.run.program.builtin().map_or(1, |builtin| builtin.threads),
        }
    }
}

/// The most tasks in an array: indices stay below MaxArraySize, and max_array_tasks may be lower.
fn largest_array(configuration: &str) -> Option<usize> {
    let number_after = |name: &str| {
        let value = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    Some(number_after("MaxArraySize")?.min(number_after("max_array_tasks").unwrap_or(usize::MAX)))
        .filter(|&size| size > 0)
}

pub struct Submitted {
    pub keys: Vec<String>,
    /// What sbatch said, if it may take the rest later.
    pub refusal: Option<anyhow::Error>,
}

pub fn submit(store: &Store, jobs: &[&Job], options: &Options) -> Result<Submitted> {
    let says = |error: &anyhow::Error, phrases: &[&str]| {
        phrases.iter().any(|phrase| error.to_string().contains(phrase))
    };
    let mut largest = match call(command("scontrol").args(["show", "config"])) {
        Err(error) if says(&error, &OUTAGE) => {
            return Ok(Submitted { keys: Vec::new(), refusal: Some(error) });
        }
        configuration => {
            largest_array(&configuration?).context("this cluster allows no job arrays")?
        }
    };
    let mut alike = BTreeMap::<Needs, Vec<&Job>>::new();
    jobs.iter().for_each(|&job| alike.entry(Needs::of(job)).or_default().push(job));
    let mut keys = Vec::new();
    for (needs, jobs) in alike {
        let mut rest = &jobs[..];
        while !rest.is_empty() {
            let (array, later) = rest.split_at(largest.min(rest.len()));
            match submit_array(store, array, needs, options) {
                Ok(()) => {
                    keys.extend(array.iter().map(|job| job.key.clone()));
                    rest = later;
                }
                // The cap is not ours to read, and other jobs count towards it, so it is felt for.
                Err(error) if says(&error, &FULL_QUEUE) && array.len() > 1 => {
                    largest = array.len() / 2
                }
                Err(error) if says(&error, &FULL_QUEUE) || says(&error, &OUTAGE) => {
                    return Ok(Submitted { keys, refusal: Some(error) });
                }
                Err(error) => {
                    let Needs { minutes, mebibytes, threads } = needs;
                    bail!(
                        "{error}; each task asks for {minutes} minutes, {mebibytes} MiB and {threads} CPU(s)"
                    )
                }
            }
        }
    }
    Ok(Submitted { keys, refusal: None })
}

fn submit_array(store: &Store, jobs: &[&Job], needs: Needs, options: &Options) -> Result<()> {
    let logs = store.folder("slurm/logs");
    std::fs::create_dir_all(&logs)?;
    let name = format!("subtraj-{}", &digest::of_value(&jobs)[..16]);
    let batch = store.folder("slurm/batches").join(format!("{name}.json"));
    write_versioned(&batch, &jobs)?;
    // Known by its name beforehand, since sbatch may lose the answer to a request that got through.
    let array = Array { id: name.clone(), keys: jobs.iter().map(|job| job.key.clone()).collect() };
    write_versioned(&store.folder("slurm/submitted").join(format!("{name}.json")), &array)?;
    let this = shell_word(&std::env::current_exe()?);
    let batch = shell_word(&batch);
    let mut sbatch = command("sbatch");
    sbatch.args([
        "--parsable",
        "--requeue",
        "--ntasks=1",
        "--output=%A_%a.log",
        "--job-name",
        &name,
    ]);
    sbatch.arg("--chdir").arg(&logs).args([
        format!("--array=0-{}", jobs.len() - 1),
        format!("--time={}", needs.minutes),
        format!("--mem={}M", needs.mebibytes),
        format!("--cpus-per-task={}", needs.threads),
        format!("--wrap=exec {this} task {batch} \"$SLURM_ARRAY_TASK_ID\""),
    ]);
    sbatch.args(options.partition.iter().map(|name| format!("--partition={name}")));
    sbatch.args(options.account.iter().map(|name| format!("--account={name}")));
    let reply = reply_without_retries(sbatch)?;
    // A federation appends ";cluster".
    let id: String = reply.trim().chars().take_while(char::is_ascii_digit).collect();
    ensure!(!id.is_empty(), "sbatch replied {reply:?} where a job id is expected");
    eprintln!("submitted {} runs as Slurm array {id}", jobs.len());
    Ok(())
}

fn reply_without_retries(mut sbatch: Command) -> Result<String> {
    let child = sbatch.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.context("cannot run sbatch; is Slurm installed here?")?;
    let mut said = Vec::new();
    for line in child.stderr.take().into_iter().flat_map(|errors| BufReader::new(errors).lines()) {
        said.push(line?);
        if said.last().is_some_and(|line| line.contains(RETRYING)) {
            child.kill()?;
            child.wait()?;
            bail!("sbatch failed: {}", said.join(" "));
        }
    }
    let reply = child.wait_with_output()?;
    ensure!(reply.status.success(), "sbatch failed: {}", said.join(" "));
    Ok(String::from_utf8_lossy(&reply.stdout).into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_array_limit_is_the_lower_of_two_settings() {
        assert_eq!(super::largest_array("MaxArraySize            = 1001\n"), Some(1001));
        assert_eq!(
            super::largest_array(
                "MaxArraySize = 1001\nSchedulerParameters = max_array_tasks=50,defer"
            ),
            Some(50)
        );
        assert_eq!(super::largest_array("MaxArraySize = 0\n"), None);
    }
}
