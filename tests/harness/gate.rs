//! `gate` on programs whose work is not counted.

use crate::common::{Reply, Sandbox};

const GATE: &str = "gate e.yaml --baseline b.json";

fn edit_case(sandbox: &Sandbox, edit: impl Fn(&mut serde_json::Value)) {
    let mut baseline: serde_json::Value = serde_json::from_str(&sandbox.read("b.json")).unwrap();
    baseline["cases"].as_object_mut().unwrap().values_mut().for_each(edit);
    sandbox.write("b.json", baseline.to_string());
}

#[test]
fn a_command_is_held_to_its_time_and_memory_or_the_gate_says_why_not() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment("programs: [{name: p, command: [sh, s.sh, '{output}']}]");
    let gate = |script: &str, flags: &str| {
        sandbox.write("s.sh", format!("{script}; cp one.out \"$1\""));
        sandbox.bench(&format!("{GATE} {flags}"))
    };
    gate("true", "").fails_with("write it with --renew");
    gate("true", "--renew").ok();
    assert!(gate("true", "").ok().out.contains("1 of them by time and memory"));
    let spin = "python3 -c 'import time\nwhile time.process_time() < 0.5: pass'";
    let hoard = "dd if=/dev/zero of=/dev/null bs=50M count=1";
    for (script, cause) in
        [(spin, "CPU time"), (hoard, "peak memory"), ("sleep 1.5", "elapsed time")]
    {
        assert_eq!(gate(script, "").fails_with(&format!("{cause} went from")).code, Some(1));
    }
    // As an earlier release wrote it.
    edit_case(&sandbox, |case| case["spent"] = serde_json::Value::Null);
    assert_eq!(gate("true", "").fails_with("lacks its time and memory").code, Some(2));
}

#[test]
fn a_competitor_is_held_to_its_time_and_another_seed_is_no_regression() {
    let sandbox = Sandbox::new();
    let experiment = |seed: u32| {
        let data =
            format!("{{kind: streets, trajectories: 5, towns: 1, rate: 1, seed: [{seed}, 9]}}");
        let start = "name: e\ntask: cluster\nc2: 1e-3\nprograms: [psc, envelope]";
        sandbox.write("e.yaml", format!("{start}\ndatasets: [{{name: t, generate: {data}}}]"));
    };
    experiment(1);
    sandbox.bench(&format!("{GATE} --renew")).ok();
    assert!(
        sandbox.bench(GATE).ok().out.contains("4 cases no worse than in b.json, 2 of them by time")
    );
    experiment(2);
    let reply = sandbox.bench(GATE).fails_with("2 cases could not be checked");
    assert!(reply.code == Some(2) && !reply.err.contains("regression"), "{}", reply.err);
}

#[test]
fn init_writes_a_check_that_passes_and_then_catches_a_worse_solver() {
    let sandbox = Sandbox::new();
    sandbox.bench("init mine").ok();
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_subtraj-bench")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let check = |flags: &str| {
        let mut script = sandbox.command("sh", &format!("mine/ci/check.sh {flags}"));
        Reply::from(script.env("PATH", &path).output().unwrap())
    };
    check("--renew").ok();
    assert!(check("").ok().out.starts_with("2 cases no worse"));
    let solver = sandbox.read("mine/ci/each-alone.sh");
    sandbox.write("mine/ci/each-alone.sh", solver + "dd if=/dev/zero of=/dev/null bs=50M count=1");
    check("").fails_with("peak memory went from");
}
