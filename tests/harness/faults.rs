use crate::common::{Reply, Sandbox, answer, shell, wait_until};
use std::process::{Child, Command, Stdio};

const RUNS: &str = "results/runs.csv";

fn signal(name: &str, id: &str) -> bool {
    Command::new("sh")
        .args(["-c", &format!("kill -{name} {id}")])
        .stderr(Stdio::null())
        .status()
        .unwrap()
        .success()
}

fn is_any_alive(sandbox: &Sandbox) -> bool {
    sandbox.read("pids").split_whitespace().any(|id| signal("0", id))
}

/// A harness whose second run hangs, with a child, until the file `go` exists.
fn start_hanging(sandbox: &Sandbox) -> Child {
    let hang = format!(
        "[ -e go ] || {{ trap '' TERM INT; sleep 600 & echo $$ $! > new; mv new pids; wait; }}; {}",
        answer("")
    );
    sandbox.experiment(&format!("programs: [psc, {}, psc-refined]", shell("hang", &hang)));
    start_until_pids(sandbox)
}

/// Starts the harness, and returns once a run has written the file `pids`.
fn start_until_pids(sandbox: &Sandbox) -> Child {
    let harness = sandbox
        .bench_command("run e.yaml")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(|| sandbox.path("pids").exists());
    harness
}

#[test]
fn a_signalled_harness_leaves_no_process_and_resumes() {
    for (name, code) in [("INT", Some(130)), ("TERM", Some(143)), ("KILL", None)] {
        let sandbox = Sandbox::new();
        let harness = start_hanging(&sandbox);
        assert!(signal(name, &harness.id().to_string()));
        assert_eq!(Reply::from(harness.wait_with_output().unwrap()).code, code);
        wait_until(|| !is_any_alive(&sandbox));

        sandbox.write("go", "");
        assert!(sandbox.bench("run e.yaml").ok().out.contains("2 run now, 1 already stored: 3 ok"));
        sandbox.bench("run e.yaml --results whole").ok();
        assert_eq!(sandbox.column(RUNS, "score"), sandbox.column("whole/runs.csv", "score"));
    }
}

#[test]
fn a_second_harness_on_one_folder_is_turned_away() {
    let sandbox = Sandbox::new();
    let mut first = start_hanging(&sandbox);
    sandbox.bench("run e.yaml").fails_with("another subtraj-bench is using");
    assert!(is_any_alive(&sandbox) && signal("TERM", &first.id().to_string()));
    first.wait().unwrap();
}

#[test]
fn every_misbehaviour_of_a_program_gets_its_status_and_a_log() {
    let sandbox = Sandbox::new();
    let escape = "command -v setsid >/dev/null && { setsid sleep 600 & echo $! >> pids; }";
    let cases = [
        (format!("sleep 600 & echo $! >> pids; {escape}; {}", answer("")), "ok"),
        (format!("head -c 20000000 /dev/zero; {}", answer("0 0 2\\n0 0 2 1 0 2\\n")), "ok"),
        (format!("trap '' TERM; echo $$ >> pids; {escape}; sleep 600"), "timeout"),
        ("yes".to_owned(), "timeout"),
        ("echo last words; kill -SEGV $$".to_owned(), "crashed"),
        ("exit 3".to_owned(), "crashed"),
        ("true".to_owned(), "invalid"),
        ("echo garbage > \"$1\"".to_owned(), "invalid"),
        (answer("0 0 2\\n0 0 2 0 1 2\\n"), "invalid"),
        (answer("0 0 2\\n1 0 2\\n"), "invalid"),
        (answer("0 0 7\\n0 0 7\\n"), "invalid"),
        ("head -c 2000000000 /dev/zero | tail".to_owned(), "out-of-memory"),
    ];
    let programs: Vec<_> =
        cases.iter().enumerate().map(|(index, case)| shell(&index.to_string(), &case.0)).collect();
    sandbox.experiment(&format!(
        "programs: [{}]\nlimits: {{time: 3s, memory: 60MiB}}",
        programs.join(", ")
    ));
    let reply = sandbox.bench("run e.yaml --jobs 2").ok();
    assert_eq!(sandbox.column(RUNS, "status"), cases.each_ref().map(|case| case.1));
    assert!(!is_any_alive(&sandbox));

    let logs = sandbox.files("results/store/logs");
    assert_eq!(logs.len(), 12);
    assert_eq!(reply.err.matches("log in").count(), 10);
    assert!(logs.iter().all(|log| log.metadata().unwrap().len() < 100_000));
    for row in sandbox.rows(RUNS).iter().filter(|row| row["status"] != "ok") {
        assert!(!row["log"].is_empty() && reply.err.contains(&row["log"]));
    }
    assert!(logs.iter().any(|log| std::fs::read_to_string(log).unwrap().ends_with("last words\n")));
}

#[test]
fn overlap_can_be_allowed_but_distance_cannot() {
    let sandbox = Sandbox::new();
    let overlapping = shell("overlapping", &answer("0 0 2\\n0 0 2 0 0 2\\n")).replacen(
        '{',
        "{\"overlap\": \"allowed\", ",
        1,
    );
    let [near, far, few] = [("near", "0 0 2 1 0 2"), ("far", "0 0 2 2 0 2"), ("few", "0 0 2")]
        .map(|(name, members)| shell(name, &answer(&format!("0 0 2\\n{members}\\n"))));
    sandbox.write("e.yaml", format!("name: e\ntask: find\ndelta: 1\nsize: 2\ndatasets: [{{name: l, path: lanes.txt}}]\nprograms: [{overlapping}, {near}, {far}, {few}, {}]", shell("idle", &answer(""))));
    sandbox.bench("run e.yaml").ok();
    assert_eq!(sandbox.column(RUNS, "status"), ["ok", "ok", "invalid", "invalid", "invalid"]);
    sandbox.write("e.yaml", sandbox.read("e.yaml").replace("size: 2", "size: 9"));
    sandbox.bench("run e.yaml --filter program=idle").ok();
    assert_eq!(sandbox.column(RUNS, "status"), ["ok"]);
}

#[test]
fn a_folder_that_cannot_be_written_stops_the_harness_and_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]");
    // Permissions do not bind root, but nobody can make a folder inside a file.
    sandbox
        .bench("run e.yaml --results lanes.txt/results")
        .fails_with("choose another folder with --results");

    sandbox.bench("run e.yaml --filter program=psc").ok();
    let [outputs, aside] = ["results/store/outputs", "aside"].map(|name| sandbox.path(name));
    std::fs::rename(&outputs, &aside).unwrap();
    sandbox.write("results/store/outputs", "");
    sandbox.bench("run e.yaml").fails_with("cannot write");
    std::fs::remove_file(&outputs).unwrap();
    std::fs::rename(aside, outputs).unwrap();
    assert!(sandbox.bench("run e.yaml").ok().out.contains("1 run now, 1 already stored: 2 ok"));
}

#[test]
fn time_spent_suspended_does_not_count_towards_the_limit() {
    let sandbox = Sandbox::new();
    let script = format!(
        "echo $$ $PPID > new; mv new pids; while [ ! -e go ]; do sleep 0.05; done; {}",
        answer("")
    );
    sandbox.experiment(&format!("programs: [{}]\nlimits: {{time: 3s}}", shell("held", &script)));
    let harness = start_until_pids(&sandbox);
    assert!(signal("STOP", sandbox.read("pids").trim()));
    std::thread::sleep(std::time::Duration::from_millis(3500));
    sandbox.write("go", "");
    assert!(signal("CONT", sandbox.read("pids").trim()));
    Reply::from(harness.wait_with_output().unwrap()).ok();
    assert_eq!(sandbox.column(RUNS, "status"), ["ok"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_suspended_harness_suspends_its_program() {
    let sandbox = Sandbox::new();
    let script =
        format!("touch pids; until [ -e go ]; do echo >> ticks; sleep 0.02; done; {}", answer(""));
    sandbox.experiment(&format!("programs: [{}]", shell("held", &script)));
    let harness = start_until_pids(&sandbox);
    assert!(signal("STOP", &harness.id().to_string()));
    let ticks = || std::fs::read(sandbox.path("ticks")).unwrap_or_default().len();
    wait_until(|| {
        let before = ticks();
        std::thread::sleep(std::time::Duration::from_secs(1));
        ticks() == before
    });
    sandbox.write("go", "");
    assert!(signal("CONT", &harness.id().to_string()));
    Reply::from(harness.wait_with_output().unwrap()).ok();
    assert_eq!(sandbox.column(RUNS, "status"), ["ok"]);
}

#[test]
fn a_full_disk_or_quota_is_not_stored_as_the_programs_fault() {
    let sandbox = Sandbox::new();
    for (words, code) in [("No space left on device", 1), ("Disk quota exceeded", 0)] {
        sandbox.experiment(&format!(
            "programs: [{}]",
            shell("p", &format!("echo {words}; exit {code}"))
        ));
        sandbox.bench("run e.yaml").fails_with("a disk or a quota full");
    }
    assert!(sandbox.files("results/store/runs").is_empty());
}

#[test]
fn a_reader_that_has_gone_changes_neither_the_work_nor_the_status() {
    let sandbox = Sandbox::new();
    sandbox.experiment(&format!("programs: [{}, psc]", shell("p", "exit 3")));
    let (_, closed) = std::io::pipe().unwrap();
    let mut command = sandbox.bench_command("run e.yaml --fail-on-error");
    let status = command.stdout(closed.try_clone().unwrap()).stderr(closed).status().unwrap();
    assert_eq!((status.code(), sandbox.runs("status").len()), (Some(1), 2));
}
