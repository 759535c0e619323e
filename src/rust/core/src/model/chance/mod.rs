//! The chance of an event under a copula. Independent pieces are taken one by one.
//!
//! The integrals are sampled with fixed seeds, so a question always gets the same answer.

mod all;
mod conditional;
mod importance;
mod mixture;
mod some;
mod subset;
#[cfg(test)]
mod tests;

pub use importance::{Effort, Generator};
pub use mixture::Mixture;
pub use some::{meet_one, Draws};
pub use subset::{Particles, Region};

use self::all::All;
use self::importance::Component;
use super::copula::Copula;
use super::event::{Bound, Event};
use crate::normal;
use crate::{memory, sort, Exec, Result};

/// What one integral learnt, for like ones to start from.
pub type Hint = Vec<Component>;

/// Finds chances under one copula.
#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub copula: &'a Copula,
    pub effort: Effort,
    pub exec: Exec<'a>,
}

impl Solver<'_> {
    /// The log of an event's chance with each of some counts for its `at_least`. They share their
    /// draws.
    pub fn logs(
        self,
        event: &mut Event,
        counts: &[usize],
        like: &[Component],
    ) -> Result<(Vec<f64>, Hint)> {
        let (mut logs, mut hint) = (memory::filled(f64::NEG_INFINITY, counts.len())?, Hint::new());
        let (mut order, mut shared) = (memory::collect(0..counts.len())?, Vec::new());
        sort::by_key(&mut order, |&i| std::cmp::Reverse(counts[i]))?;
        for i in order {
            event.at_least = counts[i];
            let Some(event) = event.simplified()? else { continue };
            if event.at_least == 0 {
                (logs[i], hint) = self.all(&event.required, like)?;
                continue;
            }
            if shared.is_empty() {
                shared = self.at_least(&event)?;
            }
            logs[i] = shared[event.at_least - 1].ln();
        }
        Ok((logs, hint))
    }

    /// The log of the chance that all of some bounds are met, of which the rarest come first.
    pub fn all(self, bounds: &[Bound], like: &[Component]) -> Result<(f64, Hint)> {
        let (log, hint) = self.by_pieces(bounds, like)?;
        Ok((log + self.lowered_by_pair(bounds)?, hint))
    }

    /// If the bounds hold the copula's pair, the log of the factor by which its own copula makes
    /// those two rarer. The chance of the others, given them, stays as it is.
    fn lowered_by_pair(self, bounds: &[Bound]) -> Result<f64> {
        let Some((pair, copula)) = &self.copula.pair else { return Ok(0.0) };
        let [first, second] = within(pair, bounds)?[..] else { return Ok(0.0) };
        let renamed = [first, second]
            .map(|own| Bound { variable: usize::from(own.variable == pair[1]), ..own });
        let own = Solver { copula, ..self }.by_pieces(&renamed, &[])?.0;
        Ok((own - self.by_pieces(&[first, second], &[])?.0).min(0.0))
    }

    fn by_pieces(self, bounds: &[Bound], like: &[Component]) -> Result<(f64, Hint)> {
        let (mut log, mut hint) = (0.0, Hint::new());
        for piece in self.copula.pieces(bounds.iter().map(|bound| bound.variable))? {
            let own = within(&piece, bounds)?;
            if let [only] = own[..] {
                log += normal::log_tail(only.depth());
            } else {
                let joint =
                    self.copula.select(own.iter().map(|bound| bound.variable), self.exec)?;
                let found = All::new(&joint, &own)?.log_chance(like, self.effort, self.exec)?;
                (log, hint) = (log + found.0, found.1);
            }
        }
        Ok((log, hint))
    }

    /// For a simplified event, the chances with `at_least` from 1 to its own.
    pub fn at_least(self, event: &Event) -> Result<Vec<f64>> {
        let pieces = self.copula.pieces(event.bounds().map(|bound| bound.variable))?;
        // The chances of at least 0, 1, 2 and so on in the pieces so far.
        let mut total = memory::filled(0.0, event.at_least + 1)?;
        total[0] = 1.0;
        for piece in &pieces {
            let (required, counted) =
                (within(piece, &event.required)?, within(piece, &event.counted)?);
            // A piece that stands alone never needs its chance of no count.
            let none = if pieces.len() > 1 { self.all(&required, &[])?.0.exp() } else { 1.0 };
            let own = Event { at_least: event.at_least.min(counted.len()), required, counted };
            total = add_counts(&total, &self.counts(own, none)?)?;
        }
        memory::collect(total[1..].iter().map(|chance| chance.min(1.0)))
    }

    /// In one piece, `none` and then the chances with `at_least` from 1 to the event's own.
    fn counts(self, mut event: Event, none: f64) -> Result<Vec<f64>> {
        let mut chances = vec![none];
        if event.counted.is_empty() {
            return Ok(chances);
        }
        let wants_all = event.at_least == event.counted.len();
        let mut bounds = memory::gather(event.bounds().copied())?;
        Bound::sort(&mut bounds);
        let all = (wants_all || !self.effort.is_rough).then(|| self.all(&bounds, &[]));
        let all = all.transpose()?.map(|found| found.0.exp());
        event.at_least -= usize::from(wants_all);
        if event.at_least > 0 {
            let joint =
                self.copula.select(event.bounds().map(|bound| bound.variable), self.exec)?;
            let found = some::chances(
                Region { joint: &joint, event: &event },
                all,
                self.effort,
                self.exec,
            )?;
            memory::extend(&mut chances, found.into_iter())?;
        }
        memory::extend(&mut chances, all.filter(|_| wants_all).into_iter())?;
        Ok(chances)
    }
}

fn within(piece: &[usize], bounds: &[Bound]) -> Result<Vec<Bound>> {
    memory::gather(
        bounds.iter().copied().filter(|bound| piece.binary_search(&bound.variable).is_ok()),
    )
}

/// The chances that two independent counts sum to at least 0, 1, 2 and so on, from their own.
fn add_counts(first: &[f64], second: &[f64]) -> Result<Vec<f64>> {
    let own = |count: usize| second.get(count).map_or(0.0, |&chance| chance.min(second[0]));
    memory::collect((0..first.len()).map(|sum| {
        let fewer = (0..sum.min(second.len()))
            .map(|count| (own(count) - own(count + 1)).max(0.0) * first[sum - count]);
        fewer.sum::<f64>() + own(sum) * first[0]
    }))
}
