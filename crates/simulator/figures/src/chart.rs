//! A chart as data, and its drawing as SVG. The legend stands beside the plot, so it covers nothing.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::axis::Axis;
use crate::markdown::figure;
use crate::sheet::Sheet;

const PLOT_SIZE: (u32, u32) = (660, 500);
const FONT: &str = "sans-serif";
const TEXT_SIZE: u32 = 16;
/// SVG leaves the fonts to the viewer, so this is a generous guess.
const LETTER_WIDTH: u32 = 8;
const BAR_HEIGHT: u32 = 17;

/// Paul Tol's muted scheme and black, which colour-blind readers can tell apart.
const COLOURS: [u32; 10] =
    [0x332288, 0xCC6677, 0x117733, 0x88CCEE, 0x882255, 0xDDCC77, 0x44AA99, 0xAA4499, 0x999933, 0x000000];

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    /// A line with a marker on each point.
    Marked,
    /// A grey line that is named beside its last point and not in the legend.
    Guide,
    /// A bar from zero to each x. The y is its place on an axis of names.
    Bars,
    /// A marker on each point, and no line.
    Dots,
    /// A line with capped ends between each two points.
    Spans,
}

pub struct Series {
    pub label: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn colour(index: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

fn text(area: &Area, text: &str, at: (i32, i32), size: u32) -> Result<()> {
    let style = TextStyle::from((FONT, size)).pos(Pos::new(HPos::Left, VPos::Center));
    Ok(area.draw_text(text, &style, at)?)
}

fn marker(area: &Area, index: usize, (x, y): (i32, i32)) -> Result<()> {
    let fill = colour(index).filled();
    match index % 3 {
        0 => area.draw(&Circle::new((x, y), 4, fill))?,
        1 => area.draw(&Rectangle::new([(x - 4, y - 4), (x + 4, y + 4)], fill))?,
        _ => area.draw(&TriangleMarker::new((x, y), 6, fill))?,
    }
    Ok(())
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Points that an axis cannot show are left out.
    pub fn with(mut self, label: &str, style: Style, mut points: Vec<(f64, f64)>) -> Self {
        points.retain(|&(x, y)| self.x.shows(x) && self.y.shows(y));
        if !points.is_empty() {
            self.series.push(Series { label: label.to_owned(), style, points });
        }
        self
    }

    /// Adds a series of the columns `x` and `y` for each group of rows.
    pub fn with_groups(self, groups: Vec<(String, Sheet)>, style: Style, x: &str, y: &str) -> Self {
        groups.iter().fold(self, |chart, (label, rows)| chart.with(label, style, rows.points(x, y)))
    }

    /// A row of bars for each group, with one bar for each of `labels`. `value` gets a label's index.
    pub fn bars(
        title: impl Into<String>,
        [x, y]: [&str; 2],
        groups: Vec<(String, Sheet)>,
        labels: &[&str],
        value: impl Fn(&Sheet, usize) -> Option<f64>,
    ) -> Self {
        let names = Axis::names(y, groups.iter().map(|(name, _)| name.clone()).collect());
        labels.iter().enumerate().fold(Self::new(title, Axis::linear(x), names), |chart, (index, label)| {
            let bars = groups
                .iter()
                .zip(0..)
                .filter_map(|((_, rows), place)| Some((value(rows, index)?, f64::from(place))));
            chart.with(label, Style::Bars, bars.collect())
        })
    }

    pub fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    fn styled(&self, wanted: fn(Style) -> bool) -> Vec<&Series> {
        self.series.iter().filter(|series| wanted(series.style)).collect()
    }

    pub fn draw(&self, path: &Path) -> Result<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (x, y) =
            (self.x.fitted(points().map(|point| point.0)), self.y.fitted(points().map(|point| point.1)));
        let (coloured, guides) =
            (self.styled(|style| style != Style::Guide), self.styled(|style| style == Style::Guide));
        let bars = self.styled(|style| style == Style::Bars);
        let widest = |series: &[&Series]| {
            LETTER_WIDTH * series.iter().map(|series| series.label.chars().count()).max().unwrap_or(0) as u32
        };
        let (left, right) = (45 + LETTER_WIDTH * y.longest_tick() as u32, 25 + widest(&guides));
        let legend = if coloured.len() > 1 { 45 + widest(&coloured) } else { 0 };
        let rows = bars.iter().map(|series| series.points.len()).max().unwrap_or(0) as u32;
        let height = match y.name_count() {
            _ if !bars.is_empty() => 110 + rows * (bars.len() as u32 * BAR_HEIGHT + 10),
            Some(names) => 130 + names as u32 * 2 * BAR_HEIGHT,
            None => PLOT_SIZE.1,
        };

        let area = SVGBackend::new(path, (left + PLOT_SIZE.0 + right + legend, height)).into_drawing_area();
        area.fill(&WHITE)?;
        text(&area, &self.title, (15, 22), TEXT_SIZE + 4)?;
        let mut plot = ChartBuilder::on(&area)
            .margin_top(48)
            .margin_left(8)
            .margin_bottom(8)
            .margin_right(right + legend)
            .x_label_area_size(48)
            .y_label_area_size(left - 8)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let mut mesh = plot.configure_mesh();
        mesh.x_desc(&x.label).y_desc(&y.label).label_style((FONT, TEXT_SIZE));
        mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1));
        if !bars.is_empty() {
            mesh.disable_y_mesh();
        }
        mesh.draw()?;
        let pixels =
            |series: &Series| series.points.iter().map(|point| plot.backend_coord(point)).collect::<Vec<_>>();

        let mut named = Vec::new();
        for guide in guides {
            named.extend(pixels(guide).last().map(|&(x, y)| (y, x, &guide.label)));
            area.draw(&PathElement::new(pixels(guide), BLACK.mix(0.45)))?;
        }
        named.sort();
        let mut free_from = 0;
        for (y, x, label) in named {
            text(&area, label, (x + 6, y.max(free_from)), TEXT_SIZE - 2)?;
            free_from = y.max(free_from) + TEXT_SIZE as i32 - 2;
        }

        let origin = plot.backend_coord(&(plot.x_range().start, plot.y_range().start)).0;
        for (index, series) in coloured.iter().enumerate() {
            let key = ((left + PLOT_SIZE.0 + right) as i32, 60 + 22 * index as i32);
            if series.style == Style::Bars {
                let offset = (2 * index as i32 - bars.len() as i32) * BAR_HEIGHT as i32 / 2;
                for ((x, y), &(value, _)) in pixels(series).into_iter().zip(&series.points) {
                    let (top, bottom) = (y + offset, y + offset + BAR_HEIGHT as i32 - 2);
                    area.draw(&Rectangle::new([(origin, top), (x, bottom)], colour(index).filled()))?;
                    text(&area, &figure(Some(value)), (x + 5, (top + bottom) / 2), TEXT_SIZE - 2)?;
                }
            } else if series.style == Style::Spans {
                for &[(from, y), (to, _)] in pixels(series).as_chunks().0 {
                    let path = [(from, y - 6), (from, y + 6), (from, y), (to, y), (to, y - 6), (to, y + 6)];
                    area.draw(&PathElement::new(path, colour(index).stroke_width(2)))?;
                }
            } else if series.style != Style::Dots {
                area.draw(&PathElement::new(pixels(series), colour(index).stroke_width(2)))?;
            }
            if matches!(series.style, Style::Marked | Style::Dots) {
                pixels(series).into_iter().try_for_each(|at| marker(&area, index, at))?;
            }
            if legend > 0 {
                draw_key(&area, series, index, key)?;
            }
        }
        Ok(area.present()?)
    }
}

fn draw_key(area: &Area, series: &Series, index: usize, (x, y): (i32, i32)) -> Result<()> {
    let thickness = if series.style == Style::Bars { 12 } else { 2 };
    if series.style != Style::Dots && (series.style != Style::Marked || series.points.len() > 1) {
        area.draw(&PathElement::new([(x, y), (x + 24, y)], colour(index).stroke_width(thickness)))?;
    }
    if matches!(series.style, Style::Marked | Style::Dots) {
        marker(area, index, (x + 12, y))?;
    }
    text(area, &series.label, (x + 32, y), TEXT_SIZE)
}
