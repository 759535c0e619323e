mod common;

use common::*;
use ndarray::aview1;
use rand::Rng;
use sparserv_core::margins::*;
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

fn counts_on(values: &[f64], edges: &[f64]) -> Vec<f64> {
    tally(&Column::Real(values), edges, Exec::SERIAL).unwrap().into_iter().map(f64::from).collect()
}

#[test]
fn ranks_equal_a_plain_search() {
    for_seeds(100, |rng| {
        let values = signed_column(rng, 6000);
        let block = Block::new(vec![Column::Real(&values)]);
        let found = filled((values.len(), 1), |out| to_pareto(&block, out, parallel()));
        assert!(found.iter().zip(plain_pareto(aview1(&values))).all(|(&a, b)| same(a, b)));
    });
}

#[test]
fn tallies_equal_counting_on_any_edges() {
    for_seeds(200, |rng| {
        let values = signed_column(rng, 2000);
        let mut edges = signed_column(rng, 40);
        edges.extend(values.iter().step_by(50));
        edges.extend([f64::MIN, f64::MAX].iter().take(rng.random_range(0..3)));
        let edges = Ladder::edges_from(edges.into_iter()).unwrap();
        let edges = &edges[rng.random_range(0..=edges.len())..];

        let mut expected = vec![0.0; 2 * edges.len() + 1];
        for value in values.iter().filter(|value| !value.is_nan()) {
            let below = edges.iter().filter(|&edge| edge < value).count();
            expected[2 * below + usize::from(edges.contains(value))] += 1.0;
        }
        assert_eq!(counts_on(&values, edges), expected);
    });
}

#[test]
fn a_tally_on_some_values_gives_their_exact_ranks() {
    for_seeds(100, |rng| {
        let values = signed_column(rng, 3000);
        let some: Vec<f64> = values.iter().copied().step_by(7).collect();
        let edges = Ladder::edges_from(some.iter().copied()).unwrap();
        let tally = Tally { edges: &edges, counts: &counts_on(&values, &edges) };
        let fill =
            |mut out: memory::Output| tally.to_pareto(&some, [0.0; 2], memory::column(&mut out, 0));
        let expected = plain_pareto(aview1(&values)).into_iter().step_by(7);
        assert!(filled((some.len(), 1), fill).iter().zip(expected).all(|(&a, b)| same(a, b)));
    });
}

#[test]
fn brackets_find_order_statistics() {
    for_seeds(200, |rng| {
        let values = signed_column(rng, 3000);
        let column = Column::Real(&values);
        let rank = rng.random_range(1..=values.len() + 1);
        let edges = Sketch::of(&column, Exec::SERIAL).unwrap().edges(rank as f64, 1.5);
        let bracket =
            Tally { edges: &edges, counts: &counts_on(&values, &edges) }.bracket(rank as f64);
        let inside = values_between(&column, bracket.lower, bracket.upper, Exec::SERIAL).unwrap();
        let found = match bracket.lower == bracket.upper {
            true => bracket.lower,
            false => nth_largest(&inside, bracket.rank as usize).unwrap(),
        };
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        assert_eq!(found, sorted.get(rank - 1).copied().unwrap_or(f64::NEG_INFINITY));
    });
}

#[test]
fn a_sketch_stays_small_and_true_over_many_merges() {
    for_seeds(2, |rng| {
        let parts = (0..2000).map(|_| (0..200).map(|_| rng.random()).collect::<Vec<f64>>());
        let sketches = parts.map(|part| Sketch::of(&Column::Real(&part), Exec::SERIAL).unwrap());
        let sketch = sketches.reduce(Sketch::merge).unwrap();
        assert!(sketch.points.len() < 800);
        for rank in [100.0, 1e4] {
            let true_rank = 4e5 * (1.0 - sketch.edges(rank, 1.0)[0]);
            assert!((0.6..1.6).contains(&(true_rank / rank)), "{true_rank} for {rank}");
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
