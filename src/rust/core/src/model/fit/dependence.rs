//! From correlations and links to the copula.
//!
//! This is Thurstone's centroid method. Each group's shock is the mean of its probes, less what
//! larger groups explain, plus as much noise as leaves their residuals uncorrelated on the whole.
//! Each variable is then regressed on its shocks. All steps are linear maps of a correlation
//! matrix, so the result is one too, and with Gaussian links it gives back the correlations.

use std::sync::Arc;

use super::correlation::Correlations;
use super::scores::{strength, ProbeSums, Scores};
use crate::model::copula::{Copula, Variable};
use crate::model::laws::{Link, Parameters};
use crate::model::matrix::{dot, Cholesky, Matrix};
use crate::time::replicates::{shrunk, Rows};
use crate::{memory, Error, Exec, Result};

/// Members whose strengths are within 3% of one step of this ratio share a link and its tables.
const STEP: f64 = 1.06;
/// Strengths under this are compared by their difference rather than their ratio.
const WEAK: f64 = 0.3;
/// A weaker member would hardly follow its shock at all.
const LEAST_RELATIVE: f64 = 0.1;

/// What was learnt of a group that has a shock.
pub struct Learnt {
    pub link: Parameters,
    /// One for each half of the record.
    pub replicates: Vec<Parameters>,
    /// The correlation of members that share no smaller group's shock, over that of all.
    pub across: f64,
}

impl Learnt {
    pub(crate) fn of(&self, rows: Rows) -> (Parameters, f64) {
        match rows {
            Rows::All => (self.link, self.across),
            Rows::Replicate(half) => (self.replicates[half], self.across),
        }
    }
}

/// What the bulk of the rows says of how some variables go together.
pub struct Dependence {
    groups: Vec<GroupFactor>,
    /// The groups that hold each variable, with its departure in the tail of each.
    holders: Vec<Vec<(usize, f64)>>,
    /// Of the groups' means, and then of the variables.
    correlations: Correlations,
    rows: f64,
}

struct GroupFactor {
    moments: ProbeSums,
    /// The larger ones that share a member with it.
    overlaps: Vec<usize>,
}

/// A group's shock in one fit.
#[derive(Clone, Copy)]
struct Shock {
    link: Parameters,
    /// Whether its shape may last.
    lasts: bool,
    /// The share of its usual member's variance that all shocks explain, and that this one does.
    common: f64,
    own: f64,
    /// The mean correlation of its members, and the share of their residuals that must be made
    /// common.
    whole: f64,
    lacking: f64,
    /// The factor that takes a correlation with the mean to a loading.
    scale: f64,
}

impl Dependence {
    /// Of the plan's factors and of some columns, given their `correlations`. Both lists rise.
    fn new(
        scores: &Scores,
        factors: &[usize],
        columns: &[u32],
        correlations: Correlations,
        exec: Exec,
    ) -> Result<Dependence> {
        let factor = |g: usize| &scores.plan.factors[factors[g]];
        let groups = Exec::SERIAL.map(0..factors.len(), |g| {
            let overlaps =
                (0..g).filter(|&h| factor(g).members.iter().any(|&j| factor(h).holds(j)));
            let moments =
                scores.means[factors[g]].1.raised(correlations.hidden[g], factor(g).probes.len());
            Ok(GroupFactor { moments, overlaps: memory::gather(overlaps)? })
        })?;
        let holders = exec.map(columns.iter(), |&j| {
            let holders = (0..factors.len()).filter(|&g| factor(g).holds(j));
            memory::gather(holders.map(|g| (g, scores.tail_departure(factors[g], j))))
        })?;
        Ok(Dependence { groups, holders, correlations, rows: scores.time.rows() as f64 })
    }

    /// Of the variables that a plan asks about, and of all its factors.
    pub fn asked(scores: &Scores, exec: Exec) -> Result<Dependence> {
        let (plan, factors) = (&scores.plan, memory::collect(0..scores.means.len())?);
        let columns = scores.needed(&plan.asked, &plan.columns);
        let mut correlations = Correlations::new(scores, &factors, columns, exec)?;
        for &(pair, rows) in &correlations.unknown {
            let asked = pair
                .map(|at| plan.asked.binary_search(&columns[at.checked_sub(factors.len())?]).ok());
            if let [Some(i), Some(j)] = asked {
                return Err(Error::FewRows { columns: [i as u32, j as u32], rows });
            }
        }
        if columns.len() > plan.asked.len() {
            correlations = correlations.select(&factors, &positions(&plan.asked, columns)?)?;
        }
        Dependence::new(scores, &factors, &plan.asked, correlations, exec)
    }

    /// For each of the factors of one piece, that of its counted members. It comes with the
    /// positions in `factors` of the ones that hold any of those.
    pub fn counted(
        scores: &Scores,
        factors: &[usize],
        exec: Exec,
    ) -> Result<Vec<(Dependence, Vec<usize>)>> {
        let (plan, all) = (&scores.plan, &scores.plan.factors);
        let piece = plan.pieces[all[factors[0]].members[0] as usize];
        let whole = memory::gather(
            plan.columns.iter().copied().filter(|&j| plan.pieces[j as usize] == piece),
        )?;
        let is_counted = |j: &u32| factors.iter().any(|&g| all[g].counted.binary_search(j).is_ok());
        let counted = memory::gather(whole.iter().copied().filter(is_counted))?;
        let columns = scores.needed(&counted, &whole);
        let correlations = Correlations::new(scores, factors, columns, exec)?;
        exec.map(factors.iter(), |&g| {
            let own = &all[g].counted;
            let related = memory::gather(
                factors.iter().copied().filter(|&h| own.iter().any(|&j| all[h].holds(j))),
            )?;
            let among = positions(&related, factors)?;
            let correlations = correlations.select(&among, &positions(own, columns)?)?;
            Ok((Dependence::new(scores, &related, own, correlations, exec)?, among))
        })
    }

    /// The strength of a Gaussian link that gives a share of the mean correlation of a group's
    /// probes.
    pub fn strength(&self, group: usize, share: f64, rows: Rows) -> f64 {
        // A link of no strength could not learn any, so its loading is at least 0.05.
        strength((share * self.groups[group].moments.of(rows)[0]).max(0.0025))
    }

    /// The mean correlation of the variables within some sets of them, over that of all.
    pub fn across(&self, subsets: &[u32]) -> f64 {
        let (size, first) = (self.holders.len(), self.groups.len());
        let mean = |subsets: &[u32]| {
            let pairs = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
            let pairs = pairs.flat_map(|(i, j)| {
                subsets.iter().filter(move |&p| p >> i & p >> j & 1 == 1).map(move |_| (i, j))
            });
            let [sum, count] = pairs.fold([0.0; 2], |[a, b], (i, j)| {
                [a + self.correlations.estimate[[first + i, first + j]], b + 1.0]
            });
            (sum / count).max(1e-6)
        };
        (mean(subsets) / mean(&[u32::MAX])).min(1.0)
    }

    /// Given the link of each group that has one, with its share `across`. The copula is exact for
    /// `scores` between two ends.
    pub fn copula(
        &self,
        links: &[Option<(Parameters, f64)>],
        rows: Rows,
        scores: [f64; 2],
        exec: Exec,
    ) -> Result<Copula> {
        let mut matrix = self.correlations.of(rows, exec)?;
        let first = self.groups.len();
        let mut shocks = Exec::SERIAL.map(links.iter().zip(&self.groups), |(link, group)| {
            let Some((link, across)) = *link else { return Ok(None) };
            let [common, variance] = group.moments.of(rows);
            let whole = (across * common).max(0.0);
            // The part of the correlation that the residuals keep is not the shock's. If they need
            // more than there is, that is added.
            let kept = link.fisher().tanh();
            let (common, lacking) = (
                ((whole - kept) / (1.0 - kept)).max(0.0),
                ((kept - whole) / (1.0 - whole)).max(0.0),
            );
            let lasts = !link.shape.fades();
            Ok(Some(Shock {
                link,
                lasts,
                common,
                own: common,
                whole,
                lacking,
                scale: (whole / variance.max(1e-9)).sqrt(),
            }))
        })?;
        let closeness = Exec::SERIAL.map(self.holders.iter().enumerate(), |(j, holders)| {
            let own = holders
                .iter()
                .filter_map(|&(g, _)| Some((g, matrix[[first + j, g]] * shocks[g]?.scale)));
            memory::gather(own)
        })?;
        for (g, group) in self.groups.iter().enumerate() {
            let larger = group
                .overlaps
                .iter()
                .copied()
                .filter(|&h| shocks[h].is_some_and(|shock| shock.lasts));
            let larger = memory::gather(larger)?;
            if let Some(shock) = &mut shocks[g] {
                let (variance, mut map) =
                    (group.moments.of(rows)[1], Regression::new(&matrix, g, larger)?);
                shock.own = (shock.common - variance * (1.0 - map.left)).max(0.0);
                map.scale *= (shock.own / (variance * map.left).max(1e-9)).min(0.9999).sqrt();
                apply(&mut matrix, &[map], exec)?;
            }
        }

        let mut maps = memory::with_capacity(closeness.len())?;
        let mut followed = memory::with_capacity(closeness.len())?;
        for (at, closeness) in (first..).zip(closeness) {
            let own = self.follow(
                matrix.row(at).as_slice().expect("rows are contiguous"),
                closeness,
                &self.holders[at - first],
                &shocks,
            )?;
            maps.push(Regression::new(
                &matrix,
                at,
                memory::collect(own.0.iter().map(|shock| shock.0))?,
            )?);
            followed.push(own);
        }
        apply(&mut matrix, &maps, exec)?;
        for (g, shock) in shocks.iter().enumerate() {
            if let Some(Shock { lacking, .. }) = shock.filter(|shock| shock.lacking > 0.0) {
                let is_member = |j: &usize| followed[*j].1.is_some_and(|kind| kind.0 == g);
                let members =
                    memory::gather((0..followed.len()).filter(is_member).map(|j| first + j))?;
                share_out(&mut matrix, &members, lacking);
            }
        }

        let mut kinds = memory::gather(followed.iter().filter_map(|own| own.1))?;
        kinds.sort_unstable();
        kinds.dedup();
        let built = exec.map(kinds.iter(), |&(g, step)| {
            let link = shocks[g].expect("a variable follows only shocks").link;
            Ok(Arc::new(Link::new(&link, STEP.powi(step), scores)?))
        })?;
        let variables =
            memory::collect(followed.into_iter().enumerate().map(|(j, (shocks, kind))| {
                Variable {
                    link: kind.map(|kind| {
                        Arc::clone(&built[kinds.partition_point(|other| *other < kind)])
                    }),
                    shocks,
                    residual: first + j,
                }
            }))?;
        Ok(Copula { variables, correlations: matrix })
    }

    /// A variable's shocks with the logs of their shares, and its link: the closest shock's, at
    /// some steps of strength from the usual. `loadings` are its correlations with the shocks.
    #[allow(clippy::type_complexity)]
    fn follow(
        &self,
        loadings: &[f64],
        mut close: Vec<(usize, f64)>,
        holders: &[(usize, f64)],
        shocks: &[Option<Shock>],
    ) -> Result<(Vec<(usize, f64)>, Option<(usize, i32)>)> {
        let shock = |g: usize| shocks[g].expect("only shocks are close");
        // A member with under a third of the usual loading, beyond doubt, only came along.
        close.retain(|&(g, close)| {
            loadings[g] > 0.3 * shock(g).own.sqrt() - 0.02
                && close > 0.3 * shock(g).whole.sqrt() - 0.02
        });
        // Dependence that fades needs no shock, since the residuals carry it. So one that fades is
        // followed only for its link, and only if it is independent of those that last.
        let last_lasting = close.iter().rev().find(|own| shock(own.0).lasts).map_or(0, |own| own.0);
        let eligible = close.iter().filter(|own| own.0 >= last_lasting || shock(own.0).lasts);
        let Some(&(main, _)) = eligible.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok((Vec::new(), None));
        };
        close.retain(|&(g, _)| g == main || shock(g).lasts);
        let explained = |g: usize| loadings[g].powi(2) + 1e-6;
        let total: f64 = close.iter().map(|own| explained(own.0)).sum();
        // A link whose correlation lies in its residuals has a shock that the bulk hardly shows. It
        // gets its share for that correlation too.
        let weight = |g: usize| explained(g) + shock(g).whole - shock(g).common;
        let weights: f64 = close.iter().map(|own| weight(own.0)).sum();
        close.iter_mut().for_each(|own| own.1 = (weight(own.0) / weights).ln());

        // A departure from the usual loading that is within two standard errors is shrunk away.
        let usual = shock(main).common.sqrt();
        let (departure, error) =
            (total.sqrt() - usual, 2.0 * (1.0 - usual * usual) / self.rows.sqrt());
        let loading = usual + shrunk(departure, error);
        let in_tail = holders.iter().find(|own| own.0 == main).map_or(0.0, |own| own.1);
        let loading = (loading + usual * in_tail).max(0.0);
        let [own, usual] = [loading, usual].map(|loading| strength(loading * loading));
        let relative = (1.0 + (own - usual) / usual.max(WEAK)).max(LEAST_RELATIVE);
        Ok((close, Some((main, (relative.ln() / STEP.ln()).round() as i32))))
    }
}

/// Where some items are in a rising list.
fn positions<T: Ord>(items: &[T], list: &[T]) -> Result<Vec<usize>> {
    memory::collect(items.iter().map(|item| list.partition_point(|other| other < item)))
}

/// The map from one variable to its residual on some others, times a scale.
struct Regression {
    at: usize,
    others: Vec<usize>,
    slopes: Vec<f64>,
    /// The variance of the residual. At first the scale makes that 1.
    left: f64,
    scale: f64,
}

impl Regression {
    fn new(matrix: &Matrix, at: usize, others: Vec<usize>) -> Result<Regression> {
        let cholesky =
            Cholesky::new(others.len(), |a, b| matrix[[others[a], others[b]]], Exec::SERIAL)?;
        let mut slopes = memory::collect(others.iter().map(|&g| matrix[[at, g]]))?;
        cholesky.whiten(&mut slopes);
        let left = (1.0 - dot(&slopes, &slopes)).max(1e-9);
        cholesky.solve_transposed(&mut slopes);
        Ok(Regression { at, others, slopes, left, scale: left.sqrt().recip() })
    }

    fn of(&self, get: impl Fn(usize) -> f64) -> f64 {
        let fitted: f64 =
            self.others.iter().zip(&self.slopes).map(|(&g, slope)| slope * get(g)).sum();
        (get(self.at) - fitted) * self.scale
    }
}

/// Replaces variables by their maps, plus the noise that makes each variance 1. None of them may be
/// among the others of a map.
fn apply(matrix: &mut Matrix, maps: &[Regression], exec: Exec) -> Result<()> {
    for i in 0..matrix.nrows() {
        exec.check()?;
        maps.iter().for_each(|map| matrix[[i, map.at]] = map.of(|j| matrix[[i, j]]));
    }
    for map in maps {
        (0..matrix.ncols()).for_each(|j| matrix[[map.at, j]] = map.of(|i| matrix[[i, j]]));
    }
    for map in maps {
        map.others.iter().for_each(|&g| (matrix[[map.at, g]], matrix[[g, map.at]]) = (0.0, 0.0));
        matrix[[map.at, map.at]] = 1.0;
    }
    Ok(())
}

/// Makes a share of the variance of some variables common to them, and to no other.
fn share_out(matrix: &mut Matrix, members: &[usize], share: f64) {
    for &at in members {
        matrix.row_mut(at).map_inplace(|entry| *entry *= (1.0 - share).sqrt());
        matrix.column_mut(at).map_inplace(|entry| *entry *= (1.0 - share).sqrt());
    }
    members.iter().for_each(|&i| members.iter().for_each(|&j| matrix[[i, j]] += share));
}
