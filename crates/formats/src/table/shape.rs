//! Geometry in one cell: WKT, WKB in hexadecimal, a JSON list of positions, or a pair such as "52.5,13.4".

use crate::system::System;
use geo_traits::{
    CoordTrait, GeometryTrait, GeometryType, LineStringTrait, MultiLineStringTrait, PointTrait,
};
use subtraj_engine::geometry::Point;

/// In the number that gives the kind of a WKB geometry: a GeometryCollection, and the bit by which PostGIS
/// says that the code of a coordinate system follows.
const WKB_COLLECTION: u32 = 7;
const WKB_HAS_SYSTEM: u32 = 1 << 29;

pub enum Shape {
    Point(Point),
    /// Two numbers, in an order that nothing states.
    Pair(Point),
    /// There are none if it is empty.
    Lines(Vec<Vec<Point>>),
}

impl Shape {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(bytes) = unhexed(text) {
            return of_wkb(&bytes);
        }
        // The crate `wkt` is not used, since it refuses a height as PostGIS writes it: `POINT(1 2 3)`.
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
        let code = match unhexed(text) {
            Some(wkb) => word(&wkb, 5)
                .filter(|_| word(&wkb, 1).is_some_and(|kind| kind & WKB_HAS_SYSTEM != 0))?,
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

/// The bytes of `text`, if it may be WKB in hexadecimal.
fn unhexed(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix("\\x").unwrap_or(text);
    (digits.len() >= 18 && digits.starts_with('0')).then(|| hex::decode(digits).ok())?
}

/// The number in the four bytes of `wkb` from `start`. Its first byte gives their order.
fn word(wkb: &[u8], start: usize) -> Option<u32> {
    let bytes = *wkb.get(start..)?.first_chunk()?;
    Some(if wkb[0] == 0 { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
}

fn of_wkb(bytes: &[u8]) -> Option<Shape> {
    // Collections are of no use, and the library would follow their nesting without a limit.
    if (word(bytes, 1)? & 0xffff) % 1000 == WKB_COLLECTION {
        return None;
    }
    fn points(line: &impl LineStringTrait<T = f64>) -> Vec<Point> {
        line.coords().map(|place| Point::new(place.x(), place.y())).collect()
    }
    let geometry = wkb::reader::read_wkb(bytes).ok().filter(|read| read.buf() == bytes)?;
    let mut lines = match geometry.as_type() {
        GeometryType::Point(point) => match point.coord() {
            Some(place) => return Some(Shape::Point(Point::new(place.x(), place.y()))),
            None => Vec::new(),
        },
        GeometryType::LineString(line) => vec![points(line)],
        GeometryType::MultiLineString(all) => {
            all.line_strings().map(|line| points(&line)).collect()
        }
        _ => return None,
    };
    lines.retain(|line| !line.is_empty());
    Some(Shape::Lines(lines))
}
