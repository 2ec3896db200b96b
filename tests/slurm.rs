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

/// `RUN`, with these scripts in front of Slurm's own commands, which they know as `$REAL`.
fn run_with(sandbox: &Sandbox, flags: &str, scripts: &[(&str, &str)]) -> common::Reply {
    for (name, body) in scripts {
        let real = which::which(name).unwrap();
        sandbox.write_script(&format!("bin/{name}"), &format!("REAL={}\n{body}", real.display()));
    }
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.bench_command(&format!("{RUN} {flags}"));
    command.env("PATH", path).env("SQUEUE_PARTITION", "other").env("SQUEUE_STATES", "F");
    command.env("SBATCH_CLUSTERS", "elsewhere").output().unwrap().into()
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_cap_on_submitted_jobs_a_failing_squeue_and_the_users_defaults_lose_no_run() {
    let sandbox = Sandbox::new();
    sandbox.experiment(
        "programs: [{algorithm: sc-m, size: [2, 3, 4, 5, 6]}]\nlimits: {time: 20s, memory: 200MiB}",
    );
    // A real cap needs an accounting database. This refuses as Slurm then does, above two jobs.
    let capped = r#"last=$(printf '%s\n' "$@" | sed -n 's/^--array=0-//p')
        if [ $(($("${REAL%sbatch}squeue" --me -h -r | wc -l) + last)) -ge 2 ]; then echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1; fi
        exec $REAL "$@""#;
    let flaky = r#"[ -e failed ] || { touch failed; echo 'Socket timed out' >&2; exit 1; }; exec $REAL "$@""#;
    let reply = run_with(&sandbox, "", &[("sbatch", capped), ("squeue", flaky)]).ok();
    let submitted = reply.err.lines().filter_map(|line| {
        line.strip_prefix("submitted ")?.split(' ').next()?.parse::<usize>().ok()
    });
    assert_eq!(submitted.sum::<usize>(), 5, "{}", reply.err);
    assert!(reply.out.contains("5 ok") && reply.err.contains("asking again"), "{}", reply.err);
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn cancel_ends_every_task_of_a_run() {
    let sandbox = Sandbox::new();
    waiting_experiment(&sandbox);
    for _ in 0..2 {
        run_with(&sandbox, "--detach", &[("squeue", "")]).ok();
    }
    let cancel = sandbox
        .bench_command("cancel")
        .env("SQUEUE_PARTITION", "other")
        .env("SCANCEL_PARTITION", "other")
        .output();
    assert!(common::Reply::from(cancel.unwrap()).ok().out.contains("cancelled 2"));
    wait_until(|| sandbox.bench("status").ok().out.contains("1 to run"));
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_suspended_task_does_not_time_out() {
    let sandbox = Sandbox::new();
    waiting_experiment(&sandbox);
    sandbox.bench(&format!("{RUN} --detach --time-limit 5s")).ok();
    wait_until(|| sandbox.path("started").exists());
    let id = common::Reply::from(
        sandbox.command("squeue", "--noheader --states=R --format=%A").output().unwrap(),
    )
    .out;
    let control = |verb: &str| {
        assert!(sandbox.command("scontrol", &format!("{verb} {id}")).status().unwrap().success())
    };
    control("suspend");
    std::thread::sleep(std::time::Duration::from_secs(9));
    control("resume");
    sandbox.write("go", "");
    assert!(sandbox.bench(&format!("{RUN} --time-limit 5s")).ok().out.contains("1 ok"));
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_lost_answer_from_sbatch_neither_ends_the_run_nor_doubles_it() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]\nlimits: {time: 20s, memory: 200MiB}");
    let deaf = r#"$REAL "$@" > /dev/null; echo 'sbatch: error: Socket timed out on send/recv operation' >&2; exit 1"#;
    assert!(run_with(&sandbox, "", &[("sbatch", deaf)]).ok().out.contains("2 ok"));
    assert_eq!(sandbox.files("results/store/runs").len(), 2);
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn at_the_clusters_max_job_count_it_returns_and_says_how_many_were_taken() {
    let sandbox = Sandbox::new();
    let script = "while [ ! -e go ]; do sleep 0.1; done";
    sandbox.experiment(&format!(
        "programs: [{}]\nrepeats: 150\nlimits: {{time: 90s, memory: 100MiB}}",
        shell("waits", script)
    ));
    let reply = sandbox.bench(&format!("{RUN} --detach")).ok();
    let cancelled = sandbox.bench("cancel").ok().out;
    let taken: usize = reply.out.split(' ').next().unwrap().parse().unwrap();
    assert!(reply.err.contains(&format!("did not take {} runs", 150 - taken)), "{}", reply.err);
    assert_eq!(cancelled, format!("cancelled {taken} runs\n"));
    wait_until(|| sandbox.bench("status").ok().out.contains("150 to run"));
    // Ended jobs count towards the limit until Slurm forgets them, and the next test needs room.
    let remembered =
        || sandbox.command("squeue", "--noheader --states=all").output().unwrap().stdout;
    wait_until(|| remembered().is_empty());
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_detached_redo_is_submitted_once_however_often_it_is_collected() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]\nlimits: {time: 20s, memory: 200MiB}");
    sandbox.made("");
    wait_until(|| sandbox.bench(&format!("{RUN} --redo --detach")).ok().out.contains("2 ok"));
    assert_eq!(sandbox.files("results/store/runs").len(), 4);
    let status = sandbox.bench_command("status").env("PATH", "").output().unwrap();
    assert!(common::Reply::from(status).ok().out.contains("2 ok"));
    sandbox.bench(&format!("{RUN} --redo --memory-limit 900GiB")).fails_with("each task asks for");
}
