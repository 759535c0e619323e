mod common;

use common::*;
use ndarray::aview1;
use rand::Rng;
use sparserv_core::data::margins::*;
use sparserv_core::{memory, Block, Column, Exec};

fn signed_column(rng: &mut Generator, most: usize) -> Vec<f64> {
    let n = rng.random_range(1..most);
    let mut x = matrix(rng, n, 1);
    if rng.random_bool(0.5) {
        x.map_inplace(|value| *value *= if rng.random_bool(0.5) { -1.0 } else { 1.0 });
        punch_holes(rng, &mut x);
    }
    x.into_iter().collect()
}

/// How many of the values are at least as large as each, and larger.
fn plain_ranks(values: &[f64]) -> impl Fn(f64) -> [f64; 2] {
    let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    sorted.sort_by(|a, b| b.total_cmp(a));
    move |v| {
        [sorted.partition_point(|&x| x >= v), sorted.partition_point(|&x| x > v)].map(|c| c as f64)
    }
}

fn any_sketch(rng: &mut Generator, values: &[f64], rank: f64) -> Sketch {
    if rng.random() {
        return sketch_in_parts(values, rng.random_range(20..900));
    }
    Sketch::of_whole(&Column::Real(values), Depth { rank, reach: 1.0 }, Exec::SERIAL).unwrap()
}

#[test]
fn ranks_equal_a_plain_search() {
    for_seeds(100, |rng| {
        let values = signed_column(rng, 6000);
        let block = Block::new(vec![Column::Real(&values)]);
        let found = filled((values.len(), 1), |out| to_pareto(&block, None, out, parallel()));
        assert!(found.iter().zip(plain_pareto(aview1(&values))).all(|(&a, b)| same(a, b)));
    });
}

#[test]
fn a_ladder_equals_counting_on_any_edges() {
    for_seeds(200, |rng| {
        let values = signed_column(rng, 2000);
        let mut edges = signed_column(rng, 40);
        edges.extend(values.iter().step_by(50));
        edges.extend([f64::MIN, f64::MAX].iter().take(rng.random_range(0..3)));
        edges.retain(|edge| !edge.is_nan());
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let edges = &edges[rng.random_range(0..=edges.len())..];

        let mut expected = vec![0; 2 * edges.len() + 1];
        for value in values.iter().filter(|value| !value.is_nan()) {
            let below = edges.iter().filter(|&edge| edge < value).count();
            expected[2 * below + usize::from(edges.contains(value))] += 1;
        }
        let ladder = Ladder::new(edges.to_vec(), rng.random_range(0..100_000)).unwrap();
        assert_eq!(ladder.count(&Column::Real(&values), Exec::SERIAL, |_| Ok(())), Ok(expected));
    });
}

#[test]
fn tallies_of_two_parts_give_the_exact_ranks() {
    for_seeds(200, |rng| {
        let values = signed_column(rng, 3000);
        let some: Vec<f64> = values.iter().copied().step_by(7).collect();
        let edges = edges_of(&Column::Real(&some), Exec::SERIAL).unwrap();
        let (a, b) = values.split_at(rng.random_range(0..values.len()));
        let [a, b] = [a, b].map(|part| tally(&Column::Real(part), &edges, Exec::SERIAL).unwrap());
        let tally = Tally { edges: &edges, counts: &add_tallies(&a, &b).unwrap() };
        let found = filled((some.len(), 1), |mut out| {
            tally.to_pareto(&some, [0.0; 2], |value| -value, memory::column(&mut out, 0))
        });
        let expected = plain_pareto(aview1(&values)).into_iter().step_by(7);
        assert!(found.iter().zip(expected).all(|(found, expected)| same(-found, expected)));
    });
}

#[test]
fn brackets_find_order_statistics() {
    for_seeds(300, |rng| {
        let values = signed_column(rng, 3000);
        let rank = rng.random_range(1..=values.len() + 1);
        let depth = rng.random_range(0..2 * rank) as f64;
        let (bracket, most) = any_sketch(rng, &values, depth).bracket(rank as f64);
        let caught = catch(&Column::Real(&values), &[bracket], Exec::SERIAL).unwrap().remove(0);
        assert!(caught.inside.len() as f64 <= most);
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        assert_eq!(
            bracket.resolve(rank as f64, caught.beyond as f64, &caught.inside),
            Ok(sorted.get(rank - 1).copied().unwrap_or(f64::NEG_INFINITY))
        );
    });
}

#[test]
fn the_bounds_of_a_sketch_always_hold() {
    for_seeds(200, |rng| {
        let values = signed_column(rng, 6000);
        let ranks = plain_ranks(&values);
        let sketch = any_sketch(rng, &values, 100.0);
        assert_eq!(sketch.size, ranks(f64::NEG_INFINITY)[0]);
        for Point { value, rank, above } in sketch.points {
            let [at_least, larger] = ranks(value);
            assert!(rank[0] <= at_least && at_least <= rank[1] && larger <= above);
        }
    });
}

#[test]
fn a_sketch_stays_small_and_close_over_many_merges_in_any_order() {
    for_seeds(1, |rng| {
        let random: Vec<f64> = (0..400_000).map(|_| rng.random()).collect();
        let by =
            |shift: fn(f64) -> f64| (0..).zip(&random).map(move |(i, u)| u + shift(f64::from(i)));
        let orders: [Vec<f64>; 4] = [
            random.clone(),
            by(|i| i / 1e4).collect(),
            by(|i| -i / 1e4).collect(),
            by(|i| (i / 3e3).sin()).collect(),
        ];
        for (values, size) in orders.iter().flat_map(|values| [(values, 400), (values, 100_000)]) {
            let points = sketch_in_parts(values, size).points;
            assert!(points.len() < 2000, "{} points", points.len());
            let error = |pair: &[Point]| pair[1].above / pair[0].rank[0] - 1.0;
            let allowed = rank_error((values.len() as f64 / size as f64).log2().ceil());
            assert!(points.windows(2).map(error).all(|error| error <= 1.001 * allowed));
        }
    });
}

#[test]
fn the_rank_cutoff_matches_the_comparison_that_it_replaces() {
    for (m, k) in (2..120).flat_map(|m| (1..m).map(move |k| (m, k))) {
        for share in [1.0, 0.1, 0.3] {
            let t = f64::from(m) / f64::from(k) * share;
            let expected = (1..=m).filter(|&c| f64::from(m) / f64::from(c) > t).count();
            assert_eq!(most_ranked_above(f64::from(m), t), expected as f64);
        }
    }
}
