//! Walks a file, a folder or an archive, and gives each file to the reader of its format. A file that
//! cannot be read does not cost the others.

use super::builder::{Builder, Origin, strictly};
use super::error::quoted;
use super::folder::{self, Listing};
use super::joining::{self, File, Lessons, Schema};
use super::notes::{Notes, PassedOver, Reason, check_share};
use super::text::{self, LARGEST_FILE, Source};
use super::time::Dates;
use super::tracks::Tracks;
use super::{FileError, Input, Problem, ReadOptions};
use super::{fit, foreign, json, nmea, parquet, plt, table, traclus, xml};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use subtraj_engine::Monitor;
use subtraj_engine::message;
use subtraj_engine::message::{Message, counted};

/// Archives may lie within archives to this depth. An account's export from a fitness site has two
/// levels.
const DEEPEST: usize = 3;

pub struct Collection<'a> {
    options: &'a ReadOptions,
    monitor: &'a Monitor<'a>,
    lessons: Lessons,
    /// The files with vertices, and those of all together.
    files: Vec<File>,
    all: Option<Tracks>,
    /// Of each file, whether it could be read or not.
    dates: Vec<Dates>,
    notes: Notes,
    passed_over: PassedOver,
    /// The files that could not be read, with the cause.
    failures: Vec<(PathBuf, Problem)>,
    /// The archives that are open, and the bytes that they may still unpack to.
    depth: usize,
    allowance: u64,
}

impl<'a> Collection<'a> {
    pub fn new(
        options: &'a ReadOptions,
        monitor: &'a Monitor<'a>,
        lessons: Lessons,
    ) -> Result<Self, Problem> {
        options.check().map_err(Problem::new)?;
        Ok(Self {
            options,
            monitor,
            lessons,
            files: Vec::new(),
            all: None,
            dates: Vec::new(),
            notes: Notes::default(),
            passed_over: PassedOver::default(),
            failures: Vec::new(),
            depth: 0,
            allowance: 0,
        })
    }

    pub fn add_path(&mut self, path: &Path) -> Result<(), FileError> {
        let in_path = |problem: Problem| problem.in_file(path);
        if !path.is_dir() {
            let mut source = Source::open(path, LARGEST_FILE).map_err(in_path)?;
            return self.add_file(&mut source, path, Origin::ALONE).map_err(in_path);
        }
        let listing = folder::list(path).map_err(|error| in_path(error.into()))?;
        self.describe("a folder", &listing);
        for file in &listing.files {
            let name = folder::trip_name(path, file);
            let origin = Origin {
                name: Some(&name),
                is_one_of_many: listing.files.len() > 1,
                ..Origin::ALONE
            };
            let outcome = Source::open(file, LARGEST_FILE)
                .and_then(|mut source| self.add_file(&mut source, file, origin));
            self.go_on_after(outcome, file).map_err(|problem| problem.in_file(file))?;
        }
        Ok(())
    }

    fn describe(&mut self, what: &str, Listing { files, passed_over }: &Listing) {
        self.notes.say(format!("{what} of {}", counted(files.len(), "file")));
        if let Some(first) = passed_over.first().and_then(|file| file.file_name()) {
            let count = counted(passed_over.len(), "file");
            let name = quoted(&first.to_string_lossy());
            self.notes.say(format!("{count} without data passed over, such as {name}"));
        }
        if files.is_empty() && passed_over.iter().any(|file| file.ends_with("stop_times.txt")) {
            self.notes.warn("the GTFS feed has no shapes.txt");
        }
    }

    fn go_on_after(&mut self, outcome: Result<(), Problem>, file: &Path) -> Result<(), Problem> {
        match outcome {
            Ok(()) => {}
            Err(problem) if self.options.strict || self.monitor.is_cancelled() => {
                return Err(problem);
            }
            Err(problem) => self.failures.push((file.to_owned(), problem)),
        }
        Ok(())
    }

    /// The content decides the format, not the file's name.
    pub fn add_file(
        &mut self,
        source: &mut Source,
        path: &Path,
        origin: Origin,
    ) -> Result<(), Problem> {
        if source.is_packed() {
            self.notes.say("gzip");
        }
        match source.start()? {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                self.add_archive(&source.rest()?, path, origin)
            }
            [b'P', b'A', b'R', b'1', ..] => {
                self.add_by(path, origin, |builder| parquet::read(source.rest()?, builder))
            }
            start if fit::is_fit(start) => {
                self.add_by(path, origin, |builder| fit::read(&source.rest()?, builder))
            }
            start => {
                foreign::refuse_binary(start)?;
                self.add_by(path, origin, |builder| {
                    read_text(source, builder)?;
                    if source.is_cut_short { builder.cut_short() } else { Ok(()) }
                })
            }
        }
    }

    fn add_archive(&mut self, bytes: &[u8], path: &Path, origin: Origin) -> Result<(), Problem> {
        if self.depth == 0 {
            self.allowance = text::most_unpacked(bytes.len() as u64);
        } else if self.depth == DEEPEST {
            return Err(Problem::new(format!(
                "archives are nested deeper than the limit of {DEEPEST}"
            )));
        }
        self.depth += 1;
        let outcome = self.add_entries(bytes, path, origin);
        self.depth -= 1;
        outcome
    }

    fn add_entries(&mut self, bytes: &[u8], path: &Path, origin: Origin) -> Result<(), Problem> {
        let damaged = |error| Problem::new(format!("cannot unpack the zip archive: {error}"));
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if archive.decompressed_size().is_some_and(|size| size > u128::from(self.allowance)) {
            return Err(text::bomb("zip"));
        }
        let mut entries = FxHashMap::default();
        for (index, name) in archive.file_names().enumerate() {
            let name = name.map_err(damaged)?.replace('\\', "/");
            foreign::refuse_entry(&name)?;
            if !name.ends_with('/') && !folder::is_hidden(name.as_ref()) {
                // Errors join it to the archive's path, which an absolute name would replace.
                entries.insert(PathBuf::from(name.trim_start_matches('/')), index);
            }
        }
        let listing = folder::sort_out(Path::new(""), entries.keys().cloned().collect());
        self.describe("a zip archive", &listing);
        for file in &listing.files {
            let own = folder::trip_name(Path::new(""), file);
            let name = origin.name.map_or(own.clone(), |outer| format!("{outer}/{own}"));
            // An archive of one file stands for that file.
            let inner = match listing.files.len() {
                1 => origin,
                _ => Origin { name: Some(&name), is_one_of_many: true, ..origin },
            };
            let inner_path = path.join(file);
            let limit = self.allowance.min(LARGEST_FILE);
            let outcome = archive.by_index(entries[file]).map_err(damaged).and_then(|entry| {
                let size = entry.size();
                let mut source = Source::new(entry.take(size.saturating_add(1)), limit)?;
                let outcome = self.add_file(&mut source, &inner_path, inner);
                self.allowance = self.allowance.saturating_sub(source.total);
                outcome
            });
            if self.allowance == 0 {
                return Err(text::bomb("zip"));
            }
            let during = |problem: Problem| {
                problem.during(&format!("in {}", quoted(&file.to_string_lossy())))
            };
            self.go_on_after(outcome, &inner_path).map_err(during)?;
        }
        Ok(())
    }

    /// Adds the vertices that `read` hands to its builder, or none if it fails.
    pub fn add_by(
        &mut self,
        path: &Path,
        origin: Origin,
        read: impl FnOnce(&mut Builder) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let earlier = self.all.as_ref().map_or(0, |all| all.points.len());
        let mut builder = Builder::new(self.options, origin, &self.lessons, self.monitor, earlier);
        builder.report()?;
        read(&mut builder)?;
        let tracks = builder.finish();
        self.dates.push(builder.dates);
        let tracks = tracks?;
        let name = origin.name.map(quoted);
        if let Some(name) =
            name.clone().filter(|_| tracks.points.is_empty() && origin.is_one_of_many)
        {
            if self.options.strict {
                return Err(Problem::new(strictly("there are no vertices")));
            }
            let why = builder.notes.warnings.into_iter().next();
            self.passed_over.add(Reason { noun: "file", why: "without vertices" }, || {
                why.or(Some(name.into()))
            });
            return Ok(());
        }
        let line_names = builder.take_line_names();
        self.passed_over.extend(builder.passed_over, name.as_deref());
        if tracks.points.is_empty() {
            self.notes.extend(builder.notes);
            return Ok(());
        }
        let first = self.files.last().map_or(0, |file| file.trajectories.end);
        let file = File {
            trajectories: first..first + tracks.ids.len(),
            coordinates: tracks.coordinates,
            system: tracks.system.clone(),
            clock: tracks.clock,
            notes: builder.notes,
            name: origin.name.map(str::to_owned),
            extension: folder::extension(path),
            table: builder.layout.table,
            may_list_places: builder.layout.may_list_places,
            dates: builder.dates,
            line_names,
        };
        match &mut self.all {
            Some(all) => all.append(tracks)?,
            None => self.all = Some(tracks),
        }
        self.files.push(file);
        Ok(())
    }

    /// That of the last file, if it is a table.
    pub fn last_table(&self) -> Option<&Schema> {
        self.files.last()?.table.as_ref()
    }

    /// What a second reading should know, if that would read some file otherwise.
    pub fn lessons(&self) -> Option<Lessons> {
        Lessons::of(self.files.iter(), &self.dates)
    }

    /// Files without positions, and those of a kind that was never read, cast no doubt on the rest.
    fn check_failures(&mut self, path: &Path) -> Result<(), FileError> {
        let good = self.files.len();
        let extensions = FxHashSet::from_iter(self.files.iter().map(|file| &file.extension));
        let counts = |(file, problem): &&(PathBuf, Problem)| {
            good == 0 || !problem.is_of_a_side_file && extensions.contains(&folder::extension(file))
        };
        let bad = Vec::from_iter(self.failures.iter().filter(counts));
        // A folder has few files beside a file's rows, so only a majority counts as many.
        if let Some((file, first)) = bad.first().filter(|_| bad.len() > good) {
            check_share(bad.len(), good, "file", first.clone())
                .map_err(|problem| problem.in_file(file))?;
        }
        for (file, problem) in &self.failures {
            let name = quoted(&file.strip_prefix(path).unwrap_or(file).to_string_lossy());
            let reason = Reason { noun: "file", why: "that cannot be read" };
            self.passed_over.add(reason, || Some(message![name, ": ", problem.clone()]));
        }
        Ok(())
    }

    pub fn finish(mut self, path: &Path) -> Result<Input, FileError> {
        let in_path = |problem: Problem| problem.in_file(path);
        let mut of_joining = Notes::default();
        if let Some(all) = &mut self.all {
            self.files =
                joining::sifted(self.files, all, self.options, &mut of_joining).map_err(in_path)?;
            joining::join(all, &self.files, &mut of_joining);
        }
        self.check_failures(path)?;
        // What was passed over goes first, where no number of other warnings can hide it.
        let mut notes = Notes::default();
        self.passed_over
            .warnings()
            .chain(of_joining.warnings)
            .for_each(|warning| notes.warn(warning));
        notes.extend(self.notes);
        self.files.into_iter().for_each(|file| notes.extend(file.notes));
        of_joining.said.into_iter().for_each(|note| notes.say(note));
        let Some(mut tracks) = self.all else {
            let causes = ["there are no trajectories".into()].into_iter().chain(notes.warnings);
            return Err(Problem::new(Message::joined(causes.take(2), ": ")).in_file(path));
        };
        if let Some(gap) = self.options.split_gap.filter(|gap| gap.is_finite()) {
            tracks.split_at_gaps(gap, &mut notes);
        }
        tracks.into_input(path, notes).map_err(in_path)
    }
}

fn read_text(source: &mut Source, builder: &mut Builder) -> Result<(), Problem> {
    let mut start = String::new();
    while start.trim().is_empty()
        && let Some(more) = builder.next_rows(source)?
    {
        start += &more;
    }
    let read_whole = match start.trim_start().as_bytes() {
        [b'<', ..] => xml::read,
        _ if json::is_json(&start) => json::read,
        _ if nmea::is_nmea(&start) => nmea::read,
        _ if plt::is_plt(&start) => plt::read,
        _ if traclus::is_traclus(&start) => traclus::read,
        _ => {
            return foreign::refuse_text(&start).and_then(|()| table::read(start, source, builder));
        }
    };
    while let Some(more) = builder.next_rows(source)? {
        start += &more;
    }
    read_whole(&start, builder)
}
