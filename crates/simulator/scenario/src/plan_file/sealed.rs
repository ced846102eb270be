//! The warning for rooms with no way out.

use jostle_geometry::Area;

use super::drawing::{Drawing, Layer};
use super::problems::counted;

/// `None` without any. `open` is the size of the inside that has a way out.
pub fn warning(drawing: &Drawing, open: Option<f64>) -> Option<String> {
    const MOST_LISTED: usize = 5;
    let outlines = drawing.on(Layer::Sealed).flat_map(|shape| &shape.outlines);
    let rooms = outlines.filter_map(|outline| Area::new(std::slice::from_ref(outline)).ok());
    let mut rooms = Vec::from_iter(rooms.filter(|room| !room.is_empty()));
    rooms.sort_by(|a, b| b.size().total_cmp(&a.size()));
    let size: f64 = rooms.iter().map(Area::size).sum();
    let places = rooms.iter().take(MOST_LISTED).map(|room| {
        let middle = room.bounds().0.midpoint(room.bounds().1);
        let spot = if room.contains(middle) { middle } else { room.nearest(middle) };
        format!("{:.1} m² at ({:.1}, {:.1})", room.size(), spot.x, spot.y)
    });
    let places = Vec::from_iter(places.chain((rooms.len() > MOST_LISTED).then(|| "…".into()))).join(", ");
    let share =
        open.map(|open| format!("; {:.1}% of the inside has a way out", 100.0 * open / (open + size)));
    let (count, share) = (counted(rooms.len(), "sealed room"), share.unwrap_or_default());
    (!rooms.is_empty()).then(|| format!("{count} with no way out, {size:.1} m² in all: {places}{share}"))
}
