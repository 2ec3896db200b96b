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
    assert_eq!(
        (sandbox.runs("status"), sandbox.runs("note")),
        (vec!["ok".to_owned(); 2], vec![String::new(), "earlier build".to_owned()])
    );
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
    assert!(sandbox.bench("clean").ok().out.contains("removed 2 runs"));
    assert_eq!((sandbox.files("results/store/outputs").len(), sandbox.made("")), (1, 0));
    assert_eq!(sandbox.runs("experiment"), ["e"]);
}
