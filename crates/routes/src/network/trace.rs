//! Traces lines along the middle of the traffic, the busiest places first.
//!
//! A line grows a step at a time. Its last steps are swept as a centre, and the members are its
//! *followers*. The next point is the middle of where most of them go, straight on for preference. So
//! trips join and leave as it grows, and it keeps to a ridge of the traffic. It ends where too few
//! follow, or where it runs onto an earlier line.

use super::Rules;
use super::laid::{Laid, Overlap};
use super::line::{Line, cell};
use crate::ground::Ground;
use crate::resampled::Resampled;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::f64::consts::TAU;
use subtraj_engine::geometry::Point;
use subtraj_engine::sweeping::{Direction, Interval, Members, Sweep};
use subtraj_engine::{Monitor, Progress};

/// A trip is a follower of a growing line if it has followed this many last points of it.
const TAIL: usize = 7;
/// It must have kept within this many Δ of them.
pub const FOLLOWING: f64 = 0.75;
/// The line's next point is drawn towards the followers within this many Δ of it.
const RIDGE: f64 = 0.5;
/// A line ends once it has lain on an earlier one for this many steps. It is so many because a line
/// that crosses at a small angle lies on the other for a while too.
const LONGEST_OVERLAP: usize = 14;
/// It ends after this many steps if it also has the earlier line's heading.
const LONGEST_ALONG: usize = 3;
/// A follower's heading is taken over this many steps ahead.
const AHEAD: f64 = 3.0;
/// Headings are counted in this many sectors of the circle. Three neighbouring sectors make a branch.
const SECTORS: usize = 24;
/// The line takes the branch with the most followers, but prefers to go straight on: followers that
/// turn at a right angle or more count only about this share as much.
const TURN: f64 = 0.1;
/// A follower weighs this many times as much if it has a real fix within three steps, and as many times
/// again if it has one within a single step.
const NEAR_A_FIX: f64 = 5.0;
/// A trip's rate of fixes is measured over one of these numbers of steps to either side.
const AROUND: [u32; 4] = [16, 32, 64, 128];
/// That is the first which holds this many fixes.
const ENOUGH_FIXES: u32 = 4;
/// A line is kept only if it has this share of the real fixes that its followers' rates would give it.
/// With fewer it is a corner that trips with few fixes all cut alike.
const EVIDENCE: f64 = 0.6;

pub struct Traced {
    pub lines: Vec<Line>,
    /// Over all their points, the pairs of followers.
    pub shared: usize,
}

/// A point of a line, with its followers and their real fixes, as found and as expected.
#[derive(Clone, Copy, Default)]
struct Step {
    point: Point,
    trips: usize,
    fixes: f64,
    expected: f64,
}

struct Follower {
    /// Where it is one step on.
    next: Point,
    sector: usize,
    /// Between two far fixes a trip says little of where the way lies.
    weight: f64,
    fixes: f64,
    expected: f64,
}

struct Tracer<'a> {
    ground: &'a Ground,
    rules: Rules,
    sweep: Sweep,
    /// The lines that were kept.
    laid: Laid,
}

/// `None` if it is cancelled.
pub fn all(trips: &Resampled, rules: Rules, monitor: &Monitor) -> Option<Traced> {
    let ground = Ground::whole(trips, FOLLOWING * rules.within, rules.either_direction, true);
    let mut tracer =
        Tracer { ground: &ground, rules, sweep: Sweep::default(), laid: Laid::new(rules) };
    let seeds = seeds(&ground, rules);
    let mut tried = Laid::new(rules);
    let mut traced = Traced { lines: Vec::new(), shared: 0 };
    for (number, &seed) in seeds.iter().enumerate() {
        if number % 64 == 0 {
            monitor
                .report(Progress::Tracing { done: number as f64 / seeds.len() as f64 })
                .then_some(())?;
        }
        let tail: Vec<_> =
            ground.curves.points(Interval::new(seed + 1 - TAIL as u32, seed)).collect();
        let edge = [tail[TAIL - 2], tail[TAIL - 1]];
        if [&tracer.laid, &tried].iter().any(|own| own.under(edge, None) > Overlap::None) {
            continue;
        }
        let Some(steps) = tracer.through(tail) else { continue };
        let points = smoothed(&steps);
        let sum = |of: fn(&Step) -> f64| steps.iter().map(of).sum::<f64>();
        let is_kept = steps.iter().any(|step| step.trips >= rules.min_trips)
            && sum(|step| step.fixes) >= EVIDENCE * sum(|step| step.expected);
        let among = if is_kept { &mut tracer.laid } else { &mut tried };
        points.array_windows().zip(&steps).for_each(|(&edge, step)| among.add(edge, step.trips));
        if is_kept {
            traced.shared += steps.iter().map(|step| step.trips * (step.trips - 1)).sum::<usize>();
            traced.lines.push(Line::new(points));
        }
    }
    subtraj_engine::work::record(tracer.sweep.steps);
    Some(traced)
}

/// A column for each place and heading that enough trips may share, the busiest first.
fn seeds(ground: &Ground, rules: Rules) -> Vec<u32> {
    let curves = &ground.curves;
    let mut places = FxHashMap::default();
    for column in
        curves.trajectories().iter().flat_map(|trip| trip.first + TAIL as u32 - 1..trip.last)
    {
        let here = curves.point(column);
        let heading = curves.point(column + 1) - curves.point(column - 1);
        let octant = [heading.x > 0.0, heading.y > 0.0, heading.x.abs() > heading.y.abs()];
        places.entry((cell(here, rules.step()), octant)).or_insert((0, column)).0 += 1;
    }
    // A way's trips may fall into two cells and two octants.
    let mut busy: Vec<(usize, u32)> =
        places.into_values().filter(|place| 4 * place.0 >= rules.min_trips).collect();
    busy.sort_by_key(|&(count, column)| (Reverse(count), column));
    busy.into_iter().map(|place| place.1).collect()
}

fn smoothed(steps: &[Step]) -> Vec<Point> {
    let inner = steps
        .windows(3)
        .map(|three| three[0].point.towards(three[2].point, 0.5).towards(three[1].point, 0.5));
    [steps[0].point].into_iter().chain(inner).chain([steps[steps.len() - 1].point]).collect()
}

impl Tracer<'_> {
    /// The line that goes on from a stretch of a trip, traced forwards and then back from its start.
    fn through(&mut self, tail: Vec<Point>) -> Option<Vec<Step>> {
        let mut own = Laid::new(self.rules);
        let ahead = self.grow(tail, Direction::Forward, &mut own);
        let start = ahead.get(..TAIL)?.iter().rev().map(|step| step.point).collect();
        let mut steps = self.grow(start, Direction::Backward, &mut own);
        steps.reverse();
        steps.extend(ahead);
        Some(steps)
    }

    /// The steps after `points`. `own` holds the line so far, which a loop comes back to.
    fn grow(&mut self, mut points: Vec<Point>, direction: Direction, own: &mut Laid) -> Vec<Step> {
        let forwards = |edge: &[Point]| {
            if direction == Direction::Forward { [edge[0], edge[1]] } else { [edge[1], edge[0]] }
        };
        let mut steps = Vec::new();
        let mut overlap = 0;
        let mut along = 0;
        while overlap < LONGEST_OVERLAP
            && along < LONGEST_ALONG
            && let Some(step) = self.next(&points[points.len() - TAIL..], direction)
        {
            let heading = (step.point - points[points.len() - 1])
                * if direction == Direction::Forward { 1.0 } else { -1.0 };
            let edge = [step.point - heading, step.point];
            (overlap, along) =
                match self.laid.under(edge, Some(step.trips)).max(own.under(edge, None)) {
                    Overlap::None => (0, 0),
                    Overlap::Askew => (overlap + 1, along),
                    Overlap::Along => (overlap + 1, along + 1),
                };
            if overlap > 0 && steps.is_empty() && direction == Direction::Forward {
                return steps;
            }
            points.push(step.point);
            steps.push(step);
            if steps.len() > 3 {
                own.add(forwards(&points[points.len() - 4..]), step.trips);
            }
        }
        steps.truncate(steps.len() - overlap);
        steps
    }

    fn next(&mut self, tail: &[Point], direction: Direction) -> Option<Step> {
        let tip = tail[TAIL - 1];
        let radius = RIDGE * self.rules.within;
        let mut followers = self.followers(tail, direction);
        let branch = self.branch(&followers)?;
        followers.retain(|follower| are_neighbours(follower.sector, branch));
        // From where the line was heading, so that it keeps to its own ridge beside a busier one.
        let turn = TAU * branch as f64 / SECTORS as f64;
        let heading = (tip - tail[TAIL - 3]).unit();
        let mut point = tip
            + (heading * turn.cos() + Point::new(-heading.y, heading.x) * turn.sin())
                * self.rules.step();
        for _ in 0..4 {
            point = middle(&followers, |next| {
                (1.0 - next.squared_distance(point) / (radius * radius)).max(0.0)
            })?;
        }
        followers.retain(|follower| follower.next.distance(point) <= radius);
        let sum = |of: fn(&Follower) -> f64| followers.iter().map(of).sum();
        let step = Step {
            point,
            trips: followers.len(),
            fixes: sum(|one| one.fixes),
            expected: sum(|one| one.expected),
        };
        (step.trips >= self.rules.fewest() && point.distance(tip) > self.rules.step() / 4.0)
            .then_some(step)
    }

    /// The sector in which the line goes on.
    fn branch(&self, followers: &[Follower]) -> Option<usize> {
        let mut counts = [0; SECTORS];
        followers.iter().for_each(|follower| counts[follower.sector] += 1);
        let trips = |sector: usize| {
            (SECTORS - 1..=SECTORS + 1).map(|own| counts[(sector + own) % SECTORS]).sum::<usize>()
        };
        let cosine = |sector: usize| (TAU * sector as f64 / SECTORS as f64).cos();
        let draw = |sector: &usize| {
            (trips(*sector) + counts[*sector]) as f64 * (TURN + cosine(*sector).max(0.0).powi(4))
        };
        let open = (0..SECTORS)
            .filter(|&sector| trips(sector) >= self.rules.fewest() && cosine(sector) > -0.5);
        open.max_by(|a, b| draw(a).total_cmp(&draw(b)))
    }

    /// One for each trip that has followed `tail` and goes on.
    fn followers(&mut self, tail: &[Point], direction: Direction) -> Vec<Follower> {
        let ground = self.ground;
        let spaces = self.ground.spaces();
        let space = spaces.facing(direction);
        let tip = tail[TAIL - 1];
        self.sweep.start_at(space, tail[0]);
        tail[1..].iter().for_each(|&point| self.sweep.advance_to(space, point, Members::Shortest));
        let curves = space.curves;
        let heading = (tip - tail[TAIL - 3]).unit();
        let forward = |column: u32| spaces.turn(direction, Interval::new(column, column)).first;
        let of_one_trip = self
            .sweep
            .runs()
            .chunk_by(|a, b| ground.owner(forward(a.first)) == ground.owner(forward(b.first)));
        let follower = |runs: &[subtraj_engine::sweeping::Run]| {
            let gap = |column: &u32| curves.point(*column).squared_distance(tip);
            let column = runs
                .iter()
                .flat_map(|run| run.first..=run.last)
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            let left = (1..=AHEAD as u32 + 1)
                .take_while(|ahead| curves.is_present(column + ahead))
                .last()?;
            let foot = tip.along(curves.point(column), curves.point(column + 1)).clamp(-0.5, 0.5);
            let after = |steps: f64| {
                let place = (foot + steps).min(left.into());
                let edge = (place as u32).min(left - 1);
                curves
                    .point(column + edge)
                    .towards(curves.point(column + edge + 1), place - f64::from(edge))
            };
            let course = after(AHEAD) - after(0.0);
            let turn = heading.cross(course).atan2(heading.dot(course)) / TAU;
            let around = |reach| ground.around(forward(column + 1), reach);
            let near =
                [1, 3].into_iter().filter(|&reach| ground.fixes_in(around(reach)) > 0).count();
            let mut stretches = AROUND.into_iter().map(around);
            let wide = stretches
                .find(|&own| ground.fixes_in(own) >= ENOUGH_FIXES)
                .unwrap_or(around(AROUND[3]));
            Some(Follower {
                next: after(1.0),
                sector: ((turn + 1.0) * SECTORS as f64).round() as usize % SECTORS,
                weight: NEAR_A_FIX.powi(near as i32),
                fixes: ground.fixes_in(around(0)).into(),
                expected: f64::from(ground.fixes_in(wide)) / f64::from(wide.len()),
            })
        };
        of_one_trip.filter_map(follower).collect()
    }
}

fn are_neighbours(sector: usize, other: usize) -> bool {
    (sector + SECTORS + 1 - other) % SECTORS <= 2
}

/// The mean of where `followers` go, each weighed by its `nearness` too.
fn middle(followers: &[Follower], nearness: impl Fn(Point) -> f64) -> Option<Point> {
    let origin = followers.first()?.next;
    let mut sum = Point::default();
    let mut total = 0.0;
    for follower in followers {
        let weight = follower.weight * nearness(follower.next);
        (sum, total) = (sum + (follower.next - origin) * weight, total + weight);
    }
    (total > 0.0).then(|| origin + sum * total.recip())
}
