//! What earlier releases stored. The fixtures were written by those releases.

use crate::common::{Reply, Sandbox};
use std::collections::BTreeMap;
use std::path::PathBuf;
use subtraj_harness::digest;

/// With a copy of `tests/fixtures/<version>`, as the folder of that name.
fn with_fixture(version: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
    let status =
        sandbox.command("cp", "-R").args([&format!("{fixtures}/{version}"), version]).status();
    assert!(status.unwrap().success());
    sandbox
}

fn contents(sandbox: &Sandbox, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let files = walkdir::WalkDir::new(sandbox.path(folder)).into_iter().flatten();
    files
        .filter_map(|file| Some((file.path().to_owned(), std::fs::read(file.path()).ok()?)))
        .collect()
}

/// `results` must report what version 2 did, in every column that it had but that of the logs.
#[track_caller]
fn assert_reports_as_version_2(sandbox: &Sandbox, results: &str) {
    sandbox.bench(&format!("report --results {results} --output out")).ok();
    let old = sandbox.rows("v2/runs-as-reported.csv");
    let new = sandbox.rows("out/runs.csv");
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new) {
        let is_measured = old["status"] != "no-data";
        for (column, value) in old.iter().filter(|(column, _)| *column != "log" && is_measured) {
            let is_new_note = column == "note" && old["algorithm"].is_empty();
            let value = if is_new_note { "not observed" } else { value };
            assert_eq!(new[column], value, "{column} of {}", old["run"]);
        }
        assert_eq!(
            (&new["status"], new["log"].is_empty()),
            (&old["status"], old["log"].is_empty())
        );
    }
}

#[test]
fn a_version_1_store_experiment_and_baseline_still_open() {
    let sandbox = with_fixture("v1");
    sandbox.bench("report --results v1").ok();
    assert_eq!(sandbox.column("v1/runs.csv", "note"), ["", "not observed"]);
    assert_eq!(sandbox.column("v1/runs.csv", "status"), ["ok", "crashed"]);
    assert_eq!(sandbox.column("v1/runs.csv", "clusters"), ["1.0", ""]);
    assert_eq!(sandbox.column("v1/runs.csv", "score"), ["1.42", ""]);
    sandbox.bench("clean --results v1").ok();
    assert_eq!(sandbox.column("v1/runs.csv", "score"), ["1.42", ""]);
    assert_eq!(sandbox.bench("list v1/experiment.yaml").ok().out.lines().count(), 2);
    sandbox.experiment("programs: [psc-refined]");
    sandbox
        .bench("gate e.yaml --baseline v1/baseline.json")
        .fails_with("PSC on e/lanes objective=means c1=1 c2=0.01: the case has vanished");
}

#[test]
fn a_version_2_store_reports_the_same_when_read_merged_and_migrated() {
    let sandbox = with_fixture("v2");
    let before = contents(&sandbox, "v2/results/store/runs");
    assert_reports_as_version_2(&sandbox, "v2/results");
    sandbox.bench("merge v2/results --results v2/merged").ok();
    assert_reports_as_version_2(&sandbox, "v2/merged");
    assert!(before == contents(&sandbox, "v2/results/store/runs"));

    // The record of the first build is in no manifest, and is still known for what it is.
    sandbox.bench("history --results v2/results --metric score --filter program=psc").ok();
    assert_eq!(sandbox.rows("v2/results/history/history-score.csv").len(), 2);

    sandbox.bench("clean --restore --results v2/results").ok();
    assert_eq!(sandbox.files("v2/results/store/before-version-3/runs").len(), before.len());
    assert_reports_as_version_2(&sandbox, "v2/results");
    let said = sandbox.bench("merge v2/merged --results v2/results").ok().out;
    assert!(said.contains(": 0 runs added"), "{said}");
}

#[test]
fn a_migration_that_stops_at_any_file_loses_nothing() {
    let finished = with_fixture("v2");
    finished.bench("clean --restore --results v2/results").ok();
    let in_store = |folder: &str| {
        let files = finished.files(&format!("v2/results/store/{folder}"));
        Vec::from_iter(
            files.iter().map(|file| format!("{folder}/{}", file.file_name().unwrap().display())),
        )
    };
    // The first and the last of each kind of file that it writes, or moves.
    let kinds =
        ["outputs", "runs", "experiments", "before-version-3/experiments", "before-version-3/runs"];
    for obstacle in
        kinds.map(in_store).iter().flat_map(|files| [&files[0], &files[files.len() - 1]])
    {
        let sandbox = with_fixture("v2");
        let obstacle = format!("v2/results/store/{obstacle}");
        // Reading passes over a link to nowhere, and writing fails at it; moving fails at a folder.
        if obstacle.contains("before-version-3") {
            sandbox.write(&format!("{obstacle}/file"), "");
        } else {
            std::os::unix::fs::symlink("/proc/nowhere", sandbox.path(&obstacle)).unwrap();
        }
        sandbox.bench("clean --restore --results v2/results").fails_with("cannot");
        std::fs::remove_dir_all(sandbox.path(&obstacle)).unwrap();
        assert_reports_as_version_2(&sandbox, "v2/results");
        sandbox.bench("clean --restore --results v2/results").ok();
        assert_reports_as_version_2(&sandbox, "v2/results");
        assert_eq!(sandbox.files("v2/results/store/runs").len(), in_store("runs").len());
    }
}

#[test]
fn a_report_needs_to_write_nothing_into_the_store() {
    let sandbox = with_fixture("v2");
    // Permissions do not bind root, but nobody can make a folder where a file is.
    sandbox.write("v2/results/store/reports", "");
    let before = contents(&sandbox, "v2/results");
    assert_reports_as_version_2(&sandbox, "v2/results");
    assert!(before == contents(&sandbox, "v2/results"));
}

#[test]
fn a_version_3_store_opens_and_its_runs_are_still_found() {
    let sandbox = with_fixture("v3");
    // cargo sets a loader variable, which the fixture's command did not have.
    let run = || {
        let mut run = sandbox.bench_command("run v3/e.yaml --results v3/results --subtraj v3/mine");
        Reply::from(run.env_clear().output().unwrap()).ok().out
    };
    assert!(run().starts_with("0 run now, 2 already stored: 2 ok"));
    assert_eq!(sandbox.column("v3/results/runs.csv", "note"), ["", "not observed"]);
    sandbox.write("v3/solver", sandbox.read("v3/solver") + "# edited");
    assert!(run().starts_with("1 run now, 1 already stored: 2 ok"));
}

#[test]
fn a_version_4_store_opens_and_its_dependencies_are_still_checked() {
    let sandbox = with_fixture("v4");
    let run = || {
        let mut run = sandbox.bench_command("run v4/e.yaml --results v4/results");
        Reply::from(run.env_clear().env("PICK", "one").output().unwrap()).ok().out
    };
    assert!(run().starts_with("0 run now, 1 already stored: 1 ok"));
    assert_eq!(sandbox.column("v4/results/runs.csv", "note"), [""]);
    sandbox.write("v4/parts/b", "");
    assert!(run().starts_with("1 run now"));
}

#[test]
fn a_command_of_version_1_counts_while_its_executable_is_the_same() {
    let sandbox = with_fixture("v1");
    // The fixture's `false` was that of another system, so its record is given this one's hash.
    sandbox.write_script("bin/false", "exit 1");
    let hash = digest::of_value(&[digest::of_path(&sandbox.path("bin/false")).unwrap()]);
    let record = "v1/store/runs/da84f585e49af4adc4c62836132ab478.json";
    let mut content: serde_json::Value = serde_json::from_str(&sandbox.read(record)).unwrap();
    *content.pointer_mut("/content/provenance/build").unwrap() = hash.into();
    sandbox.write(record, content.to_string());
    sandbox.write("v1/lanes.txt", sandbox.read("lanes.txt"));
    let run = || {
        let mut run =
            sandbox.bench_command("run v1/experiment.yaml --results v1 --filter kind=command");
        Reply::from(run.env("PATH", sandbox.path("bin")).output().unwrap()).ok().out
    };
    assert!(run().starts_with("0 run now"));
    sandbox.write_script("bin/false", "exit 2");
    assert!(run().starts_with("1 run now"));
}

#[test]
fn the_runs_of_a_version_2_store_are_not_made_again_until_something_changes() {
    let sandbox = with_fixture("v2");
    let run = || {
        sandbox
            .bench("run v2/e.yaml --results v2/results --subtraj v2/mine --keep kind=competitor")
            .ok()
            .out
    };
    assert!(run().starts_with("0 run now, 8 already stored"));
    assert!(run().starts_with("0 run now"));
    sandbox.write("v2/solver", sandbox.read("v2/solver") + "# edited");
    assert!(run().starts_with("4 run now"));
}
