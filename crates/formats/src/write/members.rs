//! A clustering as a table, one row a member.

use super::table::{Table, Tabulator};
use crate::Input;
use subtraj_engine::Cluster;
use subtraj_engine::geometry::{Span, frechet};

#[derive(Clone, Copy)]
pub struct Member {
    pub cluster: usize,
    pub centre: Span,
    pub span: Span,
}

impl Member {
    pub fn all(clusters: &[Cluster]) -> impl Iterator<Item = Self> {
        clusters.iter().enumerate().flat_map(|(cluster, own)| {
            own.members.iter().map(move |&span| Self { cluster, centre: own.centre, span })
        })
    }
}

/// A file has it without, and Python `with_file_lines`.
pub fn members_table(
    input: &Input,
    members: impl Iterator<Item = Member>,
    with_file_lines: bool,
) -> Table<'_> {
    let points = |span| &input.data.points()[input.data.positions(span)];
    let mut columns = Tabulator::new(members);
    columns.whole("cluster", |own| own.cluster);
    columns.flag("is_centre", |own| own.span == own.centre);
    columns.span(input, |own| own.span);
    columns.file_times(input, |own| own.span);
    columns.float("distance", move |own| {
        if own.span == own.centre { 0.0 } else { frechet(points(own.centre), points(own.span)) }
    });
    if with_file_lines {
        columns.file_lines(input, |own| own.span);
    }
    columns.with_lines(|own| input.originals_in(own.span).to_vec())
}
