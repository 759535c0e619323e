//! The F-madogram of annual maxima (Cooley, Naveau and Poncet, 2006), which uses every year.
//!
//! It is ν = E |F(X) − G(Y)| / 2, and gives the extremal coefficient θ = (1 + 2ν) / (1 − 2ν). Here
//! it is kept as ρ = 1 − 6ν, which is Spearman's footrule: 0 for independent variables, and 1 for
//! identical ones.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::correlations::{mirror, CorrelationRow};
use crate::{memory, Block, Column, Exec, Result};

/// In fewer common years, even near copies could agree by chance.
pub const LEAST_YEARS: usize = 10;

/// The chance that one variable is extreme when the other is, 2 − θ.
pub fn chi(rho: f64) -> f64 {
    3.0 * rho / (2.0 + rho)
}

/// The ρ of each two columns in the years that they share. Its weight is one over its variance
/// under independence. `times` tell the rows apart.
pub fn footrules(maxima: &Block, times: &[f64], exec: Exec) -> Result<Vec<CorrelationRow>> {
    let (d, size) = (maxima.ncols(), maxima.nrows());
    let ranked = exec.map(maxima.columns().iter(), |column| Ranked::new(column, times))?;
    let mut rows = exec.map(0..d, |i| {
        exec.advance(2.0 * i as f64 / (d * d) as f64);
        let mut row = CorrelationRow {
            correlations: memory::filled(0.0, d)?,
            weights: memory::filled(0.0, d)?,
        };
        let mut scratch = memory::filled(0, size)?;
        for j in 0..i {
            let (distance, count) = ranked[i].distance(&ranked[j], &mut scratch);
            if count >= LEAST_YEARS {
                // The distance has the mean and the variance of Diaconis and Graham (1977).
                let n = count as f64;
                let mean = (n * n - 1.0) / 3.0;
                row.correlations[j] = (1.0 - distance as f64 / mean) as f32;
                row.weights[j] = (mean * mean * 45.0 / ((n + 1.0) * (2.0 * n * n + 7.0))) as f32;
            }
        }
        Ok(row)
    })?;
    mirror(&mut rows, exec)?;
    Ok(rows)
}

struct Ranked {
    /// The rows with a value, from the largest.
    order: Vec<u32>,
    /// Of each row, from 1. A row without a value has 0.
    ranks: Vec<u32>,
}

impl Ranked {
    /// Each column parts its ties in an order of its own, so ties make no dependence.
    fn new(column: &Column, times: &[f64]) -> Result<Ranked> {
        let mut order = column.falling()?;
        let hash = |row: usize, seed: u64| xxh3_64_with_seed(&times[row].to_le_bytes(), seed);
        let above = |value: f64| order.partition_point(|entry| entry.0 > value) as u64;
        let seed = order.iter().fold(0, |seed, &(value, row)| seed ^ hash(row, above(value)));
        order.sort_unstable_by(|a, b| {
            b.0.total_cmp(&a.0).then_with(|| hash(a.1, seed).cmp(&hash(b.1, seed)))
        });
        let mut ranks = memory::filled(0, column.rows())?;
        order.iter().zip(1..).for_each(|(entry, rank)| ranks[entry.1] = rank);
        Ok(Ranked { order: memory::collect(order.iter().map(|entry| entry.1 as u32))?, ranks })
    }

    /// The sum of the differences of their ranks among the rows that they share, and how many those
    /// are.
    fn distance(&self, other: &Ranked, scratch: &mut [u32]) -> (u64, usize) {
        let size = self.ranks.len();
        if self.order.len() == size && other.order.len() == size {
            let each = self.ranks.iter().zip(&other.ranks);
            return (each.map(|(a, &b)| u64::from(a.abs_diff(b))).sum(), size);
        }
        let shared = |&&row: &&u32| self.ranks[row as usize] > 0 && other.ranks[row as usize] > 0;
        self.order.iter().filter(shared).zip(1..).for_each(|(&row, i)| scratch[row as usize] = i);
        other.order.iter().filter(shared).zip(1u32..).fold((0, 0), |(sum, count), (&row, rank)| {
            (sum + u64::from(rank.abs_diff(scratch[row as usize])), count + 1)
        })
    }
}
