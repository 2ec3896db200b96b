//! Upper bounds on the ranks of a sweep. Every rung has several for each vertex, so they are most
//! of the memory, and are kept in sixteen bits each.

/// For some candidates: at any rank from `from` up, none has more surplus than `surplus`.
///
/// Only the surplus is stored: `from` is that or the floor, whichever is higher. So no candidate
/// ranks higher than both of them.
#[derive(Clone, Copy)]
pub struct Ceiling {
    pub from: f64,
    pub surplus: f64,
}

/// A number of 0 or more: the ten leading bits of an `f64`'s mantissa, and six of its exponent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rounded(u16);

impl Rounded {
    pub const INFINITY: Self = Self(u16::MAX);
    /// A value is stored without this many of its lowest bits, rounded up, so that it fits 16.
    const DROPPED_BITS: u32 = 42;
    /// The kept bits of 2⁻²⁴, the least value.
    const LEAST: u64 = (1023 - 24) << 10;

    #[inline]
    pub fn up(value: f64) -> Self {
        let kept = value.abs().to_bits().div_ceil(1 << Self::DROPPED_BITS);
        Self(kept.saturating_sub(Self::LEAST).min(u16::MAX.into()) as u16)
    }

    #[inline]
    pub fn value(self) -> f64 {
        let finite = f64::from_bits((u64::from(self.0) + Self::LEAST) << Self::DROPPED_BITS);
        if self == Self::INFINITY { f64::INFINITY } else { finite }
    }
}

#[cfg(test)]
mod tests {
    use super::Rounded;

    #[test]
    fn rounding_goes_up_and_by_little() {
        for value in (-200..200).map(|power| 1.37f64.powi(power)).chain([0.0, 1.0, 2047.0]) {
            let rounded = Rounded::up(value).value();
            assert!(rounded >= value && Rounded::up(rounded).value() == rounded);
            assert!(rounded <= 1.001 * value || !(1e-7..1e12).contains(&value), "{value}");
        }
    }
}
