use crate::common::{LANES, Sandbox, answer, shell};

#[test]
fn only_runs_whose_data_program_or_record_changed_are_redone() {
    let sandbox = Sandbox::new();
    sandbox.write("solver.sh", answer(""));
    std::fs::copy(env!("CARGO_BIN_EXE_subtraj"), sandbox.path("original")).unwrap();
    sandbox.experiment(
        "programs: [psc, psc-refined, {name: s, command: [sh, solver.sh, '{output}']}]",
    );
    assert_eq!([sandbox.made(""), sandbox.made("")], [3, 0]);

    sandbox.write("solver.sh", answer("") + " # edited");
    assert_eq!(sandbox.made(""), 1);
    sandbox.write("lanes.txt", LANES.replace("90", "80"));
    assert_eq!(sandbox.made(""), 3);

    let record =
        format!("results/store/runs/{}.json", sandbox.column("results/runs.csv", "attempt")[0]);
    let whole = sandbox.read(&record);
    sandbox.write(&record, &whole[..whole.len() / 2]);
    assert!(sandbox.bench("run e.yaml").ok().err.contains("damaged"));
    assert_eq!(sandbox.column("results/runs.csv", "status"), ["ok"; 3]);
    sandbox.write(&record, r#"{"version": 99, "content": 0}"#);
    sandbox.bench("run e.yaml").fails_with("later release");

    std::fs::remove_file(sandbox.path(&record)).unwrap();

    sandbox.write("rebuilt", "#!/bin/sh\nexec ./original \"$@\"\n");
    sandbox.command("chmod", "+x rebuilt").status().unwrap();
    assert_eq!(sandbox.made("--subtraj ./rebuilt"), 2);
}

#[test]
fn a_timeout_is_tried_again_only_under_a_higher_limit() {
    let sandbox = Sandbox::new();
    sandbox.experiment(&format!(
        "programs: [{}]",
        shell("slow", &format!("sleep 0.5; {}", answer("")))
    ));
    assert_eq!(
        ["100ms", "100ms", "50ms", "60s", "100ms"]
            .map(|limit| sandbox.made(&format!("--time-limit {limit}"))),
        [1, 0, 0, 1, 0]
    );
    // It is not made again under the lower limit, but it would not have finished.
    assert_eq!(sandbox.runs("status"), ["timeout"]);
    assert_eq!(sandbox.made("--time-limit 60s"), 0);
    assert_eq!(sandbox.runs("score"), ["4.0"]);
    assert_eq!(sandbox.made("--time-limit 60s --memory-limit 1MB"), 0);
    assert_eq!(sandbox.runs("status"), ["out-of-memory"]);
}

#[test]
fn one_run_of_map_construct_serves_every_score_vector() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [map-construct]\nc3: [5, 7]\nobjective: [means, centre]");
    assert_eq!(sandbox.made(""), 1);
    assert_eq!(sandbox.column("results/runs.csv", "score"), ["5.0", "7.0", "5.0", "7.0"]);
}

#[test]
fn missing_data_is_a_status_and_runs_once_it_is_there() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "e.yaml",
        "name: e\ntask: cluster\nc2: 1\ndatasets: [unid, athens-small]\nprograms: [psc]",
    );
    let reply = sandbox.bench("reproduce e.yaml").ok();
    assert!(
        reply.out.contains("2 no-data")
            && reply.out.contains("subtraj-bench data fetch athens-small"),
        "{}",
        reply.out
    );

    sandbox.write("mine/00_tracks.csv", "recordingId,trackId,frame,xCenter,yCenter,lonVelocity,latVelocity\n0,0,0,1,1,9,9\n0,1,0,1,1,9,9\n");
    assert!(
        sandbox
            .bench_command("run e.yaml")
            .env("SUBTRAJ_DATA", "mine")
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(sandbox.column("results/runs.csv", "status"), ["ok", "no-data"]);
}

#[test]
fn the_example_command_runs_as_documented() {
    let sandbox = Sandbox::new();
    sandbox.write("e.yaml", include_str!("../../examples/command/experiment.yaml"));
    sandbox.write("each-alone.sh", include_str!("../../examples/command/each-alone.sh"));
    sandbox.bench("run e.yaml --filter kind=command").ok();
    assert_eq!(sandbox.column("results/runs.csv", "score"), ["200.0"]);
}
