//! Times that are numbers. They may spell a date, or count some unit; their size and the speeds that
//! they give tell which.

use super::{Clock, DAY, Rows, Times, of_clocks};
use crate::TimeUnit;
use crate::notes::in_doubt;
use crate::projection::ground_distance;
use chrono::{NaiveDate, NaiveTime};
use rustc_hash::FxHashMap;
use std::ops::Range;
use subtraj_engine::geometry::quantile;
use subtraj_engine::message;
use subtraj_engine::message::Setting;

/// The years 1980 to 2100, in seconds since 1970.
pub const OUR_ERA: Range<f64> = 3.15e8..4.1e9;
/// About the same years as days: a spreadsheet's or the modified Julian, MATLAB's, and the Julian.
const DAY_NUMBERS: [Range<f64>; 3] = [2e4..9e4, 7.1e5..7.7e5, 2.43e6..2.49e6];
/// No vehicle goes more metres a second than this, not even an airliner.
const FASTEST: f64 = 400.0;
/// The unit of the times is guessed from this many rows.
const SAMPLE: usize = 5000;

/// Whether `number` counts seconds, or a thousandth, millionth or billionth of them, from 1970 to our era.
pub fn is_recent(number: f64) -> bool {
    [1.0, 1e-3, 1e-6, 1e-9].iter().any(|unit| OUR_ERA.contains(&(number * unit)))
}

pub fn to_seconds(mut numbers: Vec<f64>, rows: Rows, stated: Option<TimeUnit>) -> Times {
    let known = numbers.iter().copied().filter(|number| !number.is_nan());
    let sample: Vec<f64> = known.step_by(1 + numbers.len() / SAMPLE).collect();
    let nearly_all = |holds: &dyn Fn(f64) -> bool| {
        20 * sample.iter().filter(|&&number| holds(number)).count() > 19 * sample.len()
    };
    let in_seconds =
        |seconds, note| Times { seconds, clock: Clock::Seconds, note, ..Times::default() };
    if stated.is_none() && nearly_all(&|number| spelt_date(number).is_some()) {
        numbers.iter_mut().for_each(|number| *number = spelt_date(*number).unwrap_or(f64::NAN));
        return in_seconds(numbers, Some("times read as year, month, day and clock"));
    }
    let Pace { interval, speed, unevenness } = Pace::of(&numbers, rows);
    // 134500 and 134530 may be the digits of a clock. Then they step more evenly as that than as a count.
    let as_clocks = |numbers: &[f64]| {
        Vec::from_iter(numbers.iter().map(|&own| TimeUnit::Hhmmss.to_seconds(own)))
    };
    let may_be_clocks = stated.is_none()
        && nearly_all(&is_clock)
        && numbers.iter().all(|&own| own.is_nan() || is_clock(own));
    let as_clock =
        may_be_clocks.then(|| Pace::of(&as_clocks(&numbers[..numbers.len().min(SAMPLE)]), rows));
    if stated == Some(TimeUnit::Hhmmss)
        || as_clock.is_some_and(|pace| pace.unevenness < 0.9 * unevenness)
    {
        let times = of_clocks(as_clocks(&numbers), rows);
        return Times {
            note: times.note.or(Some("times read as hour, minute and second")),
            ..times
        };
    }
    // With a fix every full minute, both are as even.
    let is_in_doubt = as_clock
        .is_some_and(|pace| pace.interval != interval && pace.unevenness <= unevenness)
        && nearly_all(&|number| number >= 1e4);
    // Without degrees there is no speed, but nothing is logged 200 times a second.
    let is_too_fast = speed.map_or(interval < 0.005, |speed| speed > FASTEST);
    let is_since_1970 = |unit: &TimeUnit| nearly_all(&|n| OUR_ERA.contains(&unit.to_seconds(n)));
    let are_days = is_too_fast && nearly_all(&|n| DAY_NUMBERS.iter().any(|days| days.contains(&n)));
    let guess = [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns]
        .into_iter()
        .find(is_since_1970)
        .or(are_days.then_some(TimeUnit::D));
    match stated.or(guess) {
        Some(TimeUnit::S) => in_seconds(numbers, None),
        Some(unit) => {
            numbers.iter_mut().for_each(|number| *number = unit.to_seconds(*number));
            let note =
                if unit == TimeUnit::D { "times read as days" } else { "times scaled to seconds" };
            in_seconds(numbers, Some(note))
        }
        None if is_in_doubt => {
            let [count, clock] =
                [TimeUnit::S, TimeUnit::Hhmmss].map(|unit| Setting::TimeUnit.set_to(unit).into());
            Times { warning: Some(in_doubt(count, clock)), ..in_seconds(numbers, None) }
        }
        None if rows.degrees.is_none() => Times { seconds: numbers, ..Times::default() },
        None if is_too_fast => Times {
            seconds: numbers,
            warning: Some(message![
                "as seconds the times would give impossible speeds, so their unit is unknown; name it with ",
                Setting::TimeUnit,
            ]),
            ..Times::default()
        },
        None => in_seconds(numbers, None),
    }
}

fn is_clock(number: f64) -> bool {
    (0.0..24e4).contains(&number) && number % 1e4 < 6e3 && number % 100.0 < 60.0
}

/// Such as 20240131, and with two more digits each for the hour, the minute and the second.
fn spelt_date(number: f64) -> Option<f64> {
    let mut whole = number as u64;
    let mut of_day = number.fract();
    let parts =
        [1e7, 1e9, 1e11, 1e13].iter().position(|&least| (least..10.0 * least).contains(&number))?;
    for (seconds, limit) in [(DAY / 24.0, 24), (60.0, 60), (1.0, 60)].into_iter().take(parts).rev()
    {
        of_day += seconds * Some(whole % 100).filter(|&count| count < limit)? as f64;
        whole /= 100;
    }
    let year = Some(whole / 10_000).filter(|year| (1800..2100).contains(year))?;
    let date =
        NaiveDate::from_ymd_opt(year as i32, (whole / 100 % 100) as u32, (whole % 100) as u32)?;
    let is_whole = parts == 3 || number.fract() == 0.0;
    is_whole.then(|| date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 + of_day)
}

/// The usual step from one row of a trajectory to the next.
#[derive(Clone, Copy)]
struct Pace {
    interval: f64,
    /// In metres for one unit of the times, while it moves.
    speed: Option<f64>,
    /// The sum of the logarithms of the factors by which the steps differ from the usual one.
    unevenness: f64,
}

impl Pace {
    fn of(numbers: &[f64], rows: Rows) -> Self {
        let mut latest = FxHashMap::default();
        let mut intervals = Vec::new();
        let mut speeds = Vec::new();
        for (row, trajectory) in rows.trajectories.iter().enumerate().take(SAMPLE) {
            let Some(before) = latest.insert(trajectory, row) else { continue };
            let interval = (numbers[row] - numbers[before]).abs();
            if interval > 0.0 {
                intervals.push((interval, 1.0));
                let step = rows.degrees.map(|all| ground_distance(all[before], all[row]));
                speeds.extend(step.filter(|&step| step > 0.0).map(|step| (step / interval, 1.0)));
            }
        }
        let interval = quantile(intervals.clone(), 0.5).unwrap_or(1.0);
        // Neither rounding nor a pause counts: only factors from 1.001 to about 1000.
        let factors = intervals.iter().map(|own| (own.0 / interval).ln().abs());
        let unevenness = factors.filter(|own| (1e-3..7.0).contains(own)).sum();
        Self { interval, speed: quantile(speeds, 0.5), unevenness }
    }
}
