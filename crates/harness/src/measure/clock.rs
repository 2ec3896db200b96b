//! Elapsed time, less the time for which a scheduler held the run suspended.
//!
//! Slurm suspends a job by stopping all its processes, the supervisor too. Nothing can catch the
//! stop, but it shows afterwards: as a long gap between two looks at the clock, and a SIGCONT.

use signal_hook::consts::SIGCONT;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The supervisor looks at the clock several times within this span, so after a longer gap it may have
/// been suspended.
const LONG_GAP: Duration = Duration::from_millis(250);
/// It then waits this long for SIGCONT, which may go to another thread a moment after this one has
/// woken.
const SIGNAL_DELAY: Duration = Duration::from_millis(10);

pub struct Clock {
    start: Instant,
    last_look: Instant,
    suspended: Duration,
    was_continued: Arc<AtomicBool>,
}

impl Clock {
    pub fn start() -> std::io::Result<Self> {
        let was_continued = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(SIGCONT, was_continued.clone())?;
        let start = Instant::now();
        Ok(Self { start, last_look: start, suspended: Duration::ZERO, was_continued })
    }

    /// Leaves out all time since the last look.
    pub fn resume(&mut self) {
        self.suspended += self.last_look.elapsed();
        self.last_look = Instant::now();
    }

    /// The time that the run had had at `moment`, which is now or just before.
    pub fn at(&mut self, moment: Instant) -> Duration {
        let gap = moment.saturating_duration_since(self.last_look);
        if gap > LONG_GAP {
            std::thread::sleep(SIGNAL_DELAY);
            if self.was_continued.swap(false, Ordering::SeqCst) {
                self.suspended += gap;
            }
        }
        self.last_look = self.last_look.max(moment);
        moment.saturating_duration_since(self.start).saturating_sub(self.suspended)
    }
}
