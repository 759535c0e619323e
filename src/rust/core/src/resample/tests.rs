use std::mem::MaybeUninit;

use ndarray::ShapeBuilder;
use rand::Rng;

use super::*;
use crate::data::extremes::Marks;
use crate::data::margins::{to_pareto, Scale};
use crate::memory::Output;
use crate::paper::simulate::generator;
use crate::{Block, Column, Exec};

const ONE: Exec = Exec::SERIAL;

fn block_of(columns: &[Vec<f64>]) -> Block<'_> {
    Block::new(columns.iter().map(|values| Column::Real(values)).collect())
}

/// The extremes of some rows from the definitions, in the order of their values.
fn plain_extremes(rows: &[Vec<f64>], scale: Option<Scale>, rule: Rule, k: usize) -> Vec<Vec<f64>> {
    let (n, d) = (rows[0].len(), rows.len());
    let mut cells: Vec<_> = rows.concat().into_iter().map(MaybeUninit::new).collect();
    if scale.is_some() {
        let out = Output::from_shape((n, d).f(), &mut cells).unwrap();
        to_pareto(&block_of(rows), scale, out, ONE).unwrap();
    }
    // SAFETY: every cell was initialised when it was made.
    let row = |i: usize| (0..d).map(|j| unsafe { cells[j * n + i].assume_init() }).collect();
    let mut rows: Vec<Vec<f64>> = (0..n).map(row).collect();
    let norm = |row: &Vec<f64>| match rule {
        Rule::Sum => row.iter().sum(),
        Rule::Maximum => row.iter().copied().fold(0.0, f64::max),
    };
    rows.sort_by(|a, b| norm(b).total_cmp(&norm(a)));
    let by_sum = matches!(rule, Rule::Sum);
    let threshold = if by_sum { norm(&rows[k]) } else { n as f64 / k as f64 };
    rows.retain(|row| norm(row) > threshold);
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
    rows
}

#[test]
fn a_refit_is_the_fit_of_its_part() {
    for seed in 0..40 {
        let (rng, n) = (&mut generator(seed, 0), 300);
        let scale = (seed % 3 > 0).then_some(Scale { power: 1.0, floors: &[] });
        let rule = if seed % 2 == 0 { Rule::Sum } else { Rule::Maximum };
        let mut columns = vec![Vec::new(); 3];
        for _ in 0..n {
            let [a, b, c] = [(); 3].map(|()| 1.0 / (1.0 - rng.random::<f64>()));
            let gappy = if scale.is_some() && a < 1.2 { f64::NAN } else { c };
            columns.iter_mut().zip([a, b.floor(), gappy]).for_each(|(column, v)| column.push(v));
        }
        let blocks: Vec<usize> = (0..n).map(|row| row / 7).collect();
        let values = block_of(&columns);
        let record = Record::new(&values, scale.is_some(), rule, &blocks, 0.1, ONE).unwrap();
        let deal = record.at_random(15, seed, 1).unwrap();
        for (at, part) in record.refit(&deal, ONE).unwrap().iter().enumerate() {
            let own: Vec<usize> = (0..n).filter(|&row| deal[blocks[row]] == at as u8).collect();
            let rows: Vec<Vec<f64>> =
                columns.iter().map(|column| own.iter().map(|&row| column[row]).collect()).collect();
            let mut found: Vec<Vec<f64>> = part.extremes.chunks(3).map(<[f64]>::to_vec).collect();
            found.sort_by(|a, b| a.partial_cmp(b).unwrap());
            let k = (0.1 * own.len() as f64).round() as usize;
            assert_eq!(found, plain_extremes(&rows, scale, rule, k), "seed {seed}");
        }
    }
}

#[test]
fn the_p_value_of_exchangeable_blocks_is_uniform() {
    let blocks: Vec<usize> = (0..200).map(|row| row / 10).collect();
    let p_values: Vec<f64> = (0..400)
        .map(|seed| {
            let rng = &mut generator(seed, 0);
            let mut column = || (0..200).map(|_| 1.0 / (1.0 - rng.random::<f64>())).collect();
            let columns = [column(), column(), column()];
            let values = block_of(&columns);
            let record = Record::new(&values, false, Rule::Sum, &blocks, 0.2, ONE).unwrap();
            permutation_test(&record, 6, 19, seed, ONE).unwrap()
        })
        .collect();
    for level in [0.1, 0.3, 0.5, 0.8] {
        let share = p_values.iter().filter(|&&p| p <= level + 1e-9).count() as f64 / 400.0;
        assert!((share - level).abs() < 0.07, "{share} at {level}");
    }
}

#[test]
fn blocks_are_long_beside_the_runs_and_single_without_any() {
    let steps: Vec<f64> = (0..20_000).map(f64::from).collect();
    let length = |seed: u64, run: usize| {
        let rng = &mut generator(seed, run);
        let starts = (0..20_000 - run).filter(|_| rng.random_bool(0.02 / run as f64));
        let mut extremes: Vec<usize> = starts.flat_map(|start| start..start + run).collect();
        extremes.sort_unstable();
        extremes.dedup();
        block_length(&steps, &extremes, &Marks::default(), 1, ONE).unwrap()
    };
    assert!((0..40).filter(|&seed| length(seed, 1) == 1.0).count() >= 36);
    for run in [3, 12] {
        assert!((0..10).all(|seed| length(seed, run) >= 8.0 * run as f64));
    }
}
