//! The exact searches, for a caller that follows them.

use super::ClusterError;
use crate::geometry::Dataset;
use crate::monitor::Monitor;
use crate::search::{Cluster, Query, find};

impl Monitor<'_> {
    /// As [`find_longest`](crate::find_longest).
    ///
    /// # Errors
    /// If a parameter is outside its range, or it is cancelled.
    pub fn find_longest(
        &self,
        data: &Dataset,
        delta: f64,
        size: usize,
    ) -> Result<Option<Cluster>, ClusterError> {
        Ok(self.find(data, delta, Query::Longest { size })?.pop())
    }

    /// As [`find_largest`](crate::find_largest).
    ///
    /// # Errors
    /// If a parameter is outside its range, or it is cancelled.
    pub fn find_largest(
        &self,
        data: &Dataset,
        delta: f64,
        length: usize,
    ) -> Result<Option<Cluster>, ClusterError> {
        Ok(self.find(data, delta, Query::Largest { length })?.pop())
    }

    /// As [`find_front`](crate::find_front).
    ///
    /// # Errors
    /// If `delta` is outside its range, or it is cancelled.
    pub fn find_front(&self, data: &Dataset, delta: f64) -> Result<Vec<Cluster>, ClusterError> {
        self.find(data, delta, Query::Front)
    }

    fn find(&self, data: &Dataset, delta: f64, query: Query) -> Result<Vec<Cluster>, ClusterError> {
        Some(find(data, delta, query, self)?)
            .filter(|_| !self.is_cancelled())
            .ok_or(ClusterError::Cancelled)
    }
}
