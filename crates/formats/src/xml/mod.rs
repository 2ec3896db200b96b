//! Formats in XML. Each is a [`Dialect`], which is told of the elements as they open and close.

mod gpx;
mod kml;
mod tcx;

use super::builder::{Builder, Layout};
use super::error::quoted;
use super::text::LineCounter;
use super::{Coordinates, Problem, foreign};
use quick_xml::events::{BytesStart, Event};

const DEEPEST: usize = 64;

/// An element that opens or closes.
struct Element<'a> {
    /// The names from the root to this one, in lower case and without prefixes.
    path: &'a [&'a str],
    line: usize,
}

trait Dialect {
    fn open(&mut self, _: Element, _tag: &BytesStart) {}

    /// `text` is what stands in it after its last child.
    fn close(&mut self, element: Element, text: &str, builder: &mut Builder)
    -> Result<(), Problem>;
}

fn dialect(root: &str, builder: &mut Builder) -> Result<Box<dyn Dialect>, Problem> {
    let (note, dialect): (_, Box<dyn Dialect>) = match root {
        "gpx" => ("GPX, a trajectory for each track segment or route", Box::<gpx::Gpx>::default()),
        "kml" => ("KML, a trajectory for each line or track", Box::<kml::Kml>::default()),
        "trainingcenterdatabase" => {
            ("TCX, a trajectory for each activity or course", Box::<tcx::Tcx>::default())
        }
        other => return Err(foreign::other_xml(other)),
    };
    builder.notes.say(note);
    builder.layout = Layout::in_order(Coordinates::Geographic);
    Ok(dialect)
}

pub fn read(xml: &str, builder: &mut Builder) -> Result<(), Problem> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    // People type names such as "Fish & chips".
    reader.config_mut().allow_dangling_amp = true;
    let mut lines = LineCounter::new(xml, 1);
    let mut open = Vec::<(String, usize)>::new();
    let mut text = String::new();
    let mut format = None;
    loop {
        let line = lines.line_at(reader.buffer_position() as usize);
        let event = match reader.read_event() {
            // The text has ended within a tag.
            Err(quick_xml::Error::Syntax(_)) if !xml.trim_end().ends_with('>') => Event::Eof,
            event => event.map_err(|error| Problem::at(line, format!("not valid XML: {error}")))?,
        };
        match &event {
            Event::Start(_) if open.len() >= DEEPEST => {
                return Err(Problem::at(
                    line,
                    format!("nested deeper than the limit of {DEEPEST}"),
                ));
            }
            Event::Start(tag) => {
                open.push((tag.local_name().into_inner().to_ascii_lowercase(), line))
            }
            Event::Text(more) => text += &more.xml10_content(),
            Event::CData(more) => text += &more.xml10_content(),
            // Only XML's own entities are expanded, so a file cannot define a bomb.
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(character)) => text.push(character),
                _ => {
                    text += quick_xml::escape::resolve_xml_entity(&entity.xml10_content())
                        .unwrap_or("?")
                }
            },
            Event::Eof if open.is_empty() => return Ok(()),
            // Among many files, one that is cut short is more likely a failed copy than a log.
            Event::Eof if builder.trajectory_count() > 0 && !builder.origin.is_one_of_many => {
                return builder.cut_short();
            }
            Event::Eof => {
                return Err(Problem::at(line, "the file is cut short: an element is still open"));
            }
            _ => {}
        }
        let (Event::Start(_) | Event::End(_), Some(&(_, line))) = (&event, open.last()) else {
            continue;
        };
        let path: Vec<&str> = open.iter().map(|(name, _)| &**name).collect();
        let format = match &mut format {
            Some(format) => format,
            none => none.insert(dialect(path[0], builder)?),
        };
        if let Event::Start(tag) = &event {
            format.open(Element { path: &path, line }, tag);
        } else {
            format.close(Element { path: &path, line }, text.trim(), builder)?;
            open.pop();
        }
        text.clear();
    }
}

fn degrees(text: &str, name: &str, line: usize) -> Result<f64, Problem> {
    let number = text.trim().replace(',', ".").parse();
    number.map_err(|_| Problem::at(line, format!("{name} {} is not a number", quoted(text))))
}
