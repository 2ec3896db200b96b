//! The tuned constants of routes, networks and matches. None is in the paper.
//!
//! Each rule was switched off in turn, on planted roads and on cities, buses, boats and storms, and those
//! that changed nothing went. Other numbers in this crate halve or double something, pick a quantile,
//! allow for rounding, or lay out a map. Δ is the setting `within`. docs/routes.md and docs/network.md
//! describe the rules.

use std::ops::RangeInclusive;

// Cutting logs into trips.

/// A trip ends at a gap in time of over this many times its trajectory's usual interval.
pub const GAP_FACTOR: f64 = 10.0;
/// A gap of fewer seconds never ends a trip, since a tunnel or a red light makes one.
pub const SHORTEST_GAP: f64 = 300.0;
/// A trip ends at an edge that is travelled at over this many times the usual speed.
pub const JUMP_FACTOR: f64 = 8.0;
/// Without times it ends at an edge of over this many times the usual length. That is far more, since a
/// straight road needs few vertices.
pub const JUMP_FACTOR_WITHOUT_TIMES: f64 = 100.0;
/// A fast edge is no jump if the one before or after it goes the same way at this share of its speed.
pub const KEPT_UP: f64 = 0.25;
/// The noise of standing still is looked for in windows of this many consecutive edges.
pub const NOISE_WINDOW: usize = 24;
/// In a window of noise, the mean cosine between one edge and the next is below this. On a straight way
/// it is 1.
pub const AIMLESS: f64 = 0.25;
/// A window of GPS noise fits into a box with a diagonal of this many metres.
pub const WIDEST_NOISE: f64 = 500.0;
/// A trip wanders, and goes nowhere, where it travels this many times the distance that it stays within.
pub const WANDERING: f64 = 3.0;

// Sampling.

/// The distance from one sample to the next, as a share of Δ. Two lines 0.97 Δ apart still match,
/// however their samples fall.
pub const STEP: f64 = 0.5;
/// A Δ that gives more than this many samples for each vertex is taken for a mistake, and refused.
pub const SAMPLES_A_VERTEX: f64 = 50.0;
/// Fewer samples than these are never refused, and more always: they would take several gigabytes.
pub const MOST_SAMPLES: RangeInclusive<f64> = 1e7..=1e8;
/// On large data, routes are grown, and the scatter of trips is measured, on a share of the trips that has
/// about this many samples. The time of that grows faster than their number.
pub const SWEPT_SAMPLES: f64 = 6e5;
/// A network is traced on a share with about this many samples. Fewer are faster, and less precise.
pub const TRACED_SAMPLES: f64 = 1.5e6;
/// Either share is raised until a line with just `min_trips` would have this many trips in it.
pub const ENOUGH_TRIPS: f64 = 4.0;
/// To count passes, a thread resamples trips with about this many samples at a time, so that memory does
/// not grow with the data. It changes no result.
pub const BATCH_SAMPLES: f64 = 5e4;

// Choosing settings.

/// The first Δ that is tried, as a share of the diagonal of the box around a typical trip.
pub const NARROWEST: f64 = 1.0 / 40.0;
/// The last Δ that is tried, as a share of the same diagonal.
pub const WIDEST: f64 = 1.0 / 8.0;
/// The least Δ that is chosen for GPS data, in metres. A narrower one would follow a receiver's drift.
pub const RECEIVERS_ERROR: f64 = 10.0;
/// A wider Δ is tried while routes cover less than this share of the distance travelled.
pub const ENOUGH_COVERED: f64 = 0.1;
/// By default a route is at least this share of the diagonal of a typical trip long.
pub const SHORTEST_ROUTE: f64 = 0.2;
/// It is also at least this many Δ long, or trips that only cross would share one.
pub const SHORTEST_IN_DELTAS: f64 = 6.0;
/// A network's Δ is this many times the lower quartile of the distances between trips on one way. That is
/// about seven standard deviations of a trip's distance from the middle.
pub const SCATTERS: f64 = 16.0;
/// That quartile is measured at this many random places.
pub const SCATTER_PLACES: u32 = 1000;
/// If it is this share of the Δ within which it was measured, the trips fill that Δ evenly, and their way
/// may be wider still.
pub const FILLED: f64 = 0.2;
/// A network's Δ is at least this share of that one, since drawn or snapped lines do not scatter at all.
pub const FINEST: f64 = 1.0 / 8.0;
/// By default a segment needs at least this share of all trips.
pub const RAREST: f64 = 1.0 / 2000.0;

// The test for chance.

/// On larger data it is made on a share of the trips that has about this many samples.
pub const CHANCE_SAMPLES: f64 = 2e4;
/// A result may be chance if the turned trips still share this part of what the real ones share.
pub const SUSPECT: f64 = 0.4;

// Routes.

/// A pass holds at least this many real fixes. With two it would be only the line between them.
pub const FEWEST_FIXES: u32 = 3;
/// Routes first grow from this many seeds for each place and heading, and only then from all that are
/// left. That halves the time, since busy ways are taken early.
pub const FIRST_SEEDS: usize = 2;
/// This many seeds are grown side by side, whatever the number of threads.
pub const SEED_BATCH: usize = 16;

// The network.

/// A stretch of fewer Δ is too short to show a direction: it is no road by itself, and a line's heading
/// and bends are taken over this length.
pub const SHORT: f64 = 3.0;
/// A stretch of this many Δ is longer than any junction, so what holds along it belongs to the road.
pub const LONG: f64 = 12.0;
/// Two headings are those of one way if the cosine between them is at least this: they differ by 45°.
pub const ALIGNED: f64 = 0.7;
/// A line that moves to the side by less than this many Δ goes straight on.
pub const STRAIGHT: f64 = 0.25;
/// A growing line chooses among this many directions, spread evenly round the circle.
pub const SECTORS: usize = 24;
/// For it, a trip that turns at a right angle counts about this share of one that goes straight on. More
/// takes lines round corners that the road goes past.
pub const TURN: f64 = 0.1;
/// A point of a line is the mean of at least this many fixes. Fewer make it wiggle, and more cut its corners.
pub const KNOT_FIXES: usize = 4;
/// A line that has over this many times the trips of a new one counts as wider, by the square root and up
/// to 2Δ, since more of its trips stray. Less loses quiet roads beside busy ones, and more doubles roads.
pub const STRAYS: f64 = 3.0;
/// What a trip pays for changing to a road that its own does not lead to, where a fix that is on no road
/// costs 1. Less lets noise move it to a road beside its own.
pub const CHANGE: f64 = 0.9;
/// Between two fixes a trip keeps to the roads, unless that way is this many times the straight one.
pub const DETOUR: f64 = 3.0;
/// That way is sought among this many of the nearest nodes, which bounds time and memory.
pub const NEAREST_NODES: usize = 64;
/// A junction is moved a metre from where trips change roads if that brings the roads this many metres
/// nearer to each other. More leaves dog-legs where they meet at a shallow angle.
pub const DRAWING_ON: f64 = 0.05;
/// A road gets a node where the trips on one side are this many times those on the other.
pub const FLOW_CHANGE: f64 = 1.5;
