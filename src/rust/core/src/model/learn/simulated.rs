//! The counts that the whole model leads one to expect, by simulation.
//!
//! Real members differ, their residuals are correlated, and other shocks drive them too. The
//! formula of [`Expected`] knows none of that. So the observed counts are corrected by what the
//! whole model adds to that formula, as in indirect inference (Gouriéroux, Monfort and Renault,
//! 1993).

use super::counts::{Cells, Count, Row, CELLS};
use super::expected::Expected;
use super::scoring::Data;
use crate::model::chance::Mixture;
use crate::model::copula::{Copula, CopulaParameters};
use crate::model::fit::LEVELS;
use crate::model::laws::Parameters;
use crate::normal;
use crate::time::replicates::shrunk;
use crate::{memory, Exec, Result};

/// Each kind of draw has about so many values, in at most so many rows. With this many plain kinds,
/// a bin that holds a twentieth of the rows is then within about 5%. A misfit needs less.
const VALUES: usize = 12_000;
const MOST_ROWS: usize = 2_000;
const PLAIN: usize = 12;
/// A larger correction would mean that no link of this group can mend the count.
const MOST_CORRECTION: f64 = 2.5;
/// The draws need links only as deep as the rarest level, with a score to spare.
const DEPTH: f64 = 5.0;

pub struct Simulated {
    /// Scaled to the observed numbers of rows.
    pub counts: Vec<Count>,
    /// The squared relative error of each cell.
    noise: Vec<Cells>,
}

impl Simulated {
    /// The copula is that of the counted members.
    pub fn new(
        copula: CopulaParameters,
        data: Data,
        is_rough: bool,
        exec: Exec,
    ) -> Result<Simulated> {
        let copula = Copula::new(copula, [-DEPTH, DEPTH], exec)?;
        let copula = &copula.select(0..copula.variables.len(), exec)?;
        let Data { design, counts: observed, .. } = data;
        // A level that is not counted takes the next one's score.
        let mut bars = [f64::MAX; LEVELS.len()];
        for (level, count) in design.levels.iter().zip(observed).rev() {
            bars[..=level.at].fill(level.side * normal::score(count.chance()));
        }
        let rarest = observed.last().map_or(1.0, |count| -count.chance().ln());
        let slopes = memory::filled(1.0, copula.variables.len())?;
        let mixture = Mixture::new(
            copula,
            &slopes,
            [rarest / 6.0, rarest],
            if is_rough { PLAIN / 4 } else { PLAIN },
        )?;
        let draws = (VALUES / copula.variables.len()).min(MOST_ROWS) / if is_rough { 2 } else { 1 };
        let parts = exec.map(0..mixture.kinds(), |kind| {
            let (mut counts, mut squares) =
                (design.zeros()?, memory::filled([0.0; CELLS], observed.len())?);
            mixture.draw(kind, draws, kind as u64, exec, |scores, weight| {
                let row = Row::new(
                    scores.iter().map(|&z| Some(bars.partition_point(|&bar| bar < z) as u8)),
                );
                design.count(&row, |level, own, share| {
                    counts[level].add(own, share * weight);
                    for (sum, own) in squares[level].iter_mut().zip(own.cells) {
                        *sum += share * (weight * own).powi(2);
                    }
                });
            })?;
            Ok((counts, squares))
        })?;
        let (mut counts, mut noise) =
            (design.zeros()?, memory::filled([0.0; CELLS], observed.len())?);
        for (i, count) in counts.iter_mut().enumerate() {
            let mut all = Count::default();
            parts.iter().for_each(|part| all.add(&part.0[i], 1.0));
            count.add(&all, observed[i].rows / all.rows);
            count.cells[CELLS - 1] *= observed[i].paired / count.paired.max(1e-300);
            count.paired = observed[i].paired;
            let squares = |cell: usize| parts.iter().map(|part| part.1[i][cell]).sum::<f64>();
            noise[i] = std::array::from_fn(|cell| {
                (squares(cell) + 1e-200) / (all.cells[cell].powi(2) + 1e-200)
            });
        }
        Ok(Simulated { counts, noise })
    }

    /// How grossly the data contradict the model.
    pub fn misfit(&self, data: Data) -> Result<f64> {
        let cells = memory::collect(self.counts.iter().map(|count| count.cells))?;
        Ok(data.misfit(&cells, |level, cell| {
            if cells[level][cell] > 1.0 {
                self.noise[level][cell]
            } else {
                0.0
            }
        }))
    }

    /// For each cell, the factor that takes its count to what alike members with the `link` would
    /// show.
    pub fn corrections(&self, link: &Parameters, data: Data) -> Result<Vec<Cells>> {
        let alike = Expected::new(link, data.design, &self.counts, None)?.cells;
        memory::collect((0..alike.len()).map(|i| {
            std::array::from_fn(|cell| {
                let log = ((alike[i][cell] + 1e-3) / (self.counts[i].cells[cell] + 1e-3)).ln();
                // A ratio that is within two errors of the simulation is shrunk away.
                let ratio = shrunk(log, 2.0 * self.noise[i][cell].sqrt()).exp();
                ratio.clamp(MOST_CORRECTION.recip(), MOST_CORRECTION)
            })
        }))
    }
}

pub fn corrected(mut counts: Vec<Count>, corrections: &[Cells]) -> Vec<Count> {
    for (count, factors) in counts.iter_mut().zip(corrections) {
        count.cells.iter_mut().zip(factors).for_each(|(cell, factor)| *cell *= factor);
    }
    counts
}
