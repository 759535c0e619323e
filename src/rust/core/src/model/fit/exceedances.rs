//! The largest values of a variable, which a tail replaces.

use super::pareto::{Excesses, Pareto};
use super::rounding::Rounding;
use crate::data::ties::ties;
use crate::time::replicates::Rows;
use crate::{memory, Result};

/// Rounded values are spread over their steps, and the tail fitted again, so many times. By then it
/// has stopped moving.
const ROUNDS: usize = 8;

pub struct TailFit {
    pub count: usize,
    /// The largest value that is not among them, and where the tail starts.
    pub last: f64,
    pub threshold: f64,
    rounding: Rounding,
    tail: Pareto,
    replicates: Vec<Pareto>,
}

impl TailFit {
    /// `values` fall, and the first `count` are to be replaced.
    pub fn new(values: &[f64], parts: &[u8], count: usize) -> Result<TailFit> {
        let (high, last) = (&values[..count], values[count]);
        let (rounding, is_coarse) = if last.is_finite() {
            Rounding::of(&values[..=count])?
        } else {
            (Rounding::None, false)
        };
        let threshold = match () {
            _ if rounding != Rounding::None => rounding.least_above(last),
            _ if last.is_finite() => last / 2.0 + high[count - 1] / 2.0,
            _ => high[count - 1] - (high[count / 2] - high[count - 1]) / count as f64,
        };
        // Values that are never above zero, such as negated flows, keep their sign.
        let limit = match high[0] {
            largest if largest > 0.0 => f64::INFINITY,
            largest if largest < 0.0 => -threshold,
            _ => 0.499 * rounding.step(0.0, 1.0) - threshold,
        };
        let mut excesses =
            memory::collect(high.iter().map(|value| (value - threshold).max(1e-300)))?;
        // A rounded value stands for its whole step. Spread over it as the tail says, the values
        // give the fit that the likelihood of the intervals would (the EM algorithm).
        for _ in 0..if is_coarse { ROUNDS } else { 0 } {
            let tail = Excesses { values: &excesses, limit }.likeliest()?;
            for tie in ties(high) {
                // Where some values are rounded more finely, a step ends halfway to the next.
                let value = high[tie.start];
                let gaps = [
                    value - values[tie.end],
                    tie.start.checked_sub(1).map_or(f64::MAX, |i| high[i] - value),
                ];
                let [from, to] = [(-1.0, gaps[0]), (1.0, gaps[1])].map(|(side, gap)| {
                    tail.rarity(
                        (value - threshold + side * rounding.step(value, side).min(gap) / 2.0)
                            .max(0.0),
                    )
                });
                for (i, excess) in
                    excesses[tie.clone()].iter_mut().rev().enumerate().filter(|_| from.is_finite())
                {
                    let share = (i as f64 + 0.5) / tie.len() as f64;
                    *excess =
                        tail.excess(from - (share * (from - to).exp_m1()).ln_1p()).max(1e-300);
                }
            }
        }
        let (tail, replicates) =
            Excesses { values: &excesses, limit }.estimates(&parts[..count])?;
        Ok(TailFit { count, last, threshold, rounding, tail, replicates })
    }

    pub fn tail(&self, rows: Rows) -> Pareto {
        match rows {
            Rows::All => self.tail,
            Rows::Replicate(half) => self.replicates[half],
        }
    }

    /// The least excess that is recorded as above a value.
    pub fn excess(&self, value: f64) -> f64 {
        (self.rounding.least_above(value) - self.threshold).max(0.0)
    }

    pub fn mean_beyond(&self, value: f64, rows: Rows) -> f64 {
        (self.threshold + self.tail(rows).mean_beyond(self.excess(value))).max(value)
    }

    /// The value that an excess is recorded as. Where it was `seen`, it is that very number.
    pub fn rounded(&self, excess: f64, seen: &[f64]) -> f64 {
        if self.rounding == Rounding::None {
            return self.threshold + excess;
        }
        // The nudge keeps an excess of zero above the threshold.
        let slack = 1e-6 * self.rounding.step(self.last, 1.0);
        let value = self.rounding.record(self.threshold + excess.max(slack));
        let near = seen.get(seen.partition_point(|&other| other > value + slack));
        near.copied().filter(|&near| near > value - slack).unwrap_or(value)
    }
}
