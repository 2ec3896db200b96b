//! Finds the files that a command line names, wherever they stand in it.

use anyhow::{Context, Result, bail};
use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

const CODE_EXTENSIONS: [&str; 17] = [
    "py", "sh", "bash", "zsh", "jar", "class", "java", "js", "mjs", "ts", "pl", "rb", "jl", "r",
    "lua", "awk", "so",
];

/// Where a command looks for what it names.
pub struct Surroundings {
    pub folder: PathBuf,
    /// `PATH`.
    pub search_path: OsString,
}

#[derive(Default)]
pub struct Named {
    /// Scripts, modules and other executables.
    pub code: Vec<PathBuf>,
    /// Arguments that name some other file, or could once the command has made it.
    pub others: Vec<PathBuf>,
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

    /// Fails at an argument that is plainly the name of a script, but of none that exists.
    pub fn check_scripts(&self, arguments: &[String]) -> Result<()> {
        let is_plain =
            |word: &&String| !word.contains(|c: char| c.is_whitespace() || "{=:".contains(c));
        let mut paths = arguments.iter().filter(is_plain).map(|word| self.folder.join(word));
        match paths.find(|path| has_code_extension(path) && !path.exists()) {
            Some(path) => bail!("{} is missing", path.display()),
            None => Ok(()),
        }
    }

    pub fn named_by(&self, executable: &Path, arguments: &[String]) -> Named {
        let mut named = Named::default();
        self.add_interpreter(executable, &mut named);
        for argument in arguments {
            // A script for `sh -c`, `--flag=FILE` and a class path all hold several names.
            let is_script = argument.contains(char::is_whitespace);
            let words = argument.split(|c: char| c.is_whitespace() || "=:,;&|<>()'\"".contains(c));
            let mut words: Vec<&str> =
                words.filter(|word| !word.is_empty() && !word.contains('{')).collect();
            if self.folder.join(argument).is_file() {
                words = vec![argument];
            }
            for word in &words {
                let path = self.folder.join(word);
                if path.is_file() && (has_code_extension(&path) || which::which(&path).is_ok()) {
                    self.add_interpreter(&path, &mut named);
                    named.code.push(path);
                } else if (!is_script || words.len() == 1)
                    && !word.starts_with('-')
                    && (path.is_file() || !path.exists())
                {
                    named.code.extend(self.find(word));
                    named.others.push(path);
                } else if word.starts_with("python") {
                    named.code.extend(self.find(word));
                }
            }
        }
        let words: Vec<&str> =
            arguments.iter().flat_map(|argument| argument.split_whitespace()).collect();
        for pair in words.windows(2).filter(|pair| pair[0] == "-m") {
            // Python's `-m package.module`.
            let top = self.folder.join(pair[1].split('.').next().unwrap_or_default());
            let is_package = |path: &PathBuf| *path != self.folder && path.is_dir();
            named.code.extend(Some(top.with_extension("py")).filter(|file| file.is_file()));
            named.code.extend(Some(top).filter(is_package));
        }
        named
    }

    /// The executables of a script's `#!` line.
    fn add_interpreter(&self, script: &Path, named: &mut Named) {
        let mut line = String::new();
        let read = std::fs::File::open(script)
            .and_then(|file| BufReader::new(file.take(256)).read_line(&mut line));
        let words =
            read.ok().and(line.strip_prefix("#!")).into_iter().flat_map(str::split_whitespace);
        named.code.extend(words.filter_map(|word| self.find(word)));
    }
}

fn has_code_extension(path: &Path) -> bool {
    CODE_EXTENSIONS
        .contains(&&*path.extension().unwrap_or_default().to_string_lossy().to_lowercase())
}
