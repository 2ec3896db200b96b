//! Checks against outside data and results, which are not ours to publish. `SUBTRAJ_REFERENCE`
//! names a folder with `data`, `samples`, `faults`, `reference` and `tools` in it.

use crate::common::{Reply, Sandbox};

/// A sandbox in which that folder is `outside`.
fn with_reference() -> Sandbox {
    let folder = std::env::var_os("SUBTRAJ_REFERENCE").expect("SUBTRAJ_REFERENCE is not set");
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(std::fs::canonicalize(folder).unwrap(), sandbox.path("outside"))
        .unwrap();
    sandbox
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn find_gives_every_known_optimum() {
    let sandbox = with_reference();
    for row in sandbox.cases("outside/reference/exact-single-cluster.csv") {
        let arguments = format!(
            "find outside/data/{}.txt --delta {} --{} {}",
            row["dataset"], row["delta"], row["given"], row["value"]
        );
        let expected = if row["given"] == "size" {
            format!("length {},", row["optimum"])
        } else {
            format!("size {}:", row["optimum"])
        };
        assert!(sandbox.subtraj(&arguments).ok().out.contains(&expected), "{row:?}");
    }
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn the_independent_checker_agrees_on_validity_and_score() {
    let sandbox = with_reference();
    let data = "outside/data/athens-small.txt";
    for (objective, c2) in [("means", 0.0003), ("centre", 0.03)] {
        let weights = format!("--objective {objective} --c1 1 --c2 {c2} --c3 128");
        let check = |clustering: &str| {
            let mut checker = sandbox.command(
                "python3",
                &format!(
                    "outside/tools/check_clustering.py {data} {clustering} {objective} 1 {c2} 128"
                ),
            );
            let theirs = Reply::from(checker.output().unwrap()).json();
            let ours =
                sandbox.subtraj(&format!("score {data} {clustering} {weights} --json")).json();
            assert!(
                (ours["score"].as_f64().unwrap() / theirs["score"].as_f64().unwrap() - 1.0).abs()
                    < 1e-9
            );
            ["overlap", "centres_not_members"].map(|key| {
                assert_eq!(ours[key], theirs[key]);
                theirs[key].as_u64().unwrap()
            })
        };
        for algorithm in ["psc", "psc-refined", "sc-l --length 8", "sc-m --size 4"] {
            sandbox
                .subtraj(&format!(
                    "cluster {data} --algorithm {algorithm} {weights} --output c.txt"
                ))
                .ok();
            assert_eq!(check("c.txt"), [0, 0], "{algorithm}");
        }
        for original in ["psc", "envelope", "map-construct"] {
            check(&format!("outside/reference/clusterings/athens-small.{original}.txt"));
        }
    }
}

/// The README gives their distances as 0.3% and 1.7%.
#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn the_competitors_come_close_to_the_originals_and_refinement_beats_envelope() {
    let sandbox = with_reference();
    for row in sandbox.cases("outside/reference/competitors.csv") {
        let run = |algorithm: &str| {
            sandbox.subtraj(&format!("cluster outside/data/athens-small.txt --algorithm {algorithm} --c2 {} --c3 128 --json", row["c2"])).json()
        };
        let ratio = |ours: &serde_json::Value, key: &str| {
            ours[key].as_f64().unwrap() / row[key].parse::<f64>().unwrap()
        };
        let ours = run(&row["program"]);
        if row["program"] == "envelope" {
            assert!(
                (ratio(&ours, "score") - 1.0).abs() < 0.0035
                    && ratio(&run("psc-refined"), "score") < 1.0,
                "{row:?}"
            );
        } else {
            assert!(
                ["score", "clusters"].iter().all(|key| (ratio(&ours, key) - 1.0).abs() < 0.0175),
                "{ours}"
            );
        }
    }
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn real_gps_files_are_read_without_flags() {
    let sandbox = with_reference();
    for (name, trajectories, vertices) in [
        ("run.gpx", 1, 206),
        ("blue_hills.geojson", 13, 1242),
        ("liverpool_route14_outbound.csv", 16, 1533),
        ("ais_NYHarbor_2020_06_30_first_hour.csv", 295, 8689),
    ] {
        let info = sandbox.subtraj(&format!("info outside/samples/{name} --json")).json();
        assert!(
            info["trajectories"] == trajectories
                && info["vertices"] == vertices
                && info["geographic"] == true,
            "{info}"
        );
    }
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn as_published_meets_every_recorded_score_of_the_authors_program() {
    let sandbox = with_reference();
    for row in sandbox.cases("outside/reference/authors-cpp.csv") {
        let flags = crate::as_published::flags(&row);
        let ours =
            sandbox.subtraj(&format!("cluster outside/data/{}.txt {flags} --json", row["dataset"]));
        let ours = ours.json();
        assert_eq!(format!("{:.5}", ours["score"].as_f64().unwrap()), row["score"], "{row:?}");
        assert_eq!(ours["clusters"].to_string(), row["clusters"], "{row:?}");
    }
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn all_files_that_were_once_misread_are_read_rightly() {
    let sandbox = with_reference();
    let mut check = sandbox.command("python3", "outside/tools/check_files.py");
    let reply =
        check.args([env!("CARGO_BIN_EXE_subtraj"), "outside/faults/files"]).output().unwrap();
    let report = String::from_utf8_lossy(&reply.stdout);
    assert!(
        report.trim().starts_with("0 of "),
        "{report}{}",
        String::from_utf8_lossy(&reply.stderr)
    );
}
