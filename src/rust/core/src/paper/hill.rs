//! The tail index (Hill, 1975).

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
