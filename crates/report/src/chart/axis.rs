//! An axis with round ends.
//!
//! plotters' own axes only place ticks within a range that is given to them, and choosing that range is
//! most of the work here. Its SVG back end would also size their labels by bytes and not by glyphs.

pub struct Axis {
    low: f64,
    high: f64,
    is_logarithmic: bool,
    pub ticks: Vec<f64>,
}

impl Axis {
    /// From zero.
    pub fn linear(values: impl Iterator<Item = f64>) -> Self {
        let most = Some(values.filter(|value| value.is_finite()).fold(0.0, f64::max))
            .filter(|&most| most > 1e-200)
            .unwrap_or(1.0);
        let unit = 10f64.powf((most / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|times| times * unit)
            .into_iter()
            .find(|step| most / step <= 5.0)
            .unwrap_or(10.0 * unit);
        let steps = (most / step).ceil() as u32;
        Self {
            low: 0.0,
            high: step * f64::from(steps),
            is_logarithmic: false,
            ticks: (0..=steps).map(|i| step * f64::from(i)).collect(),
        }
    }

    /// Between powers of ten, the lower well below every value so that each bar shows.
    pub fn logarithmic(values: impl Iterator<Item = f64>) -> Self {
        let exponents: Vec<f64> =
            values.map(f64::log10).filter(|exponent| exponent.is_finite()).collect();
        let low = (exponents.iter().copied().reduce(f64::min).unwrap_or(0.0) - 0.15).floor();
        let high = exponents.iter().copied().fold(low + 1.0, f64::max).ceil();
        let ticks = (low as i32..=high as i32)
            .step_by(((high - low) / 8.0).ceil() as usize)
            .map(|exponent| 10f64.powi(exponent));
        Self { low, high, is_logarithmic: true, ticks: ticks.collect() }
    }

    /// Logarithmic from 1, for factors that may all be close to it.
    pub fn factors(most: f64) -> Self {
        let ticks: Vec<f64> = match most {
            ..=1.5 => (0..=5).map(|step| 1.0 + 0.1 * f64::from(step)).collect(),
            ..=128.0 => {
                (0..=most.log2().ceil() as i32).map(|doublings| 2f64.powi(doublings)).collect()
            }
            _ => (0..=most.log10().ceil() as i32).map(|tens| 10f64.powi(tens)).collect(),
        };
        Self { low: 0.0, high: ticks[ticks.len() - 1].log10(), is_logarithmic: true, ticks }
    }

    /// Logarithmic, and no wider than `values` need, with ticks at 1, 2 and 5 if there is room.
    pub fn tight(values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.filter(|value| value.is_normal() && *value > 0.0).collect();
        let wide = Self::logarithmic(values.iter().copied());
        let steps = (wide.low as i32..=wide.high as i32)
            .flat_map(|tens| [1.0, 2.0, 5.0].map(|times| times * 10f64.powi(tens)));
        let steps: Vec<f64> = steps.collect();
        let first =
            steps.iter().rposition(|&step| values.iter().all(|&value| step <= value)).unwrap_or(0);
        let last = steps
            .iter()
            .position(|&step| values.iter().all(|&value| step >= value))
            .unwrap_or(0)
            .max(first + 1);
        match steps.get(first..=last).filter(|ticks| ticks.len() <= 9) {
            Some(ticks) => Self {
                low: ticks[0].log10(),
                high: steps[last].log10(),
                is_logarithmic: true,
                ticks: ticks.to_vec(),
            },
            None => wide,
        }
    }

    /// From zero, unless one far larger value would then squeeze the others together.
    pub fn fitting(values: impl Iterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        if spans(&values, 10.0) {
            Self::tight(values.into_iter())
        } else {
            Self::linear(values.into_iter())
        }
    }

    /// From 0 at the axis's start to 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        let position =
            if self.is_logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        ((position - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// Whether all are positive, and one is at least `factor` times another.
pub fn spans(values: &[f64], factor: f64) -> bool {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    least > 0.0 && values.iter().any(|&value| value >= factor * least)
}

pub fn tick_label(tick: f64) -> String {
    if tick == 0.0 || (1e-4..1e6).contains(&tick) {
        (tick as f32).to_string()
    } else {
        format!("{:e}", tick as f32)
    }
}
