//! CLEF (Chiapino and Sabourin, "Feature clustering for extreme events analysis").
//!
//! κ(A) is the number of rows with all of A marked over the number with at least |A| − 1 of A
//! marked. A set is kept when κ is above a bound and its subsets one smaller were kept.

use rustc_hash::FxHashMap;

use crate::{memory, Error, Exec, Result, Sets};

/// The most sets that the search may keep: all the subsets of 18 variables.
pub const MAX_KEPT: usize = 1 << 18;
/// The most 64-bit words that it may read, which takes some seconds.
pub const MAX_WORK: f64 = 2e10;
/// What looking up one subset costs, in words.
const LOOKUP_WORK: usize = 64;

/// The kept sets by rising size and then members.
#[derive(Default)]
pub struct Kept {
    pub sets: Sets,
    /// The rows with the whole set marked.
    pub counts: Vec<usize>,
    /// Whether the set has no kept superset.
    pub maximal: Vec<bool>,
}

/// For each column, a bit for each row.
struct Bitsets {
    bits: Vec<u64>,
    words: usize,
}

impl Bitsets {
    fn new(marks: &Sets) -> Result<Bitsets> {
        let words = marks.len() / 64 + 1;
        let mut bits = memory::filled(0, words * marks.columns())?;
        for (row, set) in marks.iter().enumerate() {
            for &j in set {
                bits[j as usize * words + row / 64] |= 1 << (row % 64);
            }
        }
        Ok(Bitsets { bits, words })
    }

    fn column(&self, j: u32) -> &[u64] {
        &self.bits[j as usize * self.words..][..self.words]
    }

    /// The rows with all of `set` marked, and those with all but at most one.
    fn rows_of(&self, set: &[u32]) -> Result<Vec<[u64; 2]>> {
        let mut rows = memory::filled([u64::MAX; 2], self.words)?;
        for &j in set {
            for (state, &marked) in rows.iter_mut().zip(self.column(j)) {
                *state = with_column(*state, marked);
            }
        }
        Ok(rows)
    }
}

#[inline(always)]
fn with_column([all, nearly]: [u64; 2], marked: u64) -> [u64; 2] {
    [all & marked, all | nearly & marked]
}

/// The numerator and denominator of κ once one more column joins a set.
#[multiversion::multiversion(targets("x86_64+avx+avx2+popcnt"))]
fn count_with(rows: &[[u64; 2]], column: &[u64]) -> [usize; 2] {
    rows.iter().zip(column).fold([0, 0], |[all, nearly], (&state, &marked)| {
        let state = with_column(state, marked);
        [all + state[0].count_ones() as usize, nearly + state[1].count_ones() as usize]
    })
}

/// Grows sets from pairs, given the columns marked in each row.
pub fn search(marks: &Sets, kappa: f64, exec: Exec) -> Result<Kept> {
    let bitsets = Bitsets::new(marks)?;
    let mut level = Sets::default();
    (0..marks.columns() as u32).try_for_each(|j| level.push([j].into_iter()))?;
    let (mut kept, mut work) = (Kept::default(), 0.0);
    for size in 2.. {
        let ends = family_ends(&level)?;
        let trials: usize = ends.iter().enumerate().map(|(i, end)| end - i - 1).sum();
        work += trials as f64 * (bitsets.words + LOOKUP_WORK * (size - 2)) as f64;
        if work > MAX_WORK {
            return Err(Error::SearchBudget { size });
        }
        let index = level.index()?;
        let room = MAX_KEPT - kept.counts.len();
        let grown = exec.summarise(
            level.len(),
            1,
            || Ok(Kept::default()),
            |grown, at| {
                let partners = (at.end..ends[at.start]).map(|i| level.get(i)[size - 2]);
                grow(level.get(at.start), partners, &bitsets, &index, kappa, grown)?;
                within(grown, room, size)
            },
            |grown, later| {
                grown.sets.append(&later.sets)?;
                memory::extend(&mut grown.counts, later.counts.into_iter())?;
                within(grown, room, size)
            },
        )?;
        if size > 2 {
            let mut maximal = memory::filled(true, level.len())?;
            for set in grown.sets.iter() {
                (0..size).for_each(|left_out| maximal[index[&without(set, left_out)[..]]] = false);
            }
            memory::extend(&mut kept.maximal, maximal.into_iter())?;
        }
        if grown.sets.is_empty() {
            break;
        }
        kept.sets.append(&grown.sets)?;
        memory::extend(&mut kept.counts, grown.counts.into_iter())?;
        level = grown.sets;
    }
    Ok(kept)
}

fn within(grown: &Kept, room: usize, size: usize) -> Result<()> {
    if grown.counts.len() > room {
        return Err(Error::SearchBudget { size });
    }
    Ok(())
}

/// Sorted sets that differ only in their last member form a family, and two of a family make a
/// candidate. For each set, where its family ends.
fn family_ends(level: &Sets) -> Result<Vec<usize>> {
    let stem = |i: usize| level.get(i).split_last().map(|(_, stem)| stem);
    let mut ends = memory::filled(level.len(), level.len())?;
    for i in (1..level.len()).rev() {
        ends[i - 1] = if stem(i - 1) == stem(i) { ends[i] } else { i };
    }
    Ok(ends)
}

/// Adds to `grown` each union of `set` and a partner that is to be kept.
fn grow(
    set: &[u32],
    partners: impl ExactSizeIterator<Item = u32>,
    bitsets: &Bitsets,
    smaller: &FxHashMap<&[u32], usize>,
    kappa: f64,
    grown: &mut Kept,
) -> Result<()> {
    if partners.len() == 0 {
        return Ok(());
    }
    let rows = bitsets.rows_of(set)?;
    let mut candidate = [set, &[0]].concat();
    for partner in partners {
        candidate[set.len()] = partner;
        // The two subsets that the candidate came from need no look-up.
        if (0..set.len() - 1).all(|i| smaller.contains_key(&without(&candidate, i)[..])) {
            let [all, nearly] = count_with(&rows, bitsets.column(partner));
            if all as f64 / nearly as f64 > kappa {
                grown.sets.push(candidate.iter().copied())?;
                memory::push(&mut grown.counts, all)?;
            }
        }
    }
    Ok(())
}

fn without(set: &[u32], position: usize) -> Vec<u32> {
    [&set[..position], &set[position + 1..]].concat()
}
