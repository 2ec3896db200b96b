//! GPX. Each track segment and each route is a trajectory, in the file's order.

use super::builder::{Builder, Layout};
use super::error::quoted;
use super::text::LineCounter;
use super::{Coordinates, Problem};
use crate::geometry::Point;
use quick_xml::events::{BytesStart, Event};

const DEEPEST: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Track,
    Segment,
    Vertex,
    Name,
    Time,
    Other,
}

#[derive(Default)]
struct Cursor {
    open: Vec<Element>,
    name: String,
    /// Of the trajectory being read, from its first vertex on.
    id: Option<String>,
    point: Point,
    line: usize,
    time: String,
    waypoints: usize,
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    builder.notes.say("GPX, a trajectory for each track segment or route");
    builder.expect(Layout { coordinates: Coordinates::Geographic, is_ordered_by_time: false })?;
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut lines, mut cursor) = (LineCounter::new(text, 1), Cursor::default());
    loop {
        let line = lines.line_at(reader.buffer_position() as usize);
        match reader
            .read_event()
            .map_err(|error| Problem::at(line, format!("not valid XML: {error}")))?
        {
            Event::Start(tag) => {
                cursor.enter(&tag, line).map_err(|cause| Problem::at(line, cause))?
            }
            Event::End(_) => cursor.leave(builder)?,
            Event::Text(text) => cursor.append(&text.xml10_content()),
            Event::CData(text) => cursor.append(&text.xml10_content()),
            // Only XML's own entities are expanded, so a file cannot define a bomb.
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(character)) => cursor.append(&character.to_string()),
                _ => cursor.append(
                    quick_xml::escape::resolve_xml_entity(&entity.xml10_content()).unwrap_or("?"),
                ),
            },
            Event::Eof if cursor.open.is_empty() => break,
            Event::Eof => {
                return Err(Problem::at(line, "the file is cut short: an element is still open"));
            }
            _ => {}
        }
    }
    if cursor.waypoints > 0 {
        builder
            .notes
            .say(format!("{} waypoints are not trajectories and were left out", cursor.waypoints));
    }
    Ok(())
}

impl Cursor {
    fn enter(&mut self, tag: &BytesStart, line: usize) -> Result<(), String> {
        let name = tag.local_name().into_inner().to_ascii_lowercase();
        let element = match (&self.open[..], &*name) {
            ([], other) if other != "gpx" => {
                return Err(format!("the XML is {}, not GPX", quoted(other)));
            }
            (open, _) if open.len() >= DEEPEST => {
                return Err(format!("nested deeper than the limit of {DEEPEST}"));
            }
            ([_], "trk" | "rte") => Element::Track,
            ([.., Element::Track], "trkseg") => Element::Segment,
            ([.., Element::Track | Element::Segment], "trkpt" | "rtept") => Element::Vertex,
            (_, "trkpt") => return Err("a track point outside any track".to_owned()),
            ([.., Element::Track], "name") => Element::Name,
            ([.., Element::Vertex], "time") => Element::Time,
            _ => Element::Other,
        };
        self.waypoints += usize::from(name == "wpt");
        if element == Element::Vertex {
            (self.point, self.line) =
                (Point::new(degrees(tag, "lon")?, degrees(tag, "lat")?), line);
            self.time.clear();
        }
        self.open.push(element);
        Ok(())
    }

    fn append(&mut self, text: &str) {
        match self.open.last() {
            Some(Element::Name) => self.name.push_str(text),
            Some(Element::Time) => self.time.push_str(text),
            _ => {}
        }
    }

    fn leave(&mut self, builder: &mut Builder) -> Result<(), Problem> {
        match self.open.pop() {
            Some(Element::Vertex) => {
                let id = self.id.get_or_insert_with(|| builder.unused_id(self.name.trim()));
                builder.push(id, self.point, self.time.trim(), self.line)?;
            }
            Some(Element::Segment) => self.id = None,
            Some(Element::Track) => (self.id, self.name) = (None, String::new()),
            _ => {}
        }
        Ok(())
    }
}

fn degrees(tag: &BytesStart, name: &str) -> Result<f64, String> {
    let attribute = tag
        .attributes()
        .flatten()
        .find(|attribute| attribute.key.into_inner().eq_ignore_ascii_case(name));
    let value = attribute.ok_or_else(|| format!("the point has no {name}"))?.value;
    value
        .trim()
        .replace(',', ".")
        .parse()
        .map_err(|_| format!("{name} {} is not a number", quoted(&value)))
}
