mod common;

use common::*;
use ndarray::Array2;
use rand::Rng;
use sparserv_core::data::extremes::*;
use sparserv_core::data::margins::{Depth, Scale, Sketch};
use sparserv_core::{Block, Column, Error, Exec};

fn sums_of(x: &Array2<f64>) -> Vec<f64> {
    let block = block_of(x);
    filled((x.nrows(), 1), |out| row_sums(&block, out, Exec::SERIAL)).into_iter().collect()
}

fn sample(rng: &mut Generator) -> (Array2<f64>, Wanted) {
    let (n, d) = (rng.random_range(2..6000), rng.random_range(1..10));
    let mut x = matrix(rng, n, d);
    if rng.random_bool(0.3) {
        punch_holes(rng, &mut x);
    }
    (x, Wanted { count: rng.random_range(1..=n.min(200)), above: 0.0 })
}

/// The wanted sum, and the rows strictly above it.
fn plain_leaders(sums: &[f64], count: usize) -> (f64, Vec<usize>) {
    let mut sorted = sums.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    (sorted[count - 1], (0..sums.len()).filter(|&row| sums[row] > sorted[count - 1]).collect())
}

#[test]
fn sums_do_not_depend_on_the_order_of_the_columns() {
    let x = ndarray::array![[1e16, 1.0], [1.0, 1.0], [1.0, 1e16]].reversed_axes();
    assert_eq!(sums_of(&x), [1e16 + 2.0; 2]);
}

#[test]
fn selection_equals_sorting() {
    for_seeds(100, |rng| {
        let (x, wanted) = sample(rng);
        let block = block_of(&x);
        for exec in [Exec::SERIAL, parallel()] {
            let (census, leaders) = survey(&block, IDENTITY, Some(wanted), exec).unwrap();
            let leaders = leaders.unwrap();
            let rows = leaders.entries.iter().map(|entry| entry.row).collect();
            assert_eq!((leaders.cutoff, rows), plain_leaders(&sums_of(&x), wanted.count));
            for (facts, column) in census.columns.iter().zip(x.columns()) {
                let mut present = column.iter().filter(|value| !value.is_nan());
                assert_eq!(facts.missing, column.len() - present.clone().count());
                let first = present.next();
                assert_eq!(facts.min < facts.max, present.any(|value| Some(value) != first));
            }
        }
    });
}

#[test]
fn rank_bounds_hold_and_lose_no_extreme() {
    for_seeds(100, |rng| {
        let (x, wanted) = sample(rng);
        let floors = vec![[0.0, 4.0][rng.random_range(0..2)]; x.ncols()];
        let scale = Scale { power: [1.0, 0.5, 3.3][rng.random_range(0..3)], floors: &floors };
        let block = block_of(&x);
        let (depth, in_parts) = (Depth { rank: wanted.count as f64, reach: 4.0 }, rng.random());
        let sketch = |column: ndarray::ArrayView1<f64>| match column.to_slice().unwrap() {
            values if in_parts => sketch_in_parts(values, 700),
            values => Sketch::of_whole(&Column::Real(values), depth, Exec::SERIAL).unwrap(),
        };
        let sketches: Vec<_> = x.columns().into_iter().map(sketch).collect();
        let leaders = leaders_by_rank(&block, &sketches, scale, wanted, parallel()).unwrap();

        let mut exact = x.clone();
        for (j, mut column) in exact.columns_mut().into_iter().enumerate() {
            let scaled = plain_pareto(column.view()).into_iter().map(|v| scale.apply(j, v));
            column.assign(&ndarray::Array1::from_iter(scaled));
        }
        let sums = sums_of(&exact);
        assert!(leaders.cutoff <= plain_leaders(&sums, wanted.count).0);
        assert!(leaders.entries.iter().all(|e| e.lower <= sums[e.row] && sums[e.row] <= e.upper));
        let kept = leaders.entries.iter().filter(|entry| sums[entry.row] > leaders.cutoff).count();
        assert_eq!(kept, sums.iter().filter(|&&sum| sum > leaders.cutoff).count());
    });
}

#[test]
fn marks_equal_a_comparison_of_each_value() {
    for_seeds(50, |rng| {
        let (x, _) = sample(rng);
        let extreme: Vec<f64> = (0..x.ncols()).map(|_| rng.random_range(2.0..30.0)).collect();
        let member: Vec<f64> = extreme.iter().map(|cutoff| cutoff.min(9.0)).collect();
        let over = |row: usize, cutoffs: &[f64]| -> Vec<u32> {
            (0..x.ncols()).filter(|&j| x[[row, j]] > cutoffs[j]).map(|j| j as u32).collect()
        };
        let rows: Vec<_> = (0..x.nrows()).filter(|&row| !over(row, &extreme).is_empty()).collect();
        let marks = marked_rows(&block_of(&x), &extreme, &member, parallel()).unwrap();
        assert!(marks.sets.iter().eq(rows.iter().map(|&row| over(row, &member))));
        assert_eq!(marks.rows, rows);
    });
}

#[test]
fn the_census_names_the_first_bad_value_by_row() {
    let (mut a, mut b) = (vec![1.0; 20_000], vec![1; 20_000]);
    (a[15_000], a[19_000], b[14_999], b[12_000]) = (-1.0, f64::INFINITY, -2, i32::MIN);
    let block = Block::new(vec![Column::Real(&a), Column::Int(&b)]);
    let wanted = Some(Wanted { count: 3, above: 0.0 });
    let (census, _) = survey(&block, IDENTITY, wanted, parallel()).unwrap();
    assert_eq!(census.first_negative.map(|c| (c.row, c.column, c.value)), Some((14_999, 1, -2.0)));
    assert_eq!(census.first_infinite.map(|c| (c.row, c.column)), Some((19_000, 0)));
    assert_eq!(census.columns[1].first_missing, Some(12_000));
    assert_eq!(census.rows_by_missing, [19_999, 1, 0]);
}

#[test]
fn a_raised_flag_stops_a_pass() {
    let (block, stop) =
        (Block::new(vec![Column::Real(&[1.0, 2.0])]), sparserv_core::Watch::default());
    stop.stop();
    let result = marked_rows(&block, &[0.0], &[0.0], Exec::parallel(&stop));
    assert_eq!(result, Err(Error::Interrupted));
}
