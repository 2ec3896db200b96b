//! Which runs a row of the summary pools. A median over two builds would be the figure of neither.

use super::runs::Repeat;
use std::cmp::Reverse;
use std::collections::HashMap;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::store::Attempt;

/// For each of `runs`, whether the row with its number in `rows` pools it. A row takes today's
/// build if it has any run of that, and otherwise the build of its latest attempt.
pub fn of_one_build<'a>(attempts: &Attempts<'a>, runs: &[Repeat<'a>], rows: &[usize]) -> Vec<bool> {
    let is_earlier = |run: &Repeat| run.verdict.caveats.iter().any(|one| one.is_of_earlier_build());
    let attempted = runs.iter().enumerate().filter_map(|(index, run)| Some((index, run.attempt?)));
    let mut attempted = Vec::from_iter(attempted);
    attempted.sort_by_key(|&(index, attempt)| (is_earlier(&runs[index]), Reverse(attempt.order())));

    let mut is_pooled = vec![true; runs.len()];
    // By row: whether it is of an earlier build, and an attempt for each hash that the build has.
    let mut taken = HashMap::<usize, (bool, Vec<&Attempt>)>::new();
    for (index, attempt) in attempted {
        let is_earlier = is_earlier(&runs[index]);
        let (row_is_earlier, samples) =
            taken.entry(rows[index]).or_insert((is_earlier, Vec::new()));
        is_pooled[index] = is_earlier == *row_is_earlier
            && samples.iter().all(|sample| attempts.are_of_one_build(sample, attempt));
        let build = &attempt.record.provenance.build;
        if is_pooled[index] && samples.iter().all(|one| one.record.provenance.build != *build) {
            samples.push(attempt);
        }
    }
    is_pooled
}
