//! Finds the files that a command line names, wherever they stand in it.

use anyhow::{Context, Result, bail};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

const CODE_EXTENSIONS: [&str; 17] = [
    "py", "sh", "bash", "zsh", "jar", "class", "java", "js", "mjs", "ts", "pl", "rb", "jl", "r",
    "lua", "awk", "so",
];

/// Where a command looks for what it names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Surroundings {
    pub folder: PathBuf,
    /// `PATH`.
    pub search_path: String,
}

#[derive(Clone, Default)]
pub struct Named {
    /// Scripts, modules and other executables.
    pub code: Vec<PathBuf>,
    /// Words that name some other file, or could once the command has made it.
    pub others: Vec<PathBuf>,
    /// Plainly the name of a script, but of none that exists.
    pub missing: Option<PathBuf>,
}

impl Surroundings {
    /// As a shell would find it. Links are not followed, since that of a Python environment is
    /// what tells it from another.
    fn find(&self, name: &str) -> Option<PathBuf> {
        std::path::absolute(which::which_in(name, Some(&self.search_path), &self.folder).ok()?).ok()
    }

    pub fn executable(&self, name: &str) -> Result<PathBuf> {
        let found = self.find(name);
        if found.is_none() && name.contains(char::is_whitespace) {
            bail!(
                "the executable {name:?} is missing; a command is a list with an item for each argument, not a shell line"
            );
        }
        found.with_context(|| match name.contains('/') {
            true => {
                format!("{} is missing, or is not executable", self.folder.join(name).display())
            }
            false => format!(
                "the executable {name} is missing from the PATH; for a file here, write ./{name}"
            ),
        })
    }

    pub fn named_by(&self, argument: &str) -> Named {
        let (mut named, whole) = (Named::default(), self.folder.join(argument));
        let words = if whole.is_file() { vec![argument] } else { words(argument) };
        if words == [argument] && has_code_extension(&whole) && !whole.exists() {
            named.missing = Some(whole);
        }
        for (place, word) in words.iter().enumerate() {
            let path = self.folder.join(word);
            if ["/dev", "/proc", "/sys"].iter().any(|kernel| path.starts_with(kernel)) {
                continue;
            } else if path.is_file() && (has_code_extension(&path) || which::which(&path).is_ok()) {
                named.code.extend(self.interpreters(&path).into_iter().chain([path]));
            } else if place > 0 && words[place - 1] == "-m" {
                // Python's `-m package.module`.
                let top = self.folder.join(word.split('.').next().unwrap_or_default());
                named.code.extend(Some(top.with_extension("py")).filter(|file| file.is_file()));
                named.code.extend(Some(top).filter(|top| *top != self.folder && top.is_dir()));
            } else if !word.starts_with('-') {
                named.code.extend(self.find(word));
                named.others.extend(Some(path).filter(|path| path.is_file() || !path.exists()));
            }
        }
        named
    }

    /// The executables of a script's `#!` line.
    pub fn interpreters(&self, script: &Path) -> Vec<PathBuf> {
        let mut line = String::new();
        let read = std::fs::File::open(script)
            .and_then(|file| BufReader::new(file.take(256)).read_line(&mut line));
        let words =
            read.ok().and(line.strip_prefix("#!")).into_iter().flat_map(str::split_whitespace);
        words.filter_map(|word| self.find(word)).collect()
    }
}

/// A script for `sh -c`, `--flag=FILE`, `@FILE` and a class path all hold names, and a name in
/// quotes may hold spaces. What follows `>` in a script is an output, and is left out.
fn words(argument: &str) -> Vec<&str> {
    let is_break = |c: char| c.is_whitespace() || "=:,;&|<()'\"`@".contains(c);
    let parts = argument.split('>').enumerate().map(|(place, part)| {
        part.split(is_break).filter(|word| !word.is_empty()).skip(usize::from(place > 0))
    });
    let quoted = ['"', '\''].into_iter().flat_map(|quote| argument.split(quote).skip(1).step_by(2));
    let with_spaces = quoted.chain(argument.split_once('=').map(|flag| flag.1));
    let all = parts.flatten().chain(with_spaces.filter(|name| name.contains(' ')));
    all.filter(|word| !word.contains('{')).collect()
}

fn has_code_extension(path: &Path) -> bool {
    CODE_EXTENSIONS
        .contains(&&*path.extension().unwrap_or_default().to_string_lossy().to_lowercase())
}
