mod common;

use common::*;
use rand::Rng;
use sparserv_core::model::{Question, Units};
use sparserv_core::time::replicates::{self, Rows, PARTS};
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
        let copula = copula_of(&x, &ties, &places).unwrap();
        let model = model_of(&x, &copula, &places).unwrap();
        let (above, at_least) = (vec![(0, 0.9), (1, 0.9), (3, 0.9)], rng.random_range(1..3));
        let question = Question::new(above, at_least, Units::Quantile);
        let log = model
            .answer(std::slice::from_ref(&question), Some(0.9), None, Exec::SERIAL)
            .unwrap()[0]
            .log;
        // No more rows can have so many variables above than there are values above, over that
        // many.
        assert!(log.value.is_finite() && log.value.exp() < 1.01 * 0.3 / at_least as f64);

        let rows = drawn(&model, &question, 300, Exec::SERIAL).unwrap();
        let hits = |row: usize| [0, 1, 3].iter().filter(|&&j| rows[300 * j + row] > 0.9).count();
        assert!((0..300).all(|row| hits(row) >= at_least));
        assert_eq!(rows, drawn(&model, &question, 300, parallel()).unwrap());
    });
}

#[test]
fn awkward_columns_and_calendars_fill_every_cell_of_new_years() {
    for_seeds(8, |rng| {
        let (n, step) = (rng.random_range(300..500), [5.0, 7.0, 30.0][rng.random_range(0..3)]);
        let mut x = matrix(rng, n, 3);
        punch_holes(rng, &mut x);
        let mut day = rng.random_range(-4e4..4e4_f64).floor();
        let mut next = |_| {
            day += step * if rng.random_bool(0.03) { rng.random_range(2..40) as f64 } else { 1.0 };
            day
        };
        let (days, places): (Vec<f64>, _) = ((0..n).map(&mut next).collect(), places(n));
        let copula = copula_of(&x, &Sets::from_slices([&[0, 1, 2][..]]).unwrap(), &places).unwrap();
        let model = model_of(&x, &copula, &places).unwrap();
        let drawn = drawn_years(&model, &days, 40.0, Exec::SERIAL).unwrap();
        let (new, levels) = drawn.split_at(drawn.len() / 4);
        assert!(new[0] > days[n - 1] && new.windows(2).all(|pair| pair[1] > pair[0]));
        assert!((new.len() as f64 * step / (40.0 * 365.25) - 1.0).abs() < 0.1);
        assert!(levels.iter().all(|level| level.is_nan() || (0.0..=1.0).contains(level)));
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        assert_eq!(bits(&drawn), bits(&drawn_years(&model, &days, 40.0, parallel()).unwrap()));
    });
}
