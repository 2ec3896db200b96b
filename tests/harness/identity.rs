//! When two runs are of one program, and when they are not.

use crate::common::{LANES, Sandbox, THREE, shell};

#[test]
fn an_edit_to_any_file_that_a_command_reads_or_watches_redoes_its_runs() {
    let sandbox = Sandbox::with_answers();
    let files = [
        "behind-env.sh",
        "in-a-line.sh",
        "settings",
        "option.cfg",
        "lib/deep/helper",
        "interpreter",
    ];
    files.iter().for_each(|name| sandbox.write(name, "cp one.out \"$1\""));
    sandbox.write_script("interpreter", "cp one.out \"$2\"");
    sandbox.write_script("hashbang", "");
    sandbox.write("hashbang", "#!/usr/bin/env ./interpreter\n");
    sandbox.write("copy.sh", "cp one.out \"$1\"");
    sandbox.experiment(
        "programs:
- {name: a, command: [env, A=1, sh, -e, behind-env.sh, '{output}']}
- {name: b, command: [sh, -c, 'sh in-a-line.sh {output}']}
- {name: c, command: [sh, -c, 'sh settings {output}']}
- {name: d, command: [sh, copy.sh, '{output}'], watch: option.cfg}
- {name: e, command: [sh, copy.sh, '{output}'], watch: lib}
- {name: f, command: [./hashbang, '{output}']}",
    );
    assert_eq!([sandbox.made(""), sandbox.made("")], [6, 0]);
    assert_eq!(sandbox.runs("status"), ["ok"; 6]);
    for name in files {
        sandbox.write(name, sandbox.read(name) + " # edited");
        assert_eq!(sandbox.made(""), 1, "{name}");
    }
    assert_eq!(sandbox.made("--redo --filter program=a,b"), 2);
}

#[test]
fn one_command_in_two_folders_or_under_two_links_is_two_programs() {
    let sandbox = Sandbox::with_answers();
    sandbox.write_script("real", "cp \"$(dirname \"$0\")/answer\" \"$1\"");
    for name in ["one", "three"] {
        sandbox.write(&format!("{name}/answer"), sandbox.read(&format!("{name}.out")));
        std::os::unix::fs::symlink("../real", sandbox.path(&format!("{name}/link"))).unwrap();
    }
    sandbox.experiment(
        "programs:
- {name: folder, command: [sh, -c, 'cat answer > {output}'], cwd: '{in}', parameters: {in: [one, three]}}
- {name: link, command: ['{in}/link', '{output}'], parameters: {in: [one, three]}}
- {name: env, command: [sh, -c, 'cat $IN/answer > {output}'], env: {IN: '{in}'}, parameters: {in: [one, three]}}",
    );
    assert_eq!(sandbox.made(""), 6);
    assert_eq!(sandbox.runs("clusters"), ["1.0", "3.0"].repeat(3));
}

#[test]
fn a_file_that_the_command_writes_itself_is_no_part_of_it() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("notes.sh", "echo ran >> \"$2\"; cp one.out \"$1\"");
    sandbox.write("old.log", "");
    sandbox.experiment("repeats: 2\nprograms: [{name: p, command: [sh, notes.sh, '{output}', '{log}.log'], parameters: {log: [old, new]}}]");
    assert_eq!([sandbox.made(""), sandbox.made("")], [4, 0]);
    assert!(!sandbox.bench("report").ok().err.contains("warning"));
}

#[test]
fn a_project_that_moves_with_its_results_keeps_its_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("a/lanes.txt", LANES);
    sandbox.write("a/three.out", THREE);
    sandbox.experiment("programs: [{name: p, command: [cp, three.out, '{output}']}]");
    sandbox.write("a/e.yaml", sandbox.read("e.yaml"));
    sandbox.bench("run a/e.yaml --results a/results").ok();
    std::fs::rename(sandbox.path("a"), sandbox.path("b")).unwrap();
    assert!(sandbox.bench("run b/e.yaml --results b/results").ok().out.starts_with("0 run now"));
}

#[test]
fn a_program_cannot_change_the_input_of_the_next() {
    let sandbox = Sandbox::with_answers();
    let programs = [
        shell("rude", ": > \"$2\"; cp one.out \"$1\""),
        shell("polite", "cp \"$2\" seen; cp one.out \"$1\""),
    ];
    sandbox.experiment(&format!("programs: [{}]", programs.join(", ")));
    sandbox.bench("run e.yaml").ok();
    assert_eq!(sandbox.read("seen"), LANES);
}

#[test]
fn a_change_inside_a_folder_of_data_stops_the_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("trips/a.txt", "0 0 0\n1 0 1\n");
    let program = shell("edits", "echo 2 0 2 >> trips/a.txt");
    sandbox.write("e.yaml", format!("name: e\ntask: cluster\nc2: 1\ndatasets: [{{name: d, path: trips}}]\nprograms: [{program}]"));
    sandbox.bench("run e.yaml").fails_with("trips has changed since the runs were planned");
}

#[test]
fn files_behind_placeholders_in_shell_lines_and_below_links_are_part_of_a_command() {
    let sandbox = Sandbox::with_answers();
    let files = ["start-1", "w0/a", "for-0.01-4", "in-line.cfg", "with space", "lib/a"];
    files
        .iter()
        .chain(&["start-0", "w1/a"])
        .for_each(|name| sandbox.write(name, sandbox.read("one.out")));
    std::fs::create_dir(sandbox.path("src")).unwrap();
    for (target, link) in [("../lib", "src/lib"), (".", "src/circle"), ("gone", "src/nowhere")] {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    sandbox.experiment(
        r#"repeats: 2
programs:
- {name: a, command: [cp, 'start-{repeat}', '{output}']}
- {name: b, command: [cp, a, '{output}'], cwd: 'w{repeat}'}
- {name: c, command: [cp, 'for-{c2}-{c3}', '{output}']}
- {name: d, command: [sh, -c, 'cat in-line.cfg > {output}; echo >> log']}
- {name: e, command: [sh, -c, 'cp "with space" {output}']}
- {name: f, command: [cp, one.out, '{output}'], watch: src}"#,
    );
    assert_eq!([sandbox.made("--fail-on-error"), sandbox.made("")], [12, 0]);
    for (name, runs) in files.into_iter().zip([1, 1, 2, 2, 2, 2]) {
        sandbox.write(name, THREE);
        assert_eq!(sandbox.made(""), runs, "{name}");
    }
}

#[test]
fn a_users_text_reaches_the_program_and_the_tables_as_written() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(
        r#"x-shared: &shared {env: {A: 1.0, B: ' b ', C: True}}
programs:
- <<: *shared
  name: 2.50
  command: [sh, -c, 'k=own; echo "{k}|${k}|$A|$B|$C|$1" > seen; cp one.out {output}', sh, 1e3]
  parameters: {k: [3.10]}"#,
    );
    sandbox.made("--fail-on-error");
    assert_eq!(sandbox.read("seen"), "3.10|own|1.0| b |True|1e3\n");
    assert_eq!(sandbox.runs("program"), ["2.50 k=3.10"]);
}
