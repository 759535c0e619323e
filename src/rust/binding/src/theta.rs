//! The law of Θ from the tops, and their tail dependence.

use extendr_api::prelude::*;
use sparserv_core::groups::Levels;
use sparserv_core::maximal::{levels, split::Parts};
use sparserv_core::theta::{self, pairs, FittedFace};
use sparserv_core::{memory, Sets};

use crate::input::{arg, Input};
use crate::report::guard;
use crate::tops::Tops;
use crate::{output, pool};

/// The `sets` that chains of these join, and the `most` members that one may have.
#[extendr]
fn rs_components(maximal: Robj) -> Robj {
    guard(|| {
        let found = theta::components(&arg(&maximal).sets()?)?;
        let sets = output::sets(&Sets::from_slices(found.iter().map(Vec::as_slice))?)?;
        Ok(list!(sets = sets, most = theta::MOST_JOINED as f64).into())
    })
}

/// The result has the fields of [`FittedFace`]. The function `progress` is told the share of the
/// work that is done.
#[extendr]
fn rs_fit_theta(tops: Robj, maximal: Robj, n: f64, dated: bool, progress: Robj) -> Robj {
    guard(|| {
        let (tops, maximal) = (Tops::new(&arg(&tops))?, arg(&maximal).sets()?);
        let faces = pool::run_shown(usize::MAX, Some(&progress), |exec| {
            let sizes = memory::filled(n, tops.columns())?;
            let mut exceedances = tops.exceedances((&sizes, &[]), levels::of_search(n), exec)?;
            exceedances.doubt_order(dated);
            theta::fit(&exceedances, &maximal, exec)
        })?;
        let each = |part: fn(&FittedFace) -> f64| output::vector(faces.iter().map(part));
        Ok(list!(
            members = output::list_of(&faces, |face| {
                output::indices(face.members.iter().map(|member| member.0 as usize))
            })?,
            loadings =
                output::list_of(&faces, |face| output::vector(face.members.iter().map(|m| m.1)))?,
            dependence = each(|face| face.dependence)?,
            error = each(|face| face.error)?,
            is_selected = each(|face| f64::from(face.is_selected))?,
            is_sure = each(|face| f64::from(face.is_sure))?
        )
        .into())
    })
}

/// The matrices of `chi` and of its `trials`, where `k` of `n` values are high.
#[extendr]
fn rs_chi(tops: Robj, sizes: Robj, n: f64, k: f64, dated: bool) -> Robj {
    guard(|| {
        let gaps = arg(&tops).field("gaps")?.each(Input::reals)?;
        let (tops, sizes) = (Tops::new(&arg(&tops))?, arg(&sizes).reals()?);
        let (levels, shape) = (Levels { n, extreme: k, high: k }, (sizes.len(), sizes.len()));
        let mut found =
            pool::run(tops.size(), |exec| tops.exceedances((sizes, &gaps), levels, exec))?;
        found.doubt_order(dated);
        let chi = output::matrix(shape, |out, exec| pairs::chi(&found, out, exec))?;
        let trials = output::matrix(shape, |out, exec| pairs::trials(&found, out, exec))?;
        Ok(list!(chi = chi, trials = trials).into())
    })
}

/// The `faces` and `loadings` of the extremes within some `sets`, on ranks.
#[extendr]
fn rs_factors(tops: Robj, sets: Robj, sizes: Robj, n: f64, scale: Robj) -> Robj {
    guard(|| {
        let (tops, sets) = (Tops::new(&arg(&tops))?, arg(&sets).sets()?);
        let (sizes, scale) = (arg(&sizes).reals()?, arg(&scale).scale()?);
        let (d, depth) = (sizes.len(), levels::depth(n, sizes.len() as f64));
        let (faces, loadings) = pool::run(tops.size(), |exec| {
            let scaled = levels::rescale(|j| tops.get(j), d, (Some(sizes), depth), scale, exec)?;
            let thresholds = levels::rank_thresholds(&sets, n, depth, 1.0)?;
            Parts::new(&sets, &thresholds, d)?.factors(scaled, exec)
        })?;
        Ok(list!(faces = output::sets(&faces)?, loadings = output::reals(&loadings)?).into())
    })
}

extendr_module! {
    mod theta;
    fn rs_components;
    fn rs_fit_theta;
    fn rs_chi;
    fn rs_factors;
}
