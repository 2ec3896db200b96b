//! Holds filters against runs.

use super::case::Case;
use super::program::Program;
use crate::experiment::filter::{Condition, Facet, Filter};
use crate::task::Task;
use wildmatch::WildMatchPattern;

/// Only `*` is special, since names may hold any other character.
type Wildcard = WildMatchPattern<'*', '\0'>;

fn is_like(pattern: &str, name: &str) -> bool {
    Wildcard::new(&pattern.to_lowercase()).matches(&name.to_lowercase())
}

impl Filter {
    pub fn matches(&self, case: &Case, program: &Program) -> bool {
        self.0.iter().all(|(facet, patterns)| {
            patterns.0.iter().any(|pattern| matches(facet, &pattern.0, case, program))
        })
    }
}

impl Condition {
    pub fn matches(&self, case: &Case, program: &Program) -> bool {
        self.0.iter().any(|filter| filter.matches(case, program))
    }
}

impl Program {
    /// Whether `pattern` fits its label, its name without parameters, or its algorithm.
    pub fn is_called(&self, pattern: &str) -> bool {
        is_like(pattern, &self.label)
            || is_like(pattern, self.name())
            || self.method().is_some_and(|method| is_like(pattern, &method.to_string()))
    }
}

/// The label of the one program that `pattern` means: that of this very label, or the only fit.
pub fn reference<'a>(
    pattern: &str,
    programs: impl Iterator<Item = &'a Program>,
) -> Result<&'a str, String> {
    let fitting = programs.filter(|program| program.is_called(pattern));
    let labels: std::collections::BTreeSet<&str> = fitting.map(|program| &*program.label).collect();
    let labels = Vec::from_iter(labels);
    match (labels.iter().find(|label| label.eq_ignore_ascii_case(pattern)), &labels[..]) {
        (Some(label), _) | (None, [label]) => Ok(label),
        (None, []) => Err(format!("the reference {pattern:?} is none of the programs")),
        _ => Err(format!("the reference {pattern:?} could be any of {labels:?}")),
    }
}

fn matches(facet: &Facet, pattern: &str, case: &Case, program: &Program) -> bool {
    let named = |name: &str| is_like(pattern, name);
    let numeric = |value: f64, from_middle: i32| match pattern {
        "small" => from_middle == -1,
        "medium" => from_middle == 0,
        "large" => from_middle == 1,
        number => number.parse() == Ok(value),
    };
    match (facet, case.task) {
        (Facet::Experiment, _) => named(&case.experiment),
        (Facet::Dataset, _) => named(&case.dataset) || case.family.as_deref().is_some_and(named),
        (Facet::Program, _) => program.is_called(pattern),
        (Facet::Kind, _) => named(&program.kind().to_string()),
        (Facet::Objective, Task::Cluster { objective, .. }) => named(&objective.to_string()),
        (Facet::C2, Task::Cluster { c2, .. }) => numeric(c2, case.from_middle.c2),
        (Facet::Delta, Task::Longest { delta, .. } | Task::Largest { delta, .. }) => {
            numeric(delta, case.from_middle.delta)
        }
        (Facet::Size, Task::Longest { size, .. }) => numeric(size.into(), case.from_middle.size),
        (Facet::Parameter(name), _) => {
            program.setup.parameters.get(name).is_some_and(|own| named(own))
        }
        _ => false,
    }
}
