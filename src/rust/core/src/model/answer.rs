//! Probabilities with their intervals, and what the data and the model say of each question.

use super::chance::{Effort, Hint, Solver};
use super::check::{Check, Severities, LOWER_ROWS};
use super::episodes::{Clock, Clusters};
use super::event::{Event, DEEPEST};
use super::{given, Beyond, JointModel, Question, Units};
use crate::normal;
use crate::time::replicates::{Estimate, Rows, PARTS};
use crate::{memory, Exec, Result};

/// How the dependence of some variables goes on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Lasts,
    Mixed,
    Fades,
}

/// The logs of the chances that a question's event happens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    /// Among the rows that are given. It is NaN if there are none.
    pub log: Estimate,
    /// Together with what is given, among all rows.
    pub joint: f64,
    /// What each replicate has for `log`.
    pub halves: [f64; PARTS],
}

/// What the record says of a question.
pub struct Seen {
    /// The rows that have all its variables and what is given, and those in which its event
    /// happened.
    pub among: f64,
    pub observed: f64,
    /// Of the event itself and, if that is too rare to judge, the worst at lower levels.
    pub checks: [Option<Check>; 2],
    /// The log of how many times likelier it is than under independence: at the least, in the
    /// record at lower levels, and in the model at its own. NaN unless it is rare and needs all.
    pub lifts: [f64; 2],
    /// The answer's log, with an interval that also reaches as far as those checks point.
    pub log: Estimate,
    /// The mean number of rows in an episode, and from one to the next. They need a clock.
    pub length: f64,
    pub wait: f64,
}

impl JointModel<'_> {
    pub fn answer(
        &self,
        questions: &[Question],
        level: Option<f64>,
        exec: Exec,
    ) -> Result<Vec<Answer>> {
        // Questions that differ only in `at_least` share their draws.
        let starts =
            (0..questions.len()).filter(|&i| i == 0 || !questions[i].is_like(&questions[i - 1]));
        let starts = memory::gather(starts.chain([questions.len()]))?;
        let runs = memory::collect(starts.windows(2).map(|ends| &questions[ends[0]..ends[1]]))?;
        let copula = self.copula(exec)?;
        let solver = Solver { copula, effort: Effort::of(Rows::All), exec };
        let whole = exec.map(runs.iter(), |run| {
            exec.advance(level.map_or(1.0, |_| 0.3) / runs.len() as f64);
            self.logs(solver, run, Rows::All, &Hint::new())
        })?;
        let halves = exec.map(Rows::needed_for(level), |half| {
            let limits = questions
                .iter()
                .flat_map(|q| q.limits().map(|limit| self.rarity(limit, q.units, half)));
            let scores =
                limits.map(|rarity| normal::score_of_log(-rarity)).filter(|z| z.abs() < DEEPEST);
            let ends = scores.fold([0f64; 2], |[low, high], z| [low.min(z), high.max(z)]);
            let copula = self.copula_within(half, ends, exec)?;
            let (solver, mut logs) =
                (Solver { copula: &copula, effort: Effort::of(half), exec }, Vec::new());
            for (run, (_, hint)) in runs.iter().zip(&whole) {
                exec.advance(0.7 / (PARTS * runs.len()) as f64);
                memory::extend(&mut logs, self.logs(solver, run, half, hint)?.0.into_iter())?;
            }
            Ok(logs)
        })?;
        memory::gather(whole.iter().flat_map(|run| &run.0).enumerate().map(|(i, &[own, joint])| {
            // A half in which what is given cannot happen has no opinion.
            let half = |h: usize| Some(halves.get(h)?[i][0]).filter(|log| !log.is_nan());
            let halves = std::array::from_fn(|h| half(h).unwrap_or(own));
            let mut log = Estimate::at(level, own, &|h| halves[h]);
            log.upper = log.upper.clamp(f64::NEG_INFINITY, 0.0);
            Answer { log, joint, halves }
        }))
    }

    /// Sets each answer beside the record, and widens its interval at a `level` to match.
    pub fn seen(
        &self,
        questions: &[Question],
        answers: &[Answer],
        level: Option<f64>,
        clock: Option<&Clock>,
        exec: Exec,
    ) -> Result<Vec<Seen>> {
        let (rarities, copula) = (self.rarities(exec)?, self.copula(exec)?);
        let solver = Solver { copula, effort: Effort::of(Rows::Replicate(0)), exec };
        exec.map(questions.iter().zip(answers), |(question, answer)| {
            exec.advance((questions.len() as f64).recip());
            let [among, observed] = self.observed(question)?;
            let mut severities = self.severities(question, &rarities)?;
            let own = Check {
                observed,
                expected: among * answer.log.value.exp(),
                ..severities.check(1.0, answer.log.value.exp())
            };
            // No row can be counted above a level that lies among tied largest values.
            let can_count = question.units == Units::Data
                || self.margins.iter().all(|margin| margin.beyond == Beyond::Tail);
            let is_joint = can_count && question.limits().count() > 1;
            let is_rare = own.observed.max(own.expected) < LOWER_ROWS[0] as f64 / 2.0;
            let lower = match is_rare && is_joint {
                true => self.check_lower(solver, question, &mut severities)?,
                false => Vec::new(),
            };
            let worst =
                lower.iter().map(|own| own.1).max_by(|a, b| a.misfit().total_cmp(&b.misfit()));
            let (checks, rarity) =
                ([can_count.then_some(own), worst], self.rarity_if_independent(question));
            let seen =
                lower.iter().map(|(level, own)| own.least_log() - among.ln() + level * rarity);
            let lifts = [seen.fold(f64::NAN, f64::max), answer.log.value + rarity];
            let all = lower.into_iter().chain((is_joint && !is_rare).then_some((1.0, own)));
            let log = all.fold(answer.log, |log, (share, own)| {
                level.map_or(log, |level| own.widen(log, share, level))
            });
            let clusters = clock
                .map(|clock| Clusters::new(&severities.values, Some(clock), 1.0))
                .transpose()?;
            let [length, wait] = clusters.map_or([f64::NAN; 2], |own| {
                [own.length(1.0), own.log_wait(1.0, -answer.log.value).exp()]
            });
            Ok(Seen { among, observed, checks, lifts, log, length, wait })
        })
    }

    /// NaN unless the question is that all its variables are above their values.
    fn rarity_if_independent(&self, question: &Question) -> f64 {
        match question.at_least == question.limits().count() {
            true => question.limits().map(|own| self.rarity(own, question.units, Rows::All)).sum(),
            false => f64::NAN,
        }
    }

    /// The checks of a question's event at lower levels, each after the share of its rarities.
    fn check_lower(
        &self,
        solver: Solver,
        question: &Question,
        severities: &mut Severities,
    ) -> Result<Vec<(f64, Check)>> {
        let rarities =
            |limits: &[(usize, f64)], factor: f64| {
                memory::collect(limits.iter().map(|&limit| {
                    (limit.0, factor * self.rarity(limit, question.units, Rows::All))
                }))
            };
        let mut checks = Vec::new();
        for rows in LOWER_ROWS {
            let Some(level) = severities.level_of(rows).filter(|&level| level > 0.0 && level < 1.0)
            else {
                continue;
            };
            let lower = Question {
                below: rarities(&question.below, 1.0)?,
                given: rarities(&question.given, 1.0)?,
                ..Question::new(rarities(&question.above, level)?, question.at_least, Units::Rarity)
            };
            let log = self.logs(solver, &[lower], Rows::All, &Hint::new())?.0[0][0];
            checks.push((level, severities.check(level, log.exp())));
        }
        Ok(checks)
    }

    /// The two logs of an [`Answer`] to each of some like questions.
    pub(super) fn logs(
        &self,
        solver: Solver,
        run: &[Question],
        rows: Rows,
        like: &Hint,
    ) -> Result<(Vec<[f64; 2]>, Hint)> {
        let counts = memory::collect(run.iter().map(|question| question.at_least))?;
        let given = self.bounds(&run[0].given, 1.0, run[0].units, rows)?;
        let event = self.event(&run[0], rows)?;
        let (logs, hint) = given::joint_logs(solver, event, &given, &counts, like)?;
        let mut condition = Event { required: given, counted: Vec::new(), at_least: 0 };
        let among = solver.logs(&mut condition, &[0], &[])?.0[0];
        let joint = logs.into_iter().map(|log| log.min(among));
        Ok((memory::collect(joint.map(|log| [log - among, log]))?, hint))
    }

    /// The sets of variables that are independent of each other, and the kind of each.
    pub fn pieces(&self, exec: Exec) -> Result<Vec<(Vec<usize>, Kind)>> {
        let copula = self.copula(exec)?;
        let lasts = Exec::SERIAL.map(self.learnt.iter(), |own| {
            own.as_ref().map_or(Ok(false), |own| own.link.lasts())
        })?;
        memory::collect(copula.pieces(0..self.margins.len())?.into_iter().map(|piece| {
            let kind = match copula.lasting_pairs(&piece, &lasts) {
                [0, _] => Kind::Fades,
                [some, all] if some == all => Kind::Lasts,
                _ => Kind::Mixed,
            };
            (piece, kind)
        }))
    }

    /// The number of rows that a question is asked of, and of those in which its event happened.
    fn observed(&self, question: &Question) -> Result<[f64; 2]> {
        let limits = |limits: &[(usize, f64)]| {
            memory::collect(limits.iter().map(|&(j, value)| match question.units {
                Units::Data => (self.data.columns()[j], value),
                Units::Quantile => (self.data.columns()[j], self.margins[j].observed(value)),
                Units::Rarity => {
                    (self.data.columns()[j], self.margins[j].observed(-(-value).exp_m1()))
                }
            }))
        };
        let (above, below) = (limits(&question.above)?, limits(&question.below)?);
        let given = limits(&question.given)?;
        let is_given = |&row: &usize| given.iter().all(|(column, value)| column.get(row) > *value);
        let asked = (0..self.data.nrows()).filter(is_given).filter(|&row| self.is_complete(row));
        Ok(asked.fold([0.0; 2], |[among, observed], row| {
            let mut missed = above.iter().filter(|(column, value)| column.get(row) <= *value);
            let happened = missed.nth(above.len() - question.at_least).is_none()
                && below.iter().all(|(column, value)| column.get(row) <= *value);
            [among + 1.0, observed + f64::from(u8::from(happened))]
        }))
    }

    pub(super) fn is_complete(&self, row: usize) -> bool {
        self.data.columns().iter().all(|column| !column.get(row).is_nan())
    }
}
