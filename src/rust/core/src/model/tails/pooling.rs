//! What other stations say of a station's shape.
//!
//! The shapes of a region are normal, with a mean and a spread that are learnt. Any station may lie
//! outside it, and then has the prior of a station alone (Schmidli and others, 2014). So stations
//! share their shape as far as they are alike.
//!
//! Stations that share their storms err together. So the others' likelihoods are raised to a power,
//! which makes them count as the independent stations that they are worth (Ribatet, Cooley and
//! Davison, 2012). Copies of a station are worth nothing.

use super::gev::{shape_of, Likelihood, CELL, CELLS};
use super::influence;
use super::shape::{deviation, normalised, OF_MAXIMA};
use crate::model::matrix::long_dot;
use crate::{memory, Exec, Result};

/// The prior chance that a station lies outside the region. With a fifth, a region of bounded
/// tails held back a heavy one, and the real records scored no better.
const OUTSIDE: f64 = 0.5;
/// The spreads that a region's shapes may have, all equally likely: from one that no record could
/// tell from none, to one that is wider than the prior of a station alone.
const SPREADS: [f64; 5] = [0.025, 0.045, 0.08, 0.14, 0.25];

/// A station's maxima, falling, and the number of the year of each.
pub struct Station {
    pub values: Vec<f64>,
    pub years: Vec<usize>,
}

pub struct Pooling {
    /// For each station, the log of the factor by which the others multiply its prior in each cell.
    pub factors: Vec<Vec<f64>>,
    /// The share by which that lowers the variance of its shape.
    pub shares: Vec<f64>,
    /// The number of independent stations that they are worth.
    pub worth: f64,
}

pub fn pool(stations: &[Station], exec: Exec) -> Result<Pooling> {
    let (regions, worth) = (Regions::new()?, worth(stations)?);
    let power = (worth - 1.0) / (stations.len() as f64 - 1.0).max(1.0);
    let each = exec.map(stations.iter(), |station| {
        let likelihood = Likelihood::new(&station.values)?.cells()?;
        Ok((regions.log_likelihoods(&likelihood)?, likelihood))
    })?;
    let mut all = memory::filled(0.0, CELLS * SPREADS.len())?;
    for (logs, _) in &each {
        all.iter_mut().zip(logs).for_each(|(sum, own)| *sum += own);
    }
    let unseen = regions.shapes(all.iter().map(|_| 0.0))?;
    let found = exec.map(each.iter(), |(logs, likelihood)| {
        let seen = regions.shapes(all.iter().zip(logs).map(|(all, own)| power * (all - own)))?;
        let factors = memory::collect(
            seen.iter()
                .zip(&unseen)
                .map(|(seen, unseen)| (OUTSIDE + (1.0 - OUTSIDE) * seen / unseen).ln()),
        )?;
        let error = |part: f64| {
            let log = |cell: usize| (likelihood[cell] * regions.prior[cell]).ln();
            let weights = normalised((0..CELLS).map(|cell| log(cell) + part * factors[cell]))?;
            Ok(deviation(weights.iter().copied().zip((0..CELLS).map(shape_of))))
        };
        let share = (1.0 - (error(1.0)? / error(0.0)?).powi(2)).max(0.0);
        Ok((factors, share))
    })?;
    let shares = memory::collect(found.iter().map(|own| own.1))?;
    Ok(Pooling { factors: memory::collect(found.into_iter().map(|own| own.0))?, shares, worth })
}

/// The number of stations over Kish's design effect, which is the variance of the sum of their
/// errors in the shape, over what it would be if they were independent.
fn worth(stations: &[Station]) -> Result<f64> {
    let years = stations.iter().flat_map(|own| &own.years).max().map_or(0, |last| last + 1);
    let mut sums = memory::filled(0.0, years)?;
    for station in stations {
        let each = influence::of_maxima(station.years.len())?;
        station.years.iter().zip(each).for_each(|(&year, own)| sums[year] += own[2]);
    }
    let count = stations.len() as f64;
    Ok((count * count / long_dot(&sums, &sums)).min(count).max(1.0))
}

/// Every region: for each spread in turn, a mean at each cell.
struct Regions {
    /// Of a station alone, and of a region's mean.
    prior: Vec<f64>,
    /// For each spread, the chance of a shape that lies from 1 − `CELLS` to `CELLS` − 1 cells off.
    kernels: Vec<Vec<f64>>,
}

impl Regions {
    fn new() -> Result<Regions> {
        let off = |i: usize| (i as f64 + 1.0 - CELLS as f64) * CELL;
        let kernel = |spread: &f64| {
            normalised((0..2 * CELLS - 1).map(|i| -((off(i) / spread).powi(2) / 2.0).min(100.0)))
        };
        Ok(Regions {
            prior: normalised((0..CELLS).map(|cell| OF_MAXIMA.log_density(shape_of(cell))))?,
            kernels: Exec::SERIAL.map(SPREADS.iter(), kernel)?,
        })
    }

    /// The chance of each cell in a region. It is also that of one cell in each region of a spread.
    fn about(&self, spread: usize, cell: usize) -> &[f64] {
        &self.kernels[spread][CELLS - 1 - cell..][..CELLS]
    }

    /// That of each region, from one station's `likelihood` of each cell.
    fn log_likelihoods(&self, likelihood: &[f64]) -> Result<Vec<f64>> {
        let outside = OUTSIDE * long_dot(&self.prior, likelihood);
        memory::collect((0..CELLS * SPREADS.len()).map(|i| {
            (outside + (1.0 - OUTSIDE) * long_dot(self.about(i / CELLS, i % CELLS), likelihood))
                .ln()
        }))
    }

    /// The chance of each cell for a new station of the region, given each one's log-likelihood.
    fn shapes(&self, logs: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
        let mut weights = normalised(logs)?;
        weights.iter_mut().zip(self.prior.iter().cycle()).for_each(|(own, prior)| *own *= prior);
        let total: f64 = weights.iter().sum();
        memory::collect((0..CELLS).map(|cell| {
            let each = weights.chunks(CELLS).enumerate();
            each.map(|(spread, own)| long_dot(self.about(spread, cell), own)).sum::<f64>() / total
        }))
    }
}
