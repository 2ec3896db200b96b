//! Every tuned constant of the greedy search and of refinement. None is in the paper.
//!
//! They trade score against time, and no value makes a clustering invalid. They were chosen on the
//! paper's data and on Taxis together; `experiments/shortcuts.yaml` measures what they cost. The
//! words are explained in docs/glossary.md.

// The greedy search.

/// Consecutive vertices within this share of Δ of the first of them become one column.
pub const THINNING: f64 = 0.3;
/// The same for PSC under k-centre, whose best centres have many members at almost exactly Δ.
pub const THINNING_OF_COVERS: f64 = 0.125;
/// The passes through a place that are enough to judge a centre there. A larger crowd is sampled.
pub const CROWD: u32 = 24;
/// A careful search multiplies that by this.
pub const CAREFUL_CROWD: u32 = 4;
/// SC-m's sample holds at least this many times m passes, so that it still has long centres.
pub const CROWD_A_MEMBER: u32 = 12;
/// PSC under k-means leaves a place to the levels above if all its passes, at a distance of Δ,
/// would cost less than this share of a cluster.
pub const SPARSE: f64 = 0.3;
/// PSC under k-means opens lower levels until that holds for the most crowded place and this
/// many clusters.
pub const LOW_ENOUGH: f64 = 20.0;
/// The sweeps that a grid cell keeps in the heap, and the fewest that a level does: as a rule,
/// and in a careful search.
pub const SWEEPS_A_CELL: usize = 2;
pub const FEWEST_SWEEPS: usize = 50;
pub const CAREFUL_SWEEPS: usize = 200;
pub const CAREFUL_SWEEPS_OF_PSC: usize = 400;
/// For SC-ℓ a cell grows to about this share of the distance between a centre's ends.
pub const CELL_A_CENTRE: f64 = 0.35;
/// For each sweep in the heap, this many wait to take its place.
pub const SWEEPS_IN_RESERVE: usize = 8;
/// Until distances are measured, each is taken to be this share of Δ.
pub const STAND_IN: f64 = 0.5;
/// A fresh rank wins if no stale one is more than this many times as high.
pub const SLACK: f64 = 1.25;
/// A winner must keep this share of its rank on the original curves.
pub const CONFIRMED: f64 = 0.9;
/// After each batch of clusters that is built, the ranks of the rest count for this much less.
pub const TRUST: f64 = 0.95;
/// A careful round of PSC builds this many clusters, times the share of the data that the largest
/// covers, and at most `MOST_BUILDS`. Their ranks may be lower than the best by `CURIOSITY`.
pub const BUILDS_FOR_ALL: f64 = 100.0;
pub const MOST_BUILDS: f64 = 16.0;
pub const CURIOSITY: f64 = 1.15;
/// A cluster with this share of all vertices also tries the medoid of so many members as its centre.
pub const LARGE_CLUSTER: f64 = 0.1;
pub const MEDOID_SAMPLE: usize = 20;
/// On the original curves, SC-m follows only the passes that reach this share of the ranked centre.
pub const SHORTEST_CONFIRMED: f64 = 0.8;
/// A level is built again when this share of its vertices is left; and before it is given up, when
/// the second share is.
pub const REBUILD_AT: f64 = 0.5;
pub const LAST_LOOK: f64 = 0.8;
/// A level of SC-ℓ or SC-m is searched again when this share of the vertices is left.
pub const AGED: f64 = 0.7;
/// A round may take up to this many clusters, each with at least this share of the best one's rank.
pub const MOST_WINNERS: usize = 32;
pub const RUNNER_UP: f64 = 0.85;
/// A round's first batch ranks this many sweeps for each cluster that it hopes for. Later batches
/// grow up to the second size.
pub const RANKINGS_A_WINNER: usize = 4;
pub const LARGEST_BATCH: usize = 256;
/// Runs for each column, after which a sweep of PSC is cut short, and one of SC-m is hurried. Only
/// curves that wind through one place thousands of times come near them.
pub const LONGEST_SWEEP: usize = 32;
pub const PATIENCE: usize = 4;
/// For each member that it needs, a hurried ranking follows about this many runs, or this many
/// columns. The winner is built from more runs, as they become its members.
pub const HURRIED_RUNS: usize = 8;
pub const HURRIED_COLUMNS: u32 = 1024;
pub const HURRIED_BUILD_RUNS: usize = 64;
/// SC-m looks for no centre longer than this, as its members cost the square of its length.
pub const LONGEST_CENTRE: u32 = 1 << 12;
/// A level of SC-ℓ or SC-m is given up after at most this many winners in a row that do not pay.
pub const MISSES: u32 = 16;
/// A cover at a lower Δ is settled too if its score is within this share of the best.
pub const CLOSE_COVER: f64 = 0.04;
/// Under k-centre no lower Δ is tried once the radius is this share of the score.
pub const NEGLIGIBLE_RADIUS: f64 = 1e-3;

// Settling.

/// A centre looks for members this many times as far as its farthest.
pub const SETTLING_REACH: f64 = 1.6;
/// Under k-means it looks less far if its passes there have more than this many times the vertices
/// that it covers; and looks again if they exceed that quota by the factor `OVER_QUOTA`.
pub const QUOTA: f64 = 6.0;
pub const OVER_QUOTA: f64 = 2.0;
/// If the quota is below the first share of the data, the second share of the reach is tried first.
pub const PROBE_BELOW: f64 = 0.25;
pub const PROBE: f64 = 1.0 / 3.0;
/// Settling is repeated while it leaves no more than this share of the clusters.
pub const SETTLE_AGAIN: f64 = 0.6;
/// Under k-centre the radius is changed by this factor while that helps.
pub const RADIUS_STEP: f64 = 0.88;
/// A pass is offered with up to this many starts, and as many ends; the second under k-centre.
pub const FEW_BOUNDARIES: usize = 8;
pub const FEW_UNMEASURED_BOUNDARIES: u32 = 5;
/// The offers that are kept for one stretch of a trajectory.
pub const RIVALS: usize = 3;

// Refinement.

/// Each cluster is visited this often, plus `ROUNDS_SHARED / n` times; more often if all visits
/// together would be fewer than `FEWEST_VISITS`; and at most `MOST_ROUNDS` times.
pub const ROUNDS: f64 = 10.0;
pub const ROUNDS_SHARED: f64 = 8e5;
pub const FEWEST_VISITS: f64 = 3000.0;
pub const MOST_ROUNDS: f64 = 55.0;
/// With this many clusters or fewer, there are three searches, and one more for each further unit of effort.
pub const FEW_CLUSTERS: usize = 6;
/// Early on, a move may raise the score by about this share of a cluster's price.
pub const HEAT: f64 = 0.6;
/// A pass is offered with up to this many starts, and as many ends; the second under k-centre.
pub const BOUNDARIES: usize = 16;
pub const UNMEASURED_BOUNDARIES: u32 = 20;
/// Ideas whose offers are collected side by side, whatever the number of threads.
pub const IDEAS_A_BATCH: usize = 8;
/// The chances that an idea is a new centre, and that a visit also tries to drop its cluster.
pub const NEW_CENTRE: f64 = 0.25;
pub const DROP: f64 = 0.25;
/// The chances that a centre is replaced by its medoid, or by another member. Otherwise it is resized.
pub const MEDOID: f64 = 0.25;
pub const OTHER_MEMBER: f64 = 0.45;
/// Under k-centre: the chance that an end is fitted, and the share of the old cover to be reached.
pub const FIT: f64 = 0.7;
pub const NEARLY: f64 = 0.85;
/// A centre looks for members this many times as far as their mean distance, and with the chance
/// `WIDE_CHANCE` farther by the factor `WIDE`.
pub const REACH: f64 = 2.0;
pub const WIDE: f64 = 1.5;
pub const WIDE_CHANCE: f64 = 0.2;
/// An offer from beyond that reach is kept only if it is worse than the present members by less
/// than this share of the cost of the reach.
pub const MARGIN: f64 = 0.5;
/// A move is given up once a sample of its trajectories is this many standard errors short.
pub const DOUBT: f64 = 1.0;
/// Densely sampled curves are coarsened to this many vertices to a member's mean distance.
pub const RESOLUTION: f64 = 4.0;

// The start from prices.

/// The curves are coarsened until a typical member has the second number of vertices, or as few as
/// the first if the work calls for that.
pub const COLUMNS_A_MEMBER: [f64; 2] = [10.0, 40.0];
/// The market's rounds, and its work: so much in any case, and so much more for each vertex.
pub const MARKET_ROUNDS: f64 = 14.0;
pub const MARKET_WORK: f64 = 1e8;
pub const MARKET_WORK_A_VERTEX: f64 = 1e4;
/// It is left out unless it can spend this much on each pair of columns.
pub const WORK_A_PAIR: f64 = 2.0;
