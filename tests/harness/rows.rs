//! What a row of the summary pools, and the types of the columns that scripts read.

use crate::common::Sandbox;
use parquet::basic::Type;
use parquet::file::reader::{FileReader, SerializedFileReader};

const COMMAND: &str = "{name: p, command: [sh, s.sh, '{output}', '{repeat}']}";

fn summary(sandbox: &Sandbox, columns: &[&str]) -> Vec<String> {
    sandbox.bench("report").ok();
    let row = &sandbox.rows("results/summary.csv")[0];
    columns.iter().map(|&column| row[column].clone()).collect()
}

#[test]
fn a_row_with_failed_repeats_shows_the_others_and_is_not_best() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("s.sh", "[ $2 -lt 4 ] && cp one.out \"$1\"");
    sandbox.experiment(&format!(
        "repeats: 6\nreference: q\nprograms: [{COMMAND}, {{name: q, command: [cp, three.out, '{{output}}']}}]"
    ));
    sandbox.made("");
    assert_eq!(
        summary(&sandbox, &["status", "clusters", "runs", "finished_runs", "note"]),
        ["crashed", "1.0", "6", "4", "4 of 6 finished"]
    );
    let row = &sandbox.rows("results/tables/e-lanes.csv")[0];
    assert_eq!([&row["clusters"], &row["best"], &row["note"]], ["1.0", "", "4 of 6 finished"]);
    assert_eq!(sandbox.column("results/tables/e-summary.csv", "result_ratio")[0], "");
    assert!(sandbox.read("plots/e-score.svg").contains("4 of 6 finished"));
}

#[test]
fn a_row_is_of_one_build() {
    let sandbox = Sandbox::with_answers();
    let run = |answer: &str, repeats: u32, flags: &str| {
        sandbox.write("s.sh", format!("cp {answer}.out \"$1\""));
        sandbox.experiment(&format!("repeats: {repeats}\nprograms: [{COMMAND}]"));
        sandbox.made(flags)
    };
    assert_eq!([run("one", 1, ""), run("three", 2, "--keep program=p")], [1, 1]);
    let columns = ["clusters", "runs", "note"];
    assert_eq!(summary(&sandbox, &columns), ["3.0", "1", "1 run of another build left out"]);
    // Now neither is today's.
    assert_eq!(run("none", 2, "--keep program=p"), 0);
    assert_eq!(
        summary(&sandbox, &columns),
        ["3.0", "1", "earlier build, 1 run of another build left out"]
    );
}

#[test]
fn a_timeout_on_a_busy_machine_is_no_loss_and_is_made_again() {
    let sandbox = Sandbox::with_answers();
    sandbox.write("s.sh", "sleep 600");
    sandbox
        .experiment(&format!("limits: {{time: 1s}}\nreference: psc\nprograms: [{COMMAND}, psc]"));
    sandbox.made("");
    let record = format!("results/store/runs/{}.json", sandbox.runs("attempt")[0]);
    let losses_after_waiting = |seconds: f64| {
        let mut attempt: serde_json::Value = serde_json::from_str(&sandbox.read(&record)).unwrap();
        *attempt.pointer_mut("/content/record/usage/waited_s").unwrap() = seconds.into();
        sandbox.write(&record, attempt.to_string());
        sandbox.bench("report").ok();
        sandbox.column("results/tables/e-summary.csv", "losses").remove(0)
    };
    assert_eq!((losses_after_waiting(0.0), sandbox.made("")), ("1.0".to_owned(), 0));
    assert_eq!(losses_after_waiting(0.9), "0.0");
    assert_eq!(sandbox.runs("note")[0], "stale: the machine was busy");
    assert_eq!(sandbox.made(""), 1);
}

const WHOLE: &str =
    "repeat peak_rss_bytes seed trajectories vertices memory_limit_bytes runs finished_runs";
const TEXT: &str = "experiment dataset program algorithm status objective detail key data_hash \
    build cpu matches_catalogue machine finished note log run attempt commit source best against case work metric";

/// Every other column is a fraction, and in tables so is every number.
#[test]
fn every_output_column_has_its_type() {
    let sandbox = Sandbox::new();
    let data =
        "{name: t, generate: {kind: streets, trajectories: 6, towns: 1, rate: 1, seed: [1, 2]}}";
    let programs =
        "[{algorithm: psc, exhaustive: [false, true]}, lower-bound, {name: f, command: ['false']}]";
    sandbox.write("e.yaml", format!("name: e\ntask: cluster\nc2: 1e-3\nreference: PSC\ndatasets: [{data}]\nprograms: {programs}"));
    for (name, axis, program) in [("f", "size", "sc-m"), ("g", "length", "sc-l")] {
        let text = format!(
            "name: {name}\ntask: find\ndelta: 50\n{axis}: 2\ndatasets: [{data}]\nprograms: [{program}]"
        );
        sandbox.write(&format!("{name}.yaml"), text);
    }
    sandbox.made("f.yaml g.yaml");
    sandbox.bench("report").ok();
    let is_in = |names: &str, column: &str| names.split_whitespace().any(|name| name == column);
    let is_csv = |file: &std::path::PathBuf| file.extension().is_some_and(|end| end == "csv");
    let tables = Vec::from_iter(sandbox.files("results/tables").into_iter().filter(is_csv));
    assert!(tables.len() >= 6);
    for file in ["results/runs.csv", "results/summary.csv"]
        .map(|name| sandbox.path(name))
        .iter()
        .chain(&tables)
    {
        let rows = sandbox.rows(file.to_str().unwrap());
        let parquet = std::fs::File::open(file.with_extension("parquet")).unwrap();
        let parquet = SerializedFileReader::new(parquet).unwrap();
        let columns = parquet.metadata().file_metadata().schema_descr().columns().to_vec();
        assert_eq!(columns.len(), rows[0].len());
        for column in columns {
            let name = column.name();
            let expected = match name {
                _ if is_in(TEXT, name) => Type::BYTE_ARRAY,
                _ if is_in(WHOLE, name) && !tables.contains(file) => Type::INT64,
                _ => Type::DOUBLE,
            };
            assert_eq!(column.physical_type(), expected, "{name} of {}", file.display());
            for value in rows.iter().map(|row| &row[name]).filter(|value| !value.is_empty()) {
                let is_whole = value.parse::<u64>().is_ok();
                let fits = match expected {
                    Type::INT64 => is_whole,
                    Type::DOUBLE => !is_whole && value.parse::<f64>().is_ok(),
                    _ => true,
                };
                assert!(fits, "{name} of {} has {value}", file.display());
            }
        }
    }
}
