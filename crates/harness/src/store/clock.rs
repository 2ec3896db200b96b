//! The moments that order attempts, and what becomes of those from a clock that ran fast.

use super::{Ledger, Moment};

/// The clocks of two machines may differ by this many microseconds without either being wrong.
const USUAL_DIFFERENCE: Moment = 60_000_000;

fn by_this_clock() -> Moment {
    chrono::Utc::now().timestamp_micros() as u64
}

impl Ledger {
    fn latest(&self) -> Moment {
        let asked = self.attempts.last().map(|attempt| attempt.asked);
        let taken = self.snapshots.last().map(|stored| stored.snapshot.taken);
        asked.max(taken).unwrap_or(0)
    }

    /// A moment after all that the store knows of, even if the clock has been set back.
    pub fn now(&self) -> Moment {
        (self.latest() + 1).max(by_this_clock())
    }

    /// Whether it is dated in the future. Nobody can then tell when its attempts were made.
    pub fn is_ahead(&self) -> bool {
        self.latest() > by_this_clock() + USUAL_DIFFERENCE
    }

    pub fn earliest_attempt(&self) -> Option<Moment> {
        self.attempts.first().map(|attempt| attempt.asked)
    }

    /// Moves all its moments back by one amount, so that they come before `limit` and before now.
    pub fn date_back(&mut self, limit: Option<Moment>) {
        let limit = limit.unwrap_or(Moment::MAX).min(by_this_clock());
        let amount = (self.latest() + 1).saturating_sub(limit);
        let shift = |moment: &mut Moment| *moment = moment.saturating_sub(amount);
        self.attempts.iter_mut().for_each(|attempt| shift(&mut attempt.asked));
        for snapshot in self.snapshots.iter_mut().map(|stored| &mut stored.snapshot) {
            shift(&mut snapshot.taken);
            snapshot.outdated.values_mut().for_each(shift);
            for request in snapshot.runs.iter_mut().map(|run| &mut run.request) {
                shift(&mut request.at);
                request.redo.iter_mut().for_each(shift);
            }
        }
    }
}
