mod common;

use common::*;
use ndarray::{aview1, Array2};
use rand::Rng;
use sparserv_core::paper::simplex::{project, project_rows, Method};
use sparserv_core::{memory, Exec};

const METHODS: [Method; 3] = [Method::Auto, Method::Sort, Method::Pivot];

fn projected(v: &[f64], z: f64, method: Method) -> Vec<f64> {
    let fill =
        |mut out: memory::Output| project(v, z, method, memory::column(&mut out, 0), parallel());
    filled((v.len(), 1), fill).into_iter().collect()
}

fn rows(x: &Array2<f64>, z: &[f64], method: Method) -> Array2<f64> {
    let block = block_of(x);
    filled(x.dim(), |out| project_rows(&block, z, method, out, Exec::SERIAL))
}

fn assert_close<'a>(found: impl IntoIterator<Item = &'a f64>, expected: &[f64], z: f64) {
    for (found, expected) in found.into_iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-12 * z, "{found} is not {expected}");
    }
}

#[test]
fn every_method_equals_bisection() {
    for_seeds(300, |rng| {
        let d = rng.random_range(1..80);
        let scale = 10f64.powi(rng.random_range(-100..100));
        let v: Vec<f64> = column(rng, d).iter().map(|value| (value - 2.0) * scale).collect();
        let z = scale * 10f64.powi(rng.random_range(-2..3));
        for method in METHODS {
            assert_close(&projected(&v, z, method), &plain_projection(aview1(&v), z), z);
        }
    });
}

#[test]
fn long_vectors_in_pieces_equal_sorting() {
    for_seeds(9, |rng| {
        let v = column(rng, 70_000);
        let found = projected(&v, 500.0, Method::Auto);
        assert_close(&found, &projected(&v, 500.0, Method::Sort), 500.0);
        assert!((found.iter().sum::<f64>() - 500.0).abs() < 1e-6);
    });
}

#[test]
fn rows_on_lanes_equal_bisection() {
    for_seeds(60, |rng| {
        let (n, d) = (rng.random_range(1..150), [1, 2, 7, 30, 260][rng.random_range(0..5)]);
        let x = matrix(rng, n, d);
        let z: Vec<f64> = (0..n).map(|_| rng.random_range(0.1..50.0)).collect();
        for ((found, v), &z) in rows(&x, &z, Method::Auto).rows().into_iter().zip(x.rows()).zip(&z)
        {
            assert_close(found, &plain_projection(v, z), z);
        }
    });
}

/// A block of one row runs the scalar tail of each loop, and a long one the vector body.
#[test]
fn a_row_does_not_depend_on_its_lane() {
    for_seeds(20, |rng| {
        let mut x = matrix(rng, 131, 9);
        punch_holes(rng, &mut x);
        for (together, v) in rows(&x, &[7.0], Method::Auto).rows().into_iter().zip(x.rows()) {
            let alone = Array2::from_shape_vec((1, 9), v.to_vec()).unwrap();
            let alone = rows(&alone, &[7.0], Method::Auto);
            assert!(together.iter().zip(&alone).all(|(&a, &b)| same(a, b)));
            assert_eq!(together[0].is_nan(), v.iter().any(|value| value.is_nan()));
        }
    });
}

#[test]
fn radii_at_the_ends_of_the_doubles_work() {
    for method in METHODS {
        for z in [1.6e308, 1e-310] {
            let found = projected(&[z, z / 2.0, z / 2.0, -z], z, method);
            assert_close(&found, &[z / 1.5, z / 6.0, z / 6.0, 0.0], z.max(1e-308));
        }
    }
}
