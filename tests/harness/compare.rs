use crate::common::{Sandbox, answer, shell};

#[test]
fn compare_names_each_kind_of_regression_and_passes_without_one() {
    let sandbox = Sandbox::new();
    let (good, poor) = (answer("0 0 2\\n0 0 2 1 0 2\\n"), answer(""));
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

    let record = format!("new/store/runs/{}.json", sandbox.column("new/runs.csv", "key")[0]);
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
    worse["cases"].as_object_mut().unwrap().values_mut().for_each(|case| case["cost"] = 9.into());
    sandbox.write("b.json", worse.to_string());
    assert!(sandbox.bench("gate e.yaml --baseline b.json").ok().err.contains("renew the baseline"));
    for (figure, cause) in [
        ("/cost", "the score went"),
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
