//! Results as columns, with the names and in the order of the files.

use crate::data::Loaded;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use subtraj_engine::{Cluster, Span};
use subtraj_formats::{Frame, Input, Member};
use subtraj_routes::Report;

enum Values {
    Wholes(Vec<i64>),
    Floats(Vec<f64>),
    Flags(Vec<bool>),
    Texts(Vec<String>),
}

pub struct Table(Vec<(&'static str, Values)>);

impl<'py> IntoPyObject<'py> for Table {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let table = PyDict::new(py);
        for (name, values) in self.0 {
            match values {
                Values::Wholes(values) => table.set_item(name, PyArray1::from_vec(py, values)),
                Values::Floats(values) => table.set_item(name, PyArray1::from_vec(py, values)),
                Values::Flags(values) => table.set_item(name, PyArray1::from_vec(py, values)),
                Values::Texts(values) => table.set_item(name, values),
            }?;
        }
        Ok(table)
    }
}

fn wholes<T>(rows: &[T], of: impl Fn(&T) -> usize) -> Values {
    Values::Wholes(rows.iter().map(|row| of(row) as i64).collect())
}

fn floats<T>(rows: &[T], of: impl Fn(&T) -> Option<f64>) -> Values {
    Values::Floats(rows.iter().map(|row| of(row).unwrap_or(f64::NAN)).collect())
}

fn flags<T>(rows: &[T], of: impl Fn(&T) -> bool) -> Values {
    Values::Flags(rows.iter().map(of).collect())
}

fn texts<T>(rows: &[T], of: impl Fn(&T) -> &str) -> Values {
    Values::Texts(rows.iter().map(|row| of(row).to_owned()).collect())
}

/// The `names` of its fields are given, because a table without rows has columns too.
pub fn entries(report: &Report, names: &'static str) -> Table {
    let rows = &report.entries;
    let values = |name: &str| match name {
        "name" => texts(rows, |row| row.fields[name].as_str().unwrap_or_default()),
        "length" | "farthest" | "median_seconds" => floats(rows, |row| row.number(name)),
        _ => wholes(rows, |row| row.number(name).unwrap_or(0.0) as usize),
    };
    Table(names.split(' ').map(|name| (name, values(name))).collect())
}

pub fn passes(report: &Report) -> Table {
    let rows = &Vec::from_iter((0..report.entries.len()).flat_map(|index| report.pass_rows(index)));
    Table(vec![
        (report.noun(), wholes(rows, |row| row.route.or(row.segment).unwrap_or(0))),
        ("is_centre", flags(rows, |row| row.is_centre)),
        ("id", texts(rows, |row| &row.id)),
        ("trajectory", wholes(rows, |row| row.trajectory)),
        ("first", wholes(rows, |row| row.first)),
        ("last", wholes(rows, |row| row.last)),
        ("first_line", wholes(rows, |row| row.first_line.unwrap_or(0) as usize)),
        ("last_line", wholes(rows, |row| row.last_line.unwrap_or(0) as usize)),
        ("start_time", texts(rows, |row| &row.start_time)),
        ("end_time", texts(rows, |row| &row.end_time)),
        ("from", floats(rows, |row| Some(row.from))),
        ("to", floats(rows, |row| Some(row.to))),
        ("reversed", flags(rows, |row| row.reversed)),
        ("distance", floats(rows, |row| Some(row.distance))),
        ("seconds", floats(rows, |row| row.seconds)),
    ])
}

/// Each with its centre.
pub fn clusters(input: &Input, rows: &[Cluster]) -> Table {
    let ids = rows.iter().map(|row| input.id(row.centre.trajectory).to_owned());
    let mut columns = vec![
        ("cluster", Values::Wholes((0..rows.len() as i64).collect())),
        ("members", wholes(rows, |row| row.members.len())),
        ("vertices", wholes(rows, |row| row.centre.vertices())),
        ("id", Values::Texts(ids.collect())),
        ("trajectory", wholes(rows, |row| row.centre.trajectory)),
        ("first", wholes(rows, |row| row.centre.first)),
        ("last", wholes(rows, |row| row.centre.last)),
    ];
    columns.extend(lines(input, rows, |row| row.centre));
    Table(columns)
}

pub fn members(input: &Input, clusters: &[Cluster]) -> Table {
    let (spans, rows): (Vec<_>, Vec<_>) = Member::all(input, clusters).unzip();
    let mut columns = vec![
        ("cluster", wholes(&rows, |row| row.cluster)),
        ("is_centre", flags(&rows, |row| row.is_centre)),
        ("id", texts(&rows, |row| row.id)),
        ("trajectory", wholes(&rows, |row| row.trajectory)),
        ("first", wholes(&rows, |row| row.first)),
        ("last", wholes(&rows, |row| row.last)),
        ("start_time", texts(&rows, |row| &row.start_time)),
        ("end_time", texts(&rows, |row| &row.end_time)),
        ("distance", floats(&rows, |row| Some(row.distance))),
    ];
    columns.extend(lines(input, &spans, |&span| span));
    Table(columns)
}

fn lines<T>(input: &Input, rows: &[T], span: impl Fn(&T) -> Span) -> [(&'static str, Values); 2] {
    let of = |row: &T| input.lines_in(span(row));
    [
        ("first_line", wholes(rows, |row| of(row)[0] as usize)),
        ("last_line", wholes(rows, |row| of(row)[of(row).len() - 1] as usize)),
    ]
}

/// For each row of a frame, or each vertex of a file, the number of the first of `spans` that has it, or -1.
pub fn labels(data: &Loaded, spans: &[(i32, Span)]) -> Vec<i32> {
    let input = &data.input;
    if let Some(rows) = data.rows {
        let mut labels = vec![-1; rows];
        for &(number, span) in spans.iter().rev() {
            input
                .lines_in(span)
                .iter()
                .for_each(|&line| labels[line as usize - Frame::FIRST_LINE] = number);
        }
        return labels;
    }
    let mut labels = Vec::from_iter(input.data().trajectories().map(|own| vec![-1; own.len()]));
    for &(number, span) in spans.iter().rev() {
        labels[span.trajectory][span.first..=span.last].fill(number);
    }
    let with_lines = labels.iter().enumerate().flat_map(|(trajectory, own)| {
        input.lines_in(Span { trajectory, first: 0, last: own.len() - 1 }).iter().zip(own)
    });
    let mut by_line = Vec::from_iter(with_lines.map(|(&line, &label)| (line, label)));
    by_line.sort_unstable();
    // Lines repeat in a folder, and where one holds many vertices.
    match by_line.windows(2).all(|pair| pair[0].0 < pair[1].0) {
        true => by_line.into_iter().map(|vertex| vertex.1).collect(),
        false => labels.concat(),
    }
}
