//! What the sums alone say: the tail index, and clusters in time.

use crate::sum::Sum;
use crate::{memory, Result};

/// Hill's estimate of α at each k = 1, …, len − 1, from positive values in falling order.
///
/// 1 / α is the mean of log(uᵢ / uₖ₊₁) over i ≤ k. It is summed as Σ i log(uᵢ / uᵢ₊₁), whose terms
/// are never negative, so close values lose nothing to cancellation.
pub fn hill(sorted: &[f64]) -> Result<Vec<f64>> {
    let mut sum = Sum::default();
    memory::collect(sorted.windows(2).enumerate().map(|(i, pair)| {
        let rise = (pair[0] - pair[1]) / pair[1];
        let spacing = if rise.is_finite() { rise.ln_1p() } else { pair[0].ln() - pair[1].ln() };
        let k = (i + 1) as f64;
        sum.add(k * spacing);
        k / sum.total()
    }))
}

/// The place of the largest sum in each cluster, the first of equals.
///
/// `rows` are the rising row numbers of the extremes. `run` other rows in a row end a cluster.
pub fn cluster_peaks(rows: &[f64], sums: &[f64], run: f64) -> Result<Vec<usize>> {
    let mut peaks: Vec<usize> = memory::with_capacity(rows.len())?;
    for i in 0..rows.len() {
        match peaks.last_mut() {
            Some(peak) if rows[i] - rows[i - 1] <= run => {
                if sums[i] > sums[*peak] {
                    *peak = i;
                }
            }
            _ => peaks.push(i),
        }
    }
    Ok(peaks)
}
