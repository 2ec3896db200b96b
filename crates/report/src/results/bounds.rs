//! Gives each run the best lower bound on its problem, from whichever experiment, and its gap to it.

use super::runs::Repeat;
use crate::frame::{Frame, Summary, Values};
use anyhow::Result;
use subtraj_harness::experiment::Overlap;
use subtraj_harness::metric::Metric;

/// A bound holds for these very bytes, read in the way that the data set's name stands for.
const PROBLEM: [&str; 6] = ["dataset", "data_hash", "objective", "c1", "c2", "c3"];

/// `frame` is that of `runs`. The bounds of the `published` run hold as well as today's.
pub fn joined_in(frame: Frame, runs: &[Repeat], published: Option<&Frame>) -> Result<Frame> {
    let key = Metric::LowerBound.key();
    let all = published.map_or(Ok(frame.clone()), |published| frame.stack(published))?;
    let best = all.with_any(key)?.aggregate(&PROBLEM, &[("best", Summary::Max, key)])?;
    let rows = Values::Integers((0..runs.len() as u64).map(Some).collect());
    let found = frame.select(PROBLEM)?.with("row", rows)?.join(&best, &PROBLEM)?;
    let mut bounds = frame.numbers(key)?;
    let mut gaps = vec![None; runs.len()];
    let scores = frame.numbers(Metric::Score.key())?;
    for (row, bound) in found.indices("row")?.into_iter().zip(found.numbers("best")?) {
        let Some(score) = scores[row] else { continue };
        let is_bound = runs[row].listed.program.overlap == Overlap::Forbidden;
        bounds[row] = bound;
        gaps[row] = bound
            .filter(|&bound| is_bound && bound > 0.0)
            .map(|bound| 100.0 * (score / bound - 1.0));
    }
    frame.with(key, Values::Numbers(bounds))?.with(Metric::Gap.key(), Values::Numbers(gaps))
}
