//! From loadings to groups: who is a member, and how closely the members are tied.

use crate::groups::measure::{CorrelationRow, Exceedances, Pairs};
use crate::groups::search::{distinct, Factorisation, Landmarks, Loadings, Role};
use crate::{memory, Exec, Result};

/// Of a group's high loading, its 80th percentile, the share that makes a variable a member. The
/// shock then makes over a third as many of its extremes as of a leading member's.
const STRONG: f64 = 0.6;
/// The share that does if the variable has no better group of a like size, so that the borders of
/// neighbouring groups leave no strip between them.
const FAIR: f64 = 0.4;
/// The share of a variable's best loading that is about as good: half as many of its extremes.
const AS_GOOD: f64 = 0.7;
/// A variable clearly takes part when the group adds this many standard errors to its typical
/// correlation. That is the evidence from which a group may start.
const CLEAR: f64 = 4.0;

/// A group's `members` and its `loadings`, each rising.
pub struct Draft {
    pub members: Vec<u32>,
    pub loadings: Loadings,
    pub support: f64,
}

impl Draft {
    /// The members that are landmarks.
    pub fn among(&self, landmarks: &Landmarks) -> &[u32] {
        &self.members[..self.members.partition_point(|&j| (j as usize) < landmarks.size)]
    }
}

/// A draft for each of the model's groups, over all variables. `rows` are the correlations of each
/// with the landmarks.
///
/// On real data the loadings trail off without a gap, so the border is relative. However weak, a
/// variable is also a member of a group in which it clearly takes part, if it has no better one.
pub fn drafts(
    model: &Factorisation,
    landmarks: &Landmarks,
    rows: &[CorrelationRow],
    exec: Exec,
) -> Result<Vec<Draft>> {
    let highs = Exec::SERIAL.map(0..model.count() as u32, |g| {
        let mut sorted = memory::collect(model.group(g).iter().map(|entry| entry.1))?;
        sorted.sort_unstable_by(f64::total_cmp);
        Ok(sorted.get((4 * sorted.len()).saturating_sub(2) / 5).copied().unwrap_or(0.0))
    })?;
    let parts = exec.map(0..rows.len() as u32, |j| {
        let j = landmarks.original(j);
        let own = match landmarks.role(j) {
            Role::Near(like) => model.loadings_of(&rows[j as usize], like)?,
            _ => memory::copy(model.variable(j))?,
        };
        let is_best = |w: f64, largest: usize| {
            let mut rivals = own.iter().filter(|other| model.group(other.0).len() <= largest);
            rivals.all(|other| w >= AS_GOOD * other.1)
        };
        memory::gather(own.iter().filter_map(|&(g, w)| {
            let (group, high) = (model.group(g), highs[g as usize]);
            let is_high = w >= STRONG * high || (w >= FAIR * high && is_best(w, 2 * group.len()));
            let weights = &rows[j as usize].weights;
            let terms =
                group.iter().map(|&(i, other)| f64::from(weights[i as usize]) * other * other);
            let is_clear = w * w * terms.sum::<f64>() >= CLEAR * CLEAR * (group.len() - 1) as f64;
            (is_high || is_clear).then(|| (g, w, is_high || is_best(w, usize::MAX)))
        }))
    })?;
    let mut drafts = memory::collect((0..model.count()).map(|_| Draft {
        members: Vec::new(),
        loadings: Vec::new(),
        support: 1.0,
    }))?;
    for (j, own) in (0..).zip(parts) {
        for (g, w, is_member) in own {
            memory::push(&mut drafts[g as usize].loadings, (j, w))?;
            memory::extend(&mut drafts[g as usize].members, is_member.then_some(j).into_iter())?;
        }
    }
    drafts.retain(|draft| draft.among(landmarks).len() >= 2);
    Ok(drafts)
}

/// A variable's best group may not have lasted. It is then a member of the best that did. This only
/// widens a group, where [`super::stability::agreed`] saves a whole one for variables that have a
/// loading in no other.
pub fn adopt(drafts: &mut [Draft], d: usize) -> Result<()> {
    let mut best = memory::filled((0.0, 0), d)?;
    for (g, draft) in drafts.iter().enumerate() {
        draft.members.iter().for_each(|&j| best[j as usize].0 = f64::INFINITY);
        for &(j, loading) in &draft.loadings {
            if loading > best[j as usize].0 {
                best[j as usize] = (loading, g);
            }
        }
    }
    for (j, (_, g)) in (0..).zip(best).filter(|(_, own)| own.0 > 0.0 && own.0.is_finite()) {
        let members = &mut drafts[g].members;
        memory::reserve(members, 1)?;
        members.insert(members.partition_point(|&other| other < j), j);
    }
    Ok(())
}

/// For each group, some pairs of its `members` that no smaller group holds, or any if there are
/// none.
pub fn own_pairs(members: &[&[u32]], d: usize, exec: Exec) -> Result<Vec<Pairs>> {
    let mut holders = memory::filled(Vec::new(), d)?;
    for &members in members {
        members.iter().try_for_each(|&j| memory::push(&mut holders[j as usize], members))?;
    }
    exec.map(members.iter(), |members| {
        let s = members.len();
        let any = |at: usize| (at / s < at % s).then(|| (members[at / s], members[at % s]));
        let is_own = |&(i, j): &(u32, u32)| {
            let mut others = holders[i as usize].iter();
            !others.any(|other| other.len() < s && other.binary_search(&j).is_ok())
        };
        let own = Pairs::sample(s * s, |at| any(at).filter(is_own))?;
        if own.is_empty() {
            Pairs::sample(s * s, any)
        } else {
            Ok(own)
        }
    })
}

/// Over all pairs of members and all rows where one is extreme and the other has a value, the share
/// in which the other is extreme too.
pub fn strength(members: &[u32], exceedances: &Exceedances) -> Result<f64> {
    let extremes = |&j: &u32| {
        let variable = exceedances.variable(j);
        variable
            .high
            .iter()
            .filter(|exceedance| variable.is_extreme(exceedance))
            .map(|exceedance| exceedance.at)
    };
    let mut rows = memory::gather(members.iter().flat_map(extremes))?;
    rows.sort_unstable();
    let gapped = distinct(members.iter().copied().filter(|&j| exceedances.variable(j).has_gaps()))?;
    let (mut both, mut trials, mut rest) = (0.0, 0.0, &rows[..]);
    while let Some(&at) = rest.first() {
        let count = rest.partition_point(|&other| other == at);
        let present =
            members.len() - gapped.iter().filter(|&&j| !exceedances.is_present(j, at)).count();
        both += (count * (count - 1)) as f64;
        trials += (count * (present - 1)) as f64;
        rest = &rest[count..];
    }
    Ok(if trials > 0.0 { both / trials } else { 0.0 })
}
