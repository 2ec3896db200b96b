//! How fast a machine is, so that times from two machines can be compared at all.

use crate::record::Machine;
use serde::{Deserialize, Serialize};
use std::hint::black_box;
use std::time::Instant;

/// The turns of the loop that measures a machine's speed. Baselines hold its time, so it must never
/// change.
const STEPS: u32 = 2_000_000;
const TABLE_LENGTH: usize = 1 << 14;
/// The best of this many tries is one that nothing else interrupted.
const TRIES: usize = 15;

#[derive(Serialize, Deserialize)]
pub struct Yardstick {
    machine: Machine,
    /// Of a fixed loop of arithmetic, branches and reads from the cache.
    seconds: f64,
}

fn seconds_of_loop() -> f64 {
    let mut table = vec![1.0f64; TABLE_LENGTH];
    let mut state = black_box(1u64);
    let start = Instant::now();
    for _ in 0..STEPS {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let entry = &mut table[(state >> 40) as usize % TABLE_LENGTH];
        *entry = black_box((*entry + 2.0).sqrt());
    }
    start.elapsed().as_secs_f64()
}

impl Yardstick {
    pub fn measure() -> Self {
        let seconds = (0..TRIES).map(|_| seconds_of_loop()).fold(f64::INFINITY, f64::min);
        Self { machine: Machine::this().clone(), seconds }
    }

    /// How many times as long a program should take here as it did `before`. One machine can be
    /// slower for a while, but is taken never to be faster.
    pub fn slowness_against(&self, before: &Self) -> f64 {
        let ratio = self.seconds / before.seconds;
        if self.machine.is_like(&before.machine) { ratio.max(1.0) } else { ratio }
    }
}
