//! Dependence that rests on one stretch of time.

use super::{Exceedances, Pairs};
use crate::Result;

/// Whether the correlations of some pairs come from one stretch of time. That can hide from each
/// column alone: it may be a few days on which many are extreme, or years in which all are higher.
///
/// The stretch that adds most is left out. It has three times as many rows as a column has high
/// values, but at most a quarter. What remains must be more than one more episode could give.
pub fn is_one_episode(pairs: &Pairs, exceedances: &Exceedances) -> Result<bool> {
    let (mut by_chance, mut rows, mut count) = (0.0, 0.0, 0.0);
    for (n, [a, b]) in pairs.compared(exceedances) {
        by_chance += a.sum * b.sum / n;
        rows += n;
        count += 1.0;
    }
    let share = (3.0 * exceedances.levels.chance()).min(0.25);
    let width = (share * rows / count) as usize;
    let weight = |j: u32| exceedances.variable(j).episodes.heaviest;
    let heaviest = count * pairs.mean(|i, j| (weight(i) * weight(j)).sqrt());

    let products = pairs.by_row(exceedances, |a, b| a.score * b.score)?;
    let (mut first, mut inside, mut most) = (0, 0.0, 0f64);
    for product in &products {
        inside += product.sum;
        while exceedances.rows[product.at] - exceedances.rows[products[first].at] > width {
            inside -= products[first].sum;
            first += 1;
        }
        most = most.max(inside);
    }
    let outside = products.iter().map(|product| product.sum).sum::<f64>() - most;
    Ok(outside - (1.0 - share) * by_chance <= heaviest)
}
