//! The counts of some columns in each part of the record, and in all of it.

use super::counts::{Count, CountPlan, Row, BINS};
use super::scoring::Data;
use crate::model::fit::{Scores, LEVELS};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, Exec, Result};

pub struct Tally {
    pub subsets: Vec<u32>,
    design: CountPlan,
    parts: Vec<Vec<Count>>,
    total: Vec<Count>,
    dispersion: f64,
}

impl Tally {
    /// `subsets` are sets of bits, of up to 32 `columns`.
    pub fn new(scores: &Scores, columns: &[u32], subsets: Vec<u32>, exec: Exec) -> Result<Tally> {
        let columns = memory::collect(columns.iter().map(|&j| scores.column(j)))?;
        let bits = |is_set: &dyn Fn(usize) -> bool| -> u32 {
            (0..columns.len()).map(|i| u32::from(is_set(i)) << i).sum()
        };
        let clear: [u32; LEVELS.len()] =
            std::array::from_fn(|level| bits(&|i| columns[i].is_clear[level]));
        let row = |row: usize| Row::new(columns.iter().map(|column| column.class(row)));
        // Rows that are alike are counted at once.
        let kinds = exec.map(0..PARTS, |part| {
            let mut rows = memory::collect(scores.time.part(part).map(row))?;
            rows.sort_unstable();
            let mut kinds: Vec<(Row, f64)> = Vec::new();
            for row in rows {
                match kinds.last_mut().filter(|last| last.0 == row) {
                    Some(last) => last.1 += 1.0,
                    None => memory::push(&mut kinds, (row, 1.0))?,
                }
            }
            Ok(kinds)
        })?;
        let present = memory::gather(kinds.iter().flatten().map(|own| (own.0.present, own.1)))?;
        let design = CountPlan::new(memory::copy(&subsets)?, clear, &present)?;
        let parts = exec.map(kinds.iter(), |kinds| {
            let mut counts = design.zeros()?;
            kinds.iter().for_each(|(row, times)| design.add(&mut counts, row, *times));
            Ok(counts)
        })?;
        let mut tally = Tally { subsets, design, parts, total: Vec::new(), dispersion: 1.0 };
        tally.total = tally.of(Rows::All)?;
        tally.dispersion = tally.pearson();
        Ok(tally)
    }

    /// The one subset of all of so many columns.
    pub fn whole(size: usize) -> Vec<u32> {
        vec![u32::MAX >> (32 - size)]
    }

    /// None if the record is too short or too coarse to count anything.
    pub fn data(&self) -> Option<Data<'_>> {
        let data = Data { design: &self.design, counts: &self.total, dispersion: self.dispersion };
        (!self.total.is_empty()).then_some(data)
    }

    /// The counts of some rows, scaled up to the whole record.
    pub fn of(&self, rows: Rows) -> Result<Vec<Count>> {
        let (mut total, scale) = (self.design.zeros()?, PARTS as f64 / rows.parts().count() as f64);
        for part in rows.parts() {
            total.iter_mut().zip(&self.parts[part]).for_each(|(sum, own)| sum.add(own, scale));
        }
        Ok(total)
    }

    /// The factor by which runs raise the variance of the counts, from Pearson's statistic. A part
    /// with more high values has more of every kind, so each is judged by its own number of them.
    fn pearson(&self) -> f64 {
        let (mut statistic, mut freedom) = (1.0, 1.0);
        for (i, all) in self.total.iter().enumerate().skip(self.design.base + 1) {
            let any = |count: &Count| count.rows - count.cells[0];
            // Pearson's statistic needs some rows of the kind in most parts.
            for bin in (2..BINS).filter(|&bin| all.cells[bin] >= 10.0) {
                let share = all.cells[bin] / any(all);
                let squares =
                    self.parts.iter().map(|own| (own[i].cells[bin] - share * any(&own[i])).powi(2));
                statistic += squares.sum::<f64>() / (all.cells[bin] * (1.0 - share)).max(1.0);
                freedom += 1.0;
            }
        }
        (statistic / freedom).max(1.0)
    }
}
