//! Brings what earlier releases stored up to date, in memory. Their files are never rewritten.

use crate::harness::experiment::is_evidence_by_name;
use serde_json::{Value, json};

pub fn to_current(mut content: Value, version: u32) -> Value {
    if version < 2 {
        from_version_1(&mut content);
    }
    content
}

fn from_version_1(content: &mut Value) {
    // A record held the sum of distances under the name `score`.
    if let Some(sum) = content.pointer("/findings/metrics/score").cloned() {
        content["findings"]["distance_sum"] = sum;
    }
    // A manifest wanted every repeat, and verdicts went by the names of experiments and data sets.
    let is_evidence =
        content.get("experiment").and_then(Value::as_str).is_some_and(is_evidence_by_name);
    let runs = content.get_mut("runs").and_then(Value::as_array_mut).into_iter().flatten();
    for run in runs.filter(|run| run.is_object()) {
        run["repeats"] = json!(run["keys"].as_array().map_or(0, Vec::len));
        run["is_evidence"] = json!(is_evidence && run["case"]["dataset"] != "generated-junction");
    }
}
