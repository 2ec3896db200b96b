//! Geometry in one cell: WKT, WKB in hexadecimal, a JSON list of positions, or a pair such as "52.5,13.4".

use crate::system::System;
use geo_traits::{
    CoordTrait, Dimensions, GeometryTrait, GeometryType, LineStringTrait, MultiLineStringTrait,
    PointTrait,
};
use subtraj_engine::geometry::Point;

/// In the number that gives the kind of a WKB geometry: a GeometryCollection, and the bit by which PostGIS
/// says that the code of a coordinate system follows.
const WKB_COLLECTION: u32 = 7;
const WKB_HAS_SYSTEM: u32 = 1 << 29;

#[derive(Clone, Debug)]
pub enum Shape {
    Point(Point),
    /// Two numbers, in an order that nothing states.
    Pair(Point),
    /// There are none if it is empty.
    Lines(Vec<Vec<Vertex>>),
    /// A polygon, or a collection.
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub point: Point,
    /// Its M, or its fourth coordinate; else NaN.
    pub measure: f64,
}

impl Vertex {
    /// From two to four `numbers`. Of three the last is a height, unless it is said to be a measure.
    pub fn of(numbers: &[f64], ends_in_measure: bool) -> Option<Self> {
        let (x, y, measure) = match *numbers {
            [x, y, _, measure] => (x, y, measure),
            [x, y, measure] if ends_in_measure => (x, y, measure),
            [x, y] | [x, y, _] => (x, y, f64::NAN),
            _ => return None,
        };
        Some(Self { point: Point::new(x, y), measure })
    }

    /// A measure may as well be a distance along the line, so it is a time only if it is one since 1970.
    pub fn time(self) -> String {
        if crate::time::is_recent(self.measure) { self.measure.to_string() } else { String::new() }
    }
}

impl Shape {
    pub fn lines(mut lines: Vec<Vec<Vertex>>) -> Self {
        lines.retain(|line| !line.is_empty());
        Self::Lines(lines)
    }

    pub fn parse(text: &str) -> Option<Self> {
        if let Some(bytes) = unhexed(text) {
            Self::of_wkb(&bytes)
        } else if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            Self::of_wkt(with_system(text).map_or(text, |parts| parts.1))
        } else if text.starts_with(['[', '('])
            && let Ok(list) =
                serde_json::from_str::<Vec<Vec<f64>>>(&text.replace('(', "[").replace(')', "]"))
        {
            let line =
                list.iter().map(|numbers| Vertex::of(&numbers[..numbers.len().min(4)], false));
            Some(Self::lines(Vec::from_iter(line.collect::<Option<_>>())))
        } else {
            // Both have a decimal point, or this would be one number with a decimal comma.
            let pair = text.trim_matches(['(', ')', '[', ']']);
            let is_pair = pair.matches('.').count() == 2 && pair.matches(',').count() == 1;
            let vertex = is_pair.then(|| vertex(&pair.replace('°', ""), ',', false))??;
            Some(Self::Pair(vertex.point))
        }
    }

    /// The crate `wkt` is not used, since it refuses a height as PostGIS writes it: `POINT(1 2 3)`.
    fn of_wkt(text: &str) -> Option<Self> {
        let (words, body) = text.split_at(text.find('(').unwrap_or(text.len()));
        let words = words.get(..words.len().min(40))?.to_ascii_lowercase().replace(' ', "");
        let kind = words.trim_end_matches("empty");
        let ends_in_measure = kind.ends_with('m');
        let inside = || body.trim_end().strip_prefix('(')?.strip_suffix(')');
        let line = |text: &str| {
            let positions = text.rsplit('(').next().unwrap_or(text).split(',');
            positions.map(|position| vertex(position, ' ', ends_in_measure)).collect()
        };
        let is_empty = |part: &&str| {
            part.split([',', ' ']).all(|word| word.is_empty() || word.eq_ignore_ascii_case("empty"))
        };
        match kind.trim_end_matches(['z', 'm']) {
            "point" | "linestring" | "multilinestring" if kind != words => {
                Some(Self::Lines(Vec::new()))
            }
            "point" => Some(Self::Point(vertex(inside()?, ' ', false)?.point)),
            "linestring" | "multilinestring" => {
                let lines = inside()?.split(')').filter(|part| !is_empty(part));
                lines.map(line).collect::<Option<_>>().map(Self::Lines)
            }
            "polygon" | "multipolygon" | "multipoint" | "geometrycollection" => {
                inside().map(|_| Self::Other)
            }
            _ => None,
        }
    }

    pub fn of_wkb(bytes: &[u8]) -> Option<Self> {
        // The library would follow the nesting of collections without a limit.
        if (word(bytes, 1)? & 0xffff) % 1000 == WKB_COLLECTION {
            return (bytes[0] <= 1 && word(bytes, 1)? >> 16 & 0xfff == 0).then_some(Self::Other);
        }
        fn vertex(place: impl CoordTrait<T = f64>) -> Vertex {
            let has_measure = matches!(place.dim(), Dimensions::Xym | Dimensions::Xyzm);
            let measure = place.nth(place.dim().size() - 1).filter(|_| has_measure);
            Vertex { point: Point::new(place.x(), place.y()), measure: measure.unwrap_or(f64::NAN) }
        }
        fn line(line: &impl LineStringTrait<T = f64>) -> Vec<Vertex> {
            line.coords().map(vertex).collect()
        }
        let geometry = wkb::reader::read_wkb(bytes).ok().filter(|read| read.buf() == bytes)?;
        Some(match geometry.as_type() {
            GeometryType::Point(point) => {
                point.coord().map_or(Self::Lines(Vec::new()), |own| Self::Point(vertex(own).point))
            }
            GeometryType::LineString(own) => Self::lines(vec![line(own)]),
            GeometryType::MultiLineString(all) => {
                Self::lines(all.line_strings().map(|own| line(&own)).collect())
            }
            _ => Self::Other,
        })
    }

    /// The system that PostGIS puts before a geometry, or into it.
    pub fn system(text: &str) -> Option<System> {
        match unhexed(text) {
            Some(wkb) => Self::system_in_wkb(&wkb),
            None => Some(with_system(text)?.0).filter(|&code| code != "0").map(System::named),
        }
    }

    pub fn system_in_wkb(wkb: &[u8]) -> Option<System> {
        let code = word(wkb, 5)?;
        (word(wkb, 1)? & WKB_HAS_SYSTEM != 0 && code != 0).then(|| System::named(&code.to_string()))
    }

    /// A text that parses to the same kind of shape, with the same first position.
    pub fn beginning(&self) -> String {
        match (self, self.first()) {
            (Self::Other, _) => "POLYGON (…)".to_owned(),
            (_, None) => "LINESTRING EMPTY".to_owned(),
            (Self::Point(_), Some(Point { x, y })) => format!("POINT ({x} {y})"),
            (Self::Pair(_), Some(Point { x, y })) => format!("({x:?}, {y:?})"),
            (Self::Lines(_), Some(Point { x, y })) => format!("LINESTRING ({x} {y})"),
        }
    }

    pub fn first(&self) -> Option<Point> {
        match self {
            Self::Point(point) | Self::Pair(point) => Some(*point),
            Self::Lines(lines) => Some(lines.first()?.first()?.point),
            Self::Other => None,
        }
    }

    pub fn swapped(mut self) -> Self {
        let swap = |point: &mut Point| *point = Point::new(point.y, point.x);
        match &mut self {
            Self::Point(point) | Self::Pair(point) => swap(point),
            Self::Lines(lines) => lines.iter_mut().flatten().for_each(|own| swap(&mut own.point)),
            Self::Other => {}
        }
        self
    }
}

fn with_system(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix("SRID=")?.split_once(';')
}

fn vertex(text: &str, separator: char, ends_in_measure: bool) -> Option<Vertex> {
    let mut numbers = [0.0; 4];
    let mut count = 0;
    for part in text.split(separator).map(str::trim).filter(|part| !part.is_empty()) {
        *numbers.get_mut(count)? = part.parse().ok()?;
        count += 1;
    }
    Vertex::of(&numbers[..count], ends_in_measure)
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
