//! The exact searches SC(m, max) and SC(max, ℓ), after Buchin, Buchin, Gudmundsson, Löffler and Luo.
//!
//! A part of a centre has at least as many members as the whole. So when a sweep from column `a`
//! fails at column `r`, every centre that holds `a..=r` fails too, and is skipped. Where that
//! skips little, a [`Slide`] takes over. Memory is linear; time is O(n·ℓ·runs) at worst.

use super::slide::Slide;
use super::{FreeSpace, Members, Sweep, Watch, pack};
use crate::geometry::Interval;
use std::cmp::Reverse;

/// The longest prefix of `range` with at least `size` members, in whose last row `sweep` is left.
/// `vertices` is as in [`pack::count`].
pub fn longest_from(
    sweep: &mut Sweep,
    space: FreeSpace,
    range: Interval,
    size: u32,
    vertices: impl Fn(Interval) -> u32 + Copy,
) -> Option<Interval> {
    hurried_longest_from(sweep, space, range, size, vertices, SweepLimits::NONE)
}

/// How a search for the longest prefix may save work. It may then miss a longer one, and some members.
#[derive(Clone, Copy)]
pub struct SweepLimits {
    /// The work after which it hurries, in runs.
    pub patience: usize,
    /// From then on it follows this many runs at most, and this many columns of each.
    pub runs: usize,
    pub columns: u32,
}

impl SweepLimits {
    pub const NONE: Self = Self { patience: usize::MAX, runs: usize::MAX, columns: u32::MAX };
}

/// As [`longest_from`], within `limits`.
#[inline]
pub fn hurried_longest_from(
    sweep: &mut Sweep,
    space: FreeSpace,
    range: Interval,
    size: u32,
    vertices: impl Fn(Interval) -> u32 + Copy,
    limits: SweepLimits,
) -> Option<Interval> {
    let mut found = None;
    let mut patience = limits.patience;
    let mut unswept = range.first + 1;
    for last in (range.first..=range.last).take_while(|&column| space.curves.is_present(column)) {
        let has_own_row = last == unswept;
        if last == range.first {
            sweep.start(space, last);
        } else if has_own_row {
            unswept +=
                sweep.advance_over(space, Interval::new(last, range.last), Members::Shortest);
        }
        let centre = Interval::new(range.first, last);
        if pack::count(sweep.runs(), centre, size, vertices) < size {
            if has_own_row {
                sweep.retreat();
            }
            break;
        }
        found = Some(centre);
        // Only now, for a centre that fails leaves its row to the one before it.
        if centre.len().is_multiple_of(16) {
            sweep.exclude(centre);
            // Sixteen columns cost about as much as a run, and this stands for sixteen rows.
            patience = patience.saturating_sub(
                sweep.runs().iter().map(|run| (run.last - run.first) as usize).sum(),
            );
        }
        patience = patience.saturating_sub(sweep.runs().len());
        if patience == 0 {
            sweep.keep_first(space.curves, limits.runs, limits.columns);
        }
    }
    found
}

/// Where the next centre to be tried ends, exclusively, after one that was `tried` had `size` members
/// only as far as it `reached`. Centres are tried from the right end of their `piece` to the left.
fn next_end(
    slide: &mut Slide,
    sweep: &mut Sweep,
    piece: Interval,
    tried: Interval,
    reached: Option<Interval>,
    size: u32,
) -> u32 {
    let end = reached.map_or(tried.first, |prefix| prefix.last + 1).min(tried.last);
    let skipped = tried.last + 1 - end;
    // A slide costs about as much as a sweep, and a few rows for each centre.
    if 16 * skipped > tried.len() || end - piece.first < tried.len() {
        return end;
    }
    end - slide.hopeless_shifts(sweep, piece, Interval::new(end - tried.len(), end - 1), size)
}

/// SC(m, max): the longest centre with at least `size` members.
pub fn longest_cluster(
    sweep: &mut Sweep,
    space: FreeSpace,
    size: u32,
    watch: &mut Watch,
) -> Option<Interval> {
    let mut pieces = space.curves.pieces();
    pieces.sort_by_key(|piece| Reverse(piece.len()));
    let mut best: Option<Interval> = None;
    let mut slide = Slide::new(space);
    for piece in pieces {
        let reach = |sweep: &mut Sweep, first: u32| {
            longest_from(sweep, space, Interval::new(first, piece.last), size, Interval::len)
        };
        // A longer centre, if there is one, ends before this column.
        let mut end = piece.last + 1;
        loop {
            let to_beat = best.map_or(0, Interval::len);
            if end - piece.first <= to_beat || !watch.goes_on(sweep, piece.last + 1 - end) {
                break;
            }
            let first = end - to_beat - 1;
            let reached = reach(sweep, first);
            let Some(mut centre) = reached.filter(|centre| centre.len() > to_beat) else {
                let tried = Interval::new(first, end - 1);
                end = next_end(&mut slide, sweep, piece, tried, reached, size);
                continue;
            };
            // Growing leftwards a vertex at a time would cost a sweep for each.
            let mut step = centre.len();
            while step > 0 {
                let wider =
                    (centre.first - piece.first >= step).then(|| reach(sweep, centre.first - step));
                match wider.flatten().filter(|wider| wider.last >= centre.last) {
                    Some(wider) => (centre, step) = (wider, step * 2),
                    None => step /= 2,
                }
            }
            best = Some(centre);
            end = centre.last + 1;
        }
        watch.pass(piece.len());
    }
    best
}

/// SC(max, ℓ): the centre of `length` vertices with the most members.
pub fn largest_cluster(
    sweep: &mut Sweep,
    space: FreeSpace,
    length: u32,
    watch: &mut Watch,
) -> Option<Interval> {
    let mut best = None;
    let mut most = 0;
    let mut slide = Slide::new(space);
    let pieces = space.curves.pieces();
    // Every other vertex as a member by itself.
    let ceiling = (1 + pieces.iter().map(|piece| piece.len()).sum::<u32>()).saturating_sub(length);
    for piece in pieces {
        let mut end = piece.last + 1;
        while end - piece.first >= length
            && most < ceiling
            && watch.goes_on(sweep, piece.last + 1 - end)
        {
            let centre = Interval::new(end - length, end - 1);
            let reached = longest_from(sweep, space, centre, most + 1, Interval::len);
            if reached == Some(centre) {
                (best, most) =
                    (reached, pack::count(sweep.runs(), centre, u32::MAX, Interval::len));
            }
            end = next_end(&mut slide, sweep, piece, centre, reached, most + 1);
        }
        watch.pass(piece.len());
    }
    best
}
