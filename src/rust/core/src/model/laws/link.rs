//! Links: how a variable follows its shock.
//!
//! A link takes two independent normal scores, the shock and the variable's residual, through its
//! [`Curves`] to a value X, and on to the normal score of X's own quantile. The law of X is a sum
//! over the cells of the shock. So any curves give a copula, and a variable's margin is always
//! right.

use std::sync::OnceLock;

use super::curves::{Curves, Grid, Parameters};
use super::lines::Lines;
use super::residual::{asinh, sinh, Residual};
use super::shape::Shape;
use super::table::once;
use crate::normal;
use crate::{memory, Result};

/// The cells of the shock in a unit of its score. They blur it as a correlation of 0.9996 would.
const CELLS: f64 = 32.0;
/// They reach this far, which is past the rarest bound that can be met.
const REACH: f64 = 34.0;
/// The table of X's scores is cut in two until the last cut changes a chance by under this share,
/// which leaves a quarter of it.
const TOLERANCE: f64 = 0.004;

pub struct Link {
    residual: &'static Residual,
    /// Whether that is heavy, and its scale does not follow the shock.
    pub is_noisy: bool,
    /// The location and the scale in each cell.
    cells: Vec<[f64; 2]>,
    /// The normal scores of X, or of its inverse sinh if it has heavy tails.
    scores: Lines,
}

fn grid() -> Result<&'static Grid> {
    static GRID: OnceLock<Grid> = OnceLock::new();
    let edges = (0..=(2.0 * REACH * CELLS) as usize).map(|i| i as f64 / CELLS - REACH);
    once(&GRID, || Grid::new(&memory::gather(edges)?))
}

/// The cells that matter to scores within ±`depth`. An event of many variables can need a shock
/// that is well beyond their own scores.
fn grid_within(depth: f64) -> Result<Grid> {
    let (whole, side) = (grid()?, ((depth + 6.0).min(REACH) * CELLS) as usize);
    let cells = whole.middle - side..whole.middle + side;
    Ok(Grid {
        shocks: memory::copy(&whole.shocks[cells.clone()])?,
        weights: memory::copy(&whole.weights[cells.clone()])?,
        ramps: memory::copy(&whole.ramps[cells])?,
        middle: side,
    })
}

impl Link {
    /// For a member that is `relative` times as strong as the usual one. It is exact for scores
    /// between two ends, one on each side of zero, and near ends are much quicker.
    pub fn new(parameters: &Parameters, relative: f64, [low, high]: [f64; 2]) -> Result<Link> {
        let grid = grid_within(high.max(-low))?;
        let curves = parameters.curves(&grid, relative)?;
        let cells = curves.locations.iter().zip(&curves.precisions).map(|(&m, p)| [m, p.recip()]);
        let (mut lower, upper) = (knots(&curves, -1.0, -low)?, knots(&curves, 1.0, high)?);
        lower.reverse();
        memory::extend(&mut lower, upper.into_iter())?;
        lower.dedup_by(|later, earlier| later[1] <= earlier[1] + 1e-9 || later[0] <= earlier[0]);
        Ok(Link {
            residual: curves.residual,
            is_noisy: matches!(parameters.shape, Shape::HeavyNoise(_) | Shape::HeavySum(_)),
            cells: memory::collect(cells)?,
            scores: Lines::through(lower)?,
        })
    }

    #[inline]
    fn cell(&self, shock: f64) -> [f64; 2] {
        let at = shock * CELLS + (self.cells.len() / 2) as f64;
        self.cells[(at as usize).min(self.cells.len() - 1)]
    }

    /// The value of X that has a score.
    #[inline]
    pub fn quantile(&self, score: f64) -> f64 {
        let value = self.scores.inverse(score);
        if self.residual.is_heavy() {
            sinh(value)
        } else {
            value
        }
    }

    /// The h-function, as a normal score: the residual at which X has a value, given the shock.
    #[inline]
    pub fn h_function(&self, shock: f64, value: f64) -> f64 {
        let [location, scale] = self.cell(shock);
        self.residual.score((value - location) / scale)
    }

    /// The variable's score. It rises with the residual.
    #[inline]
    pub fn h_inverse(&self, shock: f64, residual: f64) -> f64 {
        let [location, scale] = self.cell(shock);
        let value = location + scale * self.residual.value(residual);
        self.scores.at(if self.residual.is_heavy() { asinh(value) } else { value })
    }
}

/// Values of X and their scores, from its median outwards on one side.
fn knots(curves: &Curves, side: f64, depth: f64) -> Result<Vec<[f64; 2]>> {
    let is_heavy = curves.residual.is_heavy();
    let knot = |value: f64| {
        let chance = curves.beyond(if is_heavy { sinh(value) } else { value }, side).0;
        [value, side * normal::score(chance.clamp(1e-300, 0.9))]
    };
    let median = curves.quantile(0.5, 1.0, 0.0);
    let start = if is_heavy { asinh(median) } else { median };
    let (mut done, mut ahead) = (vec![knot(start)], Vec::new());
    while let Some(&last) = done.last().filter(|last| last[1].abs() < depth.min(REACH - 3.0)) {
        let next = ahead.pop().unwrap_or_else(|| knot(2.0 * last[0] - start + side / 2.0));
        // A scale that outgrows the numbers leaves the rest of the table to its last line.
        if !next[0].is_finite() || next[1].is_nan() {
            break;
        }
        let middle = knot((last[0] + next[0]) / 2.0);
        // Far out, a chance may be less exact: 1% at 1e-20, and 20% at 1e-100.
        let size = middle[1].abs().max(1.0);
        let miss =
            (middle[1] - (last[1] + next[1]) / 2.0).abs() * size / (1.0 + (size / 6.0).powi(4));
        // A long step could hide a bend on each side of its middle.
        let is_fine = miss < TOLERANCE && (next[1] - last[1]).abs() < (size / 8.0).max(0.3);
        if is_fine || (next[0] - last[0]).abs() < 1e-9 * (1.0 + last[0].abs()) {
            memory::extend(&mut done, [middle, next].into_iter())?;
        } else {
            memory::extend(&mut ahead, [next, middle].into_iter())?;
        }
    }
    Ok(done)
}
