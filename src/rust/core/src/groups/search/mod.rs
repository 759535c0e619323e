//! The second job: to find a [`Factorisation`] of the correlations as a sum of groups.
//!
//! Only the [`Landmarks`] take part. [`stepwise`] selection adds each [`greedy`] candidate, refits
//! by coordinate [`descent`], and keeps it if the fit is better by more than its [`penalty`]. Then
//! [`nesting`] and [`triples`] settle from the rows what the correlations cannot tell.

mod descent;
mod factorisation;
mod greedy;
mod landmarks;
mod lanes;
mod nesting;
mod penalty;
mod screening;
mod stepwise;
#[cfg(test)]
mod tests;
mod tree;
mod triples;

pub use factorisation::{distinct, indices, Factorisation, Loadings};
pub use landmarks::{Landmarks, Role};

use super::measure::{CorrelationRow, Exceedances};
use crate::{Exec, Result};

/// `correlations` are those among the landmarks, which are the first of `exceedances`.
pub fn search<'a>(
    correlations: &'a [CorrelationRow],
    exceedances: &Exceedances,
    exec: Exec,
) -> Result<Factorisation<'a>> {
    let mut model = stepwise::select(correlations, exec)?;
    nesting::orient(&mut model, exceedances, exec)?;
    triples::join(&mut model, exceedances, exec)?;
    triples::split(&mut model, exceedances, exec)?;
    Ok(model)
}
