use crate::common::Sandbox;
use serde_json::Value;
use std::collections::BTreeSet;

fn listed(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    sandbox
        .bench(&format!("list --json {arguments}"))
        .ok()
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn synthetic(letter: char) -> [String; 3] {
    [50, 90, 95].map(|percent| format!("synthetic-{letter}-{percent}"))
}

#[test]
fn the_plan_is_the_papers_matrix() {
    const ROADS: &[f64] = &[3e-5, 3e-4, 3e-3];
    let real: [(&str, f64, &[f64], &[f64]); 7] = [
        ("athens-small", 128.0, ROADS, &[0.003, 0.03, 0.3]),
        ("chicago-4", 222.0, ROADS, &[0.01, 0.1, 1.0]),
        ("chicago", 888.0, ROADS, &[0.1, 1.0, 10.0]),
        ("berlin-10", 2717.0, ROADS, &[0.1, 1.0, 10.0]),
        ("berlin", 27188.0, ROADS, &[1.0, 10.0, 100.0]),
        ("drifter", 2011.0, &[0.01, 0.1, 1.0, 10.0], &[10.0, 30.0, 100.0, 300.0, 1000.0]),
        ("unid", 362.0, &[0.001, 0.01, 0.1], &[3.0, 30.0, 300.0]),
    ];
    let mut expected = BTreeSet::new();
    let mut cluster = |name: &str, objective: &str, c2s: &[f64], c3: f64| {
        let programs = [4, 8, 16, 32, 64]
            .map(|length| format!("sc-l {length}"))
            .into_iter()
            .chain([2, 4, 8, 16].map(|size| format!("sc-m {size}")));
        let others = ["psc", "psc-refined", "map-construct"]
            .into_iter()
            .chain((objective == "means").then_some("envelope"));
        for program in programs.chain(others.map(String::from)) {
            expected
                .extend(c2s.iter().map(|c2| format!("{name} {program} {objective} 1 {c2} {c3}")));
        }
    };
    for (name, c3, means, centre) in real {
        cluster(name, "means", means, c3);
        cluster(name, "centre", centre, c3);
    }
    synthetic('a').iter().for_each(|name| cluster(name, "means", &[1e-4, 3e-4, 1e-3], 50.0));
    synthetic('b').iter().for_each(|name| cluster(name, "means", &[3e-5, 1e-4, 3e-4], 100.0));
    for program in ["sc-m", "movetk", "map-construct", "map-construct-rtree"] {
        for (name, middle) in [("athens-small", 40), ("chicago-4", 80), ("berlin-10", 20)] {
            for size in [middle / 2, middle, middle * 2] {
                expected
                    .extend([50, 100, 200].map(|delta| format!("{name} {program} {size} {delta}")));
            }
        }
        expected.extend(
            ['a', 'b']
                .into_iter()
                .flat_map(synthetic)
                .map(|name| format!("{name} {program} 10 100")),
        );
    }

    let sandbox = Sandbox::new();
    sandbox.bench("init .").ok();
    let runs = listed(
        &sandbox,
        "experiments --profile paper --filter experiment=single-cluster,kmeans,kcentre",
    );
    let spell = |run: &Value| {
        let values =
            ["dataset", "algorithm", "length", "size", "delta", "objective", "c1", "c2", "c3"]
                .map(|key| &run[key]);
        let words = values.into_iter().filter_map(|value| {
            value.as_str().map(String::from).or(value.as_f64().map(|number| number.to_string()))
        });
        words.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        runs.iter()
            .filter(|run| run["dataset"] != "generated-junction")
            .map(spell)
            .collect::<BTreeSet<_>>(),
        expected
    );
    assert!(
        listed(&sandbox, "experiments --profile paper")
            .iter()
            .all(|run| run["time_limit_s"] == 86400.0)
    );
    assert_eq!(
        listed(&sandbox, "experiments/kmeans.yaml --synthetic authors --filter dataset=authors-*")
            .len(),
        6 * 3 * 13 * 3
    );
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_faulty_experiment_is_refused_with_its_line_before_anything_runs() {
    let sandbox = Sandbox::new();
    let axis = format!("{:?}", (1..=1000).collect::<Vec<_>>());
    let bomb: String = (1..30)
        .map(|i| format!("a{i}: &a{i} [{}]\n", format!("*a{}, ", i - 1).repeat(9)))
        .collect();
    for (rest, cause) in [
        ("programs: [psc]\nrepeat: 2", "e.yaml, line 6: unknown field `repeat`, expected one of"),
        ("programs:\n- psc\n- pcs", "e.yaml, line 7: programs[1]: unknown variant `pcs`"),
        ("programs:\n- psc\n- {algorithm: sc-l}", "e.yaml, line 7: sc-l needs `length`"),
        ("programs: [psc]\nc3:\n- 1\n- .nan", "line 8: c3[1]: expected a finite number"),
        ("programs: [psc]\nc3: [0,003]", "decimal point"),
        ("programs: [psc]\nlimits: {time: soon}", "line 6: limits.time: expected a time"),
        ("programs: [psc]\ndelta: 5", "line 6: `delta` belongs to the other task"),
        ("programs: [psc, psc]", "planned twice"),
        ("programs: [psc]\nversion: 2", "later release"),
        ("programs: [{name: p, command: [x], inherit: [OMP_*]}]", "cannot name a variable"),
        (
            "programs: [{name: p, command: [x], inherit: A, env: {A: 1}}]",
            "both set in env and inherited",
        ),
        ("programs: [envelope]\nobjective: centre", "envelope needs `objective: means`"),
        ("programs: [{name: x, command: [sh, '{inptu}']}]", "unknown placeholder {inptu}"),
        ("programs: [psc, {name: x, command: [./absent]}]", "absent is missing"),
        (
            "programs: [{name: x, command: [sh, '{output_file}']}]",
            "unknown placeholder {output_file}",
        ),
        ("programs: [{name: x, command: [sh, {input}]}]", "put a placeholder in quotes"),
        ("programs: [{name: x, command: ['sh s.sh {output}']}]", "not a shell line"),
        ("programs: [{name: x, command: [sh], parameters: {k: 1}}]", "k changes nothing"),
        ("programs: [{name: x, command: [sh], watch: absent}]", "which it watches, is missing"),
        ("programs: [{algorithm: envelope, as-published: true}]", "only our clustering algorithms"),
        ("programs: [psc]\nreference: pcs", "line 6: the reference \"pcs\" is none"),
        ("programs: [psc]\nc2: 3", "line 6: the key `c2` is given twice"),
        (
            "programs:\n- algorithm: psc\n  algorithm: psc",
            "line 7: programs[0]: the key `algorithm`",
        ),
        (
            "x-a: &a {algorithm: sc-l}\nprograms:\n- psc\n- {<<: *a, length: 0}",
            "line 8: programs[1].length",
        ),
        ("programs:\n\t- psc", "line 6: a tab cannot indent"),
        ("programs: [psc]\n---\nname: f", "line 6: `---` begins a second document"),
        ("", "`programs`"),
        (
            &format!("c1: {axis}\nc3: {axis}\nprograms: [{{algorithm: sc-l, length: {axis}}}]"),
            "limit of 200000 runs",
        ),
        (
            &format!(
                "c1: {axis}\nprograms: [{{name: p, command: [echo, {}]}}]",
                "x".repeat(300_000)
            ),
            "for each 1000 bytes of its command",
        ),
        (&format!("a0: &a0 x\n{bomb}"), "limit of 100 aliases"),
        (&format!("programs: {}", "[".repeat(100_000)), "nested deeper"),
    ] {
        sandbox.experiment(rest);
        sandbox.bench("run e.yaml").fails_with(cause);
        assert!(sandbox.files("results/store/runs").is_empty());
    }
    sandbox.write(
        "e.yaml",
        "name: e\ntask: cluster\nprograms: [psc]\ndatasets:\n- streets\n- athens\nc2: 1",
    );
    sandbox.bench("list e.yaml").fails_with("line 6: unknown data set \"athens\"");
    sandbox.write("e.yaml", "name: e\ntask: cluster\nprograms: [psc]\ndatasets: [streets]");
    sandbox.bench("list e.yaml").fails_with("line 2: task cluster needs `c2`");
}

#[test]
fn an_experiment_saved_by_another_editor_plans_the_same_runs() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    let clean = listed(&sandbox, "e.yaml");
    let text = sandbox.read("e.yaml");
    assert_eq!(clean[0]["c3"], 4.0);
    let windows = format!(
        "\u{feff}{}",
        text.replace('\n', "\r\n").replace("psc", "PSC").replace("0.01", "0,01")
    );
    sandbox.write("e.yaml", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(listed(&sandbox, "e.yaml"), clean);
}

#[test]
fn init_keeps_edits_and_the_schema_is_current() {
    let sandbox = Sandbox::new();
    sandbox.bench("init paper").ok();
    for (command, file) in [("schema", "schema.json"), ("schema --claims", "claims-schema.json")] {
        assert_eq!(
            sandbox.bench(command).ok().out,
            sandbox.read(&format!("paper/experiments/{file}")),
            "renew it with `subtraj-bench {command}`"
        );
    }
    sandbox.write("paper/experiments/kmeans.yaml", "mine");
    sandbox.bench("init paper").fails_with("exists and differs");
    assert_eq!(sandbox.read("paper/experiments/kmeans.yaml"), "mine");
}

#[test]
fn small_and_large_go_by_value_and_mappings_merge() {
    let sandbox = Sandbox::new();
    let text = "name: e\ntask: cluster\nx-d: &d {path: lanes.txt, c2: [0.1, 0.001, 0.01]}\ndatasets: [{<<: *d, name: d}]\nprograms: [psc]";
    sandbox.write("e.yaml", text);
    let c2 = |level| listed(&sandbox, &format!("e.yaml --filter c2={level}"))[0]["c2"].clone();
    assert_eq!(["small", "medium", "large"].map(c2), [0.001, 0.01, 0.1]);
}

#[test]
fn list_names_all_that_is_missing_or_matches_nothing() {
    let sandbox = Sandbox::new();
    sandbox.experiment("programs: [psc]");
    assert!(sandbox.bench("list e.yaml --strict").ok().err.is_empty());
    sandbox.write(
        "e.yaml",
        "name: e\ntask: cluster\nc2: 1\ndatasets: [{name: d, path: typo.txt}, athens-small]\n\
         programs: [psc, {name: a, command: [./absent]}, {name: b, command: [sh, gone.sh]}, {name: c, command: [sh, -c, 'cat {inptu}']}]\n\
         figures: [{metric: score, where: {program: pcs}}, {metric: time, kind: line, x: kk}]\ntables: [{where: {c2: 2}}]",
    );
    let reply = sandbox.bench("list e.yaml").ok();
    for expected in [
        "typo.txt",
        "athens-small",
        "absent is missing",
        "gone.sh is missing",
        "{inptu}",
        "`where` of figure 1",
        "`x` of figure 2",
        "`where` of table 1",
    ] {
        assert!(reply.err.contains(expected), "{expected}: {}", reply.err);
    }
    sandbox.bench("list e.yaml --strict").fails_with("8 warning");
    sandbox.bench("run e.yaml --filter program=psc").ok();
}

#[test]
fn the_papers_experiments_have_no_slips_and_our_synthetic_sets_stand_in_for_the_authors() {
    let sandbox = Sandbox::new();
    sandbox.bench("init .").ok();
    let reply = sandbox.bench("list experiments").ok();
    let others =
        Vec::from_iter(reply.err.lines().filter(|line| !line.contains("missing data set")));
    assert_eq!(
        others,
        [
            "17 claims to judge",
            "note: the experiment originals is left out, as SUBTRAJ_ORIGINALS is not set"
        ]
    );
    let runs = listed(&sandbox, "experiments/as-published.yaml --filter kind=as-published");
    assert_eq!(runs.len(), (9 + 3) * 3 * 10 + 1);
    assert!(runs.iter().any(|run| run["dataset"] == "synthetic-b-95"));
}
