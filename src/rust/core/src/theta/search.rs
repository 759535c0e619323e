//! The choice of faces, by stepwise selection with Schwarz's (1978) criterion.

use super::events::{Events, Set};
use super::fit::{fit, Fit};
use super::model::{Model, Move};
use crate::{memory, sort, Exec, Result};

/// A model is a rival if the best is at most 20 times as probable, which is Occam's window (Madigan
/// and Raftery, 1994).
const WINDOW: f64 = 3.0;
/// What a face costs beyond its loadings, as minus the log of its prior odds. Without it one of the
/// many candidates passes by chance in a sixth of the samples. With 3, weak faces are missed.
const FACE_PRICE: f64 = 2.0;
/// So many of the sets that lead most often may be added as faces, and one more for each variable.
/// Others are reached from those, a member at a time.
const LEADING: usize = 12;
/// The least dependence while faces are chosen. Ranks blur the ratios of the top values by about
/// so much, and tighter faces would be added only to follow that noise.
const RESOLUTION: f64 = 0.2;
/// The same once they are chosen. Equal ranks would drive it to zero, where there is no density.
const LEAST_DEPENDENCE: f64 = 0.01;

struct Search<'a> {
    events: &'a Events,
    leading: Vec<Set>,
    singles: Vec<Set>,
    /// What the criterion charges for a loading.
    price: f64,
}

impl Search<'_> {
    fn penalty(&self, model: &Model) -> f64 {
        self.price * model.size() as f64 + FACE_PRICE * model.faces.len() as f64
    }

    fn criterion(&self, fit: &Fit) -> f64 {
        fit.evidence - self.penalty(&fit.model)
    }

    fn in_full(&self, start: Model, least: f64, exec: Exec) -> Result<Fit> {
        let found = fit(start, self.events, least, f64::NEG_INFINITY, exec)?;
        Ok(found.expect("every fit passes this bar"))
    }

    /// The fit after a move from the `best`, if its criterion is at most some `margin` lower.
    fn within(&self, best: &Fit, step: &Move, margin: f64, exec: Exec) -> Result<Option<Fit>> {
        let start = best.model.after(step);
        let bar = self.criterion(best) + self.penalty(&start) - margin;
        fit(start, self.events, RESOLUTION, bar, exec)
    }

    /// A loose face is much like a tighter one beside single variables, and the likelihood rises
    /// only slowly from one to the other. So the model with all of those is fitted in full, and is
    /// a rival whatever its price.
    fn rival(&self, best: &Fit, step: &Move, exec: Exec) -> Result<Option<Fit>> {
        let margin = if step.add == self.singles { f64::INFINITY } else { WINDOW };
        self.within(best, step, margin, exec)
    }

    /// To add or drop all single variables, a face, or one member of a face, or to join two faces.
    fn moves(&self, model: &Model) -> Result<Vec<Move>> {
        let one = |drop: &[Set], add: &[Set]| Move { drop: drop.to_vec(), add: add.to_vec() };
        let mut moves = vec![one(&[], &self.singles), one(&self.singles, &[])];
        for &set in self.leading.iter().chain(&self.singles).chain(&self.events.maximal) {
            memory::push(&mut moves, one(&[], &[set]))?;
        }
        for face in &model.faces {
            memory::push(&mut moves, one(&[face.set], &[]))?;
        }
        let joint = model.faces.iter().filter(|face| face.is_joint()).map(|face| face.set);
        for (at, set) in joint.clone().enumerate() {
            let changed = self.singles.iter().map(|single| (set, set ^ single));
            let joined = joint.clone().take(at).map(|other| (other, set | other));
            for (other, new) in changed.chain(joined).filter(|own| self.events.allows(own.1)) {
                memory::push(&mut moves, one(&[set, other], &[new]))?;
            }
        }
        let sets = memory::collect(moves.iter().map(|own| model.after(own).sets()))?;
        let is_new = |at: usize| sets[at] != model.sets() && !sets[..at].contains(&sets[at]);
        memory::gather(moves.into_iter().enumerate().filter(|own| is_new(own.0)).map(|own| own.1))
    }

    /// The best model, and then its rivals. Each round tries all moves.
    fn climb(&self, mut best: Fit, exec: Exec) -> Result<Vec<Fit>> {
        let mut left = 1.0;
        loop {
            let moves = self.moves(&best.model)?;
            // The number of rounds is not known, so each is taken for a quarter of what is left.
            let share = left / 4.0 / moves.len() as f64;
            left -= left / 4.0;
            let tried = exec.map(moves.into_iter(), |own| {
                exec.advance(share);
                Ok(self.rival(&best, &own, exec)?.map(|fit| (fit, own)))
            })?;
            let mut tried = memory::gather(tried.into_iter().flatten())?;
            sort::by(&mut tried, |a, b| self.criterion(&b.0).total_cmp(&self.criterion(&a.0)))?;
            let helps = tried.partition_point(|own| self.criterion(&own.0) > self.criterion(&best));
            if helps == 0 {
                exec.advance(left);
                let rivals = tried.into_iter().map(|own| own.0);
                return memory::gather([best].into_iter().chain(rivals));
            }
            tried.truncate(helps);
            best = self.take(best, tried, exec)?;
        }
    }

    /// Takes the first of some moves that were `tried` from the `best`, and then each other one
    /// that still brings half of what it promised.
    fn take(&self, mut best: Fit, mut tried: Vec<(Fit, Move)>, exec: Exec) -> Result<Fit> {
        let (before, count) = (self.criterion(&best), tried.len());
        tried.reverse();
        while let Some((found, step)) = tried.pop() {
            let promised = self.criterion(&found) - before;
            let next = if tried.len() + 1 == count {
                Some(found)
            } else if step.add.iter().all(|&set| self.events.allows(set)) {
                self.within(&best, &step, -promised / 2.0, exec)?
            } else {
                None
            };
            if let Some(next) = next.filter(|own| own.model.sets() != best.model.sets()) {
                tried.iter_mut().for_each(|later| later.1.follow(&step));
                best = next;
            }
        }
        Ok(best)
    }
}

/// The best model, and then those that the data cannot rule out beside it.
pub fn select(events: &Events, exec: Exec) -> Result<Vec<Fit>> {
    let d = events.thresholds.len();
    let search = Search {
        events,
        leading: events.leading_sets(LEADING + d)?,
        singles: (0..d).map(|j| 1 << j).collect(),
        price: (events.len() as f64 / events.dispersion).ln_1p() / 2.0,
    };
    let first = search.in_full(Model::new(&events.maximal), RESOLUTION, exec)?;
    let mut fits = search.climb(first, exec)?;
    let best = search.in_full(fits[0].model.clone(), LEAST_DEPENDENCE, exec)?;
    memory::push(&mut fits, best)?;
    fits.rotate_right(1);
    Ok(fits)
}
