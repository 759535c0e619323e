//! The learning of one group, round by round, given the links of the others.

use super::counts::{Cells, Count, CountPlan, Parts, Row};
use super::expected::Expected;
use super::posterior::Posterior;
use super::report::Report;
use super::scoring::Data;
use super::simulated::{corrected, Simulated};
use crate::model::fit::{Dependence, Factor, Learnt, Scores, LEVELS};
use crate::model::laws::{Parameters, Shape};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, sort, Exec, Result};

/// Each subset costs a pass over the rows, and four reach all members of most nested groups.
const MOST_SUBSETS: usize = 4;
/// The simulations need links only as deep as the rarest level, with a score to spare.
const DEPTH: f64 = 5.0;

/// What a nested group must show to get a shock: the gross loss that a link of its own takes away,
/// and the share of it that may be left. A shock weakens the group's dependence on all else, so the
/// bar is high, and higher for a link that fades, which correlations can nearly stand in for. It is
/// low if the link of a larger group cannot fit its own counts. The laws of `bench/learning-laws.R`
/// and the Korean rain set these.
const BAR_IF_LASTING: [f64; 2] = [8.0, 0.25];
const BAR_IF_FADING: [f64; 2] = [18.0, 0.25];
const BAR_IF_SUSPECT: [f64; 2] = [2.0, 0.7];
/// A link fits badly if it leaves this gross loss, which is over twice what chance leaves.
const BAD_FIT: f64 = 9.0;

/// What the other groups need to know of one that has a shock.
#[derive(Clone, Copy)]
pub struct State {
    link: Parameters,
    /// As in [`Learnt`].
    across: f64,
    /// The gross loss that the link leaves.
    misfit: f64,
}

pub struct Learner<'a> {
    scores: &'a Scores,
    /// The positions in the plan of the groups of its piece, and its own among those.
    piece: &'a [usize],
    at: usize,
    /// The model of its counted members, and the positions of the groups that this has.
    dependence: Dependence,
    related: Vec<usize>,
    /// Whether each of those had a shock when it last looked, and whether that may last.
    kinds: Vec<Option<bool>>,
    /// How many more times its link is to be fitted.
    fits_due: usize,
    counted: Option<Counted>,
    fitted: Option<(Posterior, Vec<Cells>)>,
}

struct Counted {
    subsets: Vec<u32>,
    design: CountPlan,
    parts: Parts,
    total: Vec<Count>,
    dispersion: f64,
}

impl Counted {
    /// None if the record is too short or too coarse to count anything.
    fn data(&self) -> Option<Data<'_>> {
        let data = Data { design: &self.design, counts: &self.total, dispersion: self.dispersion };
        (!self.total.is_empty()).then_some(data)
    }
}

impl<'a> Learner<'a> {
    pub fn new(
        scores: &'a Scores,
        piece: &'a [usize],
        at: usize,
        dependence: Dependence,
        related: Vec<usize>,
    ) -> Self {
        let (kinds, fits_due) = (Vec::new(), 2);
        Learner {
            scores,
            piece,
            at,
            dependence,
            related,
            kinds,
            fits_due,
            counted: None,
            fitted: None,
        }
    }

    fn factor(&self, at: usize) -> &'a Factor {
        &self.scores.plan.factors[self.piece[at]]
    }

    /// Whether another group of the piece holds at least half of its members.
    pub fn lies_within(&self, other: usize) -> bool {
        let members = &self.factor(self.at).members;
        2 * members.iter().filter(|&&j| self.factor(other).holds(j)).count() >= members.len()
    }

    fn strength(&self, across: f64, rows: Rows) -> f64 {
        self.dependence.strength(self.related.partition_point(|&g| g < self.at), across, rows)
    }

    /// An outer group starts with the Gaussian link of the bulk.
    pub fn start(&self) -> Option<State> {
        let link = Parameters::start(Shape::Gaussian, self.strength(1.0, Rows::All));
        (!self.factor(self.at).is_nested).then_some(State { link, across: 1.0, misfit: 0.0 })
    }

    /// One round. It gives the group's new state, if it has one.
    pub fn update(
        &mut self,
        states: &[Option<State>],
        may_add: bool,
        exec: Exec,
    ) -> Result<Option<State>> {
        let own = states[self.at];
        if own.is_none() && !may_add {
            return Ok(None);
        }
        // The corrections change with the shocks that the members follow.
        let kinds =
            memory::collect(self.related.iter().map(|&g| Some(!states[g]?.link.shape.fades())))?;
        if kinds != self.kinds {
            let is_alone = kinds.iter().flatten().count() == 1;
            (self.fits_due, self.kinds) = (self.fits_due.max(if is_alone { 1 } else { 2 }), kinds);
        }
        if self.fits_due == 0 {
            return Ok(None);
        }
        self.fits_due = if own.is_some() { self.fits_due - 1 } else { 0 };
        let subsets = self.subsets(states)?;
        if self.counted.as_ref().map(|counted| &counted.subsets) != Some(&subsets) {
            (self.counted, self.fitted) = (Some(self.count(subsets)?), None);
        }
        let counted = self.counted.as_ref().expect("it has just been counted");
        let Some(data) = counted.data() else { return Ok(None) };
        let across = self.dependence.across(&counted.subsets);
        let simulated = self.simulate(states, Some(across), data, own.is_none(), exec)?;

        let is_suspect = self
            .related
            .iter()
            .any(|&g| g < self.at && states[g].is_some_and(|state| state.misfit > BAD_FIT));
        let bar = if is_suspect { BAR_IF_SUSPECT } else { BAR_IF_LASTING };
        let (before, corrections) = match own {
            Some(own) => (f64::MAX, simulated.corrections(&own.link, data)?),
            None => (simulated.gross_loss(data)?, Vec::new()),
        };
        // Even a perfect link leaves the loss of chance, so it is not worth trying one for a near
        // miss.
        if before > 1.5 * bar[0] {
            let counts = corrected(memory::copy(data.counts)?, &corrections);
            let data = Data { counts: &counts, ..data };
            let like = self.fitted.as_ref().map(|fitted| &fitted.0);
            let posterior = Posterior::new(data, self.strength(across, Rows::All), like, exec)?;
            let link = posterior.median();
            let misfit = data
                .gross_loss(&Expected::new(&link, data.design, &counts, None)?.cells, |_, _| 0.0);
            let [gain, share] = if link.lasts()? { bar } else { BAR_IF_FADING };
            if before - misfit >= gain && misfit <= share * before {
                // Corrections do not carry over between links with and without correlated
                // residuals.
                if own.is_some_and(|own| {
                    own.link.shape.has_correlation() != link.shape.has_correlation()
                }) {
                    self.fits_due = self.fits_due.max(1);
                }
                self.fitted = Some((posterior, corrections));
                return Ok(Some(State { link, across, misfit }));
            }
        }
        Ok(None)
    }

    /// Under some states, perhaps with a new share `across` of its own.
    fn simulate(
        &self,
        states: &[Option<State>],
        across: Option<f64>,
        data: Data,
        is_rough: bool,
        exec: Exec,
    ) -> Result<Simulated> {
        let links = memory::collect(self.related.iter().map(|&g| {
            states[g]
                .map(|state| (state.link, across.filter(|_| g == self.at).unwrap_or(state.across)))
        }))?;
        let copula = self.dependence.copula(&links, Rows::All, [-DEPTH, DEPTH], exec)?;
        Simulated::new(&copula.select(0..copula.variables.len(), exec)?, data, is_rough, exec)
    }

    /// The gross loss of all its counted members, under each of some states.
    pub fn gross_losses(&self, stages: &[Vec<Option<State>>], exec: Exec) -> Result<Vec<f64>> {
        let counted = self.count(self.subsets(&memory::filled(None, self.piece.len())?)?)?;
        let Some(data) = counted.data() else { return memory::filled(0.0, stages.len()) };
        exec.map(stages.iter(), |states| {
            self.simulate(states, None, data, true, exec)?.gross_loss(data)
        })
    }

    /// Sets of the counted members, no two of which share the shock of a smaller group. If there is
    /// no such pair, all are counted.
    fn subsets(&self, states: &[Option<State>]) -> Result<Vec<u32>> {
        let counted = &self.factor(self.at).counted;
        let smaller = self.related.iter().filter(|&&g| g > self.at && states[g].is_some());
        let bits = |&g: &usize| {
            (0..counted.len()).filter(|&i| self.factor(g).holds(counted[i])).map(|i| 1 << i).sum()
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
        Ok(if subsets.is_empty() { vec![u32::MAX >> (32 - counted.len())] } else { subsets })
    }

    fn count(&self, subsets: Vec<u32>) -> Result<Counted> {
        let time = &self.scores.time;
        let columns =
            memory::collect(self.factor(self.at).counted.iter().map(|&j| self.scores.column(j)))?;
        let row = |row: usize| Row::new(columns.iter().map(|column| column.class(row)));
        let clear: [u32; LEVELS.len()] = std::array::from_fn(|level| {
            columns
                .iter()
                .enumerate()
                .map(|(i, column)| u32::from(column.is_clear[level]) << i)
                .sum()
        });
        let present = memory::collect((0..time.rows()).map(|at| row(at).present))?;
        let design = CountPlan::new(memory::copy(&subsets)?, clear, &present)?;
        let parts = Parts(Exec::SERIAL.map(0..PARTS, |part| {
            let mut counts = design.zeros()?;
            time.part(part).for_each(|at| design.add(&mut counts, &row(at)));
            Ok(counts)
        })?);
        Ok(Counted {
            subsets,
            total: parts.total(Rows::All)?,
            dispersion: parts.dispersion(&design)?,
            design,
            parts,
        })
    }

    /// Its link with the replicates. With nothing to count, each has the Gaussian link of its bulk.
    pub fn learnt(&self, states: &[Option<State>], exec: Exec) -> Result<Option<Learnt>> {
        let Some(State { link, across, .. }) = states[self.at] else { return Ok(None) };
        let replicates = match (&self.counted, &self.fitted) {
            (Some(counted), Some((posterior, corrections))) => {
                let data = counted.data().expect("what was fitted has counts");
                let counts = |rows: Rows| Ok(corrected(counted.parts.total(rows)?, corrections));
                posterior.replicates(data, self.factor(self.at).id as u64, counts, exec)?
            }
            _ => memory::collect(
                Rows::replicates()
                    .map(|rows| Parameters::start(Shape::Gaussian, self.strength(across, rows))),
            )?,
        };
        Ok(Some(Learnt { link, replicates, across }))
    }

    pub fn report(
        &self,
        learnt: Option<&Learnt>,
        states: &[Option<State>],
        exec: Exec,
    ) -> Result<Report> {
        let (subsets, recounted) = (self.subsets(states)?, &mut None);
        let counted = match self.counted.as_ref().filter(|counted| counted.subsets == subsets) {
            Some(counted) => counted,
            None => recounted.insert(self.count(subsets)?),
        };
        let Some(data) = counted.data() else { return Report::new(learnt, None) };
        let simulated = self.simulate(states, None, data, learnt.is_none(), exec)?;
        Report::new(learnt, Some((data, &simulated)))
    }
}
