//! Pictures, for maps and charts alike. A [`Scene`] collects shapes and texts, placed in pixels from the
//! top left. plotters renders it as SVG or PNG, with an embedded font.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Once;

pub use plotters::style::{BLACK, RGBColor, WHITE};

/// Pixels to the right, and down.
type Place = [f64; 2];

/// Why a scene could not be rendered.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn failure(cause: impl ToString) -> Error {
    Error(cause.to_string())
}

/// An SVG viewer without the embedded font falls back on one of like widths.
const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// Both formats are drawn this much larger than the scene, since plotters places whole pixels.
const SCALE: f64 = 2.0;
/// On paper, as in CSS.
pub const PIXELS_A_CENTIMETRE: f64 = 96.0 / 2.54;
pub const INK: RGBColor = RGBColor(30, 30, 30);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ImageFormat {
    Svg,
    Png,
}

impl ImageFormat {
    /// The format that the extension of `path` names.
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            _ => None,
        }
    }
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy)]
pub struct Label {
    pub size: f64,
    pub align: Align,
    /// Reads from the bottom up.
    pub is_upright: bool,
}

impl Label {
    pub const fn new(size: f64, align: Align) -> Self {
        Self { size, align, is_upright: false }
    }
}

enum Shape {
    Line { points: Vec<Place>, colour: RGBColor, width: f64 },
    Rectangle { corners: [Place; 2], colour: RGBColor },
    Polygon { corners: Vec<Place>, colour: RGBColor },
    Dot { centre: Place, radius: f64, colour: RGBColor },
    Text { start: Place, text: String, label: Label },
}

pub struct Scene {
    pub width: f64,
    pub height: f64,
    /// What it shows, in words. It is not drawn.
    pub description: String,
    shapes: Vec<Shape>,
}

fn font(size: f64) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let registered =
            plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    FontDesc::new(FontFamily::Name(FAMILY), size * SCALE, FontStyle::Normal)
}

pub fn text_width(text: &str, size: f64) -> f64 {
    font(size).box_size(text).map_or(0.0, |(width, _)| f64::from(width) / SCALE)
}

impl Scene {
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            width: width.ceil(),
            height: height.ceil(),
            description: String::new(),
            shapes: Vec::new(),
        }
    }

    pub fn line(
        &mut self,
        points: impl IntoIterator<Item = impl Into<Place>>,
        colour: RGBColor,
        width: f64,
    ) {
        self.shapes.push(Shape::Line {
            points: points.into_iter().map(Into::into).collect(),
            colour,
            width,
        });
    }

    pub fn rectangle(&mut self, corners: [impl Into<Place>; 2], colour: RGBColor) {
        self.shapes.push(Shape::Rectangle { corners: corners.map(Into::into), colour });
    }

    pub fn polygon(
        &mut self,
        corners: impl IntoIterator<Item = impl Into<Place>>,
        colour: RGBColor,
    ) {
        self.shapes.push(Shape::Polygon {
            corners: corners.into_iter().map(Into::into).collect(),
            colour,
        });
    }

    pub fn dot(&mut self, centre: impl Into<Place>, radius: f64, colour: RGBColor) {
        self.shapes.push(Shape::Dot { centre: centre.into(), radius, colour });
    }

    pub fn text(&mut self, at: impl Into<Place>, text: &str, label: Label) {
        if text.is_empty() {
            return;
        }
        // XML has no way to hold control characters.
        let text: String = text
            .chars()
            .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
            .collect();
        let back = text_width(&text, label.size)
            * match label.align {
                Align::Start => 0.0,
                Align::Middle => 0.5,
                Align::End => 1.0,
            };
        let [x, y] = at.into();
        let start = if label.is_upright { [x, y + back] } else { [x - back, y] };
        self.shapes.push(Shape::Text { start, text, label });
    }

    /// The characters of its texts that the embedded font lacks, and a PNG shows as empty boxes.
    pub fn missing_characters(&self) -> BTreeSet<char> {
        let face = ttf_parser::Face::parse(dejavu::sans::regular(), 0)
            .expect("the embedded font is valid");
        let texts = self.shapes.iter().filter_map(|shape| match shape {
            Shape::Text { text, .. } => Some(text.chars()),
            _ => None,
        });
        texts.flatten().filter(|&character| face.glyph_index(character).is_none()).collect()
    }

    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>, Error> {
        match format {
            ImageFormat::Svg => self.svg().map(String::into_bytes),
            ImageFormat::Png => self.png(),
        }
    }

    fn pixels(&self) -> (u32, u32) {
        ((self.width * SCALE) as u32, (self.height * SCALE) as u32)
    }

    pub fn svg(&self) -> Result<String, Error> {
        let mut svg = String::new();
        let (width, height) = self.pixels();
        self.paint(&SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area(), 0.0)?;
        let shown = format!(r#"width="{}" height="{}""#, self.width, self.height);
        Ok(svg.replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1))
    }

    /// With the glyphs that it uses embedded.
    #[cfg(feature = "pdf")]
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        use svg2pdf::{ConversionOptions, PageOptions, usvg};
        let mut options = usvg::Options::default();
        let font = std::sync::Arc::new(dejavu::sans::regular());
        options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(font));
        let tree = usvg::Tree::from_str(&self.svg()?, &options).map_err(failure)?;
        svg2pdf::to_pdf(&tree, ConversionOptions::default(), PageOptions { dpi: 96.0 })
            .map_err(failure)
    }

    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let (width, height) = self.pixels();
        let mut pixels = vec![0; 3 * width as usize * height as usize];
        let mut png = Vec::new();
        self.paint(
            &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(),
            0.12,
        )?;
        let mut encoder = png::Encoder::new(&mut png, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header().map_err(failure)?;
        writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(failure)?;
        Ok(png)
    }

    /// The bitmap back end sets text too high, so it is lowered by `drop` times its size.
    fn paint<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        drop: f64,
    ) -> Result<(), Error> {
        let pixel = |[x, y]: &Place| ((x * SCALE).round() as i32, (y * SCALE).round() as i32);
        area.fill(&WHITE).map_err(failure)?;
        for shape in &self.shapes {
            match shape {
                Shape::Line { points, colour, width } => {
                    let style = colour.stroke_width((width * SCALE).round() as u32);
                    let pixels = Vec::from_iter(points.iter().map(pixel));
                    without_hairpins(pixels)
                        .into_iter()
                        .try_for_each(|piece| area.draw(&PathElement::new(piece, style)))
                }
                Shape::Rectangle { corners, colour } => {
                    area.draw(&Rectangle::new(corners.each_ref().map(pixel), colour.filled()))
                }
                Shape::Polygon { corners, colour } => area.draw(&Polygon::new(
                    corners.iter().map(pixel).collect::<Vec<_>>(),
                    colour.filled(),
                )),
                Shape::Dot { centre, radius, colour } => {
                    area.draw(&Circle::new(pixel(centre), radius * SCALE, colour.filled()))
                }
                Shape::Text { start, text, label } => {
                    let turn = if label.is_upright {
                        FontTransform::Rotate270
                    } else {
                        FontTransform::None
                    };
                    let style = font(label.size)
                        .transform(turn)
                        .color(&INK)
                        .pos(Pos::new(HPos::Left, VPos::Center));
                    let (x, y) = if label.is_upright { (drop, 0.0) } else { (0.0, drop) };
                    area.draw_text(
                        text,
                        &style,
                        pixel(&[start[0] + x * label.size, start[1] + y * label.size]),
                    )
                }
            }
            .map_err(failure)?;
        }
        area.present().map_err(failure)
    }
}

/// A line in pieces that never turn back. plotters mitres every joint, which there makes a long spike.
fn without_hairpins(mut pixels: Vec<(i32, i32)>) -> Vec<Vec<(i32, i32)>> {
    pixels.dedup();
    let step = |from: (i32, i32), to: (i32, i32)| {
        [f64::from(to.0) - f64::from(from.0), f64::from(to.1) - f64::from(from.1)]
    };
    let mut pieces = Vec::new();
    let mut first = 0;
    for (before, &[from, joint, to]) in pixels.array_windows().enumerate() {
        let [arriving, leaving] = [step(from, joint), step(joint, to)];
        if arriving[0] * leaving[0] + arriving[1] * leaving[1] < 0.0 {
            pieces.push(pixels[first..=before + 1].to_vec());
            first = before + 1;
        }
    }
    pieces.push(pixels.split_off(first));
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_is_cut_only_where_it_turns_back() {
        let pieces = super::without_hairpins(vec![(0, 0), (9, 0), (9, 9), (9, 9), (8, 0)]);
        assert_eq!(pieces, [vec![(0, 0), (9, 0), (9, 9)], vec![(9, 9), (8, 0)]]);
    }
}
