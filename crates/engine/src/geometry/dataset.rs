//! A set of trajectories, and ranges of their vertices.

use super::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// Beyond this, squared distances could overflow.
const LARGEST_COORDINATE: f64 = 1e100;
/// The engine numbers vertices and the gaps between trajectories in 32 bits.
const MOST_VERTICES: usize = 1 << 30;

/// Trajectories in the plane. There is at least one, and each has at least one vertex.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dataset {
    points: Vec<Point>,
    offsets: Vec<usize>,
}

/// A subtrajectory: a range of one trajectory's vertices, counted from 0, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    /// The trajectory's position in its data set.
    pub trajectory: usize,
    /// The first vertex.
    pub first: usize,
    /// The last vertex.
    pub last: usize,
}

impl Span {
    /// The number of vertices.
    pub fn vertices(self) -> usize {
        self.last - self.first + 1
    }
}

/// A span that is not a range of the data set.
#[derive(Debug, thiserror::Error)]
#[error("vertices {} to {} of trajectory {} are not in the data", .0.first, .0.last, .0.trajectory)]
pub struct OutOfBounds(Span);

/// Why some trajectories do not make a [`Dataset`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DatasetError {
    /// No trajectory was given.
    #[error("there are no trajectories")]
    Empty,
    /// The trajectory at this position is empty.
    #[error("trajectory {0} has no vertices")]
    EmptyTrajectory(usize),
    /// The trajectory at this position has an unusable coordinate.
    #[error("trajectory {0} has a coordinate that is not a finite number of at most 1e100")]
    Coordinate(usize),
    /// There are too many vertices.
    #[error("there are more than {MOST_VERTICES} vertices")]
    TooLarge,
}

impl Dataset {
    /// Collects trajectories, each given by its vertices in order.
    ///
    /// # Errors
    /// If there is no trajectory, one is empty, a coordinate is not finite or too large, or there are too
    /// many vertices.
    pub fn new<T: IntoIterator<Item = Point>>(
        trajectories: impl IntoIterator<Item = T>,
    ) -> Result<Self, DatasetError> {
        let mut points = Vec::new();
        let mut offsets = vec![0];
        for trajectory in trajectories {
            points.extend(trajectory);
            offsets.push(points.len());
        }
        Self::from_offsets(points, offsets)
    }

    /// Trajectory `i` is `points[offsets[i]..offsets[i + 1]]`.
    #[doc(hidden)]
    pub fn from_offsets(points: Vec<Point>, offsets: Vec<usize>) -> Result<Self, DatasetError> {
        let data = Self { points, offsets };
        if data.trajectory_count() == 0 {
            return Err(DatasetError::Empty);
        }
        if data.vertex_count() > MOST_VERTICES {
            return Err(DatasetError::TooLarge);
        }
        let usable = |p: &Point| p.x.abs() <= LARGEST_COORDINATE && p.y.abs() <= LARGEST_COORDINATE;
        for (index, trajectory) in data.trajectories().enumerate() {
            if trajectory.is_empty() {
                return Err(DatasetError::EmptyTrajectory(index));
            }
            if !trajectory.iter().all(usable) {
                return Err(DatasetError::Coordinate(index));
            }
        }
        Ok(data)
    }

    /// The number of trajectories.
    pub fn trajectory_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of vertices in all trajectories.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The number of vertices in the longest trajectory.
    #[doc(hidden)]
    pub fn longest_trajectory(&self) -> usize {
        self.trajectories().map(<[_]>::len).max().unwrap_or(0)
    }

    /// Every trajectory's vertices.
    pub fn trajectories(&self) -> impl ExactSizeIterator<Item = &[Point]> {
        self.offsets.windows(2).map(|ends| &self.points[ends[0]..ends[1]])
    }

    /// The vertices of `span`, or `None` if it is not a range of this data set.
    pub fn get(&self, span: Span) -> Option<&[Point]> {
        let known = span.trajectory < self.trajectory_count() && span.first <= span.last;
        known.then(|| self.trajectory(span.trajectory).get(span.first..=span.last))?
    }

    #[doc(hidden)]
    pub fn checked(&self, span: Span) -> Result<&[Point], OutOfBounds> {
        self.get(span).ok_or(OutOfBounds(span))
    }

    #[doc(hidden)]
    pub fn trajectory(&self, index: usize) -> &[Point] {
        &self.points[self.offsets[index]..self.offsets[index + 1]]
    }

    #[doc(hidden)]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The positions of each trajectory's vertices among all vertices.
    #[doc(hidden)]
    pub fn ranges(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.offsets.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The positions of a span's vertices among all vertices.
    #[doc(hidden)]
    pub fn positions(&self, span: Span) -> std::ops::RangeInclusive<usize> {
        let offset = self.offsets[span.trajectory];
        offset + span.first..=offset + span.last
    }

    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }
}
