//! Outliers: values that are too far above the rest of their column to believe. Ranks hide such a
//! value from the groups, but it would set the column's tail.

use crate::data::margins::Top;
use crate::groups::measure::Exceedances;
use crate::{memory, sort, Exec, Result, Sets};

/// The share of the chance of a false alarm that is spent on one wrong value, two and so on. One is
/// by far the commonest fault.
const SHARES: [f64; GAPS] = [0.7, 0.15, 0.07, 0.05, 0.03];
const GAPS: usize = 5;
/// That chance, over all columns. It is low, since every answer repeats the warning. After an
/// alarm, columns are listed at a looser rate of false ones.
const ALARM: f64 = 0.002;
const LISTED: f64 = 0.05;
/// The peaks that give the tail. Fewer leave its shape unknown, and more reach into the bulk.
const LEAST_VALUES: usize = 20;
const MOST_VALUES: usize = 150;
/// The members of a group move together, so more would add only time.
const MOST_PARTNERS: usize = 32;

/// The columns that have such values, the surest first (Benjamini and Hochberg, 1995).
pub fn columns(
    top: impl Fn(usize) -> Result<Top> + Sync,
    exceedances: &Exceedances,
    groups: &Sets,
    exec: Exec,
) -> Result<Vec<usize>> {
    let d = exceedances.ncols();
    let holders = groups.holders(d)?;
    let chances = exec.map(0..d, |j| {
        let mut values = peaks(top(j)?)?;
        if values.len() > MOST_VALUES {
            values.select_nth_unstable_by(MOST_VALUES, sort::falling);
            values.truncate(MOST_VALUES);
        }
        values.sort_unstable_by(f64::total_cmp);
        values.reverse();
        let gaps = chances_of_gaps(&values);
        if gaps.iter().all(|&chance| chance > 0.1) {
            return Ok((1.0, j));
        }
        let partners = holders[j].iter().flat_map(|&g| groups.get(g)).filter(|&&i| i as usize != j);
        let weights = isolation(j as u32, &memory::gather(partners.copied())?, exceedances)?;
        let chances = (0..SHARES.len()).map(|i| gaps[i] / SHARES[i] / weights[i]);
        Ok((chances.fold(1.0, f64::min), j))
    })?;
    let mut chances = memory::gather(chances.into_iter().filter(|entry| entry.0 < LISTED))?;
    sort::by(&mut chances, |a, b| a.0.total_cmp(&b.0))?;
    let found = |rate: f64| {
        (1..=chances.len()).rev().find(|&i| chances[i - 1].0 <= rate * i as f64 / d as f64)
    };
    let count = found(ALARM).and(found(LISTED)).unwrap_or(0);
    memory::collect(chances[..count].iter().map(|entry| entry.1))
}

/// The highest value of each run of rows. The rows of one storm would pass for several wrong
/// values.
fn peaks(mut top: Top) -> Result<Vec<f64>> {
    sort::by_key(&mut top.entries, |entry| entry.0)?;
    top.entries.dedup_by(|later, run| {
        let goes_on = later.0 == run.0 + 1;
        if goes_on {
            *run = (later.0, run.1.max(later.1));
        }
        goes_on
    });
    memory::collect(top.entries.iter().map(|entry| entry.1))
}

/// The chance of so wide a gap under the largest of some falling values, and under the next few.
///
/// The values below the gap give a generalised Pareto tail, and the chance is its mean over the
/// likelihood. Tails that end are left out, since they would make any record a surprise.
fn chances_of_gaps(values: &[f64]) -> [f64; GAPS] {
    let count = values.len().saturating_sub(1);
    let excess = |i: usize| (values[i] - values[count]) / (values[count / 2] - values[count]);
    // A gap that is no wider than the next eight together is never a surprise.
    let is_wide = |i: usize| values[i] - values[i + 1] > values[i + 1] - values[i + 9];
    if count < LEAST_VALUES || !excess(0).is_finite() || !(0..GAPS).any(is_wide) {
        return [1.0; GAPS];
    }
    let excesses: [f64; MOST_VALUES] = std::array::from_fn(|i| excess(i.min(count)));
    // For each θ = ξ / σ (Grimshaw, 1993) and gap, the log of the likelihood and the chance.
    let grid: [[(f64, f64); GAPS]; 25] = std::array::from_fn(|at| {
        let theta = (at as f64 / 3.0 - 5.0).exp();
        let log = |i: usize| (theta * excess(i)).ln_1p();
        // One logarithm serves several factors.
        let factors = |some: &[f64]| some.iter().map(|x| 1.0 + theta * x).product::<f64>().ln();
        let lower: f64 = excesses[GAPS..count].chunks(6).map(factors).sum();
        std::array::from_fn(|gap| {
            let (above, below) = ((gap + 1) as f64, (count - gap - 1) as f64);
            let seen = lower + (gap + 1..GAPS).map(log).sum::<f64>();
            let total = seen + above * log(gap + 1);
            let chance = (1.0 + above * (log(gap) - log(gap + 1)) / total).powf(-below);
            (total.ln() - below * (total / theta).ln() - seen, chance)
        })
    });
    std::array::from_fn(|gap| {
        let most = grid.iter().map(|point| point[gap].0).fold(f64::MIN, f64::max);
        let sum = |value: fn(f64) -> f64| {
            grid.iter().map(|point| (point[gap].0 - most).exp() * value(point[gap].1)).sum::<f64>()
        };
        if is_wide(gap) {
            sum(|chance| chance) / sum(|_| 1.0)
        } else {
            1.0
        }
    })
}

/// A true extreme seldom leaves the rest of its groups unmoved. Each extreme of a column weighs by
/// how rare it is to have so few partners high, and the weights have the mean 1. These are the
/// least among its largest value, its two largest and so on.
fn isolation(j: u32, partners: &[u32], exceedances: &Exceedances) -> Result<[f64; GAPS]> {
    let own = exceedances.variable(j);
    let partners = || partners.iter().step_by(partners.len() / MOST_PARTNERS + 1);
    let extremes =
        own.high.iter().filter(|exceedance| own.is_extreme(exceedance)).map(|exceedance| {
            let unmoved = |&&i: &&u32| {
                exceedances.is_present(i, exceedance.at) && !exceedances.is_high(i, exceedance.at)
            };
            (exceedance.rank as usize, partners().filter(unmoved).count())
        });
    let extremes = memory::gather(extremes)?;
    let mut as_alone = [0.0; MOST_PARTNERS + 2];
    extremes.iter().for_each(|extreme| as_alone[..=extreme.1].iter_mut().for_each(|n| *n += 1.0));
    let weight = |extreme: &(usize, usize)| 1.0 / as_alone[extreme.1];
    let mean = extremes.iter().map(weight).sum::<f64>() / extremes.len() as f64;
    Ok(std::array::from_fn(|i| {
        let top = extremes.iter().filter(|extreme| extreme.0 <= i + 1);
        top.map(|extreme| weight(extreme) / mean).reduce(f64::min).unwrap_or(1.0)
    }))
}
