//! The searches on a data set.

use super::front::windows;
use super::{FreeSpace, Members, Run, Spaces, Sweep, Watch};
use super::{largest_cluster, longest_cluster, pack, stream_front};
use crate::InvalidParameter;
use crate::geometry::{Curves, Dataset, FrechetTable, Grid, Interval, OutOfBounds, Span};
use crate::message::Setting;
use crate::monitor::Monitor;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The clusters of a front may have this many members in all for each vertex of the data.
const MOST_MEMBERS: usize = 32;

/// A centre and the subtrajectories that follow it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cluster {
    /// The subtrajectory that distances are measured from.
    pub centre: Span,
    /// All members. In a valid clustering the centre is one of them.
    pub members: Vec<Span>,
}

impl Cluster {
    /// The Fréchet distance from the centre to each member, in their order.
    pub fn distances(&self, data: &Dataset) -> Result<Vec<f64>, OutOfBounds> {
        let centre = data.checked(self.centre)?;
        let mut table = FrechetTable::default();
        let distance = |&member: &Span| {
            Ok(if member == self.centre {
                0.0
            } else {
                table.between(centre, data.checked(member)?)
            })
        };
        self.members.iter().map(distance).collect()
    }

    /// `others` are the members but for the centre.
    #[doc(hidden)]
    pub fn from_columns(curves: &Curves, centre: Interval, others: &[Interval]) -> Self {
        let mut members: Vec<_> = others.iter().chain([&centre]).map(|&m| curves.span(m)).collect();
        members.sort_unstable();
        Self { centre: curves.span(centre), members }
    }
}

/// SC(m, max, Δ), exactly: the longest centre with at least `size` members within `delta`.
///
/// ```
/// # use subtraj_engine as subtraj;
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
    Ok(find(data, delta, Query::Longest { size }, &Monitor::default())?.pop())
}

/// SC(max, ℓ, Δ), exactly: the centre of `length` vertices with the most members within `delta`.
/// `None` if no trajectory is that long.
pub fn find_largest(
    data: &Dataset,
    delta: f64,
    length: usize,
) -> Result<Option<Cluster>, InvalidParameter> {
    Ok(find(data, delta, Query::Largest { length }, &Monitor::default())?.pop())
}

/// PSC(Δ): clusters from the longest to the largest, none of which beats another in both.
///
/// For any cluster within `delta`, one of them has at least as many members and at least half its
/// length. They are alternatives, and may overlap one another.
pub fn find_front(data: &Dataset, delta: f64) -> Result<Vec<Cluster>, InvalidParameter> {
    find(data, delta, Query::Front, &Monitor::default())
}

/// One of the three searches.
#[derive(Clone, Copy)]
pub enum Query {
    Longest { size: usize },
    Largest { length: usize },
    Front,
}

/// Finds nothing if it is cancelled.
pub fn find(
    data: &Dataset,
    delta: f64,
    query: Query,
    monitor: &Monitor,
) -> Result<Vec<Cluster>, InvalidParameter> {
    InvalidParameter::check_amount(Setting::Delta, delta)?;
    let curves = Curves::of(data);
    let grid = Grid::new(&curves, delta);
    let space = FreeSpace::new(&curves, delta).indexed(&grid);
    let sweep = &mut Sweep::default();
    let watch = &mut Watch::new(monitor, data.vertex_count());
    let centres = match query {
        Query::Longest { size } => Vec::from_iter(longest_cluster(
            sweep,
            space,
            InvalidParameter::check_count(Setting::Size, size)?,
            watch,
        )),
        Query::Largest { length } => Vec::from_iter(largest_cluster(
            sweep,
            space,
            InvalidParameter::check_count(Setting::Length, length)?,
            watch,
        )),
        Query::Front => front(sweep, space, MOST_MEMBERS * data.vertex_count(), watch),
    };
    let cluster = |centre| {
        let others = pack::most(sweep.over(space, centre, Members::Shortest), centre);
        Cluster::from_columns(&curves, centre, &others)
    };
    let clusters = centres.into_iter().filter(|_| !watch.is_stopped).map(cluster).collect();
    crate::work::record(sweep.steps);
    Ok(clusters)
}

/// Where much of the data stands in one place, every length is on the front with nearly n members.
/// So a front with more than `most_members` in all gives way to one of fewer lengths.
pub(super) fn front(
    sweep: &mut Sweep,
    forward: FreeSpace,
    most_members: usize,
    watch: &mut Watch,
) -> Vec<Interval> {
    let mirror = forward.curves.mirrored();
    let spaces = Spaces { forward, backward: forward.mirrored(&mirror) };
    let size = |runs: &[Run], centre| pack::count(runs, centre, u32::MAX, Interval::len);
    let mut candidates = Candidates::default();
    stream_front(sweep, spaces, Members::Shortest, watch, |direction, centre, runs| {
        candidates.add(spaces.turn(direction, centre), size(runs, centre));
    });
    let mut front = candidates.front();
    if !watch.is_stopped
        && front.iter().map(|&(size, _)| size as usize).sum::<usize>() > most_members
    {
        let mut candidates = Candidates::default();
        for centre in forward.curves.pieces().into_iter().flat_map(windows) {
            candidates.add(centre, size(sweep.over(forward, centre, Members::Shortest), centre));
        }
        front = candidates.front();
    }
    front.into_iter().map(|(_, centre)| centre).collect()
}

/// For each number of members, the longest centre that has it.
#[derive(Default)]
struct Candidates(BTreeMap<u32, Interval>);

impl Candidates {
    fn add(&mut self, centre: Interval, size: u32) {
        let held = self.0.entry(size).or_insert(centre);
        if centre.len() > held.len() {
            *held = centre;
        }
    }

    /// Those that no other beats in both size and length, from the longest to the largest.
    fn front(self) -> Vec<(u32, Interval)> {
        let mut front: Vec<(u32, Interval)> = Vec::new();
        for (size, centre) in self.0.into_iter().rev() {
            if front.last().is_none_or(|larger| centre.len() > larger.1.len()) {
                front.push((size, centre));
            }
        }
        front.reverse();
        front
    }
}
