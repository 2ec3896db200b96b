//! Vector instructions, chosen at run time. This is the engine's only unsafe code.
//!
//! Every variant does the same IEEE operations in the same order and none fuses a multiply with
//! an add, so all give identical results.
#![allow(unsafe_code)]

use super::Point;
use std::sync::LazyLock;

/// Tests several vertices against one point at once.
pub trait Lanes: Copy {
    /// Bit `i` is set if the squared distance from `p` to vertex `i` is at most `limit`.
    fn within(self, xs: &[f64; 8], ys: &[f64; 8], p: Point, limit: f64) -> u32;
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;
    fn run(self, lanes: impl Lanes) -> Self::Output;
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// All that this processor has, the scalar twin first.
    pub fn available() -> Vec<Self> {
        let sets = [
            (Set::Scalar, true),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx2, x86::has_avx2()),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx512, x86::has_avx2() && is_x86_feature_detected!("avx512f")),
        ];
        sets.into_iter().filter(|&(_, present)| present).map(|(set, _)| Self(set)).collect()
    }

    /// The widest available, unless `SUBTRAJ_SCALAR` is set.
    pub fn best() -> Self {
        static BEST: LazyLock<Instructions> = LazyLock::new(|| {
            let all = Instructions::available();
            all[if std::env::var_os("SUBTRAJ_SCALAR").is_some() { 0 } else { all.len() - 1 }]
        });
        *BEST
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Set::Scalar => kernel.run(Scalar),
            // SAFETY: only `available` makes these values, after detecting the features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { x86::run_avx512(kernel) },
        }
    }
}

impl Default for Instructions {
    fn default() -> Self {
        Self::best()
    }
}

/// Asks for the beginning of `values` to be brought into the cache, without waiting for it.
#[inline(always)]
pub fn prefetch<T>(values: &[T]) {
    /// The bytes of a cache line.
    const LINE: usize = 64;
    /// Only this many bytes are prefetched. Beyond them the processor sees for itself what will be
    /// read.
    const MOST_BYTES: usize = 8 * LINE;
    for offset in (0..size_of_val(values).min(MOST_BYTES)).step_by(LINE) {
        let _address = values.as_ptr().cast::<i8>().wrapping_add(offset);
        // SAFETY: every x86-64 processor has the instruction, and it reads and changes nothing.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address)
        };
    }
}

#[derive(Clone, Copy)]
struct Scalar;

impl Lanes for Scalar {
    #[inline(always)]
    fn within(self, xs: &[f64; 8], ys: &[f64; 8], p: Point, limit: f64) -> u32 {
        (0..8).fold(0, |mask, i| {
            mask | u32::from(Point::new(xs[i], ys[i]).squared_distance(p) <= limit) << i
        })
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Kernel, Lanes, Point};
    use std::arch::x86_64::*;

    pub fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Avx2)
    }

    #[target_feature(enable = "avx512f,avx2,bmi1,bmi2")]
    pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Avx512)
    }

    #[derive(Clone, Copy)]
    struct Avx2;

    impl Lanes for Avx2 {
        #[inline(always)]
        fn within(self, xs: &[f64; 8], ys: &[f64; 8], p: Point, limit: f64) -> u32 {
            let mut mask = 0;
            for at in [0, 4] {
                // SAFETY: an `Avx2` exists only inside `run_avx2`; the loads stay in the arrays.
                mask |= unsafe {
                    let dx = _mm256_sub_pd(_mm256_loadu_pd(xs[at..].as_ptr()), _mm256_set1_pd(p.x));
                    let dy = _mm256_sub_pd(_mm256_loadu_pd(ys[at..].as_ptr()), _mm256_set1_pd(p.y));
                    let squared = _mm256_add_pd(_mm256_mul_pd(dx, dx), _mm256_mul_pd(dy, dy));
                    _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(squared, _mm256_set1_pd(limit)))
                } << at;
            }
            mask as u32
        }
    }

    #[derive(Clone, Copy)]
    struct Avx512;

    impl Lanes for Avx512 {
        #[inline(always)]
        fn within(self, xs: &[f64; 8], ys: &[f64; 8], p: Point, limit: f64) -> u32 {
            // SAFETY: an `Avx512` exists only inside `run_avx512`; the loads stay in the arrays.
            unsafe {
                let dx = _mm512_sub_pd(_mm512_loadu_pd(xs.as_ptr()), _mm512_set1_pd(p.x));
                let dy = _mm512_sub_pd(_mm512_loadu_pd(ys.as_ptr()), _mm512_set1_pd(p.y));
                let squared = _mm512_add_pd(_mm512_mul_pd(dx, dx), _mm512_mul_pd(dy, dy));
                _mm512_cmp_pd_mask::<_CMP_LE_OQ>(squared, _mm512_set1_pd(limit)).into()
            }
        }
    }
}
