//! The directions of a discrete law.
//!
//! An atom gives gⱼ₊₁ᵅ − gⱼᵅ to the set of its j largest coordinates, and nothing to any other.
//! Such a set is known by the atom and its least value, so none is written out until the size of
//! the result is known.

use rustc_hash::FxHashMap;

use super::{Average, Listing, Moments, Spectral};
use crate::paper::direction::{gaps, leading_hashes};
use crate::{memory, Column, Error, Exec, Result, Sets};

/// So many sums share a law's mass of 1 so thinly that a light set rarely looks heavy.
const BUCKETS: usize = 1 << 16;

/// The set of an atom's `size` largest coordinates, which are those from `least` up.
#[derive(Clone, Copy)]
struct Leading {
    atom: usize,
    size: usize,
    least: f64,
    /// Only a way to find equal sets, which are then compared.
    hash: u64,
    /// The chance that Z has this direction, given the atom.
    chance: f64,
}

/// A leading set, the weight of its atom, and that atom's columns from the largest value down.
type Visitor<'v> = &'v mut dyn FnMut(Leading, f64, &[(f64, usize)]) -> Result<()>;

impl Spectral<'_> {
    fn for_leading_sets(&self, exec: Exec, visit: Visitor) -> Result<()> {
        self.for_atoms(exec, |atom, weight, theta| {
            let mut order = Column::Real(theta).falling()?;
            order.retain(|entry| entry.0 > 0.0);
            let values = memory::collect(order.iter().map(|entry| entry.0))?;
            let gaps = memory::gather(gaps(&values).chain([1.0]))?;
            for (at, (&least, hash)) in values.iter().zip(leading_hashes(&order)).enumerate() {
                if values.get(at + 1) != Some(&least) {
                    let chance = self.chance((gaps[at], gaps[at + 1]));
                    visit(Leading { atom, size: at + 1, least, hash, chance }, weight, &order)?;
                }
            }
            Ok(())
        })
    }

    /// The distinct leading sets that may have the wanted mass, each with its mass.
    fn distinct_sets(&self, listing: Listing, exec: Exec) -> Result<Vec<(Leading, Average)>> {
        // A set's mass is at most that of all sets in its bucket, as in a count-min sketch.
        let mut buckets = Vec::new();
        if listing.least > 0.0 {
            buckets = memory::filled(0.0, BUCKETS)?;
            self.for_leading_sets(exec, &mut |set, weight, _| {
                buckets[set.hash as usize % BUCKETS] += weight * set.chance;
                Ok(())
            })?;
        }
        let (mut found, mut places) = (Vec::<(Leading, Average)>::new(), FxHashMap::default());
        // The atom in hand and the one that it last matched, and how many members they agreed on.
        let (mut matched, mut members) = (([0; 2], 0), 0);
        self.for_leading_sets(exec, &mut |set, weight, order| {
            if buckets.get(set.hash as usize % BUCKETS).is_some_and(|&sum| sum < listing.least) {
                return Ok(());
            }
            let is_same = |other: &Leading| {
                let from = if matched.0 == [set.atom, other.atom] { matched.1 } else { 0 };
                let holds = |j: usize| self.atoms.columns()[j].get(other.atom) >= other.least;
                other.size == set.size && order[from..set.size].iter().all(|entry| holds(entry.1))
            };
            let mut key = set.hash;
            while places.get(&key).is_some_and(|&at: &usize| !is_same(&found[at].0)) {
                key = key.wrapping_add(1);
            }
            memory::reserve_map(&mut places, 1)?;
            let at = *places.entry(key).or_insert(found.len());
            if at == found.len() {
                members += set.size;
                if members > listing.most_members {
                    return Err(Error::TooManyMembers { limit: listing.most_members });
                }
                memory::push(&mut found, (set, Average::default()))?;
            }
            found[at].1.add(weight, set.chance);
            matched = ([set.atom, found[at].0.atom], set.size);
            Ok(())
        })?;
        Ok(found)
    }

    /// The wanted directions, by rising size and then members. It takes a sort of each atom, and
    /// O(d) for each direction.
    pub fn directions(&self, listing: Listing, exec: Exec) -> Result<(Sets, Vec<Moments>)> {
        let mut found = self.distinct_sets(listing, exec)?;
        found.retain(|(_, mass)| mass.moments().mean >= listing.least);
        let (mut sets, mut rest) = (Sets::default(), found.iter().peekable());
        self.for_atoms(exec, |atom, _, theta| {
            while let Some((set, _)) = rest.next_if(|(set, _)| set.atom == atom) {
                exec.check()?;
                let holds = theta.iter().enumerate().map(|(j, &v)| (j as u32, v >= set.least));
                sets.push_where(holds)?;
            }
            Ok(())
        })?;
        let (sets, places) = sets.distinct()?;
        let mut masses = memory::filled(Moments::default(), sets.len())?;
        places.into_iter().zip(&found).for_each(|(at, (_, mass))| masses[at] = mass.moments());
        Ok((sets, masses))
    }
}
