//! The copula of a question's variables.
//!
//! The groups' model pools what many variables say, which a short record needs. But it can miss a
//! pattern that only these have. So their own counts are set beside it, and beside a model that is
//! learnt from them alone. The choice depends on the variables and not on their levels, so all
//! answers about the same variables come from one copula.
//!
//! One link cannot say that a sum is high with either of two parts, which are seldom high together.
//! So the least dependent pair may have its own model too. That only ever lowers a chance, since
//! what is common for one pair need not be for all.

use super::counts::BINS;
use super::scoring::Data;
use super::simulated::Simulated;
use super::tally::Tally;
use super::{learn_from, Wants};
use crate::model::copula::CopulaParameters;
use crate::model::fit::{counted, Bulk, Dependence, Learnt, Plan, Scores};
use crate::model::{Estimator, Sample};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, Exec, Result, Sets};

/// Under this misfit for each bin of the counts, no other model is tried. Chance stays under it
/// about three times in four.
const GATE: f64 = 1.5;
/// By how much their own model must lower it. With less, real records are predicted worse, since
/// their few largest storms mislead.
const PRICE: f64 = 5.0;

/// The copula of the asked variables under one set of groups.
struct Candidate {
    /// The members of each group that has a shock, and what it has learnt.
    groups: Sets,
    learnt: Vec<Learnt>,
    dependence: Dependence,
}

impl Candidate {
    fn new(bulk: &Bulk, learnt: Vec<Option<Learnt>>, exec: Exec) -> Result<Candidate> {
        let shocks = memory::gather((0..learnt.len()).filter(|&g| learnt[g].is_some()))?;
        Ok(Candidate {
            groups: Sets::from_slices(shocks.iter().map(|&g| &bulk.factor(g).members[..]))?,
            learnt: memory::gather(learnt.into_iter().flatten())?,
            dependence: Dependence::new(bulk, &shocks, &bulk.scores.plan.asked, exec)?,
        })
    }

    fn parameters(&self, rows: Rows, exec: Exec) -> Result<CopulaParameters> {
        let links = memory::collect(self.learnt.iter().map(|own| own.of(rows)))?;
        self.dependence.parameters(&links, rows, exec)
    }

    /// On the counts of the variables at some `positions`.
    fn misfit(&self, positions: &[usize], data: Data, exec: Exec) -> Result<f64> {
        let parameters = self.parameters(Rows::All, exec)?.select(&counted(positions)?)?;
        Simulated::new(parameters, data, true, exec)?.misfit(data)
    }

    /// The own model of those variables, if their misfit is over a `gate`.
    fn rival(
        &self,
        scores: &Scores,
        positions: &[usize],
        gate: f64,
        wants: Wants,
        exec: Exec,
    ) -> Result<Option<Rival>> {
        let columns = memory::collect(positions.iter().map(|&at| scores.plan.asked[at]))?;
        // A group that stands alone has been learnt from just these counts.
        if columns.len() < 2 || self.groups.iter().eq([&columns[..]]) {
            return Ok(None);
        }
        let counted = counted(&columns)?;
        let tally = Tally::new(scores, &counted, Tally::whole(counted.len()), exec)?;
        let Some(data) = tally.data() else { return Ok(None) };
        let before = self.misfit(positions, data, exec)?;
        if before <= gate {
            return Ok(None);
        }
        let scores = scores.alone(&columns, exec)?;
        let learnt = learn_from(&scores, wants, exec.part(0.0))?.into_iter().map(|own| own.0);
        let model = Candidate::new(&Bulk::asked(&scores, exec)?, memory::collect(learnt)?, exec)?;
        let after = model.misfit(&memory::collect(0..columns.len())?, data, exec)?;
        Ok(Some(Rival { model, log_odds: (before - after) / PRICE - 1.0 }))
    }
}

/// The own model of some variables.
struct Rival {
    model: Candidate,
    /// At which the replicates take it. They are even at its price.
    log_odds: f64,
}

impl Rival {
    /// The replicates take their turns in steps of ten, so that the choice does not follow time.
    fn chosen(&self, rows: Rows) -> Option<&Candidate> {
        let level = match rows {
            Rows::All => 0.5,
            Rows::Replicate(half) => ((half * 10 % PARTS) as f64 + 0.5) / PARTS as f64,
        };
        (self.log_odds > (level / (1.0 - level)).ln()).then_some(&self.model)
    }
}

pub struct Fitted {
    pooled: Candidate,
    own: Option<Rival>,
    /// That of the least dependent pair, after their positions.
    pair: Option<([usize; 2], Rival)>,
}

impl Fitted {
    /// The copula of the variables that a plan asks about. `learnt` is what
    /// [`learn`](super::learn) gave, and the sample has the plan's columns. Unless something is
    /// wanted of an `own` model, it is always that of the groups.
    pub fn new(
        plan: Plan,
        learnt: Vec<Option<Learnt>>,
        sample: &Sample,
        own: Option<Wants>,
        exec: Exec,
    ) -> Result<Fitted> {
        let scores = Scores::new(plan, sample, exec)?;
        let pooled = Candidate::new(&Bulk::asked(&scores, exec)?, learnt, exec)?;
        let Some(wants) = own else { return Ok(Fitted { pooled, own: None, pair: None }) };
        let all = memory::collect(0..scores.plan.asked.len())?;
        let own =
            pooled.rival(&scores, &all, GATE * all.len().min(BINS - 1) as f64, wants, exec)?;
        // A pair's model is tried only if it could win.
        let pair = match scores.weakest_pair()? {
            Some(pair) => pooled.rival(&scores, &pair, PRICE, wants, exec)?.map(|own| (pair, own)),
            None => None,
        };
        Ok(Fitted { pooled, own, pair })
    }

    fn candidate(&self, rows: Rows) -> &Candidate {
        self.own.as_ref().and_then(|own| own.chosen(rows)).unwrap_or(&self.pooled)
    }

    /// Whether the estimate is that of the variables alone.
    pub fn is_own(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.log_odds > 0.0)
    }

    /// The positions of the pair whose own model the estimate has, if any.
    pub fn own_pair(&self) -> &[usize] {
        self.pair.as_ref().filter(|own| own.1.log_odds > 0.0).map_or(&[], |own| &own.0)
    }

    /// The members of the group of each shock in the estimate.
    pub fn groups(&self) -> &Sets {
        &self.candidate(Rows::All).groups
    }
}

impl Estimator for Fitted {
    fn parameters(&self, rows: Rows, exec: Exec) -> Result<CopulaParameters> {
        self.candidate(rows).parameters(rows, exec)
    }

    fn pair(&self, rows: Rows, exec: Exec) -> Result<Option<([usize; 2], CopulaParameters)>> {
        let chosen = self.pair.as_ref().and_then(|(pair, own)| Some((*pair, own.chosen(rows)?)));
        chosen.map(|(pair, own)| Ok((pair, own.parameters(rows, exec)?))).transpose()
    }
}
