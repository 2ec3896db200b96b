//! The tables of `routes`, `network` and `match`.

use crate::common::Sandbox;

/// Five vans go 2 km east at 10 m/s in the morning, and again in the evening. Then three go on for 1.5 km,
/// and two turn north.
pub fn with_a_fork() -> Sandbox {
    let mut rows = String::from("van,time,lon,lat\n");
    for van in 0..5 {
        for hour in [8, 17] {
            for fix in 0..=35 {
                let east = if van < 3 { fix } else { fix.min(20) };
                let time = format!(
                    "2024-05-01T{hour:02}:{:02}:{:02}+02:00",
                    10 * van + fix / 6,
                    fix % 6 * 10
                );
                let lon = f64::from(100 * east + van) / 111_319.5;
                let lat = f64::from(100 * (fix - east) + van) / 110_574.3;
                rows += &format!("v{van},{time},{lon:.7},{lat:.7}\n");
            }
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("fork.csv", rows);
    sandbox
}

/// The rows of a CSV file, each as its values in these `columns`.
fn cells(sandbox: &Sandbox, name: &str, columns: &str) -> Vec<String> {
    let rows = sandbox.rows(name).into_iter();
    rows.map(|row| Vec::from_iter(columns.split(' ').map(|own| &*row[own])).join(" ")).collect()
}

fn assert_near(cell: &str, expected: f64, tolerance: f64) {
    assert!((cell.parse::<f64>().unwrap() - expected).abs() <= tolerance, "{cell} for {expected}");
}

#[test]
fn a_network_has_tables_of_trips_rows_passes_nodes_and_turns() {
    let sandbox = with_a_fork();
    let tables = "--lines l.csv --trips t.csv --rows r.csv --nodes n.csv --turns u.csv -o p.csv";
    sandbox.subtraj(&format!("network fork.csv {tables}")).ok();
    assert_eq!(cells(&sandbox, "l.csv", "from to trips ids"), ["1 2 10 5", "2 3 6 3", "2 4 4 2"]);
    assert_eq!(
        cells(&sandbox, "u.csv", "node from_segment to_segment trips"),
        ["2 1 2 6", "2 1 3 4"]
    );
    assert_eq!(cells(&sandbox, "n.csv", "segments_in segments_out"), ["0 1", "1 2", "1 0", "1 0"]);
    assert_near(&sandbox.rows("n.csv")[1]["lon"], 2e3 / 111_319.5, 2e-4);

    let trips = cells(&sandbox, "t.csv", "trip id rows first_line seconds origin destination");
    assert_eq!([&trips[1], &trips[9]], ["2 v0 36 38 350.0 1 3", "10 v4 36 326 350.0 1 4"]);
    assert_near(&sandbox.rows("t.csv")[9]["length"], 3500.0, 10.0);
    let rows = cells(&sandbox, "r.csv", "line trip segment");
    assert_eq!((rows.len(), &*rows[37], &*rows[358]), (360, "39 2 1", "360 10 3"));

    let passes = sandbox.rows("p.csv");
    let [trunk, branch] = ["1", "3"].map(|segment| {
        passes.iter().find(|pass| pass["trip"] == "10" && pass["segment"] == segment).unwrap()
    });
    assert_eq!(trunk["entry_time"], "2024-05-01T17:40:00.000+02:00");
    assert_eq!(trunk["exit_time"], branch["entry_time"]);
    assert_near(&branch["share"], 1.0, 0.02);
    assert_near(&branch["speed"], 10.0, 0.2);

    sandbox.subtraj("match l.csv fork.csv").fails_with("only .geojson and .geoparquet hold");
    sandbox.subtraj("network fork.csv --turns u.geojson").fails_with(".csv or .parquet");
    sandbox.subtraj("network fork.csv --trips a.csv --rows a.csv").fails_with("two outputs");
    sandbox.subtraj("network fork.csv --rows fork.csv").fails_with("would overwrite the data");
    sandbox.subtraj("match fork.csv fork.csv --nodes n.csv").fails_with("only a network");
}

#[test]
fn either_direction_is_counted_by_itself_too() {
    let sandbox = with_a_fork();
    let back = (0..36).map(|fix| {
        format!("w,2024-05-02T08:{fix:02}:00+02:00,{},0\n", f64::from(35 - fix) / 1113.195)
    });
    sandbox.write("fork.csv", sandbox.read("fork.csv") + &String::from_iter(back));
    sandbox.subtraj("network fork.csv --either-direction --lines l.csv").ok();
    let mut counts = cells(&sandbox, "l.csv", "trips_forward trips_backward");
    counts.truncate(2);
    assert!(
        ["10 1", "1 10"].contains(&&*counts[0]) && ["6 1", "1 6"].contains(&&*counts[1]),
        "{counts:?}"
    );
}

#[test]
fn a_network_as_geoparquet_is_matched_with_its_own_counts() {
    let sandbox = with_a_fork();
    sandbox.subtraj("network fork.csv -o n.geoparquet --lines n.csv --rows rows.parquet").ok();
    sandbox.subtraj("match n.geoparquet fork.csv --lines m.csv").ok();
    let columns = "from to trips ids length median_seconds within";
    assert_eq!(cells(&sandbox, "m.csv", columns), cells(&sandbox, "n.csv", columns));
    let rows = sandbox.subtraj("info rows.parquet --id trip --json").json();
    assert_eq!([&rows["trajectories"], &rows["vertices"]], [10, 360]);
}
