//! Weighted interval scheduling: of some intervals, the disjoint ones that are worth most together.
//!
//! That picks a trajectory's members, and the bound's centres. Intervals are half-open ranges of
//! positions, and are given in the order of their ends. Time is linear.

use std::ops::{Add, Range};

/// What intervals are worth. The default is nothing.
pub trait Worth: Copy + Default + PartialOrd + Add<Output = Self> {}

impl<T: Copy + Default + PartialOrd + Add<Output = T>> Worth for T {}

#[inline(always)]
fn larger<T: Worth>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// Sets `best[i]` to the most that intervals before position `i` are worth, and returns the last.
#[inline(always)]
pub fn best_before<T: Worth>(
    best: &mut [T],
    intervals: impl Iterator<Item = (Range<usize>, T)>,
) -> T {
    let mut reached = 0;
    let mut most = T::default();
    best[0] = most;
    for (positions, worth) in intervals {
        debug_assert!(positions.start < positions.end && reached <= positions.end);
        while reached < positions.end {
            reached += 1;
            best[reached] = most;
        }
        most = larger(best[positions.start] + worth, most);
        best[reached] = most;
    }
    best[reached..].fill(most);
    most
}

/// Sets `best[i]` to the most that intervals from position `i` on are worth.
#[inline(always)]
pub fn best_after<T: Worth>(
    best: &mut [T],
    intervals: impl DoubleEndedIterator<Item = (Range<usize>, T)>,
) {
    best.fill(T::default());
    let mut reached = best.len() - 1;
    let mut lower_to = |best: &mut [T], position: usize| {
        while reached > position {
            best[reached - 1] = larger(best[reached - 1], best[reached]);
            reached -= 1;
        }
    };
    for (positions, worth) in intervals.rev() {
        lower_to(best, positions.end);
        best[positions.start] = larger(best[positions.start], best[positions.end] + worth);
    }
    lower_to(best, 0);
}

/// The numbers of the best intervals, from right to left. `before` is from [`best_before`].
#[inline(always)]
pub fn chosen<T: Worth>(
    before: &[T],
    intervals: impl DoubleEndedIterator<Item = (Range<usize>, T)> + ExactSizeIterator,
) -> impl Iterator<Item = usize> {
    let mut free = before.len() - 1;
    let mut left = before[free];
    intervals.enumerate().rev().filter_map(move |(number, (positions, worth))| {
        let rest = before[positions.start];
        let is_chosen = rest + worth == left && positions.end <= free && worth > T::default();
        is_chosen.then(|| {
            (free, left) = (positions.start, rest);
            number
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn by_trying_all(intervals: &[(Range<usize>, i32)], within: Range<usize>) -> i32 {
        let inside =
            intervals.iter().filter(|(at, _)| within.start <= at.start && at.end <= within.end);
        let with = inside.map(|(at, worth)| worth + by_trying_all(intervals, at.end..within.end));
        with.fold(0, i32::max)
    }

    #[test]
    fn the_best_intervals_match_those_of_trying_all() {
        for mut random in crate::testing::seeds(300) {
            let mut intervals = Vec::new();
            for _ in 0..random.random_range(0..12) {
                let start = random.random_range(0..9);
                let end = random.random_range(start + 1..=9);
                intervals.push((start..end, random.random_range(-2..6)));
            }
            intervals.sort_by_key(|(at, _)| at.end);
            let mut before = [7; 10];
            let mut after = [7; 10];
            let most = best_before(&mut before, intervals.iter().cloned());
            best_after(&mut after, intervals.iter().cloned());
            for position in 0..10 {
                assert_eq!(before[position], by_trying_all(&intervals, 0..position));
                assert_eq!(after[position], by_trying_all(&intervals, position..9));
            }
            let best: Vec<_> =
                chosen(&before, intervals.iter().cloned()).map(|i| &intervals[i]).collect();
            assert_eq!(best.iter().map(|interval| interval.1).sum::<i32>(), most);
            assert!(best.windows(2).all(|pair| pair[1].0.end <= pair[0].0.start));
        }
    }
}
