//! Sorted edges, with a table that places a value among them in constant time on most data.

use multiversion::multiversion;

use super::mask::{not_below, positions, BATCH};
use crate::{memory, Result};

/// Edges e₀ < e₁ < … cut the line into classes: class 2i holds the values strictly between eᵢ₋₁
/// and eᵢ, class 2i + 1 those equal to eᵢ, and one last class the missing values. Heavy ties thus
/// get a class of their own, in which the rank is exact.
pub struct Ladder {
    /// The edges, then +Inf to end every search.
    edges: Vec<f64>,
    grid: Grid,
    /// For each cell of the grid, twice the number of edges in lower cells. That is the class of
    /// all its values, unless the cell is in doubt, and then one is added.
    cells: Vec<u32>,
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
        // Few edges can afford many cells each; many edges must keep the table in the cache.
        let cells = (64 * edges.len()).min(8 * edges.len() + (1 << 15)) as u64;
        let (origin, near, far) = match edges {
            [first, .., last] => {
                let near = (edges[edges.len() / 16 + 1] - first).min(f64::MAX);
                (*first, near, (last - first) + near)
            }
            _ => (0.0, 1.0, 1.0),
        };
        let width = (far.to_bits() - near.to_bits()) / (cells + 1);
        Grid { origin, near, far, shift: u64::BITS - width.leading_zeros() }
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> usize {
        let distance = (value - self.origin) + self.near;
        // In this order, a missing value goes to the last cell.
        let distance = if distance < self.far { distance } else { self.far };
        let distance = if distance > self.near { distance } else { self.near };
        ((distance.to_bits() - self.near.to_bits()) >> self.shift) as usize
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn find_cells(grid: Grid, values: &[f64], cells: &mut [usize]) {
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
        let mut cells = memory::with_capacity(grid.cell(f64::NAN) + 1)?;
        // A cell is in doubt if it holds an edge. So is the last, which holds the missing values.
        for (below, &edge) in (0u32..).zip(edges.iter().chain([&f64::NAN])) {
            let cell = grid.cell(edge);
            if cell >= cells.len() {
                cells.resize(cell, 2 * below);
                cells.push(2 * below + 1);
            }
        }
        let mut ended = memory::with_capacity(edges.len() + 1)?;
        ended.extend(edges.iter().chain([&f64::INFINITY]));
        Ok(Ladder { edges: ended, grid, cells })
    }

    /// The number of classes, that of the missing values included.
    pub fn classes(&self) -> usize {
        2 * self.edges.len()
    }

    /// Calls `visit` with the position and class of each value, but may pass over those of class 0.
    /// A ladder on the upper tail thus costs little more than reading the column.
    #[inline(always)]
    pub fn classify(&self, values: &[f64], mut visit: impl FnMut(usize, usize)) {
        const RUN: usize = 8 * BATCH;
        let (mut classes, mut doubts) = ([0; RUN], [0u16; RUN]);
        let mut start = 0;
        for batch in values.chunks(BATCH) {
            let mask = not_below(batch, self.edges[0]);
            if mask.count_ones() as usize > BATCH / 2 {
                break;
            }
            for i in positions(mask) {
                let entry = self.cells[self.grid.cell(batch[i])];
                visit(start + i, self.class(batch[i], entry as usize));
            }
            start += batch.len();
        }
        // Most values are on the ladder. Short loops without branches then run much faster than
        // one long chain of dependent loads.
        for run in values[start..].chunks(RUN) {
            let classes = &mut classes[..run.len()];
            find_cells(self.grid, run, classes);
            let mut count = 0;
            for (i, class) in classes.iter_mut().enumerate() {
                *class = self.cells[*class] as usize;
                doubts[count % RUN] = i as u16;
                count += *class % 2;
            }
            for i in doubts[..count].iter().map(|&i| usize::from(i)) {
                classes[i] = self.class(run[i], classes[i]);
            }
            classes.iter().enumerate().for_each(|(i, &class)| visit(start + i, class));
            start += run.len();
        }
    }

    /// The class of a value, given its cell's entry. A cell rarely has more than two edges.
    #[inline(always)]
    fn class(&self, value: f64, entry: usize) -> usize {
        let mut below = entry / 2;
        below += usize::from(self.edges[below] < value);
        below += usize::from(self.edges[below] < value);
        if value <= self.edges[below] {
            2 * below + usize::from(value >= self.edges[below])
        } else {
            self.search(value, below)
        }
    }

    /// The class of a value that is missing, or is above the edge `under`, by doubling steps.
    #[cold]
    fn search(&self, value: f64, mut under: usize) -> usize {
        if value.is_nan() {
            return self.classes() - 1;
        }
        let mut step = 1;
        while self.edges.get(under + step).is_some_and(|&edge| edge < value) {
            under += step;
            step *= 2;
        }
        let end = self.edges.len().min(under + step);
        let below = under + self.edges[under..end].partition_point(|&edge| edge < value);
        2 * below + usize::from(value == self.edges[below])
    }
}
