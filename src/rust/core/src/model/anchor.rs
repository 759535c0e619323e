//! Where the counts of an event contradict the copula, they win.
//!
//! They are taken at the levels that [`RUNGS`] rows reach, as all its rarities are raised or
//! lowered in proportion. So the verdict is the same all along that ray, and an answer falls as it
//! rises. An event that is too rare to count follows the first. The log of a joint chance grows in
//! proportion to the rarities (Ledford and Tawn, 1996), and so is its error taken to.

use std::f64::consts::LN_2;

use super::chance::{Effort, Hint, Solver};
use super::record::Record;
use super::severity::{Check, Severities, LEAST_ROWS};
use super::{JointModel, Question, Units};
use crate::time::replicates::{Rows, Sums};
use crate::{memory, Exec, Result};

const RUNGS: [usize; 3] = [LEAST_ROWS, 3 * LEAST_ROWS, 9 * LEAST_ROWS];
/// No copula fits a large count to better than this share.
const SLACK: f64 = 0.1;
/// Between so many standard errors the count takes over. A normal error passes the first three
/// times in 1,000, so nearly all answers of a sound model are the copula's.
const DOUBT: [f64; 2] = [3.0, 4.0];
/// A count under this share of an event's rarities is of the bulk, which says little of the tail.
/// Its error is carried no further than that of one at this share.
const LEAST_SHARE: f64 = 0.25;
/// A limit narrows the spread of the other variables in the highest rows of one. Where they are
/// free, chance takes that under this in about one of 100 sets of 60 rows.
const CONFINED: f64 = 0.8;

/// The count of an event at a share of its rarities.
struct Rung {
    share: f64,
    check: Check,
    parts: Sums,
    /// Minus the log of its chance if its variables were independent, and all had to pass.
    rarity: f64,
}

impl Rung {
    /// The log of the count in some rows. Half a row is added, as under Jeffreys's prior.
    fn log_count(&self, rows: Rows) -> f64 {
        let count = self.check.observed + 0.5;
        count.ln() + rows.departure(&self.parts) / count
    }

    /// The log of that over what is expected.
    fn misfit(&self, rows: Rows) -> f64 {
        self.log_count(rows) - (self.check.expected + 0.5).ln()
    }

    fn error(&self) -> f64 {
        let Check { observed, expected, dispersion } = self.check;
        (2.0 * dispersion / (observed + expected) + SLACK * SLACK).sqrt()
    }
}

#[derive(Default)]
pub struct Anchor {
    /// The first is the one that the event follows.
    rungs: Vec<Rung>,
    /// The rows that were counted.
    size: f64,
    /// By how much its rarity would rise from that first rung, if all its dependence lasted.
    rise: f64,
    /// The same as a rung's, for the event itself. None unless it needs all its variables.
    rarity: Option<f64>,
}

impl Anchor {
    /// The log of the event's chance in some rows, from that of the copula.
    pub fn moved(&self, log: f64, rows: Rows) -> f64 {
        let Some(first) = self.rungs.first() else { return log };
        let worst = self.rungs.iter().map(|own| own.misfit(rows).abs() / own.error());
        let weight =
            ((worst.fold(0.0, f64::max) - DOUBT[0]) / (DOUBT[1] - DOUBT[0])).clamp(0.0, 1.0);
        let misfit = first.log_count(rows) - first.check.expected.max(1e-300).ln();
        let ceiling = (first.log_count(rows) - self.size.ln() - self.rise).min(0.0);
        log + weight * (misfit / first.share.max(LEAST_SHARE)).min((ceiling - log).max(0.0))
    }

    /// The lifts of a rare event with the chance exp(`log`), at a lower level and at its own, if
    /// they collapse.
    ///
    /// A *lift* is the log of how many times likelier an event is than under independence. It
    /// usually grows with the level. One that halves, from what both the record and the copula have
    /// lower down, has two causes. Each variable's extremes may be its own. Or they confine the
    /// others, as under a physical limit past which high values exclude each other. No shock can
    /// give that, so the chance may then be far too high.
    pub fn collapse(&self, log: f64, record: &Record, question: &Question) -> Option<[f64; 2]> {
        let own = log + self.rarity.filter(|_| self.size * log.exp() < LEAST_ROWS as f64 / 2.0)?;
        let lifts = self.rungs.iter().filter(|rung| rung.share < 1.0).map(|rung| {
            let Check { observed, expected, dispersion } = rung.check;
            // The count is less two standard errors.
            let least = observed.ln() - 2.0 * (dispersion / observed).sqrt();
            least.min(expected.ln()) - self.size.ln() + rung.rarity
        });
        let lower = lifts.fold(f64::MIN, f64::max);
        let is_confined = || record.least_spread(question, RUNGS[1]) < CONFINED;
        (lower > own.max(0.0) + LN_2 && is_confined()).then_some([lower, own])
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
        let rarities = |limits: &[(usize, f64)]| {
            memory::collect(
                limits.iter().map(|&own| (own.0, self.rarity(own, question.units, Rows::All))),
            )
        };
        let rung = |share: f64, log: f64, above: &[(usize, f64)]| {
            let (check, parts) = (severities.check(share, log.exp())?, severities.above(share));
            Ok(Rung { share, check, parts, rarity: above.iter().map(|own| own.1).sum() })
        };
        let (mut above, mut rungs) = (rarities(&question.above)?, Vec::new());
        let solver =
            Solver { copula: self.copula(exec)?, effort: Effort::of(Rows::Replicate(0)), exec };
        for count in RUNGS {
            let share = severities.level_of(count)?;
            // The work doubles with each raised level that passes a given one.
            if share > 0.0 && (share < 1.0 || question.given.is_empty()) {
                let other = Question {
                    below: rarities(&question.below)?,
                    given: rarities(&question.given)?,
                    ..Question::new(
                        record.passed(question, share)?,
                        question.at_least,
                        Units::Rarity,
                    )
                };
                let log = self
                    .logs(solver, std::slice::from_ref(&other), Rows::All, &Hint::new())?
                    .0[0][0];
                memory::push(&mut rungs, rung(share, log, &other.above)?)?;
            }
        }
        if rungs.first().map_or(true, |first| first.share >= 1.0) {
            memory::push(&mut rungs, rung(1.0, log, &above)?)?;
            rungs.rotate_right(1);
        }
        above.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let needs_all = question.at_least == question.limits().count();
        Ok(Anchor {
            size: severities.known.size as f64,
            rise: (1.0 - rungs[0].share) * above[question.at_least - 1].1,
            rarity: needs_all.then(|| above.iter().map(|own| own.1).sum()),
            rungs,
        })
    }
}
