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
| Program | Status | Score | Clusters | Runs |
| --- | --- | --: | --: | --: |
| PSC-refined | ok | **1.4200** | 1 | 3 |
| pair | ok | 2.6100 | 1 | 3 |
| broken | crashed | – | – | 3 |
";
    assert!(
        sandbox.read("results/tables/e-lanes.md").contains(expected),
        "{}",
        sandbox.read("results/tables/e-lanes.md")
    );
    assert_eq!(sandbox.column("results/tables/e-lanes.csv", "best"), ["score", "", ""]);
    assert!(
        sandbox
            .read("results/tables/e-lanes.tex")
            .contains(r"PSC-refined & ok & \textbf{1.4200} & 1 & 3 \\")
    );
    assert!(
        std::fs::read(sandbox.path("results/tables/e-lanes.parquet")).unwrap().starts_with(b"PAR1")
    );
    assert!(sandbox.read("plots/e-score.svg").contains("× crashed"));
    assert_eq!(sandbox.files("plots").len(), 9);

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
    let quoted = serde_json::json!(name);
    let program = shell(name, &answer(""));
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
    let latex = everything("deep/results/tables", "tex").replace(r"\allowbreak{}", "");
    assert!(latex.contains(r"=$<$script$>$x$<$/script$>$$|$\textbackslash{}input\{y\}\&\$\_\%{*}"));
    assert_eq!(sandbox.column("deep/results/runs.csv", "program"), [format!("'{name}")]);
}

#[test]
fn an_empty_clustering_is_marked_and_is_never_best() {
    let sandbox = Sandbox::new();
    let programs = [shell("idle", &answer("")), shell("poor", &answer("0 0 0\\n0 0 0\\n"))];
    sandbox.experiment(&format!(
        "programs: [{}]\ntables: [{{columns: [score, member-length]}}]",
        programs.join(", ")
    ));
    sandbox.bench("reproduce e.yaml").ok();
    let column = |name| sandbox.column("results/tables/e-lanes.csv", name);
    assert_eq!(
        [column("score"), column("best"), column("note"), column("mean_member_length")],
        [["4.0", "4.6"], ["", "score"], ["empty", ""], ["", "1.0"]]
    );
    assert!(sandbox.read("plots/e-score.svg").contains("\nempty\n"));
}

#[test]
fn thread_counts_are_not_pooled_and_colours_do_not_repeat() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(
        "figures: [{metric: score}]\nprograms:
- {algorithm: sc-l, length: 2, threads: [1, 2]}
- {algorithm: sc-l, length: 2, exhaustive: true}
- {name: p, command: [env, 'K={k}', cp, one.out, '{output}'], parameters: {k: [1, 2, 3, 4, 5, 6, 7, 8, 9]}}",
    );
    sandbox.bench("reproduce e.yaml").ok();
    assert_eq!(sandbox.column("results/tables/e-speedup.csv", "cases"), ["1.0", "1.0"]);
    let svg = sandbox.read("plots/e-score.svg");
    let bars = svg
        .lines()
        .filter(|line| line.starts_with("<rect"))
        .filter_map(|line| line.split("fill=").nth(1));
    // White, SC-ℓ's, and the commands'.
    assert_eq!(bars.collect::<std::collections::BTreeSet<_>>().len(), 2 + 9);
}

#[test]
fn names_in_other_scripts_stay_text_and_a_missing_glyph_is_said() {
    let sandbox = Sandbox::with_answers();
    sandbox
        .experiment("programs: [{name: Łódź α Москва 東京, command: [cp, one.out, '{output}']}]");
    let reply = sandbox.bench("reproduce e.yaml").ok();
    assert!(sandbox.read("results/tables/e-lanes.tex").contains(r"Łódź $\alpha$ Москва 東京"));
    assert!(
        reply.err.contains("font lacks 京東") && reply.err.contains("need a font package"),
        "{}",
        reply.err
    );
}

#[test]
fn a_stored_bound_gives_a_line_and_a_gap_but_none_to_members_that_may_overlap() {
    let sandbox = Sandbox::new();
    sandbox
        .experiment("programs: [lower-bound, {algorithm: psc-refined, effort: [1, 2]}, envelope]");
    assert_eq!(sandbox.made(""), 4);
    sandbox.bench("report").ok();
    let numbers =
        |column| Vec::from_iter(sandbox.runs(column).iter().map(|text| text.parse::<f64>().ok()));
    let bounds = numbers("lower_bound");
    let scores = numbers("score");
    let gaps = numbers("gap_percent");
    assert!(
        bounds.iter().all(|bound| *bound == bounds[0])
            && bounds[0] <= scores[1]
            && scores[0].is_none()
    );
    assert!(gaps[1].unwrap() < 1.0 && gaps[2].is_some() && gaps[3].is_none());
    assert!(sandbox.read("plots/e-score.svg").contains("#C81E1E"));
    assert!(sandbox.read("results/tables/e-lanes.md").contains("Gap to bound"));
}

#[test]
fn wins_are_counted_seed_by_seed_and_one_name_may_have_two_data_sets() {
    let sandbox = Sandbox::new();
    let data = "{name: lanes, generate: {kind: streets, trajectories: 10, towns: 1, rate: 1, seed: [1, 2, 3, 4, 5]}}";
    sandbox.write("f.yaml", format!("name: f\ntask: cluster\nc2: 5e-4\ndatasets: [{data}]\nprograms: [psc, psc-refined]\nreference: psc"));
    sandbox.experiment("programs: [psc]\nfigures: []");
    sandbox.bench("reproduce e.yaml f.yaml").ok();
    assert_eq!(sandbox.column("results/tables/f-summary.csv", "wins"), ["0.0", "1.0"]);
    assert_eq!(sandbox.column("results/tables/datasets.csv", "trajectories"), ["10.0", "4.0"]);
}

#[test]
fn a_line_follows_one_axis_and_long_labels_keep_what_tells_them_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("s.sh", "printf 'd\\nx\\n0\\n' > \"$2\"; awk '!seen[$1]++ { print $1, 0, 0; print $1, 0, 0 }' \"$1\" >> \"$2\"");
    let long = "a-word-that-goes-on-and-on-for-longer-than-any-label-can";
    sandbox.write("e.yaml", format!(
        "name: e\ntask: cluster\nc2: 5e-4\nfigures: [{{metric: clusters, kind: line}}, {{metric: score}}]
datasets: [{{name: t, generate: {{kind: streets, trajectories: [4, 8], towns: 1, rate: [1, 3], seed: 1}}}}]
programs: [{{name: p, command: [sh, s.sh, '{{input}}', '{{output}}', '{{a}}{{k}}{{z}}'], parameters: {{a: {long}, k: [17, 29], z: {long}}}}}]"
    ));
    sandbox.bench("reproduce e.yaml").ok();
    assert_eq!(
        sandbox
            .read("plots/e-clusters-against-vertices.svg")
            .matches("p k=17: exponent 1.00")
            .count(),
        2
    );
    assert!(sandbox.read("plots/e-score.svg").contains("p k=29"));
}
