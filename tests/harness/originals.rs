//! The experiment `originals`, with stand-ins for the authors' programs.

use crate::common::{LANES, ONE, Reply, Row, Sandbox};

#[test]
fn the_originals_get_their_documented_calls_and_add_to_the_recorded_figures() {
    let sandbox = Sandbox::with_answers();
    sandbox.bench("init .").ok();
    sandbox.write("cache/athens-small.txt", LANES);
    let calls = sandbox.path("calls");
    let answer = sandbox.path("one.out");
    let body = format!(
        "out=$2; shift 2; echo \"${{0##*/}} $*\" >> {}; cp {} \"$out\"",
        calls.display(),
        answer.display()
    );
    ["suite/rightstep", "suite/basic"].iter().for_each(|name| sandbox.write_script(name, &body));
    // The original Envelope writes a cluster out again when it comes back to its centre.
    sandbox.write("suite/agarwal/our_score/twice.out", format!("{ONE}0 0 2\n0 0 2 1 0 2\n"));
    sandbox.write("suite/agarwal/our_score/run.py", format!("{body}; cp twice.out \"$out\""));
    sandbox.write_script("bin/python2", "exec sh \"$@\"");

    let run = "run experiments/originals.yaml experiments/as-published.yaml --filter dataset=athens-small --filter c2=medium --fail-on-error";
    let said = sandbox.bench(run).ok().err;
    assert_eq!(said.matches("originals").count(), 1, "{said}");
    sandbox.bench("report").ok();
    let cases = |experiment: &str| {
        let mut rows = sandbox.rows("results/verdicts.csv");
        rows.retain(|row| row["experiment"] == experiment);
        rows
    };
    let recorded = cases("as-published");
    assert!(cases("originals").is_empty() && !recorded.is_empty());

    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    Reply::from(
        sandbox
            .bench_command(run)
            .env("SUBTRAJ_ORIGINALS", "suite")
            .env("PATH", path)
            .output()
            .unwrap(),
    )
    .ok();
    let calls = sandbox.read("calls");
    for call in [
        "rightstep -c 1 0.0003 128 -m 0",
        "rightstep -c 1 0.03 128 -m 1",
        "basic -c 1 0.0003 128 -m 0 -l 64",
        "basic -c 1 0.0003 128 -m 0 -s 2",
        "run.py 1 128 0.0003",
    ] {
        assert!(calls.lines().any(|line| line == call), "{call}: {calls}");
    }

    // A report needs no variable.
    assert!(sandbox.bench("report").ok().err.contains("SUBTRAJ_ORIGINALS is not set"));
    let rows = sandbox.rows("results/summary.csv");
    assert_eq!(
        rows.iter().find(|row| row["program"] == "Envelope (original)").unwrap()["clusters"],
        "1.0"
    );
    assert!(sandbox.read("results/verdicts.md").contains("as measured here"));
    let outcomes =
        |rows: Vec<Row>| Vec::from_iter(rows.into_iter().map(|row| row["outcome"].clone()));
    assert_eq!(outcomes(cases("as-published")), outcomes(recorded));
    assert!(
        cases("originals")
            .iter()
            .any(|row| row["claim"] == "psc-is-fast" && row["of"] == "Envelope (original)")
    );
    let speedups = sandbox.rows("results/tables/as-published-speedup-by-case.csv");
    let against = |program: &str| {
        Vec::from_iter(
            speedups.iter().filter(|row| row["program"] == program).map(|row| &row["against"]),
        )
    };
    assert_eq!(against("PSC (as published)"), ["PSC (original)"; 2]);
    assert_eq!(against("SC-ℓ 5 (as published)"), ["SC-ℓ (original) edges=4"; 2]);
    assert!(
        against("Map-construct (reimplemented)").iter().any(|name| name.contains("side by side"))
    );
}
