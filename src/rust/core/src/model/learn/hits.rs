//! The law of how many members are beyond a level, given the shock. With independent residuals it
//! is binomial. With correlated ones it is a mixture of binomial laws over their common part.

use std::sync::OnceLock;

use super::counts::{bin, BINS, MOST_SIZE};
use crate::model::laws::once;
use crate::normal;
use crate::{memory, Result};

/// It is tabulated by the normal score of a member's chance, from the first of these in steps of
/// the second. Past the ends, a member is beyond the level for sure or never.
const SCORES: [f64; 2] = [-5.0, 1.0 / 32.0];
const NODES: usize = 368;
/// And by Fisher's z of the correlation, in steps of this size, up to a correlation of 0.99.
const FISHER: f64 = 0.125;
const CORRELATIONS: usize = 22;

/// One number for each bin but the first.
pub type Tails = [f64; BINS - 1];

/// For subsets of one size, and one correlation. All is of the chances of each bin or a higher one.
pub struct Hits {
    pub size: usize,
    pub fisher: f64,
    /// At each node: those chances over a member's own, and their slopes in that and in Fisher's z.
    ratios: Vec<Tails>,
    slopes: Vec<[Tails; 2]>,
}

fn chance_at(node: usize) -> f64 {
    normal::tail(SCORES[0] + SCORES[1] * node as f64)
}

impl Hits {
    pub fn new(size: usize, fisher: f64) -> Result<Hits> {
        let at = (fisher / FISHER).clamp(0.0, CORRELATIONS as f64 - 1.001);
        let (low, high) = (logs(size, at as usize)?, logs(size, at.ceil() as usize)?);
        let used = bin(size, size);
        let ratios: Vec<Tails> = memory::collect(low.iter().zip(high).map(|(low, high)| {
            std::array::from_fn(|b| {
                if b < used {
                    (low[b] + at.fract() * (high[b] - low[b])).exp()
                } else {
                    0.0
                }
            })
        }))?;
        let chances = memory::collect((0..NODES).map(chance_at))?;
        let slopes = memory::collect((0..NODES - 1).map(|i| {
            let (a, b) = (chances[i], chances[i + 1]);
            [
                std::array::from_fn(|k| (a * ratios[i][k] - b * ratios[i + 1][k]) / (a - b)),
                std::array::from_fn(|k| a * ratios[i][k] * (high[i][k] - low[i][k]) / FISHER),
            ]
        }))?;
        Ok(Hits { size, fisher, ratios, slopes })
    }

    /// Where a member's chance lies among the nodes. None if it is too small to count.
    #[inline]
    pub fn locate(chance: f64) -> Option<f64> {
        (chance > 1e-10)
            .then(|| ((normal::score(chance.min(1.0 - 3e-7)) - SCORES[0]) / SCORES[1]).max(0.0))
    }

    /// The normal score of the chance that lies there.
    pub fn score(at: f64) -> f64 {
        SCORES[0] + SCORES[1] * at
    }

    /// The chances over a member's own.
    #[inline]
    pub fn ratios(&self, at: f64) -> Tails {
        let (i, share) = (at as usize, at - (at as usize) as f64);
        std::array::from_fn(|b| {
            self.ratios[i][b] + share * (self.ratios[i + 1][b] - self.ratios[i][b])
        })
    }

    #[inline]
    pub fn slopes(&self, at: f64) -> &[Tails; 2] {
        &self.slopes[at as usize]
    }
}

/// The logs of the ratios, for the correlation at a step.
fn logs(size: usize, step: usize) -> Result<&'static Vec<Tails>> {
    #[allow(clippy::declare_interior_mutable_const)] // Only to repeat it.
    const EMPTY: OnceLock<Vec<Tails>> = OnceLock::new();
    static BUILT: [OnceLock<Vec<Tails>>; (MOST_SIZE + 1) * CORRELATIONS] =
        [EMPTY; (MOST_SIZE + 1) * CORRELATIONS];
    once(&BUILT[size * CORRELATIONS + step], || {
        let correlation = (step as f64 * FISHER).tanh();
        let (loading, rest) = (correlation.sqrt(), (1.0 - correlation).sqrt());
        // Given the common part, a member's own part must pass a bar. From this one down, all do.
        let (least, width) = (-6.0, 0.125);
        let bars = memory::collect((0..128).map(|i| least + width * f64::from(i)))?;
        let given = memory::collect(bars.iter().map(|&bar| binomial(size, normal::tail(bar))))?;
        memory::collect((0..NODES).map(|node| {
            let (score, chance) = (SCORES[0] + SCORES[1] * node as f64, chance_at(node));
            let mut tails = binomial(size, chance);
            if step > 0 {
                let common = |bar: f64| (score - rest * bar) / loading;
                tails = [normal::tail(common(least - width / 2.0)); BINS - 1];
                for (&bar, given) in bars.iter().zip(&given) {
                    let weight = normal::log_density(common(bar)).exp() * width * rest / loading;
                    tails.iter_mut().zip(given).for_each(|(sum, given)| *sum += weight * given);
                }
            }
            tails.map(|tail| (tail / chance + 1e-40).ln())
        }))
    })
}

fn binomial(size: usize, chance: f64) -> Tails {
    let (mut tails, mut ways) = ([0.0; BINS - 1], 1.0);
    for count in 1..=size {
        ways *= (size + 1 - count) as f64 / count as f64;
        let own = ways * chance.powi(count as i32) * (1.0 - chance).powi((size - count) as i32);
        tails[..bin(size, count)].iter_mut().for_each(|tail| *tail += own);
    }
    tails
}
