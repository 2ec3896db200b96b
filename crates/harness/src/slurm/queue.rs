//! Slurm's commands, and which of a store's tasks are in its queue.

use crate::store::{Store, read_versioned};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::process::Command;

/// The user's defaults that would hide our tasks, send them where we do not look, or make sbatch
/// wait. Others, such as `SBATCH_ACCOUNT`, are the user's to set.
const MISLEADING_VARIABLES: [&str; 7] = [
    "SQUEUE_",
    "SCANCEL_",
    "SLURM_CLUSTERS",
    "SBATCH_CLUSTERS",
    "SBATCH_WAIT",
    "SBATCH_ARRAY_INX",
    "SLURM_BITSTR_LEN",
];

/// An array that was submitted.
#[derive(Serialize, Deserialize)]
pub struct Array {
    /// Its job name; before version 3 of the store, Slurm's number for it.
    pub id: String,
    /// By task index.
    pub keys: Vec<String>,
}

/// One of our tasks that Slurm has not finished with. A run may have several.
pub struct Queued {
    pub key: String,
    array: String,
    pub state: String,
}

pub fn command(name: &str) -> Command {
    let mut command = Command::new(name);
    let is_misleading =
        |name: &str| MISLEADING_VARIABLES.iter().any(|start| name.starts_with(start));
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_misleading(&name.to_string_lossy()))
    {
        command.env_remove(name);
    }
    command
}

pub fn call(command: &mut Command) -> Result<String> {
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

pub fn queued(store: &Store) -> Result<Vec<Queued>> {
    let files = store.json_in("slurm/submitted")?;
    let arrays = files.iter().filter_map(|file| read_versioned(file).transpose());
    let arrays: Vec<Array> = arrays.collect::<Result<_>>()?;
    if arrays.is_empty() {
        return Ok(Vec::new());
    }
    let flags = ["--me", "--all", "--noheader", "--array", "--format=%F %K %T %j"];
    let listing = call(command("squeue").args(flags))?;
    let task = |line: &str| {
        let [id, index, state, name] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let key = arrays
            .iter()
            .find(|array| array.id == name || array.id == id && name == "subtraj")?
            .keys
            .get(index.parse::<usize>().ok()?)?;
        Some(Queued { key: key.clone(), array: id.to_owned(), state: state.to_lowercase() })
    };
    Ok(listing.lines().filter_map(task).collect())
}

/// Returns how many tasks there were.
pub fn cancel(store: &Store) -> Result<usize> {
    let queued = queued(store)?;
    if !queued.is_empty() {
        call(
            command("scancel").args(queued.iter().map(|task| &task.array).collect::<BTreeSet<_>>()),
        )?;
    }
    Ok(queued.len())
}
