//! What a map shows, whether of routes or of clusters, and how it is coloured.

use super::Units;
use crate::Pass;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::path::Path;
use subtraj_engine::Cluster;
use subtraj_engine::geometry::{Bounds, Point, Span, frechet, length};
use subtraj_engine::message::counted;
use subtraj_formats::{FileError, Input, Problem, file};
use subtraj_scene::RGBColor;

/// Okabe and Ito's colours, less yellow and black, and two of Tol's.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(51, 34, 136),
    RGBColor(86, 180, 233),
    RGBColor(136, 34, 85),
];
/// The red, green and blue of a network's segments.
const QUIET_AND_BUSY: [[f64; 2]; 3] = [[60.0, 20.0], [175.0, 20.0], [235.0, 100.0]];
/// Two lines are neighbours, and get different colours, if they meet in a grid with this many cells
/// along the frame's diagonal.
const CELLS: f64 = 50.0;
/// The background holds about this many vertices at most.
const MOST_BACKGROUND: usize = 300_000;

pub struct Drawing<'a> {
    pub input: &'a Input,
    /// The grey background.
    pub trips: Vec<Span>,
    pub features: Vec<Feature<'a>>,
    /// The sorted positions of the vertices that no feature's line goes through.
    pub left_out: &'a [u32],
    /// Whether places that lie far apart get a panel each.
    pub has_panels: bool,
    /// Segments never overlap, so they need no colours to tell them apart, and no passes beside them.
    pub is_network: bool,
    /// What a feature is called.
    pub noun: &'static str,
    /// What its popularity counts.
    pub counts: &'static str,
    pub caption: String,
}

/// A route, a segment or a cluster.
pub struct Feature<'a> {
    pub number: usize,
    pub summary: String,
    pub popularity: usize,
    /// In the file's own coordinates.
    pub line: Vec<Point>,
    /// A cluster's centre is the first.
    pub passes: Cow<'a, [Pass]>,
}

/// Draws the trajectories of `input` in grey, members in pale colours and centres in bold ones, to
/// an `.svg`, `.png` or `.html` file. Spans that are not in the data are left out.
pub fn draw(path: impl AsRef<Path>, input: &Input, clusters: &[Cluster]) -> Result<(), FileError> {
    draw_with_tiles(path.as_ref(), input, clusters, None)
}

/// `tiles` is the address of an HTML map's background.
pub fn draw_with_tiles(
    path: &Path,
    input: &Input,
    clusters: &[Cluster],
    tiles: Option<&str>,
) -> Result<(), FileError> {
    let mut drawing = Drawing::of_clusters(input, clusters);
    if is_page(path) {
        drawing.measure();
    }
    drawing.save(path, tiles)
}

/// What [`draw`] writes to an `.html` file.
pub fn page_of_clusters(input: &Input, clusters: &[Cluster]) -> Result<String, Problem> {
    let mut drawing = Drawing::of_clusters(input, clusters);
    drawing.measure();
    drawing.page(None)
}

/// Whether `path` names an HTML map.
pub fn is_page(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"))
}

/// Fails unless `path` names a kind of map.
pub fn check_map_output(path: &Path) -> Result<(), FileError> {
    match is_page(path) || subtraj_scene::ImageFormat::of(path).is_some() {
        true => Ok(()),
        false => Err(Problem::new("unknown kind of map; use .svg, .png or .html").in_file(path)),
    }
}

impl<'a> Drawing<'a> {
    /// Clusters keep the numbers that they have in files, from 0. Distances are not measured.
    pub fn of_clusters(input: &'a Input, clusters: &[Cluster]) -> Self {
        let data = input.data();
        let units = Units::of(input);
        let feature = |(number, cluster): (usize, &Cluster)| {
            let centre = data.get(cluster.centre)?;
            let pass = |&span: &Span| data.get(span).map(|_| Pass::whole(span));
            let others = cluster.members.iter().filter(|&&member| member != cluster.centre);
            Some(Feature {
                number,
                summary: format!(
                    "{}, {}",
                    counted(cluster.members.len(), "member"),
                    units.distance(length(centre))
                ),
                popularity: cluster.members.len(),
                line: input.originals_in(cluster.centre).to_vec(),
                passes: [&cluster.centre].into_iter().chain(others).filter_map(pass).collect(),
            })
        };
        let features: Vec<_> = clusters.iter().enumerate().filter_map(feature).collect();
        let whole = |(trajectory, points): (usize, &[Point])| Span {
            trajectory,
            first: 0,
            last: points.len() - 1,
        };
        let trajectories = counted(data.trajectory_count(), "trajectory");
        let caption = if features.is_empty() {
            format!("{trajectories}.")
        } else {
            format!("{trajectories}, {}.", counted(features.len(), "cluster"))
        };
        Self {
            input,
            trips: data.trajectories().enumerate().map(whole).collect(),
            features,
            left_out: &[],
            has_panels: false,
            is_network: false,
            noun: "Cluster",
            counts: "member",
            caption,
        }
    }

    /// Takes the members' distances, which only a page shows.
    fn measure(&mut self) {
        let points = |pass: &Pass| self.input.data().get(pass.span).unwrap_or_default();
        for (centre, others) in
            self.features.iter_mut().filter_map(|feature| feature.passes.to_mut().split_first_mut())
        {
            for pass in others {
                pass.distance = frechet(points(centre), points(pass));
            }
        }
    }

    pub fn save(&self, path: &Path, tiles: Option<&str>) -> Result<(), FileError> {
        check_map_output(path)?;
        match is_page(path) {
            true => file::replace(path, self.page(tiles).map_err(|problem| problem.in_file(path))?),
            false => super::save_picture(&self.scene(900.0), path),
        }
    }

    /// The trips of the background, which on large data are a sample.
    pub(super) fn background(&self) -> impl Iterator<Item = Span> {
        let stride = 1 + self.input.data().vertex_count() / MOST_BACKGROUND;
        self.trips
            .iter()
            .copied()
            .step_by(stride.min(1 + self.trips.len() / 1000))
            .filter(|&trip| self.input.data().get(trip).is_some())
    }

    fn highest_popularity(&self) -> usize {
        self.features.iter().map(|feature| feature.popularity).max().unwrap_or(1)
    }

    /// For each feature.
    pub(super) fn weights(&self) -> Vec<f64> {
        let most = self.highest_popularity();
        self.features.iter().map(|feature| weight(feature.popularity, most)).collect()
    }

    /// For the features, which have these `lines`. A network darkens with its flow.
    pub(super) fn colours(&self, lines: &[Vec<Point>], frame: Bounds) -> Vec<RGBColor> {
        match self.is_network {
            true => self.weights().into_iter().map(shade).collect(),
            false => unlike_their_neighbours(lines, frame),
        }
    }

    /// The lowest popularity, the highest, and the powers of ten that lie well between.
    pub(super) fn legend(&self) -> Vec<LegendEntry> {
        let most = self.highest_popularity();
        let Some(least) = self.features.iter().map(|feature| feature.popularity).min() else {
            return Vec::new();
        };
        let between = (1..=most.max(1).ilog10())
            .map(|power| 10usize.pow(power))
            .filter(|own| (2 * least..=most / 2).contains(own));
        let mut counts = Vec::from_iter([least].into_iter().chain(between).chain([most]));
        counts.dedup();
        let entry = |count: usize| {
            let weight = weight(count, most);
            let colour = if self.is_network { shade(weight) } else { RGBColor(90, 90, 90) };
            LegendEntry { text: counted(count, self.counts), weight, colour }
        };
        counts.into_iter().map(entry).collect()
    }
}

/// A sample of line, and what it stands for.
pub(super) struct LegendEntry {
    pub text: String,
    pub weight: f64,
    pub colour: RGBColor,
}

/// The width of a line: from thin for a lone member to 1 for the `most` popular.
fn weight(popularity: usize, most: usize) -> f64 {
    if popularity < 2 { 0.12 } else { 0.12 + 0.88 * (popularity as f64 / most as f64).sqrt() }
}

fn shade(weight: f64) -> RGBColor {
    let [red, green, blue] =
        QUIET_AND_BUSY.map(|[quiet, busy]| (quiet + weight * (busy - quiet)) as u8);
    RGBColor(red, green, blue)
}

/// Gives each of `lines` in turn the colour that is rarest among its neighbours so far.
fn unlike_their_neighbours(lines: &[Vec<Point>], frame: Bounds) -> Vec<RGBColor> {
    let side = (frame.diagonal() / CELLS).max(1e-200);
    let mut used = FxHashMap::<[i64; 2], [u32; COLOURS.len()]>::default();
    let colour = |(index, line): (usize, &Vec<Point>)| {
        let along = line.windows(2).flat_map(|pair| {
            let steps = (2.0 * pair[0].distance(pair[1]) / side).ceil().clamp(1.0, 200.0);
            (0..=steps as u32).map(move |step| pair[0].towards(pair[1], f64::from(step) / steps))
        });
        let mut cells: Vec<_> = along
            .map(|p| [p.x, p.y].map(|value| (value / side).floor().clamp(-1e15, 1e15) as i64))
            .collect();
        cells.dedup();
        let around = || {
            cells
                .iter()
                .flat_map(|&[x, y]| (0..9).map(move |near| [x + near % 3 - 1, y + near / 3 - 1]))
        };
        let clashes = |colour: &usize| {
            around().filter_map(|cell| used.get(&cell)).map(|counts| counts[*colour]).sum::<u32>()
        };
        let chosen = (0..COLOURS.len())
            .map(|offset| (index + offset) % COLOURS.len())
            .min_by_key(clashes)
            .unwrap_or(0);
        cells.iter().for_each(|&cell| used.entry(cell).or_default()[chosen] += 1);
        COLOURS[chosen]
    };
    lines.iter().enumerate().map(colour).collect()
}
