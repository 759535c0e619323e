//! The third job: to describe the groups found.
//!
//! [`members`] draws each group's border, and [`stability`] keeps those that other samples would
//! show too. Those that rest on one stretch of time are dropped, and the rest are tested for
//! fading. [`faint`] notes what dependence is left. [`assign`] gives each extreme row its group,
//! and [`outliers`] finds the values that no group and no tail explains.

pub mod assign;
pub mod faint;
pub mod lag;
mod members;
pub mod outliers;
pub mod stability;

pub use self::members::{drafts, Draft};
use super::measure::{stretch, CorrelationRow, Exceedances, Fading};
use super::search::{indices, Landmarks, Loadings, Role};
use crate::{memory, sort, Exec, Result, Sets};

/// Duplicates that are not simply the same make a group, if their correlation is this much above
/// any other. Less is what two sensors share by standing at one site.
const DUPLICATES_APART: f32 = 0.2;

pub struct Group {
    /// Two or more columns, rising.
    pub members: Vec<u32>,
    /// Of the members, and of any other column that clearly takes some part.
    pub loadings: Loadings,
    /// The chance that one member is extreme when another is.
    pub strength: f64,
    /// None where the data cannot tell.
    pub lasts: Option<bool>,
    /// The share of the searches that found it.
    pub support: f64,
}

pub struct Grouping {
    /// In the order of their members.
    pub groups: Vec<Group>,
    /// The sets that rest on one stretch of time, and so are no groups after all.
    pub episodes: Sets,
    /// Sets of columns that are not independent, though no group holds them.
    pub faint: Sets,
    /// The members of the groups.
    pub members: Sets,
}

/// All but the result go by the landmarks' numbers. `rows` are the correlations of each variable
/// with those.
pub fn describe(
    mut drafts: Vec<Draft>,
    landmarks: &Landmarks,
    rows: &[CorrelationRow],
    exceedances: &Exceedances,
    exec: Exec,
) -> Result<Grouping> {
    drafts.retain(|draft| draft.among(landmarks).len() >= 2);
    members::adopt(&mut drafts, rows.len())?;
    sort::by(&mut drafts, |a, b| {
        a.among(landmarks)
            .cmp(b.among(landmarks))
            .then_with(|| indices(&a.loadings).cmp(indices(&b.loadings)))
    })?;
    drafts.dedup_by(|later, first| later.among(landmarks) == first.among(landmarks));
    add_duplicates(&mut drafts, landmarks)?;

    // Only the landmarks are judged, so that no copy can change a verdict.
    let judged = drafts.iter().map(|draft| match draft.among(landmarks) {
        few if few.len() < 2 => &draft.members[..],
        enough => enough,
    });
    let pairs = members::own_pairs(&memory::collect(judged)?, exceedances.ncols(), exec)?;
    let verdicts = exec.map(drafts.iter().zip(pairs), |(draft, pairs)| {
        Ok((
            Fading::of(&pairs, exceedances)?.lasts(),
            stretch::is_one_episode(&pairs, exceedances)?,
            members::strength(&draft.members, exceedances)?,
        ))
    })?;
    let kept = drafts.iter().zip(&verdicts).filter(|draft| !draft.1 .1);
    let kept = Sets::from_slices(kept.map(|draft| draft.0.among(landmarks)))?;
    let mut faint = Sets::default();
    for set in faint::sets(&kept, &rows[..landmarks.size], faint::EVIDENCE, exec)?.iter() {
        let is_in = |&j: &u32| set.binary_search(&landmarks.stand_in(j)).is_ok();
        faint.push(columns((0..rows.len() as u32).filter(is_in), landmarks)?.into_iter())?;
    }

    let (mut groups, mut episodes) = (Vec::new(), Sets::default());
    for (draft, (lasts, is_episode, strength)) in drafts.into_iter().zip(verdicts) {
        let (members, mut loadings) =
            (columns(draft.members.into_iter(), landmarks)?, draft.loadings);
        loadings.iter_mut().for_each(|entry| entry.0 = landmarks.columns[entry.0 as usize]);
        sort::by_key(&mut loadings, |entry| entry.0)?;
        match is_episode {
            true => episodes.push(members.into_iter())?,
            false => memory::push(
                &mut groups,
                Group { members, loadings, strength, lasts, support: draft.support },
            )?,
        }
    }
    sort::by(&mut groups, |a, b| a.members.cmp(&b.members))?;
    let members = Sets::from_slices(groups.iter().map(|group| &group.members[..]))?;
    Ok(Grouping { groups, episodes, faint, members })
}

/// The caller's numbers of some variables, rising.
fn columns(variables: impl Iterator<Item = u32>, landmarks: &Landmarks) -> Result<Vec<u32>> {
    super::search::distinct(variables.map(|j| landmarks.columns[j as usize]))
}

/// The search sees duplicates as one variable. They are a group if they are in no other, or stand
/// apart.
fn add_duplicates(drafts: &mut Vec<Draft>, landmarks: &Landmarks) -> Result<()> {
    let d = landmarks.columns.len();
    let (mut explained, mut is_held) = (memory::filled(0.0, d)?, memory::filled(false, d)?);
    for draft in drafts.iter() {
        draft.loadings.iter().for_each(|&(j, w)| explained[j as usize] += w * w);
        draft.members.iter().for_each(|&j| is_held[j as usize] = true);
    }
    let mut families = memory::filled((Vec::new(), None), d)?;
    for j in 0..d as u32 {
        let (family, weakest) = &mut families[landmarks.original(j) as usize];
        memory::push(family, j)?;
        if let Role::Duplicate { correlation, next, .. } = landmarks.role(j) {
            if !is_held[j as usize]
                || next.is_some_and(|next| correlation - next >= DUPLICATES_APART)
            {
                *weakest = Some(correlation.min(weakest.unwrap_or(1.0)));
            }
        }
    }
    for (j, (members, correlation)) in families.into_iter().enumerate() {
        if let Some(correlation) = correlation {
            let loading =
                (f64::from(correlation) - explained[j]).max(f64::from(DUPLICATES_APART)).sqrt();
            let loadings = memory::collect(members.iter().map(|&j| (j, loading)))?;
            memory::push(drafts, Draft { members, loadings, support: 1.0 })?;
        }
    }
    Ok(())
}
