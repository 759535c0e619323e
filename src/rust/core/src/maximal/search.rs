//! The maximal directions: the sets that are high together, unless their dependence clearly fades.

use super::{cover, tight};
use crate::groups::measure::{pair_of, Exceedances, Fading, Pairs};
use crate::{memory, sort, Exec, Result, Sets};

/// Among sets whose dependence fades on the whole, one must have log odds of lasting above this
/// plus the log of their number.
const DOUBT: f64 = 4.0;

/// Two or more columns, rising, and the test of their dependence.
pub struct Tested {
    pub members: Vec<u32>,
    pub fading: Fading,
    /// A set that fades is no direction. None where the data cannot tell.
    pub lasts: Option<bool>,
}

pub struct Search {
    /// With each column that is in no larger one, if it has a top. By size, and then members.
    pub maximal: Sets,
    /// The maximal directions of two or more columns, and the sets that fade, joined where they
    /// overlap.
    pub tested: Vec<Tested>,
}

/// The exceedances are left in an order that does not depend on that of the columns.
pub fn find(exceedances: &mut Exceedances, dated: bool, exec: Exec) -> Result<Search> {
    exceedances.doubt_order(dated);
    let variables = &mut exceedances.variables;
    let mut named = memory::collect((0..variables.len() as u32).zip(variables.drain(..)))?;
    sort::by(&mut named, |a, b| a.1.order(&b.1))?;
    let columns = memory::collect(named.iter().map(|own| own.0))?;
    *variables = memory::collect(named.into_iter().map(|own| own.1))?;

    let mut tested = Vec::new();
    judge(exceedances, &columns, Context { dated, doubted: false }, &mut tested, exec)?;
    let kept = tested.iter().filter(|own| own.lasts != Some(false)).map(|own| &own.members[..]);
    let singles =
        columns.chunks(1).zip(&exceedances.variables).filter(|own| !own.1.high.is_empty());
    let (all, _) = Sets::from_slices(kept.chain(singles.map(|own| own.0)))?.distinct()?;
    let is_maximal = all.maximal(exec)?;
    let maximal = Sets::from_slices(all.iter().zip(is_maximal).filter(|s| s.1).map(|s| s.0))?;
    let index = maximal.index()?;
    tested.retain(|own| own.lasts == Some(false) || index.contains_key(&own.members[..]));
    sort::by(&mut tested, |a, b| a.members.cmp(&b.members))?;
    tested.dedup_by(|later, first| later.members == first.members && later.lasts == first.lasts);
    Ok(Search { maximal, tested })
}

#[derive(Clone, Copy)]
struct Context {
    dated: bool,
    /// Whether the columns lie within a set that fades.
    doubted: bool,
}

/// Grows the sets of some exceedances, whose own numbers are `columns`, and tests them. The tight
/// parts of those that fade are searched anew.
fn judge(
    exceedances: &Exceedances,
    columns: &[u32],
    context: Context,
    tested: &mut Vec<Tested>,
    exec: Exec,
) -> Result<()> {
    let named = |set: &[u32]| crate::groups::distinct(set.iter().map(|&j| columns[j as usize]));
    let sets = cover::sets(
        exceedances,
        context.dated,
        exec.part(if context.doubted { 0.0 } else { 1.0 }),
    )?;
    let clusters = exec.map(overlapping(&sets, columns.len())?.into_iter(), |(_, cluster)| {
        let is_alone = cluster.len() == 1;
        let doubted =
            context.doubted || (!is_alone && pooled(&cluster, exceedances)?.lasts() == Some(false));
        let bar = DOUBT + libm::log(cluster.len() as f64);
        exec.map(cluster.into_iter(), |set| {
            let parts = tight::parts(set, exceedances, exec)?;
            let pairs = pairs_across(set, &parts)?;
            let fading = Fading::of(&pairs, exceedances)?;
            let is_short = doubted && fading.log_odds() < bar;
            let lasts = if is_short { Some(false) } else { fading.lasts() };
            Ok((set, parts, fading, lasts))
        })
    })?;
    let (mut faded, mut inner) = (Sets::default(), Sets::default());
    for (set, parts, fading, lasts) in clusters.into_iter().flatten() {
        if lasts == Some(false) {
            faded.push(set.iter().copied())?;
            parts.into_iter().try_for_each(|part| inner.push(part.into_iter()))?;
        } else {
            memory::push(tested, Tested { members: named(set)?, fading, lasts })?;
        }
    }
    if !context.doubted {
        for (members, cluster) in overlapping(&faded, columns.len())? {
            let fading = pooled(&cluster, exceedances)?;
            memory::push(tested, Tested { members: named(&members)?, fading, lasts: Some(false) })?;
        }
    }
    let every_row = memory::filled(true, exceedances.rows.len())?;
    for part in inner.distinct()?.0.iter() {
        let columns = memory::collect(part.iter().map(|&j| columns[j as usize]))?;
        let own = exceedances.part(part, &every_row, 1.0)?;
        judge(&own, &columns, Context { doubted: true, ..context }, tested, exec)?;
    }
    Ok(())
}

/// Some sets that chains of sets join, and all their members.
type Cluster<'a> = (Vec<u32>, Vec<&'a [u32]>);

fn overlapping(sets: &Sets, d: usize) -> Result<Vec<Cluster<'_>>> {
    let mut pieces = sets.pieces(&memory::collect(0..d as u32)?)?;
    pieces.retain(|piece| piece.len() > 1);
    let mut piece_of = memory::filled(0, d)?;
    for (at, piece) in pieces.iter().enumerate() {
        piece.iter().for_each(|&j| piece_of[j as usize] = at);
    }
    let mut clusters = memory::collect(pieces.into_iter().map(|piece| (piece, Vec::new())))?;
    for set in sets.iter() {
        memory::push(&mut clusters[piece_of[set[0] as usize]].1, set)?;
    }
    Ok(clusters)
}

/// The pairs of a set that none of its `parts` holds.
fn pairs_across(set: &[u32], parts: &[Vec<u32>]) -> Result<Pairs> {
    let part_of = |j: u32| parts.iter().position(|part| part.binary_search(&j).is_ok());
    let is_across = |&(i, j): &(u32, u32)| part_of(i).map_or(true, |own| part_of(j) != Some(own));
    Pairs::sample(set.len().pow(2), |at| pair_of(set, at).filter(is_across))
}

/// The test of the pairs of all these sets together.
fn pooled(sets: &[&[u32]], exceedances: &Exceedances) -> Result<Fading> {
    let mut count = 0;
    let starts = memory::collect(sets.iter().map(|set| {
        count += set.len().pow(2);
        count - set.len().pow(2)
    }))?;
    let pairs = Pairs::sample(count, |at| {
        let own = starts.partition_point(|&start| start <= at) - 1;
        pair_of(sets[own], at - starts[own])
    })?;
    Fading::of(&pairs.distinct(), exceedances)
}
