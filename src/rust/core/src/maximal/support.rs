//! Which directions within the maximal ones are more than chance.
//!
//! At these thresholds, noise and second shocks give a false direction about one extreme, however
//! long the record is. The count of a true one grows as √n.

use crate::sets::is_strict_subset;
use crate::{memory, Block, Exec, Result, Sets};

/// The expected number of false directions that may be selected, if each variable has one.
const MOST_FALSE: f64 = 0.25;
/// Values as they are hold noise of unknown size, with a lighter tail than a shock has. If its
/// index is 2, one in five of its extremes reaches this many times the threshold.
const CLEAR_RATIO: f64 = 2.24;
/// How far apart, on the scale of √rank where noise is even, two ranks must be to differ.
const RANK_GAP: f64 = 1.0;

/// The least value in an extreme's direction, and the largest that it leaves out, or zero.
pub type Border = [f64; 2];

/// Whether an extreme supports its direction. Its sum is `ratio` times its threshold. On `ranks`,
/// of so many rows and raised to a power, its border must be clear of their noise.
pub fn is_clear(ratio: f64, [least, next]: Border, ranks: Option<(f64, f64)>) -> bool {
    let Some((n, power)) = ranks else {
        return ratio > CLEAR_RATIO;
    };
    let root_rank = |value: f64| (n / libm::pow(value, power.recip())).sqrt();
    next == 0.0 || root_rank(next) - root_rank(least) > RANK_GAP
}

/// The support of a direction on values as they are, from its `clear` extremes and its whole
/// `count`. Some true directions occur only just above the threshold, so a large count serves as
/// well.
pub fn of_values(clear: usize, count: usize) -> usize {
    clear.max((count as f64 / (CLEAR_RATIO * CLEAR_RATIO)) as usize)
}

/// The least count that few of `d` Poisson counts of mean 1 reach: 4 for 4 to 13 variables, 5 for
/// up to 68, and 8 for 5,000.
fn least_support(d: usize) -> usize {
    let (mut count, mut reached, mut chance) = (0, 1.0, libm::exp(-1.0));
    while d as f64 * reached > MOST_FALSE {
        (count, reached) = (count + 1, reached - chance);
        chance /= count as f64;
    }
    count
}

/// The border of each whole row's direction.
pub fn borders(rows: &Block, directions: &Sets) -> Result<Vec<Border>> {
    let mut borders = memory::with_capacity(rows.nrows())?;
    rows.for_rows(0..rows.nrows(), |i, row| {
        let own = directions.get(i).iter().map(|&j| row[j as usize]);
        let least = own.fold(f64::INFINITY, f64::min);
        borders.push([least, row.iter().copied().filter(|&v| v < least).fold(0.0, f64::max)]);
        Ok(())
    })?;
    Ok(borders)
}

/// Whether each direction is `maximal`, or lies in such a one and has enough `support`.
pub fn select(sets: &Sets, support: &[usize], maximal: &Sets, exec: Exec) -> Result<Vec<bool>> {
    let holders = maximal.holders(sets.columns().max(maximal.columns()))?;
    let least = least_support(holders.iter().filter(|own| !own.is_empty()).count());
    exec.map(sets.iter().zip(support), |(set, &support)| {
        let mut larger = holders[set[0] as usize].iter().map(|&at| maximal.get(at));
        Ok(larger.any(|other| other == set || (support >= least && is_strict_subset(set, other))))
    })
}

/// For each `maximal` direction, the sum of the `masses` of the sets in it, itself included.
pub fn totals(sets: &Sets, masses: &[f64], maximal: &Sets) -> Result<Vec<f64>> {
    let holders = maximal.holders(sets.columns().max(maximal.columns()))?;
    let mut totals = memory::filled(0.0, maximal.len())?;
    for (set, mass) in sets.iter().zip(masses) {
        let holds =
            |at: &&usize| maximal.get(**at) == set || is_strict_subset(set, maximal.get(**at));
        holders[set[0] as usize].iter().filter(holds).for_each(|&at| totals[at] += mass);
    }
    Ok(totals)
}

#[test]
fn the_least_support_follows_the_poisson_tail() {
    // R's qpois(0.25 / d, 1, lower.tail = FALSE) + 1.
    assert_eq!([2, 4, 13, 14, 68, 69, 5000].map(least_support), [3, 4, 4, 5, 5, 6, 8]);
}
