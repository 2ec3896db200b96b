//! Carries out jobs on this machine, and shows how it goes.

use super::job::{Inputs, Job};
use super::measure::Leash;
use anstream::eprintln;
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// Runs `jobs` in order, `at_once` at a time. After an error, those under way still finish.
pub fn locally(jobs: &[Job], at_once: usize, inputs: &Inputs, leash: &Leash) -> Result<()> {
    let bar = ProgressBar::new(jobs.len() as u64);
    bar.set_style(ProgressStyle::with_template("{elapsed:>4} {bar:24} {pos}/{len} {wide_msg}")?);
    bar.enable_steady_tick(Duration::from_millis(500));
    let next = AtomicUsize::new(0);
    let done = AtomicUsize::new(0);
    let work = || -> Result<()> {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::SeqCst)) {
            leash.check()?;
            bar.set_message(job.subject.title.clone());
            let attempt = job
                .carry_out(inputs, leash)
                .inspect_err(|_| next.store(jobs.len(), Ordering::SeqCst))?;
            leash.check()?;
            let attempt = attempt.with_context(|| {
                format!("{} was stopped from outside; run again to resume", job.subject.title)
            })?;
            let line = format!(
                "[{}/{}] {}",
                done.fetch_add(1, Ordering::SeqCst) + 1,
                jobs.len(),
                job.describe(&attempt)
            );
            if bar.is_hidden() {
                eprintln!("{line}");
            } else if !attempt.record.detail.is_empty() {
                bar.println(line);
            }
            bar.inc(1);
        }
        Ok(())
    };
    let outcome = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..at_once.min(jobs.len())).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    });
    bar.finish_and_clear();
    outcome
}
