//! Our engine goes by the paper's names, but is not the paper's program. Every chart and table says so.

use crate::results::Row;
use subtraj_engine::request::Method;
use subtraj_harness::plan::Kind;

/// For a chart or a table of these `rows`, if any is our own version of one of the paper's algorithms.
pub fn note<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Option<String> {
    let ours =
        rows.into_iter().filter(|row| matches!(row.program.kind(), Kind::Ours | Kind::Exhaustive));
    let methods = Vec::from_iter(ours.filter_map(|row| row.program.method()));
    let shown =
        [Method::ScL, Method::ScM, Method::Psc].into_iter().filter(|own| methods.contains(own));
    let names = Vec::from_iter(shown.map(|method| method.entry().title));
    let subject = match &names[..] {
        [] => return None,
        [only] => format!("{only} is"),
        [first @ .., last] => format!("{} and {last} are", first.join(", ")),
    };
    Some(format!(
        "Unless a label says otherwise, {subject} subtraj's own engine, and not the paper's program."
    ))
}
