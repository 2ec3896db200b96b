//! How parameters and numbers are written in tables, charts and verdicts.

/// A parameter as the paper writes it.
pub fn symbol(parameter: &'static str) -> &'static str {
    match parameter {
        "delta" => "Δ",
        "size" => "m",
        "length" => "ℓ",
        other => other,
    }
}

/// To this many significant digits, but with every digit before the point.
pub fn rounded(value: f64, digits: i32) -> String {
    match value.abs() {
        size if size >= 1e12 || size != 0.0 && size < 1e-5 => format!("{value:.2e}"),
        _ if value.fract() == 0.0 => format!("{value}"),
        size => format!("{value:.*}", (digits - 1 - size.log10().floor() as i32).max(0) as usize),
    }
}
