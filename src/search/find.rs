//! The searches on a data set.

use super::{FreeSpace, Members, Spaces, Sweep};
use super::{largest_cluster, longest_cluster, pack, stream_front};
use crate::geometry::{Curves, Dataset, Grid, Interval, Span};
use std::collections::BTreeMap;

/// A centre and the subtrajectories that follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster {
    /// The subtrajectory that distances are measured from.
    pub centre: Span,
    /// All members. In a valid clustering the centre is one of them.
    pub members: Vec<Span>,
}

impl Cluster {
    /// `others` are the members but for the centre.
    pub(crate) fn from_columns(curves: &Curves, centre: Interval, others: &[Interval]) -> Self {
        let mut members: Vec<_> = others.iter().chain([&centre]).map(|&m| curves.span(m)).collect();
        members.sort_unstable();
        Self { centre: curves.span(centre), members }
    }
}

/// A parameter outside its range.
#[derive(Debug, thiserror::Error)]
#[error("{name} must be {expected}")]
pub struct InvalidParameter {
    name: &'static str,
    expected: &'static str,
}

impl InvalidParameter {
    pub(crate) fn new(name: &'static str, expected: &'static str) -> Self {
        Self { name, expected }
    }

    pub(crate) fn unless(
        holds: bool,
        name: &'static str,
        expected: &'static str,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self { name, expected }) }
    }

    pub(crate) fn check_amount(name: &'static str, value: f64) -> Result<(), Self> {
        Self::unless(value.is_finite() && value >= 0.0, name, "a finite number, 0 or more")
    }

    /// No data set has `u32::MAX` vertices, so larger counts all mean the same.
    pub(crate) fn check_count(name: &'static str, value: usize) -> Result<u32, Self> {
        Self::unless(value > 0, name, "1 or more")?;
        Ok(u32::try_from(value).unwrap_or(u32::MAX))
    }
}

/// SC(m, max, Δ), exactly: the longest centre with at least `size` members within `delta`.
///
/// ```
/// use subtraj::{Dataset, Point, find_longest};
///
/// let lane = |y: f64| (0..5).map(move |x| Point::new(10.0 * f64::from(x), y));
/// let data = Dataset::new([lane(0.0), lane(1.0), lane(50.0)])?;
/// let cluster = find_longest(&data, 1.0, 2)?.expect("two lanes are 1 apart");
/// assert_eq!(cluster.centre.vertices(), 5);
/// assert_eq!(find_longest(&data, 1.0, 3)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn find_longest(
    data: &Dataset,
    delta: f64,
    size: usize,
) -> Result<Option<Cluster>, InvalidParameter> {
    let size = InvalidParameter::check_count("size", size)?;
    Ok(search(data, delta, |sweep, space| longest_cluster(sweep, space, size))?.pop())
}

/// SC(max, ℓ, Δ), exactly: the centre of `length` vertices with the most members within `delta`.
/// `None` if no trajectory is that long.
pub fn find_largest(
    data: &Dataset,
    delta: f64,
    length: usize,
) -> Result<Option<Cluster>, InvalidParameter> {
    let length = InvalidParameter::check_count("length", length)?;
    Ok(search(data, delta, |sweep, space| largest_cluster(sweep, space, length))?.pop())
}

/// PSC(Δ): clusters from the longest to the largest, none of which beats another in both.
///
/// For any cluster within `delta`, one of them has at least as many members and at least half its
/// length. They are alternatives, and may overlap one another.
pub fn find_front(data: &Dataset, delta: f64) -> Result<Vec<Cluster>, InvalidParameter> {
    if data.bounds().diagonal() > delta {
        return search(data, delta, front);
    }
    // Where everything matches everything, every length is on the front with nearly n members.
    // The best centres of doubling lengths give the same guarantee without quadratic cost.
    search(data, delta, |sweep, space| {
        let mut front: Vec<_> =
            (0..32).map_while(|power| largest_cluster(sweep, space, 1 << power)).collect();
        front.reverse();
        front
    })
}

pub(super) fn front(sweep: &mut Sweep, forward: FreeSpace) -> Vec<Interval> {
    let mirror = forward.curves.mirrored();
    let spaces = Spaces { forward, backward: forward.mirrored(&mirror) };
    let mut longest_of_size = BTreeMap::<u32, Interval>::new();
    stream_front(sweep, spaces, Members::Shortest, |direction, centre, runs| {
        let size = pack::count(runs, centre, u32::MAX, Interval::len);
        let centre = spaces.turn(direction, centre);
        let held = longest_of_size.entry(size).or_insert(centre);
        if centre.len() > held.len() {
            *held = centre;
        }
    });
    let mut front: Vec<Interval> = Vec::new();
    for centre in longest_of_size.into_values().rev() {
        if front.last().is_none_or(|larger| centre.len() > larger.len()) {
            front.push(centre);
        }
    }
    front.reverse();
    front
}

fn search<Centres: IntoIterator<Item = Interval>>(
    data: &Dataset,
    delta: f64,
    centres: impl FnOnce(&mut Sweep, FreeSpace) -> Centres,
) -> Result<Vec<Cluster>, InvalidParameter> {
    InvalidParameter::check_amount("delta", delta)?;
    let curves = Curves::of(data);
    let grid = Grid::new(&curves, delta);
    let space = FreeSpace::new(&curves, delta).indexed(&grid);
    let mut sweep = Sweep::default();
    let centres = centres(&mut sweep, space).into_iter();
    let clusters = centres.map(|centre| {
        let others = pack::most(sweep.over(space, centre, Members::Shortest), centre);
        Cluster::from_columns(&curves, centre, &others)
    });
    let clusters = clusters.collect();
    crate::work::record(sweep.steps);
    Ok(clusters)
}
