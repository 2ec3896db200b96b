use crate::common::{LANES, Sandbox};

#[test]
fn why_names_the_attempt_that_counts_or_what_has_changed() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("s.sh", "[ ! -e broken ] && cp \"$2\" \"$1\"");
    sandbox.write("hungry.sh", "echo out of memory; exit 1");
    let experiment = |argument: &str, memory: u32| {
        sandbox.experiment(&format!(
            "programs: [{{name: p, command: [sh, s.sh, '{{output}}', {argument}], ignore: broken}}, {{name: q, command: [sh, hungry.sh]}}]\nlimits: {{memory: {memory}MiB}}"
        ));
    };
    let says = |program: &str, words: &str| {
        let said = sandbox.bench(&format!("why e.yaml --filter program={program}")).ok().out;
        assert!(said.contains(words) && said.starts_with(program), "{words}: {said}");
    };
    experiment("one.out", 100);
    says("p", "to run\n  there is no earlier attempt");
    assert!(!sandbox.path("results").exists());
    sandbox.made("");
    says("p", &format!("ok\n  attempt {}, ok", sandbox.runs("attempt")[0]));

    sandbox.write("broken", "");
    assert_eq!(sandbox.bench("run e.yaml --redo --filter program=p --fail-on-error").code, Some(1));
    assert_eq!(
        [&sandbox.runs("status")[0], &sandbox.runs("note")[0]],
        ["ok", "a later attempt failed"]
    );
    says("p", "a later attempt failed");

    experiment("one.out", 200);
    says("q", "the memory limit has risen from 100 MiB to 200 MiB");
    sandbox.write("s.sh", sandbox.read("s.sh") + " # edited");
    says("p", "the build has changed since: s.sh\n");
    sandbox.write("lanes.txt", LANES.replace("90", "80"));
    says("p", "lanes.txt has changed since");
    experiment("three.out", 200);
    says("p", "its arguments have changed");
}
