use crate::common::{Sandbox, answer, shell};

#[test]
fn compare_names_each_kind_of_regression_and_passes_without_one() {
    let sandbox = Sandbox::new();
    let good = answer("0 0 2\\n0 0 2 1 0 2\\n");
    let poor = answer("");
    let run = |results: &str, scripts: &[(&str, &str)]| {
        let programs: Vec<_> = scripts.iter().map(|(name, script)| shell(name, script)).collect();
        sandbox.experiment(&format!("programs: [{}]\nrepeats: 3", programs.join(", ")));
        sandbox.bench(&format!("run e.yaml --results {results}")).ok();
    };
    run("old", &["score", "fails", "gone", "memory"].map(|name| (name, &*good)));
    let hungry = format!("dd if=/dev/zero of=/dev/null bs=50M count=1; {good}");
    run("new", &[("score", &poor), ("fails", "exit 1"), ("memory", &hungry)]);
    assert!(sandbox.bench("compare old old").ok().out.contains("No regression"));

    let reply = sandbox.bench("compare old new --json c.json --markdown c.md");
    assert_eq!(reply.code, Some(1));
    for expected in
        ["the score went from 2.61", "a new failure, crashed", "has vanished", "peak memory is"]
    {
        assert!(
            sandbox.read("c.json").contains(expected) && sandbox.read("c.md").contains(expected),
            "{expected}: {}",
            reply.out
        );
    }
    sandbox.write("lax.yaml", "score: 1");
    assert!(!sandbox.bench("compare old new --thresholds lax.yaml").out.contains("the score went"));
    assert_eq!(sandbox.bench("compare old nowhere").code, Some(2));

    let record = format!("new/store/runs/{}.json", sandbox.column("new/runs.csv", "attempt")[0]);
    sandbox.write(&record, sandbox.read(&record).replace("\"cpu\":\"", "\"cpu\":\"Other "));
    assert!(sandbox.bench("compare old new").out.contains("the machines differ"));
}

#[test]
fn the_gate_fails_on_more_work_more_memory_or_a_worse_score() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    sandbox.bench("gate e.yaml --baseline b.json --renew").ok();
    sandbox.bench("gate e.yaml --baseline b.json").ok();
    let baseline: serde_json::Value = serde_json::from_str(&sandbox.read("b.json")).unwrap();
    let mut worse = baseline.clone();
    worse["cases"]
        .as_object_mut()
        .unwrap()
        .values_mut()
        .for_each(|case| case["costs"] = [9].into());
    sandbox.write("b.json", worse.to_string());
    assert!(sandbox.bench("gate e.yaml --baseline b.json").ok().err.contains("renew the baseline"));
    for (figure, cause) in [
        ("/costs/0", "the score went"),
        ("/work/steps", "steps went"),
        ("/work/peak_heap_bytes", "bytes live at once went"),
    ] {
        let mut better = baseline.clone();
        let value = better["cases"]
            .as_object_mut()
            .unwrap()
            .values_mut()
            .next()
            .unwrap()
            .pointer_mut(figure)
            .unwrap();
        *value = ((value.as_f64().unwrap() * 0.9) as u64).into();
        sandbox.write("b.json", better.to_string());
        let reply = sandbox
            .bench("gate e.yaml --baseline b.json")
            .fails_with(&format!("PSC on e/lanes objective=means c1=1 c2=0.01: {cause}"));
        assert_eq!(reply.code, Some(1));
    }
}

#[test]
fn compare_fails_when_nothing_could_be_compared_and_sees_elapsed_time() {
    let sandbox = Sandbox::new();
    let run = |results: &str, script: &str| {
        sandbox.experiment(&format!(
            "programs: [{}]\nrepeats: 2",
            shell("p", &format!("{script}; {}", answer("")))
        ));
        sandbox.bench(&format!("run e.yaml --results {results}")).ok();
    };
    run("old", "true");
    run("waits", "sleep 1");
    assert!(sandbox.bench("compare old waits").out.contains("elapsed time is"));
    sandbox.write("lanes.txt", "0 0 0 0");
    run("other", "true");
    assert_eq!(sandbox.bench("compare old other").fails_with("different data").code, Some(2));
    std::fs::remove_file(sandbox.path("lanes.txt")).unwrap();
    run("none", "true");
    sandbox.bench("compare none none").fails_with("nothing was compared");
}

/// Thresholds under which no time or memory is a regression.
const ANY_COST: &str = "{time: 1000, case-time: 1000, elapsed: 1000, memory: 1000";

#[test]
fn a_comparison_of_less_than_was_asked_does_not_pass() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("t.yaml", format!("{ANY_COST}}}"));
    sandbox.experiment(
        "repeats: 3\nprograms: [psc, {name: p, command: [sh, s.sh, '{output}', '{repeat}']}]",
    );
    let run = |flags: &str, script: &str| {
        sandbox.write("s.sh", format!("{script}; cp one.out \"$1\""));
        sandbox.made(flags)
    };
    let compare = |sides: &str| sandbox.bench(&format!("compare {sides} --thresholds t.yaml"));
    run("--results old", "true");
    run("--results kept", "true");
    run("--results kept --keep program=p", "exit 1");
    assert!(compare("old kept").fails_with("not compared in full").out.contains("kept runs"));
    compare("old kept --allow-incomplete").ok();
    assert!(compare("kept old").ok().out.contains("stale"));

    run("--results flaky", "[ $2 != 0 ] || { echo out of memory; exit 1; }");
    assert_eq!(compare("flaky flaky").code, Some(2));
    compare("flaky old").ok();
    run("--results broken", "exit 0");
    assert!(
        compare("flaky broken").fails_with("1 regression").out.contains("a new failure, invalid")
    );
    assert!(
        compare("old old --json -").json()["incomplete"].is_array() && !sandbox.path("-").exists()
    );
}

#[test]
fn every_repeat_the_bound_and_the_data_are_held_to_the_old_ones_but_for_exceptions() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("t.yaml", format!("{ANY_COST}}}"));
    sandbox
        .write("lax.yaml", format!("{ANY_COST}, except: [{{where: {{program: p}}, score: 9}}]}}"));
    sandbox.experiment("repeats: 3\nprograms: [lower-bound, {name: p, command: [sh, s.sh, '{output}', '{repeat}']}]");
    sandbox.write("s.sh", "if [ $2 = 0 ]; then cp three.out \"$1\"; else cp one.out \"$1\"; fi");
    sandbox.made("--results old");
    sandbox.bench("gate e.yaml --baseline b.json --renew").ok();
    sandbox.write("s.sh", "cp three.out \"$1\"");
    sandbox.made("--results new");
    for check in ["compare old new", "gate e.yaml --baseline b.json"] {
        let reply = sandbox.bench(&format!("{check} --thresholds t.yaml"));
        assert!(
            reply.code == Some(1) && (reply.out + &reply.err).contains("the median score went")
        );
        sandbox.bench(&format!("{check} --thresholds lax.yaml")).ok();
    }
    let mut stronger: serde_json::Value = serde_json::from_str(&sandbox.read("b.json")).unwrap();
    let cases = stronger["cases"].as_object_mut().unwrap();
    cases.values_mut().find(|case| case["cost"].as_f64() < Some(0.0)).unwrap()["costs"] =
        [-9].into();
    sandbox.write("stronger.json", stronger.to_string());
    sandbox
        .bench("gate e.yaml --baseline stronger.json --thresholds lax.yaml")
        .fails_with("the result went from 9");
    sandbox.write("lanes.txt", sandbox.read("lanes.txt").replace("90", "80"));
    sandbox.bench("gate e.yaml --baseline b.json --thresholds lax.yaml").fails_with("other data");
}

#[test]
fn attempts_that_both_sides_hold_do_not_dilute_the_time_over_all_cases() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("t.yaml", format!("{ANY_COST}}}"));
    sandbox
        .experiment("repeats: 2\nprograms: [psc, {name: p, command: [cp, one.out, '{output}']}]");
    sandbox.made("--results old");
    sandbox.bench("merge old --results new").ok();
    sandbox.made("--results new --redo --filter program=p");
    let found = sandbox.bench("compare old new --thresholds t.yaml --json").json();
    assert_eq!(found["time"]["pairs"], 2);
    assert!(found["warnings"].to_string().contains("the very same attempt for 2 runs"));
}
