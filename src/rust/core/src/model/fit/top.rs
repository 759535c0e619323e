//! The values of a variable that a fitted law replaces: its largest, or all its annual maxima. The
//! law is of exact values, and this rounds what goes in and comes out.

use super::rounding::Rounding;
use crate::model::tails::gev::GevFit;
use crate::model::tails::{gumbel_variate, presses_on_zero, thresholds, Curve, Fitted, Parameters};
use crate::time::replicates::Rows;
use crate::Result;

/// From this variate up, a maximum's chance is its rate to within 0.1%.
const PARETO_FROM: f64 = 6.2;

pub struct Top {
    pub count: usize,
    /// The law decides from this value up.
    pub last: f64,
    /// Where the law starts. That of maxima has no start.
    start: f64,
    /// Values that are never above zero keep their sign.
    ceiling: f64,
    rounding: Rounding,
    fitted: Fitted,
    pub maxima: Option<GevFit>,
}

impl Top {
    /// A generalised Pareto tail in place of the first `count` of some falling values.
    pub fn of_excesses(values: &[f64], parts: &[u8], count: usize) -> Result<Top> {
        let (largest, last, rounding) = (values[0], values[count], rounding_of(values, count)?);
        let start = match () {
            _ if rounding != Rounding::None => rounding.least_above(last),
            _ if last.is_finite() => last / 2.0 + values[count - 1] / 2.0,
            _ => values[count - 1] - (values[count / 2] - values[count - 1]) / count as f64,
        };
        let limit = match presses_on_zero(largest, start) {
            true => (largest + rounding.step(largest, 1.0) / 2.0).max(0.0),
            false => f64::INFINITY,
        };
        // A tie at the bottom, as of dry days, is no part of any tail.
        let above_least = values.partition_point(|&value| value > values[values.len() - 1]);
        let depth = thresholds::depth(count, above_least);
        let exact = rounding.spread(values, (depth + 1).min(above_least))?;
        let fitted = thresholds::fit(&exact, parts, count, start, limit)?;
        Ok(Top { count, last, start, ceiling: ceiling(largest), rounding, fitted, maxima: None })
    }

    /// A generalised extreme value law in their place. `pooled` is as for [`GevFit::new`].
    pub fn of_maxima(values: &[f64], parts: &[u8], count: usize, pooled: &[f64]) -> Result<Top> {
        let rounding = rounding_of(values, count)?;
        let exact = rounding.spread(values, count)?;
        let fit = GevFit::new(&exact, pooled)?;
        // Values that are all above zero keep their sign too.
        let floor = if values[count - 1] > 0.0 { 0.0 } else { f64::NEG_INFINITY };
        Ok(Top {
            count,
            last: values.get(count).map_or(floor, |last| last.max(floor)),
            start: f64::NEG_INFINITY,
            ceiling: ceiling(values[0]),
            rounding,
            fitted: fit.fitted(&parts[..count], exact[count - 1])?,
            maxima: Some(fit),
        })
    }

    pub fn parameters(&self) -> Parameters {
        self.fitted.parameters
    }

    /// Those that the estimate averages, each after its weight.
    pub fn curves(&self) -> &[(f64, Curve)] {
        &self.fitted.average.curves
    }

    /// Where the law of the parameters ends.
    pub fn end(&self) -> f64 {
        self.exact(f64::INFINITY, Some(self.fitted.parameters.law))
    }

    /// The draw of a replicate. All rows have the average instead.
    #[inline]
    pub fn curve(&self, rows: Rows) -> Option<Curve> {
        match rows {
            Rows::All => None,
            Rows::Replicate(half) => Some(self.fitted.replicates[half]),
        }
    }

    /// The variate that must be passed for the record to be above a value.
    fn variate(&self, value: f64, rows: Rows) -> f64 {
        let edge = self.rounding.least_above(value).max(self.start);
        match self.curve(rows) {
            _ if value >= self.ceiling => f64::INFINITY,
            Some(curve) => curve.variate(edge),
            None => self.fitted.average.variate(edge),
        }
    }

    /// Minus the log of the chance that one of these values is recorded as above a value.
    pub fn rarity(&self, value: f64, rows: Rows) -> f64 {
        let variate = self.variate(value, rows);
        match self.maxima {
            Some(_) => -(-(-(-variate).exp()).exp_m1()).ln(),
            None => variate.max(0.0),
        }
    }

    #[inline]
    fn exact(&self, variate: f64, curve: Option<Curve>) -> f64 {
        let value = curve.map_or_else(|| self.fitted.average.value(variate), |c| c.value(variate));
        value.min(self.ceiling)
    }

    /// The value that these pass with the chance `p`, as it is recorded. Where it was `seen`, it is
    /// that very number.
    #[inline]
    pub fn value(&self, p: f64, curve: Option<Curve>, seen: &[f64]) -> f64 {
        let variate = if self.maxima.is_some() { gumbel_variate(p) } else { -p.ln() };
        let exact = self.exact(variate, curve).max(self.start);
        if self.rounding == Rounding::None {
            return exact.max(self.last);
        }
        // The nudge keeps the start of a tail above its threshold.
        let slack = 1e-6 * self.rounding.step(seen[seen.len() - 1], 1.0);
        let value = self.rounding.record(exact.max(self.start + slack));
        let near = seen.get(seen.partition_point(|&other| other > value + slack));
        let value = near.copied().filter(|&near| near > value - slack).unwrap_or(value);
        value.clamp(self.last, self.ceiling)
    }

    /// The mean of these values above one.
    pub fn mean_beyond(&self, value: f64, rows: Rows) -> f64 {
        let (from, curve) = (self.variate(value, rows), self.curve(rows));
        if from == f64::INFINITY {
            return value;
        }
        let of_pareto = |variate: f64| {
            let edge = self.exact(variate, curve);
            let mean = curve.map(|own| own.mean_beyond(edge));
            mean.unwrap_or_else(|| self.fitted.average.mean_beyond(edge)).min(self.ceiling)
        };
        if self.maxima.is_none() || from >= PARETO_FROM {
            return of_pareto(from).max(value);
        }
        // The midpoint rule, from where Gumbel's law starts to have any weight.
        let (from, steps) = (from.max(-3.0), 100);
        let at = |i: f64| from + (PARETO_FROM - from) * i / f64::from(steps);
        let chance = |variate: f64| -(-(-variate).exp()).exp_m1();
        let each = (0..steps).map(f64::from).map(|i| {
            (chance(at(i)) - chance(at(i + 1.0))) * self.exact(at(i + 0.5), curve).max(self.last)
        });
        let total = each.sum::<f64>() + chance(PARETO_FROM) * of_pareto(PARETO_FROM);
        (total / chance(from)).max(value)
    }
}

fn ceiling(largest: f64) -> f64 {
    if largest > 0.0 {
        f64::INFINITY
    } else {
        0.0
    }
}

/// That of the first `count` of some falling values, and of the next.
pub fn rounding_of(values: &[f64], count: usize) -> Result<Rounding> {
    let has_next = values.get(count).is_some_and(|next| next.is_finite());
    Rounding::of(&values[..count + usize::from(has_next)])
}
