//! Shows that long work is under way: a bar on a terminal, and elsewhere a line every few seconds.

use crate::{Monitor, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

const BETWEEN_LINES: Duration = Duration::from_secs(5);
const BETWEEN_FRAMES: Duration = Duration::from_millis(200);

/// Does `work` and shows its progress, which until the first report is called `phase`.
pub fn watched<T>(phase: &'static str, work: impl FnOnce(&Monitor) -> T) -> T {
    let meter = Meter::start(phase);
    work(&Monitor::new(&|progress| meter.follow(progress)))
}

/// It runs on a clock of its own, so a phase that reports nothing still shows, until it is dropped.
struct Meter {
    bar: ProgressBar,
    printer: Option<Printer>,
}

/// The thread that prints lines, which ends when `alive` is dropped.
struct Printer {
    alive: Sender<()>,
    thread: JoinHandle<()>,
}

impl Meter {
    fn start(phase: &'static str) -> Self {
        let is_drawn = std::io::stderr().is_terminal();
        let bar = if is_drawn { ProgressBar::new(100) } else { ProgressBar::hidden() };
        let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {msg}");
        let bar = bar.with_style(style.expect("the template is valid")).with_message(phase);
        if is_drawn {
            bar.enable_steady_tick(BETWEEN_FRAMES);
        }
        let printer = (!is_drawn).then(|| {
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

    /// A callback that never stops the work.
    fn follow(&self, progress: Progress) -> bool {
        // A bound is reported far too often to be put in words each time.
        if !matches!(progress, Progress::Bounding { done } if (100.0 * done) as u64 == self.bar.position())
        {
            self.bar.set_position((100.0 * progress.share()) as u64);
            self.bar.set_message(progress.to_string());
        }
        true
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
