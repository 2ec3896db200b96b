//! Tells longitude and latitude by their values.

use crate::Coordinates;
use crate::builder::fault;
use subtraj_engine::geometry::{Bounds, Point, quantile};

/// Whether all but a few of `points` can be longitude and latitude.
pub fn fit_degrees(points: &[Point]) -> bool {
    let misfits =
        points.iter().filter(|&&point| fault(point, Coordinates::Geographic).is_some()).count();
    misfits == 0 || misfits < points.len() && misfits <= (points.len() / 10).max(1)
}

/// Whether `points`, in order, are far more likely degrees than anything else: in range, with small
/// steps, and either away from the origin or spread over much of the globe. A few may be glitches.
pub fn look_like_degrees(points: &[Point]) -> bool {
    let at = |share: f64, value: fn(&Point) -> f64| {
        quantile(points.iter().map(|p| (value(p), 1.0)).collect(), share).unwrap_or(0.0)
    };
    let [min, max] = [0.01, 0.99].map(|share| Point::new(at(share, |p| p.x), at(share, |p| p.y)));
    let [x, y] = [min.x.abs().max(max.x.abs()), min.y.abs().max(max.y.abs())];
    if x.max(y) > 180.0 || x.min(y) > 90.0 || points.iter().all(|p| p.x.fract() == 0.0) {
        return false;
    }
    let steps = points.windows(2).map(|pair| pair[0].distance(pair[1])).filter(|&step| step > 0.0);
    let Some(step) = quantile(steps.map(|step| (step, 1.0)).collect(), 0.5) else { return false };
    let extent = Bounds { min, max }.diagonal();
    let middle = min.towards(max, 0.5).distance(Point::default());
    let is_local = middle > (2.0 * extent).max(3.0) && (step < 0.05 || extent < 2.0);
    is_local || max.x - min.x > 200.0 && step < 3.0
}
