//! The learning of one group, given the links of the others.

use super::counts::Cells;
use super::expected::Expected;
use super::posterior::Posterior;
use super::report::Report;
use super::scoring::Data;
use super::simulated::{corrected, Simulated};
use super::tally::Tally;
use crate::model::fit::{Bulk, Dependence, Factor, Learnt};
use crate::model::laws::{Parameters, Shape};
use crate::time::replicates::Rows;
use crate::{memory, sort, Exec, Result};

/// Each subset costs a pass over the rows, and four reach all members of most nested groups.
const MOST_SUBSETS: usize = 4;
/// A group lies within another that has over this share of its members. A border is seldom exact.
const WITHIN: f64 = 0.75;
/// By how much a link of its own must lower the misfit of a nested group. At half of this, groups
/// whose dependence fades got shocks. The bar is high since a shock weakens its members' dependence
/// on all else, and a question about them alone has a lower one.
const PRICE: f64 = 15.0;

/// A link, with its share `across` as in [`Learnt`]. It is what the other groups need to know of
/// one that has a shock.
pub type State = (Parameters, f64);

pub struct Learner<'a> {
    /// That of its piece, and its position among the groups of that.
    bulk: &'a Bulk<'a>,
    pub at: usize,
    tally: Option<Tally>,
    fitted: Option<(Posterior, Vec<Cells>)>,
}

impl<'a> Learner<'a> {
    pub fn new(bulk: &'a Bulk<'a>, at: usize) -> Self {
        Learner { bulk, at, tally: None, fitted: None }
    }

    fn factor(&self) -> &'a Factor {
        self.bulk.factor(self.at)
    }

    /// Whether another group is smaller, and nearly all within it.
    fn holds(&self, other: usize) -> bool {
        other > self.at && self.bulk.factor(other).share_in(self.factor()) > WITHIN
    }

    /// An outer group starts with the Gaussian link of the bulk.
    pub fn start(&self) -> Option<State> {
        let link = Parameters::start(Shape::Gaussian, self.bulk.strength(self.at, 1.0, Rows::All));
        (!self.factor().is_nested).then_some((link, 1.0))
    }

    /// Fits its link once. A group without a shock gets none unless its counts demand one that can
    /// last, since correlations can nearly stand in for one that fades.
    pub fn fit(&mut self, states: &[Option<State>], exec: Exec) -> Result<Option<State>> {
        self.count(states, exec)?;
        let (own, tally) = (states[self.at], self.tally.as_ref().expect("it has been counted"));
        let Some(data) = tally.data() else { return Ok(own) };
        let across = self.bulk.across(self.at, &tally.subsets)?;
        // A link describes its members apart from the shocks within it, which have their own.
        let others =
            memory::collect(states.iter().enumerate().map(|(g, state)| match g == self.at {
                true => state.map(|(link, _)| (link, across)),
                false => state.filter(|_| !self.holds(g)),
            }))?;
        let simulated = self.simulate(&others, data, exec)?;
        let (before, corrections) = match own {
            Some((link, _)) => (f64::INFINITY, simulated.corrections(&link, data)?),
            None => (simulated.misfit(data)?, Vec::new()),
        };
        if before < PRICE {
            return Ok(None);
        }
        let counts = corrected(memory::copy(data.counts)?, &corrections);
        let (data, like) =
            (Data { counts: &counts, ..data }, self.fitted.as_ref().map(|own| &own.0));
        let strength = self.bulk.strength(self.at, across, Rows::All);
        // Its members would leave a link that fades for any other that lasts.
        let must_last = own.is_some() && self.factor().is_nested;
        let posterior = Posterior::new(data, strength, like, must_last, exec)?;
        let link = posterior.median();
        self.fitted = Some((posterior, corrections));
        let after = || -> Result<f64> {
            Ok(data.misfit(&Expected::new(&link, data.design, &counts, None)?.cells, |_, _| 0.0))
        };
        let is_kept = own.is_some() || (!link.shape.fades() && before - after()? >= PRICE);
        Ok(is_kept.then_some((link, across)))
    }

    fn count(&mut self, states: &[Option<State>], exec: Exec) -> Result<()> {
        let subsets = self.subsets(states)?;
        if self.tally.as_ref().map(|tally| &tally.subsets) != Some(&subsets) {
            self.tally = Some(Tally::new(self.bulk.scores, &self.factor().counted, subsets, exec)?);
        }
        Ok(())
    }

    /// Its counts in the model that has some states.
    fn simulate(&self, states: &[Option<State>], data: Data, exec: Exec) -> Result<Simulated> {
        let shocks = memory::gather((0..states.len()).filter(|&g| states[g].is_some()))?;
        let dependence = Dependence::new(self.bulk, &shocks, &self.factor().counted, exec)?;
        let links = memory::gather(states.iter().flatten().copied())?;
        let parameters = dependence.parameters(&links, Rows::All, exec)?;
        Simulated::new(parameters, data, states[self.at].is_none(), exec)
    }

    /// Sets of the counted members, no two of which share the shock of a group within it. If there
    /// is no such pair, all are counted.
    fn subsets(&self, states: &[Option<State>]) -> Result<Vec<u32>> {
        let counted = &self.factor().counted;
        let smaller = (0..states.len()).filter(|&g| states[g].is_some() && self.holds(g));
        let bits = |g: usize| {
            let held = (0..counted.len()).filter(|&i| self.bulk.factor(g).holds(counted[i]));
            held.map(|i| 1 << i).sum()
        };
        let smaller: Vec<u32> = memory::gather(smaller.map(bits))?;
        let (mut subsets, mut uses) = (Vec::new(), memory::filled(0, counted.len())?);
        for _ in 0..MOST_SUBSETS {
            let mut order = memory::collect(0..counted.len())?;
            sort::by_key(&mut order, |&i| (uses[i], i))?;
            let mut subset = 0u32;
            for i in order {
                if smaller.iter().all(|group| group >> i & 1 == 0 || group & subset == 0) {
                    (subset, uses[i]) = (subset | 1 << i, uses[i] + 1);
                }
            }
            if subset.count_ones() > 1 && !subsets.contains(&subset) {
                subsets.push(subset);
            }
        }
        Ok(if subsets.is_empty() { Tally::whole(counted.len()) } else { subsets })
    }

    /// Its link with any replicates. With nothing to count, each has the Gaussian link of its bulk.
    pub fn learnt(
        &self,
        state: Option<State>,
        wants_replicates: bool,
        exec: Exec,
    ) -> Result<Option<Learnt>> {
        let Some((link, across)) = state else { return Ok(None) };
        let data = self.tally.as_ref().and_then(|tally| Some((tally, tally.data()?)));
        let replicates = match data.zip(self.fitted.as_ref()) {
            _ if !wants_replicates => Vec::new(),
            Some(((tally, data), (posterior, corrections))) => {
                let counts = |rows: Rows| Ok(corrected(tally.of(rows)?, corrections));
                posterior.replicates(data, self.factor().id as u64, counts, exec)?
            }
            None => memory::collect(Rows::replicates().map(|rows| {
                Parameters::start(Shape::Gaussian, self.bulk.strength(self.at, across, rows))
            }))?,
        };
        Ok(Some(Learnt { link, replicates, across }))
    }

    pub fn report(
        &mut self,
        learnt: Option<&Learnt>,
        states: &[Option<State>],
        exec: Exec,
    ) -> Result<Report> {
        self.count(states, exec)?;
        let Some(data) = self.tally.as_ref().and_then(Tally::data) else {
            return Report::new(learnt, None);
        };
        let simulated = self.simulate(states, data, exec)?;
        Report::new(learnt, Some((data, &simulated)))
    }
}
