//! Part of a trajectory whose ends may lie between vertices.

use serde::{Deserialize, Serialize};
use subtraj_engine::{Dataset, Point, Span};
use subtraj_formats::Input;

/// A stretch of a trip that follows a route.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pass {
    /// The vertices within it, or the nearest one if it lies between two.
    pub span: Span,
    /// Its trip's place among the result's `trips`.
    pub trip: usize,
    /// Where it begins in its trajectory: 2.25 is a quarter of the way from vertex 2 to vertex 3.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// Whether it runs against the route.
    pub is_reversed: bool,
    /// Its Fréchet distance from the route, both resampled.
    pub distance: f64,
    /// How much of its line it follows, from 0 to 1. Only on a network is that less than all.
    pub share: f64,
    /// How long it took, if there are times.
    pub seconds: Option<f64>,
}

impl Pass {
    /// All of `span`, with nothing known of its trip, its line or its time.
    pub(crate) fn whole(span: Span) -> Self {
        let [from, to] = [span.first, span.last].map(|vertex| vertex as f64);
        Self {
            span,
            trip: 0,
            from,
            to,
            is_reversed: false,
            distance: 0.0,
            share: 1.0,
            seconds: None,
        }
    }

    pub(crate) fn is_inside(&self, data: &Dataset) -> bool {
        data.get(self.span).is_some()
            && (0.0..=self.to).contains(&self.from)
            && self.to <= (data.trajectory(self.span.trajectory).len() - 1) as f64
    }

    /// Its [`Self::line`] in the file's own coordinates.
    pub(crate) fn in_file(&self, input: &Input, left_out: &[u32]) -> Vec<Point> {
        let between =
            if input.is_geographic() { Point::towards_in_degrees } else { Point::towards };
        self.line(input.data(), input.original_points(), left_out, between)
    }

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
