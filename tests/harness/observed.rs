//! What a command is seen to depend on.
#![cfg(target_os = "linux")]

use crate::common::{Sandbox, THREE, shell, wait_until};
use std::os::unix::fs::symlink;
use std::process::Stdio;

const PYTHON: &str = "{name: p, command: [python3, s.py, '{output}']}";

fn with_program(entry: &str) -> Sandbox {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment(&format!("programs: [{entry}]"));
    sandbox
}

/// `edit` turns one cluster into three, and `why` then says these `words`.
#[track_caller]
fn assert_seen(sandbox: &Sandbox, words: &str, edit: impl FnOnce()) {
    assert_eq!([sandbox.made("--fail-on-error"), sandbox.made("")], [1, 0]);
    assert_eq!([sandbox.runs("clusters"), sandbox.runs("note")], [["1.0"], [""]]);
    edit();
    let said = sandbox.bench("why e.yaml").ok().out;
    assert!(said.contains(": stale") && said.contains(words), "{said}");
    assert_eq!([sandbox.made("--fail-on-error"), sandbox.made("")], [1, 0]);
    assert_eq!(sandbox.runs("clusters"), ["3.0"]);
}

#[test]
fn a_module_counts_though_only_its_bytecode_is_read_and_so_does_one_that_appears() {
    let sandbox = with_program(PYTHON);
    sandbox.write("helper.py", "FILE = 'one.out'");
    sandbox.write("s.py", "import helper, shutil, sys\nshutil.copy(helper.FILE, sys.argv[1])");
    let mut by_hand = sandbox.command("python3", "s.py tried.out");
    assert!(by_hand.env_remove("PYTHONDONTWRITEBYTECODE").status().unwrap().success());
    assert!(sandbox.path("__pycache__").exists());
    assert_seen(&sandbox, "helper.py", || sandbox.write("helper.py", "FILE = 'three.out'"));

    let sandbox = with_program(PYTHON);
    let script = "try: from fast import FILE\nexcept ImportError: FILE = 'one.out'";
    sandbox.write("s.py", format!("{script}\nimport shutil, sys\nshutil.copy(FILE, sys.argv[1])"));
    assert_seen(&sandbox, "fast.py (new)", || sandbox.write("fast.py", "FILE = 'three.out'"));
}

#[test]
fn a_file_that_appears_in_a_listed_folder_or_where_it_was_sought_counts() {
    let sandbox = with_program(PYTHON);
    let pick = "'three.out' if glob.glob('*.cfg') else 'one.out'";
    sandbox.write("s.py", format!("import glob, shutil, sys\nshutil.copy({pick}, sys.argv[1])"));
    assert_seen(&sandbox, "a.cfg (new)", || sandbox.write("a.cfg", ""));

    let sandbox = with_program(&shell("p", "cp conf/own \"$1\" || cp one.out \"$1\""));
    assert_seen(&sandbox, "conf/own (new)", || sandbox.write("conf/own", THREE));
}

#[test]
fn a_folder_that_is_only_opened_or_searched_for_modules_may_gain_other_files() {
    let sandbox = with_program(PYTHON);
    let start = "import os\nos.open('.', os.O_RDONLY)\nopen('solver.log', 'a')";
    sandbox
        .write("s.py", format!("{start}\nimport shutil, sys\nshutil.copy('one.out', sys.argv[1])"));
    assert_eq!(sandbox.made("--fail-on-error"), 1);
    sandbox.write("notes.txt", "");
    sandbox.write("drafts/a.py", "");
    assert_eq!(sandbox.made(""), 0);
}

#[test]
fn a_link_that_is_switched_counts_wherever_it_stands_in_a_path() {
    let sandbox = with_program(&shell("p", "cd current/sub && cp answer \"$1\""));
    sandbox.write("v1/sub/answer", sandbox.read("one.out"));
    sandbox.write("v2/sub/answer", THREE);
    symlink("v1", sandbox.path("current")).unwrap();
    assert_seen(&sandbox, "since: current", || {
        std::fs::remove_file(sandbox.path("current")).unwrap();
        symlink("v2", sandbox.path("current")).unwrap();
    });
}

#[test]
fn a_library_counts_and_so_does_what_a_thread_of_a_static_program_reads() {
    let sandbox = with_program("{name: p, command: [./solver, '{output}']}");
    let library = |name: &str| {
        sandbox.compile("libpick.so", "-shared -fPIC", &format!("char *pick = \"{name}\";"))
    };
    library("one.out");
    let main =
        "extern char *pick; int main(int c, char **v) { execlp(\"cp\", \"cp\", pick, v[1], 0); }";
    sandbox.compile("solver", "-L. -lpick -Wl,-rpath,$ORIGIN", main);
    assert_seen(&sandbox, "libpick.so", || library("three.out"));

    let sandbox = with_program("{name: p, command: [./solver, '{output}']}");
    let program = "void *copy(void *to) {
        char all[999]; int length = read(open(\"one.out\", 0), all, 999);
        write(creat(to, 0600), all, length); return 0;
    }
    int main(int c, char **v) { pthread_t t; pthread_create(&t, 0, copy, v[1]); return pthread_join(t, 0); }";
    sandbox.compile("solver", "-static -pthread", program);
    assert_seen(&sandbox, "one.out", || sandbox.write("one.out", THREE));
}

#[test]
fn signals_reach_an_observed_program_and_interrupt_none_of_its_calls() {
    let sandbox = with_program("{name: p, command: [./solver, '{output}']}");
    let program = "volatile int ticks; void tick(int signal) { ticks++; }
    int main(int c, char **v) {
        struct sigaction action = {.sa_handler = tick}; sigaction(SIGALRM, &action, 0);
        ualarm(500, 500);
        while (ticks < 200) if (access(\"one.out\", R_OK)) return 1;
        ualarm(0, 0); execlp(\"cp\", \"cp\", \"one.out\", v[1], 0);
    }";
    sandbox.compile("solver", "", program);
    sandbox.made("--fail-on-error");
    assert_eq!(sandbox.runs("note"), [""]);
}

#[test]
fn logs_caches_and_the_harness_s_own_output_call_for_no_run() {
    let script = "cat src/*.txt > /dev/null; echo >> src/all.log; date +%N > src/$$.log; cp \"$2\" last; \
        [ -e cache ] || echo 1 > cache; cat cache *.out > \"$1\"; cp one.out \"$1\"";
    let sandbox = Sandbox::with_answers();
    sandbox.write("src/a.txt", "");
    sandbox.write("src/all.log", "");
    let watching = shell("q", "cp one.out \"$1\"").replacen('{', "{\"watch\": \"src\", ", 1);
    sandbox.experiment(&format!("repeats: 2\nprograms: [{watching}, {}]", shell("p", script)));
    assert_eq!(sandbox.made("--fail-on-error"), 4);
    assert_eq!(sandbox.bench("report").ok().err, "");
    sandbox.write(".e.yaml.swp", "");
    std::fs::remove_file(sandbox.path("src/all.log")).unwrap();
    assert_eq!(sandbox.made(""), 0);
    sandbox.write("cache", "2");
    assert_eq!(sandbox.made(""), 2);
}

#[test]
fn defaults_that_a_command_writes_once_count_when_they_are_edited() {
    let script = "if [ -e ini ]; then cp \"$(cat ini)\" \"$1\"; else echo one.out > ini; cp one.out \"$1\"; fi";
    let sandbox = with_program(&shell("p", script));
    assert_seen(&sandbox, "since: ini", || sandbox.write("ini", "three.out"));
}

#[test]
fn a_file_that_is_open_to_read_and_append_is_a_log_only_if_it_grows() {
    let sandbox = with_program(PYTHON);
    let script =
        "import shutil, sys\nopen('log', 'a+').write('ran')\nini = open('ini', 'a+')\nini.seek(0)";
    sandbox.write("s.py", format!("{script}\nshutil.copy(ini.read(), sys.argv[1])"));
    sandbox.write("log", "");
    sandbox.write("ini", "one.out");
    assert_seen(&sandbox, "since: ini\n", || sandbox.write("ini", "three.out"));
}

#[test]
fn a_file_that_a_command_reads_and_changes_is_named_with_its_cure() {
    let entry = shell("p", "echo \"$(cat state) more\" > state; cp one.out \"$1\"");
    let sandbox = with_program(&entry);
    sandbox.write("state", "");
    let said = sandbox.bench("run e.yaml").ok().err;
    assert!(
        said.contains("state (the command reads and rewrites it; put it under `ignore`"),
        "{said}"
    );
    assert_eq!(sandbox.runs("note"), ["stale: program changed"]);
    sandbox
        .experiment(&format!("programs: [{}]", entry.replacen('{', "{\"ignore\": \"sta*\", ", 1)));
    assert_eq!([sandbox.made(""), sandbox.made("")], [1, 0]);
}

#[test]
fn an_ignored_name_may_come_and_go_in_a_listed_folder() {
    let sandbox = with_program(
        "{name: p, command: [sh, -c, 'cat ../a/*.out > {output}'], cwd: a, ignore: 'a/../a/*.tmp'}",
    );
    sandbox.write("a/one.out", sandbox.read("one.out"));
    sandbox.write("a/1.tmp", "");
    assert_eq!([sandbox.made("--fail-on-error"), sandbox.made("")], [1, 0]);
    std::fs::rename(sandbox.path("a/1.tmp"), sandbox.path("a/2.tmp")).unwrap();
    assert_eq!(sandbox.made(""), 0);
    sandbox.write("a/other", "");
    assert_eq!(sandbox.made(""), 1);
}

#[test]
fn a_save_in_mid_run_loses_no_run_and_an_edit_makes_it_stale() {
    for (addition, note) in [("", ""), (" # edited", "stale: program changed")] {
        let sandbox = with_program("{name: p, command: [sh, s.sh, '{output}']}");
        let script =
            "touch started; until [ -e go ]; do sleep 0.05; done; cp one.out \"$1\"; exit\n";
        sandbox.write("s.sh", script);
        let harness =
            sandbox.bench_command("run e.yaml").stderr(Stdio::null()).stdout(Stdio::null()).spawn();
        wait_until(|| sandbox.path("started").exists());
        sandbox.write("lanes.txt", sandbox.read("lanes.txt"));
        sandbox.write("new.sh", format!("{script}{addition}"));
        std::fs::rename(sandbox.path("new.sh"), sandbox.path("s.sh")).unwrap();
        sandbox.write("go", "");
        assert!(harness.unwrap().wait().unwrap().success());
        assert_eq!([sandbox.runs("status"), sandbox.runs("note")], [["ok"], [note]]);
    }
}

#[test]
fn equal_lists_are_stored_once_and_follow_their_attempts_to_the_bin_and_back() {
    let sandbox = Sandbox::with_answers();
    let script = "t=$(mktemp -d); cp one.out $t/a; cp $t/a \"$1\"; rm -r $t";
    sandbox.experiment(&format!("repeats: 3\nprograms: [{}]", shell("p", script)));
    let lists = || sandbox.files("results/store/dependencies").len();
    assert_eq!([sandbox.made(""), lists()], [3, 1]);
    let one = sandbox.read("one.out");
    sandbox.write("one.out", THREE);
    assert_eq!([sandbox.made(""), lists()], [3, 2]);
    sandbox.bench("clean").ok();
    assert_eq!(lists(), 1);
    sandbox.bench("clean --restore").ok();
    sandbox.write("one.out", one);
    assert_eq!(sandbox.made(""), 0);

    // Without its list, nothing shows that an attempt still holds.
    sandbox
        .files("results/store/dependencies")
        .iter()
        .for_each(|list| std::fs::write(list, "{").unwrap());
    assert_eq!([sandbox.made(""), sandbox.made("")], [3, 0]);
}

#[test]
fn other_system_files_call_for_a_new_run_only_on_the_machine_that_had_them() {
    let sandbox = with_program("{name: p, command: [cp, one.out, '{output}']}");
    sandbox.made("");
    let list = format!("results/store/dependencies/{}.json", sandbox.runs("build")[0]);
    sandbox.write(&list, sandbox.read(&list).replace("/libc.so", "/libearlier.so"));
    assert!(sandbox.bench("why e.yaml").ok().out.contains(": stale"));
    let record = format!("results/store/runs/{}.json", sandbox.runs("attempt")[0]);
    sandbox.write(&record, sandbox.read(&record).replace("\"cpu\":\"", "\"cpu\":\"Other "));
    assert_eq!(sandbox.made(""), 0);
    assert_eq!(sandbox.runs("note"), ["another machine's system"]);
    sandbox.write("one.out", THREE);
    assert_eq!(sandbox.made(""), 1);
}
