//! How far down the columns are read, on what scale, and the threshold of each maximal direction.

use crate::data::margins::key::key;
use crate::data::margins::{Scale, Top};
use crate::groups::Levels;
use crate::{memory, Exec, Result, Sets};

/// The values below a column's top count as zero. The top reaches so many times as far down as a
/// threshold needs, so that they would add little to it.
const REACH: f64 = 4.0;
/// A set of up to so many members has the threshold of one variable, if the record is long enough.
const FULL_SIZE: f64 = 6.0;
/// All tops together hold no more values than this, unless the search needs them. It is half of
/// what may be collected from chunks by default.
const MOST_VALUES: f64 = 5e6;

/// The levels of the search, which are the default of the groups.
pub fn of_search(n: f64) -> Levels {
    Levels::new(n, Levels::default_k(n, n))
}

/// How many values of each of `d` columns are read. Lower values than the top sixth would mostly be
/// the chance company of a shock.
pub fn depth(n: f64, d: f64) -> f64 {
    (n / 6.0).min(REACH * FULL_SIZE * n.sqrt()).min(MOST_VALUES / d).floor().max(of_search(n).high)
}

/// The tops on the scale of a fit. A cutoff lies under all of its top, and not under any other
/// value.
///
/// With `sizes`, the numbers of values in the columns, each is first put on the Pareto scale.
pub fn rescale(
    top: impl Fn(usize) -> Result<Top> + Sync,
    d: usize,
    (sizes, depth): (Option<&[f64]>, f64),
    scale: Scale,
    exec: Exec,
) -> Result<Vec<Top>> {
    exec.map(0..d, |j| {
        let Top { mut cutoff, mut entries } = top(j)?;
        entries.sort_unstable_by_key(|entry| !key(entry.1));
        if let Some(size) = sizes.map(|sizes| sizes[j]) {
            let (mut rank, mut last) = (0, f64::NAN);
            for (at, entry) in entries.iter_mut().enumerate().rev() {
                rank = if std::mem::replace(&mut last, entry.1) == entry.1 { rank } else { at + 1 };
                entry.1 = size / rank as f64;
            }
            cutoff = size / (depth + 0.5).min(size + 0.5);
        }
        entries.iter_mut().for_each(|entry| entry.1 = scale.apply(j, entry.1));
        Ok(Top { cutoff: scale.apply(j, cutoff.max(0.0)), entries })
    })
}

/// The threshold of each maximal direction, on ranks raised to a `power`.
///
/// It is the value that √n of a column pass, so that two shocks meet in about one row however long
/// the record is. A large set needs more: the sum that its members have at 1 / [`REACH`] of
/// `depth`.
pub fn rank_thresholds(sets: &Sets, n: f64, depth: f64, power: f64) -> Result<Vec<f64>> {
    let [own, shared] = ranks(n, depth).map(|rank| libm::pow(n / rank, power));
    memory::collect(sets.iter().map(|set| own.max(set.len() as f64 * shared)))
}

/// The same for values as they are, from [`rescale`]. Their tail index is not known, so counts at
/// two thresholds could not be compared, and all sets take the largest.
pub fn common_threshold(sets: &Sets, tops: &[Top], n: f64, depth: f64) -> Result<f64> {
    let value = |j: &u32, rank: f64| {
        let top = &tops[*j as usize];
        top.entries.get(rank as usize).map_or(top.cutoff, |entry| entry.1)
    };
    let sum = |set: &[u32], rank: f64| {
        memory::collect(set.iter().map(|j| value(j, rank)))
            .map(|mut own| super::split::total(&mut own))
    };
    let [own, shared] = ranks(n, depth);
    let members = crate::groups::distinct(sets.members().iter().copied())?;
    let least = sum(&members, own)? / members.len() as f64;
    sets.iter().try_fold(least, |most, set| Ok(most.max(sum(set, shared)?)))
}

/// The ranks of those two values. In a short record the second stays well within the top, but
/// gives up its [`REACH`] to keep some extremes.
fn ranks(n: f64, depth: f64) -> [f64; 2] {
    [n.sqrt(), (depth / REACH).max((2.0 * n.sqrt()).min(depth / 2.0))]
}

/// The weight of one extreme of each set. On ranks, the rate of extremes goes as t^(−1 / power).
pub fn weights(thresholds: &[f64], power: f64) -> Result<Vec<f64>> {
    let least = thresholds.iter().copied().fold(f64::INFINITY, f64::min);
    memory::collect(thresholds.iter().map(|t| libm::pow(t / least, power.recip())))
}
