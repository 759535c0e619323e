//! How often each direction occurs, at one threshold or along a path of them.

use std::cmp::Reverse;
use std::ops::Range;

use crate::paper::direction::SortedRow;
use crate::{memory, sort, Block, Exec, Result, Sets};

/// Distinct directions by falling count, then rising size, then members.
pub struct Counts {
    pub sets: Sets,
    pub counts: Vec<usize>,
    /// For each direction that was counted, its place in `sets`.
    pub ids: Vec<usize>,
}

/// Counts the directions of the extremes.
pub fn count(directions: &Sets) -> Result<Counts> {
    let (sets, mut ids) = directions.distinct()?;
    let table = tabulate(ids.iter().copied(), sets.len())?;
    let mut place = memory::filled(0, sets.len())?;
    for (i, &(id, _)) in table.iter().enumerate() {
        place[id] = i;
    }
    ids.iter_mut().for_each(|id| *id = place[*id]);
    Ok(Counts {
        sets: Sets::from_slices(table.iter().map(|&(id, _)| sets.get(id)))?,
        counts: memory::collect(table.iter().map(|&(_, count)| count))?,
        ids,
    })
}

/// Pairs of id and count, by falling count and then id, for ids below `size`.
fn tabulate(ids: impl Iterator<Item = usize>, size: usize) -> Result<Vec<(usize, usize)>> {
    let mut seen = memory::filled(0u32, size)?;
    ids.for_each(|id| seen[id] += 1);
    let entries = |wanted: fn(u32) -> bool| {
        seen.iter()
            .enumerate()
            .filter(move |entry| wanted(*entry.1))
            .map(|(id, &n)| (id, n as usize))
    };
    // Most directions are seen once, and those are in order already.
    let mut table = memory::gather(entries(|count| count > 1))?;
    sort::by_key(&mut table, |&(id, count)| (Reverse(count), id))?;
    memory::reserve(&mut table, seen.iter().filter(|&&count| count == 1).count())?;
    table.extend(entries(|count| count == 1));
    Ok(table)
}

/// The counts at several thresholds.
pub struct Path {
    /// Every direction seen at some threshold.
    pub sets: Sets,
    /// For each threshold, pairs of a place in `sets` and its count, in the order of [`Counts`].
    pub levels: Vec<Vec<(usize, usize)>>,
}

/// Directions, each with the run of thresholds at which some row has it.
#[derive(Default)]
struct Spells {
    sets: Sets,
    levels: Vec<Range<usize>>,
}

/// Counts the directions of the rows whose sum is above each of the falling `thresholds`, from one
/// sort a row. A row's direction shrinks as the threshold falls, and is stored once for each size.
pub fn path(extremes: &Block, sums: &[f64], thresholds: &[f64], exec: Exec) -> Result<Path> {
    let spells = exec.summarise(
        extremes.nrows(),
        extremes.rows_in_cache(),
        || Ok(Spells::default()),
        |spells, rows| {
            let mut profile = SortedRow::default();
            extremes.for_rows(rows, |i, row| {
                profile.load(row)?;
                let mut start = thresholds.partition_point(|&t| t >= sums[i]);
                while let Some(&t) = thresholds.get(start) {
                    let size = profile.size(t);
                    let end = thresholds.partition_point(|&t| t > profile.gaps[size - 1]);
                    profile.push_largest(size, &mut spells.sets)?;
                    memory::push(&mut spells.levels, start..end)?;
                    start = end;
                }
                Ok(())
            })
        },
        |spells, later| {
            memory::extend(&mut spells.levels, later.levels.into_iter())?;
            spells.sets.append(&later.sets)
        },
    )?;
    let (sets, ids) = spells.sets.distinct()?;
    let levels = exec.map(0..thresholds.len(), |level| {
        let present = spells.levels.iter().zip(&ids).filter(|(run, _)| run.contains(&level));
        tabulate(present.map(|(_, &id)| id), sets.len())
    })?;
    Ok(Path { sets, levels })
}
