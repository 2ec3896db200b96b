//! From how a program ended, and what it wrote, to its record.

use super::{Job, METRICS_FILE, WORK_FILE};
use crate::identity::Build;
use crate::measure::{Ending, Hindrance, Measured, Order, last_words};
use crate::plan::Kind;
use crate::record::{Machine, Provenance, Record, Status};
use crate::store::Listed;
use crate::verify;
use anyhow::{Result, ensure};
use std::time::SystemTime;
use subtraj_formats::Input;

impl Job {
    pub(super) fn judge(
        &self,
        measured: &Measured,
        order: &Order,
        input: &Input,
        build: &Build,
    ) -> Result<Record> {
        let Listed { case, program, limits, .. } = &self.run;
        let last_words = last_words::of(&measured.log);
        let provenance = Provenance {
            arguments: self.arguments(),
            data_hash: self.data.hash.clone().unwrap_or_default(),
            build: build.hash.clone(),
            harness: format!("subtraj {}", env!("CARGO_PKG_VERSION")),
            machine: Machine::this().clone(),
            limits: *limits,
            finished: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        let mut record = Record::bare(Status::Ok, String::new(), provenance);
        let mut fault_of_output = || {
            if program.kind() == Kind::Bound {
                let proof = verify::proof(&order.output, input.data(), case.task);
                return proof.map(|proof| record.proof = Some(proof)).err();
            }
            let (findings, fault) = verify::check(&order.output, input, case.task, program);
            record.findings = findings;
            let own =
                verify::own_metrics(&order.scratch.join(METRICS_FILE), &program.setup.metrics);
            fault.or(own.map(|own| record.metrics = own).err())
        };
        let ending = match &measured.ending {
            Ending::OverTime if fault_of_output().is_some() => limits.over_time(),
            Ending::OverTime
                if order.grace.is_some() && measured.usage.wall_s <= limits.seconds =>
            {
                (Status::Ok, String::new())
            }
            Ending::OverTime => {
                let score = record.findings.and_then(|found| found.score(case.task));
                let what = score.map_or(String::new(), |score| format!(" of score {score}"));
                let (status, detail) = limits.over_time();
                (
                    status,
                    format!(
                        "{detail}, leaving a valid result{what}; with `grace` that would count"
                    ),
                )
            }
            Ending::OverMemory => limits.over_memory(),
            Ending::OverOutput => (Status::Invalid, "the output file grew without end".to_owned()),
            Ending::Failed(_) if last_words::tell_of_failed_allocation(&last_words) => {
                (Status::OutOfMemory, "an allocation failed".to_owned())
            }
            Ending::Failed(how) | Ending::Unobservable(Hindrance(how)) => {
                (Status::Crashed, how.clone())
            }
            Ending::Succeeded => fault_of_output()
                .map_or((Status::Ok, String::new()), |fault| (Status::Invalid, fault)),
        };
        (record.status, record.detail) = ending;
        if let Some(waited) = measured.usage.waited_s.filter(|_| measured.usage.was_starved())
            && record.status == Status::Timeout
        {
            record.detail +=
                &format!("; on a busy machine, it waited {waited:.1} s for a processor");
        }
        // That is no fault of the program, and must not be stored as one.
        let is_full = matches!(record.status, Status::Crashed | Status::Invalid)
            && last_words::tell_of_full_disk(&last_words);
        ensure!(!is_full, "{} found a disk or a quota full: {last_words}", self.subject.title);
        let work = std::fs::read(order.scratch.join(WORK_FILE)).ok();
        let work = work.and_then(|json| serde_json::from_slice(&json).ok());
        Ok(Record { usage: Some(measured.usage.clone()), work, ..record })
    }
}
