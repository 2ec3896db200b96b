//! The k-means loop (Algorithm 2): each round searches every rung, and takes the highest value γ.

use super::payoff::Payoff;
use super::remaining::Remaining;
use super::rung::Rung;
use super::value::{self, Contribution};
use super::{Found, MARGIN, Search};
use crate::cluster::Weights;
use crate::monitor::{Monitor, Progress};
use rayon::prelude::*;

/// The bisection of γ starts from [0, 1], and ends at least this exact.
const VALUE_RESOLUTION: f64 = 1e-20;

/// A rung's cluster.
struct Offer {
    found: Found,
    /// Until `value` is known, the distances are lower bounds.
    contributions: Vec<Contribution>,
    value: Option<f64>,
}

impl Offer {
    /// Every coupling pairs the first vertices and the last, which bounds the distance.
    fn new(found: Found, remaining: &Remaining) -> Self {
        let apart = |a, b| remaining.curves.point(a).distance(remaining.curves.point(b));
        let contributions = found.members.iter().map(|member| Contribution {
            share: f64::from(member.len()) / remaining.data.vertex_count() as f64,
            distance: apart(member.first, found.centre.first)
                .max(apart(member.last, found.centre.last)),
        });
        Self { contributions: contributions.collect(), found, value: None }
    }

    /// γ, if it is above `to_beat`.
    fn value_above(
        &mut self,
        to_beat: f64,
        rung: &mut Rung,
        remaining: &Remaining,
        weights: Weights,
    ) -> Option<f64> {
        let nearly = to_beat * (1.0 - MARGIN) - VALUE_RESOLUTION;
        if self.value.is_none() && value::is_low(&self.contributions, nearly, weights) {
            let distances = rung.distances(remaining, &self.found);
            for (contribution, distance) in self.contributions.iter_mut().zip(distances) {
                contribution.distance = distance;
            }
            self.value = value::is_low(&self.contributions, nearly, weights)
                .then(|| value::value(&self.contributions, weights));
        }
        self.value.filter(|&value| value > to_beat)
    }

    fn is_intact(&self, remaining: &Remaining) -> bool {
        let is_whole = |&member| remaining.curves.present_prefix(member) == Some(member);
        self.found.members.iter().all(is_whole)
    }
}

struct Bidder {
    rung: Rung,
    offer: Option<Offer>,
}

pub fn run(
    mut remaining: Remaining,
    ladder: &[f64],
    search: Search,
    weights: Weights,
    monitor: &Monitor,
) -> Vec<Found> {
    let vertices = remaining.data.vertex_count();
    let is_psc = matches!(search, Search::Psc { .. });
    let bidder = |&rung: &f64| Bidder { rung: Rung::new(&remaining, rung, search), offer: None };
    let mut bidders: Vec<Bidder> = ladder.iter().map(bidder).collect();
    let mut clusters = Vec::new();
    let mut payoff = Payoff::new(weights, vertices);
    while payoff.is_enough(remaining.count) {
        bidders.par_iter_mut().for_each(|Bidder { rung, offer }| {
            // SC-ℓ's and SC-m's rivals only lose members, so an untouched winner wins again.
            if is_psc || !offer.as_ref().is_some_and(|offer| offer.is_intact(&remaining)) {
                *offer = rung.search(&remaining).map(|found| Offer::new(found, &remaining));
            }
        });
        bidders.retain(|bidder| bidder.offer.is_some());

        // PSC goes on however low the value gets.
        let mut highest = if is_psc { 0.0 } else { 1.0 / weights.c3 };
        let mut winner = None;
        for Bidder { rung, offer } in &mut bidders {
            if let Some(offer) = offer
                && let Some(value) = offer.value_above(highest, rung, &remaining, weights)
            {
                (highest, winner) = (value, Some(offer));
            }
        }
        let Some(Offer { found, contributions, .. }) = winner else { break };
        let mut members = Vec::new();
        let mut spread = 0.0;
        for (&member, contribution) in found.members.iter().zip(contributions) {
            if contribution.gain(highest, weights) >= 0.0 {
                members.push(member);
                spread += contribution.distance;
            }
        }
        let found = Found { centre: found.centre, members };
        remaining.remove(&found.members);
        if !is_psc || value::pays(found.covered(), spread, vertices, weights) {
            clusters.push(found);
        } else if payoff.is_ruled_out(&remaining) {
            break;
        }
        if !monitor
            .report(Progress::Covering { clusters: clusters.len(), covered: remaining.covered() })
        {
            break;
        }
    }
    clusters
}
