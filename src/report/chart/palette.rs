//! A program's colour, which is the same in every chart of a report. Within an algorithm's family
//! only the lightness changes.

use crate::harness::plan::{Algorithm, Kind};
use crate::report::results::{Row, Source};
use plotters::style::{Color, HSLColor, RGBColor};
use std::collections::{BTreeSet, HashMap};

/// For the first commands: from Tol's muted scheme.
const OTHERS: [RGBColor; 6] = [
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(204, 102, 119),
    RGBColor(68, 170, 153),
    RGBColor(170, 68, 153),
    RGBColor(221, 204, 119),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    Solid,
    /// An exhaustive run.
    Striped,
    /// Not measured here.
    Outline,
}

impl Fill {
    pub fn of(row: &Row) -> Self {
        match row.source {
            Source::Measured if row.program.kind() == Kind::Exhaustive => Self::Striped,
            Source::Measured => Self::Solid,
            _ => Self::Outline,
        }
    }
}

/// The colours of commands, by label.
#[derive(Default)]
pub struct Palette(HashMap<String, RGBColor>);

impl Palette {
    pub fn new(rows: &[Row]) -> Self {
        let commands = rows.iter().filter(|row| row.program.algorithm().is_none());
        let labels: BTreeSet<&String> = commands.map(|row| &row.program.label).collect();
        // Steps of the golden ratio never come back to a hue.
        let more = (0..).map(|step: u32| {
            let (red, green, blue) = HSLColor(
                (0.03 + 0.618_034 * f64::from(step)).fract(),
                0.7,
                [0.3, 0.62, 0.45][step as usize % 3],
            )
            .rgb();
            RGBColor(red, green, blue)
        });
        Self(labels.into_iter().cloned().zip(OTHERS.into_iter().chain(more)).collect())
    }

    pub fn colour(&self, row: &Row) -> RGBColor {
        row.program.algorithm().map_or_else(|| self.0[&row.program.label], of_algorithm)
    }
}

/// Towards white for a positive `share`, and towards black for a negative one.
pub fn lightened(RGBColor(red, green, blue): RGBColor, share: f64) -> RGBColor {
    let end = if share > 0.0 { 255.0 } else { 0.0 };
    let [red, green, blue] =
        [red, green, blue].map(|own| (f64::from(own) + share.abs() * (end - f64::from(own))) as u8);
    RGBColor(red, green, blue)
}

fn of_algorithm(algorithm: Algorithm) -> RGBColor {
    let [red, green, blue] = algorithm.method.entry().colour;
    let doublings = algorithm.parameter.map_or(0.0, |value| f64::from(value).log2() - 4.0);
    lightened(RGBColor(red, green, blue), (-0.22 * doublings).clamp(-0.6, 0.66))
}
