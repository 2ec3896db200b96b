//! What the harness should show and make, with no files: two commands, `p` and `q`, that share a
//! script and run twice each on one data set.

pub const PROGRAMS: [&str; 2] = ["p", "q"];
pub const REPEATS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Ok,
    Crashed,
    OutOfMemory,
}

/// The versions of the script and of the data.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Versions {
    pub script: u32,
    pub data: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Store,
    Bin,
    Deleted,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    /// Its program and repeat.
    pub slot: (usize, usize),
    pub of: Versions,
    /// In GiB.
    pub limit: u32,
    pub ending: Ending,
    /// The number of the step that made it. A finished attempt has that many clusters.
    pub step: usize,
    pub place: Place,
}

/// By the last `run` that selected a program.
#[derive(Clone, Copy, Default)]
pub struct Asked {
    pub limit: Option<u32>,
    pub keep: Option<u32>,
    pub redo: Option<usize>,
    pub is_left_out: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub only: Option<usize>,
    pub limit: Option<u32>,
    pub keep: bool,
    pub redo: bool,
    pub retry: bool,
}

#[derive(Clone, Default)]
pub struct Model {
    pub attempts: Vec<Attempt>,
    pub asked: [Asked; 2],
    /// On disk, and at the last `run`.
    pub now: Versions,
    pub seen: Versions,
    pub file_limit: u32,
    pub seen_file_limit: u32,
    pub is_data_away: bool,
    pub is_script_away: bool,
    /// Since the last `run`.
    pub has_file_moved: bool,
}

pub struct Shown<'a> {
    pub attempt: &'a Attempt,
    pub notes: Vec<&'static str>,
}

impl Shown<'_> {
    pub fn is_stale(&self) -> bool {
        self.notes.iter().any(|note| note.starts_with("stale"))
    }
}

pub fn slots() -> impl Iterator<Item = (usize, usize)> {
    (0..PROGRAMS.len()).flat_map(|program| (0..REPEATS).map(move |repeat| (program, repeat)))
}

impl Model {
    /// Absent is not changed.
    pub fn today(&self) -> Versions {
        Versions {
            script: if self.is_script_away { self.seen.script } else { self.now.script },
            data: if self.is_data_away { self.seen.data } else { self.now.data },
        }
    }

    pub fn limit(&self, program: usize) -> u32 {
        let of_file = if self.has_file_moved { self.seen_file_limit } else { self.file_limit };
        self.asked[program].limit.unwrap_or(of_file)
    }

    pub fn shown(&self, slot: (usize, usize)) -> Option<Shown<'_>> {
        let (asked, today) = (self.asked[slot.0], self.today());
        let own =
            || self.attempts.iter().filter(|one| one.slot == slot && one.place == Place::Store);
        let of = |versions| {
            Some(Vec::from_iter(own().filter(|one| one.of == versions)))
                .filter(|all| !all.is_empty())
        };
        let kept = |data| {
            let latest = own().rfind(|one| one.of.data == data)?;
            of(Versions { script: asked.keep?, data }).or(of(latest.of))
        };
        let stale = match today.data == self.seen.data {
            true => (of(self.seen), Some("stale: program changed")),
            false => (of(self.seen).or(kept(self.seen.data)), Some("stale: data changed")),
        };
        let choices = [(of(today), None), stale, (kept(today.data), Some("earlier build"))];
        let (all, note) = choices.into_iter().find_map(|(all, note)| Some((all?, note)))?;

        let says_something =
            |one: &&&Attempt| one.ending != Ending::OutOfMemory || one.limit >= self.limit(slot.0);
        let (newest, last_word) = (all[all.len() - 1], all.iter().rfind(says_something));
        let finished = all.iter().rfind(|one| one.ending == Ending::Ok);
        let notes = [
            note,
            last_word.is_none().then_some("stale: stopped at a lower limit"),
            asked.redo.filter(|&redo| newest.step < redo).map(|_| "stale: unfinished redo"),
            finished
                .zip(last_word)
                .filter(|(_, last)| last.ending != Ending::Ok)
                .map(|_| "a later attempt failed"),
        ];
        Some(Shown {
            attempt: finished.or(last_word).unwrap_or(&newest),
            notes: notes.into_iter().flatten().collect(),
        })
    }

    /// Takes up what a `run` asks for, and returns the runs that it has to make, in their order.
    pub fn ask(&mut self, flags: Flags, step: usize) -> Vec<(usize, usize)> {
        for (program, asked) in self.asked.iter_mut().enumerate() {
            asked.is_left_out = flags.only.is_some_and(|only| only != program);
            if !asked.is_left_out {
                asked.limit = flags.limit;
                asked.keep = flags.keep.then(|| asked.keep.unwrap_or(self.seen.script));
                asked.redo = flags.redo.then_some(step).or(asked.redo);
            }
        }
        (self.seen, self.seen_file_limit, self.has_file_moved) =
            (self.today(), self.file_limit, false);
        let has_failed = |shown: &Shown| {
            shown.attempt.ending != Ending::Ok || shown.notes.contains(&"a later attempt failed")
        };
        let is_due = |&slot: &(usize, usize)| {
            let is_wanted = !self.asked[slot.0].is_left_out && !self.is_data_away;
            is_wanted
                && self
                    .shown(slot)
                    .is_none_or(|shown| shown.is_stale() || flags.retry && has_failed(&shown))
        };
        let mut due = Vec::from_iter(slots().filter(is_due));
        due.sort_by_key(|slot| slot.1);
        due
    }

    /// A `run` that comes to its end has made the redo of all that it selected and had data for.
    pub fn finish(&mut self) {
        let selected =
            self.asked.iter_mut().filter(|asked| !asked.is_left_out && !self.is_data_away);
        selected.for_each(|asked| asked.redo = None);
    }

    pub fn make(&mut self, slot: (usize, usize), ending: Ending, step: usize) {
        let (of, limit) = (self.seen, self.limit(slot.0));
        self.attempts.push(Attempt { slot, of, limit, ending, step, place: Place::Store });
    }

    /// Only a later attempt that finished, and that counts without a caveat, replaces another.
    pub fn clean(&mut self) {
        for slot in slots() {
            let plain = self
                .shown(slot)
                .filter(|shown| shown.notes.is_empty() && shown.attempt.ending == Ending::Ok);
            let Some(step) = plain.map(|shown| shown.attempt.step) else { continue };
            let older = self.attempts.iter_mut().filter(|one| one.slot == slot && one.step < step);
            older.filter(|one| one.place == Place::Store).for_each(|one| one.place = Place::Bin);
        }
    }

    /// `compare` takes a store as it was last run, and passes only if it compared all of it.
    pub fn passes_against_itself(&self) -> bool {
        let then = Self { now: self.seen, has_file_moved: true, ..self.clone() };
        let is_sound = |slot: (usize, usize)| match then.shown(slot) {
            Some(shown) => {
                shown.attempt.ending == Ending::Ok
                    && shown.notes.iter().all(|note| note.contains("failed"))
            }
            None => then.asked[slot.0].is_left_out,
        };
        slots().all(is_sound)
    }
}
