use crate::common::{Sandbox, answer, shell};

#[test]
fn tables_hold_checked_scores_and_mark_the_best_and_the_unfinished() {
    let sandbox = Sandbox::new();
    let programs = [shell("pair", &answer("0 0 2\\n0 0 2 1 0 2\\n")), shell("broken", "exit 1")];
    sandbox.experiment(&format!(
        "programs: [psc-refined, {}]\nrepeats: 3\ntables: [{{columns: [score, clusters]}}]",
        programs.join(", ")
    ));
    sandbox.bench("run e.yaml").ok();
    sandbox.bench("report").ok();
    let expected = "\
| Program | Status | Score | Clusters |
| --- | --- | --: | --: |
| PSC-refined | ok | **1.4200** | 1 |
| pair | ok | 2.6100 | 1 |
| broken | crashed | – | – |
";
    assert!(
        sandbox.read("results/tables/e-lanes.md").ends_with(expected),
        "{}",
        sandbox.read("results/tables/e-lanes.md")
    );
    assert_eq!(sandbox.column("results/tables/e-lanes.csv", "best"), ["score", "", ""]);
    assert!(
        sandbox
            .read("results/tables/e-lanes.tex")
            .contains(r"PSC-refined & ok & \textbf{1.4200} & 1 \\")
    );
    assert!(
        std::fs::read(sandbox.path("results/tables/e-lanes.parquet")).unwrap().starts_with(b"PAR1")
    );
    assert!(sandbox.read("plots/e-score.svg").contains("× crashed"));
    assert_eq!(sandbox.files("plots").len(), 6);

    let mut times: Vec<f64> = sandbox.column("results/runs.csv", "wall_s")[..3]
        .iter()
        .map(|time| time.parse().unwrap())
        .collect();
    times.sort_by(f64::total_cmp);
    assert_eq!(sandbox.column("results/summary.csv", "wall_s")[0].parse(), Ok(times[1]));
}

#[test]
fn names_stay_text_and_files_stay_in_their_folders() {
    let sandbox = Sandbox::new();
    let name = r"=<script>x</script>|\input{y}&$_%*";
    let (quoted, program) = (serde_json::json!(name), shell(name, &answer("")));
    sandbox.write("e.yaml", format!("name: ../../up\ntask: cluster\nc2: 1\ndatasets: [{{name: {quoted}, path: lanes.txt}}]\nprograms: [{program}]"));
    sandbox.bench("run e.yaml --results deep/results").ok();
    sandbox.bench("report --results deep/results --plots deep/plots").ok();
    assert_eq!((sandbox.files(".").len(), sandbox.files("deep").len()), (3, 2));

    let everything = |folder: &str, extension: &str| -> String {
        let files = sandbox
            .files(folder)
            .into_iter()
            .filter(|file| file.extension().is_some_and(|end| end == extension));
        files.map(|file| std::fs::read_to_string(file).unwrap()).collect()
    };
    for markup in [
        everything("deep/results", "html"),
        everything("deep/plots", "svg"),
        everything("deep/results/tables", "md"),
    ] {
        assert!(markup.contains("&lt;script&gt;x") && !markup.contains("<script>x"));
    }
    assert!(
        everything("deep/results/tables", "tex")
            .contains(r"=$<$script$>$x$<$/script$>$$|$\textbackslash{}input\{y\}\&\$\_\%{*}")
    );
    assert_eq!(sandbox.column("deep/results/runs.csv", "program"), [format!("'{name}")]);
}

#[test]
fn verdicts_follow_the_records() {
    let sandbox = Sandbox::new();
    let data = "{name: s, generate: {kind: streets, trajectories: 30, towns: 1, rate: 1, seed: 1}}";
    let programs = "[psc, envelope, {algorithm: sc-l, length: 1}, {algorithm: sc-m, size: 2}]";
    sandbox.write(
        "e.yaml",
        format!("name: kmeans\ntask: cluster\nc2: 2e-4\ndatasets: [{data}]\nprograms: {programs}"),
    );
    sandbox.bench("reproduce e.yaml").ok();
    let scores: Vec<f64> = sandbox
        .column("results/runs.csv", "score")
        .iter()
        .map(|score| score.parse().unwrap())
        .collect();
    let verdicts = sandbox.read("results/verdicts.md");
    let sections: Vec<_> = verdicts.split("\n## ").skip(1).collect();
    let envelope_is_best = scores.iter().all(|&score| scores[1] <= score);
    assert_eq!(sections.len(), 10);
    assert!(sections[0].contains("Verdict: not testable here"));
    assert!(
        sections[2].contains(if envelope_is_best {
            "Verdict: holds"
        } else {
            "Verdict: does not hold"
        }),
        "{scores:?} {}",
        sections[2]
    );
}
