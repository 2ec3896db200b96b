//! Tables with the same columns are one table. An id is one trajectory across its files, unless they
//! show that it starts anew in each.

use super::{File, Trip};
use crate::DateOrder;
use crate::apart::{self, Change};
use crate::notes::Notes;
use crate::time::Dates;
use crate::tracks::Tracks;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use subtraj_engine::message;
use subtraj_engine::message::{Setting, counted};

/// What the files of one table have in common. A column without a name goes by its number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Schema {
    /// In the order of the alphabet.
    pub columns: Vec<String>,
    pub id: Vec<String>,
    /// The id is that of a vehicle, which may well turn up somewhere else after a pause.
    pub is_id_of_mover: bool,
}

/// What some files of a folder show, and others of it could not tell by themselves.
#[derive(Default)]
pub struct Lessons {
    pub date_order: Option<DateOrder>,
    /// Of tables in which some files found an id, and some none.
    pub schemas: Vec<Schema>,
}

impl Lessons {
    /// `None` if no file would be read otherwise. `dates` are also those of the files that failed.
    pub fn of<'a>(files: impl Iterator<Item = &'a File>, dates: &[Dates]) -> Option<Self> {
        let mut orders = dates.iter().filter_map(|own| own.shown);
        let date_order = orders.next().filter(|&first| orders.all(|other| other == first));
        let date_order = date_order.filter(|_| dates.iter().any(|own| own.is_in_doubt));
        let mut counts = BTreeMap::<&Schema, usize>::new();
        files
            .filter_map(|file| file.table.as_ref())
            .for_each(|table| *counts.entry(table).or_default() += 1);
        let mut schemas = Vec::new();
        for alike in Vec::from_iter(counts).chunk_by(|a, b| a.0.columns == b.0.columns) {
            // Those without an id come first. One odd file among many whole trips teaches nothing.
            if let [(none, without), (other, with)] = alike
                && none.id.is_empty()
                && 4 * with >= *without
            {
                schemas.push((*other).clone());
            }
        }
        (date_order.is_some() || !schemas.is_empty()).then_some(Self { date_order, schemas })
    }
}

pub fn join(trips: &mut Vec<Trip>, files: &[File], tracks: &Tracks, notes: &mut Notes) {
    let mut tables = BTreeMap::<&Schema, Vec<usize>>::new();
    for (index, trip) in trips.iter().enumerate() {
        let file = &files[trip.file];
        if let Some(table) =
            file.table.as_ref().filter(|own| !own.id.is_empty() && file.line_names.is_empty())
        {
            tables.entry(table).or_default().push(index);
        }
    }
    for (table, members) in tables {
        let mut by_id = FxHashMap::<&str, Vec<usize>>::default();
        members.iter().for_each(|&index| by_id.entry(&trips[index].id).or_default().push(index));
        let mut spread = Vec::from_iter(by_id.into_values().filter(|pieces| pieces.len() > 1));
        spread.sort_unstable();
        let ways = Vec::from_iter(spread.iter().map(|pieces| in_order(pieces, trips, tracks)));
        if ways.is_empty() {
            continue;
        }
        let piece = |row| tracks.offsets.partition_point(|&start| start <= row as usize) as u32;
        let is_timed = files[trips[spread[0][0]].file].period(tracks).is_some();
        match apart::change(ways.iter().map(Vec::as_slice), piece, &tracks.points, &tracks.seconds)
        {
            Change::None => {}
            Change::Jumps if table.is_id_of_mover && is_timed => {}
            Change::Jumps | Change::Overlaps => {
                notes.say("the ids start anew in each file");
                continue;
            }
        }
        notes.say(format!(
            "{} joined across files with the same columns",
            counted(ways.len(), "trajectory")
        ));
        if members.iter().any(|&index| files[trips[index].file].dates.is_in_doubt) {
            notes.warn(message![
                "no date shows whether the day or the month comes first, so the files may be in the wrong order; pass ",
                Setting::DateOrder
            ]);
        }
        members.iter().for_each(|&index| trips[index].is_of_joined_table = true);
        for (pieces, rows) in spread.iter().zip(ways) {
            pieces.iter().for_each(|&index| trips[index].rows = Vec::new());
            trips[pieces[0]].rows = rows;
        }
    }
    trips.retain(|trip| !trip.rows.is_empty());
}

/// The rows of all `pieces` by time, or file after file if there are no times.
fn in_order(pieces: &[usize], trips: &[Trip], tracks: &Tracks) -> Vec<u32> {
    let mut rows = Vec::from_iter(pieces.iter().flat_map(|&index| &trips[index].rows).copied());
    let time = |row: &u32| tracks.seconds[*row as usize];
    if !rows.iter().any(|row| time(row).is_nan()) {
        rows.sort_by(|a, b| time(a).total_cmp(&time(b)));
    }
    rows
}
