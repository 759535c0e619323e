//! A symmetric non-negative factorisation of the correlations: Lᵢⱼ ≈ Σ_g wᵢg wⱼg, where the loading
//! w is positive for the variables that take part in the group g, and zero for the rest.

use super::lanes;
use super::penalty;
use super::screening::{strong_pairs, StrongPairs};
use crate::groups::measure::CorrelationRow;
use crate::{memory, sort, Exec, Result};

/// A group is large once it has held one in so many variables.
const DENSE: usize = 8;
/// Lanes cost as much to start as to read this many variables.
const OVERHEAD: usize = 128;

/// Pairs of an index and a loading, by rising index.
pub type Loadings = Vec<(u32, f64)>;

pub struct Factorisation<'a> {
    pub correlations: &'a [CorrelationRow],
    /// A group that was removed has no variables.
    by_group: Vec<Loadings>,
    by_variable: Vec<Loadings>,
    /// The loadings of a large group again, with their zeros, which vector lanes read faster.
    dense: Vec<Vec<f32>>,
    /// For each group, the position after the last that was set. A sweep goes through them in turn.
    cursors: Vec<usize>,
    /// The sum of each group's squared loadings, but for rounding.
    squared_norms: Vec<f64>,
    strong_pairs: Vec<Option<StrongPairs>>,
    selection_penalties: Vec<f64>,
}

impl<'a> Factorisation<'a> {
    pub fn new(correlations: &'a [CorrelationRow], exec: Exec) -> Result<Self> {
        Factorisation::with_screening(correlations, exec.map(correlations.iter(), strong_pairs)?)
    }

    fn with_screening(
        correlations: &'a [CorrelationRow],
        strong_pairs: Vec<Option<StrongPairs>>,
    ) -> Result<Self> {
        Ok(Factorisation {
            correlations,
            by_group: Vec::new(),
            by_variable: memory::filled(Vec::new(), correlations.len())?,
            dense: Vec::new(),
            cursors: Vec::new(),
            squared_norms: Vec::new(),
            strong_pairs,
            selection_penalties: memory::collect(
                (0..correlations.len() + 2)
                    .map(|size| penalty::selection_penalty(size, correlations.len())),
            )?,
        })
    }

    /// The same groups among more variables, of which `positions` are these.
    pub fn embedded<'b>(
        &self,
        correlations: &'b [CorrelationRow],
        positions: &[u32],
    ) -> Result<Factorisation<'b>> {
        let mut model =
            Factorisation::with_screening(correlations, memory::filled(None, correlations.len())?)?;
        for group in &self.by_group {
            model.add(group.iter().map(|&(j, w)| (positions[j as usize], w)))?;
        }
        Ok(model)
    }

    pub fn strong_pairs(&self, j: u32) -> Option<&StrongPairs> {
        self.strong_pairs[j as usize].as_ref()
    }

    /// The groups that have variables, the smallest first.
    pub fn live(&self) -> Result<Vec<u32>> {
        let all = 0..self.by_group.len() as u32;
        let mut live = memory::gather(all.filter(|&g| !self.group(g).is_empty()))?;
        sort::by_key(&mut live, |&g| (self.group(g).len(), g))?;
        Ok(live)
    }

    pub fn group(&self, g: u32) -> &Loadings {
        &self.by_group[g as usize]
    }

    /// The loadings of all variables if the group is large, and otherwise nothing.
    pub fn dense(&self, g: u32) -> &[f32] {
        &self.dense[g as usize]
    }

    /// The number of groups, those that were removed included.
    pub fn count(&self) -> usize {
        self.by_group.len()
    }

    pub fn squared_norm(&self, g: u32) -> f64 {
        self.squared_norms[g as usize]
    }

    pub fn variables_of(&self, g: u32) -> Result<Vec<u32>> {
        memory::collect(indices(self.group(g)))
    }

    /// The variables with at least a quarter of a group's highest loading.
    pub fn core(&self, g: u32) -> Result<Vec<u32>> {
        let top = self.group(g).iter().fold(0.0, |top, entry| entry.1.max(top));
        memory::gather(self.group(g).iter().filter(|e| e.1 >= top / 4.0).map(|e| e.0))
    }

    pub fn variable(&self, j: u32) -> &Loadings {
        &self.by_variable[j as usize]
    }

    /// The groups that some of these variables take part in.
    pub fn touching(&self, variables: &[u32]) -> Result<Vec<u32>> {
        distinct(variables.iter().flat_map(|&j| indices(self.variable(j))))
    }

    pub fn add(&mut self, mut loadings: impl Iterator<Item = (u32, f64)>) -> Result<()> {
        memory::push(&mut self.by_group, Vec::new())?;
        memory::push(&mut self.dense, Vec::new())?;
        memory::push(&mut self.cursors, 0)?;
        memory::push(&mut self.squared_norms, 0.0)?;
        let g = self.by_group.len() as u32 - 1;
        loadings.try_for_each(|(j, loading)| self.set(j, g, loading))
    }

    pub fn remove(&mut self, g: u32) -> Result<()> {
        self.variables_of(g)?.into_iter().rev().try_for_each(|j| self.set(j, g, 0.0))
    }

    pub fn set(&mut self, j: u32, g: u32, loading: f64) -> Result<()> {
        let (group, next) = (&mut self.by_group[g as usize], &mut self.cursors[g as usize]);
        let old = match group.get_mut(*next).filter(|entry| entry.0 == j && loading > 0.0) {
            Some(entry) => std::mem::replace(&mut entry.1, loading),
            None => {
                *next = group.partition_point(|entry| entry.0 < j);
                put(group, j, loading)?
            }
        };
        *next += usize::from(loading > 0.0);
        put(&mut self.by_variable[j as usize], g, loading)?;
        self.squared_norms[g as usize] += loading.max(0.0).powi(2) - old * old;
        let (group, dense) = (&self.by_group[g as usize], &mut self.dense[g as usize]);
        if let Some(cell) = dense.get_mut(j as usize) {
            *cell = loading.max(0.0) as f32;
        } else if DENSE * group.len() > self.correlations.len() + OVERHEAD {
            *dense = memory::filled(0.0, self.correlations.len())?;
            group.iter().for_each(|&(i, w)| dense[i as usize] = w as f32);
        }
        Ok(())
    }

    pub fn subtract(&self, g: u32, own: f64, row: &mut [f32]) {
        match &self.dense[g as usize][..] {
            [] => self.group(g).iter().for_each(|&(i, w)| row[i as usize] -= (own * w) as f32),
            dense => lanes::subtract(row, own as f32, dense),
        }
    }

    /// Over a group, the sums of weight × loading × residual and of weight × loading², and the
    /// number of weights above zero.
    pub fn sums(&self, g: u32, weights: &[f32], residuals: &[f32]) -> [f64; 3] {
        if !self.dense[g as usize].is_empty() {
            let [product, square, count] = lanes::sums(&self.dense[g as usize], weights, residuals);
            return [product.into(), square.into(), count.into()];
        }
        self.group(g).iter().fold([0.0; 3], |[product, square, count], &(i, w)| {
            let weighted = f64::from(weights[i as usize]) * w;
            let product = product + weighted * f64::from(residuals[i as usize]);
            [product, square + weighted * w, count + f64::from(u8::from(weighted > 0.0))]
        })
    }

    /// Writes the correlations of a variable, less what the groups explain: all of them, or just
    /// those with the variables of its own groups and of some `others`.
    pub fn residuals(&self, j: u32, others: Option<&[u32]>, row: &mut [f32]) {
        let correlations = &self.correlations[j as usize].correlations;
        let groups = || indices(self.variable(j)).chain(others.into_iter().flatten().copied());
        let size = |g: u32| self.group(g).len().max(self.dense[g as usize].len());
        if others.is_none() || DENSE * groups().map(size).sum::<usize>() > row.len() {
            row.copy_from_slice(correlations);
        } else {
            for g in groups() {
                indices(self.group(g)).for_each(|i| row[i as usize] = correlations[i as usize]);
            }
        }
        self.variable(j).iter().for_each(|&(g, own)| self.subtract(g, own, row));
    }

    /// [`penalty::selection_penalty`] of a size.
    pub fn selection_penalty(&self, size: usize) -> f64 {
        self.selection_penalties[size]
    }
}

pub fn indices(list: &[(u32, f64)]) -> impl ExactSizeIterator<Item = u32> + '_ {
    list.iter().map(|entry| entry.0)
}

/// The loading at an index, which is zero if the list lacks it.
pub fn loading(list: &[(u32, f64)], index: u32) -> f64 {
    list.binary_search_by_key(&index, |entry| entry.0).map_or(0.0, |at| list[at].1)
}

/// Gives the loading that was there.
fn put(list: &mut Loadings, index: u32, loading: f64) -> Result<f64> {
    Ok(match (list.binary_search_by_key(&index, |entry| entry.0), loading > 0.0) {
        (Ok(at), true) => std::mem::replace(&mut list[at].1, loading),
        (Ok(at), false) => list.remove(at).1,
        (Err(at), true) => {
            memory::reserve(list, 1)?;
            list.insert(at, (index, loading));
            0.0
        }
        (Err(_), false) => 0.0,
    })
}

/// The distinct indices, rising.
pub fn distinct(indices: impl Iterator<Item = u32>) -> Result<Vec<u32>> {
    let mut all = memory::gather(indices)?;
    all.sort_unstable();
    all.dedup();
    Ok(all)
}
