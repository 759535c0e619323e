//! Events, in normal scores.

use crate::{memory, Result};

/// That a variable is above a score, or not above it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub variable: usize,
    pub score: f64,
    /// 1 for above, and −1 for below.
    pub side: f64,
}

impl Bound {
    /// The score of its chance: the larger, the rarer.
    pub fn depth(&self) -> f64 {
        self.side * self.score
    }

    /// Puts the rarest first. Nothing then depends on the order in which they were given. Bounds
    /// that are about as rare go by their variables, so that like events get like draws.
    pub fn sort(bounds: &mut [Bound]) {
        bounds.sort_unstable_by_key(|bound| ((-8.0 * bound.depth()) as i32, bound.variable));
    }

    /// By how much a variable's score meets it.
    pub fn slack(&self, score: f64) -> f64 {
        self.side * (score - self.score)
    }
}

/// A bound that is rarer than this score, 1e-198, is never met. The tables end soon after.
pub const DEEPEST: f64 = 30.0;

/// All of some bounds are met, and at least so many of some others. No variable has two.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub required: Vec<Bound>,
    pub counted: Vec<Bound>,
    pub at_least: usize,
}

impl Event {
    /// The same without the bounds that are always or never met. None if it cannot happen.
    pub fn simplified(&self) -> Result<Option<Event>> {
        let is_open = |bound: &Bound| bound.depth().abs() < DEEPEST;
        let sure = self.counted.iter().filter(|bound| bound.depth() <= -DEEPEST).count();
        let mut required = memory::gather(self.required.iter().copied().filter(is_open))?;
        let mut counted = memory::gather(self.counted.iter().copied().filter(is_open))?;
        let mut at_least = self.at_least.saturating_sub(sure);
        if at_least > counted.len() || self.required.iter().any(|bound| bound.depth() >= DEEPEST) {
            return Ok(None);
        }
        if at_least == counted.len() {
            memory::extend(&mut required, counted.iter().copied())?;
            at_least = 0;
        }
        if at_least == 0 {
            counted.clear();
        }
        Bound::sort(&mut required);
        Bound::sort(&mut counted);
        Ok(Some(Event { required, counted, at_least }))
    }

    /// The required bounds and then the counted ones.
    pub fn bounds(&self) -> impl Iterator<Item = &Bound> + Clone {
        self.required.iter().chain(&self.counted)
    }
}
