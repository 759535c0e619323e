//! The correlations of the normal scores: those of the groups' means, and then the variables'.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::polychoric::Hermite;
use super::scores::Scores;
use super::series::{measure, shared_rows, TimedScores};
use crate::model::laws::once;
use crate::model::matrix::{self, Matrix};
use crate::time::replicates::{Rows, PARTS};
use crate::{memory, Exec, Result};

/// A correlation of this size makes a joint 1% event six times as likely. Rows that could not show
/// it clearly are too few to take any for zero.
const MUST_SHOW: f64 = 0.3;

pub struct Correlations {
    series: Vec<Arc<TimedScores>>,
    parts: [Range<usize>; PARTS],
    /// From all rows: a correlation matrix, in which independent pieces have zeros.
    pub estimate: Matrix,
    /// For each group, what ties took from the mean correlation of its probes.
    pub hidden: Vec<f64>,
    /// The pairs of series that were seen together too seldom and that nothing relates, each with
    /// its number of rows.
    pub unknown: Vec<([usize; 2], usize)>,
    /// Those of all rows as they were measured, once a half has needed them.
    measured: OnceLock<Matrix>,
}

/// The pairs of some positions, the later first.
fn pairs(among: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    among.clone().flat_map(move |i| (among.start..i).map(move |j| (i, j)))
}

impl Correlations {
    /// Of the means of the plan's factors at some positions, and of some rising columns. If any of
    /// those has a large tie, they must include the factors' probes.
    pub fn new(scores: &Scores, factors: &[usize], columns: &[u32], exec: Exec) -> Result<Self> {
        let means = factors.iter().map(|&g| &scores.means[g].0);
        let series = memory::gather(
            means.chain(columns.iter().map(|&j| &scores.column(j).series)).cloned(),
        )?;
        let whole = 0..scores.time.rows();
        let mut found = Correlations {
            estimate: measure(&series, std::slice::from_ref(&whole), 1.0, exec)?,
            series,
            parts: std::array::from_fn(|part| scores.time.part(part)),
            hidden: memory::filled(0.0, factors.len())?,
            unknown: Vec::new(),
            measured: OnceLock::new(),
        };
        found.relate_unseen()?;
        let is_joined = found
            .part_pieces(&first_series(scores, factors, columns)?, scores.plan.pieces.len())?;
        if columns.iter().any(|&j| scores.column(j).hermite.is_some()) {
            found.see_through_ties(scores, factors, columns, exec)
        } else if is_joined || found.series.iter().any(|own| own.has_gaps()) {
            matrix::repair(&mut found.estimate, exec)
        } else {
            Ok(())
        }?;
        Ok(found)
    }

    fn set(&mut self, (i, j): (usize, usize), correlation: f64) {
        (self.estimate[[i, j]], self.estimate[[j, i]]) = (correlation, correlation);
    }

    fn shared(&self, (i, j): (usize, usize)) -> f64 {
        shared_rows(&self.series[i], &self.series[j], &self.parts)
    }

    /// Two that were too seldom seen together are related through the group that says most, or else
    /// through the variable that does.
    fn relate_unseen(&mut self) -> Result<()> {
        let (mut paths, groups, size) = (Vec::new(), self.hidden.len(), self.series.len());
        for (i, j) in pairs(0..size).filter(|&(i, j)| self.estimate[[i, j]].is_nan()) {
            let through = |others: Range<usize>| {
                let each = others.map(|k| self.estimate[[i, k]] * self.estimate[[j, k]]);
                each.filter(|path| !path.is_nan()).max_by(|a, b| a.abs().total_cmp(&b.abs()))
            };
            let path = through(0..groups).or_else(|| through(groups..size));
            if path.is_none() {
                let rows = self.shared((i, j)) as usize;
                memory::push(&mut self.unknown, ([j, i], rows))?;
            }
            memory::push(&mut paths, ((i, j), path.unwrap_or(0.0)))?;
        }
        paths.into_iter().for_each(|(pair, path)| self.set(pair, path));
        Ok(())
    }

    /// The groups see only high values that go together, and so miss opposites and caps. Two pieces
    /// keep their correlations if their first series are clearly correlated, and so does any other
    /// clear pair. The rest are set to zero. The result says whether any was kept.
    fn part_pieces(&mut self, firsts: &[usize], width: usize) -> Result<bool> {
        // Among the pairs of d columns, chance alone reaches about √(4 log d) standard errors.
        let by_chance = (4.0 * (width as f64).ln()).sqrt() + 1.5;
        let least = by_chance / (self.parts[PARTS - 1].end as f64).sqrt();
        let size = firsts.len();
        if least > MUST_SHOW {
            return Ok(firsts.iter().any(|&first| first != firsts[0]));
        }
        let mut is_clear = memory::filled(false, size * size)?;
        for (i, j) in pairs(0..size).filter(|&(i, j)| firsts[i] != firsts[j]) {
            let own = self.estimate[[i, j]].abs();
            is_clear[i * size + j] = own >= least && own * self.shared((i, j)).sqrt() >= by_chance;
        }
        for (i, j) in pairs(0..size).filter(|&(i, j)| firsts[i] != firsts[j]) {
            if !is_clear[i * size + j]
                && !is_clear[firsts[i].max(firsts[j]) * size + firsts[i].min(firsts[j])]
            {
                self.set((i, j), 0.0);
            }
        }
        Ok(is_clear.contains(&true))
    }

    /// Replaces the columns' correlations by those of their hidden scores, and the means by the
    /// means of those.
    fn see_through_ties(
        &mut self,
        scores: &Scores,
        factors: &[usize],
        columns: &[u32],
        exec: Exec,
    ) -> Result<()> {
        let (first, size) = (factors.len(), self.series.len());
        let maps = memory::collect(
            columns.iter().map(|&j| scores.column(j).hermite.unwrap_or(Hermite::IDENTITY)),
        )?;
        let mut hidden = matrix::square(columns.len(), |_, _| 1.0)?;
        for (i, j) in pairs(0..columns.len()) {
            let own = maps[i].hidden(&maps[j], self.estimate[[first + i, first + j]]);
            (hidden[[i, j]], hidden[[j, i]]) = (own, own);
        }
        matrix::repair(&mut hidden, exec)?;
        pairs(first..size).for_each(|(i, j)| self.set((i, j), hidden[[i - first, j - first]]));
        for (g, &factor) in factors.iter().enumerate() {
            let probes = scores.plan.factors[factor].probes.iter();
            let probes = memory::collect(
                probes.map(|probe| first + columns.partition_point(|j| j < probe)),
            )?;
            let with =
                |matrix: &Matrix, i: usize| probes.iter().map(|&j| matrix[[i, j]]).sum::<f64>();
            let variance = probes.iter().map(|&i| with(&self.estimate, i)).sum::<f64>().max(1e-9);
            for i in (0..g).chain(first..size) {
                self.set((i, g), with(&self.estimate, i) / variance.sqrt());
            }
            let count = probes.len() as f64;
            self.hidden[g] =
                (variance / count - 1.0) / (count - 1.0) - scores.means[factor].1.of(Rows::All)[0];
        }
        Ok(())
    }

    /// Those of the groups and the variables at some positions.
    pub fn select(&self, groups: &[usize], variables: &[usize]) -> Result<Correlations> {
        let kept = memory::gather(
            groups.iter().copied().chain(variables.iter().map(|at| self.hidden.len() + at)),
        )?;
        Ok(Correlations {
            series: memory::collect(kept.iter().map(|&at| Arc::clone(&self.series[at])))?,
            parts: self.parts.clone(),
            estimate: matrix::square(kept.len(), |i, j| self.estimate[[kept[i], kept[j]]])?,
            hidden: memory::collect(groups.iter().map(|&g| self.hidden[g]))?,
            unknown: Vec::new(),
            measured: OnceLock::new(),
        })
    }

    /// A half adds its departure from all rows to the estimate. Between independent pieces that
    /// stands for the correlations that are too weak to see.
    pub fn of(&self, rows: Rows, exec: Exec) -> Result<Matrix> {
        let size = self.series.len();
        if rows == Rows::All {
            return matrix::square(size, |i, j| self.estimate[[i, j]]);
        }
        let all = once(&self.measured, || measure(&self.series, &self.parts, 1.0, exec))?;
        let parts = memory::gather(rows.parts().map(|part| self.parts[part].clone()))?;
        let mut found = measure(&self.series, &parts, 0.5, exec)?;
        ndarray::Zip::from(&mut found).and(all).and(&self.estimate).for_each(
            |own, all, estimate| {
                *own = estimate + Some(*own - all).filter(|change| !change.is_nan()).unwrap_or(0.0);
            },
        );
        matrix::repair(&mut found, exec)?;
        Ok(found)
    }
}

/// For each series, the first that belongs to its piece: the mean of its largest group, if it has
/// one.
fn first_series(scores: &Scores, factors: &[usize], columns: &[u32]) -> Result<Vec<usize>> {
    let plan = &scores.plan;
    let mut firsts = memory::filled(usize::MAX, plan.pieces.len())?;
    let members =
        factors.iter().map(|&g| plan.factors[g].members[0]).chain(columns.iter().copied());
    memory::gather(members.enumerate().map(|(at, j)| {
        let first = &mut firsts[plan.pieces[j as usize] as usize];
        *first = at.min(*first);
        *first
    }))
}
