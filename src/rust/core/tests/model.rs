mod common;

use common::*;
use rand::Rng;
use sparserv_core::model::replicates::{self, Rows, PARTS};
use sparserv_core::model::{Question, Units};
use sparserv_core::{Exec, Sets};

#[test]
fn the_halves_give_the_standard_error_of_a_sum() {
    for_seeds(5, |rng| {
        let sums: [f64; PARTS] = std::array::from_fn(|_| rng.random::<f64>().powi(4));
        let mean = Rows::All.total(&sums) / PARTS as f64;
        let squares: f64 = sums.iter().map(|sum| (sum - mean).powi(2)).sum();
        // Of drawing 23 parts of 47 without replacement, scaled up to 47.
        let variance = 47.0 * 47.0 * (1.0 / 23.0 - 1.0 / 47.0) * squares / 46.0;
        assert!((replicates::error(&sums).powi(2) / variance - 1.0).abs() < 1e-12);
    });
}

#[test]
fn awkward_columns_get_answers_and_rows_in_their_event() {
    for_seeds(12, |rng| {
        let n = rng.random_range(60..300);
        let mut x = matrix(rng, n, 4);
        punch_holes(rng, &mut x);
        let (ties, places) = (Sets::from_slices([&[0, 1, 2][..], &[2, 3]]).unwrap(), places(n));
        let model = model_of(&x, &ties, &places).unwrap();
        let (above, at_least) = (vec![(0, 0.9), (1, 0.9), (3, 0.9)], rng.random_range(1..3));
        let question = Question::new(above, at_least, Units::Quantile);
        let log = model.answer(std::slice::from_ref(&question), 0.9, Exec::SERIAL).unwrap()[0].log;
        // No more rows can have so many variables above than there are values above, over that
        // many.
        assert!(log.value.is_finite() && log.value.exp() < 1.01 * 0.3 / at_least as f64);

        let rows = drawn(&model, &question, 300, Exec::SERIAL).unwrap();
        let hits = |row: usize| [0, 1, 3].iter().filter(|&&j| rows[300 * j + row] > 0.9).count();
        assert!((0..300).all(|row| hits(row) >= at_least));
        assert_eq!(rows, drawn(&model, &question, 300, parallel()).unwrap());
    });
}
