//! The tuned constants of the search for prices. Any prices give a valid bound, so none of these
//! can make it wrong.

/// A round adds this many centres to the pool, and one more for each cluster in it. More make rounds
/// slower, and prices truer.
pub const FEWEST_NEW: usize = 20;
/// A centre without a share for this many rounds leaves the pool. More is slower, and fewer return.
pub const IDLE_ROUNDS: u32 = 10;
/// The steps that the prices take in a round. More are slower, and come nearer to the pool's optimum.
pub const STEPS: u32 = 25;
/// The first round changes a price by at most this share of it, and later rounds by less. More forgets
/// a poor start sooner, and lets centres outside the pool gain more.
pub const BOX: f64 = 0.3;
/// A centre's share in the fractional clustering is pulled up by this much if its profit is as large as
/// a round may change its prices. More holds profits nearer to 0, and slows the prices.
pub const STIFFNESS: f64 = 1.7;
/// In one step a centre's share follows this part of that pull. More is quicker, and swings more.
pub const SHARE_RATE: f64 = 0.3;
