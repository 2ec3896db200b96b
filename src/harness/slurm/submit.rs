//! Submits jobs as arrays, as many as the cluster takes.

use super::Options;
use super::queue::{Array, JOB_NAME, call};
use crate::harness::digest;
use crate::harness::job::Job;
use crate::harness::store::{Store, write_versioned};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

/// A task also reads the data and checks the output. Our own limits must strike before Slurm's.
const SPARE_MINUTES: u64 = 5;
const SPARE_MEBIBYTES: u64 = 512;

/// What sbatch says when a user, an account or the cluster has too many jobs.
const FULL_QUEUE: [&str; 3] = ["MaxSubmit", "GrpSubmit", "temporarily unable"];

/// What the tasks of one array ask for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Needs {
    minutes: u64,
    mebibytes: u64,
    threads: u32,
}

impl Needs {
    fn of(job: &Job) -> Self {
        let seconds = job.limits.seconds * f64::from(1 + job.warmup);
        Self {
            minutes: (seconds / 60.0).ceil() as u64 + SPARE_MINUTES,
            mebibytes: (job.limits.bytes >> 20) + SPARE_MEBIBYTES,
            threads: job.threads,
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

fn shell_word(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

pub struct Submitted {
    pub keys: Vec<String>,
    /// What sbatch said, if the queue had no room for the rest.
    pub refusal: Option<anyhow::Error>,
}

pub fn submit(store: &Store, jobs: &[&Job], options: &Options) -> Result<Submitted> {
    let mut largest = largest_array(&call(Command::new("scontrol").args(["show", "config"]))?)
        .context("this cluster allows no job arrays")?;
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
                Err(error)
                    if !FULL_QUEUE.iter().any(|phrase| error.to_string().contains(phrase)) =>
                {
                    return Err(error);
                }
                // The cap is not ours to read, and other jobs count towards it, so it is felt for.
                Err(_) if array.len() > 1 => largest = array.len() / 2,
                Err(error) => return Ok(Submitted { keys, refusal: Some(error) }),
            }
        }
    }
    Ok(Submitted { keys, refusal: None })
}

fn submit_array(store: &Store, jobs: &[&Job], needs: Needs, options: &Options) -> Result<()> {
    let logs = store.folder("slurm/logs");
    std::fs::create_dir_all(&logs)?;
    let batch = store.folder("slurm/batches").join(format!("{}.json", digest::of_value(&jobs)));
    write_versioned(&batch, &jobs)?;
    let (this, batch) = (shell_word(&std::env::current_exe()?), shell_word(&batch));
    let mut sbatch = Command::new("sbatch");
    sbatch.args([
        "--parsable",
        "--requeue",
        "--ntasks=1",
        "--output=%A_%a.log",
        "--job-name",
        JOB_NAME,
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
    let reply = call(&mut sbatch)?;
    // A federation appends ";cluster".
    let id: String = reply.trim().chars().take_while(char::is_ascii_digit).collect();
    ensure!(!id.is_empty(), "sbatch replied {reply:?} where a job id is expected");
    eprintln!("submitted {} runs as Slurm array {id}", jobs.len());
    let path = store.folder("slurm/submitted").join(format!("{id}.json"));
    write_versioned(&path, &Array { id, keys: jobs.iter().map(|job| job.key.clone()).collect() })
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
