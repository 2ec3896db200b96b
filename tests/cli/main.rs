//! `subtraj`, as a user runs it.

mod as_published;
#[path = "../common/mod.rs"]
mod common;
mod page;
mod reference;
mod routes;
mod tables;

use common::{LANES, Sandbox};
use std::io::Write;

const TRIPS: &str = "trip,time,lat,lon\n=a,10:00:00,52.5,13.4\nb,10:00:00,52.50001,13.4\n=a,10:01:00,52.5,13.41\nb,10:01:00,52.50001,13.41\n";

#[test]
fn a_clustering_written_and_scored_again_has_the_same_score() {
    let sandbox = Sandbox::new();
    for output in ["c.txt", "c.json"] {
        let made =
            sandbox.subtraj(&format!("cluster lanes.txt --c2 0.1 --json --output {output}")).json();
        assert_eq!(made["score"], 1.0 + 0.1 * 2.0 + 4.0 * 0.1);
        assert_eq!(
            sandbox.subtraj(&format!("score lanes.txt {output} --c2 0.1 --json")).json(),
            made
        );
    }
    assert!(sandbox.read("c.txt").ends_with("\n1 0 2\n0 0 2 1 0 2 2 0 2\n"));
}

#[test]
fn a_gps_file_needs_no_flags_and_comes_back_in_its_own_terms() {
    let sandbox = Sandbox::new();
    sandbox.write("trips.csv", TRIPS);
    assert!(
        sandbox
            .subtraj("cluster trips.csv --output members.csv")
            .ok()
            .err
            .contains("chose --c2 0.0015")
    );
    assert_eq!(sandbox.column("members.csv", "id"), ["'=a", "b"]);
    assert_eq!(sandbox.column("members.csv", "end_time"), ["10:01:00"; 2]);
    assert!(
        sandbox.read("members.csv").starts_with(
            "cluster,is_centre,id,trajectory,first,last,start_time,end_time,distance\n"
        )
    );

    sandbox.subtraj("cluster trips.csv --output c.geojson").ok();
    assert!(
        sandbox
            .read("c.geojson")
            .contains(r#"{"type":"LineString","coordinates":[[13.4,52.5],[13.41,52.5]]}"#)
    );
    assert_eq!(sandbox.subtraj("info c.geojson --json").json()["trajectories"], 2);

    sandbox.subtraj("cluster trips.csv --output c.txt").ok();
    sandbox.subtraj("draw trips.csv c.txt --output map.svg").ok();
    assert!(sandbox.read("map.svg").contains("#0072B2"));
    sandbox.subtraj("draw trips.csv --output map.png").ok();
    assert!(std::fs::read(sandbox.path("map.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn gzip_and_a_folder_of_trips_read_as_the_plain_file_does() {
    let sandbox = Sandbox::new();
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(LANES.as_bytes()).unwrap();
    sandbox.write("lanes.gz", packed.finish().unwrap());
    for (trip, rows) in
        ["0 0 0\n10 0 1\n20 0 2", "20 1 2\n0 1 0\n10 1 1", "0 2 0\n10 2 1\n20 2 2", "0 90 0"]
            .iter()
            .enumerate()
    {
        sandbox.write(&format!("trips/trip_{trip}.txt"), rows);
    }
    let [plain, packed, folder] = ["lanes.txt", "lanes.gz", "trips"]
        .map(|data| sandbox.subtraj(&format!("cluster {data} --json")).json());
    assert_eq!((&packed, &folder), (&plain, &plain));
}

#[test]
fn find_answers_each_of_its_questions() {
    let sandbox = Sandbox::new();
    for (flags, expected) in [
        ("--size 3", "length 3, size 3"),
        ("--size 3 --design rtree", "length 3, size 3"),
        ("--length 2", "length 2, size 3"),
        ("--size 4", "no cluster"),
        ("--pareto", "length 3, size 3"),
    ] {
        let reply = sandbox.subtraj(&format!("find lanes.txt --delta 1 {flags}")).ok();
        assert!(reply.out.starts_with(expected), "{flags}: {}", reply.out);
    }
}

#[test]
fn mistakes_are_refused_by_name_and_nothing_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("far.txt", "f\nm\n0\n0 0 9\n0 0 9\n");
    sandbox.write("later.txt", "f\nm subtraj-format=2\n0\n");
    for (arguments, cause) in [
        ("cluster lanes.txt --algorithm sc-l", "needs --length"),
        ("cluster lanes.txt --size 3", "--size goes with"),
        ("cluster lanes.txt --c2 -1", "0 or more"),
        ("cluster lanes.txt --output c.xlsx", ".geojson"),
        ("cluster lanes.txt --output lanes.txt", "would overwrite the data"),
        ("find lanes.txt --delta NaN --size 2", "finite"),
        ("info absent.csv", "absent.csv"),
        ("score lanes.txt far.txt", "line 4: 0 to 9 is not a range"),
        ("score lanes.txt later.txt", "later release"),
        ("synth --domain 10 --trajectories 2 --percent 0 --output s.txt", "percent"),
    ] {
        sandbox.subtraj(arguments).fails_with(cause);
    }
    assert_eq!(sandbox.read("lanes.txt"), LANES);
}

#[test]
fn a_seed_fixes_every_byte_of_a_synthetic_set() {
    let sandbox = Sandbox::new();
    sandbox.subtraj("synth --domain 30 --trajectories 2 --percent 50 --seed 1 --output s.txt").ok();
    assert_eq!(sandbox.read("s.txt"), include_str!("../fixtures/tours-30-2-50-seed-1.txt"));
}

#[test]
fn vector_instructions_do_not_change_the_result() {
    let sandbox = Sandbox::new();
    sandbox.subtraj("synth --kind streets --trajectories 40 --output s.txt").ok();
    let mut scalar = sandbox.command(env!("CARGO_BIN_EXE_subtraj"), "cluster s.txt --json");
    let scalar = common::Reply::from(scalar.env("SUBTRAJ_SCALAR", "1").output().unwrap());
    assert_eq!(scalar.json(), sandbox.subtraj("cluster s.txt --json").json());
}

#[test]
fn version_1_clusterings_still_open() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", include_str!("../fixtures/v1/clustering.txt"));
    sandbox.write("c.json", include_str!("../fixtures/v1/clustering.json"));
    for name in ["c.txt", "c.json"] {
        assert_eq!(sandbox.subtraj(&format!("score lanes.txt {name} --json")).json()["members"], 3);
    }
}

/// The fixtures are from the plain implementations of release 0.1.0, which had no fast paths.
#[test]
fn the_competitors_give_the_clusterings_of_their_plain_implementations() {
    let sandbox = Sandbox::new();
    sandbox.subtraj("synth --kind streets --trajectories 25 --seed 5 --output s.txt").ok();
    for (algorithm, expected) in [
        ("envelope", include_str!("../fixtures/streets-25-seed-5.envelope.txt")),
        ("map-construct", include_str!("../fixtures/streets-25-seed-5.map-construct.txt")),
    ] {
        sandbox
            .subtraj(&format!("cluster s.txt --algorithm {algorithm} --c2 1e-3 --c3 100 -o c.txt"))
            .ok();
        assert!(sandbox.read("c.txt").lines().skip(3).eq(expected.lines().skip(3)), "{algorithm}");
    }
}
