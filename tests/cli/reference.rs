//! Checks against outside data and results, which are not ours to publish. `SUBTRAJ_REFERENCE`
//! names a folder with `data`, `samples`, `faults`, `roads`, `reference` and `tools` in it.

use crate::common::{Reply, Row, Sandbox};
use std::collections::{BTreeMap, BTreeSet};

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

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn planted_roads_give_their_graphs() {
    let arguments = format!("outside/tools/check_network.py {}", env!("CARGO_BIN_EXE_subtraj"));
    Reply::from(with_reference().command("python3", &arguments).output().unwrap()).ok();
}

/// Of the turns that at least `fewest` trips take, the share whose two segments have a node in common. A trip
/// turns from one segment to the next that it passes, unless it has a fix between them.
fn allowed_turns(sandbox: &Sandbox, fewest: usize) -> f64 {
    let number = |row: &Row, name: &str| row[name].parse::<f64>().unwrap();
    let mut passes = sandbox.rows("passes.csv");
    passes
        .sort_by_cached_key(|pass| ["trip", "from", "to"].map(|name| number(pass, name).to_bits()));
    let mut turns = BTreeMap::<_, BTreeSet<_>>::new();
    for [one, next] in passes.array_windows() {
        let turn = [one, next].map(|pass| number(pass, "segment") as usize - 1);
        let is_next =
            one["trip"] == next["trip"] && number(next, "from") - number(one, "to") <= 1.0;
        if is_next && turn[0] != turn[1] {
            turns.entry(turn).or_default().insert(&one["trip"]);
        }
    }
    turns.retain(|_, trips| trips.len() >= fewest);
    let segments = sandbox.rows("segments.csv");
    let is_allowed = |[one, next]: &&[usize; 2]| segments[*one]["to"] == segments[*next]["from"];
    turns.keys().filter(is_allowed).count() as f64 / turns.len() as f64
}

#[test]
#[ignore = "needs SUBTRAJ_REFERENCE"]
fn the_networks_of_three_cities_are_as_good_as_the_manual_says() {
    let sandbox = with_reference();
    let manual = include_str!("../../docs/network.md");
    for (city, data, busy) in
        [("Athens-small", "txt", 5), ("Chicago", "txt.gz", 10), ("Berlin", "txt.gz", 30)]
    {
        let name = city.to_lowercase();
        let outputs = "-o n.json -o n.geojson -o passes.csv --lines segments.csv";
        sandbox.subtraj(&format!("network outside/data/{name}.{data} {outputs}")).ok();
        let arguments =
            format!("outside/tools/score_lines.py n.geojson outside/roads/{name}.csv.gz {busy}");
        let scores = Reply::from(sandbox.command("python3", &arguments).output().unwrap()).json();
        let network: serde_json::Value = serde_json::from_str(&sandbox.read("n.json")).unwrap();
        let turns = allowed_turns(&sandbox, network["min_trips"].as_u64().unwrap() as usize);
        let measured = ["precision", "recall", "doubled"].map(|own| scores[own].as_f64().unwrap());
        let measured = [&measured[..], &[turns]].concat();
        let row = manual.lines().find(|line| line.starts_with(&format!("| {city} |"))).unwrap();
        let stated =
            Vec::from_iter(row.split('|').skip(3).flat_map(|cell| cell.trim().parse::<f64>()));
        let agree = stated.iter().zip(&measured).filter(|(a, b)| (*a - *b).abs() < 0.0051);
        assert_eq!(agree.count(), 4, "{city} has {measured:?}");
    }
}
