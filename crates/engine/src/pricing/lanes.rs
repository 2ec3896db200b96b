//! Sixteen whole numbers that are worked on at once. The compiler turns each loop into a vector
//! instruction.

use super::units::UNAFFORDABLE;

pub const LANES: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Cell(pub [i32; LANES]);

impl Cell {
    pub const ZERO: Self = Self::all(0);
    pub const UNREACHED: Self = Self::all(UNAFFORDABLE);

    #[inline(always)]
    pub const fn all(value: i32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn with(mut self, other: Self, operation: impl Fn(i32, i32) -> i32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(other, i32::min)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(other, i32::max)
    }

    /// Nothing to pay in the lanes that hold `value`, and no way in for the others.
    #[inline(always)]
    pub fn entering_at(self, value: usize) -> Self {
        self.with(Self::all(value as i32), |a, b| if a == b { 0 } else { UNAFFORDABLE })
    }

    #[inline(always)]
    pub fn any_below(self, limit: i32) -> bool {
        self.0.iter().fold(false, |any, &value| any | (value < limit))
    }
}
