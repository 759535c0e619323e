//! A sample of a column, to guess where its large values begin. No result depends on the guess.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::key::key;
use crate::exec::tiles;
use crate::{memory, Column, Result};

/// About 2 √n values of a column.
pub struct Subsample {
    /// In falling order.
    pub keys: Vec<u64>,
    /// The number of rows for each.
    pub stride: f64,
}

impl Subsample {
    pub fn of(column: &Column) -> Result<Subsample> {
        let n = column.rows();
        let stride = ((n as f64).sqrt() / 2.0) as usize + 1;
        let mut rng = SplitMix64::seed_from_u64(n as u64);
        // With all the rows drawn first, their values can be fetched at the same time.
        let mut keys = memory::collect(tiles(0..n, stride).map(|r| rng.random_range(r) as u64))?;
        for slot in &mut keys {
            let value = column.get(*slot as usize);
            *slot = if value.is_nan() { 0 } else { key(value) };
        }
        keys.retain(|&key| key > 0);
        keys.sort_unstable();
        keys.reverse();
        Ok(Subsample { keys, stride: stride as f64 })
    }

    /// The place of a key that very likely ranks below `rank`. A place errs by about its root.
    pub fn past(&self, rank: f64) -> usize {
        let place = rank / self.stride;
        (place + 3.0 * place.sqrt() + 3.0) as usize
    }
}
