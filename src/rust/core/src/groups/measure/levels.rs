//! Which values count as extreme, and which as high.

use crate::data::margins::most_ranked_above;
use crate::time::runs::extreme_count;

/// Of the `n` values of a full column, how many are extreme and how many are high.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    pub n: f64,
    pub extreme: f64,
    pub high: f64,
}

impl Levels {
    /// Three times as many values are high as are extreme, but at most half. A shock that makes one
    /// variable extreme often makes the others only high.
    pub fn new(n: f64, k: f64) -> Levels {
        Levels { n, extreme: k, high: (3.0 * k).min((n / 2.0).floor()).max(k) }
    }

    /// The k that suits a column of `size` values, scaled to a full column of `n`.
    pub fn default_k(n: f64, size: f64) -> f64 {
        (extreme_count(size) * (n / size)).floor().max(1.0)
    }

    /// The share of the values that are high.
    pub fn chance(self) -> f64 {
        self.high / self.n
    }

    /// The Pareto values above which a value is extreme, and high.
    pub fn thresholds(self) -> [f64; 2] {
        [self.extreme, self.high].map(|level| self.n / (level + 1.0))
    }

    /// The last rank that is extreme, and the last that is high, in a column of `size` values.
    pub(super) fn last_ranks(self, size: f64) -> [u32; 2] {
        self.thresholds().map(|t| most_ranked_above(size, t) as u32)
    }
}
