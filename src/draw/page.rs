//! A map as one HTML file, which needs no network unless it is given tiles.

use super::Units;
use super::drawing::{Drawing, colours};
use crate::format::Problem;
use crate::geometry::Pass;
use crate::geometry::{Bounds, Point};
use serde::Serialize;
use std::f64::consts::TAU;

const TEMPLATE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");
/// The passes that a page holds, in all and for one feature.
const MOST_PASSES: usize = 30_000;
const MOST_PASSES_EACH: usize = 500;
/// Coordinates are whole numbers, of which this many span the frame.
const RESOLUTION: f64 = 1e5;
const EQUATOR: f64 = 40_075_016.7;

/// What the script reads.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Content<'a> {
    noun: &'a str,
    caption: &'a str,
    /// Half the frame's width and height.
    frame: [f64; 2],
    /// The distance that 1 stands for, and its unit.
    unit: f64,
    unit_name: &'static str,
    tiles: Option<Tiles<'a>>,
    trips: Vec<Line>,
    features: Vec<Entry<'a>>,
}

/// x and y of each point in turn.
type Line = Vec<i64>;

#[derive(Serialize)]
struct Tiles<'a> {
    url: &'a str,
    /// The north-west corner of the tile of the whole world, and its side.
    corner: [f64; 2],
    side: f64,
}

#[derive(Serialize)]
struct Entry<'a> {
    number: usize,
    summary: &'a str,
    colour: String,
    weight: f64,
    /// All its passes, of which `passes` may be a sample.
    count: usize,
    passes: Vec<PassEntry<'a>>,
}

#[derive(Serialize)]
struct PassEntry<'a> {
    id: &'a str,
    start: &'a str,
    end: &'a str,
    distance: String,
    line: Line,
}

/// The projection of map tiles, in which the world is 1 wide, about the meridian `middle`.
fn web_mercator(degrees: &[Point]) -> Vec<Point> {
    let sum = |part: fn(f64) -> f64| degrees.iter().map(|p| part(p.x.to_radians())).sum::<f64>();
    let middle = sum(f64::sin).atan2(sum(f64::cos)) / TAU;
    let project = |p: &Point| {
        Point::new(
            p.x / 360.0 - (p.x / 360.0 - middle).round(),
            p.y.clamp(-85.0, 85.0).to_radians().tan().asinh() / TAU,
        )
    };
    degrees.iter().map(project).collect()
}

impl Drawing<'_> {
    pub(super) fn page(&self, tiles: Option<&str>) -> Result<String, Problem> {
        let (input, units) = (self.input, Units::of(self.input));
        let data = match tiles {
            Some(_) if !input.is_geographic() => {
                return Err(Problem::new(
                    "tiles need longitude and latitude, and this data is planar",
                ));
            }
            Some(_) => std::borrow::Cow::Owned(
                input.data().with_points(web_mercator(input.original_points())),
            ),
            None => input.plane(),
        };
        let line = |pass: &Pass| pass.line(&data, data.points(), Point::towards);
        let lines: Vec<_> = self.features.iter().map(|feature| line(&feature.passes[0])).collect();
        let frame @ Bounds { min, max } = self.frame(&lines, data.points());
        let (middle, step) = (
            min.towards(max, 0.5),
            Some(frame.diagonal() / RESOLUTION).filter(|&step| step > 1e-200).unwrap_or(1e-9),
        );
        let place = |p: Point| [(p.x - middle.x) / step, (middle.y - p.y) / step];
        let placed = |points: &[Point]| -> Line {
            let mut places: Vec<_> = points
                .iter()
                .map(|&p| place(p).map(|value| value.round().clamp(-1e12, 1e12) as i64))
                .collect();
            places.dedup();
            places.concat()
        };
        let pass_entry = |pass: &Pass| {
            let positions = data.positions(pass.span);
            let (start, end) = (input.time(*positions.start()), input.time(*positions.end()));
            PassEntry {
                id: input.id(pass.span.trajectory),
                start,
                end,
                distance: units.distance(pass.distance),
                line: placed(&line(pass)),
            }
        };
        let most = (MOST_PASSES / self.features.len().max(1)).clamp(10, MOST_PASSES_EACH);
        let entries = self.features.iter().zip(colours(&lines, frame)).zip(self.weights()).map(
            |((feature, colour), weight)| Entry {
                number: feature.number,
                summary: &feature.summary,
                colour: format!("#{:02x}{:02x}{:02x}", colour.0, colour.1, colour.2),
                weight,
                count: feature.passes.len(),
                passes: feature
                    .passes
                    .iter()
                    .step_by(feature.passes.len().div_ceil(most))
                    .map(pass_entry)
                    .collect(),
            },
        );
        let content = Content {
            noun: self.noun,
            caption: &self.caption,
            frame: place(Point::new(max.x, min.y)),
            unit: if tiles.is_some() { step * EQUATOR / (middle.y * TAU).cosh() } else { step },
            unit_name: if input.is_geographic() { "m" } else { "units" },
            tiles: tiles.map(|url| Tiles {
                url,
                corner: place(Point::new(-0.5, 0.5)),
                side: step.recip(),
            }),
            trips: self
                .background()
                .map(|trip| placed(data.get(trip).unwrap_or_default()))
                .collect(),
            features: entries.collect(),
        };
        // Without this, an id could close the element that holds it.
        let json = serde_json::to_string(&content).map_err(Problem::new)?.replace('<', "\\u003c");
        let images = if tiles.is_some() { "https: http:" } else { "'none'" };
        Ok(TEMPLATE.replacen("{images}", images, 1).replacen("{script}", SCRIPT, 1).replacen(
            "{content}",
            &json,
            1,
        ))
    }
}
