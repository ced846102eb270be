//! How many people stood where.

use jostle_model::Vec2;
use jostle_picture::Bounds;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::frame::Row;

const MOST_CELLS: f64 = 60_000.0;
/// For all the floors of a building together.
const MOST_STACKED_CELLS: f64 = 150_000.0;
/// People are counted this often, in s. Few walk through a cell in less.
const INTERVAL: f64 = 0.4;
/// The peak is the highest mean over this long, in s, so that one passing pair is no crowd.
const WINDOW: f64 = 5.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Density {
    /// In the user's coordinates, and relative to the origin.
    corner: [f64; 2],
    local_corner: [f64; 2],
    cell: f64,
    columns: usize,
    /// The grid has a layer for each floor. This is how many lie above the first.
    #[serde(default)]
    upper_layers: usize,
    /// One frame in this many is counted.
    stride: u64,
    frames_per_window: u32,
    window: Vec<u32>,
    in_window: u32,
    total: Vec<u64>,
    counted: u64,
    /// Mean people in a cell.
    peak: Vec<f32>,
}

impl Density {
    /// `radius` is the largest body's. A cell must hold several people, or it would only show where each stood.
    pub fn new(bounds: Bounds, layers: usize, origin: Vec2, radius: f64, frame_rate: f64) -> Self {
        let size = bounds.size();
        let count = |cell: f64| size.map(|side| (side / cell).ceil().max(1.0));
        let mut cell = if radius < 0.1 { 0.25 } else { 1.0 };
        while count(cell)[0] * count(cell)[1] > MOST_CELLS.min(MOST_STACKED_CELLS / layers as f64) {
            cell *= 2.0;
        }
        let [columns, rows] = count(cell).map(|count| count as usize);
        let stride = (INTERVAL * frame_rate).round().max(1.0);
        Self {
            corner: (origin + Vec2::from(bounds.min)).into(),
            local_corner: bounds.min,
            cell,
            columns,
            upper_layers: layers - 1,
            stride: stride as u64,
            frames_per_window: (WINDOW * frame_rate / stride).round().max(1.0) as u32,
            window: vec![0; columns * rows * layers],
            in_window: 0,
            total: vec![0; columns * rows * layers],
            counted: 0,
            peak: vec![0.0; columns * rows * layers],
        }
    }

    pub fn wants(&self, frame: u64) -> bool {
        frame.is_multiple_of(self.stride)
    }

    pub fn add(&mut self, rows: &[Row]) {
        let layer = self.window.len() / (self.upper_layers + 1);
        let (per_metre, size) =
            (self.cell.recip(), Vec2::new(self.columns as f64, (layer / self.columns) as f64));
        for row in rows {
            let at = (row.position - Vec2::from(self.corner)) * per_metre;
            if let Some(storey) = row.storey.filter(|_| at.cmpge(Vec2::ZERO).all() && at.cmplt(size).all()) {
                self.window[usize::from(storey) * layer
                    + at.y as u32 as usize * self.columns
                    + at.x as u32 as usize] += 1;
            }
        }
    }

    pub fn end_frame(&mut self) {
        self.in_window += 1;
        if self.in_window == self.frames_per_window {
            self.close_window();
        }
    }

    fn close_window(&mut self) {
        // A last, short window counts as a whole one, unless it is all that there is.
        let frames = if self.counted == 0 { self.in_window.max(1) } else { self.frames_per_window };
        for ((count, total), peak) in self.window.iter_mut().zip(&mut self.total).zip(&mut self.peak) {
            *total += u64::from(*count);
            *peak = peak.max(std::mem::take(count) as f32 / frames as f32);
        }
        self.counted += u64::from(std::mem::take(&mut self.in_window));
    }

    /// Layer by layer, rows run from the south, in hundredths of a person for each m².
    pub fn finish(mut self) -> Value {
        self.close_window();
        let hundredths = |people: f64| (100.0 * people / (self.cell * self.cell)).round() as u32;
        let mean = self.total.iter().map(|&total| hundredths(total as f64 / self.counted.max(1) as f64));
        json!({
            "corner": self.local_corner,
            "cell": self.cell,
            "columns": self.columns,
            "window": WINDOW,
            "mean": mean.collect::<Vec<_>>(),
            "peak": self.peak.iter().map(|&peak| hundredths(peak.into())).collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_people_who_stay_half_the_time() {
        let origin = Vec2::new(5e5, 5e6);
        let mut density = Density::new(Bounds { min: [0.0; 2], max: [3.0, 2.0] }, 1, origin, 0.2, 1.0);
        let at = |x, y| Row { position: origin + Vec2::new(x, y), storey: Some(0), ..Row::default() };
        for frame in 0..20 {
            if frame < 10 {
                density.add(&[at(2.1, 1.1), at(2.5, 1.5), at(2.9, 1.9), at(-0.5, 0.5), at(3.5, 0.5)]);
            }
            density.end_frame();
        }
        let map = density.finish();
        assert_eq!(
            (&map["peak"], &map["mean"]),
            (&json!([0, 0, 0, 0, 0, 300]), &json!([0, 0, 0, 0, 0, 150]))
        );
    }
}
