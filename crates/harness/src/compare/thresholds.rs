//! The file of thresholds.

use crate::experiment::filter::Filter;
use crate::experiment::value::{Amount, Version};
use crate::metric::Declaration;
use crate::store::Listed;
use crate::yaml::{Document, Step};
use anyhow::{Result, ensure};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

/// How much worse a figure may get, as shares of the old one.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Thresholds {
    version: Option<Version>,
    /// CPU time over all cases, and of any one.
    pub time: Amount,
    pub case_time: Amount,
    /// Elapsed time of any one case, which also shows waiting and lost parallelism.
    pub elapsed: Amount,
    pub memory: Amount,
    pub score: Amount,
    /// By name, for commands' own metrics. Without one a time has `case_time`, and any other `score`.
    metrics: BTreeMap<String, Amount>,
    /// Differences up to these are ignored.
    pub time_floor_seconds: Amount,
    pub elapsed_floor_seconds: Amount,
    pub memory_floor_mib: Amount,
    pub confidence: Amount,
    /// For the baseline: steps, and bytes allocated.
    pub work: Amount,
    pub allocation: Amount,
    /// For a program whose work is not counted. Its times and those of the baseline are not taken
    /// turn about, so this is added to `case_time` and `elapsed`, and these floors hold.
    pub gate_noise: Amount,
    pub gate_time_floor_seconds: Amount,
    pub gate_elapsed_floor_seconds: Amount,
    /// The first that matches a case goes before the others.
    except: Vec<Exception>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Exception {
    #[serde(rename = "where")]
    filter: Filter,
    case_time: Option<Amount>,
    elapsed: Option<Amount>,
    memory: Option<Amount>,
    score: Option<Amount>,
    work: Option<Amount>,
    allocation: Option<Amount>,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            version: None,
            time: Amount(0.08),
            case_time: Amount(0.12),
            elapsed: Amount(0.25),
            elapsed_floor_seconds: Amount(0.02),
            memory: Amount(0.1),
            score: Amount(1e-9),
            time_floor_seconds: Amount(0.002),
            memory_floor_mib: Amount(1.0),
            confidence: Amount(0.99),
            work: Amount(0.02),
            allocation: Amount(0.05),
            gate_noise: Amount(0.4),
            gate_time_floor_seconds: Amount(0.05),
            gate_elapsed_floor_seconds: Amount(0.5),
            metrics: BTreeMap::new(),
            except: Vec::new(),
        }
    }
}

impl Thresholds {
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let document = Document::open(path)?;
        let thresholds: Self = document.parse()?;
        for (index, exception) in thresholds.except.iter().enumerate() {
            let checked = exception.filter.check_keys([].iter());
            checked.map_err(|cause| {
                document.error(&[Step::Key("except"), Step::Item(index)], cause)
            })?;
        }
        ensure!(
            (0.5..1.0).contains(&thresholds.confidence.0),
            "{}: expected a confidence from 0.5 to below 1",
            path.display()
        );
        Ok(thresholds)
    }

    pub fn of_metric(&self, name: &str, declaration: &Declaration) -> Amount {
        let usual = if declaration.seconds().is_some() { self.case_time } else { self.score };
        self.metrics.get(name).copied().unwrap_or(usual)
    }

    pub fn of(&self, run: &Listed) -> Self {
        let own = self.except.iter().find(|own| own.filter.matches(&run.case, &run.program));
        own.map_or(self.clone(), |own| Self {
            case_time: own.case_time.unwrap_or(self.case_time),
            elapsed: own.elapsed.unwrap_or(self.elapsed),
            memory: own.memory.unwrap_or(self.memory),
            score: own.score.unwrap_or(self.score),
            work: own.work.unwrap_or(self.work),
            allocation: own.allocation.unwrap_or(self.allocation),
            ..self.clone()
        })
    }
}
