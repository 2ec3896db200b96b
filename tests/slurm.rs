//! Against a real one-node Slurm cluster, which `make test-slurm` starts. Its arrays hold 4 tasks.

mod common;

use common::{Sandbox, answer, shell, wait_until};
use std::process::Stdio;

const RUN: &str = "run e.yaml --executor slurm";

fn waiting_experiment(sandbox: &Sandbox) {
    let script = format!("touch started; while [ ! -e go ]; do sleep 0.1; done; {}", answer(""));
    sandbox.experiment(&format!(
        "programs: [{}]\nlimits: {{time: 90s, memory: 100MiB}}",
        shell("waits", &script)
    ));
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn arrays_are_split_and_give_the_local_results() {
    let sandbox = Sandbox::new();
    sandbox.experiment(&format!("programs: [psc, psc-refined, {{algorithm: sc-m, size: [2, 3, 4]}}, {}]\nlimits: {{time: 2s, memory: 200MiB}}", shell("slow", "sleep 600")));
    assert_eq!(sandbox.bench(RUN).ok().err.matches("as Slurm array").count(), 2);
    sandbox.bench("run e.yaml --results local").ok();
    for column in ["status", "score", "key"] {
        assert_eq!(
            sandbox.column("results/runs.csv", column),
            sandbox.column("local/runs.csv", column)
        );
    }
    assert!(sandbox.bench("run e.yaml").ok().out.starts_with("0 run now"));
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn detached_runs_carry_their_limits_and_can_be_cancelled_and_resubmitted() {
    let sandbox = Sandbox::new();
    waiting_experiment(&sandbox);
    sandbox.bench(&format!("{RUN} --partition absent")).fails_with("partition");
    sandbox.bench(&format!("{RUN} --detach --partition other --account lab")).ok();
    wait_until(|| sandbox.path("started").exists());
    let queue = sandbox.command("squeue", "--noheader --format=%P,%a,%l,%m").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&queue.stdout).trim(), "other,lab,7:00,612M");
    assert!(sandbox.bench("status").ok().out.contains("1 running in Slurm"));
    assert!(!sandbox.bench(&format!("{RUN} --detach")).ok().err.contains("submitted"));

    assert!(sandbox.bench("cancel").ok().out.contains("cancelled 1"));
    wait_until(|| sandbox.bench("status").ok().out.contains("1 to run"));
    sandbox.write("go", "");
    assert!(sandbox.bench(RUN).ok().out.contains("1 ok"));
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_task_lost_while_the_harness_waits_is_submitted_again() {
    let sandbox = Sandbox::new();
    waiting_experiment(&sandbox);
    let harness =
        sandbox.bench_command(RUN).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path("started").exists());
    std::fs::remove_file(sandbox.path("started")).unwrap();
    sandbox.bench("cancel").ok();
    wait_until(|| sandbox.path("started").exists());
    sandbox.write("go", "");
    let reply = common::Reply::from(harness.wait_with_output().unwrap()).ok();
    assert!(
        reply.out.contains("1 ok") && reply.err.matches("as Slurm array").count() == 2,
        "{}",
        reply.err
    );
}
