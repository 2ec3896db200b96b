//! Samples the memory and the CPU time of all processes below this one.

use crate::record::Sample;
use std::collections::HashMap;
use std::time::Duration;
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, Signal, System};

/// A run keeps at most this many samples of its memory. Beyond that, the larger of each two neighbours
/// is kept.
const MOST_SAMPLES: usize = 256;

#[derive(Default)]
pub struct Sampler {
    /// Made on first use, which a short run never reaches.
    system: Option<System>,
    pub samples: Vec<Sample>,
    /// The time that a stored sample stands for.
    spacing: f32,
    pub peak: u64,
    /// In milliseconds, as last seen, by id and time of start.
    cpu: HashMap<(Pid, u64), u64>,
    /// In nanoseconds, likewise: how long each process has waited for a processor.
    waited: HashMap<(Pid, u64), u64>,
}

impl Sampler {
    /// Where the system cannot be read there are no samples, and the kernel's peak stands alone.
    fn system(&mut self) -> Option<&mut System> {
        if self.system.is_none() {
            self.system = System::new().ok();
        }
        self.system.as_mut()
    }

    fn descendants(&mut self) -> Vec<&Process> {
        let Some(system) = self.system() else { return Vec::new() };
        // With tasks, a process's memory would count once for each of its threads.
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory().with_cpu();
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
        let mut found = Vec::new();
        let mut parents = vec![Pid::from_u32(std::process::id())];
        while let Some(parent) = parents.pop() {
            for child in
                system.processes().values().filter(|process| process.parent() == Some(parent))
            {
                parents.push(child.pid());
                found.push(child);
            }
        }
        found
    }

    pub fn sample(&mut self, at: Duration) -> u64 {
        let peak = self.peak;
        let processes = self.descendants();
        let mut bytes = memory_of(&processes);
        if bytes > peak && processes.len() > 1 {
            // A process that ends in mid-count leaves its share to the others, so it counts twice.
            bytes = bytes.min(memory_of(&processes));
        }
        let cpu =
            processes.iter().map(|own| ((own.pid(), own.start_time()), own.accumulated_cpu_time()));
        let cpu: Vec<_> = cpu.collect();
        self.waited.extend(cpu.iter().filter_map(|&(id, _)| Some((id, time_waited(id.0)?))));
        self.cpu.extend(cpu);
        self.peak = self.peak.max(bytes);
        match self.samples.last_mut() {
            Some(last) if at.as_secs_f32() < last.at_s + self.spacing => {
                last.bytes = last.bytes.max(bytes)
            }
            _ => self.samples.push(Sample { at_s: at.as_secs_f32(), bytes }),
        }
        if self.samples.len() == MOST_SAMPLES {
            let merged = self
                .samples
                .chunks(2)
                .map(|pair| Sample { bytes: pair[0].bytes.max(pair[1].bytes), ..pair[0] });
            self.samples = merged.collect();
            self.spacing = at.as_secs_f32() / self.samples.len() as f32;
        }
        bytes
    }

    /// The kernel's total lacks the children of a process that ignores SIGCHLD, which this has.
    pub fn cpu(&self) -> Duration {
        Duration::from_millis(self.cpu.values().sum())
    }

    /// The longest that any one process has waited for a processor.
    pub fn waited(&self) -> Duration {
        Duration::from_nanos(self.waited.values().copied().max().unwrap_or(0))
    }

    /// Whether the harness was suspended at the last look, as by Ctrl-Z.
    pub fn is_parent_stopped(&self) -> bool {
        let parent = Pid::from_u32(std::os::unix::process::parent_id());
        let process = self.system.as_ref().and_then(|system| system.process(parent));
        process.is_some_and(|process| process.status() == ProcessStatus::Stop)
    }

    /// Reaches also those that have left the program's process group.
    pub fn signal_descendants(&mut self, signal: Signal) {
        for process in self.descendants() {
            process.kill_with(signal);
        }
    }
}

/// In nanoseconds, where Linux tells it.
fn time_waited(process: Pid) -> Option<u64> {
    let figures = std::fs::read_to_string(format!("/proc/{process}/schedstat")).ok()?;
    figures.split(' ').nth(1)?.parse().ok()
}

/// A page that several share, as after a fork, counts once where Linux tells each one's share.
fn memory_of(processes: &[&Process]) -> u64 {
    let share = |process: &&Process| {
        let table =
            std::fs::read_to_string(format!("/proc/{}/smaps_rollup", process.pid())).ok()?;
        let line = table.lines().find_map(|line| line.strip_prefix("Pss:"))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
    };
    // Where shares are told, a process without one has just ended.
    let tells_shares = std::path::Path::new("/proc/self/smaps_rollup").exists();
    let counted =
        |process: &&Process| if tells_shares { share(process) } else { Some(process.memory()) };
    match processes {
        [only] => only.memory(),
        all => {
            all.iter().map(|own| own.memory()).fold(all.iter().filter_map(counted).sum(), u64::max)
        }
    }
}
