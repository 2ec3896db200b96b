//! The search for prices that give a high bound, and how it spends its budget.
//!
//! Only a scan over *every* centre certifies a bound. That is dear, so the rounds before it price a
//! sample. After it prices are only lowered, which lowers every profit, so later scans need price
//! only the centres that still made one.

use super::{BoundOptions, DEFAULT_BUDGET};
use crate::monitor::{Monitor, Progress};
use crate::pricing::{CentreList, Findings, Market, Prices, Problem};
use std::time::Instant;

/// The search for prices plans this many rounds.
const ROUNDS: f64 = 100.0;
/// The work of all rounds is at most that of this many scans over every centre.
const MOST_SCANS: f64 = 100.0;
/// It is at least that of this many scans.
const FEWEST_SCANS: f64 = 2.5;
/// Between those limits it is this many units of work, which take about a minute of one core.
const USUAL_WORK: f64 = 1.5e10;
/// After the full scan, up to this many more follow, each with lower prices.
const REPAIRS: usize = 4;
/// A slow machine does this many units of work in a second. Refusals rest on this and not on the clock,
/// so that they are the same everywhere.
const SLOW_PACE: f64 = 3e8;
/// The pilot, which estimates the work of a scan, fills the tables of this many groups of starts.
const PILOT_GROUPS: usize = 12;
const STARTS_A_GROUP: usize = 128;

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    pub market: Market<'a>,
    start: Instant,
    options: &'a BoundOptions,
    monitor: &'a Monitor<'a>,
    /// The best bound so far, and the prices that prove it.
    pub bound: f64,
    pub prices: Prices,
    pub is_cut_short: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a Problem,
        market: Market<'a>,
        start: Instant,
        options: &'a BoundOptions,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        // If all vertices together pay for one cluster, no centre makes a profit.
        let each = (problem.cluster / problem.points.len() as i64) as f64;
        let prices = Prices::new(problem, problem.points.iter().map(|_| each));
        let bound = problem.bound(&prices, 0);
        Self { problem, market, start, options, monitor, bound, prices, is_cut_short: false }
    }

    /// Fails, with the reason, if one scan is too much work.
    pub fn run(&mut self) -> Result<(), String> {
        if !self.may_begin() {
            self.is_cut_short = true;
            return Ok(());
        }
        let before = self.market.spent();
        let began = Instant::now();
        let Some(scan) = self.pilot()? else {
            self.is_cut_short = true;
            return Ok(());
        };
        let pace = (self.market.spent() - before) as f64 / began.elapsed().as_secs_f64();
        let planned =
            self.options.effort * USUAL_WORK.min(MOST_SCANS * scan).max(FEWEST_SCANS * scan);
        // The last scans must fit too, with time to spare.
        let seconds = self.options.budget.saturating_sub(self.start.elapsed()).as_secs_f64();
        let affordable = 0.7 * pace * seconds - 1.5 * scan;
        // On tiny data the pilot is too short to be timed.
        let for_rounds = if planned < SLOW_PACE / 10.0 { planned } else { planned.min(affordable) };
        let is_stopped = self.improve(for_rounds.max(0.0), scan).is_none();
        self.is_cut_short = is_stopped || for_rounds < planned;
        Ok(())
    }

    pub fn may_begin(&self) -> bool {
        self.monitor.report(Progress::Bounding { done: 0.0 })
            && self.start.elapsed() < self.options.budget
    }

    /// The work of one scan, from a sample of the starts. `None` if it was stopped.
    pub fn pilot(&self) -> Result<Option<f64>, String> {
        let mut centres = self.market.all_centres();
        let groups: usize =
            centres.iter().map(|starts| starts.len().div_ceil(STARTS_A_GROUP)).sum();
        let stride = groups.div_ceil(PILOT_GROUPS);
        let mut group = 0;
        for starts in &mut centres {
            let sampled = starts.chunks(STARTS_A_GROUP).filter(|_| {
                group += 1;
                group % stride == stride / 2
            });
            *starts = sampled.flatten().cloned().collect();
        }
        let seconds = self.options.budget.max(DEFAULT_BUDGET).as_secs_f64();
        let before = self.market.spent();
        let scan = || (self.market.spent() - before) as f64 * stride as f64;
        let is_affordable = || scan() < SLOW_PACE * seconds;
        match self.market.scan(&centres, &|| is_affordable() && self.may_begin()) {
            Some(_) => Ok(Some(scan())),
            None if is_affordable() => Ok(None),
            None => Err(format!(
                "one scan of them could take more than {seconds:.0} s; keep fewer vertices, or raise the budget"
            )),
        }
    }

    /// `None` if it was stopped.
    fn improve(&mut self, for_rounds: f64, scan: f64) -> Option<()> {
        let Self { start, options, monitor, .. } = *self;
        let go_on = |done: f64| {
            monitor.report(Progress::Bounding { done: done.min(1.0) })
                && start.elapsed() < options.budget
        };
        let share = for_rounds / (for_rounds + scan).max(1.0);
        // A little work is allowed in any case, as on tiny data a round costs more than a scan.
        let work =
            self.market.spent() as f64 + for_rounds + if for_rounds > 0.0 { 1e7 } else { 0.0 };
        // Time can run out when the machine slows down, and then there must be some left to certify.
        let has_time = |done: f64| {
            go_on(done * share) && start.elapsed() < options.budget.mul_f64(0.95 * share)
        };
        let rounds = ROUNDS * options.effort.sqrt();
        let is_whole = self.market.trade(work, rounds, 1, &has_time, |_, _| {}).is_some();
        let mut centres = self.market.all_centres();
        let traded = self.market.spent();
        for _ in 0..=REPAIRS {
            let done = |market: &Market| {
                share + (1.0 - share) * (market.spent() - traded) as f64 / scan.max(1.0)
            };
            let findings = self.certify(&centres, &|market| go_on(done(market)))?;
            if findings.profit == 0 {
                break;
            }
            centres = findings.profitable;
            self.market.lower(findings.promising);
        }
        is_whole.then_some(())
    }

    /// A scan over `centres` that leaves out no centre with a profit.
    fn certify(
        &mut self,
        centres: &CentreList,
        go_on: &(dyn Fn(&Market) -> bool + Sync),
    ) -> Option<Findings> {
        let findings = self.market.scan(centres, &|| go_on(&self.market))?;
        let bound = self.problem.bound(&self.market.prices, findings.profit);
        if bound > self.bound {
            (self.bound, self.prices) = (bound, self.market.prices.clone());
        }
        Some(findings)
    }
}
