//! Chooses Δ from how widely the trips on one way scatter across it. Ways that lie farther apart than
//! that are then told apart, however large the trips are.

use crate::cut::Cut;
use crate::ground::Ground;
use crate::grow::draw;
use crate::resampled::{Resampled, Sampling};
use crate::settings::{Scale, round};
use crate::tuning::{FILLED, FINEST, SCATTER_PLACES, SCATTERS, SHORT, STEP, SWEPT_SAMPLES};
use subtraj_engine::InvalidParameter;
use subtraj_engine::geometry::quantile;
use subtraj_engine::sweeping::{Interval, Members, Sweep, pack};
use subtraj_formats::Input;

pub fn choose(input: &Input, cut: &Cut, scale: &Scale) -> Result<f64, InvalidParameter> {
    let mut within = scale.usual_within();
    loop {
        let sample = cut.sample(cut.share_with(SWEPT_SAMPLES, within));
        let trips = Resampled::of(input.data(), cut, within, Sampling::Even, sample)?;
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
    let reach = (SHORT / STEP) as u32;
    let places =
        (1..=SCATTER_PLACES).map(|place| (draw(place) * (curves.width() - 1) as f64) as u32);
    for column in places.filter(|&column| curves.is_present(column)) {
        let centre = ground.around(column, reach);
        if centre.len() <= 2 * reach {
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
