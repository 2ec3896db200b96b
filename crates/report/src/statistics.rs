//! Intervals and tests for the ratios of two programs' figures, one ratio a case.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use statrs::statistics::Statistics;

/// As in SciPy, the signed-rank test is exact for up to this many cases if none tie.
const MOST_EXACT: usize = 50;
/// With ties, or cases without a difference, it is exact for up to this many.
const MOST_EXACT_WITH_TIES: usize = 13;

/// The 95% interval of the geometric mean, by Student's t on the logarithms. It takes two ratios.
pub fn interval(ratios: &[f64]) -> Option<[f64; 2]> {
    let logs = Vec::from_iter(ratios.iter().map(|ratio| ratio.ln()));
    let count = logs.len() as f64;
    let t = StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.975);
    let margin = t * (&logs).std_dev() / count.sqrt();
    Some([-margin, margin].map(|end| ((&logs).mean() + end).exp()))
}

/// The two-sided p-value of Wilcoxon's signed-rank test on the logarithms. Ratios of 1 take no part.
pub fn signed_rank_test(ratios: &[f64]) -> Option<f64> {
    let mut logs = Vec::from_iter(ratios.iter().map(|ratio| ratio.ln()).filter(|&log| log != 0.0));
    if logs.is_empty() {
        return (!ratios.is_empty()).then_some(1.0);
    }
    logs.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that the mean rank of tied cases is whole.
    let mut ranks = Vec::new();
    for tied in logs.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize =
        ranks.iter().zip(&logs).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let lesser = positive.min(total - positive);
    let has_ties = logs.len() < ratios.len() || ranks.windows(2).any(|pair| pair[0] == pair[1]);
    let tail = if ratios.len() <= if has_ties { MOST_EXACT_WITH_TIES } else { MOST_EXACT } {
        // By its sum of positive ranks, the chance of a choice of signs.
        let mut chances = vec![0.0; total + 1];
        chances[0] = 1.0;
        for &rank in &ranks {
            for sum in (0..=total).rev() {
                chances[sum] =
                    (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
            }
        }
        chances[..=lesser].iter().sum()
    } else {
        let deviation = ranks.iter().map(|&rank| (rank as f64 / 2.0).powi(2)).sum::<f64>().sqrt();
        Normal::standard().cdf((lesser as f64 - total as f64 / 2.0) / deviation)
    };
    Some((2.0 * tail).min(1.0))
}

/// Holm's correction of the p-values of several tests. Those that are missing are no tests.
pub fn corrected(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut order = Vec::from_iter((0..).zip(p_values).filter_map(|(place, &p)| Some((place, p?))));
    order.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut corrected = vec![None; p_values.len()];
    let mut highest = 0f64;
    for (before, &(place, p)) in order.iter().enumerate() {
        highest = highest.max(p * (order.len() - before) as f64).min(1.0);
        corrected[place] = Some(highest);
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ratios that tie if there are more of them than `different`, and of which some may be 1.
    fn ratios(count: u32, different: u32) -> Vec<f64> {
        (0..count).map(|case| f64::from(80 + 37 * (case % different) % 101) / 107.0).collect()
    }

    /// The expected values are from SciPy 1.17.1: `ttest_1samp(logs, 0).confidence_interval()` and `wilcoxon(logs)`.
    #[test]
    fn intervals_and_tests_are_scipys() {
        for (count, different, expected) in [
            (2, 99, [8.079475230e-02, 1.011870977e+01, 1.000000000e+00]),
            (7, 99, [8.402811800e-01, 1.380851100e+00, 5.781250000e-01]),
            (12, 5, [8.644938130e-01, 1.180223152e+00, 9.833984375e-01]),
            (13, 4, [8.312609265e-01, 1.144874092e+00, 8.166503906e-01]),
            (14, 4, [8.482452598e-01, 1.140388614e+00, 8.248986830e-01]),
            (20, 99, [1.036650175e+00, 1.312172394e+00, 1.923370361e-02]),
            (50, 99, [1.104719707e+00, 1.265644175e+00, 2.306897466e-05]),
            (51, 99, [1.103413517e+00, 1.261098616e+00, 5.136278673e-05]),
            (120, 101, [1.128243857e+00, 1.228241932e+00, 5.368316821e-10]),
        ] {
            let ratios = ratios(count, different);
            let [low, high] = interval(&ratios).unwrap();
            for (own, theirs) in
                [low, high, signed_rank_test(&ratios).unwrap()].iter().zip(expected)
            {
                assert!((own / theirs - 1.0).abs() < 1e-7, "{count} {different}: {own}, {theirs}");
            }
        }
        assert_eq!(
            (interval(&[2.0]), signed_rank_test(&[]), signed_rank_test(&[1.0])),
            (None, None, Some(1.0))
        );
    }

    #[test]
    fn holms_correction_steps_down_and_never_falls() {
        let p_values = [Some(0.25), None, Some(0.0625), Some(0.28125), Some(0.75)];
        assert_eq!(corrected(&p_values), [Some(0.75), None, Some(0.25), Some(0.75), Some(0.75)]);
    }
}
