//! Folds of the record, each of which lacks another quarter of it.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::exceedances::Exceedances;
use crate::{memory, Result};

/// Each costs a search. With the whole record they make five, so a vote cannot tie.
pub const FOLDS: usize = 4;
/// A fold lacks one of each four neighbouring blocks of time, so a storm mostly stays in one piece.
const BLOCKS: usize = 128;

/// The exceedances of some columns in one fold. The blocks hold equally many rows that are high in
/// those.
pub fn fold(exceedances: &Exceedances, columns: &[u32], fold: usize) -> Result<Exceedances> {
    let mut is_kept = memory::filled(false, exceedances.rows.len())?;
    let high = columns.iter().flat_map(|&j| &exceedances.variable(j).high);
    high.for_each(|exceedance| is_kept[exceedance.at as usize] = true);
    let count = is_kept.iter().filter(|&&is_high| is_high).count();
    // A regular pattern could keep in step with the seasons.
    let mut rng = SplitMix64::seed_from_u64(0);
    let turns: [u8; BLOCKS / FOLDS] = std::array::from_fn(|_| rng.random());
    for (i, is_kept) in is_kept.iter_mut().filter(|is_high| **is_high).enumerate() {
        let block = i * BLOCKS / count;
        *is_kept = (block + usize::from(turns[block / FOLDS])) % FOLDS != fold;
    }
    exceedances.part(columns, &is_kept, 1.0 - 1.0 / FOLDS as f64)
}
