//! Claims of a user's own, from the file to the verdicts and their cases.

use crate::common::{LANES, Row, Sandbox};

/// Six data sets, the n-th with n copies of the lanes. `p` takes k·n² steps, and `q` 10 + n.
fn study() -> Sandbox {
    let sandbox = Sandbox::with_answers();
    for n in 1..=6 {
        let copy = |copy| LANES.lines().map(move |line| format!("{}{line}\n", "1".repeat(copy)));
        sandbox.write(&format!("{n}.txt"), String::from_iter((0..n).flat_map(copy)));
    }
    sandbox.write_script(
        "solver",
        r#"n=$(($(wc -l < "$1") / 10)); cp one.out "$2"; echo "{\"steps\": $(($4))}" > "$3""#,
    );
    let datasets = Vec::from_iter((1..=6).map(|n| format!("{{name: d{n}, path: {n}.txt}}")));
    sandbox.write(
        "e.yaml",
        format!(
            "name: e\ntask: cluster\nc2: 0.01\nmetrics: {{steps: {{better: lower}}}}\ndatasets: [{}]\nprograms:
  - {{name: p, command: [./solver, '{{input}}', '{{output}}', '{{metrics}}', '{{k}}*n*n'], parameters: {{k: [1, 3]}}}}
  - {{name: q, command: [./solver, '{{input}}', '{{output}}', '{{metrics}}', 10+n]}}",
            datasets.join(", ")
        ),
    );
    sandbox
}

/// Writes a claim with the one `statement`, and returns its cases.
fn judge(sandbox: &Sandbox, statement: &str) -> Vec<Row> {
    let claim = format!("{{name: c, says: So it is, statements: [{{{statement}}}]}}");
    sandbox.write("claims.yaml", format!("claims: [{claim}]"));
    sandbox.bench("report").ok();
    sandbox.cases("results/verdicts.csv")
}

/// A letter for each case: true, false, open or left out.
fn outcomes(cases: &[Row]) -> String {
    cases
        .iter()
        .map(|case| if case["left_out"] == "yes" { "l" } else { &case["outcome"][..1] })
        .collect()
}

#[test]
fn statements_are_judged_case_by_case() {
    let sandbox = study();
    assert_eq!(sandbox.made(""), 18);
    let pair = "metric: steps, of: {k: 1}, against: {program: q}";
    let both = "metric: steps, of: {program: p}, against: {program: q}";
    for (statement, expected, verdict) in [
        (format!("{pair}, ratio: {{below: 1}}"), "tttfff", "does not hold"),
        (format!("{pair}, ratio: {{below: 1}}, in: 50%"), "tttfff", "holds"),
        (format!("{pair}, ratio: {{above: 2}}, in: any"), "ffffft", "holds"),
        (format!("{pair}, ratio: {{above: 0.2, at-most: 1}}, in: 50%"), "fttfff", "does not hold"),
        (
            format!("{pair}, ratio: {{below: 1}}, where: {{dataset: [d1, d2]}}"),
            "tt",
            "agrees so far",
        ),
        (
            format!("{pair}, ratio: {{below: 1}}, or: {{metric: clusters, ratio: {{at-most: 1}}}}"),
            "tttttt",
            "holds",
        ),
        (format!("{both}, ratio: {{below: 1}}, in: any"), "tttftfffffff", "holds"),
        (format!("{both}, ratio: {{below: 1}}, take: {{of: lowest}}"), "tttfff", "does not hold"),
        (format!("{both}, ratio: {{above: 1}}, take: {{of: highest}}"), "fftttt", "does not hold"),
        (format!("{both}, ratio: {{above: 1}}, take: {{of: every}}"), "fffttt", "does not hold"),
        ("metric: steps, of: {program: q}, value: {at-least: 11}".to_owned(), "tttttt", "holds"),
        (
            "metric: steps, of: {k: 3}, per: vertex, relative-to: smallest, ratio: {below: 4}"
                .to_owned(),
            "lttfff",
            "does not hold",
        ),
    ] {
        let cases = judge(&sandbox, &statement);
        assert_eq!(outcomes(&cases), expected, "{statement}");
        assert_eq!(cases[0]["claim_verdict"], verdict, "{statement}");
        assert!(sandbox.read("results/verdicts.md").contains(&format!("So it is | **{verdict}**")));
    }
    let cases = judge(&sandbox, &format!("{pair}, ratio: {{below: 1}}"));
    let figures = ["of_value", "against_value", "of_source"].map(|column| &*cases[5][column]);
    assert_eq!(figures, ["36.0", "16.0", "runs of e"]);
    assert_eq!(cases[5]["ratio"], "2.25");
    assert!(sandbox.read("results/report.html").contains("2.25"));
}

#[test]
fn a_failed_run_leaves_its_case_open_and_a_stale_one_does_not_count() {
    let sandbox = study();
    sandbox.write("solver", sandbox.read("solver") + "[ $n != 6 ] || [ \"$4\" != 10+n ]\n");
    sandbox.made("");
    let statement = "metric: steps, of: {k: 1}, against: {program: q}, ratio: {below: 2}";
    let cases = judge(&sandbox, statement);
    assert_eq!([&*outcomes(&cases), &cases[0]["claim_verdict"]], ["ttttto", "holds where decided"]);
    assert!(cases[5]["reason"].contains("did not finish"), "{:?}", cases[5]);

    sandbox.write("one.out", sandbox.read("three.out"));
    let cases = judge(&sandbox, statement);
    assert_eq!([&*outcomes(&cases), &cases[0]["claim_verdict"]], ["llllll", "too little evidence"]);
    assert!(cases[0]["reason"].contains("stale"), "{:?}", cases[0]);
}

#[test]
fn a_mistake_in_a_claim_is_refused_with_its_line() {
    let sandbox = study();
    let good = ["metric: steps", "of: {program: p}", "against: {program: q}", "ratio: {below: 1}"];
    for (place, mistake, cause) in [
        (0, "metric: step", "step"),
        (1, "of: {program: r}", "has a program \"r\""),
        (1, "of: {j: 1}", "unknown key `j`"),
        (2, "versus: {program: q}", "versus"),
        (3, "ratio: {above: 2, below: 1}", "something between them"),
        (3, "value: {below: 1}", "expected `ratio`"),
    ] {
        let mut lines = good;
        lines[place] = mistake;
        let start = "claims:\n- name: c\n  says: So\n  statements:\n  - ";
        sandbox.write("claims.yaml", format!("{start}{}\n", lines.join("\n    ")));
        let said = sandbox.bench("list .").fails_with(cause).err;
        assert!(said.contains(&format!("claims.yaml, line {}", 5 + place)), "{said}");
    }
}
