//! Sorted edges, with a table that places a value among them in constant time on most data.

use multiversion::multiversion;

use crate::{memory, Result};

/// Edges e₀ < e₁ < … cut the line into classes: class 2i holds the values strictly between eᵢ₋₁
/// and eᵢ, class 2i + 1 those equal to eᵢ, and one last class the missing values. Heavy ties thus
/// get a class of their own, in which the rank is exact.
pub struct Ladder {
    /// The edges, then +Inf to end every search.
    edges: Vec<f64>,
    grid: Grid,
    /// For each cell of the grid, the number of edges in lower cells.
    starts: Vec<u32>,
}

/// Cells that are even in the logarithm of the distance from just below the lowest edge, which
/// suits light and heavy tails alike. The cell never decreases with the value. A grid that suits
/// the data badly costs a binary search, never a wrong class.
#[derive(Clone, Copy)]
struct Grid {
    origin: f64,
    near: f64,
    far: f64,
    shift: u32,
}

impl Grid {
    fn new(edges: &[f64]) -> Grid {
        const CELLS_PER_EDGE: u64 = 8;
        let (origin, near, far) = match edges {
            [first, .., last] => {
                let near = (edges[edges.len() / 64 + 1] - first).min(f64::MAX);
                (*first, near, (last - first) + near)
            }
            _ => (0.0, 1.0, 1.0),
        };
        let width = (far.to_bits() - near.to_bits()) / (CELLS_PER_EDGE * edges.len() as u64 + 1);
        Grid { origin, near, far, shift: u64::BITS - width.leading_zeros() }
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> u32 {
        let distance = (value - self.origin) + self.near;
        let distance = if distance > self.near { distance } else { self.near };
        let distance = if distance < self.far { distance } else { self.far };
        ((distance.to_bits() - self.near.to_bits()) >> self.shift) as u32
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn find_cells(grid: Grid, values: &[f64], cells: &mut [u32]) {
    for (cell, &value) in cells.iter_mut().zip(values) {
        *cell = grid.cell(value);
    }
}

impl Ladder {
    /// The distinct values in rising order, without missing ones.
    pub fn edges_from(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
        let mut edges = memory::collect(values)?;
        edges.retain(|value| !value.is_nan());
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup();
        Ok(edges)
    }

    /// `edges` must be finite and strictly rising.
    pub fn new(edges: &[f64]) -> Result<Ladder> {
        let grid = Grid::new(edges);
        let mut starts = memory::filled(0, grid.cell(f64::INFINITY) as usize + 2)?;
        for &edge in edges {
            starts[grid.cell(edge) as usize + 1] += 1;
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut ended = memory::with_capacity(edges.len() + 1)?;
        ended.extend_from_slice(edges);
        ended.push(f64::INFINITY);
        Ok(Ladder { edges: ended, grid, starts })
    }

    /// The number of classes, that of the missing values included.
    pub fn classes(&self) -> usize {
        2 * self.edges.len()
    }

    /// Calls `visit` with the position and class of each value.
    #[inline(always)]
    pub fn classify(&self, values: &[f64], mut visit: impl FnMut(usize, usize)) {
        const BATCH: usize = 256;
        let (edges, starts) = (&self.edges[..], &self.starts[..]);
        let mut cells = [0; BATCH];
        for (batch, values) in values.chunks(BATCH).enumerate() {
            find_cells(self.grid, values, &mut cells);
            for (i, (&value, &cell)) in values.iter().zip(&cells).enumerate() {
                let mut below = starts[cell as usize] as usize;
                below += usize::from(edges[below] < value);
                let class = if value <= edges[below] {
                    2 * below + usize::from(value == edges[below])
                } else {
                    self.search(value, cell as usize)
                };
                visit(batch * BATCH + i, class);
            }
        }
    }

    /// The class of a missing value, or of one in a cell with several edges.
    #[cold]
    fn search(&self, value: f64, cell: usize) -> usize {
        if value.is_nan() {
            return self.classes() - 1;
        }
        let (start, end) = (self.starts[cell] as usize, self.starts[cell + 1] as usize);
        let below = start + self.edges[start..end].partition_point(|&edge| edge < value);
        2 * below + usize::from(value == self.edges[below])
    }
}
