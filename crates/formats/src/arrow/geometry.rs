//! Geometry in Arrow: WKB, or GeoArrow's nested lists of coordinates.

use crate::column::Column;
use crate::system::System;
use crate::table::{Shape, Vertex};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::{DataType, Field};
use serde_json::Value;
use std::ops::Range;

/// What GeoArrow or GeoParquet says of a column.
#[derive(Clone)]
pub struct Geometry {
    /// Such as "wkb" or "linestring".
    encoding: String,
    pub system: Option<System>,
}

impl Geometry {
    /// `geo` is what GeoParquet says of the whole table. Where that names no system, it means degrees.
    pub fn of(field: &Field, geo: &Value) -> Option<Self> {
        let system = |crs: &Value| (!crs.is_null()).then(|| System::of_json(crs));
        if let Some(about) = geo["columns"].get(field.name()) {
            return Some(Self {
                encoding: about["encoding"].as_str().unwrap_or("wkb").to_lowercase(),
                system: about.get("crs").map_or_else(|| Some(System::degrees()), system),
            });
        }
        let encoding = field.extension_type_name()?.strip_prefix("geoarrow.")?.to_owned();
        let about = field
            .extension_type_metadata()
            .and_then(|text| serde_json::from_str::<Value>(text).ok());
        Some(Self { encoding, system: about.and_then(|about| system(&about["crs"])) })
    }

    pub fn column(&self, array: &dyn Array) -> Column {
        let shapes = match &*self.encoding {
            "point" => vertices(array).map(|all| each(all, |own| Shape::Point(own.point))),
            "polygon" | "multipolygon" | "multipoint" => {
                Some(vec![Some(Shape::Other); array.len()])
            }
            _ => None,
        };
        shapes.map_or_else(|| super::column(array), Column::Shapes)
    }
}

fn each<T>(all: Vec<Option<T>>, shape: impl Fn(T) -> Shape) -> Vec<Option<Shape>> {
    all.into_iter().map(|own| own.map(&shape)).collect()
}

/// `None` unless the first value is WKB. PostGIS's kind, which has a system in each value, is left as text.
pub fn in_wkb(values: &[Option<&[u8]>]) -> Option<Column> {
    let first = values.iter().flatten().next()?;
    Shape::of_wkb(first).filter(|_| Shape::system_in_wkb(first).is_none())?;
    let shape = |bytes| Shape::of_wkb(bytes).unwrap_or(Shape::Other);
    Some(Column::Shapes(values.iter().map(|own| own.map(shape)).collect()))
}

/// A pair of numbers, a line, or a list of lines in each row.
pub fn in_lists(array: &dyn Array) -> Option<Column> {
    let pairs = || Some(each(vertices(array)?, |own| Shape::Pair(own.point)));
    let single = || Some(each(lines(array)?, |line| Shape::lines(vec![line])));
    let several = || Some(each(in_each_list(array, lines)?, Shape::lines));
    pairs().or_else(single).or_else(several).map(Column::Shapes)
}

fn lines(array: &dyn Array) -> Option<Vec<Option<Vec<Vertex>>>> {
    in_each_list(array, vertices)
}

/// For each row of an array of lists, what `read` makes of its items.
fn in_each_list<T: Clone>(
    array: &dyn Array,
    read: fn(&dyn Array) -> Option<Vec<Option<T>>>,
) -> Option<Vec<Option<Vec<T>>>> {
    let Lists { rows, items } = Lists::of(array)?;
    let items = read(&items)?;
    Some(
        rows.into_iter().map(|own| Some(items[own?].iter().flatten().cloned().collect())).collect(),
    )
}

/// From a struct of x and y, or a short list of numbers, in each row.
fn vertices(array: &dyn Array) -> Option<Vec<Option<Vertex>>> {
    let floats = |array: &ArrayRef| match super::numbers(array)? {
        Column::Floats(values) => Some(values),
        _ => None,
    };
    let is_there = |own: &Vertex| !own.point.x.is_nan();
    if let Some(members) = array.as_struct_opt() {
        let [x, y, m] = ["x", "y", "m"].map(|name| floats(members.column_by_name(name)?));
        let measure = |row: usize| m.as_ref().map_or(f64::NAN, |all| all[row]);
        let vertex = |(row, (x, y))| {
            Vertex::of(&[x, y, measure(row)], true)
                .filter(|own| is_there(own) && array.is_valid(row))
        };
        return Some(x?.into_iter().zip(y?).enumerate().map(vertex).collect());
    }
    let Lists { rows, items } = Lists::of(array)?;
    let numbers = floats(&items)?;
    let ends_in_measure = matches!(array.data_type(), DataType::FixedSizeList(item, _) if item.name().ends_with("xym"));
    Some(
        rows.into_iter()
            .map(|own| Vertex::of(&numbers[own?], ends_in_measure).filter(is_there))
            .collect(),
    )
}

struct Lists {
    /// Where each lies among the items.
    rows: Vec<Option<Range<usize>>>,
    items: ArrayRef,
}

impl Lists {
    fn of(array: &dyn Array) -> Option<Self> {
        let (offsets, items): (Vec<usize>, _) = match *array.data_type() {
            DataType::List(_) => {
                let lists = array.as_list::<i32>();
                (lists.offsets().iter().map(|&at| at as usize).collect(), lists.values())
            }
            DataType::LargeList(_) => {
                let lists = array.as_list::<i64>();
                (lists.offsets().iter().map(|&at| at as usize).collect(), lists.values())
            }
            DataType::FixedSizeList(_, size) => (
                (0..=array.len()).map(|row| row * size as usize).collect(),
                array.as_fixed_size_list().values(),
            ),
            _ => return None,
        };
        // A slice of a table still has the items of all its rows.
        let first = offsets[0];
        let nulls = array.nulls();
        let row = |(row, &[start, end]): (usize, &[usize; 2])| {
            nulls.is_none_or(|nulls| nulls.is_valid(row)).then(|| start - first..end - first)
        };
        Some(Self {
            rows: offsets.array_windows().enumerate().map(row).collect(),
            items: items.slice(first, offsets[array.len()] - first),
        })
    }
}
