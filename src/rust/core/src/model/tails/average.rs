//! The average of some curves: at each value, exp(−y) is the weighted mean of theirs.
//!
//! A single fitted tail is passed more often than it says, and gives no chance at all to values
//! past an end that is only estimated. The average over a posterior does neither (Coles and Tawn,
//! 1996). It is kept as a table, so that it is quick to read and its two directions agree exactly.

use super::curve::Curve;
use super::shape::NODES;
use crate::{memory, Result};

/// The table steps by about 0.05 + 0.02 y, which keeps chances to within 1% down to 1e-6.
const STEP: [f64; 2] = [0.05, 0.02];
/// It ends at this variate, a chance of 1e-13. The heaviest curve, which has mostly taken over by
/// then, gives the shape of the rest.
const LAST: f64 = 30.0;
/// Only a tail that ends so sharply that numbers cannot follow it would need more steps.
const MOST_KNOTS: usize = 1000;

/// A mean is finite only under the shape 1, and chance alone can take an estimate past that. So in
/// a mean no shape counts for more than this, unless as large a share of the weight has no mean.
const MOST_FOR_MEAN: f64 = 0.9;

pub struct Average {
    /// Each after its weight.
    pub curves: [(f64, Curve); NODES],
    /// Rising values, each with its variate.
    knots: Vec<[f64; 2]>,
    /// From the last knot on.
    rest: Curve,
}

impl Average {
    /// The table starts at a value that lies within all the curves, and goes on straight below it.
    pub fn new(curves: [(f64, Curve); NODES], start: f64) -> Result<Average> {
        let shape = curves.iter().map(|own| own.1.shape).fold(f64::MIN, f64::max);
        let end = curves.iter().map(|own| own.1.value(f64::INFINITY)).fold(f64::MIN, f64::max);
        let (mut knots, mut value) = (Vec::new(), start);
        loop {
            let (mut rate, mut density) = (0.0, 0.0);
            for (share, own) in passing(&curves, value) {
                (rate, density) = (rate + share, density + share / own.scale);
            }
            let (variate, scale) = (-rate.ln(), rate / density);
            memory::push(&mut knots, [value, variate])?;
            let step = scale * (STEP[0] + STEP[1] * variate.max(0.0));
            let next = value + step.min((end - value) / 2.0);
            let is_lost = !(next < f64::MAX && next - value > 1e-13 * value.abs());
            if variate > LAST || is_lost || knots.len() == MOST_KNOTS {
                return Ok(Average {
                    curves,
                    knots,
                    rest: Curve { location: value, scale, shape },
                });
            }
            value = next;
        }
    }

    pub fn variate(&self, value: f64) -> f64 {
        let [last, variate] = self.knots[self.knots.len() - 1];
        self.read(value, 0).unwrap_or_else(|| variate + self.rest.variate(value.max(last)))
    }

    /// The inverse of [`Average::variate`].
    #[inline]
    pub fn value(&self, variate: f64) -> f64 {
        let last = self.knots[self.knots.len() - 1][1];
        self.read(variate, 1).unwrap_or_else(|| self.rest.value((variate - last).max(0.0)))
    }

    /// From one column of the table to the other, unless that is past its end.
    #[inline]
    fn read(&self, x: f64, from: usize) -> Option<f64> {
        let at = self.knots.partition_point(|knot| knot[from] <= x).max(1);
        let (low, high, to) = (self.knots[at - 1], self.knots.get(at)?, 1 - from);
        Some(low[to] + (high[to] - low[to]) * ((x - low[from]) / (high[from] - low[from])))
    }

    /// The same as [`Curve::mean_beyond`].
    pub fn mean_beyond(&self, value: f64) -> f64 {
        let meanless = self.curves.iter().filter(|own| own.1.shape >= 1.0);
        if meanless.map(|own| own.0).sum::<f64>() > MOST_FOR_MEAN {
            return f64::INFINITY;
        }
        let (mut rate, mut excess) = (0.0, 0.0);
        for (share, own) in passing(&self.curves, value) {
            rate += share;
            excess += share * own.scale / (1.0 - own.shape.min(MOST_FOR_MEAN));
        }
        value + if rate > 0.0 { excess / rate } else { 0.0 }
    }
}

/// For each curve that passes a value, its part of the rate of that, and its law from there on.
fn passing(curves: &[(f64, Curve)], value: f64) -> impl Iterator<Item = (f64, Curve)> + '_ {
    let each = curves.iter().map(move |&(weight, own)| (weight, own, own.above(value)));
    each.filter(|own| own.2.scale > 0.0)
        .map(move |(weight, own, above)| (weight * (-own.variate(value)).exp(), above))
}
