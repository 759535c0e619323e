//! What a user is shown of one group: its link in a few numbers, and its counts beside the model's.

use super::counts::{bin, BINS};
use super::expected::all_above;
use super::scoring::Data;
use super::simulated::Simulated;
use crate::model::fit::{Learnt, LEVELS};
use crate::model::laws::Parameters;
use crate::time::replicates::standard_error;
use crate::{memory, Exec, Result};

/// The level at which the strength of a link is reported.
const LEVEL: f64 = 1e-3;

/// The rows in which at least so many members of a subset were above a level.
pub struct Comparison {
    /// The level's chance, and the size of the subsets.
    pub chance: f64,
    pub size: usize,
    pub at_least: usize,
    pub observed: f64,
    pub expected: f64,
}

pub struct Report {
    /// χ: the chance that one usual member passes [`LEVEL`] when another does, and its standard
    /// error. They are NaN without a link.
    pub chi: [f64; 2],
    pub counts: Vec<Comparison>,
}

impl Report {
    pub(super) fn new(
        learnt: Option<&Learnt>,
        counted: Option<(Data, &Simulated)>,
    ) -> Result<Report> {
        let mut report = Report { chi: [f64::NAN; 2], counts: Vec::new() };
        if let Some(Learnt { link, replicates, .. }) = learnt {
            let chi = |link: &Parameters| Ok(all_above(link, 2, LEVEL)? / LEVEL);
            let (own, others) = (chi(link)?, Exec::SERIAL.map(replicates.iter(), chi)?);
            let error = standard_error(others.iter().map(|other| other - own));
            report.chi = [own, error];
        }
        let Some((data, simulated)) = counted else { return Ok(report) };
        for (i, level) in data.design.levels.iter().enumerate().skip(data.design.base) {
            let size = level.size;
            for at_least in (2..=size).filter(|&count| bin(size, count) > bin(size, count - 1)) {
                let [observed, expected] = [data.counts[i], simulated.counts[i]]
                    .map(|own| own.cells[bin(size, at_least)..BINS].iter().sum());
                memory::push(
                    &mut report.counts,
                    Comparison { chance: LEVELS[level.at], size, at_least, observed, expected },
                )?;
            }
        }
        Ok(report)
    }
}
