//! Stability selection (Meinshausen and Bühlmann, 2010): the groups on which the searches of the
//! record and of its folds agree.

use super::members::Draft;
use crate::groups::search::{distinct, indices, Landmarks};
use crate::{memory, Result, Sets};

/// Two drafts are of one group from this Jaccard index, at which they share more than they do not.
const ALIKE: f64 = 0.5;
/// The share of the searches that must have a group: a majority of the five.
const LEAST_SUPPORT: f64 = 0.6;

/// The drafts that share no variable with another, the others, and the landmarks' variables in
/// those.
pub fn split(
    drafts: Vec<Draft>,
    landmarks: &Landmarks,
) -> Result<(Vec<Draft>, Vec<Draft>, Vec<u32>)> {
    let mut holders = memory::filled(0, landmarks.size)?;
    let is_landmark = |j: &u32| (*j as usize) < landmarks.size;
    let all = drafts.iter().flat_map(|draft| indices(&draft.loadings));
    all.filter(is_landmark).for_each(|j| holders[j as usize] += 1);
    let (mut apart, mut tangled) = (Vec::new(), Vec::new());
    for draft in drafts {
        let shares = indices(&draft.loadings).filter(is_landmark).any(|j| holders[j as usize] > 1);
        memory::push(if shares { &mut tangled } else { &mut apart }, draft)?;
    }
    let variables =
        distinct(tangled.iter().flat_map(|own| indices(&own.loadings)).filter(is_landmark))?;
    Ok((apart, tangled, variables))
}

/// The groups that enough searches have. A variable that enough of them put in some group must not
/// be left in none, so it keeps the best of the others.
pub fn agreed(searches: &[Vec<Draft>], landmarks: &Landmarks) -> Result<Vec<Draft>> {
    let mut owed = memory::filled(0.0, landmarks.size)?;
    for search in searches {
        let members = distinct(search.iter().flat_map(|draft| draft.among(landmarks)).copied())?;
        members.iter().for_each(|&j| owed[j as usize] += 1.0);
    }
    let (mut found, mut others) = (Vec::new(), Vec::new());
    for draft in matched(searches, landmarks)? {
        memory::push(if draft.support >= LEAST_SUPPORT { &mut found } else { &mut others }, draft)?;
    }
    found.iter().flat_map(|draft| draft.among(landmarks)).for_each(|&j| owed[j as usize] = 0.0);
    for draft in others {
        let is_owed = |&j: &u32| owed[j as usize] / searches.len() as f64 >= LEAST_SUPPORT;
        if draft.among(landmarks).iter().any(is_owed) {
            draft.among(landmarks).iter().for_each(|&j| owed[j as usize] = 0.0);
            memory::push(&mut found, draft)?;
        }
    }
    Ok(found)
}

/// The draft that most searches match closely takes its best match from each, again and again. They
/// make one, whose members are those of at least half of them.
fn matched(searches: &[Vec<Draft>], landmarks: &Landmarks) -> Result<Vec<Draft>> {
    let all =
        searches.iter().enumerate().flat_map(|(r, own)| own.iter().map(move |draft| (r, draft)));
    let all = memory::gather(all)?;
    let likes =
        likes(&Sets::from_slices(all.iter().map(|own| own.1.among(landmarks)))?, landmarks.size)?;
    let mut is_free = memory::filled(true, all.len())?;
    let (mut best, mut found) = (memory::filled((0.0, 0), searches.len())?, Vec::new());
    loop {
        let mut score = |at: usize| {
            best.fill((0.0, 0));
            for &(overlap, other) in likes[at].iter().filter(|like| is_free[like.1]) {
                if overlap > best[all[other].0].0 {
                    best[all[other].0] = (overlap, other);
                }
            }
            best.iter().map(|like| like.0).sum::<f64>()
        };
        let scores = (0..all.len()).rev().filter(|&at| is_free[at]).map(|at| (score(at), at));
        let Some((_, centre)) = scores.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(found);
        };
        score(centre);
        let matches = memory::gather(best.iter().filter(|like| like.0 > 0.0).map(|like| like.1))?;
        matches.iter().for_each(|&at| is_free[at] = false);
        let support = matches.len() as f64 / searches.len() as f64;
        let drafts = memory::collect(matches.iter().map(|&at| all[at].1))?;
        memory::push(&mut found, merge(&drafts, landmarks.columns.len(), support)?)?;
    }
}

/// For each set, those that are like it, with their Jaccard index.
fn likes(sets: &Sets, d: usize) -> Result<Vec<Vec<(f64, usize)>>> {
    let (holders, mut found) = (sets.holders(d)?, Vec::new());
    for set in sets.iter() {
        let mut shared = memory::filled(0, sets.len())?;
        set.iter().flat_map(|&j| &holders[j as usize]).for_each(|&other| shared[other] += 1);
        let overlap =
            |at: usize| shared[at] as f64 / (set.len() + sets.get(at).len() - shared[at]) as f64;
        let alike = (0..sets.len()).map(|at| (overlap(at), at)).filter(|like| like.0 >= ALIKE);
        memory::push(&mut found, memory::gather(alike)?)?;
    }
    Ok(found)
}

fn merge(drafts: &[&Draft], d: usize, support: f64) -> Result<Draft> {
    // In how many each variable is a member, and has a loading, and the sum of those.
    let mut votes = memory::filled((0, 0, 0.0), d)?;
    for draft in drafts {
        draft.members.iter().for_each(|&j| votes[j as usize].0 += 1);
        for &(j, loading) in &draft.loadings {
            votes[j as usize].1 += 1;
            votes[j as usize].2 += loading;
        }
    }
    let (votes, is_half) = (|| (0..).zip(&votes), |count: usize| 2 * count >= drafts.len());
    let loadings =
        votes().filter(|(_, own)| is_half(own.1)).map(|(j, own)| (j, own.2 / own.1 as f64));
    Ok(Draft {
        members: memory::gather(votes().filter(|(_, own)| is_half(own.0)).map(|(j, _)| j))?,
        loadings: memory::gather(loadings)?,
        support,
    })
}
