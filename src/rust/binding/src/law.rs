//! The law of Z.

use extendr_api::prelude::*;
use ndarray::aview1;
use sparserv_core::paper::law::{
    self, AsymmetricLogistic, Coefficient, FaceEvent, Listing, Moments, Spectral,
};
use sparserv_core::{memory, Sets};

use crate::failure::Outcome;
use crate::input::{arg, size};
use crate::report::guard;
use crate::{output, pool};

/// Calls `body` on a list of `atoms`, `weights` and `alpha`.
pub fn with_law(law: &Robj, body: impl FnOnce(&Spectral) -> Outcome<Robj>) -> Robj {
    guard(|| {
        let law = arg(law);
        body(&Spectral {
            atoms: &law.field("atoms")?.block()?,
            weights: law.field("weights")?.reals()?,
            alpha: law.field("alpha")?.number()?,
        })
    })
}

/// Calls `body` on a list of `d`, `faces`, `loadings` and `dependence`.
pub fn with_faces(
    law: &Robj,
    body: impl FnOnce(&AsymmetricLogistic, usize) -> Outcome<Robj>,
) -> Robj {
    guard(|| {
        let law = arg(law);
        let (d, sets) = (law.field("d")?.number()? as usize, law.field("faces")?.sets()?);
        let (loadings, dependence) = (law.field("loadings")?, law.field("dependence")?);
        body(&AsymmetricLogistic::new(d, &sets, loadings.reals()?, dependence.reals()?)?, d)
    })
}

fn moments_out(moments: &[Moments]) -> Outcome<Robj> {
    let mean = output::vector(moments.iter().map(|moments| moments.mean))?;
    let square = output::vector(moments.iter().map(|moments| moments.square))?;
    Ok(list!(mean = mean, square = square).into())
}

#[extendr]
fn rs_z_probabilities(law: Robj, betas: Robj, event: &str, x: Robj) -> Robj {
    with_law(&law, |law| {
        let betas = arg(&betas).sets()?;
        let event = match event {
            "cone" => FaceEvent::Cone,
            "face" => FaceEvent::Face,
            _ => FaceEvent::Exceeds(aview1(arg(&x).reals()?)),
        };
        let work = size(law.atoms).saturating_mul(betas.len());
        moments_out(&pool::run(work, |exec| law.probabilities(event, &betas, exec))?)
    })
}

#[extendr]
fn rs_logistic_probabilities(law: Robj, betas: Robj, event: &str) -> Robj {
    with_faces(&law, |law, _| {
        let betas = arg(&betas).sets()?;
        let chance = |beta| if event == "cone" { law.cone(beta) } else { law.face(beta) };
        output::reals(&pool::run(betas.len() << 10, |exec| exec.map(betas.iter(), chance))?)
    })
}

/// The directions can fill much of the memory, so they go straight into R's list of members.
fn directions_out(sets: &Sets, moments: &[Moments]) -> Outcome<Robj> {
    let maximal = pool::run(sets.members().len(), |exec| sets.maximal(exec))?;
    let members = output::list_of(&memory::collect(sets.iter())?, |set| {
        output::indices(set.iter().map(|&j| j as usize))
    })?;
    let (maximal, moments) = (output::flags(&maximal)?, moments_out(moments)?);
    Ok(list!(members = members, maximal = maximal, moments = moments).into())
}

#[extendr]
fn rs_logistic_directions(law: Robj, least: f64, most_members: f64) -> Robj {
    with_faces(&law, |law, _| {
        let listing = Listing { least, most_members: most_members as usize };
        let (sets, moments) = pool::run(usize::MAX, |exec| law.directions(listing, exec))?;
        directions_out(&sets, &moments)
    })
}

#[extendr]
fn rs_z_directions(law: Robj, least: f64, most_members: f64) -> Robj {
    with_law(&law, |law| {
        let work = size(law.atoms).saturating_mul(law.atoms.ncols());
        let listing = Listing { least, most_members: most_members as usize };
        let (sets, moments) = pool::run(work, |exec| law.directions(listing, exec))?;
        directions_out(&sets, &moments)
    })
}

#[extendr]
fn rs_theta_above(draws: Robj, points: Robj, step: f64) -> Robj {
    with_law(&draws, |draws| {
        let points = arg(&points).block()?;
        let work = size(draws.atoms).saturating_mul(points.nrows());
        moments_out(&pool::run(work, |exec| law::theta_above(&points, draws, step, exec))?)
    })
}

fn coefficient(name: &str) -> Coefficient {
    if name == "chi" {
        Coefficient::Chi
    } else {
        Coefficient::Tpdm
    }
}

#[extendr]
fn rs_logistic_pairs(law: Robj, name: &str) -> Robj {
    with_faces(&law, |law, d| {
        output::matrix((d, d), |out, exec| coefficient(name).of_law(law, out, exec))
    })
}

#[extendr]
fn rs_variogram_pairs(variogram: Robj, name: &str) -> Robj {
    guard(|| {
        let entries = arg(&variogram).reals()?.iter();
        output::vector(entries.map(|&gamma| coefficient(name).of_variogram(gamma)))
    })
}

extendr_module! {
    mod law;
    fn rs_z_probabilities;
    fn rs_logistic_probabilities;
    fn rs_logistic_directions;
    fn rs_z_directions;
    fn rs_theta_above;
    fn rs_logistic_pairs;
    fn rs_variogram_pairs;
}
