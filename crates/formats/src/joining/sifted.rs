//! Which files of a folder hold its tracks. An account's export also lists where each ride began, and a
//! phone's log has an x and a y for each of its sensors.

use super::Part;
use crate::builder::strictly;
use crate::error::quoted;
use crate::notes::Notes;
use crate::{Coordinates, Problem, ReadOptions};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting, counted};

pub fn sifted(
    mut parts: Vec<Part>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Part>, Problem> {
    if parts.iter().any(|part| !part.file.may_list_places) {
        let lists = Vec::from_iter(parts.extract_if(.., |part| part.file.may_list_places));
        pass_over(&lists, "with a list of places and no track".into(), options, notes)?;
    }
    let is_planar = |part: &Part| part.tracks.coordinates == Coordinates::Planar;
    let mut systems = parts.iter().filter_map(|part| part.tracks.system.as_ref());
    let are_mixed = systems
        .next()
        .is_some_and(|first| systems.any(|other| other != first) || !parts.iter().all(is_planar));
    if are_mixed && options.coordinates.is_none() {
        for Part { tracks, .. } in &mut parts {
            if let Some(system) = tracks.system.take() {
                system.turn_into_degrees(&mut tracks.points, notes)?;
                tracks.coordinates = Coordinates::Geographic;
            }
        }
    }
    let (planar, geographic): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_planar);
    let (kept, others) =
        if outvote(&planar, &geographic) { (planar, geographic) } else { (geographic, planar) };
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
fn outvote(planar: &[Part], geographic: &[Part]) -> bool {
    if planar.is_empty() || geographic.is_empty() {
        return geographic.is_empty();
    }
    let period = |part: &Part| {
        let times = || part.tracks.seconds.iter().copied();
        part.tracks
            .has_times()
            .then(|| times().fold(f64::MAX, f64::min)..=times().fold(f64::MIN, f64::max))
    };
    let [of_planar, of_tracks] =
        [planar, geographic].map(|parts| Vec::from_iter(parts.iter().filter_map(period)));
    if of_planar.is_empty() && of_tracks.is_empty() {
        return planar.len() > geographic.len();
    }
    let apart = of_planar.iter().filter(|own| {
        of_tracks.iter().all(|track| own.end() < track.start() || track.end() < own.start())
    });
    apart.count() > of_tracks.len()
}

/// `why` completes "3 files".
fn pass_over(
    parts: &[Part],
    why: Message,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(), Problem> {
    let Some(first) = parts.first() else { return Ok(()) };
    let name = quoted(first.file.name.as_deref().unwrap_or_default());
    if options.strict {
        return Err(Problem::new(message![name, " is a file ", why, strictly("")]));
    }
    notes.warn(message![
        "passed over ",
        counted(parts.len(), "file"),
        " ",
        why,
        ", such as ",
        name
    ]);
    Ok(())
}
