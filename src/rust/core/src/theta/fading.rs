//! Whether the dependence of a face inside a maximal direction lasts. The likelihood takes any that
//! it sees for lasting, so Gaussian pairs within a larger shock would become faces.

use super::events::{members, Set};
use super::fit::Fit;
use super::model::{totals, Face, Model};
use crate::groups::measure::{pair_of, Fading, Pairs};
use crate::groups::Exceedances;
use crate::{memory, Result};

/// Only a looser face is tested. Gaussian pairs with a correlation of up to 0.75 come out looser.
/// A tighter one shows in its ratios that it lasts, and the test, which does not see those, would
/// often remove a true face.
const LOOSE: f64 = 0.6;

/// The best fit and its rivals, with each variable's loadings scaled to sum to 1. The best loses
/// the faces that clearly fade, and one more rival loses those that may.
pub fn limits(
    mut fits: Vec<Fit>,
    maximal: &[Set],
    exceedances: &Exceedances,
    columns: &[u32],
) -> Result<Vec<Fit>> {
    fits.iter_mut().for_each(|fit| fit.model = fit.model.clone().normalised());
    let (model, mut faded, mut doubted) = (&fits[0].model, Vec::new(), Vec::new());
    let inner = model.faces.iter().filter(|own| own.is_joint() && !maximal.contains(&own.set));
    for face in inner.filter(|own| own.dependence().0 > LOOSE) {
        let verdict = lasts(face.set, model, exceedances, columns)?;
        faded.extend((verdict == Some(false)).then_some(face.set));
        doubted.extend((verdict != Some(true)).then_some(face.set));
    }
    let [best, rival] = [faded, doubted].map(|sets| without(&fits[0], &sets));
    memory::gather([best, rival].into_iter().chain(fits.into_iter().skip(1)))
}

/// The test of the maximal directions, on the rows in which the face's pairs have no other cause:
/// those with no high value in the rest of any face that holds one of them. None where the data
/// cannot tell.
fn lasts(
    set: Set,
    model: &Model,
    exceedances: &Exceedances,
    columns: &[u32],
) -> Result<Option<bool>> {
    let others = model.faces.iter().map(|face| face.set).filter(|own| (own & set).count_ones() > 1);
    let mut is_kept = memory::filled(true, exceedances.rows.len())?;
    for j in members(others.fold(0, |all, own| all | own) & !set) {
        exceedances
            .variable(columns[j])
            .high
            .iter()
            .for_each(|own| is_kept[own.at as usize] = false);
    }
    let share = 1.0 - is_kept.iter().filter(|&&own| !own).count() as f64 / exceedances.levels.n;
    let own = memory::gather(members(set).map(|j| columns[j]))?;
    let places = memory::collect(0..own.len() as u32)?;
    let pairs = Pairs::sample(own.len().pow(2), |at| pair_of(&places, at))?;
    let found = Fading::of(&pairs, &exceedances.part(&own, &is_kept, share)?)?;
    Ok(found.lasts().filter(|_| found.eta.is_finite()))
}

/// The limit of a fit in which some faces have `faded`: their members keep their loadings, alone.
fn without(fit: &Fit, faded: &[Set]) -> Fit {
    let each = fit.model.faces.iter().cloned().zip(fit.errors.iter().copied());
    let (gone, mut kept): (Vec<_>, Vec<_>) = each.partition(|own| faded.contains(&own.0.set));
    for (face, error) in &gone {
        let sum: f64 = totals([face]).iter().sum();
        for (j, loading) in face.loadings() {
            let at = kept.iter().position(|own| own.0.set == 1 << j).unwrap_or_else(|| {
                kept.push((Face { set: 1 << j, logs: vec![f64::MIN], logit: 0.0 }, 0.0));
                kept.len() - 1
            });
            let (single, own) = &mut kept[at];
            single.logs[0] = (single.logs[0].exp() + loading).ln();
            *own = own.hypot(error * loading / sum);
        }
    }
    kept.sort_unstable_by_key(|own| own.0.set);
    let (faces, errors) = kept.into_iter().unzip();
    Fit { model: Model { faces, ..fit.model }, errors, ..*fit }
}
