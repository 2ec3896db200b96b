//! Groups rows by trajectory, and puts those of each in order of time.

use subtraj_engine::geometry::Point;

const HOUR: f64 = 3600.0;

/// What had to be done.
#[derive(Clone, Copy, PartialEq)]
pub enum Ordered {
    Already,
    BySorting,
    /// The rows were in order, but the clocks were put back. Later times have gained an hour.
    ByTheClockChange,
}

/// A counting sort of `rows`, which index the `trajectories`, of which there are so many.
pub fn by_trajectory(rows: &[u32], trajectories: &[u32], count: usize) -> Vec<u32> {
    let mut ends = vec![0; count];
    let mut sorted = vec![0; rows.len()];
    rows.iter().for_each(|&row| ends[trajectories[row as usize] as usize] += 1);
    (1..count).for_each(|trajectory| ends[trajectory] += ends[trajectory - 1]);
    for &row in rows.iter().rev() {
        let end = &mut ends[trajectories[row as usize] as usize];
        *end -= 1;
        sorted[*end] = row;
    }
    sorted
}

/// `rows` index `seconds` and `points`. With `is_local` the times may repeat an hour.
pub fn by_time(rows: &mut [u32], seconds: &mut [f64], points: &[Point], is_local: bool) -> Ordered {
    let mut timed = Vec::from_iter(rows.iter().map(|&row| (seconds[row as usize], row)));
    let count = |is_so: fn(f64, f64) -> bool| {
        timed.array_windows().filter(|[one, next]| is_so(one.0, next.0)).count()
    };
    let backward = count(|a, b| a > b);
    if backward == 0 {
        return Ordered::Already;
    } else if backward > 3 * count(|a, b| a < b) {
        // The newest row is first, also among those of one time.
        rows.reverse();
        timed.reverse();
    }
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let sorted = Vec::from_iter(timed.into_iter().map(|own| own.1));
    let length = |rows: &[u32]| -> f64 {
        rows.windows(2)
            .map(|pair| points[pair[0] as usize].distance(points[pair[1] as usize]))
            .sum()
    };
    if is_local && only_repeats_hours(rows, seconds) && length(rows) < length(&sorted) {
        let mut before = f64::NEG_INFINITY;
        let mut gained = 0.0;
        for &row in rows.iter() {
            let time = &mut seconds[row as usize];
            gained += if *time < std::mem::replace(&mut before, *time) { HOUR } else { 0.0 };
            *time += gained;
        }
        return Ordered::ByTheClockChange;
    }
    rows.copy_from_slice(&sorted);
    Ordered::BySorting
}

/// Whether time goes back only at night, and by an hour less the usual time between two rows.
fn only_repeats_hours(rows: &[u32], seconds: &[f64]) -> bool {
    let mut longest = 0f64;
    rows.windows(2).all(|pair| {
        let [from, to] = [pair[0], pair[1]].map(|row| seconds[row as usize]);
        longest = longest.max(to - from);
        let is_night = (to + HOUR).rem_euclid(24.0 * HOUR) < 5.0 * HOUR;
        to >= from || is_night && (0.0..=3.0 * longest).contains(&(to + HOUR - from))
    })
}
