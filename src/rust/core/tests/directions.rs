mod common;

use std::collections::BTreeMap;

use common::*;
use ndarray::{Array2, ShapeBuilder};
use rand::Rng;
use sparserv_core::paper::select::clef;
use sparserv_core::paper::{counts, direction};
use sparserv_core::{Exec, Sets};

/// Small whole numbers, on which the plain formula is exact and ties are everywhere.
fn whole_numbers(rng: &mut Generator) -> Array2<f64> {
    let shape = (rng.random_range(1..300), rng.random_range(1..100));
    Array2::from_shape_simple_fn(shape.f(), || (1.0 / rng.random_range(0.01..2.0f64)).floor())
}

fn random_sets(rng: &mut Generator, count: usize, d: u32, stride: u32) -> Sets {
    let share = rng.random_range(0.1..0.8);
    let mut set = || (0..d).filter(|_| rng.random_bool(share)).map(|j| j * stride).collect();
    let sets: Vec<Vec<u32>> = (0..count).map(|_| set()).collect();
    Sets::from_slices(sets.iter().map(Vec::as_slice).filter(|set| !set.is_empty())).unwrap()
}

#[test]
fn the_path_equals_counting_by_the_lemma() {
    for_seeds(40, |rng| {
        let x = whole_numbers(rng);
        let sums: Vec<f64> = x.rows().into_iter().map(|row| row.sum()).collect();
        let thresholds = [200.0, 60.0, 20.0, 7.0, 2.0, 1.0];
        let block = block_of(&x);
        let path = counts::path(&block, &sums, &thresholds, parallel()).unwrap();
        for (level, t) in path.levels.iter().zip(thresholds) {
            let single = direction::directions(&block, t, Exec::SERIAL).unwrap();
            let mut table = BTreeMap::new();
            for (i, row) in x.rows().into_iter().enumerate().filter(|(i, _)| sums[*i] > t) {
                assert_eq!(single.get(i), plain_direction(row, t));
                *table.entry(plain_direction(row, t)).or_insert(0) += 1;
            }
            let mut expected: Vec<(Vec<u32>, usize)> = table.into_iter().collect();
            expected.sort_by_key(|(set, count)| (std::cmp::Reverse(*count), set.len()));
            let found = level.iter().map(|&(id, count)| (path.sets.get(id).to_vec(), count));
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    });
}

#[test]
fn maximal_sets_equal_comparing_all_pairs() {
    for_seeds(100, |rng| {
        // A stride of 32 makes different members share a bit of the outline.
        let sets = random_sets(rng, 40, 8, 32);
        let inside = |a: &[u32], b: &[u32]| a.len() < b.len() && a.iter().all(|j| b.contains(j));
        let expected: Vec<_> = sets.iter().map(|a| !sets.iter().any(|b| inside(a, b))).collect();
        assert_eq!(sets.maximal(Exec::SERIAL).unwrap(), expected);
    });
}

#[test]
fn clef_equals_trying_every_subset() {
    for_seeds(100, |rng| {
        let (marks, kappa) = (random_sets(rng, 150, 7, 1), rng.random_range(0.0..0.6));
        let rows: Vec<u32> = marks.iter().map(|set| set.iter().map(|j| 1 << j).sum()).collect();
        let within =
            |set: u32, gaps| rows.iter().filter(|&row| (set & !row).count_ones() <= gaps).count();
        let mut kept = BTreeMap::new();
        for set in (0u32..128).filter(|set| set.count_ones() > 1) {
            let mut smaller = (0..7).map(|j| set & !(1 << j)).filter(|&other| other != set);
            let allowed = set.count_ones() == 2 || smaller.all(|other| kept.contains_key(&other));
            if allowed && within(set, 0) as f64 / within(set, 1) as f64 > kappa {
                kept.insert(set, within(set, 0));
            }
        }
        let found = clef::search(&marks, kappa, parallel()).unwrap();
        assert_eq!(found.sets.len(), kept.len());
        for (i, set) in found.sets.iter().enumerate() {
            let set: u32 = set.iter().map(|j| 1 << j).sum();
            assert_eq!(found.counts[i], kept[&set]);
            assert_eq!(
                found.maximal[i],
                !kept.keys().any(|&other| other != set && other & set == set)
            );
        }
    });
}
