//! The shortcuts of the search, against the plain work that they spare.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::factorisation::{loading, Factorisation};
use super::greedy::grow;
use super::penalty::PAIR_PENALTY;
use crate::groups::measure::CorrelationRow;
use crate::Exec;

const D: usize = 240;

/// Noisy correlations of six overlapping groups, and the first three of them in a model.
fn for_models(check: impl Fn(&Factorisation)) {
    for seed in 0..8 {
        let mut rng = SplitMix64::seed_from_u64(seed);
        let groups: Vec<Vec<u32>> = (0..6)
            .map(|_| rng.random_range(0..50))
            .map(|first| (first..first + 3 + first % 13).collect())
            .collect();
        let mut correlations: Vec<_> = (0..D)
            .map(|_| CorrelationRow { correlations: vec![0.0; D], weights: vec![0.0; D] })
            .collect();
        for (i, j) in (0..D).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let holds = |g: &&Vec<u32>| g.contains(&(i as u32)) && g.contains(&(j as u32));
            let noise = (0..6).map(|_| rng.random::<f32>() - 0.5).sum::<f32>();
            let correlation = 0.2 * groups.iter().filter(holds).count() as f32 + 0.03 * noise;
            let weight = if rng.random_bool(0.02) { 0.0 } else { rng.random_range(500.0..2000.0) };
            for (a, b) in [(i, j), (j, i)] {
                (correlations[a].correlations[b], correlations[a].weights[b]) =
                    (correlation, weight);
            }
        }
        let mut model = Factorisation::new(&correlations, Exec::SERIAL).unwrap();
        groups[..3].iter().for_each(|g| model.add(g[1..].iter().map(|&j| (j, 0.4))).unwrap());
        check(&model);
    }
}

fn residual(model: &Factorisation, i: usize, j: usize) -> f64 {
    let parts =
        model.variable(i as u32).iter().map(|&(g, w)| w * loading(model.group(g), j as u32));
    f64::from(model.correlations[i].correlations[j]) - parts.sum::<f64>()
}

fn pairs(set: &[u32]) -> impl Iterator<Item = (usize, usize)> + '_ {
    (0..set.len()).flat_map(move |a| (0..a).map(move |b| (set[a] as usize, set[b] as usize)))
}

#[test]
fn no_group_out_of_reach_would_have_been_joined() {
    for_models(|model| {
        let (groups, mut row) = ([[0, 1, 2]; 20].concat(), [0.0; D]);
        let (mut spared, mut joined) = (0, 0);
        for j in 0..D as u32 {
            let reached = model.within_reach(j, &groups).unwrap();
            model.residuals(j, None, &mut row);
            for g in (0..3).filter(|&g| loading(model.group(g), j) == 0.0) {
                let joins =
                    model.best_loading(&model.correlations[j as usize].weights, g, 0.0, &row) > 0.0;
                assert!(!joins || reached.contains(&g));
                (spared, joined) = (spared + !reached.contains(&g) as u32, joined + joins as u32);
            }
        }
        assert!(spared > 300 && joined > 0);
    });
}

#[test]
fn the_criterion_is_the_misfit_of_all_pairs_and_the_prices() {
    let check = |model: &Factorisation| {
        let all: Vec<u32> = (0..D as u32).collect();
        let weight = |(i, j): (usize, usize)| f64::from(model.correlations[i].weights[j]);
        let misfit = pairs(&all).map(|(i, j)| {
            let correlation = f64::from(model.correlations[i].correlations[j]);
            weight((i, j)) * (residual(model, i, j).powi(2) - correlation * correlation) / 2.0
        });
        let penalty = |g: u32| {
            let set = model.variables_of(g).unwrap();
            let compared = pairs(&set).filter(|&pair| weight(pair) > 0.0).count();
            model.selection_penalty(set.len()) + PAIR_PENALTY * compared as f64
        };
        let expected = misfit.sum::<f64>() + (0..3).map(penalty).sum::<f64>();
        assert!((model.criterion(&all, &[0, 1, 2]).unwrap() - expected).abs() < 0.01);
    };
    for_models(|model| {
        check(model);
        // The same with a group that is large enough for the lanes.
        let mut wide = model.embedded(model.correlations, &Vec::from_iter(0..D as u32)).unwrap();
        (100..D as u32).for_each(|j| wide.set(j, 2, 0.05).unwrap());
        assert!(!wide.dense(2).is_empty());
        check(&wide);
    });
}

#[test]
fn growth_makes_the_best_move_until_none_gains() {
    for_models(|model| {
        let gain = |set: &[u32]| {
            let (mut sum, mut total, mut count) = (0.0, 1e-300, 0.0);
            for (i, j) in pairs(set) {
                let weight = f64::from(model.correlations[i].weights[j]);
                sum += weight * residual(model, i, j);
                (total, count) = (total + weight, count + f64::from(weight > 0.0));
            }
            sum * sum.abs() / total / 2.0 - PAIR_PENALTY / 2.0 * count
        };
        for seed in [10, 30, 200] {
            let mut set = vec![seed];
            loop {
                let is_in = |j: u32, moved: u32| set.contains(&j) != (j == moved);
                let moves =
                    (0..D as u32).map(|moved| (0..D as u32).filter(move |&j| is_in(j, moved)));
                let moves = moves.map(Vec::from_iter).map(|moved| (gain(&moved), moved));
                match moves.max_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((best, moved)) if best > gain(&set) + 1.0 => set = moved,
                    _ => break,
                }
            }
            assert_eq!(grow(model, seed, Exec::SERIAL).unwrap().members, set);
        }
    });
}
