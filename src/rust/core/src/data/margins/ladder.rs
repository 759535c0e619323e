//! Sorted edges, with a table that places a value among them in constant time on most data.

use multiversion::multiversion;

use super::mask::{not_below, pick, RUN};
use crate::{memory, Column, Exec, Result};

/// Edges e₀ < e₁ < … cut the line into classes: class 2i holds the values strictly between eᵢ₋₁
/// and eᵢ, class 2i + 1 those equal to eᵢ, and one last class the missing values. Heavy ties thus
/// get a class of their own, in which the rank is exact.
pub struct Ladder {
    /// The edges, then +Inf to end every search.
    edges: Vec<f64>,
    grid: Lookup,
    /// For each cell of the grid, twice the number of edges in lower cells. That is the class of
    /// all its values, unless the cell is in doubt, and then one is added.
    cells: Vec<u32>,
}

/// Cells that are even in the logarithm of the distance from just below the lowest edge, which
/// suits light and heavy tails alike. The cell never decreases with the value. A grid that suits
/// the data badly costs a binary search, never a wrong class.
#[derive(Clone, Copy)]
struct Lookup {
    origin: f64,
    near: f64,
    far: f64,
    shift: u32,
}

impl Lookup {
    fn new(edges: &[f64], values: usize) -> Lookup {
        // Few edges can afford many cells each, if there are values enough to pay for building
        // them. Many edges must keep the table in the cache.
        let wished = (64 * edges.len()).min(8 * edges.len() + (1 << 15));
        let cells = wished.min((4 * edges.len()).max(values / 8)) as u64;
        let (origin, near, far) = match edges {
            [first, .., last] => {
                let near = (edges[edges.len() / 16 + 1] - first).min(f64::MAX);
                (*first, near, (last - first) + near)
            }
            _ => (0.0, 1.0, 1.0),
        };
        let width = (far.to_bits() - near.to_bits()) / (cells + 1);
        Lookup { origin, near, far, shift: u64::BITS - width.leading_zeros() }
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
fn find_cells(grid: Lookup, values: &[f64], cells: &mut [u32]) {
    for (cell, &value) in cells.iter_mut().zip(values) {
        *cell = grid.cell(value) as u32;
    }
}

impl Ladder {
    /// A ladder for about so many `values`. `edges` must be finite and strictly rising.
    pub fn new(mut edges: Vec<f64>, values: usize) -> Result<Ladder> {
        let grid = Lookup::new(&edges, values);
        let last = grid.cell(f64::NAN);
        let mut cells = memory::filled(0u32, last + 1)?;
        edges.iter().for_each(|&edge| cells[grid.cell(edge)] += 1);
        // A cell is in doubt if it holds an edge. So is the last, which holds the missing values.
        let mut below = 0;
        for cell in &mut cells {
            below += std::mem::replace(cell, 2 * below + u32::from(*cell > 0));
        }
        cells[last] |= 1;
        memory::push(&mut edges, f64::INFINITY)?;
        Ok(Ladder { edges, grid, cells })
    }

    pub fn edges(&self) -> &[f64] {
        &self.edges[..self.edges.len() - 1]
    }

    /// The number of classes, that of the missing values included.
    pub fn classes(&self) -> usize {
        2 * self.edges.len()
    }

    /// Hands runs of positions, values and classes to `visit`, but may pass over class 0. A ladder
    /// on the upper tail thus costs little more than reading the column.
    #[inline(always)]
    pub fn classify(
        &self,
        values: &[f64],
        mut visit: impl FnMut(&[u32], &[f64], &[u32]) -> Result<()>,
    ) -> Result<()> {
        let (mut classes, mut doubts) = ([0; RUN], [0u16; RUN]);
        let lowest = self.edges().first().copied().unwrap_or(f64::NEG_INFINITY);
        // Short loops without branches run much faster than one long chain of dependent loads.
        pick(values, not_below, lowest, |at, values| {
            let classes = &mut classes[..values.len()];
            find_cells(self.grid, values, classes);
            let mut count = 0;
            for (i, class) in classes.iter_mut().enumerate() {
                *class = self.cells[*class as usize];
                doubts[count % RUN] = i as u16;
                count += *class as usize % 2;
            }
            for i in doubts[..count].iter().map(|&i| usize::from(i)) {
                classes[i] = self.class(values[i], classes[i] as usize) as u32;
            }
            visit(at, values, classes)
        })
    }

    /// The number of a column's values in each class but the missing. `on_top` sees those that are
    /// above every edge.
    pub fn count(
        &self,
        column: &Column,
        exec: Exec,
        mut on_top: impl FnMut(f64) -> Result<()>,
    ) -> Result<Vec<u32>> {
        let mut counts = memory::filled(0u32, self.classes())?;
        let top = self.classes() as u32 - 2;
        column.scan(exec, |values| {
            self.classify(values, |_, values, classes| {
                classes.iter().for_each(|&class| counts[class as usize] += 1);
                let mut tops = values.iter().zip(classes).filter(|entry| *entry.1 == top);
                tops.try_for_each(|(&value, _)| on_top(value))
            })
        })?;
        counts[0] = column.rows() as u32 - counts[1..].iter().sum::<u32>();
        counts.pop();
        Ok(counts)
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
