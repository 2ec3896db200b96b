use crate::common::{Reply, Sandbox};

/// A small child, a large one, a short spike, and a small one after those.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs GNU time"]
fn peak_memory_agrees_with_gnu_time() {
    let sandbox = Sandbox::new();
    let commands = ["1M", "400M", "60M", "1001K"]
        .map(|block| format!("dd if=/dev/zero of=/dev/null count=1 bs={block}"));
    let entry = |command: &String| serde_json::json!({"name": command, "command": command.split(' ').collect::<Vec<_>>()});
    sandbox.experiment(&format!("programs: {}", serde_json::json!(commands.each_ref().map(entry))));
    sandbox.bench("run e.yaml").ok();
    for (command, ours) in commands.iter().zip(sandbox.column("results/runs.csv", "peak_rss_bytes"))
    {
        let reply = Reply::from(
            sandbox.command("/usr/bin/time", &format!("-f %M {command}")).output().unwrap(),
        );
        let theirs = 1024.0 * reply.err.lines().last().unwrap().parse::<f64>().unwrap();
        let ours = ours.parse::<f64>().unwrap();
        println!("{command}: {ours} against {theirs}");
        assert!(
            (ours - theirs).abs() <= (0.05 * theirs).max(1048576.0),
            "{command}: {ours} against {theirs}"
        );
    }
}

/// Runs `script` with Python, and returns a column of its run.
#[cfg(target_os = "linux")]
fn measured(script: &str, column: &str) -> f64 {
    let sandbox = Sandbox::with_answers();
    sandbox.write(
        "s.py",
        format!(
            "import os, shutil, signal, sys, time\n{script}\nshutil.copy('one.out', sys.argv[1])"
        ),
    );
    sandbox.experiment(
        "programs: [{name: p, command: [python3, s.py, '{output}']}]\nlimits: {memory: 400MiB}",
    );
    sandbox.made("--fail-on-error");
    sandbox.runs(column)[0].parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn pages_that_forks_share_count_once_and_their_own_count_each() {
    let forks = |each: &str| {
        format!(
            "shared = b'x' * (120 << 20)\nfor _ in range(4):\n if os.fork() == 0: {each}; time.sleep(2); os._exit(0)\nfor _ in range(4): os.wait()"
        )
    };
    assert!((120.0..160.0).contains(&measured(&forks("pass"), "peak_mib")));
    assert!((240.0..300.0).contains(&measured(&forks("own = b'y' * (30 << 20)"), "peak_mib")));
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_of_a_worker_that_nobody_waits_for_counts() {
    let script = "signal.signal(signal.SIGCHLD, signal.SIG_IGN)
if os.fork() == 0:
    while time.process_time() < 1: pass
    time.sleep(1); os._exit(0)
try: os.wait()
except ChildProcessError: pass";
    assert!(measured(script, "cpu_s") > 0.9);
}
