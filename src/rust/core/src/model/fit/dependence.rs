//! From correlations, links and shares to the parameters of the copula.
//!
//! This is Thurstone's centroid method. Each group's shock is the mean of its probes, less what
//! larger groups explain, plus as much noise as leaves their residuals uncorrelated on the whole.
//! Each variable is then regressed on its shocks. All steps are linear maps of a correlation
//! matrix, so the result is one too, and with Gaussian links it gives back the correlations.

use super::bulk::Bulk;
use super::correlation::Correlations;
use super::scores::{strength, ProbeSums};
use super::shares::parts;
use crate::model::copula::{CopulaParameters, Member};
use crate::model::laws::Parameters;
use crate::model::matrix::{dot, Cholesky, Matrix};
use crate::time::replicates::{shrunk, Rows};
use crate::{memory, Exec, Result};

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

/// How some variables go with the groups that have shocks, whatever the links of those are.
pub struct Dependence {
    groups: Vec<Group>,
    /// For each variable, the groups that hold it or in which it has a part.
    roles: Vec<Vec<Role>>,
    /// Of the groups' means, and then of the variables.
    correlations: Correlations,
    rows: f64,
}

struct Group {
    moments: ProbeSums,
    piece: u32,
    is_nested: bool,
}

#[derive(Clone, Copy)]
struct Role {
    group: usize,
    is_member: bool,
    part: f64,
}

/// A group's shock in one fit.
struct Shock {
    /// Whether the shape of its link may last.
    lasts: bool,
    /// The share of its usual member's variance that shocks explain.
    common: f64,
    /// The share of its members' residuals that must be made common.
    lacking: f64,
    /// The factor that takes a correlation with the mean to a loading.
    scale: f64,
}

impl Dependence {
    /// Of some of the bulk's groups and columns. Both lists rise.
    pub fn new(bulk: &Bulk, groups: &[usize], columns: &[u32], exec: Exec) -> Result<Dependence> {
        let (scores, factors) =
            (bulk.scores, memory::collect(groups.iter().map(|&g| bulk.factor(g)))?);
        let roles = exec.map(columns.iter(), |&j| {
            let each = parts(scores, &factors, j)?.into_iter().enumerate();
            let each =
                each.map(|(group, part)| Role { group, is_member: factors[group].holds(j), part });
            memory::gather(each.filter(|role| role.is_member || role.part > 0.0))
        })?;
        Ok(Dependence {
            groups: memory::collect(groups.iter().zip(factors).map(|(&g, factor)| Group {
                moments: bulk.moments(g),
                piece: scores.plan.pieces[factor.members[0] as usize],
                is_nested: factor.is_nested,
            }))?,
            roles,
            correlations: bulk.select(groups, columns)?,
            rows: scores.time.rows() as f64,
        })
    }

    /// Given the link of each group, with its share `across`.
    pub fn parameters(
        &self,
        links: &[(Parameters, f64)],
        rows: Rows,
        exec: Exec,
    ) -> Result<CopulaParameters> {
        let (mut matrix, first) = (self.correlations.of(rows, exec)?, self.groups.len());
        let shocks =
            memory::collect(links.iter().zip(&self.groups).map(|((link, across), group)| {
                let [common, variance] = group.moments.of(rows);
                let whole = (across * common).max(0.0);
                // The part of the correlation that the residuals keep is not the shock's. If they
                // need more than there is, that is added.
                let kept = link.fisher().tanh();
                let common = ((whole - kept) / (1.0 - kept)).max(0.0);
                Shock {
                    lasts: !link.shape.fades(),
                    common,
                    lacking: ((kept - whole) / (1.0 - whole)).max(0.0),
                    scale: (whole / variance.max(1e-9)).sqrt(),
                }
            }))?;
        let mut members = Exec::SERIAL.map(self.roles.iter().enumerate(), |(j, roles)| {
            follow(roles, &shocks, |g| matrix[[first + j, g]] * shocks[g].scale)
        })?;

        // A variable may follow any shocks of its piece that last, so those are made independent.
        for (g, (group, shock)) in self.groups.iter().zip(&shocks).enumerate() {
            let is_rival =
                |&h: &usize| shock.lasts && shocks[h].lasts && self.groups[h].piece == group.piece;
            let mut map = Regression::new(&matrix, g, memory::gather((0..g).filter(is_rival))?)?;
            let variance = group.moments.of(rows)[1];
            let own = (shock.common - variance * (1.0 - map.left)).max(0.0);
            map.scale *= (own / (variance * map.left).max(1e-9)).min(0.9999).sqrt();
            apply(&mut matrix, &[map], exec)?;
        }

        let mut maps = memory::with_capacity(members.len())?;
        for (at, member) in (first..).zip(&mut members) {
            let map = Regression::new(
                &matrix,
                at,
                memory::collect(member.shares.iter().map(|own| own.0))?,
            )?;
            // The shock of a nested group is there for its extremes, of which the bulk says little.
            if let Some((g, strength)) =
                member.link.as_mut().filter(|own| !self.groups[own.0].is_nested)
            {
                *strength =
                    self.relative((1.0 - map.left).max(0.0).sqrt(), shocks[*g].common.sqrt());
            }
            maps.push(map);
        }
        apply(&mut matrix, &maps, exec)?;
        for (g, shock) in shocks.iter().enumerate().filter(|own| own.1.lacking > 0.0) {
            let has_link = |j: &usize| members[*j].link.is_some_and(|link| link.0 == g);
            let own = memory::gather((0..members.len()).filter(has_link).map(|j| first + j))?;
            share_out(&mut matrix, &own, shock.lacking);
        }
        let links = memory::collect(links.iter().map(|link| link.0))?;
        Ok(CopulaParameters { links, members, correlations: matrix })
    }

    /// The strength of a member with some `loading`, over that of one with the `usual` loading.
    fn relative(&self, loading: f64, usual: f64) -> f64 {
        // A departure that is within two standard errors is shrunk away.
        let loading =
            usual + shrunk(loading - usual, 2.0 * (1.0 - usual * usual) / self.rows.sqrt());
        let [own, usual] = [loading, usual].map(|loading| strength(loading * loading));
        let relative = (1.0 + (own - usual) / usual.max(WEAK)).max(LEAST_RELATIVE);
        STEP.powi((relative.ln() / STEP.ln()).round() as i32)
    }
}

/// A variable follows the lasting shocks in which it has a part, through the link of its own group
/// with the largest. Dependence that fades needs no shock, since the residuals carry it. So one
/// without such a group follows only the group with the highest `loading`.
fn follow(roles: &[Role], shocks: &[Shock], loading: impl Fn(usize) -> f64) -> Result<Member> {
    let lasting = || roles.iter().filter(|role| role.part > 0.0 && shocks[role.group].lasts);
    let largest = lasting().filter(|role| role.is_member).max_by(|a, b| a.part.total_cmp(&b.part));
    if let Some(main) = largest {
        let sum: f64 = lasting().map(|role| role.part).sum();
        let shares = memory::gather(lasting().map(|role| (role.group, role.part / sum)))?;
        return Ok(Member { link: Some((main.group, 1.0)), shares });
    }
    let groups = roles.iter().filter(|role| role.is_member).map(|role| role.group);
    let nearest = groups
        .filter(|&g| shocks[g].lasts || loading(g) > 0.0)
        .max_by(|&a, &b| loading(a).total_cmp(&loading(b)));
    Ok(Member {
        link: nearest.map(|g| (g, 1.0)),
        shares: nearest.map(|g| (g, 1.0)).into_iter().collect(),
    })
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
