//! Safe screening: the few correlations of a variable that could draw it into a group. The search
//! on wide data then need not read the rest again and again, and finds the same.

use super::penalty::PAIR_PENALTY;
use crate::groups::measure::CorrelationRow;
use crate::{memory, Result};

/// The other variables whose correlation is worth more than a pair's penalty, each with that
/// surplus.
///
/// A correlation of z standard errors is worth z² / 2. No residual is above its correlation, so by
/// Cauchy and Schwarz a variable gains at most the sum of its surpluses over a group when it joins
/// it.
pub type StrongPairs = Vec<(u32, f32)>;

/// None if they are too many to save time.
pub fn strong_pairs(row: &CorrelationRow) -> Result<Option<StrongPairs>> {
    let (mut all, mut count) = (memory::filled((0, 0.0), row.correlations.len())?, 0);
    for (i, (&correlation, &weight)) in (0..).zip(row.correlations.iter().zip(&row.weights)) {
        // The slack covers rounding.
        let surplus = 0.501 * correlation * correlation.abs() * weight - PAIR_PENALTY as f32;
        all[count] = (i, surplus);
        count += usize::from(surplus > 0.0);
    }
    (8 * count <= all.len()).then(|| memory::copy(&all[..count])).transpose()
}
