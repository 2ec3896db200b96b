//! SC(m, max) in the three earlier designs. They share one exact search, a sliding window over
//! labelled free-space cells, and differ only in how they find and keep the cells.

use crate::InvalidParameter;
use crate::geometry::{Curves, Dataset, Interval, squared_limit};
use crate::message::Message;
use crate::message::Setting;
use crate::search::Cluster;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::VecDeque;

/// How the free space is held. The keys of stored runs are made of these names, so they must not change.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Design {
    /// The full n×n matrix, as in MoveTK
    Matrix,
    /// The window's rows, each found by testing all vertices, as in Map-construct
    RowScan,
    /// The window's rows, each found in an R-tree, as in Map-construct-rtree
    Rtree,
}

/// The label of a cell that is not free. A free cell's label is the first row that a monotone
/// path can reach it from.
const BLOCKED: u32 = u32::MAX;

trait Rows {
    /// Makes the rows of `window` available. Windows only move forwards.
    fn slide(&mut self, window: Interval);
    fn label(&self, row: u32, column: u32) -> u32;
    /// The last column before `end` whose label in `row` is at most `first_row`.
    fn last_reachable(&self, row: u32, end: u32, first_row: u32) -> Option<u32>;
}

/// As [`crate::find_longest`], in an earlier design.
pub fn find_longest_by(
    design: Design,
    data: &Dataset,
    delta: f64,
    size: usize,
) -> Result<Option<Cluster>, Message> {
    InvalidParameter::check_amount(Setting::Delta, delta)?;
    InvalidParameter::check_count(Setting::Size, size)?;
    let curves = Curves::of(data);
    let limit = squared_limit(delta);
    let columns = || curves.trajectories().iter().flat_map(|all| all.first..=all.last);
    let is_free = |row, column| curves.point(row).squared_distance(curves.point(column)) <= limit;
    Ok(match design {
        Design::Matrix => search(&curves, size, Matrix::new(&curves, is_free)?),
        Design::RowScan => {
            let free =
                |row| (0..curves.width() as u32).filter(|&column| is_free(row, column)).collect();
            search(&curves, size, Window::new(free))
        }
        Design::Rtree => {
            let position = |column| [curves.point(column).x, curves.point(column).y];
            let tree =
                RTree::bulk_load(columns().map(|c| GeomWithData::new(position(c), c)).collect());
            let free = |row| {
                let mut near: Vec<u32> =
                    tree.locate_within_distance(position(row), limit).map(|v| v.data).collect();
                near.sort_unstable();
                near
            };
            search(&curves, size, Window::new(free))
        }
    })
}

fn search(curves: &Curves, size: usize, mut rows: impl Rows) -> Option<Cluster> {
    let mut best: Option<(Interval, Vec<Interval>)> = None;
    for trajectory in curves.trajectories() {
        let mut window = Interval::new(trajectory.first, trajectory.first);
        while window.last <= trajectory.last {
            rows.slide(window);
            let others = members(&rows, window, size - 1, curves.width() as u32);
            if others.len() + 1 < size {
                window = Interval::new(window.first + 1, window.last.max(window.first + 1));
                continue;
            }
            if best.as_ref().is_none_or(|(centre, _)| window.len() > centre.len()) {
                best = Some((window, others));
            }
            window.last += 1;
        }
    }
    best.map(|(centre, others)| Cluster::from_columns(curves, centre, &others))
}

/// Up to `wanted` disjoint members besides the centre, each as short as possible, from the right.
fn members(rows: &impl Rows, centre: Interval, wanted: usize, mut end: u32) -> Vec<Interval> {
    let mut found = Vec::new();
    while found.len() < wanted
        && let Some(last) = rows.last_reachable(centre.last, end, centre.first)
    {
        let mut row = centre.last;
        let mut column = last;
        while row > centre.first {
            let steps = [(row - 1, column), (row - 1, column - 1)];
            let step =
                steps.into_iter().find(|&(row, column)| rows.label(row, column) <= centre.first);
            (row, column) = step.unwrap_or((row, column - 1));
        }
        let member = Interval::new(column, last);
        if member.overlaps(centre) {
            end = centre.first;
        } else {
            found.push(member);
            end = member.first;
        }
    }
    found
}

struct Matrix {
    width: usize,
    labels: Vec<u32>,
}

impl Matrix {
    fn new(curves: &Curves, is_free: impl Fn(u32, u32) -> bool) -> Result<Self, &'static str> {
        let width = curves.width();
        let mut labels = Vec::new();
        labels
            .try_reserve_exact(width.saturating_mul(width))
            .map_err(|_| "memory allocation for the full matrix failed")?;
        for row in 0..width as u32 {
            for column in 0..width as u32 {
                let at = labels.len();
                // The first row and column are gaps, so a free cell has all three neighbours.
                labels.push(match is_free(row, column) {
                    true => {
                        row.min(labels[at - 1]).min(labels[at - width]).min(labels[at - width - 1])
                    }
                    false => BLOCKED,
                });
            }
        }
        Ok(Self { width, labels })
    }
}

impl Rows for Matrix {
    fn slide(&mut self, _: Interval) {}

    fn label(&self, row: u32, column: u32) -> u32 {
        self.labels[row as usize * self.width + column as usize]
    }

    fn last_reachable(&self, row: u32, end: u32, first_row: u32) -> Option<u32> {
        (0..end).rfind(|&column| self.label(row, column) <= first_row)
    }
}

#[derive(Clone, Copy)]
struct Cell {
    column: u32,
    label: u32,
}

struct Window<Free> {
    /// Gives a row's free columns in order.
    free: Free,
    first_row: u32,
    rows: VecDeque<Vec<Cell>>,
}

impl<Free> Window<Free> {
    fn new(free: Free) -> Self {
        Self { free, first_row: 0, rows: VecDeque::new() }
    }
}

fn label_in(row: &[Cell], column: u32) -> u32 {
    row.binary_search_by_key(&column, |cell| cell.column).map_or(BLOCKED, |index| row[index].label)
}

impl<Free: Fn(u32) -> Vec<u32>> Rows for Window<Free> {
    fn slide(&mut self, window: Interval) {
        self.rows.drain(..self.rows.len().min((window.first - self.first_row) as usize));
        self.first_row = window.first;
        for row in window.first + self.rows.len() as u32..=window.last {
            let below = self.rows.back().map_or(&[][..], Vec::as_slice);
            let mut cells: Vec<Cell> = Vec::new();
            for column in (self.free)(row) {
                let left = cells
                    .last()
                    .filter(|cell| cell.column + 1 == column)
                    .map_or(row, |cell| cell.label);
                let label = left.min(label_in(below, column)).min(label_in(below, column - 1));
                cells.push(Cell { column, label });
            }
            self.rows.push_back(cells);
        }
    }

    fn label(&self, row: u32, column: u32) -> u32 {
        label_in(&self.rows[(row - self.first_row) as usize], column)
    }

    fn last_reachable(&self, row: u32, end: u32, first_row: u32) -> Option<u32> {
        let cells = &self.rows[(row - self.first_row) as usize];
        let before = &cells[..cells.partition_point(|cell| cell.column < end)];
        before.iter().rfind(|cell| cell.label <= first_row).map(|cell| cell.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lattice_data, plain_frechet, seeds};
    use rand::RngExt;

    #[test]
    fn every_design_finds_the_length_that_find_does() {
        for mut random in seeds(300) {
            let data = lattice_data(&mut random, 6, 25, 5);
            let delta = random.random_range(0..4).into();
            let size = random.random_range(1..8);
            let expected =
                crate::find_longest(&data, delta, size).unwrap().map(|c| c.centre.vertices());
            for design in [Design::Matrix, Design::RowScan, Design::Rtree] {
                let found = find_longest_by(design, &data, delta, size).unwrap();
                assert_eq!(found.as_ref().map(|cluster| cluster.centre.vertices()), expected);
                for Cluster { centre, members } in found.into_iter() {
                    let distance = |&member| {
                        plain_frechet(data.get(centre).unwrap(), data.get(member).unwrap())
                    };
                    assert!(members.len() >= size && members.iter().all(|m| distance(m) <= delta));
                }
            }
        }
    }
}
