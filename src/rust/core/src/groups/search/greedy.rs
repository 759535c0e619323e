//! A candidate for a group, by greedy local search from one variable.

use multiversion::multiversion;

use super::factorisation::Factorisation;
use super::penalty::PAIR_PENALTY;
use crate::data::margins::mask::{above, positions, WORD};
use crate::{memory, Exec, Result};

/// The share of its penalty that a candidate is charged. The other groups will give way to it.
const DEPOSIT: f64 = 0.5;
const PENALTY: f64 = DEPOSIT * PAIR_PENALTY;

pub struct Candidate {
    pub members: Vec<u32>,
    /// The members, and the other variables that are correlated with them beyond the model.
    pub reach: Vec<u32>,
    /// The mean residual of the members' correlations.
    pub correlation: f64,
    pub gain: f64,
}

/// Sums over some pairs: of their weighted residuals, of their weights, and of one for each.
#[derive(Clone, Copy, Default)]
struct PairSums {
    residual: f64,
    weight: f64,
    count: f64,
}

impl PairSums {
    /// With other pairs added or, if `sign` is −1, taken away.
    fn with(self, other: PairSums, sign: f64) -> PairSums {
        PairSums {
            residual: self.residual + sign * other.residual,
            weight: self.weight + sign * other.weight,
            count: self.count + sign * other.count,
        }
    }

    /// What it gains to add the same to all their correlations, at a penalty for each.
    fn gain(self, penalty: f64) -> f64 {
        if self.count == 0.0 {
            return 0.0;
        }
        self.residual * self.residual.abs() / self.weight / 2.0 - penalty * self.count
    }
}

/// For each variable, the [`PairSums`] of its pairs with the set, in lists that the compiler
/// vectorises.
struct SetSums {
    residuals: Vec<f64>,
    weights: Vec<f64>,
    counts: Vec<f32>,
    /// Positive wherever joining the set might gain enough.
    promise: Vec<f64>,
}

impl SetSums {
    fn pairs(&self, i: usize) -> PairSums {
        let count = self.counts[i].into();
        PairSums { residual: self.residuals[i], weight: self.weights[i], count }
    }
}

/// Takes in the residuals and weights of a variable that has come or gone. The next move must bring
/// the gain above `least`, which the promise tests without a division, erring on the safe side.
#[multiversion(targets("x86_64+avx+avx2"))]
fn follow(state: &mut SetSums, row: [&[f32]; 2], sign: f32, within: PairSums, least: f64) {
    let sums = state.residuals.iter_mut().zip(&mut state.weights).zip(&mut state.counts);
    let sums = sums.zip(&mut state.promise).zip(row[0].iter().zip(row[1]));
    for ((((residual, weight), count), promise), (&r, &w)) in sums {
        *residual += f64::from(sign * (r * w));
        *weight += f64::from(sign * w);
        *count += if w > 0.0 { sign } else { 0.0 };
        let total = within.residual + *residual;
        let cost = 1.999 * (least + PENALTY * (within.count + f64::from(*count)));
        *promise = total * total.abs() - cost * (within.weight + *weight);
    }
}

/// Moves the best variable into or out of a set, from a seed, for as long as that gains.
pub fn grow(model: &Factorisation, seed: u32, exec: Exec) -> Result<Candidate> {
    let d = model.correlations.len();
    let zeros = || memory::filled(0.0, d);
    let (counts, mut row) = (memory::filled(0.0, d)?, memory::filled(0.0, d)?);
    let mut state = SetSums { residuals: zeros()?, weights: zeros()?, counts, promise: zeros()? };
    let words = || memory::filled(0u64, (d + WORD - 1) / WORD);
    let (mut inside, mut promising) = (words()?, words()?);
    let sign_of =
        |inside: &[u64], i: usize| [1f32, -1.0][(inside[i / WORD] >> (i % WORD)) as usize % 2];
    let (mut within, mut next) = (PairSums::default(), Some(seed as usize));
    while let Some(j) = next.take() {
        exec.check()?;
        let sign = sign_of(&inside, j);
        within = within.with(state.pairs(j), sign.into());
        inside[j / WORD] ^= 1 << (j % WORD);
        let mut best = within.gain(PENALTY) + 1.0;
        model.residuals(j as u32, None, &mut row);
        follow(&mut state, [&row, &model.correlations[j].weights], sign, within, best);
        above(&state.promise, 0.0, &mut promising);
        for (word, (members, others)) in inside.iter().zip(&promising).enumerate() {
            for i in positions(members | others).map(|at| word * WORD + at) {
                let gain = within.with(state.pairs(i), sign_of(&inside, i).into()).gain(PENALTY);
                if gain > best {
                    (best, next) = (gain, Some(i));
                }
            }
        }
    }
    let is_inside = |i: &u32| sign_of(&inside, *i as usize) < 0.0;
    let is_correlated = |i: &u32| state.pairs(*i as usize).gain(PENALTY + PAIR_PENALTY) > 0.0;
    let members = memory::gather((0..d as u32).filter(is_inside))?;
    Ok(Candidate {
        reach: memory::gather((0..d as u32).filter(|i| is_inside(i) || is_correlated(i)))?,
        correlation: within.residual / within.weight,
        gain: within.gain(PENALTY) - DEPOSIT * model.selection_penalty(members.len()),
        members,
    })
}
