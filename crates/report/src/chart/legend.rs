//! The legend of a bar chart. It names each program once, and gives it a key to stand under its bars.

use super::content::Content;
use super::palette::Fill;
use super::sheet::{SMALL, fitted};
use crate::results::Row;
use std::collections::HashMap;
use subtraj_engine::geometry::Point;
use subtraj_harness::experiment::Method;
use subtraj_harness::plan::{Builtin, Kind};
use subtraj_scene::{Align, Label, Scene, text_width};
use subtraj_scene::{RGBColor, WHITE};

/// The size of the names. All lengths here are in pixels.
const TEXT: f64 = 14.0;
const SWATCH_HEIGHT: f64 = 13.0;
/// From one line of the legend to the next.
const LINE: f64 = 34.0;
/// Between two entries of a line.
const GAP: f64 = 20.0;
const LONGEST_NAME: f64 = 560.0;
/// These tell apart several programs of one algorithm.
const VARIANTS: [&str; 9] = ["", "ᵃ", "ᵇ", "ᶜ", "ᵈ", "ᵉ", "ᶠ", "ᵍ", "ʰ"];

/// Programs that differ only in ℓ or m.
struct Family<'a> {
    name: String,
    method: Option<Method>,
    variant: &'static str,
    members: Vec<&'a Row>,
}

pub struct Legend<'a> {
    families: Vec<Family<'a>>,
    /// By label.
    keys: HashMap<&'a str, String>,
    /// The room that the widest key needs.
    pub pitch: f64,
}

/// Of an algorithm without a parameter.
fn initial(method: Method) -> &'static str {
    match method {
        Method::ScL | Method::ScM => "S",
        Method::Psc => "P",
        Method::PscRefined => "R",
        Method::Envelope => "E",
        Method::MapConstruct => "M",
        Method::MapConstructRtree => "T",
        Method::Movetk => "K",
        Method::LowerBound => "L",
    }
}

fn family_name(content: &Content, row: &Row) -> String {
    let name = content.name(row);
    match row.program.builtin() {
        Some(Builtin { parameter: Some(value), .. }) => {
            format!("{name} ").replacen(&format!(" {value} "), " ", 1).trim_end().to_owned()
        }
        None if row.program.kind() == Kind::Original => row.program.name().to_owned(),
        _ => name,
    }
}

impl<'a> Legend<'a> {
    pub fn new(content: &Content, programs: &[&'a Row]) -> Self {
        let mut families = Vec::<Family>::new();
        let mut keys = HashMap::new();
        let mut letters = (0..).map(|count: usize| {
            let letter = char::from(b'a' + (count % 26) as u8);
            letter.to_string().repeat(1 + count / 26)
        });
        for &row in programs {
            let name = family_name(content, row);
            let algorithm = row.program.algorithm();
            let method = algorithm.map(|own| own.method);
            let place = families
                .iter()
                .position(|one| one.name == name && one.method == method)
                .unwrap_or_else(|| {
                    let earlier = families.iter().filter(|one| one.method == method).count();
                    let variant = VARIANTS.get(earlier).unwrap_or(&"*");
                    families.push(Family { name, method, variant, members: Vec::new() });
                    families.len() - 1
                });
            let key = algorithm.map(|own| {
                own.parameter.map_or(initial(own.method).to_owned(), |value| value.to_string())
            });
            let key = key.map(|key| key + families[place].variant).or_else(|| letters.next());
            keys.insert(&*row.program.label, key.unwrap_or_default());
            families[place].members.push(row);
        }
        let pitch = keys.values().map(|key| text_width(key, SMALL) + 4.0).fold(17.0, f64::max);
        Self { families, keys, pitch }
    }

    pub fn key(&self, row: &Row) -> &str {
        &self.keys[&*row.program.label]
    }

    /// Where each family starts, from the legend's top left corner, in lines of this `width`.
    fn places(&self, width: f64) -> Vec<Point> {
        let mut next = Point::new(0.0, 0.0);
        let place = |family: &Family| {
            let own = family.members.len() as f64 * self.pitch
                + 4.0
                + text_width(&family.name, TEXT).min(LONGEST_NAME);
            let start = if next.x > 0.0 && next.x + own > width {
                Point::new(0.0, next.y + LINE)
            } else {
                next
            };
            next = Point::new(start.x + own + GAP, start.y);
            start
        };
        self.families.iter().map(place).collect()
    }

    pub fn height(&self, width: f64) -> f64 {
        self.places(width).last().map_or(0.0, |last| last.y + LINE)
    }

    pub fn draw(&self, scene: &mut Scene, content: &Content, corner: Point, width: f64) {
        for (family, place) in self.families.iter().zip(self.places(width)) {
            let left = corner.x + place.x;
            let top = corner.y + place.y;
            for (slot, row) in family.members.iter().enumerate() {
                let x = left + (slot as f64 + 0.5) * self.pitch;
                // A committed figure is hollow only in some panels, and has its own mark there.
                let fill =
                    Some(Fill::of(row)).filter(|&fill| fill != Fill::Outline || row.is_recorded());
                let block =
                    Block { x, half_width: 0.43 * self.pitch, top, bottom: top + SWATCH_HEIGHT };
                block.fill(scene, content.palette.colour(row), fill.unwrap_or(Fill::Solid));
                scene.text(
                    Point::new(x, top + SWATCH_HEIGHT + 9.0),
                    self.key(row),
                    Label::new(SMALL, Align::Middle),
                );
            }
            let at = Point::new(
                left + family.members.len() as f64 * self.pitch + 4.0,
                top + SWATCH_HEIGHT / 2.0,
            );
            scene.text(
                at,
                &fitted(&family.name, TEXT, LONGEST_NAME.min(corner.x + width - at.x + 1.0)),
                Label::new(TEXT, Align::Start),
            );
        }
    }
}

/// A bar, or its swatch.
#[derive(Clone, Copy)]
pub struct Block {
    pub x: f64,
    pub half_width: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Block {
    pub fn paint(self, scene: &mut Scene, colour: RGBColor) {
        let corners = [
            Point::new(self.x - self.half_width, self.top),
            Point::new(self.x + self.half_width, self.bottom),
        ];
        scene.rectangle(corners, colour);
    }

    pub fn fill(self, scene: &mut Scene, colour: RGBColor, fill: Fill) {
        self.paint(scene, colour);
        let Self { half_width, top, bottom, .. } = self;
        match fill {
            Fill::Outline if bottom - top > 4.0 => {
                Self { half_width: half_width - 2.0, top: top + 2.0, bottom: bottom - 2.0, ..self }
                    .paint(scene, WHITE)
            }
            Fill::Striped => {
                let heights = (1..).map(|stripe| bottom - 5.0 * f64::from(stripe));
                for y in heights.take_while(|&y| y > top + 2.0) {
                    Self { top: y, bottom: y + 1.5, ..self }.paint(scene, WHITE);
                }
            }
            _ => {}
        }
    }
}
