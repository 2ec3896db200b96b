use crate::common::Sandbox;

#[test]
fn history_goes_by_commit_and_marks_where_a_score_moved() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(
        "repeats: 2\nprograms: [psc, {name: p, command: [sh, s.sh, '{output}', 'seed-{repeat}']}]",
    );
    ["seed-0", "seed-1"].iter().for_each(|name| sandbox.write(name, name));
    let git = |arguments: &str| {
        let arguments =
            format!("-c user.name=t -c user.email=t@localhost -c commit.gpgsign=false {arguments}");
        crate::common::Reply::from(sandbox.command("git", &arguments).output().unwrap()).ok().out
    };
    git("init");
    let mut commits = Vec::new();
    for (version, answer) in ["one", "one", "three", "three"].iter().enumerate() {
        sandbox.write("s.sh", format!("cp {answer}.out \"$1\" # {version}"));
        git("add s.sh");
        git("commit -m change");
        commits.push(git("rev-parse --short HEAD").trim().to_owned());
        sandbox.made("");
    }
    let said = sandbox.bench("history --metric clusters --filter program=p").ok().out;
    let column = |name| sandbox.column("results/history/history-clusters.csv", name);
    assert_eq!(column("commit"), commits);
    assert_eq!(
        [column("clusters"), column("runs"), column("change")],
        [["1.0", "1.0", "3.0", "3.0"], ["2.0"; 4], ["", "", "step", ""]]
    );
    let chart = sandbox.read("plots/history-clusters.svg");
    assert!(said.contains(&commits[2]) && chart.contains(&commits[2]) && chart.contains("+200%"));
    sandbox.bench("history --filter program=none").fails_with("no finished attempt");
}

#[test]
fn a_new_key_in_an_entry_hides_no_earlier_build() {
    let sandbox = Sandbox::with_answers();
    for (answer, more) in [("one", ""), ("three", ", watch: lanes.txt")] {
        sandbox.write("s.sh", format!("cp {answer}.out \"$1\""));
        sandbox.experiment(&format!(
            "programs: [{{name: p, command: [sh, s.sh, '{{output}}']{more}}}]"
        ));
        sandbox.made("");
    }
    sandbox.bench("history --metric clusters").ok();
    assert_eq!(sandbox.column("results/history/history-clusters.csv", "clusters"), ["1.0", "3.0"]);
}
