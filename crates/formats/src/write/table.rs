//! A result as named, typed columns. Files of every kind and Python's tables are made from it, so they agree.
//! A value is worked out when it is asked for.

use super::{geojson, parquet};
use crate::{Input, Problem};
use chrono::{DateTime, FixedOffset, SecondsFormat};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use subtraj_engine::geometry::{Point, Span};

/// Gives the value in a row.
pub type Getter<'a, T> = Box<dyn Fn(usize) -> T + Send + Sync + 'a>;

pub enum Values<'a> {
    Wholes(Getter<'a, Option<usize>>),
    Floats(Getter<'a, Option<f64>>),
    Flags(Getter<'a, bool>),
    Texts(Getter<'a, Cow<'a, str>>),
    /// Without a zone they are what a clock showed, and count as UTC.
    Moments {
        at: Getter<'a, Option<DateTime<FixedOffset>>>,
        has_zone: bool,
    },
}

/// In the file's own coordinates.
pub enum Shapes<'a> {
    Points(Getter<'a, Point>),
    Lines(Getter<'a, Vec<Point>>),
}

pub struct Table<'a> {
    pub rows: usize,
    pub columns: Vec<(&'static str, Values<'a>)>,
    pub shapes: Option<Shapes<'a>>,
}

/// A value as text formats have it.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Whole(Option<usize>),
    Float(Option<f64>),
    Flag(bool),
    Text(Option<Cow<'a, str>>),
}

impl<'a> Values<'a> {
    pub fn cell(&self, row: usize) -> Cell<'a> {
        match self {
            Self::Wholes(get) => Cell::Whole(get(row)),
            Self::Floats(get) => Cell::Float(get(row)),
            Self::Flags(get) => Cell::Flag(get(row)),
            Self::Texts(get) => Cell::Text(Some(get(row))),
            Self::Moments { at, has_zone } => Cell::Text(at(row).map(|moment| {
                let text = moment.to_rfc3339_opts(SecondsFormat::Millis, true);
                if *has_zone { text.into() } else { text.trim_end_matches('Z').to_owned().into() }
            })),
        }
    }
}

/// A row, which is serialised as an object.
pub struct Row<'t, 'a>(pub &'t Table<'a>, pub usize);

impl Serialize for Row<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(self.0.columns.iter().map(|(name, values)| (name, values.cell(self.1))))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableFormat {
    Csv,
    Parquet,
    GeoJson,
    GeoParquet,
}

impl TableFormat {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "csv" => Some(Self::Csv),
            "parquet" => Some(Self::Parquet),
            "geojson" => Some(Self::GeoJson),
            "geoparquet" => Some(Self::GeoParquet),
            _ => None,
        }
    }

    pub fn has_geometry(self) -> bool {
        matches!(self, Self::GeoJson | Self::GeoParquet)
    }
}

impl Table<'_> {
    /// `input` has the coordinate system. GeoJSON has the members `about` beside its features.
    pub fn encode(
        &self,
        format: TableFormat,
        input: &Input,
        about: Map<String, Value>,
    ) -> Result<Vec<u8>, Problem> {
        let shapes =
            || self.shapes.as_ref().ok_or_else(|| Problem::new("this table has no geometry"));
        match format {
            TableFormat::Csv => self.csv().map_err(Problem::of),
            TableFormat::Parquet => parquet::write(self, None).map_err(Problem::of),
            TableFormat::GeoJson => {
                geojson::write(self, shapes()?, input, about).map_err(Problem::of)
            }
            TableFormat::GeoParquet => {
                parquet::write(self, Some((shapes()?, input))).map_err(Problem::of)
            }
        }
    }

    fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|column| column.0))?;
        for row in 0..self.rows {
            let cells = self.columns.iter().map(|(_, values)| match values.cell(row) {
                Cell::Text(Some(text)) => Cell::Text(Some(csv_text(&text).into_owned().into())),
                other => other,
            });
            writer.serialize(Vec::from_iter(cells))?;
        }
        Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }
}

/// Makes a table with a row for each of some items, a column at a time.
pub struct Tabulator<'a, T> {
    items: Arc<Vec<T>>,
    pub table: Table<'a>,
}

impl<'a, T: Send + Sync + 'a> Tabulator<'a, T> {
    pub fn new(items: impl IntoIterator<Item = T>) -> Self {
        let items = Arc::new(Vec::from_iter(items));
        Self { table: Table { rows: items.len(), columns: Vec::new(), shapes: None }, items }
    }

    fn getter<V: Into<W>, W>(&self, of: impl Fn(&T) -> V + Send + Sync + 'a) -> Getter<'a, W> {
        let items = self.items.clone();
        Box::new(move |row| of(&items[row]).into())
    }

    fn add(&mut self, name: &'static str, values: Values<'a>) {
        self.table.columns.push((name, values));
    }

    pub fn whole<V: Into<Option<usize>>>(
        &mut self,
        name: &'static str,
        of: impl Fn(&T) -> V + Send + Sync + 'a,
    ) {
        self.add(name, Values::Wholes(self.getter(of)));
    }

    pub fn float<V: Into<Option<f64>>>(
        &mut self,
        name: &'static str,
        of: impl Fn(&T) -> V + Send + Sync + 'a,
    ) {
        self.add(name, Values::Floats(self.getter(of)));
    }

    pub fn flag(&mut self, name: &'static str, of: impl Fn(&T) -> bool + Send + Sync + 'a) {
        self.add(name, Values::Flags(self.getter(of)));
    }

    pub fn text<V: Into<Cow<'a, str>>>(
        &mut self,
        name: &'static str,
        of: impl Fn(&T) -> V + Send + Sync + 'a,
    ) {
        self.add(name, Values::Texts(self.getter(of)));
    }

    /// `of` gives a time in seconds, and the position of a vertex with its zone. If `input` has no dates,
    /// the column has the seconds.
    pub fn time(
        &mut self,
        name: &'static str,
        input: &'a Input,
        of: impl Fn(&T) -> (f64, usize) + Send + Sync + 'a,
    ) {
        match input.dates_have_zone() {
            Some(has_zone) => {
                let at = self.getter(move |item| {
                    let (seconds, position) = of(item);
                    input.moment(seconds, position)
                });
                self.add(name, Values::Moments { at, has_zone });
            }
            None => self.float(name, move |item| Some(of(item).0).filter(|own| !own.is_nan())),
        }
    }

    /// `id`, `trajectory`, `first` and `last`.
    pub fn span(&mut self, input: &'a Input, span: fn(&T) -> Span) {
        self.text("id", move |item| input.id(span(item).trajectory));
        self.whole("trajectory", move |item| span(item).trajectory);
        self.whole("first", move |item| span(item).first);
        self.whole("last", move |item| span(item).last);
    }

    /// The lines in the user's file of the first and the last vertex.
    pub fn file_lines(&mut self, input: &'a Input, span: fn(&T) -> Span) {
        self.whole("first_line", move |item| input.line(*input.data.positions(span(item)).start()));
        self.whole("last_line", move |item| input.line(*input.data.positions(span(item)).end()));
    }

    /// Their times, as the user wrote them.
    pub fn file_times(&mut self, input: &'a Input, span: fn(&T) -> Span) {
        self.text("start_time", move |item| input.time(*input.data.positions(span(item)).start()));
        self.text("end_time", move |item| input.time(*input.data.positions(span(item)).end()));
    }

    pub fn with_points(self, of: impl Fn(&T) -> Point + Send + Sync + 'a) -> Table<'a> {
        Table { shapes: Some(Shapes::Points(self.getter(of))), ..self.table }
    }

    pub fn with_lines(self, of: impl Fn(&T) -> Vec<Point> + Send + Sync + 'a) -> Table<'a> {
        let of = move |item: &T| {
            let mut line = of(item);
            // A line needs two positions.
            line.resize(line.len().max(2), line[0]);
            line
        };
        Table { shapes: Some(Shapes::Lines(self.getter(of))), ..self.table }
    }
}

/// `text` for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe before it.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula && !text.parse().is_ok_and(f64::is_finite) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}
