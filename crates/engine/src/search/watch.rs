//! Lets a caller follow an exact search, and stop it.

use super::Sweep;
use crate::monitor::{Monitor, Progress};

/// The default asks nobody.
#[derive(Default)]
pub struct Watch<'a> {
    monitor: Option<&'a Monitor<'a>>,
    vertices: usize,
    /// The vertices of the pieces that are done.
    passed: usize,
    asked_at: u64,
    pub is_stopped: bool,
}

impl<'a> Watch<'a> {
    pub fn new(monitor: &'a Monitor<'a>, vertices: usize) -> Self {
        Self { monitor: Some(monitor), vertices, ..Self::default() }
    }

    pub fn pass(&mut self, vertices: u32) {
        self.passed += vertices as usize;
    }

    /// `within` is the vertices that are done in the current piece.
    #[inline]
    pub fn goes_on(&mut self, sweep: &Sweep, within: u32) -> bool {
        /// An exact search reports its progress after this many steps, which take some hundredths of a
        /// second.
        const STEPS_BETWEEN: u64 = 1 << 22;
        if let Some(monitor) =
            self.monitor.filter(|_| !self.is_stopped && sweep.steps > self.asked_at + STEPS_BETWEEN)
        {
            let done = (self.passed + within as usize) as f64 / self.vertices as f64;
            (self.asked_at, self.is_stopped) = (
                sweep.steps,
                !monitor.report(Progress::Searching { done: done.min(1.0), steps: sweep.steps }),
            );
        }
        !self.is_stopped
    }
}
