//! The files and variables of a project, as its user has left them.

use crate::common::Sandbox;
use std::process::Command;
use std::sync::LazyLock;

pub const PROGRAMS: [&str; 2] = ["p", "q"];
pub const REPEATS: usize = 2;

/// What a solver's result depends on. Each has a value of 0 or 1, or for the first three up to 2.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    Script,
    /// A module that the script imports.
    Helper,
    /// How many files a folder holds that the script lists.
    Parts,
    Data,
    /// Whether a file exists that the script looks for.
    Option,
    /// An inherited variable.
    Pick,
}

#[derive(Default)]
pub struct World {
    values: [usize; 6],
    pub limit_gib: u32,
    pub is_data_away: bool,
    pub is_script_away: bool,
}

/// Past any launcher, which would take most of the test's time.
static PYTHON: LazyLock<String> = LazyLock::new(|| {
    let reply = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    String::from_utf8(reply.unwrap().stdout).unwrap().trim().to_owned()
});

impl World {
    pub fn get(&self, input: Input) -> usize {
        self.values[input as usize]
    }

    pub fn set(&mut self, input: Input, value: usize) {
        self.values[input as usize] = value % if (input as usize) < 3 { 3 } else { 2 };
    }

    /// The number of clusters that a fresh run gives.
    pub fn answer(&self) -> usize {
        1 + self.values.iter().rev().fold(0, |number, digit| 3 * number + digit)
    }

    pub fn is_in_reach(&self) -> bool {
        !(self.is_data_away || self.is_script_away)
    }

    /// Saves every file anew, whether it has changed or not.
    pub fn write(&self, sandbox: &Sandbox, experiment: &str) {
        let height = self.get(Input::Data);
        let data = String::from_iter((0..400).map(|id| format!("{id} 0 {id} {height}\n")));
        let script = include_str!("solver.py")
            .replace("VERSION = 0", &format!("VERSION = {}", self.get(Input::Script)));
        // Python takes its cached bytecode for a source of the same size and second.
        let helper = format!("VERSION = 0{}", " + 1".repeat(self.get(Input::Helper)));
        let files = [
            ("d.txt", data, !self.is_data_away),
            ("s.py", script, !self.is_script_away),
            ("helper.py", helper, true),
            ("option", String::new(), self.get(Input::Option) == 1),
            ("parts/a.part", String::new(), self.get(Input::Parts) > 0),
            ("parts/b.part", String::new(), self.get(Input::Parts) > 1),
        ];
        for (name, content, exists) in files {
            sandbox.write(name, content);
            if !exists {
                std::fs::remove_file(sandbox.path(name)).unwrap();
            }
        }
        let entry = |name| {
            let command = [&PYTHON, "-S", "s.py", "{input}", "{output}", name, "{repeat}"];
            serde_json::json!({"name": name, "command": command, "inherit": "PICK", "ignore": "outside"})
        };
        let experiment_as_json = serde_json::json!({
            "name": "e", "task": "cluster", "c2": 1, "repeats": REPEATS, "figures": [], "tables": [],
            "datasets": [{"name": "d", "path": "d.txt"}],
            "programs": PROGRAMS.map(entry),
            "limits": {"memory": format!("{}GiB", 1 + self.limit_gib)},
        });
        sandbox.write(experiment, experiment_as_json.to_string());
    }
}
