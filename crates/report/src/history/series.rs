//! A metric of one program over its builds, and the builds at which it moved.

use statrs::statistics::{Data, Median, Statistics};
use std::collections::BTreeMap;
use subtraj_harness::compare::Ratio;
use subtraj_harness::metric::Metric;

const CONFIDENCE: f64 = 0.95;
/// Few runs give no useful interval, so a cost that moved by this factor in every one counts too.
const OBVIOUS: f64 = 1.25;
/// Time below this is the noise of starting a process.
const TIME_FLOOR: f64 = 0.002;

/// By case and repeat.
pub type Samples = BTreeMap<(String, u32), f64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// It differs from the build before.
    Step,
    /// It differs from the last marked build, by changes too small to tell one by one.
    Drift,
}

/// What is found for one build.
pub struct Level {
    pub cases: usize,
    /// The geometric mean over its cases of their medians.
    pub value: f64,
    /// Over the cases that both builds finished.
    pub against_previous: Option<f64>,
    pub against_first: Option<f64>,
    pub mark: Option<Mark>,
}

fn medians<'a>(samples: impl Iterator<Item = (&'a (String, u32), f64)>) -> Vec<f64> {
    let mut by_case = BTreeMap::<_, Vec<f64>>::new();
    samples.for_each(|((case, _), value)| by_case.entry(case).or_default().push(value));
    by_case.into_values().map(|values| Data::new(values).median()).collect()
}

fn mean(medians: &[f64]) -> f64 {
    if let [only] = medians { *only } else { medians.geometric_mean() }
}

fn ratio(old: &Samples, new: &Samples) -> Option<f64> {
    let shared = |own: &Samples, other: &Samples| {
        medians(
            own.iter().filter(|(run, _)| other.contains_key(run)).map(|(run, &value)| (run, value)),
        )
    };
    let ratios = shared(old, new).into_iter().zip(shared(new, old));
    let ratios = Vec::from_iter(ratios.map(|(old, new)| if old == new { 1.0 } else { new / old }));
    Some(mean(&ratios)).filter(|ratio| ratio.is_finite())
}

/// Any change of a result counts. A cost must move by the share `least`, and beyond its noise.
fn has_moved(old: &Samples, new: &Samples, metric: Metric, least: f64) -> bool {
    let pairs =
        Vec::from_iter(old.iter().filter_map(|(run, &value)| Some((value, *new.get(run)?))));
    if !metric.is_cost() {
        return pairs.iter().any(|(old, new)| (old - new).abs() > 1e-12 * old.abs());
    }
    let Some(Ratio { ratio, interval, .. }) = Ratio::of(&pairs, CONFIDENCE) else { return false };
    let is_obvious = pairs.iter().all(|(old, new)| *new > OBVIOUS * old)
        || pairs.iter().all(|(old, new)| *old > OBVIOUS * new);
    let is_sure = is_obvious || interval.is_some_and(|[low, high]| low > 1.0 || high < 1.0);
    let size = pairs.iter().map(|(old, new)| new - old).mean().abs();
    is_sure
        && ratio.max(1.0 / ratio) > 1.0 + least
        && (metric == Metric::Memory || size > TIME_FLOOR)
}

/// A level for each of `builds`, which are in order.
pub fn levels(builds: &[&Samples], metric: Metric, least: f64) -> Vec<Level> {
    let mut marked = 0;
    let level = |(place, own): (usize, &&Samples)| {
        let previous = place.checked_sub(1).map(|place| builds[place]);
        let mark = match previous {
            Some(previous) if has_moved(previous, own, metric, least) => Some(Mark::Step),
            _ => has_moved(builds[marked], own, metric, least).then_some(Mark::Drift),
        };
        marked = mark.map_or(marked, |_| place);
        let medians = medians(own.iter().map(|(run, &value)| (run, value)));
        Level {
            cases: medians.len(),
            value: mean(&medians),
            against_previous: previous.and_then(|previous| ratio(previous, own)),
            against_first: ratio(builds[0], own),
            mark,
        }
    };
    builds.iter().enumerate().map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use subtraj_engine::testing::seeds;

    /// The marks of builds that take these times, give or take a tenth, in 8 repeats.
    fn marks(times: &[f64], random: &mut rand_chacha::ChaCha8Rng) -> Vec<Option<Mark>> {
        let noisy = |time: &f64| {
            Samples::from_iter(
                (0..8)
                    .map(|repeat| ((String::new(), repeat), time * random.random_range(0.9..1.1))),
            )
        };
        let builds = Vec::from_iter(times.iter().map(noisy));
        levels(&Vec::from_iter(&builds), Metric::Time, 0.03)
            .iter()
            .map(|level| level.mark)
            .collect()
    }

    #[test]
    fn a_jump_is_a_step_ten_small_slowdowns_show_and_noise_seldom_does() {
        let mut false_marks = 0;
        let mut drifts = 0;
        for mut random in seeds(50) {
            assert_eq!(marks(&[1.0, 1.0, 1.6], &mut random)[2], Some(Mark::Step));
            let slow = marks(&Vec::from_iter((0..11).map(|step| 1.04f64.powi(step))), &mut random);
            assert!(slow.iter().flatten().count() >= 2, "{slow:?}");
            drifts += slow.iter().filter(|&&mark| mark == Some(Mark::Drift)).count();
            false_marks += marks(&[1.0; 11], &mut random).iter().flatten().count();
        }
        assert!(drifts > 50 && false_marks < 75, "{drifts} {false_marks}");
    }

    #[test]
    fn a_build_with_fewer_cases_is_compared_on_those_alone() {
        let samples = |cases: &[(&str, f64)]| {
            Samples::from_iter(cases.iter().map(|&(case, score)| ((case.to_owned(), 0), score)))
        };
        let builds = [
            samples(&[("a", 1.0), ("b", 100.0)]),
            samples(&[("a", 1.0)]),
            samples(&[("a", 1.001)]),
        ];
        let found = levels(&builds.each_ref(), Metric::Score, 0.03);
        assert_eq!((found[1].against_previous, found[1].mark), (Some(1.0), None));
        assert_eq!(found[2].mark, Some(Mark::Step));
    }
}
