//! Whatever is stale, missing, mixed or dropped is said, in the terminal and in the report.

use crate::common::{LANES, Sandbox};

#[track_caller]
fn report_says(sandbox: &Sandbox, words: &str) {
    let reply = sandbox.bench("report").ok();
    assert!(reply.err.contains(words), "{}", reply.err);
    for file in ["results/report.html", "results/tables/e-lanes.md"] {
        assert!(sandbox.read(file).contains(words), "{}", sandbox.read(file));
    }
}

#[test]
fn after_a_rebuild_runs_are_stale_then_dropped_aloud_and_can_be_kept() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, envelope]\nfigures: [{metric: score}]");
    sandbox.rebuild(1);
    sandbox.made("--subtraj ./mine");
    let first_build = sandbox.runs("build")[1].clone();
    sandbox.rebuild(2);
    report_says(&sandbox, "mine changed after 2 runs");
    sandbox.bench("publish").fails_with("has changed since 2 runs");

    let reply = sandbox.bench("run e.yaml --subtraj ./mine --filter program=psc").ok();
    assert!(reply.err.contains("1 planned run not run since the program changed"), "{}", reply.err);
    assert_eq!(sandbox.runs("algorithm"), ["psc"]);

    sandbox.rebuild(3);
    assert_eq!(sandbox.made("--subtraj ./mine --keep kind=competitor"), 1);
    assert_eq!(
        (sandbox.runs("note")[1].as_str(), &sandbox.runs("build")[1]),
        ("earlier build", &first_build)
    );
    assert_eq!(sandbox.made("--subtraj ./mine --filter program=psc"), 0);
    report_says(&sandbox, "1 run kept from an earlier build");
    assert!(sandbox.read("plots/e-score.svg").contains("‡"));
    assert_eq!(sandbox.made("--subtraj ./mine"), 1);
    assert_eq!(sandbox.runs("note"), ["", ""]);

    sandbox.write("lanes.txt", LANES.replace("90", "80"));
    report_says(&sandbox, "lanes.txt changed after 2 runs");
    assert_eq!(sandbox.made("--subtraj ./mine --keep kind=competitor"), 2);
}

#[test]
fn a_report_follows_the_experiments_file() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]\nfigures: [{title: Before, metric: score}]");
    sandbox.made("");
    sandbox.experiment("programs: [psc, envelope]\nfigures: [{title: After, metric: score}]");
    report_says(&sandbox, "leaves out 1 that it no longer names");
    report_says(&sandbox, "1 planned run not run yet");
    assert!(sandbox.read("plots/e-score.svg").contains("After"));
    assert_eq!(sandbox.column("results/summary.csv", "program"), ["PSC"]);
    sandbox.experiment("programs: [psc]\nlimits: {memory: 1MB}");
    sandbox.bench("report").ok();
    assert_eq!(sandbox.runs("status"), ["out-of-memory"]);
    sandbox.experiment("programs: [psc");
    report_says(&sandbox, "is shown as it was then");
}

#[test]
fn a_renamed_experiment_leaves_neither_rows_nor_files_behind() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]\nfigures: [{metric: score}]");
    sandbox.bench("reproduce e.yaml").ok();
    sandbox.write("plots/e-mine.png", "");
    sandbox.write("e.yaml", sandbox.read("e.yaml").replace("name: e\n", "name: f\n"));
    assert!(sandbox.bench("reproduce e.yaml").ok().err.contains("e is now called f"));
    assert_eq!(sandbox.runs("experiment"), ["f"]);
    assert_eq!(
        sandbox.files("plots"),
        ["e-mine.png", "f-score.pdf", "f-score.png", "f-score.svg"]
            .map(|name| sandbox.path("plots").join(name))
    );
    assert!(!sandbox.path("results/tables/e-lanes.md").exists());
}

#[test]
fn costs_from_two_machines_are_said_to_be_so_and_are_not_ranked() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]\ntables: [{columns: time}]");
    sandbox.bench("reproduce e.yaml").ok();
    assert!(sandbox.column("results/tables/e-lanes.csv", "best").contains(&"cpu_s".to_owned()));
    let record = format!("results/store/runs/{}.json", sandbox.runs("attempt")[0]);
    sandbox.write(&record, sandbox.read(&record).replace("\"cpu\":\"", "\"cpu\":\"Other "));
    report_says(&sandbox, "from 2 machines");
    assert!(sandbox.read("plots/e-time.svg").contains("machines"));
    assert_eq!(sandbox.column("results/tables/e-lanes.csv", "best"), ["", ""]);
}
