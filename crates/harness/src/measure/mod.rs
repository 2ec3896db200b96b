//! Runs one program under limits, and measures it.
//!
//! The harness does not start programs itself, but through a `supervisor`: a fresh, small process
//! for each run. A child's peak memory starts from its parent's, so a large parent would inflate
//! it; and the supervisor outlives even a killed harness, to end the program.

mod child;
mod clock;
mod fork;
pub mod last_words;
mod order;
mod os;
mod sampler;
mod supervisor;
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "no_trace.rs"
)]
mod trace;
pub mod trail;

pub use order::{Ending, Hindrance, Measured, Order};
pub use supervisor::supervise;

use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::io::PipeReader;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};

/// A pipe that every supervisor watches. It closes when the harness is signalled, or dies.
pub struct Leash {
    reader: PipeReader,
    signal: Arc<AtomicI32>,
}

/// The error of a harness that a signal has stopped.
#[derive(Debug, thiserror::Error)]
#[error("interrupted; finished runs are stored, and the same command resumes")]
pub struct Interrupted {
    pub signal: i32,
}

impl Leash {
    pub fn new() -> Result<Self> {
        let (reader, writer) = std::io::pipe()?;
        // Under nohup a hang-up is ignored, and must stay so.
        let wanted =
            [SIGINT, SIGTERM].into_iter().chain((!os::is_ignored(SIGHUP)).then_some(SIGHUP));
        let mut signals = signal_hook::iterator::Signals::new(wanted)?;
        let signal = Arc::new(AtomicI32::new(0));
        let received = signal.clone();
        std::thread::spawn(move || {
            let mut signals = signals.forever();
            received.store(signals.next().unwrap_or(SIGTERM), Ordering::SeqCst);
            drop(writer);
            // A second signal does not wait for the checking of an output to end.
            std::process::exit(128 + signals.next().unwrap_or(SIGTERM));
        });
        Ok(Self { reader, signal })
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        match self.signal.load(Ordering::SeqCst) {
            0 => Ok(()),
            signal => Err(Interrupted { signal }),
        }
    }
}

/// `None` if the run was called off.
pub fn run(order: &Order, leash: &Leash) -> Result<Option<Measured>> {
    // On Linux this link works even after the executable has been rebuilt.
    let this =
        if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut supervisor = Command::new(this);
    // In a group of its own, it survives whatever is sent to the harness's.
    supervisor
        .arg0("subtraj-bench")
        .args(["supervise", &serde_json::to_string(order)?])
        .process_group(0);
    let reply = supervisor
        .stdin(leash.reader.try_clone()?)
        .output()
        .context("cannot start a supervisor")?;
    if leash.check().is_err() && !reply.status.success() {
        return Ok(None);
    }
    ensure!(
        reply.status.success(),
        "the supervisor failed ({}): {}",
        reply.status,
        String::from_utf8_lossy(&reply.stderr).trim()
    );
    Ok(serde_json::from_slice(&reply.stdout)?)
}
