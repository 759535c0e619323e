//! A length of block that keeps the runs of extremes whole, by the method of batch means: lengths
//! double until neighbouring blocks are uncorrelated.
//!
//! There are three kinds of run. Extremes gather in time, as in storms and volatile years. High
//! values come together more often in some years than in others. And they gather in some variables
//! for a while, as in a season of northern storms, or as a station is slowly sheltered by trees.

use crate::data::extremes::Marks;
use crate::{memory, sort, Exec, Result};

/// How many standard errors a correlation must reach. Some twenty are tried.
const EVIDENCE: f64 = 3.3;
/// A block misses a share of the variance that is about the range of the dependence over its own
/// length. This leaves 6%, and allows for dependence too faint to show.
const MARGIN: f64 = 16.0;

/// Visits each length 1, 2, 4, … by its exponent, with the blocks that hold rows: their numbers,
/// and their sums of a centred series. `rows` are in order of time, each with its step.
fn for_lengths(
    rows: &[(u64, usize)],
    series: &[f64],
    mut visit: impl FnMut(usize, &[(u64, f64)]) -> Result<()>,
) -> Result<()> {
    let mean = series.iter().sum::<f64>() / series.len() as f64;
    let mut blocks = memory::collect(rows.iter().map(|&(step, row)| (step, series[row] - mean)))?;
    for exponent in 0..u64::BITS as usize {
        blocks.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
        visit(exponent, &blocks)?;
        blocks.iter_mut().for_each(|block| block.0 /= 2);
    }
    Ok(())
}

/// The product of the sums of each block and the next, or zero where a gap parts them.
fn products(blocks: &[(u64, f64)]) -> impl ExactSizeIterator<Item = f64> + '_ {
    blocks.windows(2).map(|pair| f64::from(pair[1].0 - pair[0].0 == 1) * pair[0].1 * pair[1].1)
}

/// The exponent of the longest blocks whose sums of a series are correlated.
fn longest_correlated(rows: &[(u64, usize)], series: &[f64]) -> Result<Option<usize>> {
    let (mut longest, most) = (None, series.iter().fold(0f64, |most, v| most.max(v * v)));
    for_lengths(rows, series, |exponent, blocks| {
        let squares: f64 = blocks.iter().map(|block| block.1 * block.1).sum();
        // Rare events are mostly apart, and one pair that meets by chance must not count.
        if products(blocks).sum::<f64>() - most > EVIDENCE * squares / (blocks.len() as f64).sqrt()
        {
            longest = Some(exponent);
        }
        Ok(())
    })?;
    Ok(longest)
}

/// The length in steps, which is 1 if there are no runs. `steps` are the times of all rows,
/// `extremes` are some of those rows, and `high` marks the high values of each of `d` columns.
pub fn block_length(
    steps: &[f64],
    extremes: &[usize],
    high: &Marks,
    d: usize,
    exec: Exec,
) -> Result<f64> {
    let mut rows = memory::collect(steps.iter().enumerate().map(|(row, &t)| (t as u64, row)))?;
    sort::by_key(&mut rows, |row| row.0)?;
    let mut series = memory::filled(0.0, steps.len())?;
    extremes.iter().for_each(|&row| series[row] = 1.0);
    let mut longest = longest_correlated(&rows, &series)?;

    // Each row's pairs of high values, less those that so many values usually make.
    let sizes = || high.sets.iter().map(|set| set.len() as f64);
    let company = sizes().map(|size| size * (size - 1.0)).sum::<f64>() / sizes().sum::<f64>();
    if company > 0.0 {
        series.fill(0.0);
        let surplus = |size: f64| size * (size - 1.0 - company);
        high.rows.iter().zip(sizes()).for_each(|(&row, size)| series[row] = surplus(size));
        longest = longest.max(longest_correlated(&rows, &series)?);
    }

    // Each column's marks, less the share of the columns that are marked in the row.
    let mut totals = memory::filled(Vec::new(), u64::BITS as usize)?;
    for holders in high.sets.holders(d)? {
        exec.check()?;
        series.fill(0.0);
        for (&row, set) in high.rows.iter().zip(high.sets.iter()) {
            series[row] = -(set.len() as f64) / d as f64;
        }
        holders.into_iter().for_each(|at| series[high.rows[at]] += 1.0);
        for_lengths(&rows, &series, |exponent, blocks| {
            if totals[exponent].is_empty() {
                totals[exponent] = memory::filled(0.0, blocks.len())?;
            }
            totals[exponent].iter_mut().zip(products(blocks)).for_each(|(sum, own)| *sum += own);
            Ok(())
        })?;
    }
    let is_evident = |totals: &Vec<f64>| {
        totals.iter().sum::<f64>() > EVIDENCE * totals.iter().map(|v| v * v).sum::<f64>().sqrt()
    };
    let longest = longest.max(totals.iter().rposition(is_evident));
    Ok(longest.map_or(1.0, |exponent| MARGIN * (exponent as f64).exp2()))
}
