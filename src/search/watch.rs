//! Lets a caller follow an exact search, and stop it.

use super::Sweep;

/// Is told the share of a search that is done and its steps so far, and answers whether to go on.
pub type Watcher<'a> = &'a dyn Fn(f64, u64) -> bool;

/// The default asks nobody.
#[derive(Default)]
pub struct Watch<'a> {
    watcher: Option<Watcher<'a>>,
    vertices: usize,
    /// The vertices of the pieces that are done.
    passed: usize,
    asked_at: u64,
    pub is_stopped: bool,
}

impl<'a> Watch<'a> {
    pub fn new(watcher: Watcher<'a>, vertices: usize) -> Self {
        Self { watcher: Some(watcher), vertices, ..Self::default() }
    }

    pub fn pass(&mut self, vertices: u32) {
        self.passed += vertices as usize;
    }

    /// `within` is the vertices that are done in the current piece.
    #[inline]
    pub fn goes_on(&mut self, sweep: &Sweep, within: u32) -> bool {
        const STEPS_BETWEEN: u64 = 1 << 22;
        if let Some(watcher) =
            self.watcher.filter(|_| !self.is_stopped && sweep.steps > self.asked_at + STEPS_BETWEEN)
        {
            let done = (self.passed + within as usize) as f64 / self.vertices as f64;
            (self.asked_at, self.is_stopped) = (sweep.steps, !watcher(done.min(1.0), sweep.steps));
        }
        !self.is_stopped
    }
}
