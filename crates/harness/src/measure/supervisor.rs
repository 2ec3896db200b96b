//! The process that starts one program, watches it, and leaves nothing of it behind.

use super::child::{Child, Event, cannot_start};
use super::clock::Clock;
use super::order::{Ending, Measured, Order};
use super::os;
use super::sampler::Sampler;
use crate::record::{Machine, Usage};
use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGKILL, SIGTERM};
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};
use sysinfo::Signal;

const LARGEST_OUTPUT: u64 = 1 << 30;
/// From SIGTERM to SIGKILL, for a program without a `grace` of its own.
const USUAL_GRACE: Duration = Duration::from_secs(1);
/// Bytes kept from each end of what the program prints.
const LOG_END: usize = 32 << 10;

/// Carries out an [`Order`] given as JSON, and replies with an optional [`Measured`].
pub fn supervise(order: &str) -> Result<String> {
    let order: Order = serde_json::from_str(order)?;
    let measured = watch(&order)?;
    if measured.is_none() {
        let _ = std::fs::remove_dir_all(&order.scratch);
    }
    Ok(serde_json::to_string(&measured)?)
}

fn watch(order: &Order) -> Result<Option<Measured>> {
    let is_signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, is_signalled.clone())?;
    }
    os::adopt_orphans();
    let (printed, writer) = io::pipe()?;
    let child = match Child::fork(order, writer) {
        Ok(child) => child,
        Err(error) => {
            let ending = cannot_start(&order.executable, error);
            let (usage, log, trail) = Default::default();
            return Ok(Some(Measured { ending, usage, log, trail }));
        }
    };
    let group = child.id();
    let (tell, events) = mpsc::channel();
    let (logs, log) = mpsc::channel();
    let (trails, trail_once_all_ended) = mpsc::channel();
    let leash = tell.clone();
    thread::spawn(move || (io::stdin().read(&mut [0]).is_ok(), leash.send(Event::CalledOff)));
    thread::spawn(move || logs.send(both_ends(printed)));
    let mut clock = Clock::start()?;
    thread::spawn(move || trails.send(child.follow(|event| drop(tell.send(event)))));

    let mut sampler = Sampler::default();
    let limit = Duration::from_secs_f64(order.limits.seconds);
    let (stop_at, kill_at) = match order.grace.map(Duration::from_secs_f64) {
        // However long its grace, it gets half its time.
        Some(grace) => (limit.saturating_sub(grace).max(limit / 2), limit),
        None => (limit, limit + USUAL_GRACE),
    };
    let mut verdict = None;
    let mut is_called_off = false;
    let (status, mut wall) = loop {
        let so_far = clock.at(Instant::now());
        let pause = (so_far / 10).clamp(Duration::from_millis(10), Duration::from_millis(50));
        let event = events.recv_timeout(match verdict {
            Some(_) => pause,
            None => pause.min(stop_at.saturating_sub(so_far)),
        });
        let so_far = clock.at(Instant::now());
        match event {
            Ok(Event::Exited(status, end)) => break (status, clock.at(end)),
            Ok(Event::Unfit(ending)) => verdict = Some(ending),
            Ok(Event::CalledOff) => is_called_off = true,
            Err(_) if verdict.is_none() && so_far >= stop_at => {
                verdict = Some(Ending::OverTime);
                sampler.signal_descendants(Signal::Term);
            }
            Err(_) if matches!(verdict, Some(Ending::Unobservable(_))) => {}
            Err(_) if sampler.sample(so_far) > order.limits.bytes => {
                verdict = Some(Ending::OverMemory)
            }
            Err(_) if order.output.metadata().is_ok_and(|file| file.len() > LARGEST_OUTPUT) => {
                verdict = Some(Ending::OverOutput)
            }
            Err(_) => {}
        }
        let must_end = verdict
            .as_ref()
            .is_some_and(|why| !matches!(why, Ending::OverTime) || so_far >= kill_at);
        if must_end || is_called_off || is_signalled.load(Ordering::SeqCst) {
            os::kill_group(group);
            sampler.signal_descendants(Signal::Kill);
        } else if sampler.is_parent_stopped() {
            while sampler.is_parent_stopped() {
                sampler.signal_descendants(Signal::Stop);
                thread::sleep(Duration::from_millis(100));
            }
            sampler.signal_descendants(Signal::Continue);
            clock.resume();
        }
    };
    let trail = loop {
        // A shell dies of SIGTERM at once, while the solver that it started may be handing in.
        let may_hand_in = matches!(verdict, Some(Ending::OverTime)) && wall < kill_at;
        if !may_hand_in {
            os::kill_group(group);
        }
        match trail_once_all_ended.recv_timeout(Duration::from_millis(5)) {
            Err(mpsc::RecvTimeoutError::Timeout) if may_hand_in => wall = clock.at(Instant::now()),
            Err(mpsc::RecvTimeoutError::Timeout) => sampler.signal_descendants(Signal::Kill),
            trail => break trail?,
        }
    };
    if verdict.is_none() && matches!(status.signal(), Some(SIGINT | SIGTERM)) {
        // A scheduler signals every process of a job, and ours may be a moment behind.
        thread::sleep(Duration::from_millis(200));
    }
    if (!status.success() || verdict.is_some())
        && (is_called_off || is_signalled.load(Ordering::SeqCst))
    {
        return Ok(None);
    }

    let (cpu, kernel_peak) = os::children_usage();
    let peak_rss_bytes = kernel_peak.max(sampler.peak);
    let ending = verdict.unwrap_or_else(|| match status.signal() {
        _ if peak_rss_bytes > order.limits.bytes => Ending::OverMemory,
        _ if wall > limit => Ending::OverTime,
        // The kernel's own killer, or a cgroup's, came first.
        Some(SIGKILL)
            if peak_rss_bytes > Machine::this().memory_bytes.min(order.limits.bytes) / 2 =>
        {
            Ending::OverMemory
        }
        _ if status.success() => Ending::Succeeded,
        _ => Ending::Failed(status.to_string()),
    });
    let usage = Usage {
        wall_s: wall.as_secs_f64(),
        cpu_s: cpu.max(sampler.cpu()).as_secs_f64(),
        peak_rss_bytes,
        waited_s: matches!(ending, Ending::OverTime).then(|| sampler.waited().as_secs_f64()),
        samples: sampler.samples,
    };
    Ok(Some(Measured {
        ending,
        usage,
        log: log.recv_timeout(Duration::from_secs(1)).unwrap_or_default(),
        trail,
    }))
}

/// Reads to the end, so that the writer never blocks, but keeps only both ends.
fn both_ends(mut source: impl Read) -> String {
    let mut kept = Vec::new();
    let mut buffer = vec![0; LOG_END];
    let mut left_out = 0;
    while let Ok(count @ 1..) = source.read(&mut buffer) {
        kept.extend_from_slice(&buffer[..count]);
        if kept.len() > 2 * LOG_END {
            left_out += kept.drain(LOG_END..kept.len() - LOG_END).len();
        }
    }
    if left_out > 0 {
        kept.splice(LOG_END..LOG_END, format!("\n[{left_out} bytes left out]\n").into_bytes());
    }
    String::from_utf8_lossy(&kept).into()
}
