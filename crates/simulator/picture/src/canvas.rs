//! Pixels, and the few things that are drawn on them.

use std::io;

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use crate::Colour;

/// From the left and from the top.
pub type Pixel = [f32; 2];

pub const LETTER_WIDTH: f32 = get_raster_width(FontWeight::Regular, RasterHeight::Size20) as f32;
pub const LETTER_HEIGHT: f32 = 20.0;

/// An opaque picture.
#[derive(Clone)]
pub struct Canvas(Pixmap);

impl Canvas {
    pub(crate) fn new(width: u32, height: u32, [red, green, blue]: Colour) -> Self {
        let mut pixels = Pixmap::new(width, height).expect("a painter keeps its size within bounds");
        pixels.fill(Color::from_rgba8(red, green, blue, 255));
        Self(pixels)
    }

    pub fn width(&self) -> u32 {
        self.0.width()
    }

    pub fn height(&self) -> u32 {
        self.0.height()
    }

    /// Red, green, blue and opacity, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.0.data().as_chunks().0
    }

    pub fn png(&self) -> io::Result<Vec<u8>> {
        self.0.encode_png().map_err(io::Error::other)
    }

    pub(crate) fn fill(&mut self, rings: PathBuilder, colour: Colour, opacity: f32) {
        if let Some(path) = rings.finish() {
            self.0.fill_path(&path, &paint(colour, opacity), FillRule::EvenOdd, Transform::identity(), None);
        }
    }

    pub(crate) fn stroke(&mut self, lines: PathBuilder, colour: Colour, width: f32, opacity: f32) {
        let stroke =
            Stroke { width, line_cap: LineCap::Butt, line_join: LineJoin::Round, ..Stroke::default() };
        if let Some(path) = lines.finish() {
            self.0.stroke_path(&path, &paint(colour, opacity), &stroke, Transform::identity(), None);
        }
    }

    pub(crate) fn block(&mut self, [left, top]: Pixel, [width, height]: Pixel, colour: Colour) {
        for y in top as i64..(top + height) as i64 {
            (left as i64..(left + width) as i64).for_each(|x| self.blend(x, y, colour, 1.0));
        }
    }

    /// A path for each of a million people would take minutes.
    pub(crate) fn disc(&mut self, [x, y]: Pixel, radius: f32, colour: Colour) {
        let span = |middle: f32, size: u32| {
            (middle - radius - 1.0).max(0.0) as i64..(middle + radius + 1.5).min(size as f32) as i64
        };
        for row in span(y, self.height()) {
            for column in span(x, self.width()) {
                let (across, down) = (column as f32 + 0.5 - x, row as f32 + 0.5 - y);
                self.blend(column, row, colour, radius + 0.5 - (across * across + down * down).sqrt());
            }
        }
    }

    /// Returns where the text ends.
    pub(crate) fn text(&mut self, [left, top]: Pixel, text: &str, colour: Colour) -> f32 {
        let raster = |letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size20);
        let mut x = left;
        for glyph in text.chars().filter_map(|letter| raster(letter).or_else(|| raster('?'))) {
            for (row, pixels) in (top as i64..).zip(glyph.rows()) {
                for (column, &cover) in (x as i64..).zip(pixels) {
                    self.blend(column, row, colour, f32::from(cover) / 255.0);
                }
            }
            x += LETTER_WIDTH;
        }
        x
    }

    fn blend(&mut self, x: i64, y: i64, colour: Colour, cover: f32) {
        let (width, height) = (i64::from(self.width()), i64::from(self.height()));
        if cover > 0.0 && (0..width).contains(&x) && (0..height).contains(&y) {
            let pixel = &mut self.0.data_mut()[4 * (y * width + x) as usize..][..3];
            for (old, new) in pixel.iter_mut().zip(colour) {
                *old = (f32::from(*old) + (f32::from(new) - f32::from(*old)) * cover.min(1.0) + 0.5) as u8;
            }
        }
    }
}

pub fn text_width(text: &str) -> f32 {
    text.chars().count() as f32 * LETTER_WIDTH
}

fn paint([red, green, blue]: Colour, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0) as u8);
    paint
}
