//! Whether the maximal directions have collapsed into one.
//!
//! A row that barely passes the threshold is hardly moved by the projection, and keeps nearly all
//! its coordinates. A few such rows pass the cut, and their direction then holds every true one.

use crate::sets::is_strict_subset;
use crate::{memory, Exec, Result, Sets};

/// A direction is outsize if so large a share of the extremes have under half as many members.
/// Where the variables really are all dependent, as the Irish wind is, far fewer do.
const SMALLER: f64 = 0.8;
/// A direction is rare if it has at most this share of the extremes. On the paper's models the
/// false set of all variables has up to 7%, and a true one of a weak logistic law often has 10%.
const RARE: f64 = 0.075;
/// Two pieces are often joined by chance, which hides little.
const LEAST_PIECES: usize = 3;

pub struct Collapse {
    /// The place of the largest direction that is to blame.
    pub direction: usize,
    /// How many directions inside it would be maximal, but for the rare and outsize ones.
    pub hidden: usize,
    /// The highest count among the directions that are to blame.
    pub most: usize,
}

/// Sets aside the selected directions that are rare and outsize. The rest fall into pieces that
/// share no variable. A direction is to blame if it meets at least half of those, and three.
///
/// `sizes` holds the size of each extreme's direction, selected or not.
pub fn find(
    sets: &Sets,
    counts: &[usize],
    sizes: &[usize],
    exec: Exec,
) -> Result<Option<Collapse>> {
    let (d, mut sizes) = (sets.columns(), memory::copy(sizes)?);
    sizes.sort_unstable();
    let usual = sizes.get((SMALLER * sizes.len() as f64) as usize).copied().unwrap_or(d);
    let is_aside =
        |&i: &usize| sets.get(i).len() > 2 * usual && counts[i] as f64 <= RARE * sizes.len() as f64;
    if !(0..sets.len()).any(|i| is_aside(&i)) {
        return Ok(None);
    }
    let rest = Sets::from_slices((0..sets.len()).filter(|i| !is_aside(i)).map(|i| sets.get(i)))?;
    let mut is_held = memory::filled(false, d)?;
    rest.members().iter().for_each(|&j| is_held[j as usize] = true);
    let pieces = rest.pieces(&memory::gather((0..d as u32).filter(|&j| is_held[j as usize]))?)?;
    let mut piece_of = memory::filled(None, d)?;
    for (at, piece) in pieces.iter().enumerate() {
        piece.iter().for_each(|&j| piece_of[j as usize] = Some(at));
    }

    let (mut blamed, mut last_met) = (Vec::new(), memory::filled(None, pieces.len())?);
    for i in (0..sets.len()).filter(is_aside) {
        let met = sets.get(i).iter().filter_map(|&j| piece_of[j as usize]);
        let met = met.filter(|&at| last_met[at].replace(i) != Some(i)).count();
        if met >= LEAST_PIECES && 2 * met >= pieces.len() {
            memory::push(&mut blamed, i)?;
        }
    }
    let Some(&direction) = blamed.iter().max_by_key(|&&i| (sets.get(i).len(), counts[i])) else {
        return Ok(None);
    };
    let maximal = rest.iter().zip(rest.maximal(exec)?).filter(|entry| entry.1);
    let hidden = maximal.filter(|entry| is_strict_subset(entry.0, sets.get(direction))).count();
    let most = blamed.iter().map(|&i| counts[i]).max().unwrap_or(0);
    Ok((hidden >= LEAST_PIECES).then_some(Collapse { direction, hidden, most }))
}
