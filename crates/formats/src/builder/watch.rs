//! Columns that may turn out to tell trajectories apart. The id is chosen on a table's first rows, and
//! these are followed through all the others.

use super::Builder;
use crate::apart::{self, Change};
use crate::tracks::Ways;
use rustc_hash::FxHashMap;
use subtraj_engine::message::Message;

/// Beyond this many values, a column is no id unless each comes with two rows on average.
const FEW_VALUES: usize = 1000;

/// What to do if the way jumps wherever a column's value changes.
#[derive(Clone)]
pub enum AtJumps {
    Split,
    Warn(Message),
    GoOn,
}

pub struct Watch {
    pub column: usize,
    /// Its name, or its number if it has none.
    name: String,
    at_jumps: AtJumps,
    latest: String,
    labels: FxHashMap<String, u32>,
    /// The first vertex of each run of one value, and the label of that value.
    runs: Vec<(u32, u32)>,
    has_too_many_values: bool,
}

impl Watch {
    pub fn new(column: usize, name: String, at_jumps: AtJumps) -> Self {
        Self {
            column,
            name,
            at_jumps,
            latest: String::new(),
            labels: FxHashMap::default(),
            runs: Vec::new(),
            has_too_many_values: false,
        }
    }

    /// The row that would give this `vertex` has the value `text`.
    #[inline]
    pub fn see(&mut self, vertex: usize, text: &str) {
        if self.has_too_many_values || text == self.latest || text.is_empty() {
            return;
        }
        text.clone_into(&mut self.latest);
        let next = self.labels.len() as u32;
        let known = self.labels.get(text).copied();
        let label = known.unwrap_or_else(|| *self.labels.entry(text.to_owned()).or_insert(next));
        self.runs.push((vertex as u32, label));
        self.has_too_many_values = self.labels.len() > FEW_VALUES.max(vertex / 2);
    }

    /// For each of so many `vertices`.
    fn labels(&self, vertices: usize) -> Vec<u32> {
        let mut labels = Vec::with_capacity(vertices);
        let ends = self.runs.iter().skip(1).map(|next| next.0 as usize).chain([vertices]);
        self.runs.iter().zip(ends).for_each(|(run, end)| labels.resize(end, run.1));
        labels
    }

    /// The trajectories keep the order in which they first appear.
    fn split(&self, ways: &Ways, labels: &[u32]) -> Ways {
        let values = FxHashMap::from_iter(self.labels.iter().map(|(text, &label)| (label, text)));
        let mut parts = Vec::new();
        for (id, rows) in ways.iter() {
            let mut rows = rows.to_vec();
            rows.sort_by_key(|&row| labels[row as usize]);
            for own in rows.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]) {
                let value = values[&labels[own[0] as usize]];
                let id = if ways.ids.len() == 1 { value.clone() } else { format!("{id}/{value}") };
                parts.push((id, own.to_vec()));
            }
        }
        parts.sort_by_cached_key(|(_, rows)| rows.iter().min().copied());
        parts.into_iter().collect()
    }
}

impl Builder<'_> {
    /// Splits `ways` by each watched column that tells trajectories apart.
    pub(super) fn split_by_watches(&mut self, mut ways: Ways, seconds: &[f64]) -> Ways {
        let mut watches = std::mem::take(&mut self.watches);
        watches.retain(|watch| watch.labels.len() > 1 && !watch.has_too_many_values);
        for watch in watches {
            let labels = watch.labels(self.points.len());
            let rows = ways.iter().map(|way| way.1);
            match (
                apart::change(rows, |row| labels[row as usize], &self.points, seconds),
                &watch.at_jumps,
            ) {
                (Change::None, _) | (Change::Jumps, AtJumps::GoOn) => {}
                (Change::Jumps, AtJumps::Warn(warning)) => self.notes.warn(warning.clone()),
                (Change::Overlaps, _) | (Change::Jumps, AtJumps::Split) => {
                    let name = crate::error::quoted(&watch.name);
                    self.notes.say(format!("column {name} tells trajectories apart too"));
                    if let Some(table) = &mut self.layout.table {
                        table.id.retain(|_| ways.ids.len() > 1);
                        table.id.push(watch.name.clone());
                    }
                    ways = watch.split(&ways, &labels);
                }
            }
        }
        ways
    }
}
