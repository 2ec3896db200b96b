//! Plays seeded sequences of commands, edits, moves, absences, failures and kills, and holds the
//! real program against the model in `rules`. `SUBTRAJ_SEQUENCES` sets how many.

mod rules;

use crate::common::{Reply, Sandbox, wait_until};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rules::{Ending, Flags, Model, PROGRAMS, Place, REPEATS, slots};
use std::collections::BTreeSet;
use std::process::Stdio;

const STEPS: usize = 30;

/// How it ends is up to variables that are no part of its identity, as a licence server is not.
const SCRIPT: &str = r#"echo >> "$STARTED"
[ "$(wc -l < "$STARTED")" -le "$SPARED" ] || { touch "$STARTED.hangs"; sleep 600; }
case $ENDING in Crashed) exit 1;; OutOfMemory) echo out of memory; exit 1;; esac
printf 'd\nx\n0\n' > "$1"
for i in $(seq "$STEP"); do printf '%s 0 0\n%s 0 0\n' "$i" "$i" >> "$1"; done
"#;

#[derive(Clone, Copy, Debug)]
enum Step {
    /// It is killed once it has made `spared` runs.
    Run {
        flags: Flags,
        ending: Ending,
        spared: usize,
    },
    Script(u32),
    Data(u32),
    Limit(u32),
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
    Compare,
}

fn random_step(random: &mut ChaCha8Rng) -> Step {
    use Ending::*;
    let ending = *[Ok, Ok, Ok, Crashed, OutOfMemory].choose(random).unwrap();
    let (redo, version) = (random.random_bool(0.3), random.random_range(0..3));
    let flags = Flags {
        only: random.random_bool(0.3).then(|| random.random_range(0..PROGRAMS.len())),
        limit: random.random_bool(0.2).then(|| random.random_range(1..4)),
        keep: !redo && random.random_bool(0.3),
        redo,
        retry: random.random_bool(0.2),
    };
    let spared = if random.random_bool(0.2) { random.random_range(0..3) } else { 99 };
    let run = Step::Run { flags, ending, spared };
    let edits = [Step::Script(version), Step::Data(version % 2), Step::Limit(1 + version)];
    let moves = [Step::ToggleData, Step::ToggleScript, Step::MoveFile, Step::MoveResults];
    let upkeep =
        [Step::MergeOther(ending), Step::Clean, Step::Clean, Step::Restore, Step::EmptyBin];
    let all =
        [&[run; 9][..], &edits, &edits[..1], &moves, &upkeep, &[Step::Publish, Step::Compare]];
    *all.concat().choose(random).unwrap()
}

struct Game {
    sandbox: Sandbox,
    model: Model,
    file: String,
    results: String,
    step: usize,
}

impl Game {
    /// Brings the files in line with the model.
    fn write_files(&self) {
        let Model { now, file_limit, is_data_away, is_script_away, .. } = self.model;
        let data =
            String::from_iter((0..=STEPS + 1).map(|id| format!("{id} 0 {id} {}\n", now.data)));
        let script = format!("{SCRIPT}# {}", now.script);
        for (name, content, is_away) in
            [("d.txt", data, is_data_away), ("s.sh", script, is_script_away)]
        {
            self.sandbox.write(name, content);
            if is_away {
                std::fs::remove_file(self.sandbox.path(name)).unwrap();
            }
        }
        let programs = PROGRAMS
            .map(|name| format!("{{name: {name}, command: [sh, s.sh, '{{output}}', {name}]}}"));
        let rest = format!(
            "repeats: {REPEATS}\nlimits: {{memory: {file_limit}GiB}}\nfigures: []\ntables: []"
        );
        let start = "name: e\ntask: cluster\nc2: 1\ndatasets: [{name: d, path: d.txt}]";
        self.sandbox
            .write(&self.file, format!("{start}\nprograms: [{}]\n{rest}", programs.join(", ")));
    }

    fn bench(&self, arguments: &str) -> Reply {
        self.sandbox.bench(&format!("{arguments} --results {}", self.results))
    }

    fn run_command(
        &self,
        results: &str,
        flags: Flags,
        ending: Ending,
        spared: usize,
    ) -> std::process::Command {
        let words = [
            flags.only.map(|only| format!("--filter program={}", PROGRAMS[only])),
            flags.limit.map(|limit| format!("--memory-limit {limit}GiB")),
            flags.keep.then(|| "--keep kind=command".to_owned()),
            flags.redo.then(|| "--redo".to_owned()),
            flags.retry.then(|| "--retry-failed".to_owned()),
        ];
        let words = Vec::from_iter(words.into_iter().flatten()).join(" ");
        let mut command =
            self.sandbox.bench_command(&format!("run {} --results {results} {words}", self.file));
        command.env("STARTED", format!("started-{}", self.step)).env("SPARED", spared.to_string());
        command.env("ENDING", format!("{ending:?}")).env("STEP", self.step.to_string());
        command
    }

    fn run(&mut self, flags: Flags, ending: Ending, spared: usize) {
        let mut command = self.run_command(&self.results, flags, ending, spared);
        let before = self.model.clone();
        let due = self.model.ask(flags, self.step);
        if self.model.is_script_away && !due.is_empty() {
            Reply::from(command.output().unwrap()).fails_with("s.sh is missing");
            self.model = before;
            return;
        }
        due.iter().take(spared).for_each(|&slot| self.model.make(slot, ending, self.step));
        if spared < due.len() {
            let mut harness = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            let hangs = self.sandbox.path(&format!("started-{}.hangs", self.step));
            wait_until(|| hangs.exists() || harness.try_wait().unwrap().is_some());
            assert!(hangs.exists(), "it made fewer than {} runs", spared + 1);
            harness.kill().unwrap();
            harness.wait().unwrap();
            return;
        }
        let said = Reply::from(command.output().unwrap()).ok().out;
        assert!(said.starts_with(&format!("{} run now", due.len())), "{due:?} were due: {said}");
        self.model.finish();
        let again = Flags { redo: false, retry: false, ..flags };
        let said =
            Reply::from(self.run_command(&self.results, again, ending, 99).output().unwrap())
                .ok()
                .out;
        assert!(said.starts_with("0 run now"), "a second run had work: {said}");
    }

    fn merge_other(&mut self, ending: Ending) {
        let other = format!("other-{}", self.step);
        Reply::from(self.run_command(&other, Flags::default(), ending, 99).output().unwrap()).ok();
        self.bench(&format!("merge {other}")).ok();
        // Its plan is the later one, and this folder's attempts fill its gaps.
        let keep = Some(self.model.seen.script).filter(|&script| script != self.model.now.script);
        self.model.ask(Flags::default(), self.step);
        self.model.asked = [rules::Asked { keep, ..Default::default() }; 2];
        slots().for_each(|slot| self.model.make(slot, ending, self.step));
    }

    /// The attempts in a folder of the store, each as its step, program and repeat.
    fn stored(&self, folder: &str) -> BTreeSet<(usize, (usize, usize))> {
        let read = |file: &std::path::PathBuf| {
            let attempt: serde_json::Value =
                serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
            let (subject, record) = (&attempt["content"]["subject"], &attempt["content"]["record"]);
            let program = PROGRAMS.iter().position(|name| subject["program"] == *name).unwrap();
            let step = record["findings"]["metrics"]["clusters"].as_u64()?;
            Some((step as usize, (program, subject["repeat"].as_u64().unwrap() as usize)))
        };
        self.sandbox
            .files(&format!("{}/store/{folder}", self.results))
            .iter()
            .filter_map(read)
            .collect()
    }

    fn play(&mut self, step: Step) {
        let model = &mut self.model;
        let mut shift = |from, to| {
            model.attempts.iter_mut().filter(|one| one.place == from).for_each(|one| one.place = to)
        };
        match step {
            Step::Run { flags, ending, spared } => self.run(flags, ending, spared),
            Step::Script(version) => model.now.script = version,
            Step::Data(version) => model.now.data = version,
            Step::Limit(limit) => model.file_limit = limit,
            Step::ToggleData => model.is_data_away ^= true,
            Step::ToggleScript => model.is_script_away ^= true,
            Step::MoveFile => {
                std::fs::remove_file(self.sandbox.path(&self.file)).unwrap();
                (self.file, model.has_file_moved) = (format!("e-{}.yaml", self.step), true);
            }
            Step::MoveResults => {
                shift(Place::Bin, Place::Deleted);
                let old = std::mem::replace(&mut self.results, format!("moved/{}", self.step));
                self.bench(&format!("merge {old}")).ok();
                assert!(self.bench(&format!("merge {old}")).ok().out.contains(": 0 runs added"));
            }
            Step::MergeOther(_) if model.is_data_away || model.is_script_away => {}
            Step::MergeOther(ending) => self.merge_other(ending),
            Step::Clean => {
                model.clean();
                self.bench("clean").ok();
            }
            Step::Restore => {
                shift(Place::Bin, Place::Store);
                self.bench("clean --restore").ok();
            }
            Step::EmptyBin => {
                shift(Place::Bin, Place::Deleted);
                self.bench("clean --empty-bin").ok();
            }
            Step::Publish => {
                let is_stale =
                    slots().any(|slot| model.shown(slot).is_some_and(|shown| shown.is_stale()));
                assert_eq!(self.bench("publish --force").code != Some(0), is_stale);
            }
            Step::Compare => {
                let passes = model.passes_against_itself();
                let reply = self.sandbox.bench(&format!("compare {0} {0}", self.results));
                assert_eq!(reply.code == Some(0), passes, "{}{}", reply.out, reply.err);
            }
        }
        self.write_files();
    }

    fn check(&self) {
        for (place, folder) in [(Place::Store, "runs"), (Place::Bin, "bin/runs")] {
            let finished = self
                .model
                .attempts
                .iter()
                .filter(|one| one.ending == Ending::Ok && one.place == place);
            assert_eq!(
                self.stored(folder),
                finished.map(|one| (one.step, one.slot)).collect(),
                "in {folder}"
            );
        }
        self.bench("report").ok();
        let mut rows = self.sandbox.rows(&format!("{}/runs.csv", self.results));
        rows.retain(|row| row["status"] != "no-data");
        let found = rows.iter().map(|row| {
            ["program", "repeat", "status", "clusters", "note"].map(|key| row[key].clone())
        });
        let expected = slots().filter_map(|slot| {
            let shown = self.model.shown(slot)?;
            let (status, clusters) = match shown.attempt.ending {
                Ending::Ok => ("ok", format!("{}.0", shown.attempt.step)),
                Ending::Crashed => ("crashed", String::new()),
                Ending::OutOfMemory => ("out-of-memory", String::new()),
            };
            Some([
                PROGRAMS[slot.0].to_owned(),
                slot.1.to_string(),
                status.to_owned(),
                clusters,
                shown.notes.join("; "),
            ])
        });
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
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
    let (mut random, mut played) = (ChaCha8Rng::seed_from_u64(seed), Played(seed, Vec::new()));
    let model = Model { file_limit: 1, ..Model::default() };
    let mut game = Game {
        sandbox: Sandbox::new(),
        model,
        file: "e.yaml".into(),
        results: "results".into(),
        step: 0,
    };
    game.write_files();
    let first = Step::Run { flags: Flags::default(), ending: Ending::Ok, spared: 99 };
    for step in
        [first].into_iter().chain(std::iter::repeat_with(|| random_step(&mut random))).take(STEPS)
    {
        played.1.push(step);
        game.step += 1;
        game.play(step);
        game.check();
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
