//! Probabilities with their intervals, and what the record says of each question.

use super::chance::{Effort, Hint, Solver};
use super::episodes::Clusters;
use super::event::{Event, DEEPEST};
use super::record::Record;
use super::severity::Clock;
use super::{given, JointModel, Question};
use crate::normal;
use crate::time::replicates::{Estimate, Rows, PARTS};
use crate::{memory, Exec, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    /// The log of the event's chance among the rows that are given. It is NaN if there are none.
    pub log: Estimate,
    /// That together with what is given, among all rows.
    pub joint: f64,
    /// What each replicate has for `log`.
    pub halves: [f64; PARTS],
    /// Whether its count has moved it from the copula's.
    pub is_counted: bool,
    /// The rows that have all its variables and what is given, and those in which it happened.
    pub among: f64,
    pub observed: f64,
    /// Its lifts at a lower level and at its own, if they point to a physical limit.
    pub collapse: Option<[f64; 2]>,
    /// The mean number of rows in an episode, and from one to the next. They need a clock.
    pub length: f64,
    pub wait: f64,
}

impl JointModel<'_> {
    pub fn answer(
        &self,
        questions: &[Question],
        level: Option<f64>,
        clock: Option<&Clock>,
        exec: Exec,
    ) -> Result<Vec<Answer>> {
        let (found, record) =
            (self.chances(questions, level, exec.part(0.9))?, Record::new(self, clock, exec)?);
        exec.map(questions.iter().zip(found), |(question, ([own, joint], halves))| {
            exec.advance(0.1 / questions.len() as f64);
            record.with_severities(question, |severities| {
                let anchor = self.anchor(&record, question, severities, own, exec)?;
                let value = anchor.moved(own, Rows::All);
                let halves = std::array::from_fn(|h| anchor.moved(halves[h], Rows::Replicate(h)));
                let mut log = Estimate::at(level, value, &|h| halves[h]);
                log.upper = log.upper.clamp(f64::NEG_INFINITY, 0.0);
                let is_counted = value.is_finite() && value != own;
                let [length, wait] = match severities.known.ticks {
                    Some(_) => Clusters::new(severities, 1.0)
                        .map(|own| [own.length(1.0), own.log_wait(1.0, -value).exp()])?,
                    None => [f64::NAN; 2],
                };
                Ok(Answer {
                    log,
                    joint: if is_counted { joint + value - own } else { joint },
                    halves,
                    is_counted,
                    among: severities.known.size as f64,
                    observed: record.observed(question)?,
                    collapse: anchor.collapse(value, &record, question).filter(|_| !is_counted),
                    length,
                    wait,
                })
            })
        })
    }

    /// Under the copula, the two [`logs`](Self::logs) of each question, and the first in each half.
    fn chances(
        &self,
        questions: &[Question],
        level: Option<f64>,
        exec: Exec,
    ) -> Result<Vec<([f64; 2], [f64; PARTS])>> {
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
            ([own, joint], std::array::from_fn(|h| half(h).unwrap_or(own)))
        }))
    }

    /// For each of some like questions, the log of its chance among the rows that are given, and
    /// among all rows.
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

    /// The sets of variables that are independent of each other.
    pub fn pieces(&self, exec: Exec) -> Result<Vec<Vec<usize>>> {
        self.copula(exec)?.pieces(0..self.margins.len())
    }
}
