//! Holds a command's own metrics to their earlier values. Those without a better direction are not held.

use super::Ratio;
use super::outcome::{Outcome, worse_figure};
use super::thresholds::Thresholds;
use crate::metric::{Better, Declaration};
use crate::store::Listed;
use std::collections::BTreeMap;

/// By metric, the values of the finished repeats in their order.
pub type Values = BTreeMap<String, Vec<f64>>;

pub fn values_of(outcome: &Outcome) -> Values {
    let mut values = Values::new();
    for (name, value) in outcome.repeats.iter().flat_map(|repeat| &repeat.metrics) {
        values.entry(name.clone()).or_default().push(*value);
    }
    values
}

/// How the times of the two sides were taken.
#[derive(Clone, Copy)]
pub enum Timing {
    /// Turn about, so that pairs give an interval at this confidence.
    Paired { confidence: f64 },
    /// At different moments, the new side on a machine that takes so many times as long.
    Apart { slowness: f64 },
}

#[derive(Default)]
pub struct Findings {
    pub worse_results: Vec<String>,
    pub worse_times: Vec<String>,
    /// The metrics of which the old side has no value.
    pub unchecked: Vec<String>,
}

pub fn check(
    run: &Listed,
    old: &Values,
    new: &Values,
    limits: &Thresholds,
    timing: Timing,
) -> Findings {
    let mut findings = Findings::default();
    for (name, declaration) in &run.program.setup.metrics {
        let Some(new) = new.get(name).filter(|_| declaration.better() != Better::Neither) else {
            continue;
        };
        let Some(old) = old.get(name) else {
            findings.unchecked.push(name.clone());
            continue;
        };
        if declaration.seconds().is_some() && declaration.better() == Better::Lower {
            findings.worse_times.extend(longer(name, declaration, [old, new], limits, timing));
        } else {
            let sign = if declaration.better() == Better::Lower { 1.0 } else { -1.0 };
            let threshold = limits.of_metric(name, declaration);
            findings.worse_results.extend(worse_figure(name, sign, old, new, threshold));
        }
    }
    findings
}

/// Says so if a time has grown by more than its threshold and its noise.
fn longer(
    name: &str,
    declaration: &Declaration,
    [old, new]: [&[f64]; 2],
    limits: &Thresholds,
    timing: Timing,
) -> Option<String> {
    let threshold = limits.of_metric(name, declaration).0;
    let unit = declaration.seconds()?;
    match timing {
        Timing::Paired { confidence } => {
            let pairs =
                Vec::from_iter(old.iter().zip(new).map(|(old, new)| (old * unit, new * unit)));
            let ratio = Ratio::of(&pairs, confidence)?;
            ratio
                .exceeds(threshold, limits.time_floor_seconds.0)
                .then(|| format!("{name} is {ratio}"))
        }
        Timing::Apart { slowness } => {
            let seconds = |values: &[f64]| unit * values.iter().sum::<f64>() / values.len() as f64;
            let expected = slowness * seconds(old);
            let found = seconds(new);
            let allowed = (expected * (threshold + limits.gate_noise.0))
                .max(limits.gate_time_floor_seconds.0);
            (found > expected + allowed)
                .then(|| format!("{name} went from {expected:.2} to {found:.2} s"))
        }
    }
}
