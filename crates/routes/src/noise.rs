//! Averages away the noise of a receiver that stands still, so that it traces no way.
//!
//! One step of a real way tends to continue the one before, and one of noise does not. Of a window of
//! such steps only the fix nearest to their mean is kept. That is repeated on the fixes that are left:
//! a slow walk shows its direction after a round, and a parked device ends as a few fixes.

use crate::tuning::{AIMLESS, NOISE_WINDOW, WANDERING, WIDEST_NOISE};
use subtraj_engine::geometry::{Bounds, Point, length};

/// A vertex, with its number in its trajectory.
pub type Fix = (usize, Point);

fn is_noise(window: &[Fix], is_metric: bool) -> bool {
    let mut along = 0.0;
    let mut most = 0.0;
    for three in window.windows(3) {
        let [a, b, c] = [three[0].1, three[1].1, three[2].1];
        along += (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y);
        most += (a.squared_distance(b) + b.squared_distance(c)) / 2.0;
    }
    if along >= AIMLESS * most {
        return false;
    }
    let points = Vec::from_iter(window.iter().map(|fix| fix.1));
    let goes_nowhere = length(&points) > WANDERING * points[0].distance(points[points.len() - 1]);
    match is_metric {
        true => goes_nowhere && Bounds::of(points).diagonal() <= WIDEST_NOISE,
        // Planar data has no known unit, so there it must go to and fro. A random walk is a way.
        false => goes_nowhere && along < -AIMLESS * most,
    }
}

/// The fix nearest to their mean.
pub fn most_central(window: &[Fix]) -> Fix {
    let mean = Point::mean(window.iter().map(|fix| fix.1));
    let nearer =
        |a: &&Fix, b: &&Fix| a.1.squared_distance(mean).total_cmp(&b.1.squared_distance(mean));
    *window.iter().min_by(nearer).unwrap_or(&window[0])
}

/// The first fix and the last are always kept. Each round but the last takes away a tenth at least.
pub fn without_noise(mut fixes: Vec<Fix>, is_metric: bool) -> Vec<Fix> {
    loop {
        let mut kept = Vec::new();
        let mut rest = &fixes[..];
        let mut follows_noise = false;
        while rest.len() > NOISE_WINDOW / 3 {
            let steps = NOISE_WINDOW.min(rest.len() - 1);
            let is_noise = is_noise(&rest[..=steps], is_metric);
            if is_noise {
                // The fix with which a stop begins tells when the trip arrived.
                kept.extend((!follows_noise).then_some(rest[0]));
                kept.push(most_central(&rest[1..steps]));
                rest = &rest[steps..];
            } else {
                kept.extend(&rest[..NOISE_WINDOW / 4]);
                rest = &rest[NOISE_WINDOW / 4..];
            }
            follows_noise = is_noise;
        }
        kept.extend(rest);
        if 10 * kept.len() > 9 * fixes.len() {
            return kept;
        }
        fixes = kept;
    }
}
