//! Outliers: values that are too far above the rest of their column to believe. Ranks hide such a
//! value from the groups, but it would set the column's tail.

use crate::data::margins::Top;
use crate::groups::measure::Exceedances;
use crate::{memory, sort, Exec, Result, Sets};

/// The numbers of largest values that are tested together, each with its share of the chance of a
/// false alarm. One wrong value is by far the commonest fault.
const BLOCKS: [(usize, f64); TESTS] =
    [(1, 0.7), (2, 0.15), (4, 0.09), (8, 0.04), (16, 0.01), (32, 0.005), (64, 0.005)];
const TESTS: usize = 7;
/// That chance, over all columns. It is low, since an alarm stops every answer about its column.
/// After one, columns are listed at a looser rate of false ones.
const ALARM: f64 = 0.002;
const LISTED: f64 = 0.05;
/// The peaks that give the tail. Fewer leave its shape unknown, and more reach into the bulk.
const LEAST_VALUES: usize = 20;
const MOST_VALUES: usize = 300;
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
        let blocks = chances_of_blocks(&values);
        if blocks.iter().all(|&chance| chance > 0.1) {
            return Ok((1.0, j));
        }
        let partners = holders[j].iter().flat_map(|&g| groups.get(g)).filter(|&&i| i as usize != j);
        let weights = isolation(j as u32, &memory::gather(partners.copied())?, exceedances)?;
        let chances = (0..TESTS).map(|i| blocks[i] / BLOCKS[i].1 / weights[i]);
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

/// For each block of the largest of some falling values, the chance that it lies so far above the
/// next value.
///
/// The values below the block give a generalised Pareto tail, and the chance is its mean over the
/// likelihood. Tails that end are left out, since they would make any record a surprise.
fn chances_of_blocks(values: &[f64]) -> [f64; TESTS] {
    let count = values.len().saturating_sub(1);
    let excess = |i: usize| (values[i] - values[count]) / (values[count / 2] - values[count]);
    // Most of the values must be left for the tail. A block is never a surprise unless its mean
    // excess is wider than the range of the eight times as many that follow.
    let is_wide = BLOCKS.map(|(size, _)| {
        let mean = || values[..size].iter().sum::<f64>() / size as f64;
        4 * size <= count && mean() - values[size] > values[size] - values[count.min(9 * size)]
    });
    if count < LEAST_VALUES || !excess(0).is_finite() || !is_wide.contains(&true) {
        return [1.0; TESTS];
    }
    let excesses: [f64; MOST_VALUES] = std::array::from_fn(|i| excess(i.min(count)));
    // For each θ = ξ / σ (Grimshaw, 1993) and block, the log of the likelihood and the chance.
    let grid: [[(f64, f64); TESTS]; 25] = std::array::from_fn(|at| {
        let theta = (at as f64 / 3.0 - 5.0).exp();
        // Each ln(1 + θx) is exponential. One logarithm serves several of them.
        let factors = |some: &[f64]| some.iter().map(|x| 1.0 + theta * x).product::<f64>().ln();
        let sum = |some: &[f64]| some.chunks(6).map(factors).sum::<f64>();
        let (all, mut done, mut top) = (sum(&excesses[..count]), 0, 0.0);
        std::array::from_fn(|block| {
            let size = BLOCKS[block].0;
            top += sum(&excesses[std::mem::replace(&mut done, size)..size]);
            if !is_wide[block] {
                return (0.0, 1.0);
            }
            let censored = size as f64 * sum(&excesses[size..=size]);
            let (total, below) = (all - top + censored, count - size);
            let likelihood = total.ln() - below as f64 * (total / theta).ln() - (all - top);
            (likelihood, beta_tail((top - censored) / all, size, below))
        })
    });
    std::array::from_fn(|block| {
        let most = grid.iter().map(|point| point[block].0).fold(f64::MIN, f64::max);
        let weights = || grid.iter().map(|point| ((point[block].0 - most).exp(), point[block].1));
        weights().map(|own| own.0 * own.1).sum::<f64>() / weights().map(|own| own.0).sum::<f64>()
    })
}

/// The chance that `a` of `a + b` exponential values make over a `share` of their sum.
fn beta_tail(share: f64, a: usize, b: usize) -> f64 {
    let (mut term, mut sum) = ((1.0 - share).powi(b as i32), 0.0);
    for i in 0..a {
        sum += term;
        term *= share * (b + i) as f64 / (i + 1) as f64;
    }
    sum
}

/// A true extreme seldom leaves the rest of its groups unmoved. Each extreme of a column weighs by
/// how rare it is to have so few partners high, and the weights have the mean 1. These are the
/// least in each block.
fn isolation(j: u32, partners: &[u32], exceedances: &Exceedances) -> Result<[f64; TESTS]> {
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
    Ok(BLOCKS.map(|(size, _)| {
        let top = extremes.iter().filter(|extreme| extreme.0 <= size);
        top.map(|extreme| weight(extreme) / mean).reduce(f64::min).unwrap_or(1.0)
    }))
}

#[test]
fn the_beta_tail_is_that_of_simulated_sums() {
    use rand::{Rng, SeedableRng};
    let mut rng = rand_xoshiro::SplitMix64::seed_from_u64(1);
    let mut sum = |count: usize| -(0..count).map(|_| rng.random::<f64>().ln()).sum::<f64>();
    for (a, b, share) in [(1, 20, 0.1), (4, 30, 0.2), (32, 100, 0.27)] {
        let passed = (0..20_000).filter(|_| sum(a) * (1.0 - share) > sum(b) * share).count();
        assert!((passed as f64 / 2e4 - beta_tail(share, a, b)).abs() < 0.01);
    }
}
