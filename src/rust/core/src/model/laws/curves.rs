//! The two curves of a link: X = m(S) + s(S) E, for the shock S and the residual E.
//!
//! They are those of a [`Shape`], bent by two splines. One is added to the log of the slope of m,
//! so m always rises, and the other to log s.

use super::residual::Residual;
use super::shape::{Shape, FISHER, OWN};
use crate::model::matrix::dot;
use crate::normal;
use crate::{memory, Result};

/// A spline is a sum of ramps, each rising by one parameter between two knots. The upper knots are
/// about evenly spaced in rarity, as far as the longest sample reaches. The last ramps lie past all
/// data, so they only widen the intervals of far answers.
const RAMPS: [[f64; 2]; 10] = [
    [-1.2, -2.6],
    [0.0, -1.2],
    [0.0, 1.0],
    [1.0, 1.7],
    [1.7, 2.3],
    [2.3, 2.8],
    [2.8, 3.3],
    [3.3, 3.8],
    [3.8, 4.5],
    [4.5, 6.0],
];
/// Past its outer knot a ramp falls back, by this share for each unit of S² / 2. So a bend is still
/// half there five orders of magnitude on, and the shape's own kind of tail has the last word.
const DECAY: f64 = 0.06;
/// The scale is expected to bend this much less than the slope, since it acts on the margin at
/// once.
const SCALE_BEND: f64 = 0.6;
pub const PARAMETERS: usize = OWN + 2 * RAMPS.len();

/// The scale is at least this share of the step of m from one cell of a grid to the next. The steps
/// then leave ripples of under 0.1% in the law of X.
const SMOOTHING: f64 = 0.6;

/// One number for each parameter: the shape's own, the ramps of the slope, and those of the scale.
pub type Vector = [f64; PARAMETERS];

type Ramps = [f64; RAMPS.len()];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub shape: Shape,
    pub values: Vector,
}

/// Cells of the shock, within each of which the curves are constant.
pub struct Grid {
    /// The middle of each, rising, and its chance. The outer cells hold all that lies beyond.
    pub shocks: Vec<f64>,
    pub weights: Vec<f64>,
    /// The first cell above zero.
    pub middle: usize,
    /// The ramps in each, and between it and its inner neighbour.
    pub ramps: Vec<[Ramps; 2]>,
}

impl Grid {
    /// `edges` rise, and one is zero.
    pub fn new(edges: &[f64]) -> Result<Grid> {
        let last = edges.len() - 1;
        let outside =
            |i: usize| if i == 0 || i == last { 0.0 } else { normal::tail(edges[i].abs()) };
        Ok(Grid {
            shocks: memory::collect(edges.windows(2).map(|ends| (ends[0] + ends[1]) / 2.0))?,
            weights: memory::collect((0..last).map(|i| (outside(i) - outside(i + 1)).abs()))?,
            ramps: memory::collect(edges.windows(2).map(|ends| {
                [
                    ramps((ends[0] + ends[1]) / 2.0),
                    ramps(if ends[0] < 0.0 { ends[1] } else { ends[0] }),
                ]
            }))?,
            middle: edges.partition_point(|&edge| edge < 0.0),
        })
    }

    /// Each cell but the first above zero, from there outwards, with its inner neighbour.
    fn outwards(&self) -> impl Iterator<Item = (usize, usize)> {
        let above = (self.middle + 1..self.shocks.len()).map(|i| (i, i - 1));
        above.chain((0..self.middle).rev().map(|i| (i, i + 1)))
    }
}

/// The curves on a grid.
pub struct Curves<'a> {
    pub grid: &'a Grid,
    pub residual: &'static Residual,
    pub locations: Vec<f64>,
    /// The reciprocals of the scales.
    pub precisions: Vec<f64>,
}

fn ramps(shock: f64) -> [f64; RAMPS.len()] {
    RAMPS.map(|[from, to]| {
        ((shock - from) / (to - from)).clamp(0.0, 1.0)
            * (-DECAY * ((shock - to) * to.signum()).max(0.0) * (shock + to).abs() / 2.0).exp()
    })
}

impl Parameters {
    /// A shape as it is expected, unbent, given the strength of the bulk.
    pub fn start(shape: Shape, strength: f64) -> Parameters {
        let prior = shape.prior(strength);
        Parameters {
            shape,
            values: std::array::from_fn(|i| prior.get(i).map_or(0.0, |own| own[0])),
        }
    }

    /// The prior standard deviation of each, if that of a ramp above the median is `upper`, and
    /// below it `lower`.
    pub fn spreads(shape: Shape, upper: f64, lower: f64) -> Vector {
        let prior = shape.prior(1.0);
        std::array::from_fn(|i| match i.checked_sub(OWN) {
            None => prior[i][1],
            Some(ramp) if RAMPS[ramp % RAMPS.len()][1] < 0.0 => lower,
            Some(ramp) if ramp >= RAMPS.len() => upper * SCALE_BEND,
            Some(_) => upper,
        })
    }

    /// Fisher's z of the mean correlation of the residuals.
    pub fn fisher(&self) -> f64 {
        if self.shape.has_correlation() {
            self.values[FISHER].max(0.0)
        } else {
            0.0
        }
    }

    /// For a member that is `relative` times as strong as the usual one.
    pub fn curves<'a>(&self, grid: &'a Grid, relative: f64) -> Result<Curves<'a>> {
        let (slope, scale) = self.values[OWN..].split_at(RAMPS.len());
        let plain =
            self.shape.curves(std::array::from_fn(|i| self.values[i]), relative, &grid.shocks)?;
        let mut locations = memory::filled(0.0, plain.len())?;
        for (i, inner) in grid.outwards() {
            let bend = dot(slope, &grid.ramps[i][1]).exp();
            locations[i] = locations[inner] + (plain[i][0] - plain[inner][0]) * bend;
        }
        let precisions = memory::collect((0..plain.len()).map(|i| {
            let own = plain[i][1] * dot(scale, &grid.ramps[i][0]).exp();
            (own * (1.0 + (least_scale(&locations, i) / own).powi(2)).sqrt()).recip()
        }))?;
        Ok(Curves { grid, residual: Residual::of(self.shape.family())?, locations, precisions })
    }

    /// In each cell, the gradients of the location and of the log of the scale.
    pub fn gradients(&self, curves: &Curves) -> Result<Vec<[Vector; 2]>> {
        const STEP: f64 = 1e-4;
        let Curves { grid, locations, precisions, .. } = curves;
        let mut found = memory::filled([[0.0; PARAMETERS]; 2], locations.len())?;
        for (i, inner) in grid.outwards() {
            found[i][0] = found[inner][0];
            let ramps = grid.ramps[i][1];
            let rise = locations[i] - locations[inner];
            found[i][0][OWN..].iter_mut().zip(ramps).for_each(|(sum, ramp)| *sum += rise * ramp);
        }
        for (i, [_, scale]) in found.iter_mut().enumerate() {
            let smoothed = (least_scale(locations, i) * precisions[i]).powi(2);
            for (k, ramp) in grid.ramps[i][0].into_iter().enumerate() {
                scale[OWN + k] = ramp * smoothed;
                scale[OWN + RAMPS.len() + k] = ramp * (1.0 - smoothed);
            }
        }
        for k in 0..self.shape.size() {
            let mut moved = *self;
            moved.values[k] += STEP;
            let moved = moved.curves(grid, 1.0)?;
            for (i, [location, scale]) in found.iter_mut().enumerate() {
                location[k] = (moved.locations[i] - locations[i]) / STEP;
                scale[k] = (precisions[i] / moved.precisions[i] - 1.0) / STEP;
            }
        }
        Ok(found)
    }
}

fn least_scale(locations: &[f64], i: usize) -> f64 {
    SMOOTHING * (locations[(i + 1).min(locations.len() - 1)] - locations[i.max(1) - 1]) / 2.0
}

impl Curves<'_> {
    /// Given the shock's cell, the chance that X is beyond `x` on a side, and its density there.
    #[inline(always)]
    pub fn given(&self, cell: usize, x: f64, side: f64) -> (f64, f64) {
        let precision = self.precisions[cell];
        let (chance, density) = self.residual.beyond((x - self.locations[cell]) * precision, side);
        (chance, density * precision)
    }

    /// The same, whatever the shock.
    pub fn beyond(&self, x: f64, side: f64) -> (f64, f64) {
        let Grid { weights, middle, .. } = self.grid;
        let (mut chance, mut density) = (0.0, 0.0);
        // Outwards from the middle, first on the side that adds more.
        for is_above in [side > 0.0, side <= 0.0] {
            for step in 0..if is_above { weights.len() - middle } else { *middle } {
                let cell = if is_above { middle + step } else { middle - 1 - step };
                let own = self.given(cell, x, side);
                (chance, density) =
                    (chance + weights[cell] * own.0, density + weights[cell] * own.1);
                // The cells further out hold too little to matter.
                if weights[cell] < 1e-6 * chance {
                    break;
                }
            }
        }
        (chance, density)
    }

    /// The value that X is beyond with a chance, by Newton's method within a bracket.
    pub fn quantile(&self, chance: f64, side: f64, start: f64) -> f64 {
        let (mut x, mut ends) = (side * start, [f64::NEG_INFINITY, f64::INFINITY]);
        for _ in 0..200 {
            let (found, density) = self.beyond(side * x, side);
            let miss = (found / chance).ln();
            ends[usize::from(miss < 0.0)] = x;
            let (next, reach) = (x + miss * found / density, 2.0 + 3.0 * x.abs());
            if miss.abs() < 1e-3 && next.is_finite() {
                return side * next;
            }
            let (low, high) = (ends[0].max(x - reach), ends[1].min(x + reach));
            x = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        side * x
    }
}
