//! Where a table has its coordinates, and what they mean.

mod choice;
mod degrees;

use super::names::Finder;
use super::number::Numbers;
use super::sample::Sample;
use super::shape::Shape;
use crate::builder::fault;
use crate::column::Column;
use crate::system::System;
use crate::{Angles, Coordinates};
use subtraj_engine::geometry::Point;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Columns([usize; 2]),
    /// A shape a row. A bare pair has the latitude first, unless it cannot be one.
    Cell {
        column: usize,
        is_y_first: bool,
    },
}

#[derive(Clone)]
pub struct Position {
    pub place: Place,
    pub coordinates: Coordinates,
    pub system: Option<System>,
    angles: Angles,
    /// The columns that say E or W, and N or S.
    hemispheres: [Option<usize>; 2],
    numbers: Numbers,
}

impl Position {
    fn new(place: Place, coordinates: Coordinates) -> Self {
        Self {
            place,
            coordinates,
            system: None,
            angles: Angles::Degrees,
            hemispheres: [None; 2],
            numbers: Numbers::default(),
        }
    }

    pub fn columns(&self) -> [usize; 2] {
        match self.place {
            Place::Columns(both) => both,
            Place::Cell { column, .. } => [column; 2],
        }
    }

    pub fn uses(&self, column: usize) -> bool {
        self.columns().contains(&column) || self.hemispheres.contains(&Some(column))
    }

    /// Those that it [`Self::uses`], with that of x first.
    pub fn all_columns(&self) -> Vec<usize> {
        let mut all = Vec::from_iter(
            self.columns().into_iter().chain(self.hemispheres.into_iter().flatten()),
        );
        all.dedup();
        all
    }

    /// The [`Self::shape`] of each row of [`Self::all_columns`], where that is a point which takes no
    /// parsing. Elsewhere it is NaN.
    pub fn of_typed(&self, columns: &[&Column]) -> Vec<Point> {
        const NONE: Point = Point { x: f64::NAN, y: f64::NAN };
        match (self.place, columns) {
            (Place::Columns(_), [Column::Floats(x), Column::Floats(y)])
                if self.angles == Angles::Degrees =>
            {
                x.iter().zip(y).map(|(&x, &y)| Point::new(x, y)).collect()
            }
            (
                Place::Columns(_),
                [
                    x @ (Column::Floats(_) | Column::Wholes(_)),
                    y @ (Column::Floats(_) | Column::Wholes(_)),
                ],
            ) => {
                let angle = |column: &Column, row| self.angles.to_degrees(column.number(row));
                (0..x.len()).map(|row| Point::new(angle(x, row), angle(y, row))).collect()
            }
            (Place::Cell { is_y_first, .. }, [Column::Shapes(shapes)]) => {
                let point = |shape: &Option<Shape>| match *shape {
                    Some(Shape::Point(own) | Shape::Pair(own)) if is_y_first => {
                        Point::new(own.y, own.x)
                    }
                    Some(Shape::Point(own) | Shape::Pair(own)) => own,
                    _ => NONE,
                };
                shapes.iter().map(point).collect()
            }
            _ => vec![NONE; columns[0].len()],
        }
    }

    /// `shape` with x first.
    #[inline]
    pub fn in_order(&self, shape: Shape) -> Shape {
        if matches!(self.place, Place::Cell { is_y_first: true, .. }) {
            shape.swapped()
        } else {
            shape
        }
    }

    /// What `fields` hold. An error has the column, and completes a sentence about its value.
    #[inline]
    pub fn shape(&self, fields: &[&str]) -> Result<Shape, (usize, &'static str)> {
        match self.place {
            Place::Columns(columns) => {
                let coordinate = |axis: usize| {
                    let value = self
                        .numbers
                        .parse(fields[columns[axis]])
                        .map_err(|cause| (columns[axis], cause))?;
                    let side = self.hemispheres[axis].and_then(|column| fields.get(column));
                    let is_negative =
                        side.is_some_and(|side| side.starts_with(['S', 'W', 's', 'w']));
                    Ok(self.angles.to_degrees(if is_negative { -value.abs() } else { value }))
                };
                Ok(Shape::Point(Point::new(coordinate(0)?, coordinate(1)?)))
            }
            Place::Cell { column, .. } => match Shape::parse(fields[column]) {
                Some(shape) => Ok(self.in_order(shape)),
                None => {
                    Err((column, "is no point or line in WKT or WKB, and no list of positions"))
                }
            },
        }
    }

    /// The row's position, or the first of its line.
    pub fn of(&self, row: &[&str]) -> Option<Point> {
        self.shape(row).ok()?.first().filter(|&point| fault(point, self.coordinates).is_none())
    }

    /// Whatever their range, but without the lost fixes at 0, 0.
    fn points(&self, sample: &Sample) -> Vec<Point> {
        let points = sample.rows.iter().filter_map(|row| self.shape(row).ok()?.first());
        points.filter(|&point| point != Point::default()).collect()
    }

    pub fn has_lines(&self, sample: &Sample) -> bool {
        let is_line =
            |text| matches!(Shape::parse(text), Some(Shape::Lines(lines)) if !lines.is_empty());
        matches!(self.place, Place::Cell { column, .. } if sample.values(column).take(50).any(is_line))
    }

    pub fn describe(&self, finder: Finder) -> String {
        let [x, y] = self.columns().map(|column| finder.label(column));
        let unit = match self.angles {
            Angles::Degrees => String::new(),
            unit => format!(" (in {unit})"),
        };
        match (self.place, self.coordinates) {
            (Place::Cell { .. }, _) => format!("geometry: {x}"),
            (_, Coordinates::Planar) => format!("x: {x}, y: {y}"),
            (_, Coordinates::Geographic) => format!("longitude: {x}, latitude: {y}{unit}"),
        }
    }
}
