//! What a user may do next.

use super::world::{Input, PROGRAMS};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Ok,
    Crashed,
    OutOfMemory,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub only: Option<&'static str>,
    pub limit_gib: Option<u32>,
    pub keep: bool,
    pub redo: bool,
    pub retry: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// It is killed once it has made `spared` runs.
    Run {
        flags: Flags,
        ending: Ending,
        spared: usize,
    },
    Edit(Input, usize),
    Limit(u32),
    /// Writes a note beside the script, and deletes the solver's log and bytecode.
    Tidy,
    ToggleData,
    ToggleScript,
    MoveFile,
    /// By merging them into a new folder, twice.
    MoveResults,
    /// A full run in another folder, which is then merged in.
    MergeOther(Ending),
    Clean,
    Restore,
    EmptyBin,
    Publish,
}

pub const ALL: usize = 99;

impl Flags {
    pub fn words(self) -> String {
        let words = [
            self.only.map(|only| format!("--filter program={only}")),
            self.limit_gib.map(|limit| format!("--memory-limit {limit}GiB")),
            self.keep.then(|| "--keep kind=command".to_owned()),
            self.redo.then(|| "--redo".to_owned()),
            self.retry.then(|| "--retry-failed".to_owned()),
        ];
        Vec::from_iter(words.into_iter().flatten()).join(" ")
    }
}

impl Step {
    pub fn random(random: &mut ChaCha8Rng) -> Self {
        use Ending::*;
        use Input::*;
        let ending = *[Ok, Ok, Ok, Ok, Crashed, OutOfMemory].choose(random).unwrap();
        let redo = random.random_bool(0.15);
        let flags = Flags {
            only: random.random_bool(0.25).then(|| *PROGRAMS.choose(random).unwrap()),
            limit_gib: random.random_bool(0.2).then(|| random.random_range(1..4)),
            keep: !redo && random.random_bool(0.25),
            redo,
            retry: random.random_bool(0.2),
        };
        let spared = if random.random_bool(0.2) { random.random_range(0..3) } else { ALL };
        let value = random.random_range(0..6);
        let edits = [Script, Helper, Helper, Parts, Parts, Data, Option, Pick];
        let others = [Self::Limit(value as u32 % 3), Self::Tidy, Self::Publish];
        let moves = [Self::ToggleData, Self::ToggleScript, Self::MoveFile, Self::MoveResults];
        let upkeep = [Self::MergeOther(ending), Self::Clean, Self::Restore, Self::EmptyBin];
        let runs = [Self::Run { flags, ending, spared }; 12];
        let all =
            [&runs[..], &edits.map(|input| Self::Edit(input, value)), &others, &moves, &upkeep];
        *all.concat().choose(random).unwrap()
    }
}
