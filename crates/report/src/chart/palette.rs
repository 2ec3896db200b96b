//! A program's colour, which is the same in every chart of a report. Within an algorithm's family
//! only the lightness changes.

use crate::results::{Row, Source};
use std::collections::{BTreeSet, HashMap, HashSet};
use subtraj_harness::plan::{Algorithm, Kind};
use subtraj_scene::RGBColor;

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
        let algorithms = rows.iter().filter_map(|row| row.program.algorithm()).map(of_algorithm);
        let mut taken = Vec::from_iter(HashSet::<_>::from_iter(algorithms.chain(OTHERS)));
        let mut candidates = Vec::from_iter(vivid_colours());
        // Each further colour is the one that is least like all those before it.
        let more = std::iter::from_fn(|| {
            let nearest = |own| taken.iter().map(|&other| squared_distance(own, other)).min();
            let place = (0..candidates.len()).max_by_key(|&place| nearest(candidates[place]))?;
            taken.push(candidates.remove(place));
            taken.last().copied()
        });
        let colours = Vec::from_iter(OTHERS.into_iter().chain(more).take(labels.len()));
        Self(labels.into_iter().cloned().zip(colours.into_iter().cycle()).collect())
    }

    pub fn colour(&self, row: &Row) -> RGBColor {
        row.program.algorithm().map_or_else(|| self.0[&row.program.label], of_algorithm)
    }
}

/// A grid of colours, but for the greys of the axes and those too pale for a line on white.
fn vivid_colours() -> impl Iterator<Item = RGBColor> {
    let levels = || (30..=210).step_by(36);
    let all = levels().flat_map(move |red| {
        levels().flat_map(move |green| levels().map(move |blue| RGBColor(red, green, blue)))
    });
    all.filter(|&RGBColor(red, green, blue)| {
        let brightness = 0.3 * f64::from(red) + 0.6 * f64::from(green) + 0.1 * f64::from(blue);
        brightness < 175.0 && red.max(green).max(blue) - red.min(green).min(blue) >= 72
    })
}

fn squared_distance(a: RGBColor, b: RGBColor) -> u32 {
    let channels = [(a.0, b.0), (a.1, b.1), (a.2, b.2)].into_iter();
    channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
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
