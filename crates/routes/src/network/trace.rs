//! Traces lines along the middle of the traffic, the busiest places first.
//!
//! From a seed a line grows both ways, a step at a time, as its `followers` lead it. It ends where too
//! few do, or where it keeps to an earlier line. Then it is drawn anew through the fixes that it passed.

use super::Rules;
use super::fixes::Fixes;
use super::followers::{Followers, Hit, Tip};
use super::laid::Laid;
use super::line::Line;
use crate::resampled::Resampled;
use crate::tuning::{KNOT_FIXES, LONG, SHORT, STEP, STRAIGHT};
use rustc_hash::FxHashMap;
use subtraj_engine::geometry::Point;
use subtraj_engine::{Monitor, Progress};

pub struct Traced {
    pub lines: Vec<Line>,
    /// Over all their steps, the pairs of trips that are on them.
    pub shared: usize,
}

/// A line as it grew. Places count from its seed.
#[derive(Default)]
struct Growth {
    /// The followers at each step.
    counts: Vec<usize>,
    hits: Vec<Hit>,
    /// The place of the last fix that no earlier line accounts for.
    end: f64,
}

struct Tracer {
    fixes: Fixes,
    rules: Rules,
    /// The lines that were kept.
    laid: Laid,
    /// For each fix, whether some line has passed it, which then needs no second try.
    is_tried: Vec<bool>,
}

/// `None` if it is cancelled.
pub fn all(trips: &Resampled, rules: Rules, monitor: &Monitor) -> Option<Traced> {
    let fixes = Fixes::new(trips, rules);
    let seeds = fixes.seeds();
    let mut tracer =
        Tracer { fixes, rules, laid: Laid::new(rules), is_tried: vec![false; seeds.len()] };
    let mut traced = Traced { lines: Vec::new(), shared: 0 };
    for (number, &seed) in seeds.iter().enumerate() {
        if !tracer.fixes.is_taken[seed] && !tracer.is_tried[seed] {
            monitor
                .report(Progress::Tracing { done: number as f64 / seeds.len() as f64 })
                .then_some(())?;
            tracer.trace(seed, &mut traced);
        }
    }
    Some(traced)
}

impl Tracer {
    fn trace(&mut self, seed: usize, traced: &mut Traced) {
        let mut own = Laid::new(self.rules);
        let ahead = self.grow(seed, 1, &mut own, &[]);
        let back = self.grow(seed, -1, &mut own, &ahead.hits);
        let mut hits =
            Vec::from_iter(back.hits.iter().map(|hit| Hit { place: -hit.place, ..*hit }));
        hits.extend(&ahead.hits);
        hits.iter().for_each(|hit| self.is_tried[hit.fix] = true);
        hits.retain(|hit| (-back.end..=ahead.end).contains(&hit.place));
        hits.sort_by(|a, b| a.place.total_cmp(&b.place).then(a.fix.cmp(&b.fix)));
        if self.own_trips(&hits) < self.rules.min_trips {
            return;
        }
        let line = self.through(&hits);
        if line.length() < self.rules.within {
            return;
        }
        let [before, after] = [&back, &ahead]
            .map(|half| half.counts.iter().take(1 + (half.end / self.rules.step()) as usize));
        let counts = Vec::from_iter(before.rev().chain(after).copied());
        let edges = line.points().len() - 1;
        for (index, &[from, to]) in line.points().array_windows().enumerate() {
            self.laid.add([from, to], counts[index * counts.len() / edges]);
            self.fixes.take(from.towards(to, 0.5), (to - from).unit());
        }
        traced.shared += self.shared(&hits);
        traced.lines.push(line);
    }

    /// The trips whose free fixes among the sorted `hits` stand for more than a short stretch.
    fn own_trips(&self, hits: &[Hit]) -> usize {
        let mut stretches = FxHashMap::<usize, [f64; 2]>::default();
        for hit in hits.iter().filter(|hit| !self.fixes.is_taken[hit.fix]) {
            let fix = self.fixes.all[hit.fix];
            let half = fix.spacing / 2.0;
            stretches.entry(fix.trip).or_insert([hit.place - half, 0.0])[1] = hit.place + half;
        }
        stretches.values().filter(|[from, to]| to - from >= SHORT * self.rules.within).count()
    }

    /// Over the steps of a line with these sorted `hits`, the pairs of trips that are on it. A trip is so only
    /// between two consecutive fixes that both are, since one may lie there by chance.
    fn shared(&self, hits: &[Hit]) -> usize {
        let step_of = |hit: &Hit| ((hit.place - hits[0].place) / self.rules.step()) as usize;
        let steps = FxHashMap::from_iter(hits.iter().map(|hit| (hit.fix, step_of(hit))));
        let mut trips = vec![0usize; hits.last().map_or(0, step_of)];
        for (&fix, &one) in &steps {
            if let Some(&other) = self.fixes.next(fix, 1).and_then(|next| steps.get(&next)) {
                trips[one.min(other)..one.max(other)].iter_mut().for_each(|count| *count += 1);
            }
        }
        trips.iter().map(|count| count * count.saturating_sub(1)).sum()
    }

    /// Forwards for a `sense` of 1, and else backwards. `own` holds the line so far, which a loop comes back to.
    fn grow(&self, seed: usize, sense: isize, own: &mut Laid, other_half: &[Hit]) -> Growth {
        let Rules { within, .. } = self.rules;
        let step = self.rules.step();
        let start = self.fixes.all[seed];
        let heading = (start.headings[0] + start.headings[1]).unit() * sense as f64;
        let mut tip = Tip { point: start.point, heading, place: 0.0 };
        let radius = start.spacing.clamp(within, 2.0 * LONG * within);
        let mut followers = Followers::at_seed(&self.fixes, self.rules, sense, tip, radius);
        followers.credit(other_half);
        let mut growth = Growth::default();
        let mut points = vec![tip.point];
        // How far it has lain to the side of an earlier line, in each step since it came onto one.
        let mut offsets = Vec::new();
        loop {
            let earlier = followers.hits.len();
            followers.advance(tip);
            let count = followers.count();
            growth.counts.push(count);
            let forwards = tip.heading * sense as f64;
            let is_under_way = tip.place > within;
            let under = self.laid.under(tip.point, forwards, count);
            match under.or_else(|| own.under(tip.point, forwards, count).filter(|_| is_under_way)) {
                Some(offset) => offsets.push(offset),
                None => {
                    offsets.clear();
                    let free = followers.hits[earlier..]
                        .iter()
                        .filter(|hit| !self.fixes.is_taken[hit.fix]);
                    growth.end = free.map(|hit| hit.place).fold(growth.end, f64::max);
                }
            }
            if self.has_merged(&offsets) || under.is_some() && tip.place == 0.0 {
                break;
            }
            let Some(direction) = followers.lead(tip) else { break };
            let point = tip.point + direction * step;
            let heading = (point - points[points.len().max(2) - 2]).unit();
            tip = Tip { point, heading, place: tip.place + step };
            points.push(point);
            // Its last steps are left out, or it would lie on itself.
            if let [.., from, to, _, _, _] = points[..] {
                own.add(if sense > 0 { [from, to] } else { [to, from] }, 0);
            }
        }
        subtraj_engine::work::record(growth.counts.iter().sum::<usize>() as u64);
        Growth { hits: followers.hits, ..growth }
    }

    /// Whether a line keeps to another, to whose side it has had these `offsets`. One that only crosses
    /// moves steadily from one side to the other.
    fn has_merged(&self, offsets: &[f64]) -> bool {
        let mut latest = offsets.iter().rev();
        let drift = latest.next().zip(latest.nth((SHORT / STEP) as usize - 1));
        drift.is_some_and(|(now, before)| (now - before).abs() < STRAIGHT * self.rules.within)
    }

    /// Through the mean of the sorted `hits` in each step, or in up to 2Δ where they are few.
    fn through(&self, hits: &[Hit]) -> Line {
        let step = self.rules.step();
        let mut knots = Vec::new();
        let mut rest = hits;
        while let [first, ..] = rest {
            let up_to = |length: f64| rest.partition_point(|hit| hit.place <= first.place + length);
            let count = up_to(step).max(up_to(2.0 * self.rules.within).min(KNOT_FIXES));
            let mut knot = Point::default();
            let mut total = 0.0;
            for hit in rest.split_off(..count).unwrap_or_default() {
                total += hit.weight;
                knot = knot.towards(self.fixes.all[hit.fix].point, hit.weight / total);
            }
            knots.push(knot);
        }
        Line::new(knots).smoothed(step)
    }
}
