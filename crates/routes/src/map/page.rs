//! A map as one HTML file, which needs no network unless it is given tiles.

use super::Units;
use super::drawing::Drawing;
use super::surface::Surface;
use crate::Pass;
use serde::Serialize;
use std::borrow::Cow;
use std::f64::consts::{PI, TAU};
use subtraj_engine::geometry::{Bounds, Point};
use subtraj_formats::Problem;
use subtraj_scene::RGBColor;

const TEMPLATE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");
/// A page holds at most this many passes.
const MOST_PASSES: usize = 30_000;
/// It holds at most this many of one feature.
const MOST_PASSES_EACH: usize = 500;
/// A page's coordinates are whole numbers, of which this many span the frame's diagonal.
const RESOLUTION: f64 = 1e5;
/// A page's lines are thinned, more in each round, until they take no more bytes than this.
const LARGEST: usize = 8_000_000;
/// Thinning drops a vertex that is nearer to the one before than this many of the page's units, times a
/// factor that doubles with each round.
const FINEST: i64 = 20;

/// What the script reads.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Content<'a> {
    noun: &'a str,
    caption: &'a str,
    /// What a feature's popularity counts.
    counts: &'a str,
    legend: Vec<PageLegendEntry>,
    /// Half the frame's width and height.
    frame: [f64; 2],
    /// The distance that 1 stands for, and its unit.
    unit: f64,
    /// In Mercator's projection that holds at the equator. These are the y of the middle, and of 1.
    mercator: Option<[f64; 2]>,
    unit_name: &'static str,
    tiles: Option<Tiles<'a>>,
    trips: Vec<Coordinates>,
    features: Vec<PageFeature<'a>>,
}

/// x and y of each point in turn.
type Coordinates = Vec<i64>;

#[derive(Serialize)]
struct Tiles<'a> {
    url: &'a str,
    /// The north-west corner of the tile of the whole world, and its side.
    corner: [f64; 2],
    side: f64,
}

#[derive(Serialize)]
struct PageFeature<'a> {
    number: usize,
    summary: &'a str,
    colour: String,
    weight: f64,
    popularity: usize,
    line: Coordinates,
    /// All its passes, of which `passes` may be a sample.
    count: usize,
    passes: Vec<PassEntry<'a>>,
}

#[derive(Serialize)]
struct PageLegendEntry {
    text: String,
    colour: String,
    weight: f64,
}

fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[derive(Serialize)]
struct PassEntry<'a> {
    id: &'a str,
    start: Cow<'a, str>,
    end: Cow<'a, str>,
    distance: String,
    line: Coordinates,
}

impl Drawing<'_> {
    pub fn page(&self, tiles: Option<&str>) -> Result<String, Problem> {
        if tiles.is_some() && !self.input.is_geographic() {
            return Err(Problem::new("tiles need longitude and latitude, and this data is planar"));
        }
        let mut json = self.content(tiles, 1)?;
        for thinning in (1..10).map(|step| 1 << step) {
            if json.len() > LARGEST {
                json = self.content(tiles, thinning)?;
            }
        }
        let images = if tiles.is_some() { "https: http:" } else { "'none'" };
        Ok(TEMPLATE.replacen("{images}", images, 1).replacen("{script}", SCRIPT, 1).replacen(
            "{content}",
            &json,
            1,
        ))
    }

    /// With more `thinning`, lines are coarser and fewer of them are shown.
    fn content(&self, tiles: Option<&str>, thinning: usize) -> Result<String, Problem> {
        let input = self.input;
        let units = Units::of(self.input);
        let surface = Surface::new(input, self.left_out, tiles.is_some());
        let line = |pass: &Pass| surface.pass(pass);
        let lines: Vec<_> =
            self.features.iter().map(|feature| surface.line(&feature.line)).collect();
        let frame @ Bounds { min, max } = self.frames(&lines, &surface.some_vertices())[0];
        let middle = min.towards(max, 0.5);
        let step =
            Some(frame.diagonal() / RESOLUTION).filter(|&step| step > 1e-200).unwrap_or(1e-9);
        let least_step = if thinning > 1 { FINEST * thinning as i64 } else { 1 };
        let place = |p: Point| [(p.x - middle.x) / step, (middle.y - p.y) / step];
        let placed = |points: &[Point]| -> Coordinates {
            let mut places: Vec<_> = points
                .iter()
                .map(|&p| place(p).map(|value| value.round().clamp(-1e12, 1e12) as i64))
                .collect();
            let last = places.last().copied();
            places.dedup_by(|next, kept| {
                (next[0] - kept[0]).abs().max((next[1] - kept[1]).abs()) < least_step
            });
            places.extend(last.filter(|last| Some(last) != places.last()));
            places.concat()
        };
        let pass_entry = |pass: &Pass| {
            let positions = input.data().positions(pass.span);
            let start = input.time(*positions.start());
            let end = input.time(*positions.end());
            PassEntry {
                id: input.id(pass.span.trajectory),
                start,
                end,
                distance: units.distance(pass.distance),
                line: placed(&line(pass)),
            }
        };
        let most = (MOST_PASSES / self.features.len().max(1))
            .clamp(2, MOST_PASSES_EACH)
            .div_ceil(thinning.isqrt());
        let entries =
            self.features.iter().zip(self.colours(&lines, frame)).zip(self.weights()).map(
                |((feature, colour), weight)| PageFeature {
                    number: feature.number,
                    summary: &feature.summary,
                    colour: css(colour),
                    weight,
                    popularity: feature.popularity,
                    line: placed(&surface.line(&feature.line)),
                    count: feature.passes.len(),
                    passes: feature
                        .passes
                        .iter()
                        .step_by(feature.passes.len().div_ceil(most).max(1))
                        .map(pass_entry)
                        .collect(),
                },
            );
        let content = Content {
            noun: self.noun,
            caption: &self.caption,
            counts: self.counts,
            legend: self
                .legend()
                .into_iter()
                .map(|own| PageLegendEntry {
                    text: own.text,
                    colour: css(own.colour),
                    weight: own.weight,
                })
                .collect(),
            frame: place(Point::new(max.x, min.y)),
            unit: step * surface.unit_at(Point::default()),
            mercator: surface.mercator.map(|_| [middle.y, step]),
            unit_name: if input.is_geographic() { "m" } else { "units" },
            tiles: tiles.map(|url| Tiles {
                url,
                corner: place(Point::new(-PI, PI)),
                side: TAU / step,
            }),
            trips: self
                .background()
                .step_by(thinning.isqrt())
                .map(|trip| placed(&surface.trip(trip)))
                .collect(),
            features: entries.collect(),
        };
        // Without this, an id could close the element that holds it.
        Ok(serde_json::to_string(&content).map_err(Problem::of)?.replace('<', "\\u003c"))
    }
}
