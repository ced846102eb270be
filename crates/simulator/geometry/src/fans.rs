//! The cells at each vertex of a mesh, as compressed rows.

use crate::triangle::Cell;

pub struct Fans {
    /// Where each vertex's cells start, and where the last one's end.
    starts: Vec<u32>,
    cells: Vec<u32>,
}

impl Fans {
    pub fn new(vertices: usize, cells: &[Cell]) -> Self {
        let mut starts = vec![0u32; vertices + 1];
        cells.iter().flat_map(|cell| cell.vertices).for_each(|vertex| starts[vertex as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut fans = Self { starts, cells: vec![0; total as usize] };
        for (number, cell) in cells.iter().enumerate().rev() {
            for vertex in cell.vertices {
                let start = &mut fans.starts[vertex as usize];
                *start -= 1;
                fans.cells[*start as usize] = number as u32;
            }
        }
        fans
    }

    /// Rising.
    #[inline]
    pub fn at(&self, vertex: u32) -> &[u32] {
        &self.cells[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }
}
