//! The last step of reading: groups, orders, splits and projects the vertices.

use super::{Builder, Stretch};
use crate::cli::counted;
use crate::format::strings::Strings;
use crate::format::{Coordinates, Input, Problem, projection};
use crate::geometry::Dataset;
use std::path::Path;

impl Builder<'_> {
    pub fn finish(mut self, path: &Path) -> Result<Input, Problem> {
        if self.points.is_empty() {
            let why: String = self
                .notes
                .warnings()
                .iter()
                .take(1)
                .map(|warning| format!(": {warning}"))
                .collect();
            return Err(Problem::new(format!("there are no trajectories{why}")));
        }
        self.group_and_order();
        let gap = self.options.split_gap.unwrap_or(f64::INFINITY);
        if gap.is_nan() || gap <= 0.0 {
            return Err(Problem::new("--split-gap must be above 0"));
        }
        let mut offsets = vec![0];
        if gap.is_finite() {
            let mut ids = Strings::default();
            for Stretch { trajectory, end } in std::mem::take(&mut self.stretches) {
                let ends = offsets[offsets.len() - 1] + 1..=end as usize;
                for row in ends.filter(|&row| {
                    row == end as usize || self.seconds[row] - self.seconds[row - 1] > gap
                }) {
                    offsets.push(row);
                    ids.push(self.ids.get(trajectory as usize));
                }
            }
            self.notes.say(format!(
                "{} split into {} at gaps over {gap}",
                counted(self.ids.len(), "trajectory"),
                ids.len()
            ));
            self.ids = ids;
        }
        offsets
            .extend(std::mem::take(&mut self.stretches).iter().map(|stretch| stretch.end as usize));

        self.points.shrink_to_fit();
        let (points, degrees) = match self.coordinates {
            Some(Coordinates::Geographic) => {
                (projection::to_metres(&self.points, &mut self.notes), Some(self.points))
            }
            _ => (self.points, None),
        };
        let data = Dataset::from_offsets(points, offsets).map_err(Problem::new)?;
        let Self { ids, times, seconds, lines, crs, notes, .. } = self;
        Ok(Input {
            path: path.to_owned(),
            data,
            numbers: numbers(&ids),
            ids,
            times,
            seconds,
            lines,
            crs,
            degrees,
            notes,
        })
    }

    /// Leaves one stretch for each trajectory.
    fn group_and_order(&mut self) {
        let key = |(row, trajectory): (usize, u32)| {
            (trajectory, if self.to_order[trajectory as usize] { self.seconds[row] } else { 0.0 })
        };
        let is_grouped = self.stretches.len() == self.ids.len();
        if is_grouped && (!self.to_order.contains(&true) || self.owners(0).is_sorted_by_key(key)) {
            return;
        }
        let mut rows: Vec<(u32, u32)> =
            self.owners(0).map(|(row, trajectory)| (row as u32, trajectory)).collect();
        let time = |&(row, trajectory): &(u32, u32)| key((row as usize, trajectory)).1;
        rows.sort_unstable_by(|a, b| {
            a.1.cmp(&b.1).then(time(a).total_cmp(&time(b))).then(a.0.cmp(&b.0))
        });
        if !is_grouped {
            self.notes.say("interleaved rows grouped by id");
        }
        if rows.windows(2).any(|pair| pair[0].0 > pair[1].0 && pair[0].1 == pair[1].1) {
            self.notes.say("rows put in order of time");
        }
        let order = || rows.iter().map(|&(row, _)| row as usize);
        self.times = order().map(|row| self.times.get(row)).collect();
        self.lines = order().map(|row| self.lines[row]).collect();
        self.seconds = order().map(|row| self.seconds[row]).collect();
        self.points = order().map(|row| self.points[row]).collect();
        let mut end = 0;
        let stretch = |own: &[(u32, u32)]| {
            end += own.len() as u32;
            Stretch { trajectory: own[0].1, end }
        };
        self.stretches = rows.chunk_by(|a, b| a.1 == b.1).map(stretch).collect();
    }
}

/// The ids themselves if they are distinct whole numbers, and otherwise 0, 1, 2…
fn numbers(ids: &Strings) -> Vec<i64> {
    let own: Vec<i64> = ids.iter().map_while(|id| id.parse().ok()).collect();
    let mut distinct = own.clone();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() == ids.len() { own } else { (0..ids.len() as i64).collect() }
}
