//! One model of the rows, behind every probability and every simulated row. It is a factor copula
//! with correlated residuals (Krupskii and Joe, 2013), whose factors are the groups.
//!
//! One part learns the parameters, and the other sees only those, through an [`Estimator`].
//!
//! | Learning | File |
//! |---|---|
//! | Each variable's observed values and its tail | `fit/margin`, `fit/top`, `tails/` |
//! | The same in another climate | `fit/recording` |
//! | The correlations of the normal scores | `fit/bulk`, `fit/correlation`, `fit/polychoric` |
//! | Each variable's shares in the shocks | `fit/shares` |
//! | Shocks and residuals from those | `fit/dependence` |
//! | The link of each group, and a question's own model | `learn/` |
//!
//! | Evaluating | File |
//! |---|---|
//! | The parameters, and the law that results | `copula`, `laws/` |
//! | The chance of an event | `chance/all`, `chance/some` |
//! | Its chance given another | `given` |
//! | What the record says of it | `record`, `severity`, `anchor` |
//! | How many rows it lasts | `episodes` |
//! | The values that have a given chance | `levels/` |
//! | New rows | `draw` |
//! | New years | `years/` |
//! | Intervals | `time/replicates` |

mod anchor;
mod answer;
mod chance;
mod copula;
mod draw;
mod episodes;
mod event;
mod fit;
mod given;
mod laws;
mod learn;
pub mod levels;
pub(crate) mod matrix;
mod record;
mod severity;
pub mod tails;
mod years;

pub use answer::Answer;
pub use copula::{CopulaParameters, Member};
pub use fit::{station, Beyond, Learnt, Margin, Plan, Recording};
pub use laws::{Parameters, Shape, PARAMETERS};
pub use learn::{learn, Comparison, Fitted, Report, Wants};
pub use severity::{Check, Clock};
pub use years::Years;

use std::sync::OnceLock;

use self::copula::Copula;
use self::event::{Bound, Event, DEEPEST};
use self::laws::once;
use crate::time::change::Climate;
use crate::time::replicates::Rows;
use crate::{memory, normal, Block, Exec, Result};

/// Some columns, and at what share of the record's time each row lies.
pub struct Sample<'a> {
    pub block: Block<'a>,
    pub times: &'a [f64],
    /// If the columns were moved to one.
    pub climate: Option<Climate<'a>>,
    /// For each column of annual maxima, its factors from [`tails::pooling`]. It may be empty.
    pub pooled: Vec<Option<&'a [f64]>>,
}

impl Sample<'_> {
    pub fn margins(&self, exec: Exec) -> Result<Vec<Margin>> {
        exec.map(0..self.block.ncols(), |j| self.margin(j))
    }

    pub fn margin(&self, j: usize) -> Result<Margin> {
        let pooled = self.pooled.get(j).copied().flatten();
        match self.climate.as_ref().filter(|climate| !climate.trends[j].is_absent()) {
            Some(climate) => Margin::in_climate(climate, j, self.times, pooled),
            None => Margin::new(&self.block.columns()[j], self.times, pooled),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    Data,
    /// A value is the level of a quantile.
    Quantile,
    /// A value is minus the log of the chance of being above it.
    Rarity,
}

/// At least `at_least` of some variables are above their values, and all of some others are not.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub above: Vec<(usize, f64)>,
    pub below: Vec<(usize, f64)>,
    /// It is asked of the rows in which these are all above. None of them is in `below`.
    pub given: Vec<(usize, f64)>,
    pub at_least: usize,
    pub units: Units,
}

impl Question {
    /// With nothing below, and nothing given.
    pub fn new(above: Vec<(usize, f64)>, at_least: usize, units: Units) -> Question {
        Question { above, below: Vec::new(), given: Vec::new(), at_least, units }
    }

    /// Each variable with its value: those above, below and given.
    pub fn limits(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.above.iter().chain(&self.below).chain(&self.given).copied()
    }

    fn is_like(&self, other: &Question) -> bool {
        self.above == other.above && self.below == other.below && self.given == other.given
    }
}

/// Gives the parameters of a copula: the estimate, and those of each replicate.
pub trait Estimator: Send + Sync {
    fn parameters(&self, rows: Rows, exec: Exec) -> Result<CopulaParameters>;

    /// Two of the variables, and their own copula, if that is to correct their events.
    fn pair(&self, rows: Rows, exec: Exec) -> Result<Option<([usize; 2], CopulaParameters)>>;
}

/// The law of some variables, beside their record.
pub struct JointModel<'a> {
    pub margins: Vec<Margin>,
    estimator: &'a dyn Estimator,
    /// The fit to all rows, once it has been needed.
    estimate: OnceLock<Copula>,
    data: Block<'a>,
    times: &'a [f64],
}

impl<'a> JointModel<'a> {
    pub fn new(estimator: &'a dyn Estimator, record: Sample<'a>, exec: Exec) -> Result<Self> {
        let margins = record.margins(exec)?;
        let Sample { block: data, times, .. } = record;
        Ok(JointModel { margins, estimator, estimate: OnceLock::new(), data, times })
    }

    /// The estimate, which is the same for every question.
    fn copula(&self, exec: Exec) -> Result<&Copula> {
        once(&self.estimate, || self.copula_within(Rows::All, [-DEEPEST, DEEPEST], exec))
    }

    /// The fit to some rows, as far as scores between two ends need it, with one to spare.
    fn copula_within(&self, rows: Rows, [low, high]: [f64; 2], exec: Exec) -> Result<Copula> {
        let ends = [low.min(0.0) - 1.0, high.max(3.0) + 1.0];
        let mut copula = Copula::new(self.estimator.parameters(rows, exec)?, ends, exec)?;
        if let Some((pair, own)) = self.estimator.pair(rows, exec)? {
            copula.pair = Some((pair, Box::new(Copula::new(own, ends, exec)?)));
        }
        Ok(copula)
    }

    /// Minus the log of the chance that a variable is above a value.
    pub fn rarity(&self, (j, value): (usize, f64), units: Units, rows: Rows) -> f64 {
        match units {
            Units::Data => self.margins[j].rarity(value, rows),
            Units::Quantile => self.margins[j].rarity_of_level(value),
            Units::Rarity => value,
        }
    }

    fn bounds(
        &self,
        limits: &[(usize, f64)],
        side: f64,
        units: Units,
        rows: Rows,
    ) -> Result<Vec<Bound>> {
        memory::collect(limits.iter().map(|&limit| {
            let score = normal::score_of_log(-self.rarity(limit, units, rows));
            Bound { variable: limit.0, score, side }
        }))
    }

    /// Without what is given.
    fn event(&self, question: &Question, rows: Rows) -> Result<Event> {
        Ok(Event {
            required: self.bounds(&question.below, -1.0, question.units, rows)?,
            counted: self.bounds(&question.above, 1.0, question.units, rows)?,
            at_least: question.at_least,
        })
    }
}
