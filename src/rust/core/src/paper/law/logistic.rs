//! The exact masses of Z under Tawn's (1990) asymmetric logistic law, with the tail index 1.
//!
//! The law is a sum of faces. By Example 4, the mass of a set is its size times the rate of the
//! extremes that pass 1 in just that set, over the sum of all loadings.

use super::{Face, Listing, Moments};
use crate::sets::is_strict_subset;
use crate::{memory, Error, Exec, Result, Sets};

pub struct AsymmetricLogistic<'a> {
    pub faces: Vec<Face<'a>>,
    /// For each variable, the places of its faces.
    pub(super) holders: Vec<Vec<usize>>,
    total: f64,
}

impl<'a> AsymmetricLogistic<'a> {
    /// Of `d` variables. The `loadings` are those of the members of all `sets`, end to end.
    pub fn new(d: usize, sets: &'a Sets, loadings: &'a [f64], dependence: &[f64]) -> Result<Self> {
        let (mut faces, mut rest) = (memory::with_capacity(sets.len())?, loadings);
        for (members, &dependence) in sets.iter().zip(dependence) {
            let own;
            (own, rest) = rest.split_at(members.len());
            faces.push(Face::new(members, own, dependence)?);
        }
        Ok(AsymmetricLogistic { faces, holders: sets.holders(d)?, total: loadings.iter().sum() })
    }

    /// P(Z = 0 outside β).
    pub fn face(&self, beta: &[u32]) -> Result<f64> {
        let leads = self.faces.iter().map(|face| Ok(face.lead(&face.counts(beta)?)));
        Ok(leads.sum::<Result<f64>>()? / self.total)
    }

    /// P(Z ∈ C_β).
    pub fn cone(&self, beta: &[u32]) -> Result<f64> {
        let faces = self.holders[beta[0] as usize].iter().map(|&g| &self.faces[g]);
        let holders = faces.filter(|g| g.members == beta || is_strict_subset(beta, g.members));
        let rate = holders.map(|face| face.rate(&face.counts(beta)?)).sum::<Result<f64>>()?;
        Ok(beta.len() as f64 * rate / self.total)
    }

    /// The wanted directions, by rising size and then members, and their masses.
    pub fn directions(&self, listing: Listing, exec: Exec) -> Result<(Sets, Vec<Moments>)> {
        // A set with the wanted mass gets its share of that from one of its faces.
        let least = listing.least / self.holders.iter().map(Vec::len).max().unwrap_or(1) as f64;
        let too_many = Error::TooManyMembers { limit: listing.most_members };
        let (mut sets, mut parts) = (Sets::default(), Vec::new());
        for face in &self.faces {
            let (size, alpha) = (face.members.len() as f64, face.dependence);
            let has_all = least == 0.0 && 0.0 < alpha && alpha < 1.0;
            if has_all && size * (size - 1.0).exp2() > listing.most_members as f64 {
                return Err(too_many);
            }
            for (counts, weight) in heavy_counts(face, least * self.total, exec)? {
                sets.append(&subsets(face, &counts, exec)?)?;
                let added = parts.len()..sets.len();
                memory::extend(&mut parts, added.map(|_| weight / self.total))?;
                if sets.members().len() > listing.most_members {
                    return Err(too_many);
                }
            }
        }
        let (sets, places) = sets.distinct()?;
        let mut masses = memory::filled(0.0, sets.len())?;
        places.into_iter().zip(parts).for_each(|(at, part)| masses[at] += part);
        if least < listing.least {
            masses = exec.map(sets.iter(), |set| self.cone(set))?;
        }
        let wanted = || sets.iter().zip(&masses).filter(|own| *own.1 >= listing.least);
        let moments = wanted().map(|(_, &mean)| Moments { mean, square: mean * mean });
        Ok((Sets::from_slices(wanted().map(|own| own.0))?, memory::gather(moments)?))
    }
}

/// The counts by class of the sets whose size times their rate is positive and at least `least`,
/// each with that product. It is a branch and bound, since settling a class only lowers the rate.
fn heavy_counts(face: &Face, least: f64, exec: Exec) -> Result<Vec<(Vec<usize>, f64)>> {
    let (mut found, mut open) = (vec![(Vec::new(), 0.0)], face.members.len());
    for (_, class) in &face.classes {
        open -= class.len();
        let branches = found.iter().flat_map(|own| (0..=class.len()).map(|count| (&own.0, count)));
        found = exec.map(memory::gather(branches)?.into_iter(), |(earlier, count)| {
            let counts = memory::gather(earlier.iter().copied().chain([count]))?;
            let bound = match counts.iter().sum::<usize>() {
                0 if open > 0 => f64::INFINITY,
                0 => 0.0,
                size => (size + open) as f64 * face.rate(&counts)?,
            };
            Ok((counts, bound))
        })?;
        found.retain(|own| own.1 > 0.0 && own.1 >= least);
    }
    Ok(found)
}

/// All sets with these counts by class.
fn subsets(face: &Face, counts: &[usize], exec: Exec) -> Result<Sets> {
    // Each member's class, and its place there. These count up like the digits of a number.
    let slots = (0..).zip(counts).flat_map(|(class, &count)| (0..count).map(move |at| (class, at)));
    let first: Vec<(usize, usize)> = memory::gather(slots)?;
    let (mut slots, mut sets) = (memory::copy(&first)?, Sets::default());
    let mut set = memory::with_capacity(slots.len())?;
    loop {
        exec.check()?;
        set.extend(slots.iter().map(|&(class, at)| face.classes[class].1[at]));
        set.sort_unstable();
        sets.push(set.drain(..))?;
        let can_rise = |&i: &usize| {
            let (class, at) = slots[i];
            at + counts[class] - first[i].1 < face.classes[class].1.len()
        };
        let Some(risen) = (0..slots.len()).rev().find(can_rise) else { return Ok(sets) };
        let (class, shift) = (first[risen].0, slots[risen].1 + 1 - first[risen].1);
        for (slot, first) in slots.iter_mut().zip(&first).skip(risen) {
            slot.1 = first.1 + if first.0 == class { shift } else { 0 };
        }
    }
}
