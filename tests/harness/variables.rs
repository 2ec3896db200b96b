//! Which variables a command gets, and which of them are part of it.

use crate::common::{Reply, Sandbox, shell};

fn run_with(sandbox: &Sandbox, verb: &str, variables: &[(&str, &str)]) -> Reply {
    let mut command = sandbox.bench_command(&format!("{verb} e.yaml"));
    Reply::from(command.envs(variables.iter().copied()).output().unwrap()).ok()
}

fn made_with(sandbox: &Sandbox, variables: &[(&str, &str)]) -> usize {
    run_with(sandbox, "run", variables).out[..1].parse().unwrap()
}

#[test]
fn a_variable_arrives_only_under_inherit_and_is_stored_only_as_a_hash() {
    let sandbox = Sandbox::with_answers();
    let entry = shell("p", "cp \"${PICK#secret-}.out\" \"$1\"");
    sandbox.experiment(&format!("programs: [{entry}]"));
    let said = run_with(&sandbox, "run", &[("PICK", "secret-one")]).err;
    assert!(said.contains("crashed") && said.contains("under `inherit`"), "{said}");

    sandbox.experiment(&format!(
        "programs: [{}]",
        entry.replacen('{', "{\"inherit\": [\"PICK\"], ", 1)
    ));
    let made = |value| made_with(&sandbox, &[("PICK", value)]);
    assert_eq!([made("secret-one"), made("secret-one")], [1, 0]);
    assert!(run_with(&sandbox, "why", &[("PICK", "secret-three")]).out.contains("since: $PICK"));
    assert_eq!([made("secret-three"), made("secret-one")], [1, 0]);
    assert_eq!(sandbox.bench("report").ok().err, "");
    assert_eq!(sandbox.runs("clusters"), ["1.0"]);
    let found = sandbox.command("grep", "-r -e secret-one -e secret-three results").output();
    assert_eq!(Reply::from(found.unwrap()).out, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_runtime_s_variable_is_part_of_the_commands_that_can_read_it() {
    let sandbox = Sandbox::with_answers();
    for name in ["one", "three"] {
        sandbox.write(&format!("{name}/helper.py"), format!("FILE = '{name}.out'"));
    }
    sandbox.write("s.py", "import helper, shutil, sys\nshutil.copy(helper.FILE, sys.argv[1])");
    sandbox.experiment(
        "programs: [{name: p, command: [python3, s.py, '{output}']}, {name: q, command: [cp, one.out, '{output}']}]",
    );
    assert_eq!(made_with(&sandbox, &[("PYTHONPATH", "one")]), 2);
    assert_eq!(made_with(&sandbox, &[("PYTHONPATH", "one"), ("CLASSPATH", "x"), ("TERM", "y")]), 0);
    assert_eq!(made_with(&sandbox, &[("PYTHONPATH", "three"), ("VIRTUAL_ENV", "x")]), 1);
    assert_eq!(sandbox.runs("clusters"), ["3.0", "1.0"]);
}

#[test]
fn another_path_matters_only_if_it_leads_to_another_program() {
    let sandbox = Sandbox::with_answers();
    for name in ["one", "three"] {
        sandbox.write_script(&format!("{name}/solver"), &format!("cp {name}.out \"$1\""));
    }
    sandbox.experiment(&format!("programs: [{}]", shell("p", "solver \"$1\"")));
    let made = |folders: &[&str]| {
        let folders = folders.iter().map(|name| format!("{}:", sandbox.path(name).display()));
        let path = String::from_iter(folders) + &std::env::var("PATH").unwrap();
        made_with(&sandbox, &[("PATH", &path)])
    };
    assert_eq!(
        [made(&["one"]), made(&["nowhere", "one", "three"]), made(&["three", "one"])],
        [1, 0, 1]
    );
    assert_eq!(sandbox.runs("clusters"), ["3.0"]);
}
