//! Makes a job's warm-ups and its measured run, and notes what a command uses in them.

use super::{Job, METRICS_FILE, WORK_FILE};
use crate::identity::{ByName, Dependencies, Gathering, Survey, infer_writes};
use crate::measure::trail::Trail;
use crate::measure::{self, Ending, Hindrance, Leash, Measured, Order};
use crate::plan::Runner;
use crate::plan::command::{METRICS, fill};
use crate::store::Write;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use subtraj_formats::Input;
use subtraj_formats::{file, numbered_text};

pub struct Trial {
    /// Of the measured run.
    pub order: Order,
    pub measured: Measured,
    /// On a warm-up that failed.
    pub remark: Option<String>,
    /// Of the warm-ups too, which may have made a cache from files that the measured run skips.
    trail: Trail,
    hindrance: Option<Hindrance>,
}

impl Job {
    /// A command that turns out not to be observable starts again, on the safe side. `None` if the
    /// run was called off.
    pub(super) fn trial(
        &self,
        input: &Input,
        scratch: &Path,
        leash: &Leash,
    ) -> Result<Option<Trial>> {
        let by_choice = || Hindrance("its entry has `observe: false`".to_owned());
        let hindrance = self.run.program.setup.is_unobserved.then(by_choice);
        match self.trial_with(hindrance, input, scratch, leash)? {
            Some(Trial {
                measured: Measured { ending: Ending::Unobservable(why), .. }, ..
            }) => self.trial_with(Some(why), input, scratch, leash),
            other => Ok(other),
        }
    }

    fn trial_with(
        &self,
        hindrance: Option<Hindrance>,
        input: &Input,
        scratch: &Path,
        leash: &Leash,
    ) -> Result<Option<Trial>> {
        let is_observed = hindrance.is_none();
        let mut trail = self.survey(input, is_observed);
        let warmups = self.run.program.setup.warmup;
        let mut remark = None;
        let mut number = 0;
        loop {
            number += 1;
            // Each run finds the folder as the first one did.
            std::fs::remove_dir_all(scratch)?;
            std::fs::DirBuilder::new().mode(0o700).create(scratch)?;
            let order = self.order(input, scratch, is_observed)?;
            let Some(mut measured) = measure::run(&order, leash)? else { return Ok(None) };
            for (path, seen) in std::mem::take(&mut measured.trail) {
                match trail.entry(path) {
                    Entry::Occupied(earlier) => earlier.into_mut().extend(seen),
                    Entry::Vacant(entry) => _ = entry.insert(seen),
                }
            }
            let is_last = number > warmups || remark.is_some();
            if is_last || matches!(measured.ending, Ending::Unobservable(_)) {
                if !is_observed {
                    infer_writes(&mut trail);
                }
                return Ok(Some(Trial { order, measured, remark, trail, hindrance }));
            } else if !matches!(measured.ending, Ending::Succeeded) {
                remark = Some(format!("warm-up {number} of {warmups} failed, and was the last"));
            }
        }
    }

    fn placeholder_values(&self, input: &Input) -> ByName {
        self.run.placeholder_values(self.subject.repeat, Some(input.data().trajectory_count()))
    }

    /// What a command depends on that watching it would not show.
    fn survey(&self, input: &Input, is_observed: bool) -> Trail {
        let program = &self.run.program;
        let (Runner::Command(command), Some(home)) = (&program.runner, &self.subject.folder) else {
            return Trail::new();
        };
        let values = self.placeholder_values(input);
        let surroundings = &self.launch.surroundings;
        let mut survey = Survey::new(home, self.experiment_file.clone());
        survey.add_start(surroundings, &fill(&command[0], &values));
        for name in &program.setup.watch {
            survey.add_watched(&home.join(fill(name, &values)));
        }
        if !is_observed {
            let texts = command.iter().chain(program.setup.env.values());
            let texts = texts.map(|text| fill(text, &values));
            survey.add_all_in_reach(surroundings, texts.chain(self.setting.places_of_code()));
        }
        survey.into_trail()
    }

    fn order(&self, input: &Input, scratch: &Path, is_observed: bool) -> Result<Order> {
        let mut data = self.data.path.clone().context("the data is missing")?;
        if self.is_foreign() {
            // A copy for each run, since a program may write to it.
            data = scratch.join("input.txt");
            file::replace(&data, numbered_text(input))?;
        }
        let output = scratch.join("output.txt");
        let mut values = self.placeholder_values(input);
        let files =
            [("input", data), ("output", output.clone()), ("work", scratch.join(WORK_FILE))];
        let has_metrics = !self.run.program.setup.metrics.is_empty();
        let files =
            files.into_iter().chain(has_metrics.then(|| (METRICS, scratch.join(METRICS_FILE))));
        values.extend(files.map(|(name, path)| (name.to_owned(), path.to_string_lossy().into())));
        let setup = &self.run.program.setup;
        let variables = || {
            let own = setup.env.iter().map(|(name, text)| (name.clone(), fill(text, &values)));
            self.setting.for_commands().into_iter().chain(own).collect()
        };
        // The survey has found it again, and the `PATH` may lead elsewhere by now.
        let found_now = match &self.run.program.runner {
            Runner::Command(command) => self.launch.surroundings.find(&fill(&command[0], &values)),
            _ => None,
        };
        Ok(Order {
            executable: found_now.unwrap_or(self.launch.executable.clone()),
            arguments: self.arguments().iter().map(|text| fill(text, &values)).collect(),
            variables: self.is_foreign().then(variables),
            inherited: setup.inherit.clone(),
            home_if_observed: self.subject.folder.clone().filter(|_| is_observed),
            folder: self.launch.surroundings.folder.clone(),
            scratch: scratch.to_owned(),
            output,
            limits: self.run.limits,
            grace: setup.grace,
        })
    }

    /// For a command: what its attempt depends on, and what it wrote.
    pub(super) fn dependencies(
        &self,
        trial: &Trial,
    ) -> Option<(Dependencies, BTreeMap<String, Write>)> {
        let gathering = Gathering {
            program: &self.run.program,
            setting: &self.setting,
            home: self.subject.folder.as_ref()?,
            scratch: &trial.order.scratch,
            surroundings: &self.launch.surroundings,
            hindrance: trial.hindrance.as_ref().map(|hindrance| &hindrance.0),
        };
        Some(gathering.dependencies(&trial.trail))
    }
}
