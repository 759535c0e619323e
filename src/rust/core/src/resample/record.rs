//! A record in blocks of time, and the fits of the two parts that a deal of its blocks gives.

use rand::seq::SliceRandom;

use super::ranks::{Ranks, Split};
use crate::paper::simulate;
use crate::{memory, Block, Column, Exec, Result};

/// How a row is found to be extreme.
#[derive(Clone, Copy)]
pub enum Rule {
    /// Its sum is among the k largest.
    Sum,
    /// Its maximum is above n / k.
    Maximum,
}

impl Rule {
    /// The norm of a row, with one more value.
    fn add(self, norm: f64, value: f64) -> f64 {
        match self {
            Rule::Sum => norm + value,
            Rule::Maximum => norm.max(value),
        }
    }
}

/// The fit of a part: its extremes, row after row, and the k by which counts give masses.
pub(super) struct Part {
    pub extremes: Vec<f64>,
    pub k: f64,
    pub threshold: f64,
}

enum Margins {
    Ranks(Ranks),
    /// The values are the same in any part, so the norms are too. They fall, each with its row.
    Fixed(Vec<(f64, usize)>),
}

pub struct Record<'a> {
    values: &'a Block<'a>,
    margins: Margins,
    pub(super) rule: Rule,
    /// The block of each row, from zero, and the number of rows in each block.
    blocks: &'a [usize],
    lengths: Vec<usize>,
    /// k / n, which every part keeps.
    share: f64,
}

impl<'a> Record<'a> {
    /// If `ranked`, each part is put on the Pareto scale. If not, no value may be missing.
    pub fn new(
        values: &'a Block<'a>,
        ranked: bool,
        rule: Rule,
        blocks: &'a [usize],
        share: f64,
        exec: Exec,
    ) -> Result<Self> {
        let margins = match ranked {
            true => Margins::Ranks(Ranks::new(values, exec)?),
            false => {
                let mut norms = memory::filled(0.0, values.nrows())?;
                for column in values.columns() {
                    exec.check()?;
                    (0..).zip(&mut norms).for_each(|(i, v)| *v = rule.add(*v, column.get(i)));
                }
                Margins::Fixed(Column::Real(&norms).falling()?)
            }
        };
        let mut lengths = memory::filled(0, blocks.iter().max().map_or(0, |last| last + 1))?;
        blocks.iter().for_each(|&block| lengths[block] += 1);
        Ok(Record { values, margins, rule, blocks, lengths, share })
    }

    pub(super) fn ncols(&self) -> usize {
        self.values.ncols()
    }

    /// The part of each block, when the first part takes the `first` ones.
    pub(super) fn in_order(&self, first: usize) -> Result<Vec<u8>> {
        memory::collect((0..self.lengths.len()).map(|block| u8::from(block >= first)))
    }

    /// The same when it takes as many at random. Each `draw` has a generator of its own.
    pub(super) fn at_random(&self, first: usize, seed: u64, draw: usize) -> Result<Vec<u8>> {
        let mut deal = self.in_order(first)?;
        deal.shuffle(&mut simulate::generator(seed, draw));
        Ok(deal)
    }

    /// Fits both parts, given that of each block. On ranks it reads all values twice, and otherwise
    /// only the extremes.
    pub(super) fn refit(&self, deal: &[u8], exec: Exec) -> Result<[Part; 2]> {
        let second = self.lengths.iter().zip(deal).map(|(n, &part)| n * usize::from(part)).sum();
        let sizes = [self.blocks.len() - second, second];
        match &self.margins {
            Margins::Fixed(falling) => {
                let fit = |part: u8| {
                    let own = falling.iter().filter(|own| deal[self.blocks[own.1]] == part);
                    self.fit_largest(own.copied(), sizes[usize::from(part)])
                };
                Ok([fit(0)?, fit(1)?])
            }
            Margins::Ranks(ranks) => {
                let parts = memory::collect(self.blocks.iter().map(|&block| deal[block]))?;
                self.fit_ranks(ranks, Split { parts: &parts, second }, sizes, exec)
            }
        }
    }

    /// The fit of `n` rows, which come by falling norm.
    fn fit_largest(&self, falling: impl Iterator<Item = (f64, usize)>, n: usize) -> Result<Part> {
        let cutoff = self.fixed_threshold(n).unwrap_or(f64::INFINITY);
        let largest = (0..)
            .zip(falling)
            .take_while(|(at, own)| *at <= self.level(n) as usize || own.0 > cutoff);
        let (threshold, rows) = self.extremes(&memory::gather(largest.map(|entry| entry.1))?, n)?;
        let mut values = memory::with_capacity(rows.len() * self.ncols())?;
        for row in rows {
            values.extend(self.values.columns().iter().map(|column| column.get(row)));
        }
        Ok(self.part(values, threshold, n))
    }

    fn fit_ranks(
        &self,
        ranks: &Ranks,
        split: Split,
        sizes: [usize; 2],
        exec: Exec,
    ) -> Result<[Part; 2]> {
        let norms = ranks.norms(split, |norm, value| self.rule.add(norm, value), exec)?;
        let extremes = |part: u8| {
            let own = (0..norms.len()).filter(|&row| split.parts[row] == part);
            self.extremes(
                &memory::gather(own.map(|row| (norms[row], row)))?,
                sizes[usize::from(part)],
            )
        };
        let ((first, mut rows), (second, later)) = (extremes(0)?, extremes(1)?);
        let end = rows.len() * self.ncols();
        memory::extend(&mut rows, later.into_iter())?;
        let mut values = ranks.gather(split, &rows, exec)?;
        let later = memory::copy(&values[end..])?;
        values.truncate(end);
        Ok([self.part(values, first, sizes[0]), self.part(later, second, sizes[1])])
    }

    fn part(&self, extremes: Vec<f64>, threshold: f64, n: usize) -> Part {
        let k = match self.rule {
            Rule::Sum => (extremes.len() / self.ncols()).max(1) as f64,
            Rule::Maximum => self.level(n),
        };
        Part { extremes, threshold, k }
    }

    /// The threshold of `n` rows and those above it, from the norms of the k + 1 largest or more.
    fn extremes(&self, rows: &[(f64, usize)], n: usize) -> Result<(f64, Vec<usize>)> {
        let threshold = self.threshold(rows, n)?;
        let above = rows.iter().filter(|entry| entry.0 > threshold).map(|entry| entry.1);
        Ok((threshold, memory::gather(above)?))
    }

    fn level(&self, n: usize) -> f64 {
        (self.share * n as f64).round().max(1.0)
    }

    /// None if the threshold is one of the norms.
    fn fixed_threshold(&self, n: usize) -> Option<f64> {
        matches!(self.rule, Rule::Maximum).then(|| n as f64 / self.level(n))
    }

    fn threshold(&self, rows: &[(f64, usize)], n: usize) -> Result<f64> {
        if let Some(threshold) = self.fixed_threshold(n) {
            return Ok(threshold);
        }
        // Positive doubles order as their bits do. Nothing can be projected at zero.
        let mut keys = memory::with_capacity(rows.len())?;
        keys.extend(rows.iter().filter(|row| row.0 > 0.0).map(|row| !row.0.to_bits()));
        let Some(last) = keys.len().checked_sub(1) else { return Ok(f64::INFINITY) };
        Ok(f64::from_bits(!*keys.select_nth_unstable(last.min(self.level(n) as usize)).1))
    }
}
