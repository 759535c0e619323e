//! The tail correlation of two variables: Pearson's correlation of their scores, corrected for
//! unequal shares. It is 0 for independent variables and 1 for identical ones.
//!
//! If one shock makes the shares a and b of two variables' extremes, the model needs their
//! correlation to be a multiple of √(ab). Pearson's falls short of that when a ≠ b, and the gap
//! would pass for a group of the variables with equal shares. But then the shock also ranks higher
//! in one variable than in the other, and that shift tells how much is lacking.

use multiversion::multiversion;

use super::by_row::ByRow;
use super::exceedances::{Exceedance, Exceedances, ScoreSums};
use crate::exec::tiles;
use crate::{memory, Exec, Result};

/// Pearson's ρ with shift δ lacks about `LACK` δ² / ρ. The factor lies between 0.8 and 1.8 for
/// max-linear and logistic shocks (dependence up to 0.7) whose shares differ by up to 4 times.
const LACK: f64 = 1.2;
/// The largest (δ / ρ)² to believe: that of shares which differ by 7 times.
const MOST_SHIFT: f64 = 0.35;
/// The relative error of the model, which no number of rows removes.
const MISFIT: f64 = 0.03;

/// The sums with this many columns fit the first cache, and their exceedances the second or third.
const BAND: usize = 1024;
/// The correlations that are worked out together, in vector lanes.
const LANES: usize = 32;

/// The correlations of one variable with all, and the reciprocals of their variances. Both are zero
/// for the variable itself, and for one that it cannot be compared with.
pub struct CorrelationRow {
    pub correlations: Vec<f32>,
    pub weights: Vec<f32>,
}

/// All correlations, in 8 d² bytes. It takes one step for each two high values in a row, and O(k)
/// more for each pair of columns with gaps.
pub fn correlations(exceedances: &Exceedances, exec: Exec) -> Result<Vec<CorrelationRow>> {
    let d = exceedances.ncols();
    let empty = |_| {
        Ok(CorrelationRow {
            correlations: memory::filled(0.0, d)?,
            weights: memory::filled(0.0, d)?,
        })
    };
    let mut rows = exec.map(0..d, empty)?;
    let pairs = (d * d) as f64 / 2.0;
    for band in tiles(0..d, BAND) {
        let by_row = exceedances.by_row(band.clone(), |exceedance| exceedance.score)?;
        exec.map(rows.iter_mut().enumerate().skip(band.start), |(i, row)| {
            let (i, end) = (i as u32, band.end.min(i));
            exec.advance(end.saturating_sub(band.start) as f64 / pairs);
            let sums =
                joint_sums(&exceedances.variable(i).high, &by_row, end as u32, end < band.end);
            for (some, sums) in tiles(band.start..end, LANES).zip(sums.chunks(LANES)) {
                let mut lanes = [[0.0; LANES]; FACTS];
                for (lane, (j, [product, shift])) in some.clone().zip(sums).enumerate() {
                    // Columns that cannot be compared get zeros, which give no correlation.
                    let (n, [a, b]) = exceedances.compare(i, j as u32).unwrap_or_default();
                    let inflation = exceedances.inflation(i, j as u32);
                    let facts = [
                        *product, *shift, n, inflation, a.count, a.sum, a.squares, b.count, b.sum,
                        b.squares,
                    ];
                    lanes.iter_mut().zip(facts).for_each(|(own, fact)| own[lane] = fact);
                }
                let [correlations, weights] = correlation_lanes(&lanes);
                row.correlations[some.clone()].copy_from_slice(&correlations[..some.len()]);
                row.weights[some.clone()].copy_from_slice(&weights[..some.len()]);
            }
            Ok(())
        })?;
    }
    mirror(&mut rows, exec)?;
    Ok(rows)
}

/// For each column of a band, the sums of the products and the differences of its scores and those
/// of `high`, over the rows in which both are high. If `is_cut`, only for the columns below `end`.
fn joint_sums(high: &[Exceedance], band: &ByRow<f32>, end: u32, is_cut: bool) -> [[f64; 2]; BAND] {
    let mut sums = [[0.0; 2]; BAND];
    for (at, exceedance) in high.iter().enumerate() {
        if let Some(ahead) = high.get(at + 3).map(|ahead| band.get(ahead.at)) {
            memory::prefetch(ahead.as_ptr(), ahead.len());
        }
        let mut add = |&(j, score): &(u32, f32)| {
            let (sum, more) = (
                &mut sums[j as usize % BAND],
                [exceedance.score * score, exceedance.score - score],
            );
            *sum = [sum[0] + f64::from(more[0]), sum[1] + f64::from(more[1])];
        };
        match is_cut {
            true => band.get(exceedance.at).iter().take_while(|other| other.0 < end).for_each(add),
            false => band.get(exceedance.at).iter().for_each(&mut add),
        }
    }
    sums
}

/// The number of arguments of [`correlation`], laid flat.
const FACTS: usize = 10;

#[multiversion(targets("x86_64+avx+avx2"))]
fn correlation_lanes(pairs: &[[f64; LANES]; FACTS]) -> [[f32; LANES]; 2] {
    let mut found = [[0.0; LANES]; 2];
    for lane in 0..LANES {
        let fact = |at: usize| pairs[at][lane];
        let sums =
            |at: usize| ScoreSums { count: fact(at), sum: fact(at + 1), squares: fact(at + 2) };
        (found[0][lane], found[1][lane]) =
            correlation([fact(0), fact(1)], [sums(4), sums(7)], fact(2), fact(3));
    }
    found
}

/// A correlation and its weight, from the sums over the rows where both variables are high.
///
/// The variance, (1 − L)² (L + h / n) / h for h high values in n rows, is that of the difference
/// between the correlations within one logistic group. Their common error only moves the loadings.
#[inline(always)]
fn correlation(
    [product, shift]: [f64; 2],
    [a, b]: [ScoreSums; 2],
    n: f64,
    inflation: f64,
) -> (f32, f32) {
    let spread = ((a.squares - a.sum * a.sum / n) * (b.squares - b.sum * b.sum / n)).sqrt();
    let pearson = (product - a.sum * b.sum / n) / spread;
    let shift = (shift - (a.sum * b.count - a.count * b.sum) / n) / spread;
    // The 9 / n keeps the noise in a weak correlation from passing for a shift.
    let ratio = shift * shift / (pearson * pearson + 9.0 / n);
    let correlation = (pearson * (1.0 + LACK * ratio.min(MOST_SHIFT))).min(1.0);
    let (level, high) = (correlation.max(0.0), (a.count * b.count).sqrt());
    let variance = inflation * (1.0 - level) * (1.0 - level) * (level + high / n) / high;
    // No correlation is trusted to better than about 0.003, so that a faint trace is never a group.
    let weight = (variance + MISFIT * MISFIT * level * level + 1e-5).recip();
    if (f64::MIN_POSITIVE..f64::INFINITY).contains(&spread) {
        (correlation as f32, weight as f32)
    } else {
        (0.0, 0.0)
    }
}

/// Copies the lower triangle to the upper, in squares that fit the cache.
pub(super) fn mirror(rows: &mut [CorrelationRow], exec: Exec) -> Result<()> {
    const SIDE: usize = 64;
    for top in (0..rows.len()).step_by(SIDE) {
        exec.check()?;
        for left in (0..=top).step_by(SIDE) {
            for i in top..rows.len().min(top + SIDE) {
                let (earlier, rest) = rows.split_at_mut(i);
                for (j, other) in earlier.iter_mut().enumerate().skip(left).take(SIDE) {
                    (other.correlations[i], other.weights[i]) =
                        (rest[0].correlations[j], rest[0].weights[j]);
                }
            }
        }
    }
    Ok(())
}
