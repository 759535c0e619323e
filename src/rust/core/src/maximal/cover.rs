//! Sets that hold every pair of columns which is high together beyond chance. Each such pair that
//! no set holds yet is the seed of a new one, unless dates show that it rests on one stretch of
//! time.

use super::growth::Growth;
use crate::groups::distinct;
use crate::groups::measure::exceedances::{Exceedances, LEAST_HIGH};
use crate::groups::measure::{stretch, Pairs};
use crate::{memory, Exec, Result, Sets};

/// Sets up to this size may have all their pairs in other sets, and so need seeds of three.
const MOST_HIDDEN: usize = 6;

struct Cover<'a> {
    growth: Growth<'a>,
    /// The exceedances, if their rows have dates.
    dated: Option<&'a Exceedances>,
    /// A set that has become part of a later one is empty.
    sets: Vec<Vec<u32>>,
    holders: Vec<Vec<usize>>,
}

fn has(set: &[u32], j: &u32) -> bool {
    set.binary_search(j).is_ok()
}

impl Cover<'_> {
    /// Grows a set from the `seed` and each column that it admits, unless some set holds them.
    fn extend(&mut self, seed: &[u32], exec: Exec) -> Result<()> {
        let is_new = |sets: &[Vec<u32>], holders: &[Vec<usize>], j: u32| {
            !holders[j as usize].iter().any(|&at| seed.iter().all(|i| has(&sets[at], i)))
        };
        for j in self.growth.partners(seed, |j| is_new(&self.sets, &self.holders, j))? {
            if is_new(&self.sets, &self.holders, j) && !self.is_one_episode(seed[0], j)? {
                let mut set = self.growth.grow(&[seed, &[j]].concat(), exec)?;
                while let Some(other) = self.take_fellow(&set, exec)? {
                    set = self.growth.grow(&distinct(set.into_iter().chain(other))?, exec)?;
                }
                for &member in &set {
                    memory::push(&mut self.holders[member as usize], self.sets.len())?;
                }
                memory::push(&mut self.sets, set)?;
            }
        }
        Ok(())
    }

    fn is_one_episode(&self, i: u32, j: u32) -> Result<bool> {
        self.dated.map_or(Ok(false), |all| stretch::is_one_episode(&Pairs::one(i, j), all))
    }

    /// Takes out an earlier set that is one with this, if there is any.
    fn take_fellow(&mut self, set: &[u32], exec: Exec) -> Result<Option<Vec<u32>>> {
        let met = set.iter().flat_map(|&j| &self.holders[j as usize]).map(|&at| at as u32);
        for at in distinct(met)?.into_iter().map(|at| at as usize) {
            exec.check()?;
            if are_one(set, &self.sets[at], &mut self.growth)? {
                let other = std::mem::take(&mut self.sets[at]);
                other.iter().for_each(|&j| self.holders[j as usize].retain(|&own| own != at));
                return Ok(Some(other));
            }
        }
        Ok(None)
    }
}

/// Weak members are too faint to admit one by one, so a shock can give many sets that differ a
/// little. Two that share half of the lesser are one if each draws the rest of the other.
///
/// Under one shock that rest is high at least as often in the set's leading rows as in those of the
/// shared part. Under two it is high there by chance. The nearer of the two rates decides.
fn are_one(a: &[u32], b: &[u32], growth: &mut Growth) -> Result<bool> {
    let shared = memory::gather(a.iter().copied().filter(|j| has(b, j)))?;
    let lesser = a.len().min(b.len());
    if shared.len() == lesser || 2 * shared.len() < lesser {
        return Ok(shared.len() == lesser);
    }
    let rest = |set: &[u32]| memory::gather(set.iter().copied().filter(|j| !has(&shared, j)));
    let (of_a, of_b) = (rest(a)?, rest(b)?);
    let [beside_a, beside_b] = growth.rates(&shared, [&of_b, &of_a]).map(|own| own[0]);
    let mut draws = |set: &[u32], rest: &[u32], one_shock: f64| {
        let [[rate, chance]] = growth.rates(set, [rest]);
        rate > chance.max((chance + one_shock) / 2.0)
    };
    Ok(draws(a, &of_b, beside_a) && draws(b, &of_a, beside_b))
}

/// Sets of two or more columns, none inside another. It takes a step for each high value in each
/// column's extreme rows.
pub fn sets(exceedances: &Exceedances, dated: bool, exec: Exec) -> Result<Sets> {
    let d = exceedances.ncols();
    let (growth, holders) = (Growth::new(exceedances)?, memory::filled(Vec::new(), d)?);
    let mut cover =
        Cover { growth, dated: dated.then_some(exceedances), sets: Vec::new(), holders };
    for j in 0..d as u32 {
        exec.check()?;
        exec.advance((d as f64).recip());
        let is_done = cover.holders[j as usize].iter().any(|&at| cover.sets[at].len() == d);
        if !is_done && exceedances.variable(j).high.len() as f64 >= LEAST_HIGH {
            cover.extend(&[j], exec)?;
        }
    }
    for at in 0..cover.sets.len() {
        if cover.sets[at].len() <= MOST_HIDDEN {
            let is_shared = |j: &u32| cover.holders[*j as usize].len() > 1;
            let shared: Vec<u32> = cover.sets[at].iter().copied().filter(is_shared).collect();
            for (i, &first) in shared.iter().enumerate() {
                shared[..i].iter().try_for_each(|&second| cover.extend(&[first, second], exec))?;
            }
        }
    }
    Sets::from_slices(cover.sets.iter().filter(|set| !set.is_empty()).map(|set| &set[..]))
}
