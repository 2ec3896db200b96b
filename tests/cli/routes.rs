//! `subtraj routes`, `network`, `match` and `bound`.

use crate::common::Sandbox;

const HOSTILE: &str = "</script><img src=x onerror=alert(1)>";

/// Four trips of 1.4 km along one street, and one elsewhere.
pub fn with_trips() -> Sandbox {
    let sandbox = Sandbox::new();
    let ids = [HOSTILE, "=b", "007", "d", "away"];
    let row = |index: usize| {
        let trip = index / 5;
        let minute = index % 5;
        let latitude = if trip == 4 { 52.6 } else { 52.5 + trip as f64 * 1e-5 };
        format!(
            "{},2024-05-01 10:0{minute}:00,{latitude},{}\n",
            ids[trip],
            13.4 + minute as f64 * 0.005
        )
    };
    sandbox
        .write("trips.csv", format!("trip,time,lat,lon\n{}", String::from_iter((0..25).map(row))));
    sandbox
}

#[test]
fn routes_come_back_as_a_table_and_in_every_format_in_the_files_own_terms() {
    let sandbox = with_trips();
    let reply =
        sandbox.subtraj("routes trips.csv -o r.json -o r.csv -o r.geojson -o r.svg -o r.png").ok();
    assert!(
        reply.out.starts_with("chose --within 30m --min-trips 3 --min-length 300m\n"),
        "{}",
        reply.out
    );
    assert!(
        reply.out.contains("1      4    4  1.36 km") && reply.out.ends_with("4 min\n"),
        "{}",
        reply.out
    );
    let json: serde_json::Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    assert_eq!(
        [&json["version"], &json["within"], &json["routes"][0]["trips"]]
            .map(|value| value.as_f64().unwrap()),
        [1.0, 30.0, 4.0]
    );
    let row = sandbox.rows("r.csv").into_iter().find(|row| row["id"] == "'=b").unwrap();
    assert_eq!(
        [&row["first_line"], &row["last_line"], &row["end_time"]],
        ["7", "11", "2024-05-01 10:04:00"]
    );
    assert_eq!(sandbox.subtraj("info r.geojson --json").json()["trajectories"], 1);
    assert!(sandbox.read("r.svg").contains("5 trips, 1 route:"));

    assert!(
        sandbox
            .subtraj("routes trips.csv --min-length 2km")
            .ok()
            .out
            .contains("no route is shared; try")
    );
    sandbox.subtraj("routes trips.csv --within 5lightyears").fails_with("expected a distance");
    sandbox.subtraj("routes trips.csv --within 0").fails_with("above 0");
    sandbox
        .subtraj("routes trips.csv -o r.png --tiles http://127.0.0.1/{z}/{x}/{y}")
        .fails_with("ends in .html");
}

#[test]
fn a_network_is_written_and_its_segments_are_matched() {
    let sandbox = with_trips();
    let reply = sandbox
        .subtraj("network trips.csv -o n.geojson -o n.csv -o n.json -o n.png -o n.html")
        .ok();
    assert!(
        reply.out.starts_with("chose --within ") && reply.out.contains("1     1   2      4    4"),
        "{}",
        reply.out
    );
    let geojson: serde_json::Value = serde_json::from_str(&sandbox.read("n.geojson")).unwrap();
    let seconds = geojson["features"][0]["properties"]["median_seconds"].as_f64().unwrap();
    assert!((seconds - 240.0).abs() < 1.0, "{geojson}");
    assert_eq!(
        Vec::from_iter(sandbox.rows("n.csv").iter().map(|row| row["segment"].clone())),
        ["1"; 4]
    );

    sandbox.subtraj("match n.geojson trips.csv -o m.csv -o m.json -o m.svg -o m.html").ok();
    sandbox.subtraj("routes trips.csv -o r.csv").ok();
    assert_eq!(sandbox.read("m.csv").lines().next(), sandbox.read("r.csv").lines().next());
    assert_eq!(sandbox.rows("m.csv").len(), 4);

    sandbox.write(
        "far.gpx",
        r#"<gpx><rte><rtept lat="1" lon="1"/><rtept lat="1.1" lon="1"/></rte></gpx>"#,
    );
    let reply = sandbox.subtraj("match far.gpx trips.csv -o far.png -o far.html").ok();
    assert!(reply.out.contains("no trip follows") && reply.err.contains("no line comes near"));
    sandbox.write("planar.txt", "0 0 0 0\n0 1 500 0\n");
    sandbox.subtraj("match planar.txt trips.csv").fails_with("the lines are planar");
    sandbox
        .subtraj("match n.json trips.csv")
        .fails_with("only .geojson and .geoparquet hold the lines");
    sandbox.write("cut.geojson", &sandbox.read("n.geojson")[..200]);
    sandbox.subtraj("match cut.geojson trips.csv").fails_with("EOF while parsing");
    sandbox
        .subtraj("match n.geojson trips.csv -o n.geojson")
        .fails_with("would overwrite the routes");
    sandbox.subtraj("network trips.csv --min-trips 1").fails_with("2 or more");
    assert!(
        sandbox
            .subtraj("network trips.csv --min-trips 5")
            .ok()
            .out
            .contains("no stretch is shared; try")
    );
}

#[test]
fn no_output_destroys_or_spoils_the_data() {
    let sandbox = with_trips();
    sandbox.write("logs/a.txt", crate::LANES);
    sandbox.subtraj("info lanes.txt --work ./lanes.txt").fails_with("would overwrite");
    sandbox.subtraj("cluster lanes.txt -o c.txt --work c.txt").fails_with("would overwrite");
    sandbox.subtraj("routes trips.csv -o trips.csv").fails_with("would overwrite the data");
    sandbox
        .subtraj("bound lanes.txt --certificate lanes.txt")
        .fails_with("would overwrite the data");
    sandbox
        .subtraj("cluster logs -o logs/new/out.txt")
        .fails_with("lies in the folder of the data");
    assert_eq!(sandbox.read("lanes.txt"), crate::LANES);
}

#[test]
fn a_bound_lies_just_below_the_score_and_its_certificate_is_checked() {
    let sandbox = Sandbox::new();
    let found = sandbox.subtraj("bound lanes.txt --c2 0.1 --json --certificate p.json").json();
    assert!((1.59..=1.6).contains(&found["lower_bound"].as_f64().unwrap()), "{found}");
    assert_eq!(
        sandbox.subtraj("bound lanes.txt --check p.json --json").json()["lower_bound"],
        found["lower_bound"]
    );
    sandbox.subtraj("bound lanes.txt --check p.json --c2 0.2").fails_with("other weights");
    sandbox.write("v1.json", include_str!("../fixtures/v1/certificate.json"));
    assert!(sandbox.subtraj("bound lanes.txt --check v1.json").ok().out.contains("holds"));
    sandbox.write("later.json", sandbox.read("p.json").replace("\"version\":1", "\"version\":2"));
    sandbox.subtraj("bound lanes.txt --check later.json").fails_with("later release");
    assert_eq!(sandbox.subtraj("bound lanes.txt --budget 0 --json").json()["cut_short"], true);
}
