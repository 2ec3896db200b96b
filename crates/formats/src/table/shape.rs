//! Geometry in one cell: WKT, WKB in hexadecimal, a JSON list of positions, or a pair such as "52.5,13.4".

use crate::system::System;
use subtraj_engine::geometry::Point;

pub enum Shape {
    Point(Point),
    /// Two numbers, in an order that nothing states.
    Pair(Point),
    /// There are none if it is empty.
    Lines(Vec<Vec<Point>>),
}

impl Shape {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(mut binary) = Binary::new(text) {
            return binary.shape();
        }
        let text = with_system(text).map_or(text, |parts| parts.1);
        let (kind, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let body = rest.trim_start_matches([' ', 'Z', 'M']).trim_end();
        let is_kind = |name: &str| kind.trim_end_matches(['Z', 'M']).eq_ignore_ascii_case(name);
        let line = |text: &str| {
            let positions = text.rsplit('(').next().unwrap_or(text).split(',');
            positions.map(|position| point(position, ' ')).collect()
        };
        if ["point", "linestring", "multilinestring"].into_iter().any(is_kind)
            && body.eq_ignore_ascii_case("empty")
        {
            Some(Self::Lines(Vec::new()))
        } else if is_kind("point") {
            point(body.strip_prefix('(')?.strip_suffix(')')?, ' ').map(Self::Point)
        } else if is_kind("linestring") || is_kind("multilinestring") {
            let lines = body.strip_prefix('(')?.strip_suffix(')')?.split(')');
            let is_empty = |part: &&str| {
                part.split([',', ' '])
                    .all(|word| word.is_empty() || word.eq_ignore_ascii_case("empty"))
            };
            lines.filter(|part| !is_empty(part)).map(line).collect::<Option<_>>().map(Self::Lines)
        } else if !kind.is_empty() {
            None
        } else if text.starts_with(['[', '('])
            && let Ok(list) =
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
            let is_pair = pair.matches('.').count() == 2 && pair.matches(',').count() == 1;
            is_pair.then(|| point(&pair.replace('°', ""), ',')).flatten().map(Self::Pair)
        }
    }

    /// The system that PostGIS puts before a geometry, or into it.
    pub fn system(text: &str) -> Option<System> {
        let code = match Binary::new(text) {
            Some(mut binary) => binary.header()?.system?,
            None => with_system(text)?.0.parse().ok()?,
        };
        (code != 0).then(|| System::named(&code.to_string()))
    }

    pub fn first(&self) -> Option<Point> {
        match self {
            Self::Point(point) | Self::Pair(point) => Some(*point),
            Self::Lines(lines) => lines.first()?.first().copied(),
        }
    }

    pub fn swapped(mut self) -> Self {
        let swap = |point: &mut Point| *point = Point::new(point.y, point.x);
        match &mut self {
            Self::Point(point) | Self::Pair(point) => swap(point),
            Self::Lines(lines) => lines.iter_mut().flatten().for_each(swap),
        }
        self
    }
}

fn with_system(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix("SRID=")?.split_once(';')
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

/// What is left of a geometry in WKB, as ISO or as PostGIS writes it.
struct Binary<'a> {
    digits: &'a str,
    is_big_endian: bool,
}

struct Header {
    kind: u32,
    dimensions: u32,
    system: Option<u32>,
}

impl<'a> Binary<'a> {
    fn new(text: &'a str) -> Option<Self> {
        let digits = text.strip_prefix("\\x").unwrap_or(text);
        let is_binary = digits.len() >= 18
            && digits.starts_with('0')
            && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        is_binary.then_some(Self { digits, is_big_endian: false })
    }

    /// The next number of so many `bytes`.
    fn bits(&mut self, bytes: usize) -> Option<u64> {
        let digits;
        (digits, self.digits) = self.digits.split_at_checked(2 * bytes)?;
        let bits = u64::from_str_radix(digits, 16).ok()?;
        Some(if self.is_big_endian { bits } else { bits.swap_bytes() >> (64 - 8 * bytes) })
    }

    fn header(&mut self) -> Option<Header> {
        self.is_big_endian = self.bits(1).filter(|&order| order <= 1)? == 0;
        let code = self.bits(4)? as u32;
        let flags = code >> 29;
        let plain = code & 0x1fff_ffff;
        let system = if flags & 1 == 1 { Some(self.bits(4)? as u32) } else { None };
        let dimensions = 2 + (flags >> 1).count_ones() + (plain / 1000).count_ones();
        (plain < 4000).then_some(Header { kind: plain % 1000, dimensions, system })
    }

    fn point(&mut self, dimensions: u32) -> Option<Point> {
        let point = Point::new(f64::from_bits(self.bits(8)?), f64::from_bits(self.bits(8)?));
        (2..dimensions).try_for_each(|_| self.bits(8).map(drop))?;
        Some(point)
    }

    fn line(&mut self, header: Header) -> Option<Vec<Point>> {
        (0..self.bits(4).filter(|_| header.kind == 2)?)
            .map(|_| self.point(header.dimensions))
            .collect()
    }

    fn shape(&mut self) -> Option<Shape> {
        let header = self.header()?;
        let mut lines = match header.kind {
            1 => match self.point(header.dimensions)? {
                point if point.x.is_nan() => Vec::new(),
                point => return self.digits.is_empty().then_some(Shape::Point(point)),
            },
            5 => (0..self.bits(4)?)
                .map(|_| self.header().and_then(|header| self.line(header)))
                .collect::<Option<_>>()?,
            _ => vec![self.line(header)?],
        };
        lines.retain(|line: &Vec<Point>| !line.is_empty());
        self.digits.is_empty().then_some(Shape::Lines(lines))
    }
}
