//! The generalised extreme value law of annual maxima.
//!
//! Write it as exp(−λ t(x)), where t(x) = (1 + ξ (x − c) / s)^(−1 / ξ) and c is the median value.
//! The prior is flat in the location and in the log of the scale. Given ξ and s, the rate λ then
//! has a gamma law, with the shape n and the rate T = Σ t(xᵢ). That leaves the likelihood
//! (s T)⁻ⁿ Π t(xᵢ)^(1 + ξ), which Laplace's method integrates over s, on a grid of ξ.

use std::sync::OnceLock;

use super::bins::bins;
use super::curve::{straighten, Curve};
use super::influence::{self, Influence};
use super::shape::{normalised, Posterior, NEGLIGIBLE, OF_MAXIMA};
use super::{presses_on_zero, Average, Fitted, Parameters};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, normal, Result};

/// The shapes lie in so many cells of this width, which are centred on −0.975 to 2. Under −1 the
/// density has no bound at its end, and no annual maxima are heavier than 2.
pub const CELLS: usize = 120;
pub const CELL: f64 = 0.025;
/// So many cells are under zero.
const NEGATIVE_CELLS: usize = 39;

/// The average takes the shapes up to this normal score. Far out the heaviest tail wins, however
/// small its weight, so one that went much further would leave its own interval.
const REACH: f64 = 2.5;

/// So many draws put the ends of a 95% interval within a twentieth of a standard error.
pub const DRAWS: usize = 21 * PARTS;

/// The shape at the centre of a cell.
pub fn shape_of(cell: usize) -> f64 {
    (cell as f64 - NEGATIVE_CELLS as f64) * CELL
}

/// The value of a parabola at 0, and its coefficients of z and z².
#[derive(Clone, Copy)]
struct Parabola([f64; 3]);

impl Parabola {
    /// Through its values at a point under zero, at zero, and at one above.
    fn through([under, above]: [f64; 2], [low, middle, high]: [f64; 3]) -> Parabola {
        let slopes = [(low - middle) / under, (high - middle) / above];
        let bend = (slopes[1] - slopes[0]) / (above - under);
        Parabola([middle, slopes[1] - bend * above, bend])
    }

    fn at(self, z: f64) -> f64 {
        self.0[0] + z * (self.0[1] + z * self.0[2])
    }
}

/// The scales that a shape allows. The least keeps all the values within the law, and the most ends
/// it at any limit.
#[derive(Clone, Copy)]
struct Scales {
    least: f64,
    room: f64,
}

impl Scales {
    /// How far above the least a number u puts the scale. Without a limit, that is exp(u).
    fn excess(self, u: f64) -> f64 {
        ((-u).exp() + self.room.recip()).recip()
    }
}

/// What the values say at one shape. The posterior of u is skewed, but the signed root z of its
/// deviance is normal, with the variance 1 and a small `mean` (Sweeting, 1996).
#[derive(Clone, Copy)]
struct Slice {
    shape: f64,
    scales: Scales,
    mean: f64,
    /// These two follow z.
    u: Parabola,
    log_total: Parabola,
    log_likelihood: f64,
}

/// The likelihood of the shape.
pub struct Likelihood {
    /// The values are measured from their median, in units of their mean distance from it.
    median: f64,
    unit: f64,
    count: f64,
    /// By rising shape.
    slices: Vec<Slice>,
}

impl Likelihood {
    /// Of some falling values, which are not all equal.
    pub fn new(values: &[f64]) -> Result<Likelihood> {
        let (count, median) = (values.len() as f64, values[values.len() / 2]);
        let unit: f64 = values.iter().map(|value| (value - median).abs() / count).sum();
        let mut bins = bins(values, true)?;
        bins.iter_mut().for_each(|bin| bin[0] = (bin[0] - median) / unit);

        // A standard error, which is about 0.7 / √n, spans two steps or more.
        let per_cell = (count.sqrt() / 14.0).ceil();
        let step = CELL / per_cell;
        // Negated low flows often end at zero itself, so that is the middle of the ends allowed,
        // and the law is cut off there. Once a river has dried up, any end is.
        let must_end = values[0] < 0.0 && presses_on_zero(values[0], values[values.len() - 1]);
        let headroom = if must_end { (-2.0 * values[0] / unit).max(1e-6) } else { f64::INFINITY };
        let slice = |steps: isize, u: f64| slice(&bins, count, steps as f64 * step, headroom, u);
        let [under, above] =
            [NEGATIVE_CELLS, CELLS - 1 - NEGATIVE_CELLS].map(|n| (n as f64 * per_cell) as isize);
        let (first, above) = if must_end { (-1, 0) } else { (0, above) };
        let mut slices = memory::filled(slice(first, 0.0), 1)?;
        let mut most = slices[0].log_likelihood;
        for (side, steps) in [(-1, under + first), (1, above)] {
            slices.reverse();
            for i in 1..=steps {
                let last = slices[slices.len() - 1];
                let next = slice(first + side * i, last.u.at(0.0));
                most = most.max(next.log_likelihood);
                memory::push(&mut slices, next)?;
                if next.log_likelihood < (most - NEGLIGIBLE).min(last.log_likelihood) {
                    break;
                }
            }
        }
        Ok(Likelihood { median, unit, count, slices })
    }

    /// Its share in each cell.
    pub fn cells(&self) -> Result<Vec<f64>> {
        let mut cells = memory::filled(0.0, CELLS)?;
        let shares = normalised(self.slices.iter().map(|own| own.log_likelihood))?;
        for (own, share) in self.slices.iter().zip(shares) {
            let (cell, next) = place(own.shape);
            cells[cell] += (1.0 - next) * share;
            cells[cell + 1] += next * share;
        }
        Ok(cells)
    }

    /// The law at one shape, and at a normal score of u and one of λ.
    fn curve(&self, slice: &Slice, of_u: f64, of_rate: f64) -> Curve {
        let z = slice.mean + of_u;
        // The cube root of a gamma variable is nearly normal.
        let spread = (9.0 * self.count).sqrt().recip();
        let gamma = self.count * (1.0 - spread * spread + spread * of_rate).powi(3);
        let log_rate = gamma.ln() - slice.log_total.at(z);
        let scale = self.unit * (slice.scales.least + slice.scales.excess(slice.u.at(z)));
        let at_median = Curve { location: self.median, scale, shape: slice.shape };
        at_median.above(at_median.value(log_rate))
    }
}

/// The cell whose centre is under a shape, and the share of the way from there to the next.
fn place(shape: f64) -> (usize, f64) {
    let position = shape / CELL + NEGATIVE_CELLS as f64;
    let cell = (position as usize).min(CELLS - 2);
    (cell, (position - cell as f64).clamp(0.0, 1.0))
}

/// The law ends within the `headroom` above the largest value. The search for the peak starts from
/// `u`.
fn slice(bins: &[[f64; 2]], count: f64, shape: f64, headroom: f64, mut u: f64) -> Slice {
    let (largest, smallest) = (bins[0][0], bins[bins.len() - 1][0]);
    let least = (-shape * largest).max(-shape * smallest);
    let scales = Scales { least, room: if shape < 0.0 { -shape * headroom } else { headroom } };
    // Doubles cannot tell an end that is nearer to a value than this from the value itself.
    let nearest = (1e-12 * least).ln();
    // The log of the posterior, and log T.
    let at = |u: f64| {
        let scale = least + scales.excess(u.max(nearest));
        let (lowest, mut sum, mut total) = (straighten(smallest / scale, shape), 0.0, 0.0);
        for &[value, size] in bins {
            let variate = straighten(value / scale, shape);
            (sum, total) = (sum + size * variate, total + size * (lowest - variate).exp());
        }
        let log_total = total.ln() - lowest;
        let log_slope = 2.0 * scales.excess(u).ln() - u;
        [log_slope - (1.0 + shape) * sum - count * (scale.ln() + log_total), log_total]
    };
    // Newton's method, in steps of at most 1.
    let (width, mut tries) = (count.sqrt().recip(), 0);
    let (spread, peak) = loop {
        let points = [u - width, u, u + width].map(at);
        let near = [0, 1].map(|k| Parabola::through([-width, width], points.map(|own| own[k])));
        let variance = (-2.0 * near[0].0[2]).max(0.25).recip();
        let step = (near[0].0[1] * variance).clamp(-1.0, 1.0);
        (u, tries) = (u + step, tries + 1);
        if step.abs() < width || tries == 100 {
            break (variance.sqrt(), near.map(|own| own.at(step)));
        }
    };
    // The ends of a 95% interval matter most.
    let ends = [u - 2.0 * spread, u + 2.0 * spread];
    let [low, high] = ends.map(at);
    let root = |log: f64| (2.0 * (peak[0] - log)).clamp(1.0, 16.0).sqrt();
    let roots = [-root(low[0]), root(high[0])];
    let u = Parabola::through(roots, [ends[0], u, ends[1]]);
    let log_total = Parabola::through(roots, [low[1], peak[1], high[1]]);
    let [_, slope, bend] = u.0;
    let log_likelihood = peak[0] + slope.ln();
    Slice { shape, scales, mean: 2.0 * bend / slope, u, log_total, log_likelihood }
}

/// The posterior of all three parameters.
pub struct GevFit {
    likelihood: Likelihood,
    posterior: Posterior,
}

impl GevFit {
    /// `pooled` has the log of the factor by which other stations multiply the prior, in each cell.
    pub fn new(values: &[f64], pooled: &[f64]) -> Result<GevFit> {
        let likelihood = Likelihood::new(values)?;
        let weights = normalised(likelihood.slices.iter().map(|own| {
            let (cell, next) = place(own.shape);
            let others = (1.0 - next) * pooled[cell] + next * pooled[cell + 1];
            own.log_likelihood + OF_MAXIMA.log_density(own.shape) + others
        }))?;
        let curves = likelihood.slices.iter().map(|own| likelihood.curve(own, 0.0, 0.0));
        let posterior = Posterior::new(memory::collect(curves)?, weights);
        Ok(GevFit { likelihood, posterior })
    }

    /// At a level of the shape, and at a normal score of u and one of λ.
    fn draw(&self, [level, of_u, of_rate]: [f64; 3]) -> Curve {
        let (at, share) = self.posterior.place(level);
        let curve = |at: usize| self.likelihood.curve(&self.likelihood.slices[at], of_u, of_rate);
        curve(at).towards(curve(at + 1), share)
    }

    /// Draws that are spread evenly over the posterior. They follow Kronecker's sequence, with the
    /// steps 1 / ρ and 1 / ρ² for the plastic number ρ.
    pub fn draws(&self) -> Result<Vec<Curve>> {
        static POINTS: OnceLock<[[f64; 3]; DRAWS]> = OnceLock::new();
        let points = POINTS.get_or_init(|| {
            std::array::from_fn(|i| {
                let score = |step: f64| normal::score((0.5 + i as f64 * step).fract());
                [(i as f64 + 0.5) / DRAWS as f64, score(0.754_877_666), score(0.569_840_291)]
            })
        });
        memory::collect(points.iter().map(|&point| self.draw(point)))
    }

    /// `parts` are those of the falling values, of which the last is the `smallest`.
    pub fn fitted(&self, parts: &[u8], smallest: f64) -> Result<Fitted> {
        let each = influence::of_maxima(parts.len())?;
        let on = [0, 1, 2].map(|k| Influence::new(each.iter().map(|own| own[k]), parts));
        let replicates = memory::collect(Rows::replicates().map(|half| {
            self.draw([normal::tail(-on[2].score(half)), on[1].score(half), on[0].score(half)])
        }))?;

        let law = self.posterior.quantile(0.5);
        let moved = [self.draw([0.5, 1.0, 0.0]), self.draw([0.5, 0.0, 1.0])];
        let error = |get: fn(Curve) -> f64| {
            let by_shape = self.posterior.deviation(get);
            moved.iter().fold(by_shape, |error, &own| error.hypot(get(own) - get(law)))
        };
        let errors = [error(|own| own.location), error(|own| own.scale), error(|own| own.shape)];
        Ok(Fitted {
            average: Average::new(self.posterior.nodes(REACH), smallest)?,
            replicates,
            parameters: Parameters { law, errors, count: parts.len() },
        })
    }
}
