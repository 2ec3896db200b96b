//! Tables and figures for a paper.

use crate::common::Sandbox;

#[test]
fn charts_and_tables_say_whose_algorithm_they_show() {
    let sandbox = Sandbox::new();
    let ours = "own engine";
    for (program, is_ours) in [("psc", true), ("{algorithm: psc, as-published: true}", false)] {
        sandbox.experiment(&format!("programs: [{program}]\ntables: [{{}}, {{metric: score}}]"));
        sandbox.bench("reproduce e.yaml").ok();
        for file in ["plots/e-score.svg", "results/tables/e-lanes.tex", "results/tables/e-score.md"]
        {
            let text = sandbox.read(file);
            assert_eq!(text.contains(ours), is_ours, "{file}: {text}");
            assert_eq!(text.to_lowercase().contains("as published"), !is_ours, "{file}: {text}");
        }
    }
}

#[test]
fn the_study_goes_from_a_solver_to_verdicts_tables_and_figures() {
    let sandbox = Sandbox::new();
    let example = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/study");
    let source = |name: &str| std::fs::read_to_string(example.join(name)).unwrap();
    for name in ["solver.py", "claims.yaml"] {
        sandbox.write(name, source(name));
    }
    sandbox.write("study.yaml", source("study.yaml").replace("repeats: 3", "repeats: 1"));
    sandbox.bench("reproduce .").ok();
    let page = source("page.tex");
    let inputs = page.lines().filter_map(|line| line.strip_prefix("\\input{")?.strip_suffix('}'));
    assert_eq!(inputs.filter(|name| sandbox.path(&format!("{name}.tex")).exists()).count(), 4);

    let verdicts = sandbox.read("results/verdicts.md");
    assert!(verdicts.contains("comparisons | **holds**"), "{verdicts}");
    assert!(verdicts.contains("PSC | **does not hold**"), "{verdicts}");

    let overview = sandbox.read("results/tables/study-score.md");
    let lines = Vec::from_iter(overview.lines().filter(|line| line.starts_with("| streets")));
    let best = |line: &&str| line.split(" | ").position(|cell| cell.starts_with("**"));
    assert_eq!(Vec::from_iter(lines.iter().map(best)), [Some(1); 7]);
    // Seven losses of seven, for each of two programs.
    let tests = sandbox.cases("results/tables/study-tests.csv");
    let p = |column: &str| tests[0][column].parse::<f64>().unwrap();
    assert_eq!([p("p"), p("p_corrected")], [2.0 / 128.0, 4.0 / 128.0]);

    let pdf = std::fs::read(sandbox.path("plots/study-score.pdf")).unwrap();
    let pdf = String::from_utf8_lossy(&pdf);
    let (_, size) = pdf.split_once("/MediaBox [0 0 ").unwrap();
    let points: f64 = size.split(' ').next().unwrap().parse().unwrap();
    assert!((points / 72.0 * 2.54 - 12.0).abs() < 0.05, "{points}");
    let svg = sandbox.read("plots/study-score.svg");
    assert!(sandbox.read("plots/study-score.txt").contains("Lower is better"));
    assert!(svg.contains("PSC (as published)") && !svg.contains("Lower is better"));
}
