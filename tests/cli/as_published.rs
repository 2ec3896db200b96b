use crate::common::{Row, Sandbox};

/// The flags of a row of `cases.csv`, or of the authors' recorded runs.
pub fn flags(case: &Row) -> String {
    let columns = [
        ("algorithm", "algorithm"),
        ("objective", "objective"),
        ("centre_vertices", "length"),
        ("size", "size"),
        ("thinning", "thinning"),
        ("c1", "c1"),
        ("c2", "c2"),
        ("c3", "c3"),
    ];
    let flag = |(column, flag)| {
        Some(format!(" --{flag} {}", case.get(column).filter(|value| !value.is_empty())?))
    };
    "--as-published".to_owned() + &columns.into_iter().filter_map(flag).collect::<String>()
}

#[test]
fn it_gives_the_authors_clusterings_member_for_member() {
    let sandbox = Sandbox::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/as-published");
    std::os::unix::fs::symlink(fixtures, sandbox.path("theirs")).unwrap();
    let cases = sandbox.cases("theirs/cases.csv");
    assert_eq!(cases.len(), 32);
    let body = |name: &str| {
        sandbox.read(name).lines().skip(3).map(|line| line.trim().to_owned()).collect::<Vec<_>>()
    };
    for case in cases {
        let arguments =
            format!("cluster theirs/{} {} --json -o c.txt", case["input"], flags(&case));
        let score = sandbox.subtraj(&arguments).json()["score"].as_f64().unwrap();
        assert_eq!(body("c.txt"), body(&format!("theirs/{}", case["output"])), "{arguments}");
        assert_eq!(format!("{score:.9}"), case["score"]);
    }
}

#[test]
fn settings_that_the_authors_program_lacks_are_refused() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--as-published", "needs --algorithm sc-l, sc-m or psc"),
        ("--as-published --algorithm envelope", "needs --algorithm sc-l, sc-m or psc"),
        ("--as-published --algorithm psc --exhaustive", "does not go with --exhaustive"),
        ("--as-published --algorithm psc --c1 0", "c1 must be above 0"),
        ("--as-published --algorithm psc --thinning NaN", "thinning must be"),
        ("--algorithm psc --thinning 0.1", "--thinning goes with"),
    ] {
        sandbox.subtraj(&format!("cluster lanes.txt {flags}")).fails_with(cause);
    }
}
