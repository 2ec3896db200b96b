//! SC-ℓ, SC-m and PSC exactly as the authors' program computes them, slips included: the paper's
//! Algorithms 1 to 4 as they ran for its section 7. docs/as-published.md states the rules.
//!
//! `plain` follows those rules literally. Everything else here computes the same clusterings, member
//! for member, and skips only work that cannot change them. Where rounding decides a tie, the
//! authors' arithmetic is repeated operation for operation, so it must not be simplified.

mod centre;
mod fixed_length;
mod fixed_size;
mod ladder;
mod means;
mod members;
mod payoff;
#[cfg(test)]
mod plain;
mod psc;
mod remaining;
mod rung;
#[cfg(test)]
mod tests;
mod value;

use crate::InvalidParameter;
use crate::cluster::{Algorithm, ClusterError, Objective, Options, in_pool};
use crate::geometry::{Dataset, Interval};
use crate::message::Setting;
use crate::monitor::Monitor;
use crate::search::Cluster;
use remaining::Remaining;

/// The thinning of PSC in all of the paper's experiments.
pub const PUBLISHED_THINNING: f64 = 0.2;

/// Rounding is far smaller than this share, so a bound that misses by more has really missed.
const MARGIN: f64 = 1e-9;

/// The search for one cluster at one Δ.
#[derive(Clone, Copy, Debug)]
enum Search {
    /// SC-ℓ, with centres of this many vertices.
    Length(u32),
    /// SC-m.
    Size(u32),
    /// PSC. It ranks by the evaluation if `price_ratio`, which is c2 / c1, is above 0.
    Psc { thinning: f64, price_ratio: f64, anchor: members::Anchor },
}

impl Search {
    fn new(options: &Options, thinning: f64) -> Result<Self, InvalidParameter> {
        use members::Anchor;
        let count = InvalidParameter::check_count;
        let weights = options.weights;
        weights.check()?;
        InvalidParameter::check_amount(Setting::Thinning, thinning)?;
        InvalidParameter::unless(
            weights.c1 > 0.0,
            Setting::C1,
            "above 0 for the published algorithms",
        )?;
        Ok(match (options.algorithm, options.objective) {
            (Algorithm::FixedLength(length), _) => Self::Length(count(Setting::Length, length)?),
            (Algorithm::FixedSize(size), Objective::Means) => {
                Self::Size(count(Setting::Size, size)?)
            }
            // The authors' slip: this calls SC-ℓ, with centres of m edges.
            (Algorithm::FixedSize(size), Objective::Centre) => {
                Self::Length(count(Setting::Size, size)?.saturating_add(1))
            }
            (Algorithm::Psc, Objective::Means) => {
                Self::Psc { thinning, price_ratio: weights.c2 / weights.c1, anchor: Anchor::Long }
            }
            (Algorithm::Psc, Objective::Centre) => {
                Self::Psc { thinning, price_ratio: 0.0, anchor: Anchor::Short }
            }
            (Algorithm::PscRefined, _) => {
                return Err(InvalidParameter::new(Setting::Algorithm, "sc-l, sc-m or psc"));
            }
        })
    }
}

/// A cluster, in columns. The centre is among the members, which stand in the authors' order.
#[derive(Clone, Debug, PartialEq)]
struct Found {
    centre: Interval,
    members: Vec<Interval>,
}

impl Found {
    fn covered(&self) -> usize {
        self.members.iter().map(|member| member.len() as usize).sum()
    }
}

/// The clustering that the authors' program gives. `thinning` is their f, and only affects PSC.
pub fn as_published(
    data: &Dataset,
    options: &Options,
    thinning: f64,
    monitor: &Monitor,
) -> Result<Vec<Cluster>, ClusterError> {
    let search = Search::new(options, thinning)?;
    let all = Remaining::new(data);
    let ladder = ladder::squared_rungs(data);
    let found = in_pool(options.threads, || match options.objective {
        Objective::Means => means::run(all.clone(), &ladder, search, options.weights, monitor),
        Objective::Centre => centre::run(&all, &ladder, search, options.weights, monitor),
    })?;
    if monitor.is_cancelled() {
        return Err(ClusterError::Cancelled);
    }
    Ok(found.iter().map(|found| all.cluster(found)).collect())
}
