//! Carries out jobs on this machine, and shows how it goes.

use super::job::{Inputs, Job};
use super::measure::Leash;
use super::record::{Record, Status};
use super::session::Agenda;
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// Runs `jobs` in order, `at_once` at a time. After an error, those under way still finish.
pub fn locally(jobs: &[Job], at_once: usize, inputs: &Inputs, leash: &Leash) -> Result<()> {
    let bar = ProgressBar::new(jobs.len() as u64);
    bar.set_style(ProgressStyle::with_template("{elapsed:>4} {bar:24} {pos}/{len} {wide_msg}")?);
    bar.enable_steady_tick(Duration::from_millis(500));
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || -> Result<()> {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::SeqCst)) {
            leash.check()?;
            bar.set_message(job.title.clone());
            let record = job
                .carry_out(inputs, leash)
                .inspect_err(|_| next.store(jobs.len(), Ordering::SeqCst))?;
            leash.check()?;
            let record = record.with_context(|| {
                format!("{} was stopped from outside; run again to resume", job.title)
            })?;
            let line = format!(
                "[{}/{}] {}",
                done.fetch_add(1, Ordering::SeqCst) + 1,
                jobs.len(),
                describe(job, &record)
            );
            if bar.is_hidden() {
                // A closed pipe must not cost the runs that are left.
                let _ = writeln!(std::io::stderr(), "{line}");
            } else if record.status != Status::Ok {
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

pub fn describe(job: &Job, record: &Record) -> String {
    let usage = record.usage.clone().unwrap_or_default();
    let line = format!(
        "{} {:.2} s {} MiB: {}",
        record.status,
        usage.wall_s,
        usage.peak_rss_bytes >> 20,
        job.title
    );
    match record.status {
        Status::Ok => line,
        _ => format!("{line}: {}; log in {}", record.detail, job.store.log(&job.key).display()),
    }
}

/// How the agenda's runs ended, under today's limits.
pub fn statuses(agenda: &Agenda) -> Result<BTreeMap<Status, usize>> {
    let mut counts = BTreeMap::new();
    for job in &agenda.jobs {
        if let Some(record) = job.store.record(&job.key)? {
            *counts.entry(record.under(job.limits).status).or_default() += 1;
        }
    }
    counts.extend(
        (agenda.runs_without_data > 0).then_some((Status::NoData, agenda.runs_without_data)),
    );
    Ok(counts)
}

/// The counts at the end of a run, and the data that was missing.
pub fn summary(agenda: &Agenda, made: usize) -> Result<String> {
    let mut counts: Vec<_> =
        statuses(agenda)?.iter().map(|(status, count)| format!("{count} {status}")).collect();
    counts.extend((agenda.kept > 0).then(|| format!("{} kept from an earlier build", agenda.kept)));
    let stored = agenda.jobs.len() - made + agenda.kept;
    let mut lines = vec![format!("{made} run now, {stored} already stored: {}", counts.join(", "))];
    lines.extend(
        agenda.missing.iter().map(|(name, advice)| format!("missing data set {name}: {advice}")),
    );
    Ok(lines.join("\n"))
}
