//! Lines of one name are one trip if each begins where the one before it ends.

use super::{File, Schema, Trip};
use crate::notes::Notes;
use crate::tracks::Tracks;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use std::mem::take;

/// The lines of a table go together across its files, and others within theirs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Scope<'a> {
    Table(&'a Schema),
    File(usize),
}

/// A vertex's position and time, as bits.
type Moment = [u64; 3];

pub fn join(trips: &mut Vec<Trip>, files: &[File], tracks: &Tracks, notes: &mut Notes) {
    let mut namesakes = BTreeMap::<(Scope, &str), Vec<usize>>::new();
    for (index, trip) in trips.iter().enumerate() {
        let file = &files[trip.file];
        if let Some(name) = file.line_names.get(&trip.id) {
            let scope = file.table.as_ref().map_or(Scope::File(trip.file), Scope::Table);
            namesakes.entry((scope, name)).or_default().push(index);
        }
    }
    for ((_, name), lines) in namesakes.into_iter().filter(|entry| entry.1.len() > 1) {
        let moment = |row: u32| {
            let point = tracks.points[row as usize];
            let time = Some(tracks.seconds[row as usize]).filter(|time| !time.is_nan());
            [point.x, point.y, time.unwrap_or(0.0)].map(f64::to_bits)
        };
        let ends = |rows: &[u32]| [rows[0], rows[rows.len() - 1]].map(moment);
        let chains = chains(&Vec::from_iter(lines.iter().map(|&line| ends(&trips[line].rows))));
        for chain in chains.iter().filter(|chain| chain.len() > 1) {
            let mut rows = take(&mut trips[lines[chain[0]]].rows);
            chain[1..]
                .iter()
                .for_each(|&next| rows.extend(&take(&mut trips[lines[next]].rows)[1..]));
            let earliest = &mut trips[lines[chain.iter().copied().fold(usize::MAX, usize::min)]];
            earliest.rows = rows;
            if chains.len() == 1 {
                name.clone_into(&mut earliest.id);
            }
            notes.say("lines of one name that follow on from each other joined");
        }
    }
    trips.retain(|trip| !trip.rows.is_empty());
}

/// Sorts lines, given by their two `ends`, into chains. Where there is a choice, the file's order is kept.
fn chains(ends: &[[Moment; 2]]) -> Vec<Vec<usize>> {
    let mut starting = FxHashMap::<Moment, VecDeque<usize>>::default();
    ends.iter()
        .enumerate()
        .for_each(|(line, [start, _])| starting.entry(*start).or_default().push_back(line));
    let reached =
        FxHashSet::from_iter(ends.iter().filter(|[start, end]| start != end).map(|[_, end]| end));
    let is_head = |line: &usize| !reached.contains(&ends[*line][0]);
    let mut is_taken = vec![false; ends.len()];
    let mut chains = Vec::new();
    // What is left after the heads are closed loops, which may begin anywhere.
    for head in (0..ends.len()).filter(is_head).chain(0..ends.len()) {
        let mut chain = Vec::new();
        let mut next = Some(head).filter(|&head| !is_taken[head]);
        while let Some(line) = next {
            is_taken[line] = true;
            chain.push(line);
            let waiting = starting.entry(ends[line][1]).or_default();
            next = std::iter::from_fn(|| waiting.pop_front()).find(|&other| !is_taken[other]);
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}
