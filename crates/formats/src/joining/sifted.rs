//! Which files of a folder hold its tracks. An account's export also lists where each ride began, and a
//! phone's log has an x and a y for each of its sensors.

use super::File;
use crate::builder::strictly;
use crate::error::quoted;
use crate::notes::Notes;
use crate::tracks::Tracks;
use crate::{Coordinates, Problem, ReadOptions};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting, counted};

/// Turns the vertices in `all` into degrees if the files have different systems.
pub fn sifted(
    mut files: Vec<File>,
    all: &mut Tracks,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<File>, Problem> {
    if files.iter().any(|file| !file.may_list_places) {
        let lists = Vec::from_iter(files.extract_if(.., |file| file.may_list_places));
        pass_over(&lists, "with a list of places and no track".into(), options, notes)?;
    }
    let is_planar = |file: &File| file.coordinates == Coordinates::Planar;
    let mut systems = files.iter().filter_map(|file| file.system.as_ref());
    let are_mixed = systems
        .next()
        .is_some_and(|first| systems.any(|other| other != first) || !files.iter().all(is_planar));
    if are_mixed && options.coordinates.is_none() {
        for file in &mut files {
            if let Some(system) = file.system.take() {
                let vertices = file.vertices(all);
                system.turn_into_degrees(&mut all.points[vertices], notes)?;
                file.coordinates = Coordinates::Geographic;
            }
        }
    }
    let (planar, geographic): (Vec<_>, Vec<_>) = files.into_iter().partition(is_planar);
    let (kept, others) = if outvote(&planar, &geographic, all) {
        (planar, geographic)
    } else {
        (geographic, planar)
    };
    pass_over(
        &others,
        message!["with other coordinates than the rest (see ", Setting::Coordinates, ")"],
        options,
        notes,
    )?;
    Ok(kept)
}

/// Files vote, and not their rows. Those without times count only if none has any, and what was logged
/// at the same time as a GPS track is another sensor's.
fn outvote(planar: &[File], geographic: &[File], all: &Tracks) -> bool {
    if planar.is_empty() || geographic.is_empty() {
        return geographic.is_empty();
    }
    let [of_planar, of_tracks] = [planar, geographic]
        .map(|files| Vec::from_iter(files.iter().filter_map(|file| file.period(all))));
    if of_planar.is_empty() && of_tracks.is_empty() {
        return planar.len() > geographic.len();
    }
    let apart = of_planar
        .iter()
        .filter(|[start, end]| of_tracks.iter().all(|[first, last]| end < first || last < start));
    apart.count() > of_tracks.len()
}

/// `why` completes "3 files".
fn pass_over(
    files: &[File],
    why: Message,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(), Problem> {
    let Some(first) = files.first() else { return Ok(()) };
    let name = quoted(first.name.as_deref().unwrap_or_default());
    if options.strict {
        return Err(Problem::new(message![name, " is a file ", why, strictly("")]));
    }
    notes.warn(message![
        "passed over ",
        counted(files.len(), "file"),
        " ",
        why,
        ", such as ",
        name
    ]);
    Ok(())
}
