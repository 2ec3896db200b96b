//! The search at one Δ, which remembers what it can from round to round.

use super::fixed_length::FixedLength;
use super::fixed_size::FixedSize;
use super::members::{self, Anchor};
use super::psc::Psc;
use super::remaining::{Remaining, free_space};
use super::{Found, Search};
use crate::geometry::{FrechetTable, Grid};
use crate::search::Sweep;

enum Memory {
    Length(FixedLength, Grid),
    Size(FixedSize, Grid),
    Psc(Psc),
}

pub struct Rung {
    squared_delta: f64,
    search: Search,
    memory: Memory,
    sweep: Sweep,
    table: FrechetTable,
}

impl Rung {
    pub fn new(all: &Remaining, squared_delta: f64, search: Search) -> Self {
        let grid = || Grid::new(&all.curves, squared_delta.sqrt());
        let memory = match search {
            Search::Length(length) => Memory::Length(FixedLength::new(all, length), grid()),
            Search::Size(size) => Memory::Size(FixedSize::new(all, size), grid()),
            Search::Psc { thinning, price_ratio, anchor } => {
                Memory::Psc(Psc::new(squared_delta, thinning, price_ratio, anchor))
            }
        };
        let (sweep, table) = Default::default();
        Self { squared_delta, search, memory, sweep, table }
    }

    /// This rung's cluster, or `None` if no centre exists.
    pub fn search(&mut self, remaining: &Remaining) -> Option<Found> {
        let space = free_space(&remaining.curves, self.squared_delta);
        let sweep = &mut self.sweep;
        let centre = match &mut self.memory {
            Memory::Length(memory, grid) => memory.centre(remaining, space.indexed(grid), sweep),
            Memory::Size(memory, grid) => memory.centre(remaining, space.indexed(grid), sweep),
            Memory::Psc(memory) => memory.centre(remaining, sweep),
        }?;
        let (anchor, most_others) = match self.search {
            Search::Length(_) => (Anchor::Short, u32::MAX),
            // The authors' slip: the cap overlooks the centre, so there may be m + 1 members.
            Search::Size(size) => (Anchor::Short, size),
            // Their slip again: the ranking used the full Δ on thinned curves, so members can vanish.
            Search::Psc { anchor, .. } => (anchor, u32::MAX),
        };
        let mut members = members::read(sweep, space, centre, anchor, most_others);
        if !matches!(self.search, Search::Psc { .. }) {
            members.retain(|&member| member != centre);
            members.push(centre);
        }
        Some(Found { centre, members })
    }

    /// The distance of each member from the centre.
    pub fn distances(&mut self, remaining: &Remaining, found: &Found) -> Vec<f64> {
        let curves = &remaining.curves;
        self.table.set_centre(curves.points(found.centre));
        let distance = |&member| match member == found.centre {
            true => 0.0,
            false => self.table.distance_to(curves.points(member), self.squared_delta),
        };
        found.members.iter().map(distance).collect()
    }
}

impl Drop for Rung {
    fn drop(&mut self) {
        crate::work::record(self.sweep.steps);
    }
}
