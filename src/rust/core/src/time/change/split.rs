//! A few years of annual maxima that do not belong, such as those in other units, or the zeros
//! before a gauge opened. They are too few for [`stretch`](super::stretch), but a gap parts their
//! values from all the others.

use std::ops::Range;

use crate::{memory, sort, Result};

/// About the chance of a false alarm under a steep trend, or a tail with a shape near 1.
const FALSE_ALARM: f64 = 1e-3;
/// The gap must be wider than the other years span, or so many times as wide as the run's do.
/// Inches among millimetres leave about five.
const SPANS: f64 = 3.0;
/// Fewer values often lie close together by chance.
const LEAST_FOR_SPAN: usize = 5;

/// The run of some values in time that is least likely to be the highest or the lowest by chance,
/// unless chance explains them all.
pub fn find(values: &[f64]) -> Result<Option<Range<usize>>> {
    let mut order = memory::gather((0..values.len()).filter(|&i| values[i].is_finite()))?;
    let present = memory::copy(&order)?;
    sort::by(&mut order, |&a, &b| values[a].total_cmp(&values[b]))?;
    let (n, value) = (order.len(), |rank: usize| values[order[rank]]);
    // Rounded values that are equal may span a whole step.
    let gaps = (1..n).map(|cut| value(cut) - value(cut - 1));
    let step = gaps.filter(|&gap| gap > 0.0).fold(f64::MAX, f64::min);

    let (mut best, mut least) = (None, FALSE_ALARM.ln());
    for cut in 2..n.saturating_sub(1) {
        let gap = value(cut) - value(cut - 1);
        let [low, high] = [value(cut - 1) - value(0), value(n - 1) - value(cut)].map(|s| s + step);
        let (own, span, rest) = match 2 * cut < n {
            true => (&order[..cut], low, high),
            false => (&order[cut..], high, low),
        };
        // A steep trend also parts the years by size, but leaves no such gap. The slack keeps
        // a gap of one rounding step from passing for a wider one.
        let k = own.len();
        if gap <= 1.001 * rest && (k < LEAST_FOR_SPAN || gap <= SPANS * span) {
            continue;
        }
        let run = own.iter().fold(own[0]..own[0], |run, &i| run.start.min(i)..run.end.max(i + 1));
        if present.iter().filter(|i| run.contains(i)).count() > k {
            continue;
        }
        // Of all the sets of k years, n − k + 1 are runs. Each of the k must also clear the gap.
        let sets: f64 = (0..k).map(|i| ((n - i) as f64 / (k - i) as f64).ln()).sum();
        let chance = ((n - k + 1) as f64).ln() - sets - k as f64 * (gap / rest).ln_1p();
        if chance < least {
            (best, least) = (Some(run), chance);
        }
    }
    Ok(best)
}
