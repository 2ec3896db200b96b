//! Tells which builds of an experiment's commands no longer hold, and why.

use super::experiment::Experiment;
use crate::attempts::{Attempts, Batch};
use crate::identity::{Change, Launch, name_of};
use crate::plan::command::has_placeholder;
use crate::store::migration::is_build_of_version_1;
use crate::store::{Listed, Snapshot};
use anyhow::{Result, ensure};
use std::path::Path;
use std::rc::Rc;

impl Experiment {
    /// Marks the outdated builds of the command of `run`. If that is out of reach, they are those
    /// that were outdated `last`.
    pub(super) fn check_command(
        &mut self,
        attempts: &Attempts,
        run: &Listed,
        last: Option<&Snapshot>,
    ) {
        let varies = run.program.texts().any(|text| has_placeholder(text, "repeat"));
        let launches = (0..if varies { run.repeats } else { 1 })
            .map(|repeat| self.launch_unless_script_is_away(attempts, run, repeat));
        let launches = launches.collect::<Result<Vec<_>>>();
        let missing = launches.iter().flatten().flat_map(|launch| &launch.missing);
        let causes = missing.map(|script| format!("{} is missing", script.display()));
        let error = launches.as_ref().err().map(|error| format!("{error:#}"));
        causes.chain(error).for_each(|cause| self.note_missing(run, cause));

        for (batch, latest) in attempts.batches(&self.snapshot, run) {
            let build = batch.build;
            let outdated_until = match &launches {
                Err(_) => {
                    self.commands_away.insert(run.program.name().to_owned());
                    if last.is_some_and(|last| last.of_other_system.contains(build)) {
                        self.snapshot.of_other_system.insert(build.clone());
                    }
                    last.and_then(|last| last.outdated.get(build).copied())
                }
                Ok(launches) => {
                    let changes = self.changes_since(attempts, batch, run, launches);
                    // Another machine's system is out of reach, and is never this one's.
                    let is_excused =
                        !batch.is_of_this_machine && changes.iter().all(Change::is_of_system);
                    if changes.is_empty() {
                        continue;
                    } else if is_excused {
                        self.snapshot.of_other_system.insert(build.clone());
                    }
                    self.changes.entry(build.clone()).or_insert(changes);
                    (!is_excused).then_some(latest)
                }
            };
            if let Some(until) = outdated_until {
                let known = self.snapshot.outdated.entry(build.clone()).or_default();
                *known = until.max(*known);
            }
        }
    }

    /// An argument such as `out.js` may be an output, unless an attempt has read it.
    pub fn launch_unless_script_is_away(
        &self,
        attempts: &Attempts,
        run: &Listed,
        repeat: u32,
    ) -> Result<Rc<Launch>> {
        let launch = self.launch(run, repeat)?;
        for script in &launch.missing {
            let name = name_of(script, self.snapshot.folder().unwrap_or(Path::new("")));
            let was_read = attempts.batches(&self.snapshot, run).iter().any(|(batch, _)| {
                let state = attempts.dependencies(batch.build).and_then(|all| all.paths.get(&name));
                state.is_some_and(|state| state.is_file())
            });
            ensure!(!was_read, "{} is missing", script.display());
        }
        Ok(launch)
    }

    fn changes_since(
        &mut self,
        attempts: &Attempts,
        batch: Batch,
        run: &Listed,
        launches: &[Rc<Launch>],
    ) -> Rc<[Change]> {
        let home = self.snapshot.folder().unwrap_or(Path::new(""));
        let Some(then) = attempts.dependencies(batch.build) else {
            let arguments = run.program.arguments(run.case.task, &Default::default());
            let holds = is_build_of_version_1(batch.build, &launches[0], &arguments);
            return if holds { Rc::new([]) } else { Rc::new([Change::Unknown]) };
        };
        let old_home = batch.folder.unwrap_or(home);
        let entry = self.checked.entry((batch.build.clone(), old_home.to_owned()));
        let changes = entry.or_insert_with(|| self.present.changes(then, old_home).into());
        // Before version 4 of the store, a build did not say which of its files the PATH led to.
        let executable = |launch: &Rc<Launch>| name_of(&launch.executable, home);
        let is_of_another = then.is_before_version_4()
            && launches.iter().all(|launch| !then.paths.contains_key(&executable(launch)));
        match changes.is_empty() && is_of_another {
            true => Rc::new([Change::Appeared(executable(&launches[0]))]),
            false => changes.clone(),
        }
    }
}
