//! The one callback through which every long call reports its progress, and is cancelled. The
//! engine has the plain one, and this adds the calls of the other crates.

use crate::{
    Bound, BoundError, BoundOptions, Certificate, CertificateError, ClusterError, Dataset,
};
use crate::{
    FileError, Input, Lines, Matches, Network, Progress, ReadOptions, RouteOptions, Routes,
};
use std::path::Path;
use subtraj_engine::bound::Checker;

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
#[derive(Default)]
pub struct Monitor<'a>(subtraj_engine::Monitor<'a>);

impl<'a> Monitor<'a> {
    /// Calls made through it report to `go_on`.
    pub fn new(go_on: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self(subtraj_engine::Monitor::new(go_on))
    }

    /// As [`read`](crate::read).
    ///
    /// # Errors
    /// If the data cannot be opened, so much of it is bad that its reading is in doubt, or reading is
    /// cancelled.
    pub fn read(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input, FileError> {
        subtraj_formats::read(path.as_ref(), options, self)
    }

    /// As [`routes`](crate::routes).
    ///
    /// # Errors
    /// If an option is outside its range, the threads cannot start, or it is cancelled.
    pub fn routes(&self, input: &Input, options: &RouteOptions) -> Result<Routes, ClusterError> {
        subtraj_routes::routes(input, options, self)
    }

    /// As [`network`](crate::network).
    ///
    /// # Errors
    /// As [`Self::routes`].
    pub fn network(&self, input: &Input, options: &RouteOptions) -> Result<Network, ClusterError> {
        subtraj_routes::network(input, options, self)
    }

    /// As [`match_lines`](crate::match_lines).
    ///
    /// # Errors
    /// If an option or a line is outside its range, the threads cannot start, or it is cancelled.
    pub fn match_lines(
        &self,
        lines: &Lines,
        input: &Input,
        options: &RouteOptions,
    ) -> Result<Matches, ClusterError> {
        subtraj_routes::match_lines(lines, input, options, self)
    }

    /// As [`lower_bound`](crate::lower_bound). If it is cancelled, it returns the best bound so far.
    ///
    /// # Errors
    /// If an option is outside its range, or the data is too large.
    pub fn lower_bound(&self, data: &Dataset, options: &BoundOptions) -> Result<Bound, BoundError> {
        subtraj_formats::bound::lower_bound(data, options, self)
    }

    /// As [`Certificate::check`].
    ///
    /// # Errors
    /// If the certificate is for other data, proves less than it claims, or the check is cancelled.
    pub fn check(
        &self,
        certificate: &Certificate,
        data: &Dataset,
    ) -> Result<f64, CertificateError> {
        certificate.check_with(Checker::Plain, data, self)
    }
}

/// Gives it the engine's calls, such as `cluster` and `find_front`.
impl<'a> std::ops::Deref for Monitor<'a> {
    type Target = subtraj_engine::Monitor<'a>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Point};
    use std::sync::Mutex;
    use subtraj_engine::testing::{route_data, seeds};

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
