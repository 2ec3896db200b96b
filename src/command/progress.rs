//! Shows that long work is under way: a bar on a terminal, and elsewhere a line every few seconds.

use crate::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

const BETWEEN_LINES: Duration = Duration::from_secs(5);
const BETWEEN_FRAMES: Duration = Duration::from_millis(200);

/// It runs on a clock of its own, so a phase that reports nothing still shows, until it is dropped.
pub struct Meter {
    bar: ProgressBar,
    printer: Option<Printer>,
}

/// The thread that prints lines, which ends when `alive` is dropped.
struct Printer {
    alive: Sender<()>,
    thread: JoinHandle<()>,
}

impl Meter {
    pub fn start(phase: &'static str, is_quiet: bool) -> Self {
        let is_drawn = !is_quiet && std::io::stderr().is_terminal();
        let bar = if is_drawn { ProgressBar::new(100) } else { ProgressBar::hidden() };
        let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {msg}");
        let bar = bar.with_style(style.expect("the template is valid")).with_message(phase);
        if is_drawn {
            bar.enable_steady_tick(BETWEEN_FRAMES);
        }
        let printer = (!is_drawn && !is_quiet).then(|| {
            let bar = bar.clone();
            let (alive, ended) = mpsc::channel();
            let thread = std::thread::spawn(move || {
                while ended.recv_timeout(BETWEEN_LINES) == Err(RecvTimeoutError::Timeout) {
                    let seconds = bar.elapsed().as_secs();
                    let _ = writeln!(std::io::stderr(), "{seconds} s: {}", bar.message());
                }
            });
            Printer { alive, thread }
        });
        Self { bar, printer }
    }

    /// `share` runs from 0 to 1.
    fn show(&self, share: f64, message: String) {
        self.bar.set_position((100.0 * share) as u64);
        self.bar.set_message(message);
    }

    /// A callback that never stops the work.
    pub fn follow(&self, progress: Progress) -> bool {
        // A bound is reported far too often to be put in words each time.
        if !matches!(progress, Progress::Bounding { done } if (100.0 * done) as u64 == self.bar.position())
        {
            let (share, message) = in_words(progress);
            self.show(share, message);
        }
        true
    }
}

/// With the share of the bar that it fills.
pub fn in_words(progress: Progress) -> (f64, String) {
    let phase = |name: &str, done: f64| (done, format!("{name}, {:.0}%", 100.0 * done));
    match progress {
        Progress::Covering { clusters, covered } => {
            (covered, format!("{clusters} clusters cover {:.0}%", 100.0 * covered))
        }
        Progress::Refining { spent } => phase("refining", spent),
        Progress::Settling => (1.0, "settling the members".to_owned()),
        Progress::Reading { vertices } => (0.0, format!("reading, {vertices} vertices")),
        Progress::Searching { done, .. } => phase("searching", done),
        Progress::Routing { covered } => {
            (covered, format!("routes cover {:.0}% of the distance", 100.0 * covered))
        }
        Progress::Tracing { done } => phase("tracing", done),
        Progress::Matching { done } => phase("matching", done),
        Progress::Bounding { done } => phase("raising the bound", done),
        Progress::Checking { done } => phase("checking", done),
        _ => (0.0, "working".to_owned()),
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        // Otherwise its memory would count towards the next phase's peak in some runs only.
        if let Some(Printer { alive, thread }) = self.printer.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
