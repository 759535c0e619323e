//! The counts from which a link is learnt. They are of what users ask: at each of some levels, the
//! rows in which so many members are high, and the pairs of which one is high and the other low.
//!
//! Members are counted in *subsets*. A row in which more of a subset are present than are wanted is
//! shared among all its subsets of that size, so gaps and large groups need nothing of their own.

use crate::model::fit::{least_rows, LEVELS, LOW_LEVELS};
use crate::{memory, Result};

/// Larger subsets would add little, and cost in proportion.
pub const MOST_SIZE: usize = 16;
/// The numbers of members that are high fall into at most so many bins.
pub const BINS: usize = 9;
/// A level has a cell for each bin, and then one for the pairs that are high and low.
pub const CELLS: usize = BINS + 1;
/// A level must be passed this often. Rarer ones would say nothing that the next does not.
const LEAST_PASSES: f64 = 3.0;
/// Subsets are as large as this share of the rows allows.
const KEPT_SHARE: f64 = 0.7;

pub type Cells = [f64; CELLS];

/// One row of up to 32 members, as sets of bits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub present: u32,
    /// Those above each level.
    pub above: [u32; LEVELS.len()],
}

impl Row {
    /// From the number of levels that each member is above.
    pub fn new(classes: impl Iterator<Item = Option<u8>>) -> Row {
        let mut exactly = [0; LEVELS.len() + 1];
        for (j, class) in classes.enumerate() {
            if let Some(class) = class {
                exactly[usize::from(class)] |= 1 << j;
            }
        }
        (0..LEVELS.len()).rev().for_each(|level| exactly[level] |= exactly[level + 1]);
        Row { present: exactly[0], above: std::array::from_fn(|level| exactly[level + 1]) }
    }
}

/// What is counted at one level.
pub struct LevelCounts {
    /// Its position in [`LEVELS`].
    pub at: usize,
    /// 1 if members count when above it, and −1 when below.
    pub side: f64,
    /// Of the subsets.
    pub size: usize,
    /// The members whose ties of values leave the level its meaning.
    members: u32,
    /// For so many members present and so many beyond the level, the share of subsets in each bin.
    shares: Vec<Vec<[f64; BINS]>>,
}

/// The bin of a number of members, in a subset of a size. Few and nearly all are told apart best.
pub fn bin(size: usize, count: usize) -> usize {
    match size - count {
        _ if size < BINS || count < 3 => count,
        fewer @ (0 | 1) => BINS - 1 - fewer,
        _ => 3 + 4 * (count - 3) / (size - 4),
    }
}

impl LevelCounts {
    /// The hypergeometric law, built up one draw at a time.
    fn shares(&self, present: usize, beyond: usize) -> [f64; BINS] {
        let mut law = [0.0; MOST_SIZE + 2];
        law[0] = 1.0;
        for drawn in 0..self.size {
            for count in (0..=drawn).rev() {
                let more =
                    law[count] * beyond.saturating_sub(count) as f64 / (present - drawn) as f64;
                (law[count], law[count + 1]) = (law[count] - more, law[count + 1] + more);
            }
        }
        let mut bins = [0.0; BINS];
        (0..=self.size).for_each(|count| bins[bin(self.size, count)] += law[count].max(0.0));
        bins
    }
}

/// The counts at one level.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub cells: Cells,
    /// The rows counted, the sum of their shares of members beyond the level, and the rows in which
    /// pairs were counted.
    pub rows: f64,
    pub passes: f64,
    pub paired: f64,
}

impl Count {
    /// Halves and gaps make this differ from the level's own chance.
    pub fn chance(&self) -> f64 {
        (self.passes + 1e-3) / (self.rows + 1.0)
    }

    pub fn add(&mut self, other: &Count, weight: f64) {
        self.cells.iter_mut().zip(other.cells).for_each(|(sum, own)| *sum += weight * own);
        self.rows += weight * other.rows;
        self.passes += weight * other.passes;
        self.paired += weight * other.paired;
    }
}

/// What is counted of one group.
pub struct CountPlan {
    subsets: Vec<u32>,
    pub levels: Vec<LevelCounts>,
    /// The level of these under which a member of a pair is low: the median, unless ties hide it.
    pub base: usize,
}

impl CountPlan {
    /// `clear` has the members for which each of [`LEVELS`] has its meaning, and `present` those of
    /// each kind of row, with the number of such rows.
    pub fn new(
        subsets: Vec<u32>,
        clear: [u32; LEVELS.len()],
        present: &[(u32, f64)],
    ) -> Result<CountPlan> {
        let mut levels = Vec::new();
        for (at, (members, chance)) in clear.into_iter().zip(LEVELS).enumerate() {
            let mut rows = [0.0; 33];
            for (subset, (row, times)) in
                subsets.iter().flat_map(|p| present.iter().map(move |row| (p, row)))
            {
                rows[(subset & members & row).count_ones() as usize] +=
                    times / subsets.len() as f64;
            }
            (0..32).rev().for_each(|size| rows[size] += rows[size + 1]);
            let size =
                (2..=MOST_SIZE).rev().find(|&size| rows[size] >= KEPT_SHARE * rows[2]).unwrap_or(2);
            let most =
                subsets.iter().map(|subset| (subset & members).count_ones()).max().unwrap_or(0);
            // A few members would not speak for the others.
            let is_fair = 2 * most >= subsets[0].count_ones();
            if is_fair
                && rows[size] >= least_rows(rows[1])
                && rows[size] * chance.min(1.0 - chance) >= LEAST_PASSES
            {
                let side = if at < LOW_LEVELS { -1.0 } else { 1.0 };
                let mut level = LevelCounts { at, side, size, members, shares: Vec::new() };
                for present in size..=most as usize {
                    let shares =
                        memory::gather((0..=present).map(|beyond| level.shares(present, beyond)))?;
                    memory::push(&mut level.shares, shares)?;
                }
                memory::push(&mut levels, level)?;
            }
        }
        let base = levels.partition_point(|level| level.side < 0.0);
        Ok(CountPlan { subsets, levels, base })
    }

    pub fn zeros(&self) -> Result<Vec<Count>> {
        memory::filled(Count::default(), self.levels.len())
    }

    /// Hands `add` the counts of one row, in each subset, with the position of their level.
    #[inline]
    pub fn count(&self, row: &Row, mut add: impl FnMut(usize, &Count, f64)) {
        let weight = (self.subsets.len() as f64).recip();
        for (i, level) in self.levels.iter().enumerate() {
            for subset in &self.subsets {
                let members = subset & level.members & row.present;
                let (present, above) = (members.count_ones() as usize, row.above[level.at]);
                let Some(shares) = level.shares.get(present.wrapping_sub(level.size)) else {
                    continue;
                };
                let beyond = (members & if level.side > 0.0 { above } else { !above }).count_ones();
                let mut own = Count {
                    rows: 1.0,
                    passes: f64::from(beyond) / present as f64,
                    ..Count::default()
                };
                own.cells[..BINS].copy_from_slice(&shares[beyond as usize]);
                if i > self.base {
                    let base = &self.levels[self.base];
                    let both = members & base.members;
                    let [all, high, low] =
                        [both, both & above, both & !row.above[base.at]].map(u32::count_ones);
                    if all > 1 {
                        (own.paired, own.cells[BINS]) =
                            (1.0, f64::from(high * low) / f64::from(all * (all - 1)));
                    }
                }
                add(i, &own, weight);
            }
        }
    }

    pub fn add(&self, counts: &mut [Count], row: &Row, times: f64) {
        self.count(row, |level, own, share| counts[level].add(own, times * share));
    }
}
