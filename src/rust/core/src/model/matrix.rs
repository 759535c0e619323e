//! Correlation matrices and their Cholesky factors, in memory whose allocation can fail.

use multiversion::multiversion;
use ndarray::{linalg::general_mat_mul, Array2};

use crate::exec::tiles;
use crate::{memory, Exec, Result};

/// Enough to part copies of a column, and too little to move a chance.
const LEAST_SHRINK: f64 = 1e-5;

pub type Matrix = Array2<f64>;

pub fn square(size: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Matrix> {
    let mut cells = memory::with_capacity(size.saturating_mul(size))?;
    (0..size).for_each(|i| cells.extend((0..size).map(|j| entry(i, j))));
    Ok(Array2::from_shape_vec((size, size), cells).expect("the shape matches"))
}

/// In eight running sums, which the compiler can keep in vector lanes.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let size = a.len().min(b.len());
    let (a, b, whole) = (&a[..size], &b[..size], size - size % 8);
    let mut rest = 0.0;
    for i in whole..size {
        rest += a[i] * b[i];
    }
    if whole == 0 {
        return rest;
    }
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks_exact(8).zip(b.chunks_exact(8)) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    rest + sums.iter().sum::<f64>()
}

/// The same in wider lanes, where it is long enough to gain by them.
#[inline(always)]
pub fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    #[multiversion(targets("x86_64+avx+avx2"))]
    fn wide(a: &[f64], b: &[f64]) -> f64 {
        dot(a, b)
    }
    if a.len() < 48 {
        dot(a, b)
    } else {
        wide(a, b)
    }
}

/// So many rows or series stay in the cache together.
pub const BAND: usize = 16;

/// Cholesky's lower triangle, row after row.
pub struct Cholesky {
    cells: Vec<f64>,
    pub size: usize,
    /// The share of each correlation that the shrinking left.
    pub kept: f64,
}

impl Cholesky {
    /// Of a correlation matrix, whose other entries are shrunk by the least of some shares that
    /// makes it positive definite.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64, exec: Exec) -> Result<Cholesky> {
        let mut shrink = LEAST_SHRINK;
        loop {
            if let Some(found) = Cholesky::shrunk(size, &entry, shrink, exec)? {
                return Ok(found);
            }
            shrink = (4.0 * shrink).min(1.0);
        }
    }

    fn shrunk(
        size: usize,
        entry: impl Fn(usize, usize) -> f64,
        shrink: f64,
        exec: Exec,
    ) -> Result<Option<Cholesky>> {
        let start = |i: usize| i * (i + 1) / 2;
        let (mut cells, kept) = (memory::filled(0.0, start(size))?, 1.0 - shrink);
        // A band of rows stays in the cache while the earlier ones pass it.
        for band in tiles(0..size, BAND) {
            exec.check()?;
            for j in 0..band.end {
                for i in band.start.max(j)..band.end {
                    let known = long_dot(&cells[start(i)..][..j], &cells[start(j)..][..j]);
                    cells[start(i) + j] = match i == j {
                        true if 1.0 - known >= shrink / 2.0 => (1.0 - known).sqrt(),
                        true => return Ok(None),
                        false => {
                            (if kept > 0.0 { kept * entry(i, j) } else { 0.0 } - known)
                                / cells[start(j) + j]
                        }
                    };
                }
            }
        }
        Ok(Some(Cholesky { cells, size, kept }))
    }

    /// Up to the diagonal, and that.
    #[inline]
    pub fn row(&self, i: usize) -> (&[f64], f64) {
        let row = &self.cells[i * (i + 1) / 2..][..=i];
        (&row[..i], row[i])
    }

    /// Turns independent normal scores into correlated ones.
    pub fn colour(&self, x: &mut [f64]) {
        for i in (0..x.len()).rev() {
            let (row, diagonal) = self.row(i);
            x[i] = long_dot(row, x) + diagonal * x[i];
        }
    }

    /// The inverse of [`Cholesky::colour`].
    pub fn whiten(&self, x: &mut [f64]) {
        for i in 0..x.len() {
            let (row, diagonal) = self.row(i);
            x[i] = (x[i] - dot(row, x)) / diagonal;
        }
    }

    /// After [`Cholesky::whiten`], this completes the solution of a linear system.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        for i in (0..x.len()).rev() {
            let (row, diagonal) = self.row(i);
            let own = x[i] / diagonal;
            x[i] = own;
            x.iter_mut().zip(row).for_each(|(x, entry)| *x -= entry * own);
        }
    }
}

/// A positive definite matrix, as a correlation matrix whose rows and columns have some `scales`.
pub struct System {
    root: Cholesky,
    scales: Vec<f64>,
}

impl System {
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64, exec: Exec) -> Result<System> {
        let scales = memory::collect((0..size).map(|i| entry(i, i).sqrt()))?;
        let root = Cholesky::new(size, |i, j| entry(i, j) / (scales[i] * scales[j]), exec)?;
        Ok(System { root, scales })
    }

    /// Multiplies `x` by the inverse, and gives the product of the old `x` with the new.
    pub fn solve(&self, x: &mut [f64]) -> f64 {
        x.iter_mut().zip(&self.scales).for_each(|(own, scale)| *own /= scale);
        self.root.whiten(x);
        let square = x.iter().map(|own| own * own).sum();
        self.root.solve_transposed(x);
        x.iter_mut().zip(&self.scales).for_each(|(own, scale)| *own /= scale);
        square
    }

    /// Half the log of the determinant.
    pub fn log_volume(&self) -> f64 {
        self.scales.iter().enumerate().map(|(i, scale)| (scale * self.root.row(i).1).ln()).sum()
    }
}

/// Correlations from different rows need not fit together. This drops any negative eigenvalues, by
/// taking the mean of C and its absolute value, C sign(C), with the sign from Newton and Schulz's
/// iteration (Higham, 2008).
pub fn repair(matrix: &mut Matrix, exec: Exec) -> Result<()> {
    let size = matrix.nrows();
    if Cholesky::shrunk(size, |i, j| matrix[[i, j]], LEAST_SHRINK, exec)?.is_some() {
        return Ok(());
    }
    let zeros = memory::collect(matrix.iter().map(|&entry| entry == 0.0))?;
    let norm = matrix.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    let mut sign = square(size, |i, j| matrix[[i, j]] / norm)?;
    let (mut squared, mut next) = (square(size, |_, _| 0.0)?, square(size, |_, _| 0.0)?);
    // The least eigenvalue to get its sign, as it grows. Each step is scaled for it (Chen and Chow,
    // 2014).
    let mut least: f64 = 1e-6;
    while least < 0.999 {
        let scale = (3.0 / (1.0 + least + least * least)).sqrt().min(1.7);
        least = scale * least * (3.0 - (scale * least).powi(2)) / 2.0;
        exec.check()?;
        general_mat_mul(1.0, &sign, &sign, 0.0, &mut squared);
        next.assign(&sign);
        general_mat_mul(-0.5 * scale.powi(3), &sign, &squared, 1.5 * scale, &mut next);
        std::mem::swap(&mut sign, &mut next);
    }
    next.assign(matrix);
    general_mat_mul(0.5, matrix, &sign, 0.5, &mut next);
    let scale = |i: usize, j: usize| 2.0 * (next[[i, i]] * next[[j, j]]).sqrt();
    *matrix = square(size, |i, j| match zeros[i * size + j] {
        true => 0.0,
        false => (next[[i, j]] + next[[j, i]]) / scale(i, j),
    })?;
    Ok(())
}
