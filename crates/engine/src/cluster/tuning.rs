//! The tuned constants of the greedy search, of settling and of refinement. None is in the paper.
//!
//! They trade score against time, and no value makes a clustering invalid. They were chosen on
//! `perf/suite/tuning.yaml`, on other cases of the same data, and on the shapes of the tests.
//! Other numbers in the engine halve or double something, allow for rounding, or bound the work and
//! memory of extreme inputs; or they size batches and tables, and change no result.
//! docs/algorithms.md describes the mechanisms, and docs/glossary.md explains the words.

/// The clusters of a greedy round, or the moves of refinement, that are worked on side by side,
/// whatever the number of threads. More keeps more threads busy, and more of them spoil one another.
pub const SIDE_BY_SIDE: usize = 28;

// The greedy search.

/// Vertices within this share of Δ are merged: on all curves while centres are ranked, and under
/// k-means on a centre while its members are sought. More is faster, and misses members near Δ.
pub const THINNING: f64 = 0.5;
/// Under k-centre, the vertices of a centre within this share of Δ are merged while its members are
/// sought. It is far below `THINNING`, since all of Δ is paid for. More is faster on dense data, and
/// wastes more of the radius.
pub const SKIPPED: f64 = 0.08;
/// For SC-ℓ and SC-m, thinning leaves each uncovered piece of a trajectory at least this many vertices,
/// so that it can still hold a centre and members. Fewer are faster, and miscount members where Δ is
/// large.
pub const FEWEST_COLUMNS_A_PIECE: u32 = 4;
/// A centre is ranked against about this many of the trajectories that pass a place. Where more pass, a
/// sample stands for them. Fewer are faster, and rank less truly.
pub const CROWD: u32 = 16;
/// For SC-m that sample holds at least this many times m trajectories, and a sweep that has lost its
/// `PATIENCE` follows as many members. Fewer are faster, and find shorter centres.
pub const CROWD_A_MEMBER: u32 = 6;
/// Under k-means no lower Δ is tried at a place once all trajectories that pass it, each at the
/// distance Δ, would together cost less than this share of c1. More is faster, and misses tight
/// clusters by about this share of their cost.
pub const SPARSE: f64 = 0.3;
/// Each cell of the grid has one sweep in play. If that makes fewer than this many for one Δ, cells get
/// more. More is slower on small data, and finds better centres for large clusters.
pub const FEWEST_SWEEPS: usize = 100;
/// For SC-ℓ a cell of the grid, which has one sweep in play, grows to this share of the distance
/// between a centre's ends. More is faster, and tries fewer centres.
pub const CELL_A_CENTRE: f64 = 0.35;
/// So many sweeps of a cell wait to challenge the one in play when it wins, or to replace it when it
/// is gone. Fewer are faster, and leave centres nearer the edges of their clusters.
pub const SWEEPS_IN_RESERVE: usize = 8;
/// Ranks that differ by less than this factor count as equal.
/// More is faster, and takes clusters further out of the paper's order.
pub const SLACK: f64 = 1.12;
/// The thinned curves and the sweeps of one Δ are built again once only this share of their vertices is
/// still uncovered. More is slower, and follows what remains more closely.
pub const REBUILD_AT: f64 = 0.35;
/// Before a Δ is given up, its curves and sweeps are built once more, unless more than this share of
/// their vertices is still uncovered. More is slower, and finds more of the last clusters.
pub const LAST_LOOK: f64 = 0.95;
/// SC-ℓ and SC-m give up a Δ after this many winners in a row that do not pay. More is slower, and
/// finds more that do.
pub const MISSES: u32 = 16;
/// A sweep loses patience once its rows have had, in all, this many runs for each vertex of the data.
/// From then on it follows only a few of its runs. Only curves that wind through one place many times
/// get so far. Less is faster on those.
pub const PATIENCE: usize = 2;
/// A sweep of SC-m that has lost patience follows only this many vertices of each run, or m if that is
/// more. Fewer are faster where devices stand still, and find fewer members there.
pub const HURRIED_COLUMNS: u32 = 512;
/// Under k-centre the first Δ is this many times below the largest that could pay, and the score is
/// forecast as far below the last. More reaches a small radius sooner, and overshoots it further.
pub const LEAP: f64 = 4.0;
/// Under k-centre no Δ is left untried whose cover could score this many times lower than the best.
/// More is faster, and misses better covers.
pub const HIDDEN_GAIN: f64 = 1.2;
/// Under k-centre, data of any size gets thorough care if its best cover has at most this many clusters.
/// More is slower, and leaves less to luck.
pub const FEW_CLUSTERS: usize = 4;
/// Whatever the data, the search can afford to go through this many vertices more. That buys further
/// candidates in a greedy round, covers under k-centre, and the first moves of settling. More is slower on
/// small data, and scores better.
pub const SPARE_VERTICES: f64 = 1e4;
/// A further step must promise this share of the score, or for a single move this share of one cluster's
/// part of it. Steps are moving the centres of a cover, the rounds and moves of settling, and under k-centre
/// a period of refinement on large data. Less is slower, and scores better.
pub const WORTH_A_STEP: f64 = 0.015;

// Settling.

/// In settling, a centre offers to take over the members of another cluster if they would cost at most
/// this many times c1 more with it. More is slower, and lets more clusters be dropped.
pub const TAKEOVER_COST: f64 = 2.1;
/// In settling, a centre looks less far if it would otherwise have to test more than this many blocks
/// of 8 vertices for each of its members. Less is faster on dense data, and keeps more clusters.
pub const QUOTA: f64 = 240.0;
/// Under k-centre, the factor between the radii that covers, settling and refinement try. Less takes
/// more steps to a slightly better radius.
pub const RADIUS_STEP: f64 = 1.12;
/// Settling can make up for a Δ that is too small by this factor. More makes fewer and tighter covers,
/// and leaves more to settling.
pub const SETTLED_GROWTH: f64 = 1.4;
/// The first round of the search for a medoid measures this many distances for each member. More is
/// slower, and tries more of them as the centre.
pub const MEDOID_WORK: usize = 2;
/// The offers that are kept for one stretch of a trajectory. Fewer take less memory, and let fewer
/// neighbouring clusters be dropped.
pub const RIVALS: usize = 3;

// Refinement.

/// Data of fewer vertices than this gets longer periods in proportion, and goes on for smaller gains.
/// More is slower on such data, and scores better.
pub const CHEAP_VERTICES: f64 = 1e5;
/// Refinement cools, or ends, once a period of moves lowers the score by less than this share. Under
/// k-means, small data goes on for smaller gains. A radius is not changed by less than this share
/// either. Less is slower, and scores better.
pub const SLOPE: f64 = 3e-3;
/// A centre looks for members this many times as far as its present ones lie on average. More is slower,
/// and lets more clusters be dropped.
pub const REACH: f64 = 2.2;
/// A period visits each cluster once, and has this many moves more, so that chance does not end
/// the search. More is slower where clusters are few, and scores better.
pub const PERIOD_MOVES: f64 = 200.0;
/// The extra moves of a period, or of settling, are at most this many for each cluster, since a move takes
/// as long as its cluster is large. More is slower where a few clusters hold all the data.
pub const MOST_VISITS: f64 = 30.0;
/// Until the search cools, a move may raise the score by up to this many times a cluster's cost. More
/// leaves deeper local optima, and takes longer to recover.
pub const HEAT: f64 = 1.2;
/// Under k-means it cools for this many periods, each half as hot as the last. More is slower, and
/// ends in a deeper optimum.
pub const COOLING: u32 = 6;
/// The trajectories that a move touches are rated in this many batches. After each batch the move is
/// given up if those so far, at least this many, show that it is poor. Fewer give up sooner, and on
/// more good moves.
pub const SAMPLES: usize = 8;
/// Refinement searches dense data on every k-th vertex. It keeps enough that this many steps span the
/// mean distance of a member from its centre. Fewer are faster, and choose members less truly.
pub const RESOLUTION: f64 = 8.0;
/// That coarsening stops once the median member is down to this many vertices, since shorter members no
/// longer show a route's shape. While the search cools, it always goes that far. Fewer are faster, and
/// blur the ends of members.
pub const FEWEST_COLUMNS_A_MEMBER: f64 = 16.0;
/// The start from prices moves the prices in this many rounds. More is slower, and finds better
/// centres.
pub const MARKET_ROUNDS: f64 = 32.0;
/// Only data of up to this many vertices gets the start from prices, whose work grows with the square
/// of their number. More is slower, and finds better centres for larger data.
pub const MARKET_VERTICES: f64 = 16_000.0;
