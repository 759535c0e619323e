//! What all the rows say of some groups and variables: the correlations of their normal scores.

use super::correlation::Correlations;
use super::plan::Factor;
use super::scores::{strength, ProbeSums, Scores};
use crate::time::replicates::Rows;
use crate::{memory, Error, Exec, Result};

pub struct Bulk<'a> {
    pub scores: &'a Scores,
    /// Positions in the plan, and columns. Both rise.
    factors: Vec<usize>,
    columns: Vec<u32>,
    /// Of the means of the first, and then of the second.
    correlations: Correlations,
}

impl<'a> Bulk<'a> {
    fn new(scores: &'a Scores, factors: Vec<usize>, columns: &[u32], exec: Exec) -> Result<Self> {
        let correlations = Correlations::new(scores, &factors, columns, exec)?;
        Ok(Bulk { scores, factors, columns: memory::copy(columns)?, correlations })
    }

    /// Of the variables that a plan asks about, and of all its factors.
    pub fn asked(scores: &'a Scores, exec: Exec) -> Result<Self> {
        let (plan, first) = (&scores.plan, scores.means.len());
        let columns = scores.needed(&plan.asked, &plan.columns);
        let bulk = Bulk::new(scores, memory::collect(0..first)?, columns, exec)?;
        for &(pair, rows) in &bulk.correlations.unknown {
            let asked =
                pair.map(|at| plan.asked.binary_search(&columns[at.checked_sub(first)?]).ok());
            if let [Some(i), Some(j)] = asked {
                return Err(Error::FewRows { columns: [i as u32, j as u32], rows });
            }
        }
        Ok(bulk)
    }

    /// Of the factors of one piece, and of their counted members.
    pub fn counted(scores: &'a Scores, factors: &[usize], exec: Exec) -> Result<Self> {
        let (plan, all) = (&scores.plan, &scores.plan.factors);
        let piece = plan.pieces[all[factors[0]].members[0] as usize];
        let whole = plan.columns.iter().copied().filter(|&j| plan.pieces[j as usize] == piece);
        let whole = memory::gather(whole)?;
        let is_counted = |j: &u32| factors.iter().any(|&g| all[g].counted.binary_search(j).is_ok());
        let counted = memory::gather(whole.iter().copied().filter(is_counted))?;
        Bulk::new(scores, memory::copy(factors)?, scores.needed(&counted, &whole), exec)
    }

    pub fn factor(&self, group: usize) -> &'a Factor {
        &self.scores.plan.factors[self.factors[group]]
    }

    pub fn moments(&self, group: usize) -> ProbeSums {
        let (hidden, probes) = (self.correlations.hidden[group], self.factor(group).probes.len());
        self.scores.means[self.factors[group]].1.raised(hidden, probes)
    }

    /// The correlations of some of its groups, and of some of its columns.
    pub fn select(&self, groups: &[usize], columns: &[u32]) -> Result<Correlations> {
        self.correlations.select(groups, &self.positions(columns)?)
    }

    fn positions(&self, columns: &[u32]) -> Result<Vec<usize>> {
        memory::collect(columns.iter().map(|j| self.columns.partition_point(|other| other < j)))
    }

    /// The strength of a Gaussian link that gives a share of the mean correlation of a group's
    /// probes.
    pub fn strength(&self, group: usize, share: f64, rows: Rows) -> f64 {
        // A link of no strength could not learn any, so its loading is at least 0.05.
        strength((share * self.moments(group).of(rows)[0]).max(0.0025))
    }

    /// The mean correlation of a group's counted members within some sets of them, over that of
    /// all.
    pub fn across(&self, group: usize, subsets: &[u32]) -> Result<f64> {
        let (at, first) = (self.positions(&self.factor(group).counted)?, self.factors.len());
        let mean = |subsets: &[u32]| {
            let pairs = (0..at.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            let pairs = pairs.flat_map(|(i, j)| {
                subsets.iter().filter(move |&p| p >> i & p >> j & 1 == 1).map(move |_| (i, j))
            });
            let [sum, count] = pairs.fold([0.0; 2], |[a, b], (i, j)| {
                [a + self.correlations.estimate[[first + at[i], first + at[j]]], b + 1.0]
            });
            (sum / count).max(1e-6)
        };
        Ok((mean(subsets) / mean(&[u32::MAX])).min(1.0))
    }
}
