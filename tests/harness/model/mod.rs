//! Plays seeded sequences of commands, edits, moves, absences, failures and kills, and judges the
//! harness by what its user sees. `SUBTRAJ_SEQUENCES` sets how many.
//!
//! - A number without a note is what a fresh run gives, and no row mixes two builds.
//! - A run that has finished is not made again, or hidden, while its inputs are as they were.
//! - No attempt is lost, unless the bin is emptied.

mod steps;
mod world;

use crate::common::{Reply, Row, Sandbox, wait_until};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::process::{Command, Stdio};
use steps::{ALL, Ending, Flags, Step};
use world::{Input, PROGRAMS, REPEATS, World};

const STEPS: usize = 30;

struct Game {
    sandbox: Sandbox,
    world: World,
    file: String,
    results: String,
    step: usize,
    /// Each as "program repeat", with its answer. `clean` may drop those that are not shown.
    finished: BTreeSet<(String, usize)>,
    /// The rows of the last report.
    rows: Vec<Row>,
    /// A report goes by the variables of the last `run`.
    pick_of_last_run: usize,
    is_redo_open: bool,
}

fn slot_of(row: &Row) -> String {
    format!("{} {}", row["program"], row["repeat"])
}

impl Game {
    fn bench(&self, arguments: &str) -> Reply {
        self.sandbox.bench(&format!("{arguments} --results {}", self.results))
    }

    fn run_command(&self, results: &str, flags: Flags, ending: Ending, spared: usize) -> Command {
        self.sandbox.write("outside/ending", format!("{ending:?} {spared}"));
        self.sandbox.write("outside/started", "");
        let _ = std::fs::remove_file(self.sandbox.path("outside/hangs"));
        let line = format!("run {} --results {results} {}", self.file, flags.words());
        let mut command = self.sandbox.bench_command(&line);
        command.env("PICK", self.world.get(Input::Pick).to_string());
        command
    }

    /// Notes the runs that the last command has made, and returns all that it started.
    fn collect(&mut self, ending: Ending, spared: usize) -> Vec<String> {
        let started =
            Vec::from_iter(self.sandbox.read("outside/started").lines().map(String::from));
        let finished = started.iter().take(spared).filter(|_| ending == Ending::Ok);
        self.finished.extend(finished.map(|slot| (slot.clone(), self.world.answer())));
        self.pick_of_last_run = self.world.get(Input::Pick);
        started
    }

    fn run(&mut self, flags: Flags, ending: Ending, spared: usize) {
        let mut command = self.run_command(&self.results, flags, ending, spared);
        let mut harness = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let hangs = self.sandbox.path("outside/hangs");
        wait_until(|| hangs.exists() || harness.try_wait().unwrap().is_some());
        let is_killed = hangs.exists();
        if is_killed {
            harness.kill().unwrap();
        }
        let reply = Reply::from(harness.wait_with_output().unwrap());
        if self.world.is_script_away && reply.code != Some(0) {
            reply.fails_with("s.py is missing");
            return;
        }
        assert!(is_killed || reply.code == Some(0), "{}", reply.err);
        self.is_redo_open |= flags.redo;
        let known = self.finished.clone();
        for slot in self.collect(ending, spared) {
            let is_needless = known.contains(&(slot.clone(), self.world.answer()));
            assert!(!is_needless || self.is_redo_open || flags.retry, "{slot} was made again");
        }
        if is_killed || !self.world.is_in_reach() {
            return;
        }
        self.is_redo_open &= flags.only.is_some();
        let again = Flags { redo: false, retry: false, ..flags };
        let said =
            Reply::from(self.run_command(&self.results, again, ending, ALL).output().unwrap());
        assert!(said.out.starts_with("0 run now"), "a second run had work: {}", said.out);
        let rows = self.sandbox.rows(&format!("{}/runs.csv", self.results));
        let is_selected = |row: &&Row| flags.only.is_none_or(|only| row["program"] == only);
        let fresh = rows.iter().filter(is_selected).filter(|row| !row["note"].contains("stale"));
        assert_eq!(fresh.count(), flags.only.map_or(PROGRAMS.len(), |_| 1) * REPEATS, "{rows:?}");
    }

    fn stored(&self, folders: &[&str]) -> BTreeSet<OsString> {
        let of = |folder: &&str| self.sandbox.files(&format!("{}/store/{folder}", self.results));
        folders.iter().flat_map(of).map(|file| file.file_name().unwrap().to_owned()).collect()
    }

    fn play(&mut self, step: Step) {
        let drops_bin = matches!(step, Step::EmptyBin | Step::MoveResults);
        let before = self.stored(if drops_bin { &["runs"] } else { &["runs", "bin/runs"] });
        match step {
            Step::Run { flags, ending, spared } => self.run(flags, ending, spared),
            Step::Edit(input, value) => self.world.set(input, value),
            Step::Limit(limit) => self.world.limit_gib = limit,
            Step::Tidy => {
                self.sandbox.write(&format!("note-{}.txt", self.step), "");
                let _ = std::fs::remove_file(self.sandbox.path("solver.log"));
                let _ = std::fs::remove_dir_all(self.sandbox.path("__pycache__"));
            }
            Step::ToggleData => self.world.is_data_away ^= true,
            Step::ToggleScript => self.world.is_script_away ^= true,
            Step::MoveFile => {
                std::fs::remove_file(self.sandbox.path(&self.file)).unwrap();
                self.file = format!("e-{}.yaml", self.step);
            }
            Step::MoveResults => {
                let old = std::mem::replace(&mut self.results, format!("moved/{}", self.step));
                self.bench(&format!("merge {old}")).ok();
                assert!(self.bench(&format!("merge {old}")).ok().out.contains(": 0 runs added"));
            }
            Step::MergeOther(_) if !self.world.is_in_reach() => {}
            Step::MergeOther(ending) => {
                let other = format!("other-{}", self.step);
                let mut run = self.run_command(&other, Flags::default(), ending, ALL);
                Reply::from(run.output().unwrap()).ok();
                self.collect(ending, ALL);
                self.bench(&format!("merge {other}")).ok();
            }
            Step::Clean => {
                self.bench("clean").ok();
                let shown =
                    |row: &Row| Some((slot_of(row), row["clusters"].parse::<f64>().ok()? as usize));
                self.finished = &self.finished & &self.rows.iter().filter_map(shown).collect();
            }
            Step::Restore => drop(self.bench("clean --restore").ok()),
            Step::EmptyBin => drop(self.bench("clean --empty-bin").ok()),
            Step::Publish => {
                let is_stale = self.rows.iter().any(|row| row["note"].contains("stale"));
                assert_eq!(self.bench("publish --force").code != Some(0), is_stale);
            }
        }
        self.world.write(&self.sandbox, &self.file);
        assert!(before.is_subset(&self.stored(&["runs", "bin/runs"])), "an attempt is lost");
        self.check_report(matches!(step, Step::Clean | Step::Tidy | Step::MoveResults));
    }

    fn check_report(&mut self, must_be_as_before: bool) {
        let warnings = self.bench("report").ok().err;
        let rows = self.sandbox.rows(&format!("{}/runs.csv", self.results));
        let visible = |row: &Row| ["attempt", "status", "note"].map(|key| row[key].clone());
        let is_as_before = rows.iter().map(visible).eq(self.rows.iter().map(visible));
        assert!(is_as_before || !must_be_as_before, "{rows:?} were {:?}", self.rows);
        self.rows = rows;
        for row in self.sandbox.rows(&format!("{}/summary.csv", self.results)) {
            assert_eq!(row["score_min"], row["score_max"], "a row mixes two builds: {row:?}");
        }
        if !self.world.is_in_reach() {
            let has_number = self.rows.iter().any(|row| row["status"] == "ok");
            return assert!(!has_number || warnings.contains("out of reach"), "{warnings}");
        }

        let pick = self.world.get(Input::Pick);
        self.world.set(Input::Pick, self.pick_of_last_run);
        let answer = self.world.answer();
        self.world.set(Input::Pick, pick);
        let is_plain = |row: &&Row| ["", "a later attempt failed"].contains(&&*row["note"]);
        for row in self.rows.iter().filter(is_plain).filter(|row| row["status"] == "ok") {
            assert_eq!(row["clusters"], format!("{answer}.0"), "a stale number counts: {row:?}");
        }
        for (slot, _) in self.finished.iter().filter(|finished| finished.1 == answer) {
            let row = self.rows.iter().find(|row| slot_of(row) == *slot);
            let is_shown = row.is_some_and(|row| row["clusters"] == format!("{answer}.0"));
            assert!(is_shown, "the finished {slot} is not shown: {row:?}");
        }
    }
}

/// Says what was played, if a check fails.
struct Played(u64, Vec<Step>);

impl Drop for Played {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("sequence {} failed at its step {}:", self.0, self.1.len());
            self.1.iter().for_each(|step| eprintln!("  {step:?}"));
        }
    }
}

fn play_sequence(seed: u64) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut played = Played(seed, Vec::new());
    let mut game = Game {
        sandbox: Sandbox::new(),
        world: World::default(),
        file: "e.yaml".into(),
        results: "results".into(),
        step: 0,
        finished: BTreeSet::new(),
        rows: Vec::new(),
        pick_of_last_run: 0,
        is_redo_open: false,
    };
    game.world.write(&game.sandbox, &game.file);
    let first = Step::Run { flags: Flags::default(), ending: Ending::Ok, spared: ALL };
    let later = std::iter::repeat_with(|| Step::random(&mut random));
    for step in [first].into_iter().chain(later).take(STEPS) {
        played.1.push(step);
        game.step += 1;
        game.play(step);
    }
}

#[test]
fn no_sequence_of_commands_loses_or_misreports_an_attempt() {
    let count = std::env::var("SUBTRAJ_SEQUENCES").map_or(8, |count| count.parse().unwrap());
    std::thread::scope(|scope| {
        for first in 0..2 {
            scope.spawn(move || (first..count).step_by(2).for_each(play_sequence));
        }
    });
}
