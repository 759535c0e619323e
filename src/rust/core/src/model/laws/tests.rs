use std::f64::consts::FRAC_PI_2;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Link, Parameters, Shape};
use crate::normal;

/// The chance that `count` variables with this link and independent residuals are all beyond a
/// score.
fn all_beyond(link: &Link, count: i32, score: f64, side: f64) -> f64 {
    let value = link.quantile(score);
    let at = |shock: f64| {
        normal::log_density(shock).exp()
            * normal::tail(side * link.h_function(shock, value)).powi(count)
    };
    (-7_680..7_680).map(|i| at((f64::from(i) + 0.5) / 256.0) / 256.0).sum()
}

fn assert_close(found: f64, truth: f64, share: f64, case: impl std::fmt::Debug) {
    assert!((found / truth - 1.0).abs() < share, "{found:e} for {truth:e} in {case:?}");
}

/// Every shape, weak and strong, as it starts and bent at random.
fn links() -> impl Iterator<Item = Parameters> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let cases = Shape::ALL
        .into_iter()
        .flat_map(|shape| [(shape, 0.1, 0.0), (shape, 1.0, 0.6), (shape, 8.0, 0.3)]);
    cases.map(move |(shape, strength, bend)| {
        let mut link = Parameters::start(shape, strength);
        link.values.iter_mut().for_each(|value| *value += bend * rng.random_range(-1.0..1.0));
        link
    })
}

#[test]
fn any_curves_keep_the_margin_normal() {
    for parameters in links() {
        let link = Link::new(&parameters, 1.0, [-31.0, 31.0]).unwrap();
        // The tables grow coarser far out: the last two scores are 1e-15 and 1e-89.
        let near = [-4.0, -1.0, 0.0, 1.5, 4.0].map(|score| (score, 0.005));
        for (score, share) in near.into_iter().chain([(8.0, 0.015), (20.0, 0.25f64)]) {
            let side = if score < 0.0 { -1.0 } else { 1.0 };
            assert_close(
                all_beyond(&link, 1, score, side),
                normal::tail(side * score),
                share,
                (score, parameters),
            );
        }
    }
}

#[test]
fn a_shallow_link_agrees_with_a_deep_one_and_inverts_its_h_function() {
    for parameters in links() {
        let [shallow, deep] =
            [6.0, 31.0].map(|depth| Link::new(&parameters, 1.2, [-depth, depth]).unwrap());
        for (shock, residual) in [(-2.0, 1.0), (0.0, 0.0), (4.0, -3.0), (3.0, 2.5)] {
            let score = deep.h_inverse(shock, residual);
            assert!((shallow.h_inverse(shock, residual) - score).abs() < 1e-3, "{parameters:?}");
            assert!(
                (deep.h_function(shock, deep.quantile(score)) - residual).abs() < 5e-3,
                "{parameters:?}"
            );
        }
    }
}

#[test]
fn the_logistic_links_give_the_logistic_laws() {
    for alpha in [0.8, 0.5, 0.3] {
        let explained = f64::cos(FRAC_PI_2 * alpha);
        let strength = (explained / (1.0 - explained)).sqrt();
        let [plain, inverted] = [Shape::Logistic, Shape::Inverted]
            .map(|shape| Link::new(&Parameters::start(shape, strength), 1.0, [-9.0, 9.0]).unwrap());
        for p in [0.1f64, 1e-4, 1e-9] {
            let both = 2.0 * p + (2f64.powf(alpha) * (-p).ln_1p()).exp_m1();
            assert_close(all_beyond(&plain, 2, normal::score(p), 1.0), both, 0.04, (alpha, p));
            let log = all_beyond(&inverted, 5, normal::score(p), 1.0).ln();
            assert_close(log, p.ln() * 5f64.powf(alpha), 0.01, (alpha, p));
        }
    }
}

#[test]
fn the_normal_tail_has_its_published_values_and_its_inverse() {
    assert_close(normal::tail(10.0), 7.619_853_024_160_53e-24, 1e-12, ());
    for score in [-8.0, -0.3, 0.7, 5.0, 36.9, 37.1, 200.0] {
        assert_close(normal::score_of_log(normal::log_tail(score)), score, 1e-8, score);
    }
}

#[test]
fn quick_scores_are_near_the_exact_ones() {
    let quick = super::quick_scores().unwrap();
    for p in (1..100_003).map(|i| f64::from(i) / 100_003.0) {
        assert!((quick(p) - normal::score(p)).abs() < 2e-5, "{p}");
    }
}

#[test]
fn a_link_whose_scale_overflows_still_has_a_table() {
    let mut link = Parameters::start(Shape::ScaleMixture, 1.0);
    link.values[..3].copy_from_slice(&[1.0, 1.8, 0.0]);
    let built = Link::new(&link, 1.0, [-31.0, 31.0]).unwrap();
    let values = [0.0, 2.0, 4.0, 10.0].map(|score| built.quantile(score));
    assert!(values.windows(2).all(|pair| pair[0] < pair[1]), "{values:?}");
}
