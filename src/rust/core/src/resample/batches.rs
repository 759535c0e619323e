//! The variances of masses, by batch means: blocks of time are taken to be independent, and the
//! extremes within one may depend on each other in any way.

use crate::sets::is_strict_subset;
use crate::{memory, Exec, Result, Sets};

/// The extremes of a fit.
pub struct Sample<'a> {
    pub directions: &'a Sets,
    pub weights: &'a [f64],
    /// The block of each extreme, and the weight of all trials in each block. Those are the
    /// extremes or, where a mass is a rate, the rows.
    pub blocks: &'a [usize],
    pub trials: &'a [f64],
}

/// Over the extremes in one direction.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub count: f64,
    pub weight: f64,
    pub squares: f64,
    /// Σ (Wᵦ − m Tᵦ)² over the blocks, where Wᵦ is their weight in one, Tᵦ that of its trials, and
    /// m = Σ Wᵦ / Σ Tᵦ.
    pub scatter: f64,
}

/// With `subsets`, an extreme counts for every set that its direction holds.
pub fn sums(sample: &Sample, sets: &Sets, subsets: bool, exec: Exec) -> Result<Vec<Sums>> {
    let (seen, ids) = sample.directions.distinct()?;
    let mut extremes = memory::filled(Vec::new(), seen.len())?;
    for (at, id) in ids.into_iter().enumerate() {
        memory::push(&mut extremes[id], (sample.blocks[at], at))?;
    }
    let (index, d) = (seen.index()?, seen.columns().max(sets.columns()));
    let holders = if subsets { seen.holders(d)? } else { Vec::new() };
    let all: f64 = sample.trials.iter().sum();
    let squared: f64 = sample.trials.iter().map(|trials| trials * trials).sum();
    exec.map(sets.iter(), |set| {
        let rivals = holders.get(set[0] as usize).into_iter().flatten();
        let larger = rivals.filter(|&&id| is_strict_subset(set, seen.get(id)));
        let mut own = memory::gather(larger.chain(index.get(set)).flat_map(|&id| &extremes[id]))?;
        own.sort_unstable();
        let weights = || own.iter().map(|extreme| sample.weights[extreme.1]);
        let (weight, squares) = (weights().sum::<f64>(), weights().map(|w| w * w).sum());
        let mass = weight / all;
        let (mut scatter, mut rest) = (mass * mass * squared, &own[..]);
        while let Some(&&(block, _)) = rest.first() {
            let (batch, later) = rest.split_at(rest.partition_point(|extreme| extreme.0 == block));
            let within: f64 = batch.iter().map(|extreme| sample.weights[extreme.1]).sum();
            scatter += within * (within - 2.0 * mass * sample.trials[block]);
            rest = later;
        }
        Ok(Sums { count: own.len() as f64, weight, squares, scatter: scatter.max(0.0) })
    })
}
