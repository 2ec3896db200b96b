//! A run held against the published one.

use crate::common::{Sandbox, THREE};

/// A checkout with a published run of three programs, of which the profile `small` skips one.
fn checkout() -> Sandbox {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment("programs: [psc, envelope, {name: p, command: [cp, one.out, '{output}']}]\nfigures: [{metric: score}]");
    sandbox.write("profiles.yaml", "profiles: {all: {}, small: {skip: [{program: envelope}]}}");
    sandbox.bench("reproduce e.yaml --profile all").ok();
    sandbox.bench("publish").ok();
    std::fs::remove_dir_all(sandbox.path("results/store")).unwrap();
    sandbox
}

#[test]
fn a_smaller_run_shows_the_committed_figures_and_replaces_none() {
    let sandbox = checkout();
    let published = [
        "results/published/runs.csv",
        "results/published/tables/e-lanes.md",
        "plots/published/e-score.svg",
    ];
    let before = published.map(|name| sandbox.read(name));
    let reply = sandbox.bench("reproduce e.yaml --profile small").ok();
    assert!(reply.out.ends_with("\n2 of 2 scores equal the published ones\n"), "{}", reply.out);
    assert!(reply.err.contains("1 planned run left out by the profile"));
    assert_eq!(
        sandbox.column("results/summary.csv", "source"),
        ["measured", "committed", "measured"]
    );
    assert!(
        ["Envelope †", "\n§\n"].iter().all(|text| sandbox.read("plots/e-score.svg").contains(text))
    );
    sandbox.bench("publish").fails_with("1 result that this one lacks");
    assert_eq!(published.map(|name| sandbox.read(name)), before);
}

#[test]
fn every_published_repeat_counts_and_one_that_differs_or_fails_is_named() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(
        "repeats: 3\nprograms: [psc, {name: =p, command: [sh, s.sh, '{output}', '{repeat}']}]",
    );
    sandbox.write("s.sh", "cp one.out \"$1\"");
    sandbox.made("");
    sandbox.bench("publish").ok();
    let said = sandbox.bench("reproduce e.yaml").ok().out;
    let last = "6 of 6 scores equal the published ones: 0 made just now, 6 stored earlier\n";
    assert!(said.ends_with(last), "{said}");

    sandbox.write(
        "s.sh",
        "case $2 in 0) cp one.out \"$1\";; 1) cp three.out \"$1\";; *) exit 3;; esac",
    );
    let reply = sandbox.bench("reproduce e.yaml").fails_with("2 run(s) differ");
    assert_eq!(reply.code, Some(1));
    for words in
        ["repeat 1: 3.4, published 2.61", "repeat 2: crashed", "4 of 6 scores", "1 made just now"]
    {
        assert!(reply.out.contains(words), "{words}: {}", reply.out);
    }

    std::fs::remove_file(sandbox.path("lanes.txt")).unwrap();
    std::fs::remove_dir_all(sandbox.path("results/store")).unwrap();
    let said = sandbox.bench("reproduce e.yaml").ok().out;
    assert!(
        said.contains("6 scores not compared, as the data is missing") && said.contains("0 of 6")
    );
}

#[test]
fn fewer_repeats_do_not_replace_a_published_run() {
    let sandbox = Sandbox::new();
    for (repeats, code) in [(3, 0), (2, 2)] {
        sandbox.experiment(&format!("repeats: {repeats}\nprograms: [psc]"));
        sandbox.made("");
        assert_eq!(sandbox.bench("publish").code, Some(code));
    }
}

#[test]
fn a_published_run_can_be_the_old_side_of_a_comparison() {
    let sandbox = checkout();
    sandbox.write("t.yaml", "{time: 1000, case-time: 1000, elapsed: 1000, memory: 1000}");
    let compare = "compare results/published results --thresholds t.yaml";
    sandbox.made("");
    assert_eq!(sandbox.bench(&format!("{compare} --json")).json()["time"]["pairs"], 3);
    sandbox.write("one.out", THREE);
    sandbox.made("");
    assert!(
        sandbox.bench(compare).fails_with("1 regression").out.contains("the score went from 2.61")
    );
}

#[test]
fn the_tables_of_a_larger_run_without_its_store_are_set_aside() {
    let sandbox = checkout();
    sandbox.rebuild(1);
    let before = sandbox.read("results/tables/e-lanes.md");
    let reply = sandbox.bench("run e.yaml --subtraj ./mine --filter program=psc").ok();
    assert!(reply.err.contains("replaced-1"), "{}", reply.err);
    assert_eq!(sandbox.read("results/replaced-1/tables/e-lanes.md"), before);
}

#[test]
fn publishing_removes_only_what_it_published_before() {
    let sandbox = checkout();
    sandbox.write("results/published/notes.md", "mine");
    sandbox.experiment("programs: [psc]\nfigures: [{metric: time}]");
    sandbox.made("");
    sandbox.bench("publish --force").ok();
    assert_eq!(sandbox.read("results/published/notes.md"), "mine");
    assert_eq!(
        ["score", "time"]
            .map(|name| sandbox.path(&format!("plots/published/e-{name}.svg")).exists()),
        [false, true]
    );
}

#[test]
fn publishing_fills_the_marked_tables_of_a_page_and_leaves_a_wrong_page_alone() {
    let sandbox = checkout();
    sandbox.made("");
    let marker = "<!-- published: summary.csv\ncolumns: program=Who; status\nrows: program=p\n-->";
    sandbox.write("page.md", format!("Before\n{marker}\nstale\n<!-- end -->\nAfter\n"));
    sandbox.bench("publish --page page.md").ok();
    let table = "| Who | status |\n| --- | --- |\n| p | ok |\n";
    assert_eq!(
        sandbox.read("page.md"),
        format!("Before\n{marker}\n\n{table}\n<!-- end -->\nAfter\n")
    );

    let wrong = "<!-- published: summary.csv\nrows: program=q\n-->\nmine\n<!-- end -->";
    sandbox.write("page.md", wrong);
    sandbox.bench("publish --page page.md").fails_with("no row has program=q");
    assert_eq!(sandbox.read("page.md"), wrong);
}

#[test]
#[ignore = "needs results/published, which a packaged crate lacks"]
fn the_figures_in_the_docs_are_the_published_ones() {
    let published = std::path::Path::new("results/published");
    for name in ["README.md", "docs/performance.md"] {
        let page = std::fs::read_to_string(name).unwrap().replace("\r\n", "\n");
        assert!(page.contains("<!-- published:"), "{name} has lost its markers");
        let filled = subtraj_report::excerpt::fill(&page, published).unwrap();
        assert!(page == filled, "{name} differs from the published tables; run `make publish`");
    }
}

#[test]
fn every_committed_suite_can_be_planned() {
    let sandbox = Sandbox::with_answers();
    for suite in ["experiments", "perf/check", "perf/suite", "perf/compare.yaml"] {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(suite);
        let reply = sandbox.bench_command("list").arg(path).output().unwrap();
        assert!(reply.status.success(), "{}", String::from_utf8_lossy(&reply.stderr));
    }
}
