//! Sends jobs to Slurm as arrays. Each task stores its own record, over a shared file system.

use super::digest;
use super::execute::describe;
use super::job::{Inputs, Job};
use super::measure::Leash;
use super::store::{Store, read_versioned, write_versioned};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const JOB_NAME: &str = "subtraj";
/// A task also reads the data and checks the output. Our own limits must strike before Slurm's.
const SPARE_MINUTES: u64 = 5;
const SPARE_MEBIBYTES: u64 = 512;
const ATTEMPTS: u32 = 3;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Slurm", about = None, long_about = None)]
pub struct Options {
    /// Passed to sbatch
    #[arg(long)]
    pub partition: Option<String>,
    /// Passed to sbatch
    #[arg(long)]
    pub account: Option<String>,
    /// Submit and return; the same command later collects the runs and resubmits lost ones
    #[arg(long)]
    pub detach: bool,
}

/// An array that was submitted.
#[derive(Serialize, Deserialize)]
struct Array {
    id: String,
    /// By task index.
    keys: Vec<String>,
}

/// One of our tasks that Slurm has not finished with.
pub struct Queued {
    array: String,
    pub state: String,
}

fn call(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let reply =
        command.output().with_context(|| format!("cannot run {name}; is Slurm installed here?"))?;
    ensure!(
        reply.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&reply.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&reply.stdout).into())
}

/// This store's tasks in the queue, by the key of their run.
pub fn queued(store: &Store) -> Result<HashMap<String, Queued>> {
    let arrays: Vec<Array> = store.read_all("slurm/submitted")?;
    if arrays.is_empty() {
        return Ok(HashMap::new());
    }
    let listing = call(Command::new("squeue").args([
        "--me",
        "--all",
        "--noheader",
        "--array",
        "--name",
        JOB_NAME,
        "--format=%F %K %T",
    ]))?;
    let task = |line: &str| {
        let [id, index, state] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let key =
            arrays.iter().find(|array| array.id == id)?.keys.get(index.parse::<usize>().ok()?)?;
        Some((key.clone(), Queued { array: id.to_owned(), state: state.to_lowercase() }))
    };
    Ok(listing.lines().filter_map(task).collect())
}

/// Returns how many tasks there were.
pub fn cancel(store: &Store) -> Result<usize> {
    let queued = queued(store)?;
    if !queued.is_empty() {
        call(
            Command::new("scancel")
                .args(queued.values().map(|task| &task.array).collect::<HashSet<_>>()),
        )?;
    }
    Ok(queued.len())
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

fn submit(store: &Store, jobs: &[&Job], options: &Options) -> Result<()> {
    let largest = largest_array(&call(Command::new("scontrol").args(["show", "config"]))?)
        .context("this cluster allows no job arrays")?;
    let mut alike = BTreeMap::<[u64; 3], Vec<&Job>>::new();
    for &job in jobs {
        let minutes = (job.limits.seconds / 60.0).ceil() as u64 + SPARE_MINUTES;
        alike
            .entry([minutes, (job.limits.bytes >> 20) + SPARE_MEBIBYTES, job.threads.into()])
            .or_default()
            .push(job);
    }
    let logs = store.folder("slurm/logs");
    std::fs::create_dir_all(&logs)?;
    for ([minutes, mebibytes, threads], jobs) in alike {
        for jobs in jobs.chunks(largest) {
            let batch =
                store.folder("slurm/batches").join(format!("{}.json", digest::of_value(&jobs)));
            write_versioned(&batch, &jobs)?;
            let mut sbatch = Command::new("sbatch");
            sbatch
                .args([
                    "--parsable",
                    "--requeue",
                    "--ntasks=1",
                    "--output=%A_%a.log",
                    "--job-name",
                    JOB_NAME,
                ])
                .arg("--chdir")
                .arg(&logs);
            sbatch.args([
                format!("--array=0-{}", jobs.len() - 1),
                format!("--time={minutes}"),
                format!("--mem={mebibytes}M"),
            ]);
            sbatch.arg(format!("--cpus-per-task={threads}"));
            sbatch.args(options.partition.iter().map(|name| format!("--partition={name}")));
            sbatch.args(options.account.iter().map(|name| format!("--account={name}")));
            let (this, batch) = (shell_word(&std::env::current_exe()?), shell_word(&batch));
            let reply = call(
                sbatch.arg(format!("--wrap=exec {this} task {batch} \"$SLURM_ARRAY_TASK_ID\"")),
            )?;
            // A federation appends ";cluster".
            let id: String = reply.trim().chars().take_while(char::is_ascii_digit).collect();
            ensure!(!id.is_empty(), "sbatch replied {reply:?} where a job id is expected");
            eprintln!("submitted {} runs as Slurm array {id}", jobs.len());
            let path = store.folder("slurm/submitted").join(format!("{id}.json"));
            write_versioned(
                &path,
                &Array { id, keys: jobs.iter().map(|job| job.key.clone()).collect() },
            )?;
        }
    }
    Ok(())
}

/// Submits the jobs that are not queued yet and, unless detached, waits until all have a record.
/// A task that leaves the queue without one was lost or pre-empted, and is submitted again.
pub fn run(store: &Store, jobs: &[Job], options: &Options, leash: &Leash) -> Result<()> {
    let finished = |job: &Job| {
        Ok::<_, anyhow::Error>(store.record(&job.key)?.map(|record| record.provenance.finished))
    };
    // Each job with its attempts, and the time of the old record that it is to replace.
    let mut waiting =
        jobs.iter().map(|job| Ok((job, 0, finished(job)?))).collect::<Result<Vec<_>>>()?;
    let start = Instant::now();
    while !waiting.is_empty() {
        let queued = queued(store)?;
        let (mut due, mut left) = (Vec::new(), Vec::new());
        for (job, attempts, old) in waiting {
            match store
                .record(&job.key)?
                .filter(|record| Some(&record.provenance.finished) != old.as_ref())
            {
                Some(record) => eprintln!("{}", describe(job, &record)),
                None if queued.contains_key(&job.key) => left.push((job, attempts, old)),
                None if attempts == ATTEMPTS => {
                    bail!(
                        "{} left the queue {ATTEMPTS} times without a result; see {}",
                        job.title,
                        store.folder("slurm/logs").display()
                    )
                }
                None => {
                    due.push(job);
                    left.push((job, attempts + 1, old));
                }
            }
        }
        waiting = left;
        if !due.is_empty() {
            submit(store, &due, options)?;
        }
        if options.detach {
            break;
        }
        // The controller is shared, so a long wait asks it seldom.
        let wake = Instant::now()
            + (start.elapsed() / 20).clamp(Duration::from_secs(1), Duration::from_secs(60));
        while Instant::now() < wake && !waiting.is_empty() {
            leash.check().context("the Slurm jobs go on; `subtraj-bench cancel` ends them")?;
            std::thread::sleep(Duration::from_millis(50));
        }
    }
    Ok(())
}

/// What a task of an array does.
pub fn task(batch: &Path, index: usize) -> Result<()> {
    let jobs: Vec<Job> = read_versioned(batch)?.with_context(|| {
        format!("{} is missing; is the store on a shared file system?", batch.display())
    })?;
    let job = jobs.get(index).context("the batch has no such task")?;
    let record =
        job.carry_out(&Inputs::default(), &Leash::new()?)?.context("stopped from outside")?;
    crate::cli::print(describe(job, &record))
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
