use crate::common::Sandbox;

#[test]
fn stores_of_two_builds_merge_into_one_report() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]");
    for (version, program) in [(1, "psc"), (2, "psc-refined")] {
        sandbox.rebuild(version);
        std::fs::rename(sandbox.path("mine"), sandbox.path(program)).unwrap();
        sandbox.made(&format!(
            "--subtraj ./{program} --filter program={program} --results r{version}"
        ));
    }
    sandbox.bench("merge r1 nowhere").fails_with("no runs in");
    assert!(sandbox.bench("merge r1 r2").ok().out.contains("r2: 1 runs added"));
    assert_eq!([sandbox.runs("status"), sandbox.runs("note")], [["ok"; 2], ["earlier build", ""]]);
    sandbox.bench("merge r2 r1 --results reversed").ok();
    assert_eq!(sandbox.read("reversed/runs.csv"), sandbox.read("results/runs.csv"));
    assert!(sandbox.bench("merge r2").ok().out.contains("0 runs added, 1 already here"));
    sandbox.bench("clean").ok();
    sandbox.bench("report").ok();
    assert_eq!(sandbox.runs("status"), ["ok"; 2]);
}

#[test]
fn clean_removes_only_what_no_experiment_uses() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc, psc-refined]");
    sandbox.write(
        "f.yaml",
        sandbox.read("e.yaml").replace("name: e\n", "name: f\n").replace("psc-refined", "envelope"),
    );
    sandbox.made("f.yaml");
    sandbox.experiment("programs: [psc]");
    sandbox.made("");
    assert!(sandbox.bench("clean --dry-run").ok().out.starts_with("would remove 1 runs"));
    assert_eq!(sandbox.files("results/store/runs").len(), 3);

    std::fs::remove_file(sandbox.path("f.yaml")).unwrap();
    assert!(sandbox.bench("report").ok().err.contains("f.yaml is gone"));
    let said = sandbox.bench("clean").ok().out;
    assert!(said.contains("removed 1 runs") && said.contains("kept the experiment f"), "{said}");
    sandbox.bench("clean --forget g").fails_with("there is no experiment");
    assert!(sandbox.bench("clean --forget f").ok().out.contains("removed 1 runs"));
    assert_eq!((sandbox.files("results/store/outputs").len(), sandbox.made("")), (1, 0));
    assert_eq!(sandbox.runs("experiment"), ["e"]);

    assert!(sandbox.bench("clean --restore").ok().out.contains("restored 2 runs"));
    assert_eq!(sandbox.runs("experiment"), ["f", "f", "e"]);
    sandbox.bench("clean --forget f").ok();
    assert!(sandbox.bench("clean --empty-bin").ok().out.contains("deleted 2 runs"));
    assert!(sandbox.bench("clean --restore").ok().out.contains("restored 0 runs"));
}

#[test]
fn an_output_that_cannot_be_read_stops_a_merge_before_its_run_counts() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    sandbox.made("--results a");
    let output = &sandbox.files("a/store/outputs")[0];
    std::fs::remove_file(output).unwrap();
    std::fs::create_dir(output).unwrap();
    sandbox.bench("merge a").fails_with("cannot read");
    assert!(sandbox.files("results/store/runs").is_empty());
}

#[test]
fn two_checkouts_share_their_commands_once_merged_but_not_before() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment("programs: [{name: p, command: [sh, s.sh, '{output}']}]");
    for checkout in ["a", "b"] {
        sandbox.write(&format!("{checkout}/s.sh"), "cp ../one.out \"$1\"");
        ["e.yaml", "lanes.txt"]
            .iter()
            .for_each(|name| sandbox.write(&format!("{checkout}/{name}"), sandbox.read(name)));
    }
    let made =
        |arguments: &str| sandbox.bench(&format!("run {arguments}")).ok().out[..1].to_owned();
    assert_eq!([made("a/e.yaml"), made("b/e.yaml")], ["1", "1"]);
    made("a/e.yaml --results a/results");
    std::fs::rename(sandbox.path("a"), sandbox.path("from-laptop")).unwrap();
    sandbox.bench("merge from-laptop/results --results b/results").ok();
    assert_eq!(made("b/e.yaml --results b/results"), "0");
}

#[test]
fn a_stand_in_does_not_replace_data_that_is_only_away() {
    let sandbox = Sandbox::new();
    sandbox.write("cache/athens-small.txt", sandbox.read("lanes.txt"));
    sandbox.write("e.yaml", "name: e\ntask: cluster\nc2: 1\ndatasets: [{name: athens-small, otherwise: streets}]\nprograms: [psc]");
    sandbox.made("");
    std::fs::remove_dir_all(sandbox.path("cache")).unwrap();
    assert_eq!(sandbox.made("--fail-on-error"), 0);
    assert!(sandbox.bench("report").ok().err.contains("athens-small is out of reach"));
    assert_eq!([sandbox.runs("dataset"), sandbox.runs("status")], [["athens-small"], ["ok"]]);
}

#[test]
fn a_merged_experiment_is_not_taken_for_another_in_a_file_of_the_same_name() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    sandbox.write("laptop/lanes.txt", sandbox.read("lanes.txt"));
    sandbox.write("laptop/e.yaml", sandbox.read("e.yaml").replace("name: e\n", "name: f\n"));
    sandbox.bench("run laptop/e.yaml --results laptop/results").ok();
    std::fs::remove_file(sandbox.path("laptop/e.yaml")).unwrap();
    sandbox.bench("merge laptop/results").ok();
    sandbox.made("");
    assert_eq!(sandbox.runs("experiment"), ["e", "f"]);
}

#[test]
fn a_store_whose_clock_ran_fast_does_not_beat_a_later_attempt() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    sandbox.made("--results fast");
    let record = sandbox.files("fast/store/runs").remove(0);
    let mut attempt: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&record).unwrap()).unwrap();
    let asked = &mut attempt["content"]["asked"];
    *asked = (asked.as_u64().unwrap() + 7_200_000_000).into();
    std::fs::write(record, attempt.to_string()).unwrap();
    sandbox.made("--results later");
    for sources in ["fast later", "later fast"] {
        let _ = std::fs::remove_dir_all(sandbox.path("results"));
        assert!(
            sandbox
                .bench(&format!("merge {sources}"))
                .ok()
                .err
                .contains("fast is dated in the future")
        );
        assert_eq!(sandbox.runs("attempt"), sandbox.column("later/runs.csv", "attempt"));
    }
}

#[test]
fn clean_spares_the_runs_of_a_file_whose_copy_has_kept_its_name() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    sandbox.made("");
    sandbox.write("copy.yaml", sandbox.read("e.yaml").replace("0.01", "0.02"));
    sandbox.bench("run copy.yaml").ok();
    sandbox.bench("run copy.yaml").ok();
    assert!(sandbox.bench("clean").ok().out.starts_with("removed 0 runs"));
    std::fs::remove_file(sandbox.path("e.yaml")).unwrap();
    assert!(sandbox.bench("clean").ok().out.starts_with("removed 1 runs"));
}
