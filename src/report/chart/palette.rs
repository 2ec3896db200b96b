//! A program's colour, which is the same in every chart of a report.
//!
//! The families take hues that stay apart under colour blindness (blue, orange, and those of Okabe
//! and Ito), and within a family only the lightness changes.

use crate::harness::experiment::Method;
use crate::harness::plan::{Program, Runner};
use crate::report::results::Row;
use plotters::style::RGBColor;
use std::collections::{BTreeSet, HashMap};

/// For commands: Tol's muted scheme.
const OTHERS: [RGBColor; 6] = [
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
    RGBColor(204, 102, 119),
    RGBColor(68, 170, 153),
    RGBColor(170, 68, 153),
    RGBColor(221, 204, 119),
];

#[derive(Clone, Copy)]
pub struct Style {
    pub colour: RGBColor,
    pub fill: Fill,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    Solid,
    /// An exhaustive run.
    Striped,
    /// Not measured here.
    Outline,
}

pub struct Palette(HashMap<String, Style>);

impl Palette {
    pub fn new(rows: &[Row]) -> Self {
        let commands: BTreeSet<&str> = rows
            .iter()
            .filter(|row| row.program.builtin().is_none())
            .map(|row| &*row.program.label)
            .collect();
        let others: HashMap<&str, RGBColor> =
            commands.into_iter().zip(OTHERS.into_iter().cycle()).collect();
        let style = |program: &Program| match program.runner {
            Runner::Command(_) => Style { colour: others[&*program.label], fill: Fill::Solid },
            Runner::Recorded(builtin) => {
                Style { colour: colour(builtin.method, builtin.parameter), fill: Fill::Outline }
            }
            Runner::Builtin(builtin) => Style {
                colour: colour(builtin.method, builtin.parameter),
                fill: if builtin.exhaustive { Fill::Striped } else { Fill::Solid },
            },
        };
        Self(rows.iter().map(|row| (row.program.label.clone(), style(&row.program))).collect())
    }

    pub fn style(&self, label: &str) -> Style {
        self.0[label]
    }
}

fn colour(method: Method, parameter: Option<u32>) -> RGBColor {
    // From the light colour at 2^from to the dark one at 2^to.
    let shade = |light: [f64; 3], dark: [f64; 3], from: f64, to: f64| {
        let share = parameter
            .map_or(0.6, |value| ((f64::from(value).log2() - from) / (to - from)).clamp(0.0, 1.0));
        let [red, green, blue] =
            std::array::from_fn(|i| (light[i] + share * (dark[i] - light[i])) as u8);
        RGBColor(red, green, blue)
    };
    match method {
        Method::ScL => shade([170.0, 210.0, 240.0], [8.0, 60.0, 140.0], 2.0, 6.0),
        Method::ScM => shade([253.0, 200.0, 120.0], [180.0, 70.0, 0.0], 1.0, 4.0),
        Method::Psc => RGBColor(0, 158, 115),
        Method::PscRefined => RGBColor(20, 20, 20),
        Method::Envelope => RGBColor(204, 121, 167),
        Method::MapConstruct => RGBColor(150, 150, 150),
        Method::MapConstructRtree => RGBColor(136, 34, 85),
        Method::Movetk => RGBColor(86, 180, 233),
    }
}
