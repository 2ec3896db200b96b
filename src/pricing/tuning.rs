//! The tuned constants of the search for prices. Any prices give a valid bound, so none of these
//! can make it wrong.

/// The share of the trajectories that the first round prices.
pub const FIRST_SHARE: f64 = 0.1;
/// The share of the work that goes into pricing, the rest being the pool's.
pub const FOR_PASSES: f64 = 0.7;
/// The centres that a trajectory puts forward, besides its best disjoint ones.
pub const EXTRA: usize = 3;
/// A round adds this many centres to the pool, and so many more for each cluster in it.
pub const FEWEST_NEW: usize = 20;
pub const NEW_A_CENTRE: f64 = 2.0;
/// The offers that a centre keeps in a trajectory, besides those that it takes.
pub const SPARE_OFFERS: usize = 4;
/// A centre forgets its old offers once they are this many times the new ones.
pub const OFFERS_KEPT: usize = 4;
/// A centre without a share for this many rounds leaves the pool.
pub const IDLE_ROUNDS: u32 = 10;
/// The steps that the prices take in a round.
pub const STEPS: u32 = 25;
/// The most that a round changes a price by, as a share of it: in the first round, and in the last.
pub const BOX: f64 = 0.2;
pub const BOX_END: f64 = 0.005;
/// How strongly a profit pulls on a centre's share: in the first round, and in the last.
pub const STIFF: f64 = 10.0;
pub const STIFF_END: f64 = 300.0;
/// How far a share follows that pull in one step.
pub const SHARE_RATE: f64 = 0.3;
/// A price near 0 moves as if it were this share of the mean.
pub const SCALE_FLOOR: f64 = 0.2;
