//! How an attempt went. Later releases must go on reading this, so add only optional fields.

use super::task::Task;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;
use subtraj_engine::work::Work;
use subtraj_engine::{Metrics, Weights};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Status {
    Ok,
    Timeout,
    OutOfMemory,
    Crashed,
    Invalid,
    NoData,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub seconds: f64,
    pub bytes: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub wall_s: f64,
    pub cpu_s: f64,
    pub peak_rss_bytes: u64,
    pub samples: Vec<Sample>,
    /// For a timeout: how long it was ready to run, but had no processor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waited_s: Option<f64>,
}

/// The resident memory of a run's processes at one moment.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub at_s: f32,
    pub bytes: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Machine {
    pub cpu: String,
    pub cores: usize,
    pub memory_bytes: u64,
    pub system: String,
}

impl Machine {
    pub fn this() -> &'static Self {
        use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};
        static THIS: LazyLock<Machine> = LazyLock::new(|| {
            let wanted = RefreshKind::nothing()
                .with_cpu(CpuRefreshKind::nothing())
                .with_memory(MemoryRefreshKind::nothing().with_ram());
            let system = System::new_with_specifics(wanted).ok();
            let cpus = system.as_ref().map_or(&[][..], System::cpus);
            Machine {
                cpu: cpus.first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned(),
                cores: cpus.len(),
                memory_bytes: system.as_ref().map_or(0, System::total_memory),
                system: format!(
                    "{} {}",
                    System::long_os_version().unwrap_or_default(),
                    System::cpu_arch()
                ),
            }
        });
        &THIS
    }

    /// Whether it is the same hardware. Its system may have been upgraded.
    pub fn is_like(&self, other: &Self) -> bool {
        let own = self.traits();
        let others = other.traits();
        own.0 == others.0 && own.1 == others.1 && own.2 == others.2
    }

    /// What tells it from another. The memory that a system reports varies a little between boots.
    pub fn traits(&self) -> (&str, usize, u64, &str) {
        (&self.cpu, self.cores, (self.memory_bytes + (1 << 29)) >> 30, &self.system)
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (cpu, cores, gibibytes, system) = self.traits();
        write!(formatter, "{cpu}, {cores} cores, {gibibytes} GiB, {system}")
    }
}

/// The harness's own findings about an output.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Findings {
    pub trajectories: usize,
    pub vertices: usize,
    /// Of all members from their centres. With `metrics`, it gives the score under any weights.
    pub distance_sum: f64,
    /// One output can serve several score vectors, so its `score` is 0.
    pub metrics: Metrics,
}

/// What the harness found a run's certificate to prove.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Proof {
    pub trajectories: usize,
    pub lower_bound: f64,
}

impl Findings {
    /// `None` for a search.
    pub fn score(&self, task: Task) -> Option<f64> {
        let Task::Cluster { objective, c1, c2, c3 } = task else { return None };
        let weights = Weights { c1, c2, c3: c3.unwrap_or(self.trajectories as f64) };
        Some(self.metrics.priced(self.distance_sum, objective, weights))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub status: Status,
    /// Why it is not `ok`, or what was unusual about it.
    pub detail: String,
    pub usage: Option<Usage>,
    pub findings: Option<Findings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
    pub work: Option<Work>,
    /// The figures that a command gave of itself.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub metrics: BTreeMap<String, f64>,
    pub provenance: Provenance,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Provenance {
    /// With placeholders for the files.
    pub arguments: Vec<String>,
    pub data_hash: String,
    /// The hash of the program: see `identity::Build`.
    pub build: String,
    pub harness: String,
    pub machine: Machine,
    pub limits: Limits,
    pub finished: String,
}

impl Limits {
    pub fn max(self, other: Self) -> Self {
        Self { seconds: self.seconds.max(other.seconds), bytes: self.bytes.max(other.bytes) }
    }

    pub fn over_time(self) -> (Status, String) {
        (Status::Timeout, format!("over the limit of {} s", self.seconds))
    }

    pub fn over_memory(self) -> (Status, String) {
        (Status::OutOfMemory, format!("over the limit of {} MiB", self.bytes >> 20))
    }
}

impl Usage {
    /// Whether it spent much of its time waiting for a processor that it did not keep busy itself.
    pub fn was_starved(&self) -> bool {
        /// A program waits this many seconds for a processor now and then on any machine.
        const USUAL_WAIT: f64 = 0.25;
        let has_waited = self.waited_s > Some(USUAL_WAIT.max(self.wall_s / 3.0));
        has_waited && self.cpu_s < self.wall_s * 2.0 / 3.0
    }
}

impl Record {
    /// Of a run that was not measured.
    pub fn bare(status: Status, detail: String, provenance: Provenance) -> Self {
        Self {
            status,
            detail,
            usage: None,
            findings: None,
            proof: None,
            work: None,
            metrics: BTreeMap::new(),
            provenance,
        }
    }

    /// Whether its program's output was read, and so is stored.
    pub fn has_output(&self) -> bool {
        self.findings.is_some() || self.proof.is_some()
    }

    /// How it would have ended under `limits`, which may be lower than those it had.
    pub fn under(&self, limits: Limits) -> Cow<'_, Self> {
        let had = self.provenance.limits;
        let mut judged = Cow::Borrowed(self);
        let Some(usage) = &self.usage else { return judged };
        if limits.bytes < had.bytes && usage.peak_rss_bytes > limits.bytes {
            let record = judged.to_mut();
            (record.status, record.detail) = limits.over_memory();
            record.provenance.limits.bytes = limits.bytes;
        } else if limits.seconds < had.seconds && usage.wall_s > limits.seconds {
            let record = judged.to_mut();
            (record.status, record.detail) = limits.over_time();
            record.provenance.limits.seconds = limits.seconds;
        }
        judged
    }

    /// Whether running again under `limits` could not end otherwise.
    pub fn stands_under(&self, limits: Limits) -> bool {
        match self.status {
            Status::Timeout => limits.seconds <= self.provenance.limits.seconds,
            Status::OutOfMemory => limits.bytes <= self.provenance.limits.bytes,
            _ => true,
        }
    }
}
