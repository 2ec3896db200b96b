//! An axis with round ends.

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

    /// From 0 at the axis's start to 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        let position =
            if self.is_logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        ((position - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

pub fn tick_label(tick: f64) -> String {
    if tick == 0.0 || (1e-4..1e6).contains(&tick) {
        (tick as f32).to_string()
    } else {
        format!("{:e}", tick as f32)
    }
}
