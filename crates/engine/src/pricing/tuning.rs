//! The tuned constants of the search for prices. Any prices give a valid bound, so none of these
//! can make it wrong.

/// A round adds this many centres to the pool, and one more for each cluster in it. More make rounds
/// slower, and prices truer.
pub const FEWEST_NEW: usize = 20;
/// The offers that a centre keeps in a trajectory besides those that it takes, and how many times its
/// new offers it may hold of old ones. More are slower, and stay right as prices move.
pub const SPARE_OFFERS: usize = 4;
/// A centre without a share for this many rounds leaves the pool. More is slower, and fewer return.
pub const IDLE_ROUNDS: u32 = 10;
/// The steps that the prices take in a round. More are slower, and come nearer to the pool's optimum.
pub const STEPS: u32 = 25;
/// The most that the first round changes a price by, as a share of it. More forgets a poor start
/// sooner, and lets centres outside the pool gain more.
pub const BOX: f64 = 0.3;
/// A profit as large as a round's box pulls a centre's share by this much. More holds profits nearer
/// to 0, and slows the prices.
pub const STIFFNESS: f64 = 1.7;
/// How far a share follows that pull in one step. More is quicker, and swings more.
pub const SHARE_RATE: f64 = 0.3;
