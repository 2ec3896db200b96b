//! Part of a trajectory whose ends may lie between vertices.

use super::{Dataset, Point, Span};

/// A stretch of a trip that follows a route.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// The vertices within it, or the nearest one if it lies between two.
    pub span: Span,
    /// Where it begins in its trajectory: 2.25 is a quarter of the way from vertex 2 to vertex 3.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// Whether it runs against the route.
    pub is_reversed: bool,
    /// Its Fréchet distance from the route, both resampled.
    pub distance: f64,
    /// How long it took, if there are times.
    pub seconds: Option<f64>,
}

impl Pass {
    /// Its line through `points`, which are all the vertices of `data` in some coordinates.
    pub(crate) fn line(
        &self,
        data: &Dataset,
        points: &[Point],
        between: fn(Point, Point, f64) -> Point,
    ) -> Vec<Point> {
        let own = &points[*data.positions(Span { first: 0, ..self.span }).start()..];
        let at =
            |place: f64| between(own[place as usize], own[place.ceil() as usize], place.fract());
        let inner = (self.from as usize + 1..self.to.ceil() as usize).map(|vertex| own[vertex]);
        [at(self.from)].into_iter().chain(inner).chain([at(self.to)]).collect()
    }
}
