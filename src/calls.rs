//! The library's long calls, without a [`Monitor`] to follow or cancel them.

use crate::{Bound, BoundError, BoundOptions, ClusterError, Dataset, FileError, Input, Lines};
use crate::{Matches, Monitor, Network, ReadOptions, RouteOptions, Routes};
use std::path::Path;

/// Reads trajectories from `id t x y` text, CSV, Parquet, GPX, FIT, GeoJSON and more, gzipped or not,
/// or from a folder or a zip archive of such files. Longitude and latitude are projected to metres.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("trips.csv");
/// std::fs::write(&path, "trip,lat,lon\na,52.5,13.4\nb,52.6,13.4\na,52.5,13.5\n")?;
/// let input = subtraj::read(&path, &subtraj::ReadOptions::default())?;
/// assert_eq!((input.data().trajectory_count(), input.id(1)), (2, "b"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::read`].
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
    Monitor::default().read(path, options)
}

/// Finds the routes that the trips of `input` share.
///
/// ```
/// use subtraj::{Fix, Input, RouteOptions};
///
/// // Three buses drive 7 km east, a few metres apart.
/// let bus = |(id, north): (&'static str, f64)| {
///     (0..=10).map(move |minute| {
///         let minute = f64::from(minute);
///         Fix { id, longitude: minute / 100.0, latitude: 51.0 + north, seconds: Some(60.0 * minute) }
///     })
/// };
/// let input = Input::from_fixes([("a", 0.0), ("b", 5e-5), ("c", 9e-5)].into_iter().flat_map(bus))?;
/// let found = subtraj::routes(&input, &RouteOptions::default())?;
/// assert_eq!((found.routes.len(), found.routes[0].trips), (1, 3));
/// assert!(found.routes[0].length > 6900.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::routes`].
pub fn routes(input: &Input, options: &RouteOptions) -> Result<Routes, ClusterError> {
    Monitor::default().routes(input, options)
}

/// Finds the network that the trips of `input` travel on.
///
/// ```
/// use subtraj::{Fix, Input, RouteOptions};
///
/// // Eight buses drive east. Halfway, four bear to the north and four to the south.
/// let bus = |(number, id): (usize, &'static str)| {
///     (0..=100).map(move |fix| {
///         let aside = f64::from((fix - 50).max(0)) * [1e-4, -1e-4][number % 2];
///         Fix { id, longitude: f64::from(fix) * 2e-4, latitude: aside, seconds: Some(fix.into()) }
///     })
/// };
/// let input = Input::from_fixes("a b c d e f g h".split(' ').enumerate().flat_map(bus))?;
/// let segments = subtraj::network(&input, &RouteOptions::default())?.segments;
/// assert_eq!(Vec::from_iter(segments.iter().map(|segment| segment.trips)), [8, 4, 4]);
/// assert!(segments[1..].iter().all(|branch| branch.from == segments[0].to));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::network`].
pub fn network(input: &Input, options: &RouteOptions) -> Result<Network, ClusterError> {
    Monitor::default().network(input, options)
}

/// Finds every pass of `lines` in the trips of `input`.
///
/// ```
/// use subtraj::{Fix, Input, Lines, Point, RouteOptions};
///
/// // A bus drives east at a hundredth of a degree a minute.
/// let fix = |minute| Fix { id: "bus", longitude: minute / 100.0, latitude: 51.0, seconds: Some(60.0 * minute) };
/// let input = Input::from_fixes((0..=10).map(f64::from).map(fix))?;
/// let lines = Lines::new([[Point::new(0.025, 51.0), Point::new(0.06, 51.0)]]);
/// let found = subtraj::match_lines(&lines, &input, &RouteOptions::default())?;
/// assert_eq!(found.routes[0].passes[0].seconds.map(f64::round), Some(210.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::match_lines`].
pub fn match_lines(
    lines: &Lines,
    input: &Input,
    options: &RouteOptions,
) -> Result<Matches, ClusterError> {
    Monitor::default().match_lines(lines, input, options)
}

/// A score that no valid k-means clustering of `data` can beat. Rounding only ever lowers it.
///
/// ```
/// use subtraj::{BoundOptions, Dataset, Point, Weights, lower_bound};
///
/// let lane = |y: i32| (0..20).map(move |x| Point::new(10.0 * f64::from(x), f64::from(y)));
/// let data = Dataset::new([0, 1, 500, 501].map(lane))?;
/// let bound = lower_bound(&data, &BoundOptions::new(Weights { c1: 1.0, c2: 0.1, c3: 10.0 }))?;
/// // The best clustering has two clusters, each with one member at a distance of 1.
/// assert!((2.19..=2.2).contains(&bound.lower_bound));
/// assert_eq!(bound.certificate.check(&data)?, bound.lower_bound);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::lower_bound`].
pub fn lower_bound(data: &Dataset, options: &BoundOptions) -> Result<Bound, BoundError> {
    Monitor::default().lower_bound(data, options)
}
