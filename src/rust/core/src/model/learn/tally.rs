//! The counts of some columns in each part of the record, and in all of it.

use super::counts::{Count, CountPlan, Row, BINS};
use super::scoring::Data;
use crate::model::fit::{Scores, LEVELS};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, Exec, Result};

/// A level with fewer rows of two members or more says nothing of how the parts differ.
const LEAST_JOINT: f64 = 10.0;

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
        tally.dispersion = tally.design_effect();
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

    /// The factor by which runs raise the variance of the counts. A link mostly fits the mean bin
    /// of the rows that have a member above a level. This is the design effect (Kish, 1965) of that
    /// mean: its variance among the parts, over that of independent rows. It is averaged over the
    /// levels, and over one more at which it is 1.
    fn design_effect(&self) -> f64 {
        let (mut effects, mut levels) = (1.0, 1.0);
        for (i, all) in self.total.iter().enumerate().skip(self.design.base + 1) {
            let moment = |count: &Count, centre: f64, power: i32| -> f64 {
                (1..BINS).map(|bin| (bin as f64 - centre).powi(power) * count.cells[bin]).sum()
            };
            if all.cells[2..BINS].iter().sum::<f64>() >= LEAST_JOINT {
                let mean = moment(all, 0.0, 1) / moment(all, 0.0, 0);
                let among = self.parts.iter().map(|own| moment(&own[i], mean, 1).powi(2));
                effects += among.sum::<f64>() / moment(all, mean, 2).max(1.0);
                levels += 1.0;
            }
        }
        (effects / levels).max(1.0)
    }
}
