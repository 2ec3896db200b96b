//! A ratio of paired measurements with its confidence interval.
//!
//! It is Tukey and McLaughlin's interval for the trimmed mean, on the logarithms of the pairs'
//! ratios. Pairing cancels slow drift of the machine, and trimming cancels its bursts.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The mean of the ratios leaves out this share of them at each end.
const TRIM: f64 = 0.2;
/// Where an interval is too wide to tell, a ratio beyond this in every pair still counts.
const OBVIOUS: f64 = 2.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Ratio {
    /// New over old.
    pub ratio: f64,
    /// `None` for a single pair.
    pub interval: Option<[f64; 2]>,
    pub pairs: usize,
    #[serde(skip)]
    smallest: f64,
    #[serde(skip)]
    mean_old: f64,
}

impl Ratio {
    /// Of (old, new) pairs.
    pub fn of(pairs: &[(f64, f64)], confidence: f64) -> Option<Self> {
        let mut logs: Vec<f64> =
            pairs.iter().map(|(old, new)| (new.max(1e-6) / old.max(1e-6)).ln()).collect();
        logs.sort_by(f64::total_cmp);
        let smallest = logs.first()?.exp();
        let n = logs.len() as f64;
        let cut = (TRIM * n) as usize;
        let kept = &logs[cut..logs.len() - cut];
        let count = kept.len() as f64;
        let centre = kept.iter().sum::<f64>() / kept.len() as f64;
        let clamped = || logs.iter().map(|log| log.clamp(kept[0], kept[kept.len() - 1]));
        let mean = clamped().sum::<f64>() / n;
        let error = (clamped().map(|log| (log - mean).powi(2)).sum::<f64>()
            / (count * (count - 1.0)))
            .sqrt();
        let interval = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|t| {
            let margin = t.inverse_cdf(confidence.midpoint(1.0)) * error;
            [(centre - margin).exp(), (centre + margin).exp()]
        });
        let mean_old = pairs.iter().map(|pair| pair.0).sum::<f64>() / n;
        Some(Self { ratio: centre.exp(), interval, pairs: pairs.len(), smallest, mean_old })
    }

    /// Whether it is up by more than the share `threshold` and the amount `floor`, and surely by
    /// a quarter of that share.
    pub fn exceeds(&self, threshold: f64, floor: f64) -> bool {
        let is_sure = self.interval.is_some_and(|[low, _]| low > 1.0 + threshold / 4.0)
            || self.smallest > OBVIOUS;
        is_sure && self.ratio > 1.0 + threshold && (self.ratio - 1.0) * self.mean_old > floor
    }
}

impl std::fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:.3}×", self.ratio)?;
        self.interval.map_or(Ok(()), |[low, high]| {
            write!(formatter, " ({low:.2} to {:.2})", high.min(999.0))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Ratio;
    use rand::RngExt;
    use subtraj_engine::testing::seeds;

    #[test]
    fn noise_with_bursts_raises_no_alarm_and_a_fifth_more_does() {
        let alarms = |factor: f64| {
            let is_alarm = |mut random: rand_chacha::ChaCha8Rng| {
                let mut noisy = || {
                    random.random_range(0.9..1.1) * if random.random_bool(0.1) { 2.0 } else { 1.0 }
                };
                let pairs: Vec<_> = (0..60).map(|_| (noisy(), factor * noisy())).collect();
                Ratio::of(&pairs, 0.99).unwrap().exceeds(0.08, 0.0)
            };
            seeds(100).map(is_alarm).filter(|&alarm| alarm).count()
        };
        assert_eq!(alarms(1.0), 0);
        assert!(alarms(1.2) >= 95);
    }
}
