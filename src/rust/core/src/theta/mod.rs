//! The law of Θ from data, on equal margins: an asymmetric logistic law whose faces lie within the
//! maximal directions. Variables that no chain of those joins are fitted apart.
//!
//! | Step | Where |
//! |---|---|
//! | The extreme values of each row | `events` |
//! | Their likelihood under a `model`, which sums over their `causes` | `likelihood` |
//! | The loadings and dependence of given faces | `objective`, `fit` |
//! | The faces | `search` |
//! | Those that last | `fading` |
//!
//! [`pairs`] has the estimate of χ that assumes no law. A constant's comment says what it trades
//! off. Within that, its value was chosen on the data that `vignette("study")` lists.

mod causes;
mod events;
mod fading;
mod fit;
mod likelihood;
mod model;
mod objective;
pub mod pairs;
mod search;
#[cfg(test)]
mod tests;

use self::events::{Events, Set};
use crate::groups::Exceedances;
use crate::{memory, sort, Exec, Result, Sets};

/// The most variables that chains of maximal directions may join. A set of them is then one word,
/// and the search can already take many minutes.
pub const MOST_JOINED: usize = Set::BITS as usize;

/// A face of one of the models that fit the data.
pub struct FittedFace {
    /// Rising, each with its loading.
    pub members: Vec<(u32, f64)>,
    /// Zero for a single variable.
    pub dependence: f64,
    /// The standard error of the sum of its loadings.
    pub error: f64,
    /// Whether its model is the best, and not a rival.
    pub is_selected: bool,
    /// Whether all those models have a face with these members.
    pub is_sure: bool,
}

/// The columns that chains of `maximal` directions join.
pub fn components(maximal: &Sets) -> Result<Vec<Vec<u32>>> {
    maximal.pieces(&crate::groups::distinct(maximal.members().iter().copied())?)
}

/// The faces of the best models and of their rivals. No component may have over [`MOST_JOINED`].
pub fn fit(exceedances: &Exceedances, maximal: &Sets, exec: Exec) -> Result<Vec<FittedFace>> {
    let (components, holders) = (components(maximal)?, maximal.holders(exceedances.ncols())?);
    let work = |columns: &Vec<u32>| columns.len().pow(3) as f32;
    let total: f32 = components.iter().map(work).sum();
    let parts = exec.map(components.into_iter(), |mut columns| {
        sort::by(&mut columns, |&a, &b| exceedances.variable(a).order(exceedances.variable(b)))?;
        let place = |j: &u32| columns.iter().position(|own| own == j);
        let own = columns.iter().flat_map(|&j| &holders[j as usize]).map(|&g| maximal.get(g));
        let mut sets =
            memory::gather(own.map(|g| g.iter().filter_map(place).map(|j| 1 << j).sum()))?;
        sets.sort_unstable();
        sets.dedup();
        let events = Events::new(exceedances, &columns, sets)?;
        let fits = search::select(&events, exec.part(work(&columns) / total))?;
        let fits = fading::limits(fits, &events.maximal, exceedances, &columns)?;

        let mut faces = Vec::new();
        for (at, fit) in fits.iter().enumerate() {
            for (face, &error) in fit.model.faces.iter().zip(&fit.errors) {
                let mut members = memory::gather(face.loadings().map(|(j, a)| (columns[j], a)))?;
                members.sort_unstable_by_key(|member| member.0);
                let dependence = if face.is_joint() { face.dependence().0 } else { 0.0 };
                let is_sure = fits.iter().all(|other| other.model.sets().contains(&face.set));
                let is_selected = at == 0;
                memory::push(
                    &mut faces,
                    FittedFace { members, dependence, error, is_selected, is_sure },
                )?;
            }
        }
        Ok(faces)
    })?;
    memory::gather(parts.into_iter().flatten())
}
