//! Coordinate descent on the loadings of a [`Factorisation`], and the criterion that judges a
//! change.

use super::factorisation::{distinct, indices, loading, Factorisation, Loadings};
use super::lanes;
use super::penalty::{LEAST_FALL, PAIR_PENALTY};
use crate::groups::measure::CorrelationRow;
use crate::{memory, Exec, Result};

/// Where groups overlap, loadings can creep along a flat valley, which hardly lowers the criterion.
const MOST_SWEEPS: usize = 30;
/// Loadings have settled when none moves by this much in a sweep. No correlation is trusted to
/// better.
const SETTLED: f64 = 0.003;
/// The correlations of this many variables stay in the cache.
const CACHED: usize = 1000;

impl Factorisation<'_> {
    /// The part of the criterion that depends on some variables, and on `groups`, which hold
    /// theirs. It is counted from the model without groups, so only the pairs in groups add to it.
    pub(super) fn criterion(&self, variables: &[u32], groups: &[u32]) -> Result<f64> {
        // A pair of two of the variables is met twice.
        let mut share = memory::filled(1f32, self.correlations.len())?;
        variables.iter().for_each(|&j| share[j as usize] = 0.5);
        let mut residuals = memory::filled(0.0, self.correlations.len())?;
        let mut total: f64 =
            groups.iter().map(|&g| self.selection_penalty(self.group(g).len())).sum();
        for (at, &j) in variables.iter().enumerate() {
            self.prefetch(variables.get(at + 2));
            let CorrelationRow { correlations, weights } = &self.correlations[j as usize];
            self.residuals(j, Some(&[]), &mut residuals);
            // A pair pays the penalty in each of its groups, but its residual counts once. A large
            // group takes the whole row, whose other pairs add nothing.
            let own = || indices(self.variable(j));
            let is_whole = own().any(|g| !self.dense(g).is_empty());
            if is_whole {
                total += lanes::misfit([&residuals, correlations], weights, &share);
            }
            for g in own() {
                if !self.dense(g).is_empty() {
                    total += PAIR_PENALTY * lanes::pairs(self.dense(g), weights, &share);
                    continue;
                }
                for i in indices(self.group(g)).map(|i| i as usize).filter(|&i| weights[i] > 0.0) {
                    total += PAIR_PENALTY * f64::from(share[i]);
                    if !is_whole {
                        let residual = std::mem::replace(&mut residuals[i], correlations[i]);
                        total += lanes::term(residual, correlations[i], weights[i], share[i]);
                    }
                }
            }
        }
        Ok(total)
    }

    /// The variables to refit when a group of these comes or goes: themselves, and those of the
    /// groups that they are in, unless such a group is so much larger that it would hardly move.
    pub fn neighbours(&self, own: &[u32]) -> Result<Vec<u32>> {
        let near = self.touching(own)?.into_iter().map(|g| self.group(g));
        let small = near.filter(|group| group.len() <= 2 * own.len() + 16);
        distinct(small.flat_map(|group| indices(group)).chain(own.iter().copied()))
    }

    /// Changes the loadings of some variables and refits them. Undoes it all, and returns false,
    /// unless the criterion falls by more than `least`.
    pub fn attempt(
        &mut self,
        variables: &[u32],
        change: impl FnOnce(&mut Self) -> Result<()>,
        least: f64,
        exec: Exec,
    ) -> Result<bool> {
        let saved = Exec::SERIAL.map(variables.iter(), |&j| memory::copy(self.variable(j)))?;
        let near = self.touching(variables)?;
        let before = self.criterion(variables, &near)?;
        change(self)?;
        let near = distinct(near.into_iter().chain(self.touching(variables)?))?;
        self.refit(variables, &near, exec)?;
        if before - self.criterion(variables, &near)? > least {
            return Ok(true);
        }
        for (&j, old) in variables.iter().zip(&saved) {
            for g in distinct(indices(self.variable(j)).chain(indices(old)))? {
                self.set(j, g, loading(old, g))?;
            }
        }
        Ok(false)
    }

    /// Removes a group if the others can do without it.
    pub fn try_without(&mut self, g: u32, exec: Exec) -> Result<bool> {
        let variables = self.neighbours(&self.variables_of(g)?)?;
        self.attempt(&variables, |model| model.remove(g), LEAST_FALL, exec)
    }

    /// The loadings of a variable that took no part in the search, from its correlations with those
    /// that did. It may join the groups of one of them that is `like` it, and those of their
    /// members.
    pub fn loadings_of(&self, row: &CorrelationRow, like: u32) -> Result<Loadings> {
        let near = indices(self.variable(like)).flat_map(|g| indices(self.group(g)));
        let mut loadings = memory::collect(
            self.touching(&distinct(near)?)?
                .into_iter()
                .map(|g| (g, loading(self.variable(like), g))),
        )?;
        let mut residuals = memory::copy(&row.correlations)?;
        loadings.iter().for_each(|&(g, own)| self.subtract(g, own, &mut residuals));
        for _ in 0..MOST_SWEEPS {
            let mut change: f64 = 0.0;
            for (g, old) in &mut loadings {
                let new = self.best_loading(&row.weights, *g, *old, &residuals);
                self.subtract(*g, new - *old, &mut residuals);
                (change, *old) = (change.max((new - *old).abs()), new);
            }
            if change < SETTLED {
                break;
            }
        }
        loadings.retain(|entry| entry.1 > 0.0);
        Ok(loadings)
    }

    /// Fits the loadings of some variables, one at a time, until they settle. A variable may join
    /// any of `groups`. That is the costly part, so most sweeps leave it out.
    pub fn refit(&mut self, variables: &[u32], groups: &[u32], exec: Exec) -> Result<()> {
        let mut settled = false;
        let mut residuals = memory::filled(0.0, self.correlations.len())?;
        for sweep in 0..MOST_SWEEPS {
            let open = settled || sweep % 5 == 0;
            let mut change: f64 = 0.0;
            for (at, &j) in variables.iter().enumerate() {
                exec.check()?;
                self.prefetch(variables.get(at + 2));
                let tried = match open {
                    true => self.within_reach(j, groups)?,
                    false => memory::collect(indices(self.variable(j)))?,
                };
                self.residuals(j, Some(if open { &tried } else { &[] }), &mut residuals);
                for (count, &g) in tried.iter().enumerate() {
                    let old = loading(self.variable(j), g);
                    let weights = &self.correlations[j as usize].weights;
                    let new = self.best_loading(weights, g, old, &residuals);
                    if new != old {
                        // Nothing reads the residuals after the last group.
                        if count + 1 < tried.len() {
                            self.subtract(g, new - old, &mut residuals);
                        }
                        self.set(j, g, new)?;
                        change = change.max((new - old).abs());
                    }
                }
            }
            settled = change < SETTLED;
            if settled && open {
                break;
            }
        }
        groups.iter().try_for_each(|&g| self.balance(g))
    }

    /// Those of `groups` that a variable is in, or that its strong pairs could pay it to join.
    pub(super) fn within_reach(&self, j: u32, groups: &[u32]) -> Result<Vec<u32>> {
        let work: usize = groups.iter().map(|&g| self.group(g).len()).sum();
        let Some(strong_pairs) =
            self.strong_pairs(j).filter(|strong_pairs| strong_pairs.len() < 2 * work)
        else {
            return memory::copy(groups);
        };
        let mut most = memory::filled(0f32, self.count())?;
        for &(i, surplus) in strong_pairs {
            indices(self.variable(i)).for_each(|g| most[g as usize] += surplus);
        }
        indices(self.variable(j)).for_each(|g| most[g as usize] = f32::INFINITY);
        memory::gather(groups.iter().copied().filter(|&g| {
            let size = self.group(g).len();
            let penalty = self.selection_penalty(size + 1) - self.selection_penalty(size);
            f64::from(most[g as usize]) >= dependence_factor(self.squared_norm(g)) * penalty
        }))
    }

    /// The loading that minimises the criterion, while all others stay.
    pub(super) fn best_loading(&self, weights: &[f32], g: u32, old: f64, residuals: &[f32]) -> f64 {
        let [product, square, pairs] = self.sums(g, weights, residuals);
        // Most groups are not worth their pairs, which shows without a division.
        if old == 0.0 && product * product.abs() < 1.999 * PAIR_PENALTY * pairs * square {
            return 0.0;
        }
        let best = old + product / square;
        let gain = best * best * square / 2.0 - PAIR_PENALTY * pairs;
        let others = self.group(g).len() - usize::from(old > 0.0);
        let dependence_factor =
            if old > 0.0 { 1.0 } else { dependence_factor(self.squared_norm(g)) };
        if best > 0.0
            && gain > 0.0
            && gain
                > dependence_factor
                    * (self.selection_penalty(others + 1) - self.selection_penalty(others))
        {
            best.min(1.0)
        } else {
            0.0
        }
    }

    /// The correlations fix only the product of a pair's loadings, so they are made equal, unless
    /// one variable's squared loadings would then sum to more than 1 while the other has room.
    fn balance(&mut self, g: u32) -> Result<()> {
        if let [i, j] = self.core(g)?[..] {
            let (a, b) = (loading(self.group(g), i), loading(self.group(g), j));
            let room = |k: u32| {
                let others = self.variable(k).iter().filter(|entry| entry.0 != g);
                (1.0 - others.map(|entry| entry.1 * entry.1).sum::<f64>()).max(0.0).sqrt()
            };
            let (even, [tight, loose]) =
                ((a * b).sqrt(), if room(i) < room(j) { [i, j] } else { [j, i] });
            let raised = (a * b / room(tight)).min(room(loose)).max(even);
            self.set(tight, g, a * b / raised)?;
            self.set(loose, g, raised)?;
        }
        Ok(())
    }

    /// On wide data the correlations of a variable with its groups are seldom in the cache.
    fn prefetch(&self, variable: Option<&u32>) {
        let Some(&j) = variable.filter(|_| self.correlations.len() > CACHED) else { return };
        let (CorrelationRow { correlations, weights }, mut line) =
            (&self.correlations[j as usize], usize::MAX);
        for i in indices(self.variable(j)).flat_map(|g| indices(self.group(g))) {
            if std::mem::replace(&mut line, i as usize / 8) != line {
                memory::prefetch(&correlations[i as usize], 1);
                memory::prefetch(&weights[i as usize], 1);
            }
        }
    }
}

/// To join a group costs this many times more than to stay. Its variables repeat each other as far
/// as it is tight, and one chance correlation with it is then a correlation with all of it.
fn dependence_factor(squared_norm: f64) -> f64 {
    (squared_norm / 2.0).max(1.0)
}
