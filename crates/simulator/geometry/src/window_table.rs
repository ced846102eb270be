//! The fast form of a shortest-path map: for each triangle, the few windows that reach it.

use crate::mesh::MeshPoint;
use crate::window::{TIE, Window};

pub struct WindowTable {
    /// The cells that have an entry in `starts`, in order.
    cells: Vec<u32>,
    starts: Vec<u32>,
    windows: Vec<Window>,
}

impl WindowTable {
    /// With the `triangles` of the whole mesh, every cell has an entry, which spares a search.
    pub(crate) fn new(mut found: Vec<(u32, Window)>, triangles: Option<usize>) -> Self {
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.remaining.total_cmp(&b.1.remaining)));
        let mut cells: Vec<u32> = match triangles {
            Some(triangles) => (0..triangles as u32).collect(),
            None => found.iter().map(|(cell, _)| *cell).collect(),
        };
        cells.dedup();
        cells.shrink_to_fit();
        let first = |cell: u32| found.partition_point(|entry| entry.0 < cell) as u32;
        Self {
            starts: cells.iter().copied().chain([u32::MAX]).map(first).collect(),
            cells,
            windows: found.iter().map(|(_, window)| *window).collect(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.starts[..]) + size_of_val(&self.windows[..])
    }

    /// The windows that reach a triangle, by the distance that is left at their sources.
    fn windows(&self, cell: u32) -> &[Window] {
        let listed = self.cells.get(cell as usize) == Some(&cell);
        let entry = if listed { Ok(cell as usize) } else { self.cells.binary_search(&cell) };
        entry.map_or(&[], |entry| &self.windows[self.starts[entry] as usize..self.starts[entry + 1] as usize])
    }

    /// The window of the shortest path, and that path's length.
    #[inline]
    pub(crate) fn shortest(&self, MeshPoint { cell, point }: MeshPoint) -> Option<(&Window, f64)> {
        let (mut best, mut remaining) = (None, f64::INFINITY);
        for window in self.windows(cell) {
            if window.remaining >= remaining {
                break;
            }
            // Of two paths that are as short, the earlier has the longer first piece.
            if window.contains(point) && window.distance(point) < remaining - TIE {
                (best, remaining) = (Some(window), window.distance(point));
            }
        }
        Some((best?, remaining))
    }
}
