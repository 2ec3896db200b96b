//! Part of a trajectory whose ends may lie between vertices.

use subtraj_engine::{Dataset, Point, Span};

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
    /// Its line through `points`, which are all the vertices of `data` in some coordinates, but not
    /// through those at the sorted positions `left_out`.
    pub(crate) fn line(
        &self,
        data: &Dataset,
        points: &[Point],
        left_out: &[u32],
        between: fn(Point, Point, f64) -> Point,
    ) -> Vec<Point> {
        let start = *data.positions(Span { first: 0, ..self.span }).start();
        let own = &points[start..][..data.trajectory(self.span.trajectory).len()];
        let is_kept = |vertex: &usize| left_out.binary_search(&((start + vertex) as u32)).is_err();
        let at = |place: f64| {
            let before = (0..=place as usize).rfind(is_kept).unwrap_or(0);
            let after = (place.ceil() as usize..own.len()).find(is_kept).unwrap_or(before);
            between(
                own[before],
                own[after],
                (place - before as f64) / (after - before).max(1) as f64,
            )
        };
        let inner = (self.from as usize + 1..self.to.ceil() as usize)
            .filter(is_kept)
            .map(|vertex| own[vertex]);
        [at(self.from)].into_iter().chain(inner).chain([at(self.to)]).collect()
    }
}
