//! A straight line through one figure for each year, which a few wild years cannot tilt (Huber,
//! 1964).

use super::{mean, quantile};
use crate::normal;
use crate::{memory, Result};

/// A residual counts in full up to so many standard deviations. That loses 1% of efficiency on
/// normal ones.
const HUBER: f64 = 2.0;
/// A standard deviation over the median, and over the mean, of a normal deviation's size.
pub const PER_MEDIAN: f64 = 1.4826;
pub const PER_MEAN: f64 = 1.2533;
/// The correlation from one year to the next is taken to be no more. At 1 nothing could be learnt.
const MOST_CORRELATION: f64 = 0.9;
/// Student's law with fewer degrees of freedom has no variance.
const LEAST_FREEDOM: f64 = 3.0;

pub struct Line {
    /// It passes through (`centre`, `level`), and that is the mean of the covariate.
    pub centre: f64,
    pub level: f64,
    pub slope: f64,
    /// The slope's standard error, which allows for years that are like the last.
    pub error: f64,
    pub freedom: f64,
    /// What each point's residual adds to the slope.
    pub influences: Vec<f64>,
}

impl Line {
    /// The points are in order of time, and at least four. None if `x` is constant.
    pub fn fit(x: &[f64], y: &[f64]) -> Result<Option<Line>> {
        Line::new(x, y, true)
    }

    /// The same with every residual in full.
    pub fn least_squares(x: &[f64], y: &[f64]) -> Result<Option<Line>> {
        Line::new(x, y, false)
    }

    fn new(x: &[f64], y: &[f64], is_robust: bool) -> Result<Option<Line>> {
        if x.iter().all(|&other| other == x[0]) {
            return Ok(None);
        }
        let (count, centre) = (x.len() as f64, mean(x));
        let x = memory::collect(x.iter().map(|x| x - centre))?;
        let squares = dot(&x, &x);
        let mut sizes = memory::copy(y)?;
        let (mut level, mut slope, mut spread) = (quantile(&mut sizes, 0.5), 0.0, 0.0);
        let (mut cut, mut inside) = (memory::copy(y)?, 1.0);
        // Each round adds the least squares line of the residuals, cut to the bound.
        for _ in 0..if is_robust { 200 } else { 2 } {
            for i in 0..y.len() {
                cut[i] = y[i] - level - slope * x[i];
                sizes[i] = cut[i].abs();
            }
            let bound = if is_robust { bound_of(&mut sizes) } else { f64::MAX };
            inside = sizes.iter().filter(|&&size| size <= bound).count() as f64 / count;
            cut.iter_mut().for_each(|residual| *residual = residual.max(-bound).min(bound));
            let steps = [mean(&cut), dot(&x, &cut) / squares];
            (level, slope) = (level + steps[0], slope + steps[1]);
            spread = (dot(&cut, &cut) / (count - 2.0)).sqrt() / inside;
            if steps[0].abs() + steps[1].abs() * (squares / count).sqrt() <= 1e-7 * spread {
                break;
            }
        }
        // The usual estimate of a correlation is too low by about (2 + 4 r) / n after a fitted
        // line.
        let own = (count * correlation(&cut) + 2.0) / (count - 4.0).max(1.0);
        let r = own.clamp(0.0, MOST_CORRELATION) * correlation(&x).max(0.0);
        let inflation = (1.0 + r) / (1.0 - r);
        Ok(Some(Line {
            centre,
            level,
            slope,
            error: spread * (inflation / squares).sqrt(),
            freedom: (count / inflation - 2.0).max(LEAST_FREEDOM),
            influences: memory::collect((0..x.len()).map(|i| x[i] * cut[i] / inside / squares))?,
        }))
    }

    /// The normal score that is as unusual, without a slope, as this one.
    pub fn score(&self) -> f64 {
        let t = if self.slope == 0.0 { 0.0 } else { self.slope / self.error };
        (stretch(self.freedom) * (t * t / self.freedom).ln_1p()).sqrt().min(30.0).copysign(t)
    }
}

/// Where to cut residuals of these sizes.
fn bound_of(sizes: &mut [f64]) -> f64 {
    // Where half of the years tie, the median sees no spread, and where nearly all do, nor does
    // this.
    let spread = (PER_MEDIAN * quantile(sizes, 0.5)).max(quantile(sizes, 0.9) / 8.0);
    HUBER * if spread > 0.0 { spread } else { PER_MEAN * mean(sizes) }
}

/// Student's t is nearly normal as the root of this times log(1 + t² / ν) (Wallace, 1959).
fn stretch(freedom: f64) -> f64 {
    (freedom - 1.0).powi(2) / (freedom - 1.5)
}

/// The value of Student's t that is passed with the chance `p`.
pub fn student(p: f64, freedom: f64) -> f64 {
    let z = normal::score(p);
    (freedom * (z * z / stretch(freedom)).exp_m1()).sqrt().copysign(z)
}

/// Takes the least squares line on `x` away from `y`, and gives the share that it explained.
pub fn remove(x: &[f64], y: &mut [f64]) -> f64 {
    let (centre, level, mut sums) = (mean(x), mean(y), [f64::MIN_POSITIVE, 0.0, f64::MIN_POSITIVE]);
    for (x, y) in x.iter().zip(&*y).map(|(x, y)| (x - centre, y - level)) {
        sums = [sums[0] + x * x, sums[1] + x * y, sums[2] + y * y];
    }
    x.iter().zip(y).for_each(|(x, y)| *y -= sums[1] / sums[0] * (x - centre));
    sums[1] / sums[0] * sums[1] / sums[2]
}

#[inline(never)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Of values with mean zero, from one to the next.
pub fn correlation(values: &[f64]) -> f64 {
    dot(values, values.get(1..).unwrap_or(&[])) / dot(values, values).max(f64::MIN_POSITIVE)
}

#[test]
fn its_quantiles_are_those_of_the_tables() {
    for (p, freedom, t) in [(0.025, 8.0, 2.306), (0.05, 5.0, 2.015), (0.005, 48.0, 2.682)] {
        assert!((student(p, freedom) / t - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_wild_year_hardly_tilts_it() {
    let x: Vec<f64> = (0..40).map(f64::from).collect();
    let mut y: Vec<f64> = x.iter().map(|x| 0.5 * x + (x * x).sin()).collect();
    let plain = Line::fit(&x, &y).unwrap().unwrap();
    y[39] = 1e6;
    let wild = Line::fit(&x, &y).unwrap().unwrap();
    assert!((plain.slope - 0.5).abs() < 2.0 * plain.error && plain.error < 0.02);
    assert!((wild.slope - plain.slope).abs() < plain.error);
}
