//! Every pass of given lines. Each line is swept as a centre over each batch of trips, and a sweep
//! looks only at the trips that come by the line's start. A network's segments are counted by its own rule.

use super::cut::{self, Cut};
use super::ground::{Ground, is_long_enough};
use super::lines::{Given, Lines};
use super::network::count::{self, Link};
use super::passes::{self, Sighting};
use super::resampled::{Resampled, Sampling};
use super::settings::Scale;
use super::{RouteOptions, checked};
use crate::Pass;
use crate::tuning::{MOST_SAMPLES, SHORT, STEP};
use serde::{Deserialize, Serialize};
use subtraj_engine::geometry::{Bounds, Point, length};
use subtraj_engine::message::{Message, Setting, as_key, counted};
use subtraj_engine::parameter::Subject;
use subtraj_engine::sweeping::{FrechetTable, Interval, Members, Sweep, pack};
use subtraj_engine::{ClusterError, InvalidParameter, Monitor, Span};
use subtraj_formats::Input;
use subtraj_formats::Notes;

/// The passes of some lines, and the settings that gave them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Matches {
    /// As given, as the lines' file records it, or as chosen.
    pub within: f64,
    /// As given, or as the lines' file records it.
    pub either_direction: bool,
    /// What the trajectories were cut into.
    pub trips: Vec<Span>,
    /// How they were cut, in words.
    pub notes: Vec<String>,
    /// What was odd about the lines, in words.
    pub warnings: Vec<String>,
    /// One for each line, in their order. A stretch of a trip may pass several, unless they are a network's.
    pub routes: Vec<Match>,
    pub(super) left_out: Vec<u32>,
    /// The notes and the warnings, with the settings that they mention still to be spelt.
    pub(crate) messages: Notes,
}

/// A line, and who took it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    /// The number that it has as a route or a segment, or else its place among the lines, from 1.
    pub number: usize,
    /// The nodes at its start and its end, if it is a network's segment.
    pub nodes: Option<[usize; 2]>,
    /// Its id in its file.
    pub name: String,
    /// In the data's own coordinates.
    pub line: Vec<Point>,
    /// The distance along it.
    pub length: f64,
    /// The number of different trips among its passes.
    pub trips: usize,
    /// The number of different ids among them.
    pub ids: usize,
    /// The time that it takes at the median pace of the passes that have times.
    pub median_seconds: Option<f64>,
    /// Each follows all of it, or is a pass of a [`Segment`](crate::Segment). They are in the order of the trips.
    pub passes: Vec<Pass>,
}

/// Finds every pass of `lines` in the trips of `input`.
pub fn match_lines(
    lines: &Lines,
    input: &Input,
    options: &RouteOptions,
    monitor: &Monitor,
) -> Result<Matches, ClusterError> {
    checked(options, || find(lines, input, options, monitor))
}

fn find(
    lines: &Lines,
    input: &Input,
    options: &RouteOptions,
    monitor: &Monitor,
) -> Result<Matches, ClusterError> {
    let is_usable = |Given { line, .. }: &Given| {
        !line.is_empty() && line.iter().all(|p| p.x.abs() <= 1e100 && p.y.abs() <= 1e100)
    };
    InvalidParameter::unless(
        lines.all.iter().all(is_usable),
        Subject::Other("routes"),
        "lines of finite points",
    )?;
    let placed: Vec<_> =
        lines.all.iter().map(|own| input.projection.to_metres(&own.line)).collect();
    let cut = cut::trips(input, options);
    let lengths = Vec::from_iter(placed.iter().map(|line| length(line)));
    let recorded = lines.made_with.within.filter(|&within| within > 0.0);
    let within = options.within.or(recorded).unwrap_or_else(|| {
        let usual =
            passes::median(lengths.iter().copied().filter(|&length| length > 0.0).collect());
        Scale::of(input.data(), &cut, input.is_geographic()).within_for(usual.unwrap_or(1.0))
    });
    InvalidParameter::unless(
        lengths.iter().sum::<f64>() / (STEP * within) < *MOST_SAMPLES.end(),
        Setting::Within,
        "larger: tracing the lines at that distance would take too much memory",
    )?;
    let either_direction = options.either_direction || lines.made_with.either_direction;
    let centres: Vec<_> = placed.iter().map(|line| Resampled::along(line, within)).collect();
    let look = |trips: &Resampled| {
        Batch::new((input, &cut), trips, within, either_direction).passes_of(&centres)
    };
    let links = lines.all.iter().map(|own| Some(Link { ends: own.nodes?, line: &own.line }));
    let traffic = match links.collect::<Option<Vec<_>>>() {
        Some(links) => count::passes_of(&links, (input, &cut), within, either_direction, monitor)?,
        None => {
            passes::gather((input, &cut), within, Sampling::Even, centres.len(), monitor, look)?
        }
    };
    let matched = |(given, passes): (&Given, Vec<Pass>)| Match {
        number: given.number,
        nodes: given.nodes,
        name: given.name.clone(),
        line: given.line.clone(),
        length: input.length_of(&given.line),
        trips: passes::count_trips(&passes),
        ids: passes::count_ids(input, &passes),
        median_seconds: passes::median_seconds(&passes),
        passes,
    };
    let routes = lines.all.iter().zip(traffic).map(matched).collect();
    let warnings = lines
        .warnings
        .iter()
        .cloned()
        .chain(oddities(&centres, lines, input, within).map(Message::from))
        .collect();
    let messages = Notes { said: cut.notes(input.data().trajectory_count()), warnings };
    let Cut { trips, left_out, .. } = cut;
    Ok(Matches {
        within,
        either_direction,
        trips,
        notes: Message::all_spelt(&messages.said, as_key),
        warnings: Message::all_spelt(&messages.warnings, as_key),
        messages,
        routes,
        left_out,
    })
}

fn oddities(
    centres: &[Vec<Point>],
    lines: &Lines,
    input: &Input,
    within: f64,
) -> impl Iterator<Item = String> {
    let data = Bounds::of(input.data().points().iter().copied());
    let is_far =
        |line: &Vec<Point>| data.gap_squared(&Bounds::of(line.iter().copied())) > within * within;
    let far = centres
        .iter()
        .all(is_far)
        .then(|| "no line comes near the data; are both in the same coordinates?".to_owned());
    let is_point =
        |(centre, given): &(&Vec<Point>, &Given)| centre.len() < 2 && given.nodes.is_none();
    let points = centres.iter().zip(&lines.all).filter(is_point).count();
    let points = (points > 0)
        .then(|| format!("{} too short for any trip to follow", counted(points, "line")));
    far.into_iter().chain(points)
}

/// Some trips, laid out for sweeps.
struct Batch<'a> {
    input: &'a Input,
    cut: &'a Cut,
    trips: &'a Resampled,
    ground: Ground,
    /// Between samples. Two lines that are Δ apart keep within this, however their samples fall.
    reach: f64,
}

impl<'a> Batch<'a> {
    fn new(
        (input, cut): (&'a Input, &'a Cut),
        trips: &'a Resampled,
        within: f64,
        either_direction: bool,
    ) -> Self {
        let reach = within.hypot(STEP * within / 2.0);
        Self {
            input,
            cut,
            trips,
            ground: Ground::whole(trips, reach, either_direction, false),
            reach,
        }
    }

    fn passes_of(&self, centres: &[Vec<Point>]) -> Vec<Sighting> {
        let mut sweep = Sweep::default();
        let mut table = FrechetTable::default();
        let mut all = Vec::new();
        let space = self.ground.spaces().forward;
        for (line, centre) in centres.iter().enumerate().filter(|(_, centre)| centre.len() > 1) {
            sweep.start_at(space, centre[0]);
            for &point in &centre[1..] {
                if sweep.runs().is_empty() {
                    break;
                }
                sweep.advance_to(space, point, Members::Longest);
            }
            let mut own = Vec::<Pass>::new();
            // The first column is a gap, so it stands for a centre that is no part of the trips.
            pack::longest(sweep.runs(), Interval::new(0, 0), |member| {
                own.extend(self.pass(centre, member, &mut table))
            });
            passes::sort(&mut own);
            // A line that goes there and back is offered by a trip and by its reverse.
            own.dedup_by(|pass, kept| {
                pass.trip == kept.trip && pass.from.midpoint(pass.to) < kept.to
            });
            all.extend(own.into_iter().map(|pass| Sighting { line, pass }));
        }
        subtraj_engine::work::record(sweep.steps);
        all
    }

    /// `member`, from where it comes nearest to the start of `centre` to where it does to its end.
    fn pass(&self, centre: &[Point], member: Interval, table: &mut FrechetTable) -> Option<Pass> {
        let ground = &self.ground;
        let ends = [centre[0], centre[centre.len() - 1]];
        let visits = [self.visit(member.first, ends[0]), self.visit(member.last, ends[1])];
        let [first, last] = [0, 1].map(|end| {
            let gap = |column: &u32| ground.curves.point(*column).squared_distance(ends[end]);
            (visits[end].first..=visits[end].last).min_by(|a, b| gap(a).total_cmp(&gap(b)))
        });
        let nearest = first.zip(last).filter(|(first, last)| first < last);
        let nearest = nearest.map(|(first, last)| Interval::new(first, last));
        // On a crooked line those places may leave out much of a pass. A short one needs them, since a
        // trip that crosses it is near all of it.
        let whole = (length(centre) >= SHORT * self.reach).then_some(member);
        let is_long = |&columns: &Interval| is_long_enough(columns, centre.len() as u32);
        let trimmed = nearest.into_iter().chain(whole).find(is_long)?;
        let stretch = ground.stretch(trimmed);
        let trip = self.trips.spans[stretch.trip as usize];
        let [start, end] =
            [(trimmed.first, ends[0]), (trimmed.last, ends[1])].map(|(column, end)| {
                let window = self.trips.places(ground.stretch(ground.around(column, 1)));
                nearest_place(self.input.data().trajectory(trip.trajectory), window, end)
            });
        let places = if stretch.is_reversed { [end, start] } else { [start, end] };
        let is_pass = places[0] < places[1]
            && ground.fixes_in(Interval::new(visits[0].first, visits[1].last)) > 0;
        is_pass.then_some(())?;
        table.set_centre(centre.iter().copied());

        let distance = match table.distance_to(ground.curves.points(trimmed), f64::INFINITY) {
            distance if distance <= self.reach => distance,
            _ => table.distance_to(ground.curves.points(member), f64::INFINITY),
        };
        let number = self.trips.numbers[stretch.trip as usize];
        let pass = passes::between(self.input, self.cut, number, places, self.reach);
        Some(Pass { is_reversed: stretch.is_reversed, distance, ..pass })
    }

    /// The columns about `column` that stay within reach of `place`. Two laps share them.
    fn visit(&self, column: u32, place: Point) -> Interval {
        let is_near =
            |column: &u32| self.ground.curves.point(*column).distance(place) <= self.reach;
        let first = (0..column).rev().take_while(is_near).last();
        Interval::new(
            first.unwrap_or(column),
            (column..).take_while(is_near).last().unwrap_or(column),
        )
    }
}

/// The place of `trajectory` that is nearest to `point`, from the first of two places to the second.
fn nearest_place(trajectory: &[Point], [from, to]: [f64; 2], point: Point) -> f64 {
    let on_edge = |edge: usize| {
        let start = trajectory[edge];
        let end = trajectory[edge + 1];
        let offset = edge as f64;
        let share =
            point.along(start, end).max((from - offset).max(0.0)).min((to - offset).min(1.0));
        (start.towards(end, share).squared_distance(point), offset + share)
    };
    let nearest =
        (from as usize..to.ceil() as usize).map(on_edge).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map_or(from, |nearest| nearest.1)
}
