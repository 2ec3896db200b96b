//! Sends jobs to Slurm as arrays. Each task stores its own record, over a shared file system.

mod queue;
mod submit;

pub use queue::{cancel, queued};
pub use submit::Options;

use super::identity::hashes;
use super::job::{Inputs, Job};
use super::measure::Leash;
use super::store::{Attempt, Store, read_versioned};
use anstream::eprintln;
use anyhow::{Context, Result, ensure};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A task that leaves the queue without a record is submitted up to this many times in all.
const ATTEMPTS: u32 = 3;
/// A controller that restarts or is overloaded answers again within this time.
const LONGEST_OUTAGE: Duration = Duration::from_secs(900);
/// With none of our tasks in it, a queue that stays full for so long has no room for us at all.
const LONGEST_REFUSAL: Duration = Duration::from_secs(3600);
/// How long the record of a task that has left the queue may take to show.
const GRACE: Duration = Duration::from_secs(3);

/// A job without its new record.
struct Waiting<'a> {
    job: &'a Job,
    attempts: u32,
    last_queued: Option<Instant>,
}

/// Submits the jobs that are not queued yet and, unless detached, waits until all have a record.
/// A task that leaves the queue without one was lost or pre-empted, and is submitted again.
/// `known` are the records that were there when the jobs were found to be due. Returns how many
/// jobs are left with Slurm.
pub fn run(
    store: &Store,
    jobs: &[Job],
    mut known: HashSet<PathBuf>,
    options: &Options,
    leash: &Leash,
) -> Result<usize> {
    let mut waiting =
        Vec::from_iter(jobs.iter().map(|job| Waiting { job, attempts: 0, last_queued: None }));
    let start = Instant::now();
    let mut last_answer = start;
    let mut last_progress = start;
    while !waiting.is_empty() {
        match queued(store) {
            Err(error) if options.detach || last_answer.elapsed() > LONGEST_OUTAGE => {
                return Err(error);
            }
            Err(error) => eprintln!("warning: {error:#}; asking again"),
            Ok(tasks) => {
                last_answer = Instant::now();
                let in_queue: HashSet<&str> = tasks.iter().map(|task| &*task.key).collect();
                collect(store, &mut waiting, &mut known)?;
                let refusal = submit_due(store, &mut waiting, &in_queue, options)?;
                let held_back = waiting.iter().filter(|one| one.last_queued.is_none()).count();
                match refusal {
                    Some(error) if options.detach => eprintln!(
                        "warning: Slurm did not take {held_back} runs; repeat this command to submit them ({error})"
                    ),
                    Some(error)
                        if in_queue.is_empty() && last_progress.elapsed() > LONGEST_REFUSAL =>
                    {
                        return Err(error);
                    }
                    Some(error) if in_queue.is_empty() => {
                        eprintln!("{held_back} runs wait until Slurm takes them ({error})")
                    }
                    _ => last_progress = Instant::now(),
                }
            }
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
    Ok(waiting.iter().filter(|one| one.last_queued.is_some()).count())
}

/// Reports the jobs that have a new attempt, which then no longer wait.
fn collect(store: &Store, waiting: &mut Vec<Waiting>, known: &mut HashSet<PathBuf>) -> Result<()> {
    // NFS remembers that a file was missing for up to a minute, or until its folder changes.
    std::fs::create_dir_all(store.folder("runs"))?;
    drop(tempfile::NamedTempFile::new_in(store.folder("runs"))?);
    let mut new = HashMap::new();
    for file in store.json_in("runs")?.into_iter().filter(|file| known.insert(file.clone())) {
        new.extend(read_versioned::<Attempt>(&file)?.map(|attempt| (attempt.key.clone(), attempt)));
    }
    waiting.retain(|Waiting { job, .. }| {
        // A task that was queued before a redo was asked for does not make that redo.
        let attempt =
            new.get(&job.key).filter(|attempt| Some(attempt.asked) >= job.run.request.redo);
        attempt.inspect(|attempt| eprintln!("{}", job.describe(attempt))).is_none()
    });
    Ok(())
}

/// Returns what sbatch said if it did not take them all.
fn submit_due(
    store: &Store,
    waiting: &mut [Waiting],
    in_queue: &HashSet<&str>,
    options: &Options,
) -> Result<Option<anyhow::Error>> {
    let mut due = Vec::new();
    for one in waiting.iter_mut() {
        if in_queue.contains(&*one.job.key) {
            one.last_queued = Some(Instant::now());
        } else if one.last_queued.take_if(|seen| seen.elapsed() > GRACE).is_some()
            || one.last_queued.is_none()
        {
            ensure!(
                one.attempts < ATTEMPTS,
                "{} left the queue {ATTEMPTS} times without a result; see {}",
                one.job.subject.title,
                store.folder("slurm/logs").display()
            );
            due.push(one.job);
        }
    }
    if due.is_empty() {
        return Ok(None);
    }
    let submitted = submit::submit(store, &due, options)?;
    let keys: HashSet<String> = submitted.keys.into_iter().collect();
    for one in waiting.iter_mut().filter(|one| keys.contains(&one.job.key)) {
        one.attempts += 1;
        one.last_queued = Some(Instant::now());
    }
    Ok(submitted.refusal)
}

/// What a task of an array does. Returns a line for its log.
pub fn task(batch: &Path, index: usize) -> Result<String> {
    let jobs: Vec<Job> = read_versioned(batch)?.with_context(|| {
        format!("{} is missing; is the store on a shared file system?", batch.display())
    })?;
    let job = jobs.get(index).context("the batch has no such task")?;
    hashes::load(&job.store);
    let attempt =
        job.carry_out(&Inputs::default(), &Leash::new()?)?.context("stopped from outside")?;
    Ok(job.describe(&attempt))
}

/// `path` as one word of a shell line.
pub(crate) fn shell_word(path: &std::path::Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
