//! A row holds one shock for each maximal direction that is large in it. The direction with the
//! largest sum takes its values first, and the others share what is left in the same way. What one
//! takes is an extreme if its sum is above that direction's threshold.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::support;
use crate::data::margins::Top;
use crate::groups::measure::{Bits, ByRow};
use crate::paper::direction::gaps;
use crate::{memory, sort, Block, Exec, Result, Sets};

/// The maximal directions. Of two with the same sum, the earlier takes its values first.
pub struct Parts<'a> {
    sets: &'a Sets,
    thresholds: &'a [f64],
    holders: Vec<Vec<usize>>,
}

/// What one maximal direction takes of a row.
#[derive(Clone, Copy)]
pub struct Share {
    pub row: usize,
    pub part: usize,
    pub sum: f64,
    /// The least value in its direction, and the largest that is left out, or zero.
    pub border: support::Border,
}

/// Shares in the order of the rows, with their directions, and if wanted the columns that they
/// took and the values there.
#[derive(Default)]
pub struct Shares {
    pub shares: Vec<Share>,
    pub directions: Sets,
    pub taken: Sets,
    pub values: Vec<f64>,
}

impl Shares {
    fn append(&mut self, later: Shares) -> Result<()> {
        memory::extend(&mut self.shares, later.shares.into_iter())?;
        memory::extend(&mut self.values, later.values.into_iter())?;
        self.directions.append(&later.directions)?;
        self.taken.append(&later.taken)
    }
}

/// The sum of some values, which are left in falling order. Their order changes no bit of it.
pub(super) fn total(values: &mut [f64]) -> f64 {
    values.sort_unstable_by(sort::falling);
    values.iter().sum()
}

/// The room to split one row after another. `values` and `sums` are zero between rows.
struct Splitter<'a> {
    parts: &'a Parts<'a>,
    /// No smaller sum is a share.
    least: f64,
    keeps_taken: bool,
    values: Vec<f64>,
    sums: Vec<f64>,
    falling: Vec<f64>,
    /// Positive doubles order as their bits do.
    queue: BinaryHeap<(u64, Reverse<usize>)>,
}

impl<'a> Splitter<'a> {
    fn new(parts: &'a Parts<'a>, least: f64, keeps_taken: bool) -> Result<Self> {
        let (d, count) = (parts.holders.len(), parts.sets.len());
        Ok(Splitter {
            parts,
            least,
            keeps_taken,
            values: memory::filled(0.0, d)?,
            sums: memory::filled(0.0, count)?,
            falling: memory::with_capacity(d)?,
            queue: memory::with_capacity(count)?.into(),
        })
    }

    /// The sum of what is left for a part. Those values are then in `falling`.
    fn left(&mut self, part: usize) -> f64 {
        let own = self.parts.sets.get(part).iter().map(|&j| self.values[j as usize]);
        self.falling.clear();
        self.falling.extend(own.filter(|&value| value > 0.0));
        total(&mut self.falling)
    }

    /// Shares out the positive `entries` of a row.
    fn split(&mut self, row: usize, entries: &[(u32, f64)], out: &mut Shares) -> Result<()> {
        let parts = self.parts;
        let holders = || entries.iter().map(|&(j, value)| (&parts.holders[j as usize], value));
        entries.iter().for_each(|&(j, value)| self.values[j as usize] = value);
        holders().for_each(|(own, value)| own.iter().for_each(|&part| self.sums[part] += value));
        for &part in holders().flat_map(|own| own.0) {
            // The slack is far more than the order of a sum can change it.
            if std::mem::take(&mut self.sums[part]) > 0.999 * self.least {
                let sum = self.left(part);
                self.queue.push((sum.to_bits(), Reverse(part)));
            }
        }
        while let Some((queued, Reverse(part))) = self.queue.pop() {
            let sum = self.left(part);
            if sum > self.least && sum.to_bits() < queued {
                self.queue.push((sum.to_bits(), Reverse(part)));
            } else if sum > self.least {
                self.take(row, part, sum, out)?;
            }
        }
        entries.iter().for_each(|&(j, _)| self.values[j as usize] = 0.0);
        Ok(())
    }

    fn take(&mut self, row: usize, part: usize, sum: f64, out: &mut Shares) -> Result<()> {
        let (set, t) = (self.parts.sets.get(part), self.parts.thresholds[part]);
        if self.least == 0.0 || sum > t {
            let size = gaps(&self.falling).take_while(|&gap| gap < t).count();
            let border = [self.falling[size - 1], self.falling.get(size).copied().unwrap_or(0.0)];
            let own = || set.iter().map(|&j| (j, self.values[j as usize]));
            memory::push(&mut out.shares, Share { row, part, sum, border })?;
            out.directions.push_where(own().map(|(j, value)| (j, value >= border[0])))?;
            if self.keeps_taken {
                memory::reserve(&mut out.values, self.falling.len())?;
                out.values.extend(own().map(|own| own.1).filter(|&value| value > 0.0));
                out.taken.push_where(own().map(|(j, value)| (j, value > 0.0)))?;
            }
        }
        set.iter().for_each(|&j| self.values[j as usize] = 0.0);
        Ok(())
    }
}

impl<'a> Parts<'a> {
    /// The thresholds must be positive.
    pub fn new(sets: &'a Sets, thresholds: &'a [f64], d: usize) -> Result<Self> {
        Ok(Parts { sets, thresholds, holders: sets.holders(d)? })
    }

    /// The extremes of the data, from their `tops` on the scale of the fit.
    pub fn extremes(&self, tops: Vec<Top>, keeps_taken: bool, exec: Exec) -> Result<Shares> {
        let mut marked = Bits::default();
        tops.iter().try_for_each(|top| marked.insert(top.entries.iter().map(|entry| entry.0)))?;
        let (rows, position) = (memory::gather(marked.rows())?, &marked.counter()?);
        let cells = (0..).zip(&tops).flat_map(|(j, top)| {
            top.entries.iter().map(move |&(row, value)| (position(row), j, value))
        });
        let by_row = ByRow::new(rows.len(), cells)?;
        drop(tops);
        let least = self.thresholds.iter().copied().fold(f64::INFINITY, f64::min);
        exec.summarise(
            rows.len(),
            (rows.len() / 16).max(1),
            || Ok(Shares::default()),
            |out, places| {
                let mut splitter = Splitter::new(self, least, keeps_taken)?;
                places
                    .into_iter()
                    .try_for_each(|at| splitter.split(rows[at], by_row.get(at as u32), out))
            },
            Shares::append,
        )
    }

    /// The extremes on ranks as the factors of a max-linear law: the columns of each, and its
    /// values there over their sum. Those are times its threshold, since a higher one leaves fewer.
    pub fn factors(&self, tops: Vec<Top>, exec: Exec) -> Result<(Sets, Vec<f64>)> {
        let Shares { shares, taken, mut values, .. } = self.extremes(tops, true, exec)?;
        let owners =
            shares.iter().zip(taken.iter()).flat_map(|(own, set)| set.iter().map(move |_| own));
        for (value, share) in values.iter_mut().zip(owners) {
            *value *= self.thresholds[share.part] / share.sum;
        }
        Ok((taken, values))
    }

    /// All shares of some rows on that scale, extreme or not. Values count above their `cutoffs`.
    pub fn shares(&self, rows: &Block, cutoffs: &[f64], exec: Exec) -> Result<Shares> {
        exec.summarise(
            rows.nrows(),
            rows.rows_in_cache(),
            || Ok(Shares::default()),
            |out, range| {
                let mut splitter = Splitter::new(self, 0.0, true)?;
                let mut entries = memory::with_capacity(cutoffs.len())?;
                rows.for_rows(range, |i, row| {
                    let all = (0..).zip(row.iter().copied());
                    entries.clear();
                    entries.extend(all.filter(|&(j, value)| value > cutoffs[j as usize]));
                    splitter.split(i, &entries, out)
                })
            },
            Shares::append,
        )
    }
}
