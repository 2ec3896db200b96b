//! What people who add experiments use.

use crate::common::{Sandbox, answer, shell};

#[test]
fn the_worked_example_goes_from_a_parameter_to_charts_with_whiskers() {
    let sandbox = Sandbox::new();
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/sampler");
    assert!(sandbox.command("cp", "-R").args([example, "s"]).status().unwrap().success());
    assert_eq!(sandbox.bench("list s/experiment.yaml --strict").ok().out.lines().count(), 72);
    sandbox.bench("run s/experiment.yaml --fail-on-error --jobs 2").ok();
    assert!(sandbox.bench("report").ok().err.is_empty());

    let table = sandbox.rows("results/tables/sampler-town-trajectories-40.csv");
    assert_eq!(
        [&table[3]["program"], &table[3]["clusters"], &table[3]["runs"]],
        ["sampler k=4", "10.0", "6.0"]
    );
    // The two seeds give PSC two scores. All trips are equally long, so the sampler has one.
    assert!(table[0]["score_min"].parse::<f64>().unwrap() < table[0]["score_max"].parse().unwrap());
    assert!(sandbox.read("plots/sampler-score.svg").contains("whiskers"));
    assert!(
        sandbox.read("plots/sampler-clusters-against-k.svg").contains("sampler: exponent -1.00")
    );
    assert!(sandbox.read("plots/sampler-score-profile.svg").contains("sampler k=2"));
    let summary = &sandbox.rows("results/tables/sampler-summary.csv")[3];
    assert_eq!(
        ["cases", "solved", "wins", "losses"].map(|key| &summary[key]),
        ["3.0", "3.0", "0.0", "3.0"]
    );
    let log = format!("results/{}", sandbox.runs("log")[5]);
    assert!(
        sandbox.read(&log).ends_with("one trajectory in 1, from number 2\n"),
        "{}",
        sandbox.read(&log)
    );
}

#[test]
fn warm_up_runs_are_made_but_leave_no_output_and_no_record() {
    let sandbox = Sandbox::new();
    let script = format!("[ -e count ] || {}; echo >> count", answer(""));
    sandbox.experiment(&format!(
        "programs: [{}]",
        shell("p", &script).replacen('{', "{\"warmup\": 2, ", 1)
    ));
    assert_eq!(sandbox.made(""), 1);
    assert_eq!(
        (sandbox.read("count").len(), sandbox.runs("detail")),
        (3, vec!["no output was written".to_owned()])
    );
}

#[test]
fn fail_on_error_turns_a_failed_run_into_an_exit_status() {
    let sandbox = Sandbox::new();
    sandbox.experiment(&format!(
        "programs: [psc, {}]",
        shell("broken", "echo memory allocation strategy: pool; exit 3")
    ));
    sandbox.bench("run e.yaml").ok();
    assert_eq!(sandbox.runs("status"), ["ok", "crashed"]);
    assert_eq!(
        sandbox.bench("run e.yaml --fail-on-error").fails_with("1 run(s) are not ok").code,
        Some(1)
    );
    sandbox.bench("run e.yaml --fail-on-error --filter program=psc").ok();
}

#[test]
fn a_failed_warm_up_is_said() {
    let sandbox = Sandbox::new();
    let script = format!("[ -e warm ] || {{ touch warm; exit 1; }}; {}", answer(""));
    sandbox.experiment(&format!(
        "programs: [{}]",
        shell("p", &script).replacen('{', "{\"warmup\": 3, ", 1)
    ));
    assert!(
        sandbox.bench("run e.yaml").ok().err.contains("1 finished run made after a failed warm-up")
    );
    assert_eq!(sandbox.runs("detail"), ["warm-up 1 of 3 failed, and was the last"]);
}

#[test]
fn a_solver_learns_its_limits_and_can_hand_in_its_best_at_sigterm() {
    let sandbox = Sandbox::with_answers();
    sandbox
        .write("s.sh", "trap 'cp one.out \"$1\"; exit' TERM; echo \"$2\" > told; sleep 600 & wait");
    sandbox.experiment(
        "limits: {time: 4s, memory: 300MiB}
programs:
- {name: late, command: [sh, s.sh, '{output}', '{time-limit} {memory-limit}']}
- {name: wrapped, command: [sh, -c, 'sh s.sh {output} \"4 300\"; true'], grace: 2s}
- {name: deaf, command: [sleep, '600'], grace: 2s}",
    );
    sandbox.made("--jobs 3");
    assert_eq!(sandbox.read("told"), "4 300\n");
    assert_eq!(
        [sandbox.runs("status"), sandbox.runs("clusters")],
        [["timeout", "ok", "timeout"], ["", "1.0", ""]]
    );
    assert!(sandbox.runs("detail")[0].contains("a valid result of score 2.61"));
    // What it hands in depends on the limit, so another limit is another run.
    let said = sandbox.bench("why e.yaml --filter program=wrapped --time-limit 9s").ok().out;
    assert!(said.contains("to run") && said.contains("depends on its limits"), "{said}");
}
