//! Geometry in one cell: WKT, a JSON list of positions, or a pair such as "52.5,13.4".

use crate::geometry::Point;

pub enum Shape {
    Point(Point),
    /// Two numbers, in an order that nothing states.
    Pair(Point),
    /// There are none if it is empty.
    Lines(Vec<Vec<Point>>),
}

impl Shape {
    pub fn parse(text: &str) -> Option<Self> {
        // PostGIS puts the system first.
        let text = text
            .strip_prefix("SRID=")
            .and_then(|rest| rest.split_once(';'))
            .map_or(text, |parts| parts.1);
        let (kind, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let body = rest.trim_start_matches([' ', 'Z', 'M']).trim_end();
        let is_kind = |name: &str| kind.trim_end_matches(['Z', 'M']).eq_ignore_ascii_case(name);
        let line = |text: &str| {
            text.trim_matches(['(', ')', ' ', ','])
                .split(',')
                .map(|position| point(position, ' '))
                .collect()
        };
        if ["point", "linestring", "multilinestring"].into_iter().any(is_kind)
            && body.eq_ignore_ascii_case("empty")
        {
            Some(Self::Lines(Vec::new()))
        } else if is_kind("point") {
            point(body.strip_prefix('(')?.strip_suffix(')')?, ' ').map(Self::Point)
        } else if is_kind("linestring") || is_kind("multilinestring") {
            let lines = body.strip_prefix('(')?.strip_suffix(')')?.split_terminator(')');
            lines.map(line).collect::<Option<_>>().map(Self::Lines)
        } else if !kind.is_empty() {
            None
        } else if let Ok(list) =
            serde_json::from_str::<Vec<Vec<f64>>>(&text.replace('(', "[").replace(')', "]"))
        {
            let line: Option<Vec<_>> = list
                .iter()
                .map(|position| Some(Point::new(*position.first()?, *position.get(1)?)))
                .collect();
            Some(Self::Lines(line.into_iter().filter(|line| !line.is_empty()).collect()))
        } else {
            // Both have a decimal point, or this would be one number with a decimal comma.
            let pair = text.trim_matches(['(', ')', '[', ']']);
            point(pair, ',')
                .filter(|_| pair.matches('.').count() == 2 && pair.matches(',').count() == 1)
                .map(Self::Pair)
        }
    }

    pub fn first(&self) -> Option<Point> {
        match self {
            Self::Point(point) | Self::Pair(point) => Some(*point),
            Self::Lines(lines) => lines.first()?.first().copied(),
        }
    }
}

/// Elevation and measures play no part.
fn point(text: &str, separator: char) -> Option<Point> {
    let mut numbers = text
        .split(separator)
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .map(|part| part.parse().ok());
    Some(Point::new(numbers.next()??, numbers.next()??))
}
