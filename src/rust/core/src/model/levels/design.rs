//! A design event: values, equally rare for each variable, of which so many are passed together
//! once in a period.

use super::quantiles::{nearest, Quantiles};
use super::{Curve, Level, Request};
use crate::model::chance::{Effort, Hint, Solver};
use crate::model::episodes::Clusters;
use crate::model::record::Record;
use crate::model::{JointModel, Question, Units};
use crate::normal;
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, Exec, Result};

/// The search stops when the log of the period is this near, or after so many tries.
const NEAR: f64 = 0.004;
const MOST_TRIES: usize = 24;
/// Sampled chances tell a slope only if their logs, or their rarities, are this far apart.
const APART: f64 = 0.5;

/// A common rarity, and the log of its event's period.
#[derive(Clone, Copy)]
struct Found {
    rarity: f64,
    log_period: f64,
}

impl JointModel<'_> {
    /// A curve for each variable.
    pub fn design(&self, at_least: usize, request: Request, exec: Exec) -> Result<Vec<Curve>> {
        let variables = || self.margins.iter().enumerate();
        let alike = |rarity: f64| {
            let above = memory::collect(variables().map(|(j, _)| (j, rarity)))?;
            Ok(Question::new(above, at_least, Units::Rarity))
        };
        let log = |solver: Solver, question: &Question, rows: Rows, like: &Hint| {
            let (logs, hint) = self.logs(solver, std::slice::from_ref(question), rows, like)?;
            Ok((logs[0][0], hint))
        };
        let (copula, record) = (self.copula(exec)?, Record::new(self, request.clock, exec)?);
        let solver = Solver { copula, effort: Effort::of(Rows::All), exec };
        // Each try is the very question that its values would pose, so they give back their period.
        let posed = |rarity: f64| {
            let above = memory::collect(variables().map(|(j, own)| (j, nearest(own, rarity))))?;
            let is_passed = |limit: &&_| self.rarity(**limit, Units::Data, Rows::All).is_finite();
            let can_happen = above.iter().filter(is_passed).count() >= at_least;
            Ok(can_happen.then(|| Question::new(above, at_least, Units::Data)))
        };
        let log_period = |rarity: f64| {
            let question = posed(rarity)?.map_or_else(|| alike(rarity), Ok)?;
            let own = log(solver, &question, Rows::All, &Hint::new())?.0;
            record.with_severities(&question, |severities| {
                let anchor = self.anchor(&record, &question, severities, own, exec)?;
                let rarity = -anchor.moved(own, Rows::All);
                Ok(Clusters::new(severities, 1.0)?.log_wait(1.0, rarity))
            })
        };
        let share = at_least as f64 / self.margins.len() as f64;
        let whole = exec.map(request.periods.iter(), |period| {
            let mut found = search(&log_period, period.ln(), period.ln() - share.ln())?;
            if posed(found.rarity)?.is_none() {
                found.log_period = f64::INFINITY;
            }
            exec.advance(request.level.map_or(1.0, |_| 0.7) / request.periods.len() as f64);
            let at = |rarity: f64| log(solver, &alike(rarity)?, Rows::All, &Hint::new());
            let ((all, hint), lower) = (at(found.rarity)?, at(0.75 * found.rarity)?.0);
            Ok((found, [all, ((lower - all) / (0.25 * found.rarity)).max(0.1)], hint))
        })?;
        // A half that finds the event likelier must raise the rarity to match.
        let depth = whole.iter().map(|own| normal::score_of_log(-own.0.rarity)).fold(0.0, f64::max);
        let halves = exec.map(Rows::needed_for(request.level), |half| {
            let copula = self.copula_within(half, [-depth, depth], exec)?;
            let solver = Solver { copula: &copula, effort: Effort::of(half), exec };
            Exec::SERIAL.map(whole.iter(), |(found, [all, slope], hint)| {
                exec.advance(0.3 / (PARTS * whole.len()) as f64);
                let own = log(solver, &alike(found.rarity)?, half, hint)?.0;
                Ok((found.rarity + (own - all) / slope).max(found.rarity / 4.0))
            })
        })?;

        let episodes = record.with_severities(&alike(1.0)?, |own| Clusters::new(own, 1.0))?;
        exec.map(self.margins.iter(), |margin| {
            let own = Exec::SERIAL
                .map(Rows::needed_for(request.level), |half| Quantiles::new(margin, half))?;
            let levels = whole.iter().enumerate().map(|(i, (found, ..))| {
                let half = |h: usize| own[h].at(halves[h][i]);
                let (value, halves) = request.estimate(nearest(margin, found.rarity), &half);
                Level {
                    value,
                    halves,
                    shortfall: f64::NAN,
                    period: found.log_period.exp(),
                    rarity: found.rarity,
                    check: None,
                }
            });
            Curve::new(memory::collect(levels)?, &episodes, &|peak| nearest(margin, peak))
        })
    }
}

/// The best of some steps along secants, from a rarity that is about high enough.
fn search(log_period: &dyn Fn(f64) -> Result<f64>, wanted: f64, start: f64) -> Result<Found> {
    let mut last = Found { rarity: start, log_period: log_period(start)? };
    let (mut best, mut anchor, mut slope) = (last, last, 1.0);
    let miss = |found: Found| found.log_period - wanted;
    for _ in 0..MOST_TRIES {
        if miss(best).abs() < NEAR {
            break;
        }
        let rarity = (last.rarity - miss(last) / slope).clamp(last.rarity / 2.0, last.rarity + 2.0);
        last = Found { rarity, log_period: log_period(rarity)? };
        let (rise, run) = (last.log_period - anchor.log_period, last.rarity - anchor.rarity);
        if rise.abs() > APART || run.abs() > APART {
            (anchor, slope) =
                (last, if rise.is_finite() { (rise / run).clamp(0.2, 1e3) } else { slope });
        }
        if miss(last).abs() < miss(best).abs() {
            best = last;
        }
    }
    Ok(best)
}
