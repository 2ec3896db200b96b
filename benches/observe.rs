//! How much observing a command changes the CPU time and memory that are measured for it.
//!
//! Its argument is a Python that has numpy. Observed and unobserved runs are made turn about.

use anyhow::{Context, Result, ensure};
use serde_json::json;
use std::process::{Command, Stdio};
use subtraj_harness::compare::Ratio;
use subtraj_harness::record::Usage;
use subtraj_harness::store::{Ledger, Store};

const REPEATS: usize = 40;

/// Its argument is the number of rounds, of which 700 take about a second.
const PYTHON_SOLVER: &str = "import sys, numpy
points = numpy.random.default_rng(1).random(50_000)
for _ in range(int(sys.argv[2])):
    numpy.sort(numpy.sin(points))
open(sys.argv[1], 'w').write('d\\nx\\n0\\n')";

/// The usage of each observed run, after that of the unobserved one of the same repeat.
fn measure(command: &[&str]) -> Result<Vec<(Usage, Usage)>> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let entry = |observe: bool| {
        // The variable tells the two apart, or one attempt would serve both.
        let env = json!({"OBSERVED": observe, "OPENBLAS_NUM_THREADS": 1});
        json!({"name": observe.to_string(), "command": command, "observe": observe, "env": env})
    };
    let data = json!({"kind": "streets", "trajectories": 2200, "towns": 1, "rate": 1, "seed": 1});
    let experiment = json!({
        "name": "e", "task": "cluster", "c2": 5e-4, "repeats": REPEATS,
        "datasets": [{"name": "d", "generate": data}],
        "programs": [entry(false), entry(true)],
    });
    std::fs::write(folder.join("e.yaml"), experiment.to_string())?;
    std::fs::write(folder.join("solver.py"), PYTHON_SOLVER)?;
    let mut run = Command::new(env!("CARGO_BIN_EXE_subtraj-bench"));
    run.args(["run", "e.yaml", "--fail-on-error"]).current_dir(folder);
    ensure!(run.stdout(Stdio::null()).stderr(Stdio::null()).status()?.success(), "a run failed");

    let ledger = Ledger::read(&Store::at(&folder.join("results"))?)?;
    let mut pairs = vec![<(Usage, Usage)>::default(); REPEATS];
    for attempt in ledger.attempts {
        let subject = attempt.subject.context("an attempt has no subject")?;
        let is_observed = ledger.dependencies[&subject.build.hash].hindrance.is_none();
        ensure!(subject.program == is_observed.to_string(), "this system forbids observing");
        let pair = &mut pairs[subject.repeat as usize];
        *if is_observed { &mut pair.1 } else { &mut pair.0 } =
            attempt.record.usage.unwrap_or_default();
    }
    Ok(pairs)
}

fn main() -> Result<()> {
    let python = std::env::args().nth(1).context("expected the path of a Python with numpy")?;
    let subtraj = env!("CARGO_BIN_EXE_subtraj");
    let compiled =
        [subtraj, "cluster", "{input}", "--output", "{output}", "--c2={c2}", "--threads=1"];
    let solvers: [(&str, &[&str]); 3] = [
        ("Compiled", &compiled),
        ("Python with numpy", &[&python, "solver.py", "{output}", "700"]),
        ("Its start alone", &[&python, "solver.py", "{output}", "0"]),
    ];
    println!(
        "| Solver | CPU time (s) | Observed, CPU time | Observed, elapsed time | More memory (MiB) |"
    );
    println!("|---|--:|--:|--:|--:|");
    for (name, command) in solvers {
        let pairs = measure(command)?;
        let figures =
            |of: fn(&Usage) -> f64| Vec::from_iter(pairs.iter().map(|(a, b)| (of(a), of(b))));
        let ratio = |of| Ratio::of(&figures(of), 0.95).context("there are no pairs");
        let mean = |of: &dyn Fn(&(Usage, Usage)) -> f64| {
            pairs.iter().map(of).sum::<f64>() / REPEATS as f64
        };
        let more_bytes =
            mean(&|(plain, observed)| observed.peak_rss_bytes as f64 - plain.peak_rss_bytes as f64);
        println!(
            "| {name} | {:.3} | {} | {} | {:+.2} |",
            mean(&|(plain, _)| plain.cpu_s),
            ratio(|usage| usage.cpu_s)?,
            ratio(|usage| usage.wall_s)?,
            more_bytes / f64::from(1 << 20)
        );
    }
    Ok(())
}
