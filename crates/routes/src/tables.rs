//! The tables of a report. docs/routes.md and docs/network.md describe their columns.

use super::passes::{count_trips, farthest, time_at};
use super::report::{Kind, Report, ReportedLine};
use crate::Pass;
use std::collections::BTreeMap;
use subtraj_engine::geometry::{Point, Span};
use subtraj_formats::Problem;
use subtraj_formats::output::{Table, Tabulator};

/// One of the tables.
#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Part {
    #[strum(serialize = "lines", serialize = "routes", serialize = "segments")]
    Lines,
    Passes,
    Trips,
    Rows,
    Nodes,
    Turns,
}

impl Part {
    pub fn has_geometry(self) -> bool {
        self != Self::Turns
    }
}

/// A pass, with its line.
#[derive(Clone, Copy)]
struct Passing<'a> {
    entry: &'a ReportedLine<'a>,
    pass: &'a Pass,
}

impl Passing<'_> {
    /// The nodes from which and to which it goes.
    fn nodes(self) -> Option<[usize; 2]> {
        self.entry
            .nodes
            .map(|[from, to]| if self.pass.is_reversed { [to, from] } else { [from, to] })
    }
}

impl Report<'_> {
    pub fn table(&self, part: Part) -> Result<Table<'_>, Problem> {
        if self.entries.iter().any(|entry| entry.line.is_empty()) {
            return Err(Problem::new("a line has no points"));
        }
        Ok(match part {
            Part::Nodes | Part::Turns if !self.has_nodes() => {
                return Err(Problem::new("only a network, and its matches, have nodes and turns"));
            }
            Part::Lines => self.lines(),
            Part::Passes => self.passes(),
            Part::Trips => self.trip_table(),
            Part::Rows => self.rows(),
            Part::Nodes => self.nodes(),
            Part::Turns => self.turns(),
        })
    }

    /// The numbers of the lines, each with the vertices of one of its passes.
    pub fn line_spans(&self) -> Vec<(usize, Span)> {
        self.passings().map(|own| (own.entry.number, own.pass.span)).collect()
    }

    /// Likewise for the trips, which count from 1.
    pub fn trip_spans(&self) -> Vec<(usize, Span)> {
        (1..).zip(self.trips.iter().copied()).collect()
    }

    fn passings(&self) -> impl Iterator<Item = Passing<'_>> {
        self.entries
            .iter()
            .flat_map(|entry| entry.passes.iter().map(move |pass| Passing { entry, pass }))
    }

    /// For each trip its passes, in order.
    fn journeys(&self) -> Vec<Vec<Passing<'_>>> {
        let mut all = vec![Vec::new(); self.trips.len()];
        self.passings().for_each(|own| all[own.pass.trip].push(own));
        let ends = |own: &Passing| own.pass.from + own.pass.to;
        all.iter_mut().for_each(|own| own.sort_by(|a, b| ends(a).total_cmp(&ends(b))));
        all
    }

    /// The names of columns for a position: the first of two pairs for degrees, and else the second.
    fn axes(&self, names: [[&'static str; 2]; 2]) -> [&'static str; 2] {
        names[usize::from(!self.input.is_geographic())]
    }

    fn lines(&self) -> Table<'_> {
        let mut columns = Tabulator::new(&self.entries);
        columns.whole(self.noun(), |own| own.number);
        if matches!(self.kind, Kind::Matches) {
            columns.text("name", |own| own.name);
        }
        if self.has_nodes() {
            columns.whole("from", |own| Some(own.nodes?[0]));
            columns.whole("to", |own| Some(own.nodes?[1]));
        }
        columns.whole("trips", |own| own.trips);
        if self.either_direction {
            for (name, is_reversed) in [("trips_forward", false), ("trips_backward", true)] {
                columns.whole(name, move |own| {
                    count_trips(own.passes.iter().filter(|pass| pass.is_reversed == is_reversed))
                });
            }
        }
        columns.whole("ids", |own| own.ids);
        columns.float("length", |own| own.length);
        if !matches!(self.kind, Kind::Network { .. }) {
            columns.float("farthest", |own| farthest(own.passes));
        }
        columns.float("median_seconds", |own| own.median_seconds);
        // Each row has them, so that `match` finds them in any that are passed to it.
        columns.float("within", |_| self.within);
        columns.flag("either_direction", |_| self.either_direction);
        columns.with_lines(|own| own.line.to_vec())
    }

    fn passes(&self) -> Table<'_> {
        let input = self.input;
        let has_centres = matches!(self.kind, Kind::Routes { .. });
        let time = move |pass: &Pass, place| {
            (
                time_at(input, pass.span.trajectory, place),
                *input.data().positions(pass.span).start(),
            )
        };
        let mut columns = Tabulator::new(self.passings());
        columns.whole(self.noun(), |own| own.entry.number);
        columns.flag("is_centre", move |own| {
            has_centres && std::ptr::eq(own.pass, &own.entry.passes[0])
        });
        columns.span(input, |own| own.pass.span);
        columns.file_lines(input, |own| own.pass.span);
        columns.file_times(input, |own| own.pass.span);
        columns.float("from", |own| own.pass.from);
        columns.float("to", |own| own.pass.to);
        columns.flag("reversed", |own| own.pass.is_reversed);
        columns.float("distance", |own| own.pass.distance);
        columns.float("seconds", |own| own.pass.seconds);
        columns.whole("trip", |own| own.pass.trip + 1);
        columns.time("entry_time", input, move |own| time(own.pass, own.pass.from));
        columns.time("exit_time", input, move |own| time(own.pass, own.pass.to));
        columns.float("share", |own| own.pass.share);
        columns.float("speed", |own| {
            Some(own.pass.share * own.entry.length / own.pass.seconds?)
                .filter(|speed| speed.is_finite())
        });
        columns.with_lines(|own| own.pass.in_file(self.input, self.left_out))
    }

    fn trip_table(&self) -> Table<'_> {
        struct Trip {
            number: usize,
            span: Span,
            /// The first node and the last of its passes.
            nodes: [Option<usize>; 2],
        }
        let input = self.input;
        let trip = |((number, span), passes): ((usize, Span), Vec<Passing>)| {
            let node = |own: Option<&Passing>, end: usize| Some(own?.nodes()?[end]);
            Trip { number, span, nodes: [node(passes.first(), 0), node(passes.last(), 1)] }
        };
        let line = move |own: &Trip| Pass::whole(own.span).in_file(input, self.left_out);
        let mut columns =
            Tabulator::new(self.trip_spans().into_iter().zip(self.journeys()).map(trip));
        columns.whole("trip", |own| own.number);
        columns.span(input, |own| own.span);
        columns.whole("rows", |own| own.span.vertices());
        columns.file_lines(input, |own| own.span);
        columns.file_times(input, |own| own.span);
        columns.float("length", move |own| input.length_of(&line(own)));
        columns.float("seconds", move |own| {
            let times = &input.seconds[input.data().positions(own.span)];
            Some(times[times.len() - 1] - times[0]).filter(|seconds| *seconds >= 0.0)
        });
        let starts = self.axes([["start_lon", "start_lat"], ["start_x", "start_y"]]);
        let ends = self.axes([["end_lon", "end_lat"], ["end_x", "end_y"]]);
        for (end, [x, y]) in [starts, ends].into_iter().enumerate() {
            let place =
                move |own: &Trip| input.originals_in(own.span)[end * (own.span.vertices() - 1)];
            columns.float(x, move |own| place(own).x);
            columns.float(y, move |own| place(own).y);
        }
        if self.has_nodes() {
            columns.whole("origin", |own| own.nodes[0]);
            columns.whole("destination", |own| own.nodes[1]);
        }
        columns.with_lines(line)
    }

    fn rows(&self) -> Table<'_> {
        let input = self.input;
        let starts = Vec::from_iter(input.data().ranges().map(|own| own.start));
        let trajectory =
            move |position: usize| starts.partition_point(|&start| start <= position) - 1;
        let mut columns = Tabulator::new(0..input.data().vertex_count());
        columns.whole("line", |&position| input.line(position));
        columns.text("id", move |&position| input.id(trajectory(position)));
        columns.text("time", |&position| input.time(position));
        let [x, y] = self.axes([["lon", "lat"], ["x", "y"]]);
        columns.float(x, |&position| input.original_points()[position].x);
        columns.float(y, |&position| input.original_points()[position].y);
        for (name, spans) in [("trip", self.trip_spans()), (self.noun(), self.line_spans())] {
            let labels = input.labels(spans.into_iter());
            columns.whole(name, move |&position| labels[position].map(|label| label as usize));
        }
        columns.with_points(|&position| input.original_points()[position])
    }

    fn nodes(&self) -> Table<'_> {
        #[derive(Default)]
        struct Node {
            point: Point,
            /// The lines that begin there, and those that end there.
            lines: [usize; 2],
        }
        let mut nodes = BTreeMap::<usize, Node>::new();
        for entry in &self.entries {
            for (end, number) in entry.nodes.into_iter().flatten().enumerate() {
                let node = nodes.entry(number).or_default();
                node.point = entry.line[end * (entry.line.len() - 1)];
                node.lines[end] += 1;
            }
        }
        let mut columns = Tabulator::new(nodes);
        columns.whole("node", |(number, _)| *number);
        let [x, y] = self.axes([["lon", "lat"], ["x", "y"]]);
        columns.float(x, |(_, node)| node.point.x);
        columns.float(y, |(_, node)| node.point.y);
        columns.whole("segments_in", |(_, node)| node.lines[1]);
        columns.whole("segments_out", |(_, node)| node.lines[0]);
        columns.with_points(|(_, node)| node.point)
    }

    fn turns(&self) -> Table<'_> {
        // For a node and two segments, the passes of the second.
        let mut turns = BTreeMap::<[usize; 3], Vec<&Pass>>::new();
        for [one, next] in self.journeys().iter().flat_map(|own| own.array_windows()) {
            if let Some(([_, node], [start, _])) = one.nodes().zip(next.nodes())
                && node == start
                && one.pass.to == next.pass.from
            {
                turns
                    .entry([node, one.entry.number, next.entry.number])
                    .or_default()
                    .push(next.pass);
            }
        }
        let mut columns = Tabulator::new(turns);
        for (index, name) in ["node", "from_segment", "to_segment"].into_iter().enumerate() {
            columns.whole(name, move |(turn, _)| turn[index]);
        }
        columns.whole("trips", |(_, passes)| count_trips(passes.iter().copied()));
        columns.table
    }
}
