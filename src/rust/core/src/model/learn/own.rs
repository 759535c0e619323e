//! The copula of a question's variables.
//!
//! The groups' model pools what many variables say, which a short record needs. But it can miss a
//! pattern that only these have. So their own counts are set beside it, and beside a model that is
//! learnt from them alone. The choice depends on the variables and not on their levels, so all
//! answers about the same variables come from one copula.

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

    fn misfit(&self, data: Data, exec: Exec) -> Result<f64> {
        let whole = self.parameters(Rows::All, exec)?;
        let positions = counted(&memory::collect(0..whole.members.len())?)?;
        Simulated::new(whole.select(&positions)?, data, true, exec)?.misfit(data)
    }
}

pub struct Fitted {
    pooled: Candidate,
    /// With the log odds at which the replicates take it, which are even at its price.
    own: Option<(Candidate, f64)>,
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
        let (mut fitted, asked) = (Fitted { pooled, own: None }, &scores.plan.asked);
        // A group that stands alone has been learnt from just these counts.
        let is_settled = asked.len() < 2 || fitted.groups().iter().eq([&asked[..]]);
        let Some(wants) = own.filter(|_| !is_settled) else { return Ok(fitted) };
        let columns = counted(asked)?;
        let tally = Tally::new(&scores, &columns, Tally::whole(columns.len()), exec)?;
        let Some(data) = tally.data() else { return Ok(fitted) };
        let before = fitted.pooled.misfit(data, exec)?;
        if before > GATE * columns.len().min(BINS - 1) as f64 {
            let scores = scores.of_asked(exec)?;
            let learnt = learn_from(&scores, wants, exec.part(0.0))?.into_iter().map(|own| own.0);
            let own = Candidate::new(&Bulk::asked(&scores, exec)?, memory::collect(learnt)?, exec)?;
            let gain = before - own.misfit(data, exec)?;
            fitted.own = Some((own, gain / PRICE - 1.0));
        }
        Ok(fitted)
    }

    /// The replicates take their turns in steps of ten, so that the choice does not follow time.
    fn candidate(&self, rows: Rows) -> &Candidate {
        let level = match rows {
            Rows::All => 0.5,
            Rows::Replicate(half) => ((half * 10 % PARTS) as f64 + 0.5) / PARTS as f64,
        };
        let is_chosen = |own: &&(_, f64)| own.1 > (level / (1.0 - level)).ln();
        self.own.as_ref().filter(is_chosen).map_or(&self.pooled, |own| &own.0)
    }

    /// Whether the estimate is that of the variables alone.
    pub fn is_own(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.1 > 0.0)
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
}
