//! The CPU time and the elapsed time of `list`, of a `run` with nothing to do and of `report`, on large stores.
//!
//! To make so many attempts for real would take ten minutes a store. So one is made, and its record
//! is written again for every job, into a folder that is then thrown away. The argument is a
//! Python that has numpy.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use subtraj_harness::agenda::Agenda;
use subtraj_harness::identity::{Build, State};
use subtraj_harness::job::Inputs;
use subtraj_harness::plan::{self, StandIns, Synthetic};
use subtraj_harness::selection::Selection;
use subtraj_harness::store::{Attempt, Ledger, Store, Subject, write_versioned};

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

fn fill(
    folder: &Path,
    Shape { cases, repeats, builds }: Shape,
    python: Option<&str>,
) -> Result<()> {
    std::fs::write(folder.join("d.txt"), "0 0 0 0\n0 1 9 0\n1 0 0 1\n1 1 9 1\n")?;
    let axis = |count: usize| Vec::from_iter(1..=count);
    let weights = format!("c1: {:?}\nc2: {:?}", axis(cases / 10), axis(10));
    std::fs::write(
        folder.join("s.py"),
        "import sys, numpy\nopen(sys.argv[1], 'w').write('d\\nx\\n0\\n')",
    )?;
    let programs = |count: usize| match python {
        Some(python) => format!(
            "programs: [{{name: p, command: [{python:?}, s.py, '{{output}}', '{{k}}'], parameters: {{k: {:?}}}}}]",
            axis(count)
        ),
        None => format!("programs: [{{algorithm: sc-l, length: {:?}}}]", axis(count)),
    };
    let start = "name: e\ntask: cluster\ndatasets: [{name: d, path: d.txt}]";
    std::fs::write(
        folder.join("e.yaml"),
        format!("{start}\n{weights}\n{}\nrepeats: {repeats}", programs(10)),
    )?;
    std::fs::write(folder.join("one.yaml"), format!("{start}\nc2: 1\n{}", programs(1)))?;
    cpu_seconds(folder, "run one.yaml --results one")?;
    let mut one = Ledger::read(&Store::at(&folder.join("one"))?)?;
    let model = one.attempts.remove(0);
    let build = model.subject.context("the attempt has no subject")?.build;

    let stand_ins = StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false };
    let plans = plan::load(&[folder.join("e.yaml")], stand_ins)?;
    let store = Store::at(&folder.join("results"))?;
    let selection =
        Selection { subtraj: Some(env!("CARGO_BIN_EXE_subtraj").into()), ..Selection::default() };
    let hash_at = |age: usize| if age == 0 { build.hash.clone() } else { format!("earlier-{age}") };
    if let Some(list) = one.dependencies.get_mut(&build.hash) {
        for age in 0..builds {
            store.add_dependencies(&hash_at(age), list)?;
            list.paths.insert("s.py".to_owned(), State::Unknown);
        }
    }
    for job in Agenda::open(&store, &plans, &selection, &Inputs::default())?.jobs {
        for age in 0..builds {
            let id = format!("{}-{age}", job.key);
            let build = Build { hash: hash_at(age), ..build.clone() };
            let mut record = model.record.clone();
            record.provenance.build = build.hash.clone();
            let subject = Some(Subject { build, ..job.subject.clone() });
            let key = job.key.clone();
            let asked = job.asked - age as u64;
            let attempt = Attempt { id, key, asked, subject, record, is_unmigrated: false };
            write_versioned(&store.record(&attempt.id), &attempt)?;
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let python = std::env::args().nth(1).context("expected the path of a Python with numpy")?;
    println!(
        "| Program | Attempts | Planned runs × repeats × builds | list: CPU (elapsed) s | run | report |"
    );
    println!("|---|--:|---|--:|--:|--:|");
    let shapes = [(100, 1, 100), (1000, 10, 1), (10_000, 1, 1)];
    let shapes = shapes.map(|(cases, repeats, builds)| Shape { cases, repeats, builds });
    let programs = [None, Some(&*python)].into_iter();
    for (python, shape) in programs.flat_map(|python| shapes.map(|shape| (python, shape))) {
        let Shape { cases, repeats, builds } = shape;
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fill(folder, shape, python)?;
        // The first writes `runs.csv`, as the run that made the attempts would have.
        cpu_seconds(folder, "run e.yaml --fail-on-error")?;
        let runs = 10 * cases;
        let attempts = 10 * cases * repeats * builds;
        ensure!(folder.join("results/store/runs").read_dir()?.count() == attempts, "it made runs");
        let times = |verb| {
            let start = Instant::now();
            let cpu = cpu_seconds(folder, verb)?;
            anyhow::Ok(format!("{cpu:.2} ({:.2})", start.elapsed().as_secs_f64()))
        };
        let [list, run, report] = ["list e.yaml", "run e.yaml", "report"].map(times);
        println!(
            "| {} | {attempts} | {runs} × {repeats} × {builds} | {} | {} | {} |",
            python.map_or("SC-ℓ", |_| "Python"),
            list?,
            run?,
            report?
        );
    }
    Ok(())
}
