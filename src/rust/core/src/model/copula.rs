//! The dependence of the model.
//!
//! The shocks and the residuals are correlated normal scores, and together the *state*. A variable
//! follows the largest of its shocks, through its link. Its shocks and its residual are independent
//! of each other, so its own score is exactly normal.

use std::sync::Arc;

use super::laws::{gumbel, Distribution, Link, Parameters};
use super::matrix::{square, Cholesky, Matrix};
use crate::{memory, Exec, Result};

/// All that defines a copula.
pub struct CopulaParameters {
    /// The link of each shock.
    pub links: Vec<Parameters>,
    pub members: Vec<Member>,
    /// Of the state: the shocks, and then a residual for each variable.
    pub correlations: Matrix,
}

impl CopulaParameters {
    /// Those of the variables at some rising positions.
    pub fn select(self, positions: &[usize]) -> Result<CopulaParameters> {
        let CopulaParameters { links, members, correlations } = self;
        let state =
            memory::gather((0..links.len()).chain(positions.iter().map(|j| links.len() + j)))?;
        let kept =
            members.into_iter().enumerate().filter(|own| positions.binary_search(&own.0).is_ok());
        Ok(CopulaParameters {
            members: memory::gather(kept.map(|own| own.1))?,
            correlations: square(state.len(), |a, b| correlations[[state[a], state[b]]])?,
            links,
        })
    }
}

/// How one variable depends on the shocks.
pub struct Member {
    /// The shock whose link it has, and its strength over that of the link. Without one it has no
    /// shocks, and is its residual.
    pub link: Option<(usize, f64)>,
    /// The shocks that it follows, each with the share of rows in which it is the largest.
    pub shares: Vec<(usize, f64)>,
}

pub struct Variable {
    pub link: Option<Arc<Link>>,
    /// The coordinate of each in the state, and the log of its share.
    pub shocks: Vec<(usize, f64)>,
    /// Its coordinate in the state.
    pub residual: usize,
}

impl Variable {
    /// Where its shocks and its residual are in the state.
    pub fn coordinates(&self) -> impl Iterator<Item = usize> + '_ {
        self.shocks.iter().map(|shock| shock.0).chain([self.residual])
    }

    /// A score on the scale of the link, as [`Variable::h_function`] takes it.
    pub fn quantile(&self, score: f64) -> f64 {
        self.link.as_ref().map_or(score, |link| link.quantile(score))
    }

    /// The residual at which it reaches a quantile, given what drives it.
    #[inline]
    pub fn h_function(&self, shock: f64, quantile: f64) -> f64 {
        self.link.as_ref().map_or(quantile, |link| link.h_function(shock, quantile))
    }
}

pub struct Copula {
    pub variables: Vec<Variable>,
    /// Of the state.
    pub correlations: Matrix,
    /// Two variables, rising, with a copula of their own. An event that needs both is lowered as
    /// far as that lowers their part of it.
    pub pair: Option<([usize; 2], Box<Copula>)>,
}

impl Copula {
    /// It is exact for `scores` between two ends.
    pub fn new(parameters: CopulaParameters, scores: [f64; 2], exec: Exec) -> Result<Copula> {
        let CopulaParameters { links, members, correlations } = parameters;
        // Members that are alike share the tables of a link. The bits of strengths rise with them.
        let kind = |own: &Member| own.link.map(|(g, strength)| (g, strength.to_bits()));
        let mut kinds = memory::gather(members.iter().filter_map(kind))?;
        kinds.sort_unstable();
        kinds.dedup();
        let built = exec.map(kinds.iter(), |&(g, strength)| {
            Ok(Arc::new(Link::new(&links[g], f64::from_bits(strength), scores)?))
        })?;
        let variables = Exec::SERIAL.map(members.iter().enumerate(), |(j, own)| {
            Ok(Variable {
                link: kind(own).map(|own| Arc::clone(&built[kinds.partition_point(|k| *k < own)])),
                shocks: memory::collect(own.shares.iter().map(|&(g, share)| (g, share.ln())))?,
                residual: links.len() + j,
            })
        })?;
        Ok(Copula { variables, correlations, pair: None })
    }

    /// Splits some variables into sets that are independent of each other.
    pub fn pieces(&self, variables: impl Iterator<Item = usize>) -> Result<Vec<Vec<usize>>> {
        let are_related = |i: usize, j: usize| {
            let (a, b) = (&self.variables[i], &self.variables[j]);
            a.coordinates().any(|a| b.coordinates().any(|b| self.correlations[[a, b]] != 0.0))
        };
        let mut pieces: Vec<Vec<usize>> = Vec::new();
        for j in variables {
            let mut joined = vec![j];
            for piece in pieces.iter_mut().filter(|piece| piece.iter().any(|&i| are_related(i, j)))
            {
                memory::extend(&mut joined, piece.drain(..))?;
            }
            joined.sort_unstable();
            pieces.retain(|piece| !piece.is_empty());
            memory::push(&mut pieces, joined)?;
        }
        Ok(pieces)
    }

    /// The law of some variables, in this order.
    pub fn select(&self, order: impl Iterator<Item = usize>, exec: Exec) -> Result<Subcopula<'_>> {
        let mut renamed = memory::filled(usize::MAX, self.correlations.nrows())?;
        let (mut kept, mut variables) = (Vec::new(), Vec::new());
        for j in order {
            for at in self.variables[j].coordinates() {
                if renamed[at] == usize::MAX {
                    renamed[at] = kept.len();
                    memory::push(&mut kept, at)?;
                }
            }
            let own = &self.variables[j];
            let shocks = memory::collect(own.shocks.iter().map(|&(g, share)| (renamed[g], share)))?;
            memory::push(
                &mut variables,
                Variable { shocks, residual: renamed[own.residual], link: own.link.clone() },
            )?;
        }
        let cholesky =
            Cholesky::new(kept.len(), |a, b| self.correlations[[kept[a], kept[b]]], exec)?;
        Ok(Subcopula { variables, cholesky, whole: self, kept, gumbel: gumbel()? })
    }
}

/// A copula that is ready to draw from. Its state lists, for each variable in turn, the shocks that
/// are new and then the residual, so the first variables need only the start of it.
pub struct Subcopula<'a> {
    whole: &'a Copula,
    /// Where each coordinate of its state is in that of the whole.
    kept: Vec<usize>,
    pub variables: Vec<Variable>,
    pub cholesky: Cholesky,
    pub gumbel: &'static Distribution,
}

impl Subcopula<'_> {
    /// Of two coordinates of the state.
    pub fn correlation(&self, a: usize, b: usize) -> f64 {
        match a == b {
            true => 1.0,
            false => self.cholesky.kept * self.whole.correlations[[self.kept[a], self.kept[b]]],
        }
    }

    /// The normal score of what drives a variable. On the Gumbel scale the largest of independent
    /// shocks, each lowered by the log of its share, is Gumbel again.
    #[inline]
    pub fn shock(&self, j: usize, state: &[f64]) -> f64 {
        match self.variables[j].shocks[..] {
            [] => 0.0,
            [(only, _)] => state[only],
            ref shocks => {
                let lowered = shocks.iter().map(|&(g, share)| self.gumbel.value(state[g]) + share);
                self.gumbel.score(lowered.fold(f64::MIN, f64::max))
            }
        }
    }

    /// The normal score of a variable.
    #[inline]
    pub fn score(&self, j: usize, state: &[f64]) -> f64 {
        let variable = &self.variables[j];
        let residual = state[variable.residual];
        variable
            .link
            .as_ref()
            .map_or(residual, |link| link.h_inverse(self.shock(j, state), residual))
    }
}
