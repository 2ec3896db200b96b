//! The safe side, for commands that cannot be watched.
#![cfg(target_os = "linux")]

use crate::common::{Reply, Sandbox, THREE};

/// Runs its arguments where ptrace is forbidden, as in some containers.
const FORBID: &str = "#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
int main(int c, char **v) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_ptrace, 0, 1),
        BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | 1), BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
    struct sock_fprog program = {4, steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, 2, &program)) return 9;
    execv(v[1], v + 1);
}";

#[test]
fn where_watching_is_forbidden_all_in_the_folder_and_in_named_folders_is_input() {
    let sandbox = Sandbox::with_answers();
    sandbox.compile("forbid", "", FORBID);
    sandbox.write("model/answer", sandbox.read("one.out"));
    sandbox.write("project/lib/deep/helper", "");
    sandbox.write("project/s.sh", "echo ran >> solver.log; cp \"${1#*=}/answer\" \"$2\"");
    sandbox.experiment("repeats: 2\nprograms: [{name: p, command: [sh, s.sh, --model=../model, '{output}'], cwd: project}]");
    let made = || {
        let mut run = sandbox.command("./forbid", "");
        run.args([env!("CARGO_BIN_EXE_subtraj-bench"), "run", "e.yaml", "--fail-on-error"]);
        Reply::from(run.output().unwrap()).ok().out[..1].to_owned()
    };
    assert_eq!([made(), made()], ["2", "0"]);
    assert_eq!(sandbox.runs("note"), ["not observed"; 2]);
    assert!(sandbox.bench("why e.yaml").ok().out.contains("the system forbids it"));
    sandbox.write("elsewhere", "");
    assert_eq!(made(), "0");
    for name in ["project/lib/deep/helper", "project/lib/new", "model/answer"] {
        sandbox.write(name, THREE);
        assert_eq!([made(), made()], ["2", "0"], "{name}");
    }
}

#[test]
fn a_command_that_needs_ptrace_runs_unobserved() {
    let sandbox = Sandbox::with_answers();
    sandbox.experiment("programs: [{name: p, command: [./solver, '{output}']}]");
    let program = "#include <sys/ptrace.h>
    #include <sys/wait.h>
    int main(int c, char **v) {
        int status; if (!fork()) _exit(ptrace(PTRACE_TRACEME, 0, 0, 0) != 0);
        wait(&status); return status || execlp(\"cp\", \"cp\", \"one.out\", v[1], 0);
    }";
    sandbox.compile("solver", "", program);
    assert_eq!([sandbox.made("--fail-on-error"), sandbox.made("")], [1, 0]);
    assert!(sandbox.bench("why e.yaml").ok().out.contains("it uses ptrace itself"));
    sandbox.write("one.out", THREE);
    assert_eq!(sandbox.made(""), 1);
}
