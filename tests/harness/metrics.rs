//! A command's own metrics and parameters.

use crate::common::Sandbox;

/// A solver that hands in the file `m.json` as its metrics.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_answers();
    sandbox.write("s.sh", "cp one.out \"$1\"; cp m.json \"$2\" || true");
    sandbox.experiment(
        "metrics: {steps: {better: lower}, hits: {better: higher}, mood: {}}
programs: [{name: p, command: [sh, s.sh, '{output}', '{metrics}']}]",
    );
    sandbox
}

fn hand_in(sandbox: &Sandbox, [steps, hits, mood]: [i32; 3]) {
    let values = serde_json::json!({"steps": steps, "hits": hits, "mood": mood});
    sandbox.write("m.json", values.to_string());
}

#[test]
fn a_missing_or_malformed_value_makes_the_run_invalid() {
    let sandbox = sandbox();
    for (written, cause) in [
        (None, "wrote no file at {metrics}"),
        (Some("steps=1"), "not one JSON object"),
        (Some(r#"{"steps": NaN, "hits": 1, "mood": 1}"#), "not one JSON object"),
        (Some(r#"{"steps": 1, "mood": 1}"#), "lack `hits`"),
        (Some(r#"{"steps": "1", "hits": 1, "mood": 1}"#), "`steps` is not a number"),
    ] {
        written.iter().for_each(|text| sandbox.write("m.json", text));
        sandbox.bench("run e.yaml --fail-on-error").fails_with(cause);
        assert_eq!(sandbox.runs("status"), ["invalid"]);
    }
    hand_in(&sandbox, [7, 8, -9]);
    sandbox.bench("reproduce e.yaml").ok();
    for file in ["results/runs.csv", "results/summary.csv"] {
        assert_eq!(
            [sandbox.column(file, "steps"), sandbox.column(file, "mood")],
            [["7.0"], ["-9.0"]]
        );
    }
    assert!(sandbox.path("plots/e-hits.svg").exists());
}

#[test]
fn gate_compare_and_history_follow_a_metric_in_its_direction() {
    let sandbox = sandbox();
    hand_in(&sandbox, [100, 100, 100]);
    sandbox.bench("gate e.yaml --baseline b.json --renew").ok();
    sandbox.made("--results old");
    // Wide enough that the times of so short a run decide nothing.
    let floors = "time-floor-seconds: 60\nelapsed-floor-seconds: 60\nmemory-floor-mib: 100\n\
        gate-time-floor-seconds: 60\ngate-elapsed-floor-seconds: 60\n";
    sandbox.write("t.yml", format!("{floors}metrics: {{steps: 0.1}}"));
    for (values, worse) in
        [([109, 200, 0], None), ([111, 100, 100], Some("steps")), ([50, 99, 100], Some("hits"))]
    {
        hand_in(&sandbox, values);
        sandbox.made("");
        for check in ["gate e.yaml --baseline b.json", "compare old results"] {
            let reply = sandbox.bench(&format!("{check} --thresholds t.yml"));
            let said = reply.out + &reply.err;
            assert_eq!(reply.code, Some(worse.is_some().into()), "{check}: {said}");
            assert!(said.contains(worse.unwrap_or("")), "{check}: {said}");
        }
    }
    sandbox.bench("history --metric steps").ok();
    let steps = sandbox.column("results/history/history-steps.csv", "steps");
    assert_eq!(steps, ["109.0", "111.0", "50.0"]);
}

#[test]
fn parameters_are_columns_and_keys_to_select_by() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(
        "programs: [{name: p, command: [cp, one.out, '{output}'], env: {K: '{k}{status}'}, parameters: {k: [1, 2], status: [x]}}]
tables: [{name: two, where: {k: 2}}]",
    );
    assert_eq!(sandbox.made("--filter k=2"), 1);
    for flag in ["--filter", "--keep"] {
        sandbox.bench(&format!("run e.yaml {flag} j=2")).fails_with("unknown key `j`");
    }
    sandbox.bench("reproduce e.yaml").ok();
    for file in ["results/runs.csv", "results/summary.csv"] {
        assert_eq!(sandbox.column(file, "k"), ["1", "2"]);
        assert_eq!(sandbox.column(file, "parameter_status"), ["x", "x"]);
    }
    assert_eq!(sandbox.column("results/tables/two-lanes.csv", "program"), ["p k=2 status=x"]);
}
