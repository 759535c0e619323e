//! How a variable's large values are rounded.

use std::ops::Range;

use crate::data::ties::ties;
use crate::model::tails::gumbel_variate;
use crate::{memory, Result};

/// Rounding to more significant digits than this is too fine to matter.
const MOST_DIGITS: i32 = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    None,
    /// To whole steps from one of the values.
    Step {
        origin: f64,
        step: f64,
    },
    /// To so many significant digits, so that the step changes at each power of ten.
    Digits(i32),
}

impl Rounding {
    /// That of some falling values.
    pub fn of(values: &[f64]) -> Result<Rounding> {
        let (first, origin) = (values[0], values[values.len() - 1]);
        let step = step_of(values)?;
        let decade = |value: f64| value.abs().log10().floor();
        if first * origin > 0.0 && decade(first) != decade(origin) {
            let is_kept = |&digits: &i32| {
                values.iter().all(|&v| (to_digits(v, digits) - v).abs() <= 1e-12 * v.abs())
            };
            // Whole numbers from 8 to 30 have two digits, but all take the step of the larger. And
            // a few large ones may end in a zero by chance.
            let small = if first > 0.0 { origin } else { first };
            let is_finer = |&digits: &i32| {
                let own = values.iter().filter(|&&v| decade(v) == decade(small));
                own.clone().count() + 3 <= values.len()
                    && own.clone().any(|&v| (to_digits(v, digits - 1) - v).abs() > 1e-12 * v.abs())
            };
            if let Some(digits) = (2..=MOST_DIGITS).find(is_kept).filter(is_finer) {
                return Ok(Rounding::Digits(digits));
            }
        }
        Ok(if step > 0.0 { Rounding::Step { origin, step } } else { Rounding::None })
    }

    /// The first `count` of some falling values, with each tie spread over the step that it stands
    /// for. Where some values are rounded more finely, a step ends halfway to the next.
    pub fn spread(self, values: &[f64], count: usize) -> Result<Vec<f64>> {
        let mut exact = memory::copy(&values[..count])?;
        for tie in ties(values).take_while(|tie| tie.start < count).filter(|tie| tie.len() > 1) {
            let value = values[tie.start];
            let [low, high] =
                [(-1.0, tie.end), (1.0, tie.start.wrapping_sub(1))].map(|(side, i)| {
                    let gap = values.get(i).map_or(f64::MAX, |next| (next - value).abs());
                    value + side * self.step(value, side).min(gap) / 2.0
                });
            for (rank, own) in tie.clone().zip(&mut exact[tie.start..]) {
                *own = low + (high - low) * place_in_step(rank, &tie, values.len());
            }
        }
        Ok(exact)
    }

    /// The step from a recorded value to the next on a side, which is 1 for above and −1 for below.
    pub fn step(self, value: f64, side: f64) -> f64 {
        match self {
            Rounding::None => 0.0,
            Rounding::Step { step, .. } => step,
            Rounding::Digits(digits) => 10f64.powf(
                (value + side * 1e-9 * value.abs()).abs().log10().floor() + f64::from(1 - digits),
            ),
        }
    }

    /// The value that a number is recorded as.
    pub fn record(self, x: f64) -> f64 {
        match self {
            Rounding::Step { origin, step } if (x - origin).abs() < 1e9 * step => {
                to_digits(origin + step * ((x - origin) / step + 0.5).floor(), 14)
            }
            Rounding::Digits(digits) => to_digits(to_digits(x, digits), 14),
            _ => x,
        }
    }

    /// The least number that is recorded as above a value.
    pub fn least_above(self, value: f64) -> f64 {
        let nearest = self.record(value);
        let side = if nearest > value + 1e-6 * self.step(nearest, -1.0) { -1.0 } else { 1.0 };
        Some(nearest + side * self.step(nearest, side) / 2.0)
            .filter(|edge| !edge.is_nan())
            .unwrap_or(value)
    }
}

/// How far up its step one of a tie lies, among `size` falling values. A step is taken to be
/// straight on Gumbel's paper, so in a tail the chance of being above a value falls exponentially.
pub fn place_in_step(rank: usize, tie: &Range<usize>, size: usize) -> f64 {
    let variate = |above: f64| gumbel_variate((above + 0.5) / (size as f64 + 1.0));
    let low = variate(tie.end as f64);
    (variate(rank as f64 + 0.5) - low) / (variate(tie.start as f64) - low)
}

/// Takes away the error of binary arithmetic from what should be a short decimal.
fn to_digits(x: f64, digits: i32) -> f64 {
    let scale = 10f64.powf(f64::from(digits - 1) - x.abs().log10().floor());
    Some((x * scale).round() / scale).filter(|rounded| rounded.is_finite()).unwrap_or(x)
}

/// The unit to which falling values are rounded, or zero.
fn step_of(values: &[f64]) -> Result<f64> {
    let (middle, last) = (values[values.len() / 2], values[values.len() - 1]);
    let noise = 1e-12 * last.abs().max(middle.abs());
    let gap_under = |value: f64| {
        let lower = values.get(values.partition_point(|&other| other >= value - noise));
        lower.map(|lower| value - lower)
    };
    let distinct = values.windows(2).filter(|pair| pair[0] - pair[1] > noise).count();
    let mut gaps = memory::gather(values.iter().filter_map(|&value| gap_under(value)))?;
    gaps.sort_unstable_by(f64::total_cmp);
    if 2 * distinct < values.len() {
        // The usual gap is not upset by a stray value.
        return Ok(gaps.get(gaps.len() / 4).map_or(0.0, |&gap| to_digits(gap, 10)));
    }
    // Euclid's algorithm, until the unit is too fine to matter.
    let finest = (1e-4 * (middle - last)).max(1e6 * noise);
    let mut step = gaps[0];
    for &gap in &gaps[..gaps.len() / 2] {
        let mut larger = gap;
        while step > finest {
            let rest = (larger - step * (larger / step).round()).abs();
            if rest < 1e-3 * finest {
                break;
            }
            (larger, step) = (step, rest);
        }
    }
    // The widest span gives the most digits.
    let step = to_digits((middle - last) / ((middle - last) / step).round(), 10);
    let is_on_grid = |value: &f64| ((value - last) / step + 1e-3).fract() < 2e-3;
    let is_rounded = step > finest && values[values.len() / 4..].iter().all(is_on_grid);
    Ok(if is_rounded { step } else { 0.0 })
}
