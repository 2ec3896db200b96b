//! Opening and closing centres. A move is rated without changing the assignment, so many can be
//! rated side by side. It is rated again if another was made meanwhile.

use super::{Assignment, Centre};
use crate::cluster::refine::offers::{ClusterId, Offer};
use crate::cluster::tuning::SAMPLES;
use crate::geometry::Interval;
use std::ops::Range;

/// A gain of less than this, in units of one uncovered vertex, is rounding: savings have single
/// precision.
const NEGLIGIBLE: f64 = 1e-4;

/// A centre to open, with its offers. A move that only closes clusters has an empty one.
#[derive(Default)]
pub struct Proposal {
    pub(super) centre: Option<Interval>,
    /// What its pins are credited with.
    pub(super) bonus: f64,
    /// By last column. The centre is one of them.
    pub(super) offers: Vec<Offer>,
    /// Each trajectory that has offers, and which they are.
    groups: Vec<(u32, Range<usize>)>,
    /// The trajectories that would take an offer, each with its best.
    pub takers: Vec<(u32, Interval)>,
}

impl Proposal {
    /// Those with offers, in order.
    pub(super) fn trajectories(&self) -> impl Iterator<Item = u32> {
        self.groups.iter().map(|group| group.0)
    }

    pub(super) fn offers_in(&self, trajectory: u32) -> &[Offer] {
        let group = self.groups.binary_search_by_key(&trajectory, |group| group.0);
        group.map_or(&[], |index| &self.offers[self.groups[index].1.clone()])
    }
}

/// A move that was found good.
pub struct Move {
    opened: Proposal,
    pub closed: Vec<ClusterId>,
    /// How much the score would fall, and how much it must for the move to be made.
    pub gain: f64,
    needed: f64,
    rated_at: u32,
}

impl Assignment<'_> {
    /// `offers` are by last column.
    pub fn propose(&self, centre: Interval, mut offers: Vec<Offer>) -> Proposal {
        let place = offers.partition_point(|offer| offer.columns.last < centre.last);
        offers.insert(place, self.own_offer(centre));
        let mut groups = Vec::new();
        let mut takers = Vec::new();
        let mut start = 0;
        let owner = |offer: &Offer| self.trajectory_at(offer.columns.last);
        for own in offers.chunk_by(|a, b| owner(a) == owner(b)) {
            let mut most = f64::NEG_INFINITY;
            let mut best = own[0].columns;
            for offer in own {
                let gain = self.gain_of(offer);
                (most, best) = if gain > most { (gain, offer.columns) } else { (most, best) };
            }
            let trajectory = owner(&own[0]);
            if most > NEGLIGIBLE || trajectory == self.trajectory_at(centre.first) {
                takers.push((trajectory, best));
            }
            groups.push((trajectory, start..start + own.len()));
            start += own.len();
        }
        self.instance.job.scratch().steps += (offers.len() + 8 * groups.len()) as u64;
        Proposal { centre: Some(centre), bonus: self.bonus(centre), offers, groups, takers }
    }

    /// How much more its trajectory would save with `offer` than it does now.
    #[inline]
    fn gain_of(&self, Offer { columns, saving, .. }: &Offer) -> f64 {
        self.before[columns.first as usize]
            + f64::from(*saving)
            + self.after[columns.last as usize + 1]
    }

    /// The clusters that have to close for `centre` to open.
    pub fn in_the_way(&self, centre: Interval) -> impl Iterator<Item = ClusterId> {
        let is_centre = |member: &&Offer| self.centre(member.cluster) == Some(member.columns);
        let overlapped =
            self.members_around(centre.first).iter().filter(move |m| m.columns.overlaps(centre));
        overlapped.filter(is_centre).map(|member| member.cluster)
    }

    /// The move that closes `cluster`, if the score falls by more than `needed`.
    pub fn dropping(&self, cluster: ClusterId, needed: f64) -> Option<Move> {
        self.rate(&Proposal::default(), vec![cluster], needed)
    }

    /// The move that opens `proposal` and closes the first `fewest` of `closed` or more, whichever
    /// is best, if the score falls by more than `needed`.
    pub fn best_move(
        &self,
        proposal: Proposal,
        closed: &[ClusterId],
        fewest: usize,
        needed: f64,
    ) -> Option<Move> {
        let mut best: Option<Move> = None;
        for count in fewest..=closed.len() {
            let to_beat = best.as_ref().map_or(needed, |best| best.gain);
            best = self.rate(&proposal, closed[..count].to_vec(), to_beat).or(best);
        }
        Some(Move { opened: proposal, needed, ..best? })
    }

    /// The proposal's takers, and the users of `closed`.
    pub(super) fn touched(&self, opened: &Proposal, closed: &[ClusterId]) -> Vec<u32> {
        let takers = opened.takers.iter();
        let mut touched: Vec<u32> = takers.map(|taker| taker.0).collect();
        closed.iter().for_each(|&cluster| touched.extend(&self.centres[cluster as usize].users));
        touched.sort();
        touched.dedup();
        touched
    }

    /// What a move gains besides the savings of trajectories, in their units.
    fn fixed_gain(&self, opened: &Proposal, closed: &[ClusterId]) -> f64 {
        let cluster = self.instance.costs.cluster / self.instance.costs.vertex;
        closed.iter().map(|&id| self.centres[id as usize].bonus + cluster).sum::<f64>()
            - opened.centre.map_or(0.0, |_| opened.bonus + cluster)
    }

    fn change(&self, index: u32, opened: &Proposal, closed: &[ClusterId]) -> f64 {
        let trajectory = &self.trajectories[index as usize];
        let scratch = &mut *self.instance.job.scratch();
        let new = opened.offers_in(index);
        scratch.steps +=
            12 + (trajectory.vertices as usize + trajectory.offers.len() + new.len()) as u64 / 2;
        let is_open =
            |id| closed.iter().fold(self.is_open[id as usize], |open, &other| open & (other != id));
        trajectory.change(is_open, new, &mut scratch.savings)
    }

    /// `closed` must hold every centre that the new one overlaps. The move is given up as soon as a
    /// sample of its trajectories falls short of `needed` by a standard error.
    fn rate(&self, opened: &Proposal, closed: Vec<ClusterId>, needed: f64) -> Option<Move> {
        let unit = self.instance.costs.vertex;
        let touched = self.touched(opened, &closed);
        let mut gain = self.fixed_gain(opened, &closed);
        // Trajectories with a centre in them change by its bonus, so they are no fair sample.
        let centres = closed.iter().filter_map(|&id| self.centre(id)).chain(opened.centre);
        let mut with_centres = Vec::new();
        for index in centres.map(|centre| self.trajectory_at(centre.first)) {
            if !with_centres.contains(&index) {
                with_centres.push(index);
                gain += self.change(index, opened, &closed);
            }
        }
        let all = (touched.len() - with_centres.len()) as f64;
        let has_pins = self.instance.job.search.fewest_members() > 1;
        let mut count = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        for sample in 0..SAMPLES {
            let indices = touched.iter().copied().skip(sample).step_by(SAMPLES);
            self.prefetch(indices.clone(), |trajectory| &trajectory.offers);
            for index in indices.filter(|index| !with_centres.contains(index)) {
                let change = self.change(index, opened, &closed);
                count += 1.0;
                sum += change;
                squares += change * change;
                // Without a new centre, no trajectory gains.
                if opened.takers.is_empty() && (gain + sum) * unit <= needed {
                    return None;
                }
            }
            let error = (squares / count * (all - count) * all / count).sqrt();
            let hope = gain + sum * all / count + error;
            if !has_pins && count >= SAMPLES as f64 && hope * unit < needed {
                return None;
            }
        }
        let gain = (gain + sum) * unit;
        (gain > needed).then_some(Move {
            opened: Proposal::default(),
            closed,
            gain,
            needed,
            rated_at: self.moves_made,
        })
    }

    /// Makes the move unless others have spoilt it since it was rated. Returns its gain.
    pub fn make_if_good(&mut self, rated: Move) -> Option<f64> {
        let Move { opened, closed, mut gain, needed, rated_at } = rated;
        let is_blocked = |centre| self.in_the_way(centre).any(|id| !closed.contains(&id));
        if closed.iter().any(|&id| self.centre(id).is_none())
            || opened.centre.is_some_and(is_blocked)
        {
            return None;
        }
        let touched = self.touched(&opened, &closed);
        if rated_at != self.moves_made {
            let changes = touched.iter().map(|&index| self.change(index, &opened, &closed));
            let saved = self.fixed_gain(&opened, &closed) + changes.sum::<f64>();
            gain = saved * self.instance.costs.vertex;
        }
        (gain > needed).then(|| {
            self.make(opened, &closed, &touched);
            gain
        })
    }

    fn make(&mut self, mut opened: Proposal, closed: &[ClusterId], touched: &[u32]) {
        self.moves_made += 1;
        for &cluster in closed {
            self.is_open[cluster as usize] = false;
            self.centres[cluster as usize].users = Vec::new();
        }
        if let Some(centre) = opened.centre {
            let cluster = self.centres.len() as ClusterId;
            opened.offers.iter_mut().for_each(|offer| offer.cluster = cluster);
            self.centres.push(Centre { columns: centre, bonus: opened.bonus, users: Vec::new() });
            self.is_open.push(true);
        }
        self.update(&opened, touched);
    }
}
