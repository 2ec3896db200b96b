//! Trims a representative to where its bundle really runs beside it.

use super::bundles::Bundle;
use super::track::{Stretch, Track};
use crate::geometry::Point;

/// A representative has a point at each multiple of this distance along its bundle, in metres.
const STEP: f64 = 2.5;
/// A track counts towards such a point if it passes within this many metres to either side.
const HALF_WIDTH: f64 = 100.0;
/// It must also head the same way, within this many degrees.
const WIDEST_ANGLE: f64 = 50.0;

pub fn trimmed(tracks: &[Track], bundle: &Bundle, level: f64) -> Stretch {
    let whole = bundle.representative;
    let [start, end] = whole.ends(tracks);
    let farthest = (1.25 * level).max(50.0).min(start.distance(end) / 2.0);
    let moves =
        || (0..).map(|step| STEP * f64::from(step)).take_while(|&length| length <= farthest);
    let others = bundle.members.iter().filter(|member| member.track != whole.track);
    let others: Vec<Vec<[Point; 2]>> =
        others.map(|member| member.edges(tracks).collect()).collect();
    let is_accompanied =
        |at| is_accompanied(&tracks[whole.track as usize], at, &others, bundle.members.len());
    let from = moves().map(|by| whole.from + by).find(|&at| is_accompanied(at));
    // The last vertex belongs to the edge before it.
    let to = moves().map(|by| whole.to - by).find(|&at| is_accompanied(at - 1e-6));
    let trimmed = Stretch { from: from.unwrap_or(whole.from), to: to.unwrap_or(whole.to), ..whole };
    if trimmed.length() > 0.0 { trimmed } else { whole }
}

/// Whether nine in ten of `size` members cross the perpendicular at this length, heading the same
/// way. `others` holds the edges of those on other tracks.
fn is_accompanied(track: &Track, at: f64, others: &[Vec<[Point; 2]>], size: usize) -> bool {
    let origin = track.point_at(at);
    let [from, to] = track.edge(track.edge_at(at));
    let dx = (to.x - from.x) / from.distance(to);
    let dy = (to.y - from.y) / from.distance(to);
    // In this frame the representative heads along x, and the perpendicular is the y axis.
    let local = |p: Point| {
        let x = p.x - origin.x;
        let y = p.y - origin.y;
        Point::new(x * dx + y * dy, y * dx - x * dy)
    };
    let crosses = |[a, b]: [Point; 2]| {
        a.x <= 0.0
            && b.x >= 0.0
            && b.x - a.x > a.distance(b) * WIDEST_ANGLE.to_radians().cos()
            && a.towards(b, a.x / (a.x - b.x)).y.abs() <= HALF_WIDTH
    };
    let Some(may_miss) = (1 + others.len()).checked_sub((9 * size).div_ceil(10)) else {
        return false;
    };
    let mut missing =
        others.iter().filter(|edges| !edges.iter().any(|edge| crosses(edge.map(local))));
    missing.nth(may_miss).is_none()
}
