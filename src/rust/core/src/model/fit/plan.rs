//! Which columns the model of some variables needs.
//!
//! Chains of groups join the columns into *pieces*. The groups of a piece are learnt together, each
//! from a few of its members, the same whatever is asked. So the model of some variables is a
//! margin of the model of all, and needs nothing of the other pieces.

use crate::{memory, sort, Result, Sets};

/// The mean of so many members stands for a shock to within 2% of its variance, if their
/// correlation is 0.5. A group that lies within others seldom has a shock, and gets fewer, since
/// there may be many.
const MOST_PROBES: [usize; 2] = [64, 16];
/// The bits of a row that is counted. More members would cost in proportion, for little less noise.
const MOST_COUNTED: usize = 32;
/// Correlations through gaps or ties must be made to fit together, and all of a piece take part so
/// that the question does not matter. That takes about half a second for this many columns, or
/// values.
const MOST_WHOLE: [usize; 2] = [512, 1 << 22];

/// A set of columns that are not independent, and may have a shock: a group, or a faint set.
pub struct Factor {
    /// Its position among all sets of the fit, from the largest.
    pub id: usize,
    pub members: Vec<u32>,
    /// The members whose mean stands for its shock, and those of them from which its link is
    /// learnt.
    pub probes: Vec<u32>,
    pub counted: Vec<u32>,
    /// Members from all over it, whose extremes show which variables its shock drives.
    pub witnesses: Vec<u32>,
    /// Whether larger ones hold all its members.
    pub is_nested: bool,
}

impl Factor {
    pub fn holds(&self, column: u32) -> bool {
        self.members.binary_search(&column).is_ok()
    }

    /// The share of its members that another holds.
    pub fn share_in(&self, other: &Factor) -> f64 {
        self.members.iter().filter(|&&j| other.holds(j)).count() as f64 / self.members.len() as f64
    }
}

pub struct Plan {
    /// Rising.
    pub asked: Vec<u32>,
    /// Those, all probes and witnesses, and the rest of the pieces that are small enough. They
    /// rise.
    pub columns: Vec<u32>,
    /// From the largest.
    pub factors: Vec<Factor>,
    /// For each column of the whole fit, the first of its piece.
    pub pieces: Vec<u32>,
}

impl Plan {
    /// The caller numbers the `width` columns by their content, so their order cannot matter. The
    /// sample will have so many `rows`.
    pub fn new(sets: &Sets, width: usize, asked: &[u32], rows: usize) -> Result<Plan> {
        let mut sorted = memory::collect(sets.iter())?;
        sort::by(&mut sorted, |a, b| b.len().cmp(&a.len()).then(a.cmp(b)))?;
        sorted.dedup();
        let sets = Sets::from_slices(sorted.into_iter().filter(|_| asked.len() > 1))?;
        let holders = sets.holders(width)?;
        let (mut pieces, mut columns) = (memory::filled(0, width)?, memory::copy(asked)?);
        let mut is_wanted = memory::filled(false, width)?;
        for piece in sets.pieces(&memory::collect(0..width as u32)?)? {
            piece.iter().for_each(|&j| pieces[j as usize] = piece[0]);
            if piece.iter().any(|j| asked.binary_search(j).is_ok()) {
                is_wanted[piece[0] as usize] = true;
                if piece.len() <= MOST_WHOLE[0] && piece.len() * rows <= MOST_WHOLE[1] {
                    memory::extend(&mut columns, piece.into_iter())?;
                }
            }
        }

        let mut factors = Vec::new();
        for (id, members) in sets.iter().enumerate() {
            if is_wanted[pieces[members[0] as usize] as usize] {
                let is_nested =
                    members.iter().all(|&j| holders[j as usize].iter().any(|&g| g < id));
                let probes = spread(
                    &pure_members(&sets, id, &holders)?,
                    MOST_PROBES[usize::from(is_nested)],
                )?;
                let (counted, witnesses) = (counted(&probes)?, spread(members, MOST_PROBES[1])?);
                memory::push(
                    &mut factors,
                    Factor {
                        id,
                        members: memory::copy(members)?,
                        probes,
                        counted,
                        witnesses,
                        is_nested,
                    },
                )?;
            }
        }
        for factor in &factors {
            memory::extend(&mut columns, factor.probes.iter().copied())?;
            memory::extend(&mut columns, factor.witnesses.iter().copied())?;
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(Plan { asked: memory::copy(asked)?, columns, factors, pieces })
    }

    /// That of some rising `columns` alone, as one group.
    pub fn alone(&self, columns: &[u32], rows: usize) -> Result<Plan> {
        Plan::new(&Sets::from_slices([columns])?, self.pieces.len(), columns, rows)
    }
}

/// Members that a neighbouring set drives too would mix its shock into this one's. They are left
/// out if that leaves a third.
fn pure_members(sets: &Sets, g: usize, holders: &[Vec<usize>]) -> Result<Vec<u32>> {
    let (members, mut shared) = (sets.get(g), memory::filled(0, sets.len())?);
    members.iter().flat_map(|&j| &holders[j as usize]).for_each(|&h| shared[h] += 1);
    let is_apart = |&h: &usize| 2 * shared[h] <= members.len().min(sets.get(h).len());
    let pure = members.iter().copied().filter(|&j| !holders[j as usize].iter().any(is_apart));
    let pure = memory::gather(pure)?;
    if pure.len() >= (members.len() / 3).max(2) {
        Ok(pure)
    } else {
        memory::copy(members)
    }
}

/// Those of some members that are counted.
pub fn counted<T: Copy>(members: &[T]) -> Result<Vec<T>> {
    spread(members, MOST_COUNTED)
}

/// Up to `most` items, at even steps.
fn spread<T: Copy>(items: &[T], most: usize) -> Result<Vec<T>> {
    let count = items.len().min(most);
    memory::collect((0..count).map(|i| items[i * items.len() / count]))
}
