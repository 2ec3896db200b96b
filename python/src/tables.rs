//! Tables as NumPy's arrays, and a label for each row of the data.

use crate::data::Loaded;
use numpy::datetime::{Datetime, units::Milliseconds};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use subtraj_engine::{Cluster, Point, Span};
use subtraj_formats::output::{Shapes, Table, Tabulator, Values};
use subtraj_formats::{Frame, Input};

/// What is missing is 0 among whole numbers, which all count from 1 where they can be, and else NaN or NaT.
pub fn columns<'py>(py: Python<'py>, table: &Table) -> PyResult<Bound<'py, PyDict>> {
    fn all<T: Send>(py: Python, table: &Table, get: impl Fn(usize) -> T + Send) -> Vec<T> {
        let rows = 0..table.rows;
        py.detach(|| rows.map(get).collect())
    }
    let columns = PyDict::new(py);
    for (name, values) in &table.columns {
        match values {
            Values::Wholes(get) => columns.set_item(
                name,
                PyArray1::from_vec(py, all(py, table, |row| get(row).unwrap_or(0) as i64)),
            ),
            Values::Floats(get) => columns.set_item(
                name,
                PyArray1::from_vec(py, all(py, table, |row| get(row).unwrap_or(f64::NAN))),
            ),
            Values::Flags(get) => {
                columns.set_item(name, PyArray1::from_vec(py, all(py, table, get)))
            }
            Values::Texts(get) => columns.set_item(name, all(py, table, get)),
            Values::Moments { at, .. } => {
                let millis = |row| at(row).map_or(i64::MIN, |moment| moment.timestamp_millis());
                let moments = all(py, table, |row| Datetime::<Milliseconds>::from(millis(row)));
                columns.set_item(name, PyArray1::from_vec(py, moments))
            }
        }?;
    }
    Ok(columns)
}

/// The points of all shapes, and where each shape ends among them.
pub type Packed<'py> = (Bound<'py, PyArray2<f64>>, Bound<'py, PyArray1<i64>>);

pub fn shapes<'py>(py: Python<'py>, table: &Table) -> PyResult<Packed<'py>> {
    let mut numbers = Vec::new();
    let mut ends = Vec::new();
    py.detach(|| {
        for row in 0..table.rows {
            let points: Vec<Point> = match &table.shapes {
                Some(Shapes::Points(get)) => vec![get(row)],
                Some(Shapes::Lines(get)) => get(row),
                None => Vec::new(),
            };
            numbers.extend(points.iter().flat_map(|point| [point.x, point.y]));
            ends.push(numbers.len() as i64 / 2);
        }
    });
    let shape = [numbers.len() / 2, 2];
    Ok((PyArray1::from_vec(py, numbers).reshape(shape)?, PyArray1::from_vec(py, ends)))
}

/// Each with its centre.
pub fn clusters<'a>(input: &'a Input, clusters: &'a [Cluster]) -> Table<'a> {
    let mut columns = Tabulator::new(clusters.iter().enumerate());
    columns.whole("cluster", |(number, _)| *number);
    columns.whole("members", |(_, own)| own.members.len());
    columns.whole("vertices", |(_, own)| own.centre.vertices());
    columns.span(input, |(_, own)| own.centre);
    columns.file_lines(input, |(_, own)| own.centre);
    columns.with_lines(|(_, own)| input.originals_in(own.centre).to_vec())
}

/// For each row of a frame, or each vertex of a file, the number of the first of `spans` that has it, or -1.
pub fn labels(data: &Loaded, spans: Vec<(usize, Span)>) -> Vec<i32> {
    let labels = data
        .input
        .labels(spans.into_iter())
        .into_iter()
        .map(|own| own.map_or(-1, |own| own as i32));
    let with_lines = data.input.lines.iter().copied().zip(labels.clone());
    if let Some(rows) = data.rows {
        // A row may hold a whole line.
        let mut by_row = vec![-1; rows];
        for (line, label) in with_lines.filter(|vertex| vertex.1 >= 0) {
            let own = &mut by_row[line as usize - Frame::FIRST_LINE];
            *own = if *own < 0 { label } else { label.min(*own) };
        }
        return by_row;
    }
    let mut by_line = Vec::from_iter(with_lines);
    by_line.sort_unstable();
    // Lines repeat in a folder, and where one holds many vertices.
    match by_line.windows(2).all(|pair| pair[0].0 < pair[1].0) {
        true => by_line.into_iter().map(|vertex| vertex.1).collect(),
        false => labels.collect(),
    }
}
