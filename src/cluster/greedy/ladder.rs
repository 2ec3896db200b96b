//! The values of Δ that k-means and the exhaustive search go through.

use crate::geometry::{Dataset, closest_pair};

/// The paper's values of Δ, from the largest down. They double from the smallest distance between two
/// vertices until they span the data.
pub fn ladder(data: &Dataset) -> Vec<f64> {
    /// Steps further down than this are below the precision of the coordinates.
    const MOST_STEPS: usize = 60;
    let Some(smallest) = closest_pair(data) else { return vec![0.0] };
    let diagonal = data.bounds().diagonal();
    let steps =
        std::iter::successors(Some(smallest), |&delta| (delta < diagonal).then_some(2.0 * delta));
    steps.collect::<Vec<_>>().into_iter().rev().take(MOST_STEPS).collect()
}
