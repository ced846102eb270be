//! People's paths on their plans, side by side, as SVG.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

/// The side of a panel, and the room round it, in pixels.
const SIDE: u32 = 400;
const MARGIN: u32 = 30;

pub struct Panel {
    pub title: &'static str,
    /// The lower left and the upper right corner of a square, in m.
    pub view: [f64; 4],
    /// They run along the axes.
    pub walls: Vec<[[f64; 2]; 2]>,
    pub paths: Vec<Vec<[f64; 2]>>,
}

pub fn draw(panels: &[Panel], path: &Path) -> Result<()> {
    let size = (panels.len() as u32 * (SIDE + MARGIN) + MARGIN, SIDE + 2 * MARGIN);
    let area = SVGBackend::new(path, size).into_drawing_area();
    area.fill(&WHITE)?;
    for (number, Panel { title, view: [left, bottom, right, top], walls, paths }) in (0..).zip(panels) {
        let (start, scale) = ((MARGIN + number * (SIDE + MARGIN)) as i32, f64::from(SIDE) / (right - left));
        let pixel = |&[x, y]: &[f64; 2]| {
            let [x, y] =
                [x.clamp(*left, *right) - left, top - y.clamp(*bottom, *top)].map(|metres| metres * scale);
            (start + x.round() as i32, MARGIN as i32 + 10 + y.round() as i32)
        };
        let shows = |&[x, y]: &[f64; 2]| (*left..=*right).contains(&x) && (*bottom..=*top).contains(&y);
        for piece in
            paths.iter().flat_map(|path| path.split(|point| !shows(point))).filter(|piece| piece.len() > 1)
        {
            area.draw(&PathElement::new(
                Vec::from_iter(piece.iter().map(pixel)),
                RGBColor(51, 34, 136).mix(0.3),
            ))?;
        }
        let is_in_view = |[a, b]: &&[[f64; 2]; 2]| {
            a[0].max(b[0]) > *left
                && a[0].min(b[0]) < *right
                && a[1].max(b[1]) > *bottom
                && a[1].min(b[1]) < *top
        };
        for wall in walls.iter().filter(is_in_view) {
            area.draw(&PathElement::new(wall.each_ref().map(pixel), BLACK.stroke_width(3)))?;
        }
        let caption = format!("{title}, {:.1} m across", right - left);
        area.draw_text(&caption, &TextStyle::from(("sans-serif", 20)), (start, 10))?;
    }
    Ok(area.present()?)
}
