//! The maximum spanning tree of the correlations (Prim, 1957). In its order, each set of variables
//! that single linkage would join is one run.

use std::ops::Range;

use multiversion::multiversion;

use crate::groups::measure::CorrelationRow;
use crate::{memory, Exec, Result};

pub struct SpanningTree {
    pub order: Vec<u32>,
    /// The strongest correlation of each with an earlier one. The first has −1.
    joins: Vec<f32>,
}

/// Raises each entry of `best` to its correlation, unless it is NaN, and finds the first of the
/// highest.
#[multiversion(targets("x86_64+avx+avx2"))]
fn raise(best: &mut [f32], correlations: &[f32]) -> Option<usize> {
    const LANES: usize = 16;
    let mut highest = [f32::MIN; LANES];
    best.iter_mut().zip(correlations).for_each(|(best, &correlation)| {
        *best = if correlation > *best { correlation } else { *best }
    });
    let higher = |high: f32, best: f32| if best > high { best } else { high };
    let runs = best.chunks_exact(LANES);
    let rest = runs.remainder();
    runs.for_each(|run| (0..LANES).for_each(|i| highest[i] = higher(highest[i], run[i])));
    let top = highest.iter().chain(rest).fold(f32::MIN, |high, &best| higher(high, best));
    let has_top = |run: &[f32]| run.iter().fold(false, |found, &best| found | (best == top));
    let start = LANES * best.chunks(LANES).position(has_top)?;
    best[start..].iter().position(|&best| best == top).map(|at| start + at)
}

/// A sum of correlations, in whole steps of 2⁻¹⁶, which add up alike in any order. Between 128 and
/// 256 a float's last bit is such a step.
#[multiversion(targets("x86_64+avx+avx2"))]
fn sum_among(correlations: &[f32], among: &[bool]) -> i32 {
    let steps = |correlation: f32| (correlation + 192.0).to_bits() as i32 - 192f32.to_bits() as i32;
    correlations
        .iter()
        .zip(among)
        .map(|(&correlation, &is)| if is { steps(correlation) } else { 0 })
        .sum()
}

impl SpanningTree {
    /// Of the variables that are `among` those wanted. It starts from the one that is most
    /// correlated, so the numbers of the variables only break ties.
    pub fn new(
        correlations: &[CorrelationRow],
        among: &[bool],
        exec: Exec,
    ) -> Result<SpanningTree> {
        let mut best = memory::collect(among.iter().map(|&is| if is { -1.0 } else { f32::NAN }))?;
        let sums = exec.map(correlations.iter(), |row| Ok(sum_among(&row.correlations, among)))?;
        let mut next = (0..correlations.len()).rev().filter(|&j| among[j]).max_by_key(|&j| sums[j]);
        let (mut order, mut joins) = (Vec::new(), Vec::new());
        while let Some(j) = next {
            exec.check()?;
            memory::push(&mut order, j as u32)?;
            memory::push(&mut joins, std::mem::replace(&mut best[j], f32::NAN))?;
            next = raise(&mut best, &correlations[j].correlations);
        }
        Ok(SpanningTree { order, joins })
    }

    /// The runs that correlations of at least `least` hold together.
    pub fn pieces(&self, least: f32) -> Result<Vec<Range<usize>>> {
        let starts = (0..self.order.len()).filter(|&at| self.joins[at] < least);
        let starts = memory::gather(starts.chain([self.order.len()]))?;
        memory::collect(starts.windows(2).map(|pair| pair[0]..pair[1]))
    }

    /// The runs within a piece that are held together more strongly, by a `gap`, than to the rest.
    pub fn clusters(&self, piece: Range<usize>, gap: f32) -> Result<Vec<Range<usize>>> {
        let mut found = Vec::new();
        for start in piece.clone() {
            let mut inner = f32::MAX;
            for end in start + 2..=piece.end {
                inner = inner.min(self.joins[end - 1]);
                if inner < self.joins[start] + gap {
                    break;
                } else if self.joins.get(end).map_or(true, |&next| inner >= next + gap) {
                    memory::push(&mut found, start..end)?;
                }
            }
        }
        Ok(found)
    }
}
