//! A store's attempts, arranged for looking up.

use super::identity::{Dependencies, is_of_system};
use super::record::Machine;
use super::store::{Attempt, Ledger, Listed, Moment, Snapshot, Subject, Writes};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::path::Path;

/// An attempt whose subject is known.
pub type Known<'a> = (&'a Attempt, &'a Subject);

/// The attempts of a command that have one build and were made in one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Batch<'a> {
    pub build: &'a String,
    pub folder: Option<&'a Path>,
    pub is_of_this_machine: bool,
}

/// Every list is oldest first.
pub struct Attempts<'a> {
    ledger: &'a Ledger,
    /// By call, data and repeat.
    alike: FxHashMap<(&'a str, &'a str, u32), Vec<Known<'a>>>,
    by_title: OnceCell<FxHashMap<(&'a str, u32), Vec<Known<'a>>>>,
    /// By call, each batch with the moment of its latest attempt.
    batches: OnceCell<FxHashMap<&'a str, FxHashMap<Batch<'a>, Moment>>>,
    /// By the hashes of two builds, and by whether their machine is the same.
    contradictions: RefCell<FxHashMap<(&'a str, &'a str, bool), bool>>,
}

fn known(ledger: &Ledger) -> impl Iterator<Item = Known<'_>> {
    ledger.attempts.iter().filter_map(|attempt| Some((attempt, attempt.subject.as_ref()?)))
}

impl<'a> Attempts<'a> {
    pub fn of(ledger: &'a Ledger) -> Self {
        let mut alike = FxHashMap::<_, Vec<_>>::default();
        for (attempt, subject) in known(ledger) {
            let key = (&*subject.call, &*attempt.record.provenance.data_hash, subject.repeat);
            alike.entry(key).or_default().push((attempt, subject));
        }
        Self {
            ledger,
            alike,
            by_title: OnceCell::new(),
            batches: OnceCell::new(),
            contradictions: RefCell::default(),
        }
    }

    /// Those of any build at this repeat of the run, on the data with this hash.
    pub fn at(
        &self,
        snapshot: &Snapshot,
        run: &Listed,
        repeat: u32,
        data: Option<&str>,
    ) -> Vec<Known<'a>> {
        let alike = data.and_then(|data| self.alike.get(&(&*run.call, data, repeat)));
        let is_here = |(_, subject): &Known| snapshot.has_been_in(subject.folder.as_deref());
        alike.into_iter().flatten().copied().filter(is_here).collect()
    }

    /// Also those under the run's name whose data or command was another.
    pub fn related(&self, snapshot: &Snapshot, run: &Listed, repeat: u32) -> Vec<Known<'a>> {
        let by_title = self.by_title.get_or_init(|| {
            let mut by_title = FxHashMap::<_, Vec<_>>::default();
            for found @ (_, subject) in known(self.ledger) {
                by_title.entry((&*subject.title, subject.repeat)).or_default().push(found);
            }
            by_title
        });
        let data = snapshot.datasets[run.data].hash.as_deref();
        let mut related = self.at(snapshot, run, repeat, data);
        related.extend(by_title.get(&(&*run.program.on(&run.case), repeat)).into_iter().flatten());
        related.sort_by(|a, b| a.0.order().cmp(&b.0.order()));
        related.dedup_by(|a, b| a.0.id == b.0.id);
        related
    }

    /// Those of the run's command on any data, each with the moment of its latest attempt.
    pub fn batches(&self, snapshot: &Snapshot, run: &Listed) -> Vec<(Batch<'a>, Moment)> {
        let all = self.batches.get_or_init(|| {
            let mut all = FxHashMap::<_, FxHashMap<_, _>>::default();
            for (attempt, subject) in known(self.ledger) {
                let batch = Batch {
                    build: &subject.build.hash,
                    folder: subject.folder.as_deref(),
                    is_of_this_machine: Machine::this().is_like(&attempt.record.provenance.machine),
                };
                all.entry(&*subject.call).or_default().insert(batch, attempt.asked);
            }
            all
        });
        let own = all.get(&*run.call).into_iter().flatten().map(|(&batch, &last)| (batch, last));
        own.filter(|(batch, _)| snapshot.has_been_in(batch.folder)).collect()
    }

    /// Of those that were made in the experiment's folder.
    pub fn writes(&self, snapshot: &Snapshot) -> Writes {
        let writing = known(self.ledger).map(|known| known.1).filter(|one| !one.wrote.is_empty());
        Writes::of(writing.filter(|subject| snapshot.has_been_in(subject.folder.as_deref())))
    }

    /// Of the command's build with this hash, unless the store has lost them or never had them.
    pub fn dependencies(&self, build: &str) -> Option<&'a Dependencies> {
        self.ledger.dependencies.get(build)
    }

    /// Two attempts of one command may use different files, and are still of one build unless a
    /// file that both used differs. Across machines, the files of the system do not count.
    pub fn are_of_one_build(&self, first: &'a Attempt, second: &'a Attempt) -> bool {
        let [first, second] = [first, second].map(|attempt| &attempt.record.provenance);
        if first.build == second.build {
            return true;
        }
        let is_one_machine = first.machine.is_like(&second.machine);
        let contradicts = || {
            let both = self.dependencies(&first.build).zip(self.dependencies(&second.build));
            both.is_none_or(|(first, second)| {
                first.contradicts(second, |name| is_one_machine || !is_of_system(name))
            })
        };
        let key = (&*first.build, &*second.build, is_one_machine);
        !*self.contradictions.borrow_mut().entry(key).or_insert_with(contradicts)
    }
}
