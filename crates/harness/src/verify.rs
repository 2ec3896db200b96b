//! Checks and measures a program's output. Nothing that a program says of itself is believed.

use super::experiment::{Method, Overlap};
use super::plan::Program;
use super::record::{Findings, Proof};
use super::task::Task;
use crate::metric::Declared;
use std::collections::BTreeMap;
use std::collections::HashSet;
use std::path::Path;
use subtraj_engine::bound::Checker;
use subtraj_engine::cluster::in_pool;
use subtraj_engine::message::Message;
use subtraj_engine::{Cluster, Dataset, Metrics, Objective, Weights, evaluate};
use subtraj_formats::Certificate;
use subtraj_formats::Input;
use subtraj_formats::{exchange, text};

/// Other programs may round a distance of exactly Δ the other way.
const ROUNDING: f64 = 1e-12;

/// The findings, if the output can be read, and what is wrong with it, if anything is.
pub fn check(
    output: &Path,
    input: &Input,
    task: Task,
    program: &Program,
) -> (Option<Findings>, Option<String>) {
    let overlap = program.overlap;
    match measure(output, input, program) {
        Ok(findings) => (Some(findings), fault(&findings.metrics, input.data(), task, overlap)),
        Err(fault) => (None, Some(fault)),
    }
}

/// What the certificate in `output` proves about `task`.
pub fn proof(output: &Path, data: &Dataset, task: Task) -> Result<Proof, String> {
    let certificate = Certificate::read(output).map_err(|error| error.to_string())?;
    let Weights { c1, c2, c3 } = certificate.weights();
    let trajectories = data.trajectory_count();
    if task.with_default_c3(trajectories)
        != (Task::Cluster { objective: Objective::Means, c1, c2, c3: Some(c3) })
    {
        return Err("the certificate is for other weights".to_owned());
    }
    // On one thread, so as not to disturb the runs that are being timed.
    let checked = in_pool(1, || {
        certificate.check_with(Checker::Fast, data, &subtraj_engine::Monitor::default())
    });
    let lower_bound =
        checked.map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
    Ok(Proof { trajectories, lower_bound })
}

fn measure(output: &Path, input: &Input, program: &Program) -> Result<Findings, String> {
    if !output.is_file() {
        return Err("no output was written".to_owned());
    }
    let clusters = text::load(output).and_then(|text| exchange::read(&text.content, input));
    let mut clusters =
        clusters.map_err(|problem| problem.in_file(Path::new("the output")).to_string())?;
    if program.setup.original.is_some_and(|own| own.method == Method::Envelope) {
        // It writes a cluster out again whenever its centre recurs, and its suite counts that once.
        let mut centres = HashSet::new();
        clusters.retain(|Cluster { centre, .. }| {
            centres.insert((centre.trajectory, centre.first, centre.last))
        });
    }
    let data = input.data();
    let spread_alone = Weights { c1: 0.0, c2: 1.0, c3: 0.0 };
    let mut metrics = evaluate(data, &clusters, Objective::Means, spread_alone)
        .map_err(|error| error.to_string())?;
    let distance_sum = std::mem::take(&mut metrics.score);
    Ok(Findings {
        trajectories: data.trajectory_count(),
        vertices: data.vertex_count(),
        distance_sum,
        metrics,
    })
}

/// Whether a search has any answer. The first vertices of a cluster's members are a cluster too.
fn has_answer(data: &Dataset, task: Task) -> bool {
    match task {
        Task::Cluster { .. } => false,
        Task::Largest { length, .. } => data.trajectories().any(|own| own.len() >= length as usize),
        Task::Longest { delta, size } => subtraj_engine::find_largest(data, delta, 1)
            .is_ok_and(|found| found.is_some_and(|cluster| cluster.members.len() >= size as usize)),
    }
}

fn fault(metrics: &Metrics, data: &Dataset, task: Task, overlap: Overlap) -> Option<String> {
    let Metrics { clusters, members, longest_centre, max_frechet, .. } = *metrics;
    Some(match task {
        _ if overlap == Overlap::Forbidden && metrics.overlap > 0 => {
            format!("members overlap in {} vertices", metrics.overlap)
        }
        _ if overlap == Overlap::Forbidden && !metrics.is_valid() => {
            "a centre is not a member of its cluster".to_owned()
        }
        Task::Cluster { .. } => return None,
        _ if clusters == 0 && has_answer(data, task) => "no cluster, though one exists".to_owned(),
        _ if clusters == 0 => return None,
        _ if clusters > 1 => format!("{clusters} clusters where one is expected"),
        Task::Longest { delta, .. } | Task::Largest { delta, .. }
            if max_frechet > delta * (1.0 + ROUNDING) =>
        {
            format!("a member lies {max_frechet} from the centre, beyond delta")
        }
        Task::Longest { size, .. } if members < size as usize => {
            format!("{members} members where {size} are asked for")
        }
        Task::Largest { length, .. } if longest_centre != length as usize => {
            format!("a centre of {longest_centre} vertices where {length} are asked for")
        }
        _ => return None,
    })
}

/// The values of the `declared` metrics in the file that a command wrote at `path`.
pub fn own_metrics(path: &Path, declared: &Declared) -> Result<BTreeMap<String, f64>, String> {
    /// In bytes. A few numbers take far fewer.
    const LARGEST_FILE: u64 = 1 << 20;
    if declared.is_empty() {
        return Ok(BTreeMap::new());
    } else if !path.is_file() {
        return Err("it wrote no file at {metrics}".to_owned());
    }
    let text = subtraj_formats::text::load_at_most(path, LARGEST_FILE)
        .map_err(|problem| format!("its metrics cannot be read: {}", Message::from(problem)))?;
    let written: serde_json::Map<_, _> = serde_json::from_str(&text.content)
        .map_err(|error| format!("its metrics are not one JSON object: {error}"))?;
    let value = |name: &String| match written.get(name) {
        None => Err(format!("its metrics lack `{name}`")),
        Some(value) => Ok((
            name.clone(),
            value.as_f64().ok_or(format!("its metric `{name}` is not a number"))?,
        )),
    };
    declared.keys().map(value).collect()
}
