//! The trips that follow a line while it grows, and where they lead it.
//!
//! A trip becomes a *follower* with a fix on the line, and stays one while the line nears its next fix.
//! The line heads for those next fixes, the nearest above all. So it goes where fixes are, and the
//! straight way between two distant ones, which may cut a corner, counts for nothing.

use super::Rules;
use super::fixes::Fixes;
use crate::tuning::{LONG, SECTORS, TURN};
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;
use subtraj_engine::geometry::Point;

struct Follower {
    /// The fix that the line has yet to reach, and the sense in which its trip is read.
    next: usize,
    sense: isize,
    /// The least distance to that fix so far.
    nearest: f64,
    /// For how far it has followed.
    followed: f64,
}

/// A fix that a line has passed.
#[derive(Clone, Copy)]
pub struct Hit {
    pub fix: usize,
    /// The distance along the line from its seed.
    pub place: f64,
    pub weight: f64,
}

/// The end of a growing line.
#[derive(Clone, Copy)]
pub struct Tip {
    pub point: Point,
    /// Of length 1.
    pub heading: Point,
    /// The distance along the line from its seed.
    pub place: f64,
}

/// Where a follower would have the line go.
struct Vote {
    /// From the line's heading, in radians.
    turn: f64,
    /// It agrees with turns that differ by less than this.
    leeway: f64,
    weight: f64,
}

pub struct Followers<'a> {
    fixes: &'a Fixes,
    rules: Rules,
    /// The sense in which trips are read: -1 while the line grows backwards.
    sense: isize,
    by_trip: FxHashMap<usize, Follower>,
    pub hits: Vec<Hit>,
}

impl<'a> Followers<'a> {
    /// A line that had come from afar would have the trips with a fix less than one chord from its `tip`.
    /// That is the `radius`.
    pub fn at_seed(fixes: &'a Fixes, rules: Rules, sense: isize, tip: Tip, radius: f64) -> Self {
        let mut this =
            Self { fixes, rules, sense, by_trip: FxHashMap::default(), hits: Vec::new() };
        let offset = |fix: usize| fixes.all[fix].point - tip.point;
        let along = |fix| Some((fix, fixes.sense_along(fix, tip.heading, sense)?));
        let mut near = Vec::from_iter(fixes.free_near(tip.point, radius).filter_map(along));
        near.sort_by_cached_key(|&(fix, _)| offset(fix).dot(offset(fix)).to_bits());
        for (fix, sense) in near {
            let is_behind = offset(fix).dot(tip.heading) < 0.0;
            if let Some(next) = if is_behind { fixes.next(fix, sense) } else { Some(fix) } {
                this.add(next, sense);
            }
        }
        this
    }

    fn add(&mut self, next: usize, sense: isize) {
        let follower = Follower { next, sense, nearest: f64::INFINITY, followed: 0.0 };
        self.by_trip.entry(self.fixes.all[next].trip).or_insert(follower);
    }

    pub fn count(&self) -> usize {
        self.by_trip.len()
    }

    /// Lets the trips that have followed the line's other half, with these `hits`, lead this one too.
    pub fn credit(&mut self, hits: &[Hit]) {
        for hit in hits {
            if let Some(follower) = self.by_trip.get_mut(&self.fixes.all[hit.fix].trip) {
                follower.followed = follower.followed.max(hit.place);
            }
        }
    }

    /// The line has grown to `tip`. Trips with a free fix there join, and those that it has left go.
    pub fn advance(&mut self, tip: Tip) {
        let fixes = self.fixes;
        let rules = self.rules;
        let step = rules.step();
        let ahead = |fix: usize| (fixes.all[fix].point - tip.point).dot(tip.heading);
        for fix in
            fixes.free_near(tip.point, rules.within).filter(|&fix| ahead(fix).abs() <= step / 2.0)
        {
            if let Some(sense) = fixes.sense_along(fix, tip.heading, self.sense) {
                self.add(fix, sense);
            }
        }
        self.by_trip.retain(|_, follower| {
            follower.followed += step;
            loop {
                let fix = follower.next;
                let offset = fixes.all[fix].point - tip.point;
                let distance = offset.dot(offset).sqrt();
                if distance > rules.within || ahead(fix) > step / 2.0 {
                    follower.nearest = follower.nearest.min(distance);
                    return distance <= follower.nearest + rules.within;
                }
                let aside = offset.cross(tip.heading) / rules.within;
                let weight = follower.weight(rules) * (1.0 - aside * aside).powi(2).max(1e-6);
                self.hits.push(Hit { fix, place: tip.place + ahead(fix), weight });
                let Some(next) = fixes.next(fix, follower.sense) else { return false };
                follower.next = next;
                follower.nearest = f64::INFINITY;
            }
        });
    }

    fn vote(&self, follower: &Follower, tip: Tip) -> Vote {
        let within = self.rules.within;
        let offset = self.fixes.all[follower.next].point - tip.point;
        let nearness = within / offset.dot(offset).sqrt().max(within);
        Vote {
            turn: tip.heading.cross(offset).atan2(tip.heading.dot(offset)),
            leeway: nearness / 2.0 + TAU / SECTORS as f64,
            weight: follower.weight(self.rules) * nearness * nearness,
        }
    }

    /// The direction in which the line goes on, if enough followers agree on one.
    pub fn lead(&self, tip: Tip) -> Option<Point> {
        let votes = Vec::from_iter(self.by_trip.values().map(|follower| self.vote(follower, tip)));
        let mut turn = branch(&votes, self.rules.fewest())?;
        // To the middle of the nearest ridge of the votes.
        for _ in 0..4 {
            let mut sum = 0.0;
            let mut total = 0.0;
            for vote in &votes {
                let weight =
                    vote.weight * (1.0 - ((vote.turn - turn) / vote.leeway).powi(2)).max(0.0);
                sum += weight * vote.turn;
                total += weight;
            }
            turn = if total > 0.0 { sum / total } else { turn };
        }
        Some(tip.heading * turn.cos() + Point::new(-tip.heading.y, tip.heading.x) * turn.sin())
    }
}

impl Follower {
    /// A line keeps to the trips that it has had for long, and not to those that cross it.
    fn weight(&self, rules: Rules) -> f64 {
        (1.0 + self.followed / rules.within).min(LONG)
    }
}

/// The turn that has most of the `votes`, and at least the `fewest`. Going straight on is preferred.
fn branch(votes: &[Vote], fewest: usize) -> Option<f64> {
    const AHEAD: usize = SECTORS / 2;
    let mut counts = [0; SECTORS + 1];
    let mut weights = [0.0; SECTORS + 1];
    for vote in votes {
        let sector = ((vote.turn / TAU + 0.5) * SECTORS as f64).round() as usize;
        counts[sector] += 1;
        weights[sector] += vote.weight;
    }
    let turn = |sector: usize| TAU * (sector as f64 - AHEAD as f64) / SECTORS as f64;
    let draw = |&sector: &usize| {
        let weight = weights[sector - 1..=sector + 1].iter().sum::<f64>() + weights[sector];
        weight * (TURN + turn(sector).cos().max(0.0).powi(4))
    };
    let is_open = |sector: &usize| counts[sector - 1..=sector + 1].iter().sum::<usize>() >= fewest;
    // A line never turns back.
    let open = (AHEAD - SECTORS / 4..=AHEAD + SECTORS / 4).filter(is_open);
    open.max_by(|a, b| draw(a).total_cmp(&draw(b))).map(turn)
}
