//! The CPU time of `list`, of a `run` with nothing to do and of `report`, on large stores.
//!
//! To make so many attempts for real would take ten minutes a store. So one is made, and its record
//! is written again for every job, into a folder that is then thrown away.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};
use subtraj::harness::agenda::Agenda;
use subtraj::harness::job::Inputs;
use subtraj::harness::plan::{self, StandIns, Synthetic};
use subtraj::harness::selection::Selection;
use subtraj::harness::store::{Attempt, Ledger, Store, write_versioned};

/// A store has cases × 10 programs × repeats × builds attempts.
#[derive(Clone, Copy)]
struct Shape {
    cases: usize,
    repeats: usize,
    builds: usize,
}

/// User and system time together, as the shell's `times` gives them for its child.
fn cpu_seconds(folder: &Path, arguments: &str) -> Result<f64> {
    let line = format!("\"$0\" {arguments} > /dev/null && times");
    let mut shell = Command::new("sh");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_subtraj-bench")]).current_dir(folder);
    let reply = shell.stderr(Stdio::null()).output()?;
    ensure!(reply.status.success(), "{arguments} failed");
    let seconds = |time: &str| {
        let (minutes, seconds) = time.trim_end_matches('s').split_once('m')?;
        Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
    };
    let times = String::from_utf8(reply.stdout)?;
    times.split_whitespace().skip(2).map(seconds).sum::<Option<f64>>().context("no times")
}

fn fill(folder: &Path, Shape { cases, repeats, builds }: Shape) -> Result<()> {
    std::fs::write(folder.join("d.txt"), "0 0 0 0\n0 1 9 0\n1 0 0 1\n1 1 9 1\n")?;
    let axis = |count: usize| Vec::from_iter(1..=count);
    let weights = format!("c1: {:?}\nc2: {:?}", axis(cases / 10), axis(10));
    let programs = format!("programs: [{{algorithm: sc-l, length: {:?}}}]", axis(10));
    let start = "name: e\ntask: cluster\ndatasets: [{name: d, path: d.txt}]";
    std::fs::write(
        folder.join("e.yaml"),
        format!("{start}\n{weights}\n{programs}\nrepeats: {repeats}"),
    )?;
    std::fs::write(folder.join("one.yaml"), format!("{start}\nc2: 1\nprograms: [psc]"))?;
    cpu_seconds(folder, "run one.yaml --results one")?;
    let record = Ledger::read(&Store::at(&folder.join("one"))?)?.attempts.remove(0).record;

    let stand_ins = StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false };
    let (plans, store) =
        (plan::load(&[folder.join("e.yaml")], stand_ins)?, Store::at(&folder.join("results"))?);
    let selection =
        Selection { subtraj: Some(env!("CARGO_BIN_EXE_subtraj").into()), ..Selection::default() };
    for job in Agenda::open(&store, &plans, &selection, &Inputs::default())?.jobs {
        for age in 0..builds {
            let (id, mut subject) = (format!("{}-{age}", job.key), job.subject.clone());
            subject.build.hash += &"-earlier".repeat(age.min(1));
            let (key, asked, subject) = (job.key.clone(), job.asked - age as u64, Some(subject));
            let attempt =
                Attempt { id, key, asked, subject, record: record.clone(), is_unmigrated: false };
            write_versioned(&store.record(&attempt.id), &attempt)?;
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    println!("| Attempts | Planned runs × repeats × builds | list (s) | run (s) | report (s) |");
    println!("|--:|---|--:|--:|--:|");
    let shapes = [
        (100, 1, 100),
        (250, 10, 1),
        (500, 10, 1),
        (1000, 10, 1),
        (2500, 1, 1),
        (5000, 1, 1),
        (10_000, 1, 1),
    ];
    for shape @ Shape { cases, repeats, builds } in
        shapes.map(|(cases, repeats, builds)| Shape { cases, repeats, builds })
    {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fill(folder, shape)?;
        // The first writes `runs.csv`, as the run that made the attempts would have.
        cpu_seconds(folder, "run e.yaml --fail-on-error")?;
        let (runs, attempts) = (10 * cases, 10 * cases * repeats * builds);
        ensure!(folder.join("results/store/runs").read_dir()?.count() == attempts, "it made runs");
        let [list, run, report] =
            ["list e.yaml", "run e.yaml", "report"].map(|verb| cpu_seconds(folder, verb));
        println!(
            "| {attempts} | {runs} × {repeats} × {builds} | {:.2} | {:.2} | {:.1} |",
            list?, run?, report?
        );
    }
    Ok(())
}
