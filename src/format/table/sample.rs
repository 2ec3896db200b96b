//! The first rows of a table, and how well a choice of columns fits them. In a right reading an id
//! groups rows, time advances within a group, and consecutive points are near each other.

use super::number::{self, is_absent};
use crate::format::DateOrder;
use crate::format::time::{self, Kind};
use crate::geometry::{Bounds, Point};
use rustc_hash::FxHashMap;

pub struct Sample<'a> {
    pub rows: Vec<Vec<&'a str>>,
}

/// What a reading makes of the sample.
#[derive(Clone, Copy)]
pub struct Fit {
    pub groups: usize,
    /// The share of rows that follow another of their group.
    pub linked: f64,
    /// The share of those that are somewhere else at the same time.
    pub tied: f64,
    /// Their mean distance from the row before.
    pub step: f64,
    /// The sum of those distances.
    pub length: f64,
    /// That, and for each group a quarter of the sample's extent. Lower is better.
    pub cost: f64,
}

impl Sample<'_> {
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row[column]).filter(|text| !is_absent(text))
    }

    /// Whether there are values in `column`, and the first few all pass `test`.
    pub fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let mut values = self.values(column).take(50).peekable();
        values.peek().is_some() && values.all(test)
    }

    /// Whether `column` holds numbers, not all of them whole.
    pub fn has_fractions(&self, column: usize) -> bool {
        self.holds(column, number::is_number)
            && self
                .values(column)
                .take(500)
                .filter_map(number::value)
                .any(|value| value.fract() != 0.0)
    }

    /// The kind of time that `column` holds, if it cannot be anything but a time.
    pub fn time_kind(&self, column: usize) -> Option<Kind> {
        let is_recent =
            |number: f64| [1.0, 1e-3].iter().any(|unit| time::OUR_ERA.contains(&(number * unit)));
        let is_kind = |kind: &Kind| {
            self.holds(column, |text| {
                moment(text).is_some_and(|(number, own)| {
                    own == *kind && (own != Kind::Number || is_recent(number))
                })
            })
        };
        [Kind::Date, Kind::Clock, Kind::Number].into_iter().find(is_kind)
    }

    /// Each row's time in `columns`; the same for all rows if there are none.
    pub fn times(&self, columns: &[usize]) -> Vec<f64> {
        let time = |row: &Vec<&str>| {
            moment(&super::joined(row, columns, " ")).map_or(f64::NAN, |time| time.0)
        };
        self.rows.iter().map(time).collect()
    }

    /// `points` and `times` are those of the rows.
    pub fn fit(&self, id: &[usize], times: &[f64], points: &[Point]) -> Fit {
        let mut groups = FxHashMap::default();
        let mut group = |row: &[&str]| {
            let next = groups.len();
            *groups.entry(super::joined(row, id, "/").into_owned()).or_insert(next)
        };
        let mut order: Vec<(usize, usize)> =
            self.rows.iter().map(|row| group(row)).zip(0..).collect();
        order.sort_by(|a, b| a.0.cmp(&b.0).then(times[a.1].total_cmp(&times[b.1])));
        let (mut links, mut ties, mut length) = (0.0f64, 0.0, 0.0);
        for pair in order.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let step = points[pair[0].1].distance(points[pair[1].1]);
            (links, length) = (links + 1.0, length + step);
            ties += f64::from(step > 0.0 && times[pair[0].1] == times[pair[1].1]);
        }
        Fit {
            groups: groups.len(),
            linked: links / (order.len() as f64 - 1.0).max(1.0),
            tied: ties / links.max(1.0),
            step: length / links.max(1.0),
            length,
            cost: length
                + groups.len() as f64 * Bounds::of(points.iter().copied()).diagonal() / 4.0,
        }
    }
}

fn moment(text: &str) -> Option<(f64, Kind)> {
    time::parse(text, Some(DateOrder::DayFirst))
        .or_else(|| time::parse(text, Some(DateOrder::MonthFirst)))
}

/// Whether `points`, in order, are far more likely degrees than anything else: in range, with small
/// steps, and either away from the origin or spread over much of the globe.
pub fn look_like_degrees(points: &[Point]) -> bool {
    let Bounds { min, max } = Bounds::of(points.iter().copied());
    let [x, y] = [min.x.abs().max(max.x.abs()), min.y.abs().max(max.y.abs())];
    let mut steps: Vec<f64> = points
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .filter(|&step| step > 0.0)
        .collect();
    steps.sort_by(f64::total_cmp);
    let Some(&step) = steps.get(steps.len() / 2) else { return false };
    let (extent, middle) = (min.distance(max), min.towards(max, 0.5).distance(Point::default()));
    let is_local = middle > (2.0 * extent).max(3.0) && (step < 0.05 || extent < 2.0);
    let is_global = max.x - min.x > 200.0 && step < 3.0;
    x.max(y) <= 180.0
        && x.min(y) <= 90.0
        && points.iter().any(|p| p.x.fract() != 0.0)
        && (is_local || is_global)
}
