//! Forward and backward stepwise selection. New groups grow from the largest residuals, and any
//! group stays only if it lowers the criterion.

use super::factorisation::Factorisation;
use super::greedy::{grow, Candidate};
use super::penalty::{LEAST_FALL, PAIR_PENALTY};
use crate::groups::measure::CorrelationRow;
use crate::{memory, sort, Exec, Result};

/// A round adds groups that do not overlap, so this bounds how deeply they can be stacked.
const MOST_ROUNDS: usize = 30;
/// The least residual, in standard errors, from which a group may grow. Noise passes it in one pair
/// of 30,000, so few seeds are grown in vain.
const SEED_EVIDENCE: f32 = 4.0;
/// No pair with a smaller surplus has that evidence.
const SEED_SURPLUS: f32 = SEED_EVIDENCE * SEED_EVIDENCE / 2.0 - PAIR_PENALTY as f32;

pub fn select<'a>(correlations: &'a [CorrelationRow], exec: Exec) -> Result<Factorisation<'a>> {
    let mut model = Factorisation::new(correlations, exec)?;
    let all = memory::collect(0..correlations.len() as u32)?;
    let mut tried = Vec::new();
    for round in 0..MOST_ROUNDS {
        let mut changed = memory::filled(false, correlations.len())?;
        for Candidate { members, reach, correlation, .. } in candidates(&model, exec)? {
            if members.iter().any(|&j| changed[j as usize]) || tried.contains(&members) {
                continue;
            }
            let variables = model.neighbours(&reach)?;
            let add = |model: &mut Factorisation| {
                model.add(members.iter().map(|&j| (j, correlation.sqrt())))
            };
            if model.attempt(&variables, add, LEAST_FALL, exec)? {
                variables.iter().for_each(|&j| changed[j as usize] = true);
            } else {
                memory::push(&mut tried, members)?;
            }
        }
        if !changed.contains(&true) {
            break;
        }
        // The number of rounds is not known, and the early ones are the longest.
        exec.advance(0.25 * 0.75f64.powi(round as i32));
        model.refit(&all, &model.live()?, exec)?;
        for g in model.live()? {
            if model.group(g).iter().any(|entry| changed[entry.0 as usize]) {
                model.try_without(g, exec)?;
            }
        }
    }
    Ok(model)
}

/// The variables with large residuals, from the largest.
fn seeds(model: &Factorisation, exec: Exec) -> Result<Vec<u32>> {
    let d = model.correlations.len();
    let score = |j: u32, row: &mut [f32]| {
        let (own, weights) =
            (&model.correlations[j as usize].correlations, &model.correlations[j as usize].weights);
        let square = |r: f32, weight: &f32| (r * weight.sqrt() - SEED_EVIDENCE).max(0.0).powi(2);
        let Some(strong_pairs) = model.strong_pairs(j) else {
            model.residuals(j, None, row);
            return row.iter().zip(weights).map(|(&r, weight)| square(r, weight)).sum::<f32>();
        };
        let strong =
            || strong_pairs.iter().filter(|pair| pair.1 > SEED_SURPLUS).map(|pair| pair.0 as usize);
        strong().for_each(|i| row[i] = own[i]);
        model.residuals(j, Some(&[]), row);
        strong().map(|i| square(row[i], &weights[i])).sum()
    };
    let mut seeds = exec.summarise(
        d,
        64,
        || Ok(Vec::new()),
        |seeds, some| {
            let mut row = memory::filled(0.0, d)?;
            memory::extend(seeds, some.map(|j| (j as u32, score(j as u32, &mut row))))
        },
        |seeds, later| memory::extend(seeds, later.into_iter()),
    )?;
    seeds.retain(|seed| seed.1 > 0.0);
    sort::by(&mut seeds, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)))?;
    memory::collect(seeds.iter().map(|seed| seed.0))
}

/// Sets grown from each seed that no earlier set holds, the most promising first.
fn candidates(model: &Factorisation, exec: Exec) -> Result<Vec<Candidate>> {
    let seeds = seeds(model, exec)?;
    let mut covered = memory::filled(false, model.correlations.len())?;
    let mut grown = memory::collect(covered.iter().map(|_| None))?;
    let mut found = Vec::new();
    for (at, &seed) in seeds.iter().enumerate() {
        if covered[seed as usize] {
            continue;
        }
        if grown[seed as usize].is_none() {
            let waiting = seeds[at..].iter().copied().filter(|&j| !covered[j as usize]);
            let batch = apart(model, waiting, |j| grown[j as usize].is_some(), exec.width())?;
            let sets = exec.map(batch.iter(), |&j| grow(model, j, exec))?;
            batch.iter().zip(sets).for_each(|(&j, set)| grown[j as usize] = Some(set));
        }
        let candidate = grown[seed as usize].take().expect("a batch starts with the first seed");
        candidate.members.iter().for_each(|&j| covered[j as usize] = true);
        if candidate.gain > 0.0 {
            memory::push(&mut found, candidate)?;
        }
    }
    sort::by(&mut found, |a, b| b.gain.total_cmp(&a.gain).then(a.members.cmp(&b.members)))?;
    Ok(found)
}

/// Seeds for the threads to grow at once: the first, and others that no earlier one is likely to
/// cover. A wrong guess only wastes the work.
fn apart(
    model: &Factorisation,
    seeds: impl Iterator<Item = u32>,
    is_grown: impl Fn(u32) -> bool,
    threads: usize,
) -> Result<Vec<u32>> {
    let (mut batch, mut near) = (Vec::new(), memory::filled(false, model.correlations.len())?);
    for seed in seeds {
        if !near[seed as usize] {
            if !is_grown(seed) {
                memory::push(&mut batch, seed)?;
            }
            let Some(strong_pairs) = model.strong_pairs(seed).filter(|_| batch.len() < 4 * threads)
            else {
                break;
            };
            strong_pairs
                .iter()
                .filter(|pair| pair.1 > SEED_SURPLUS)
                .for_each(|pair| near[pair.0 as usize] = true);
        }
    }
    Ok(batch)
}
