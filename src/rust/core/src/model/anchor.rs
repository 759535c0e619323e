//! Where an event's own count contradicts the copula, the count wins.
//!
//! An event that is too rare to count is counted at the lower level that [`LEAST_ROWS`] reach. The
//! log of a joint chance grows in proportion to the rarities (Ledford and Tawn, 1996), and so is
//! its error taken to.

use std::f64::consts::LN_2;

use super::chance::{Effort, Hint, Solver};
use super::record::Record;
use super::severity::{Check, Severities, LEAST_ROWS};
use super::{JointModel, Question, Units};
use crate::time::replicates::{Rows, Sums, PARTS};
use crate::{memory, Exec, Result};

/// No copula fits a large count to better than this share.
const SLACK: f64 = 0.1;
/// Between so many standard errors the count takes over, which is firm shrinkage (Gao and Bruce,
/// 1997). Chance reaches the first in one question of 400, so nearly all answers are the copula's.
const FIRM: [f64; 2] = [3.0, 4.0];
/// A count under this share of an event's rarities is of the bulk, which says little of the tail.
/// Its error is carried no further than that of one at this share.
const LEAST_SHARE: f64 = 0.25;
/// The lift of a rare event is counted at the lower levels that so many rows reach.
const LOWER_ROWS: [usize; 3] = [LEAST_ROWS, 3 * LEAST_ROWS, 9 * LEAST_ROWS];

/// What the log of an event's chance gains, in the estimate and in each half.
#[derive(Default)]
pub struct Anchor {
    /// The log of the count over what is expected, and its standard error.
    misfit: f64,
    error: f64,
    /// The count in each part of the record, as a share of the whole.
    parts: Option<Sums>,
    /// The share of the event's rarities at which it was counted.
    share: f64,
    /// The log of its chance if all its dependence lasted from there on.
    ceiling: f64,
}

impl Anchor {
    /// The chance of the event in some rows, from that of the copula. Both are logs.
    pub fn moved(&self, log: f64, rows: Rows) -> f64 {
        let Some(parts) = &self.parts else { return log };
        let misfit = self.misfit + rows.departure(parts);
        let weight = ((misfit.abs() / self.error - FIRM[0]) / (FIRM[1] - FIRM[0])).clamp(0.0, 1.0);
        let ceiling = (self.ceiling + rows.departure(parts)).min(0.0);
        (log + weight * misfit / self.share.max(LEAST_SHARE)).min(ceiling.max(log))
    }
}

impl JointModel<'_> {
    /// For a question to which the copula gives the chance exp(`log`).
    pub(super) fn anchor(
        &self,
        record: &Record,
        question: &Question,
        severities: &Severities,
        log: f64,
        exec: Exec,
    ) -> Result<Anchor> {
        if question.limits().count() < 2 || !record.can_count(question) || !log.is_finite() {
            return Ok(Anchor::default());
        }
        let share = Some(severities.level_of(LEAST_ROWS)?).filter(|&own| own > 0.0 && own < 1.0);
        let lower = share.map(|share| self.lowered(question, share, exec));
        let (share, log) = (share.unwrap_or(1.0), lower.transpose()?.unwrap_or(log));
        let Check { observed, expected, dispersion } = severities.check(share, log.exp())?;
        // Half a row is added, as under Jeffreys's prior.
        let (counts, count) = (severities.above(share), observed + 0.5);
        let mut above = self.rarities(&question.above, question.units, 1.0 - share)?;
        above.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Anchor {
            misfit: (count / expected).ln(),
            error: (2.0 * dispersion / (observed + expected) + SLACK * SLACK).sqrt(),
            parts: (observed.max(expected) >= LEAST_ROWS as f64 / 4.0)
                .then(|| std::array::from_fn::<_, PARTS, _>(|part| counts[part] / count)),
            share,
            ceiling: (count / severities.known.size as f64).ln() - above[question.at_least - 1].1,
        })
    }

    /// The lifts of a rare event of all its variables, at a lower level and at its own, if they
    /// collapse. Its chance is exp(`log`).
    ///
    /// A *lift* is the log of how many times likelier an event is than under independence. It
    /// usually grows with the level. One that halves, from what both the record and the copula have
    /// lower down, points to a physical limit past which high values exclude each other. No shock
    /// can give that, so the chance may be far too high.
    pub(super) fn collapse(
        &self,
        question: &Question,
        severities: &Severities,
        log: f64,
        exec: Exec,
    ) -> Result<Option<[f64; 2]>> {
        let rows = severities.known.size as f64;
        let is_rare = rows * log.exp() < LEAST_ROWS as f64 / 2.0 && log.is_finite();
        if !is_rare || question.at_least != question.limits().count().max(2) {
            return Ok(None);
        }
        let rarity: f64 =
            question.limits().map(|own| self.rarity(own, question.units, Rows::All)).sum();
        let bar = (log + rarity).max(0.0) + LN_2;
        for count in LOWER_ROWS {
            let share = severities.level_of(count)?;
            let Check { observed, dispersion, .. } = severities.check(share, 0.0)?;
            // The count is less two standard errors.
            let least = (observed / rows).ln() - 2.0 * (dispersion / observed).sqrt();
            let lift = least + share * rarity;
            if share > 0.0
                && share < 1.0
                && lift > bar
                && self.lowered(question, share, exec)? + share * rarity > bar
            {
                return Ok(Some([lift, log + rarity]));
            }
        }
        Ok(None)
    }

    /// The log of a question's chance under the copula, at a share of its rarities above.
    fn lowered(&self, question: &Question, share: f64, exec: Exec) -> Result<f64> {
        let rarities = |limits, share| self.rarities(limits, question.units, share);
        let lower = Question {
            below: rarities(&question.below, 1.0)?,
            given: rarities(&question.given, 1.0)?,
            ..Question::new(rarities(&question.above, share)?, question.at_least, Units::Rarity)
        };
        let effort = Effort::of(Rows::Replicate(0));
        let solver = Solver { copula: self.copula(exec)?, effort, exec };
        Ok(self.logs(solver, &[lower], Rows::All, &Hint::new())?.0[0][0])
    }

    fn rarities(
        &self,
        limits: &[(usize, f64)],
        units: Units,
        share: f64,
    ) -> Result<Vec<(usize, f64)>> {
        memory::collect(
            limits.iter().map(|&own| (own.0, share * self.rarity(own, units, Rows::All))),
        )
    }
}
