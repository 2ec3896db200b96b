//! The one callback through which every long call reports its progress, and is cancelled. Each module
//! adds its own calls to [`Monitor`].

use std::sync::atomic::{AtomicBool, Ordering};

/// How far a long call has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// The greedy loop is adding clusters. Under k-centre it starts again for each Δ.
    Covering {
        /// Clusters so far.
        clusters: usize,
        /// The share of vertices that they cover, from 0 to 1.
        covered: f64,
    },
    /// Members are moving to the centres that serve them best.
    Settling,
    /// Local search is under way.
    Refining {
        /// Roughly the share of it that is done, from 0 to 1.
        spent: f64,
    },
    /// A file, or a folder of them, is being read.
    #[non_exhaustive]
    Reading {
        /// The vertices so far.
        vertices: usize,
    },
    /// An exact search for one cluster, or for the front, is under way.
    #[non_exhaustive]
    Searching {
        /// The share of the centres that is done, from 0 to 1.
        done: f64,
        /// The work so far, which unlike time is the same on every machine.
        steps: u64,
    },
    /// Routes are being taken.
    #[non_exhaustive]
    Routing {
        /// The share of the distance that they cover so far, from 0 to 1.
        covered: f64,
    },
    /// The lines of a network are being traced.
    #[non_exhaustive]
    Tracing {
        /// The share of the places that is done, from 0 to 1.
        done: f64,
    },
    /// Trips are being matched to lines.
    #[non_exhaustive]
    Matching {
        /// The share of the trips that is done, from 0 to 1.
        done: f64,
    },
    /// A lower bound is being raised.
    #[non_exhaustive]
    Bounding {
        /// The share of the work that is done, from 0 to 1.
        done: f64,
    },
    /// A certificate is being checked.
    #[non_exhaustive]
    Checking {
        /// The share of the centres that is done, from 0 to 1.
        done: f64,
    },
}

/// The library's long calls, with a callback that is told their [`Progress`] and answers whether to
/// go on. It may be called from any thread. After one no it is not asked again, and the call soon
/// ends with an error; a lower bound ends with the best so far.
///
/// ```
/// use subtraj::{ClusterError, Dataset, Monitor, Options, Point, Progress};
///
/// let lane = |y: i32| (0..20).map(move |x| Point::new(10.0 * f64::from(x), f64::from(y)));
/// let data = Dataset::new([0, 1, 2, 500, 501, 502].map(lane))?;
/// let monitor = Monitor::new(&|progress| progress != Progress::Settling);
/// let outcome = monitor.cluster(&data, &Options::for_data(&data));
/// assert!(matches!(outcome, Err(ClusterError::Cancelled)) && monitor.is_cancelled());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Monitor<'a> {
    go_on: &'a (dyn Fn(Progress) -> bool + Sync),
    is_cancelled: AtomicBool,
}

impl<'a> Monitor<'a> {
    /// Calls made through it report to `go_on`.
    pub fn new(go_on: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self { go_on, is_cancelled: false.into() }
    }

    /// Whether the callback has said to stop.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Tells the caller how far it has come, and whether to go on.
    pub(crate) fn report(&self, progress: Progress) -> bool {
        let goes_on = !self.is_cancelled() && (self.go_on)(progress);
        if !goes_on {
            self.is_cancelled.store(true, Ordering::Relaxed);
        }
        goes_on
    }
}

impl Default for Monitor<'_> {
    /// Reports to nobody, and never stops.
    fn default() -> Self {
        Self::new(&|_| true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{route_data, seeds};
    use crate::{BoundOptions, ClusterError, Dataset, Options, Point};
    use std::sync::Mutex;

    /// What `call` returns when it is stopped at its first report, and that report.
    fn stopped<T>(call: impl FnOnce(&Monitor) -> T) -> (T, Progress) {
        let reports = Mutex::new(Vec::new());
        let outcome = call(&Monitor::new(&|progress| {
            reports.lock().unwrap().push(progress);
            false
        }));
        (outcome, reports.into_inner().unwrap()[0])
    }

    #[test]
    fn reading_and_routes_can_be_cancelled() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let row = |i: i32| format!("{} {i} {} {}\n", i / 20, 100 * (i % 20), i / 20);
        std::fs::write(&file, (0..100).map(row).collect::<String>()).unwrap();
        let (outcome, progress) = stopped(|monitor| monitor.read(&file, &Default::default()));
        assert!(outcome.is_err_and(|error| error.to_string().ends_with("cancelled")));
        assert!(matches!(progress, Progress::Reading { .. }));

        let input = crate::read(&file, &Default::default()).unwrap();
        let (outcome, progress) = stopped(|monitor| monitor.routes(&input, &Default::default()));
        assert!(matches!(
            (outcome, progress),
            (Err(ClusterError::Cancelled), Progress::Routing { .. })
        ));
    }

    #[test]
    fn a_long_search_can_be_cancelled() {
        let zigzag = (0..6000).map(|i| Point::new(f64::from(i % 2), 0.0));
        let data = Dataset::new([zigzag]).unwrap();
        let (outcome, progress) = stopped(|monitor| monitor.find_front(&data, 0.5));
        assert!(matches!(
            (outcome, progress),
            (Err(ClusterError::Cancelled), Progress::Searching { .. })
        ));
    }

    #[test]
    fn a_bound_and_its_check_can_be_cancelled() {
        let data = route_data(&mut seeds(1).next().unwrap(), 4);
        let options = BoundOptions::new(Options::for_data(&data).weights);
        let bound = stopped(|monitor| monitor.lower_bound(&data, &options)).0.unwrap();
        assert!(bound.is_cut_short);
        let (outcome, progress) = stopped(|monitor| monitor.check(&bound.certificate, &data));
        assert!(outcome.is_err() && matches!(progress, Progress::Checking { .. }));
    }
}
