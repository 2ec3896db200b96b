//! Samples the resident memory of all processes below this one.

use crate::harness::record::Sample;
use std::time::Duration;
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// Beyond this, neighbours are merged and the larger is kept.
const MOST_SAMPLES: usize = 256;

#[derive(Default)]
pub struct Sampler {
    /// Made on first use, which a short run never reaches.
    system: Option<System>,
    pub samples: Vec<Sample>,
    /// The time that a stored sample stands for.
    spacing: f32,
    pub peak: u64,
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
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, memory);
        let (mut found, mut parents) = (Vec::new(), vec![Pid::from_u32(std::process::id())]);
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
        let bytes = self.descendants().iter().map(|process| process.memory()).sum();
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

    /// Reaches those that have left the program's process group.
    pub fn kill_descendants(&mut self) {
        for process in self.descendants() {
            process.kill();
        }
    }
}
