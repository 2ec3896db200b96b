//! Chooses Δ from how widely the trips on one way scatter across it. Ways that lie farther apart than
//! that are then told apart, however large the trips are.

use super::{sample, share_with};
use crate::cut::Cut;
use crate::ground::Ground;
use crate::grow::draw;
use crate::resampled::Resampled;
use crate::settings::{Scale, round};
use subtraj_engine::InvalidParameter;
use subtraj_engine::geometry::quantile;
use subtraj_engine::sweeping::{Interval, Members, Sweep, pack};
use subtraj_formats::Input;

/// The scatter is measured on a share of the trips, with about this many samples.
const SAMPLES: f64 = 3e5;
/// It is measured at this many random places.
const PLACES: u32 = 1000;
/// At each, trips are compared if they run side by side for this many steps before and after it.
const REACH: u32 = 5;
/// Δ is this many times the scatter: seven standard deviations, where the trips scatter normally.
const SCATTERS: f64 = 16.0;
/// Δ is at least this share of the distance within which the scatter was measured. Otherwise trips
/// without noise would give a Δ of 0.
const FINEST: f64 = 1.0 / 8.0;
/// Trips that fill that distance evenly have a scatter of this share of it. Their way may then be wider
/// still, so the distance is doubled.
const FILLED: f64 = 0.2;

pub fn choose(input: &Input, cut: &Cut, scale: &Scale) -> Result<f64, InvalidParameter> {
    let mut within = scale.usual_within();
    loop {
        let trips = sample(input, cut, within, share_with(SAMPLES, cut, within))?;
        let Some(scatter) = scatter(&trips, within) else { return Ok(within) };
        if scatter < FILLED * within || round(2.0 * within) > scale.widest() {
            return Ok(scale.at_least((SCATTERS * scatter).max(FINEST * within)).min(within));
        }
        within = round(2.0 * within);
    }
}

/// The lower quartile of the distances between trips side by side, which a second way hardly raises.
fn scatter(trips: &Resampled, within: f64) -> Option<f64> {
    let ground = Ground::whole(trips, within, false, false);
    let mut sweep = Sweep::default();
    let mut gaps = Vec::new();
    let curves = &ground.curves;
    let places = (1..=PLACES).map(|place| (draw(place) * (curves.width() - 1) as f64) as u32);
    for column in places.filter(|&column| curves.is_present(column)) {
        let centre = ground.around(column, REACH);
        if centre.len() <= 2 * REACH {
            continue;
        }
        let place = curves.point(column);
        let mut own = Vec::new();
        let gap = |member: Interval| {
            let to_edge = |edge: u32| {
                let [from, to] = [edge, edge + 1].map(|end| curves.point(end));
                place.distance(from.towards(to, place.along(from, to).clamp(0.0, 1.0)))
            };
            (member.first..member.last).map(to_edge).min_by(f64::total_cmp)
        };
        pack::longest(
            sweep.over(ground.spaces().forward, centre, Members::Longest),
            centre,
            |member| own.extend(gap(member)),
        );
        // Each place counts alike, however busy it is.
        gaps.extend(own.iter().map(|&gap| (gap, (own.len() as f64).recip())));
    }
    quantile(gaps, 0.25)
}
