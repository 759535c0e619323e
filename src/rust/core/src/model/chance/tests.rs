use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::*;
use crate::model::copula::Variable;
use crate::model::laws::{Link, Parameters, Shape};
use crate::model::matrix;
use crate::time::replicates::Rows;

/// Variables that follow some of `count` independent shocks equally. The residuals of the first two
/// have a correlation.
fn copula(
    shape: Shape,
    strength: f64,
    count: usize,
    shocks: &[&[usize]],
    correlation: f64,
) -> Copula {
    let link =
        Arc::new(Link::new(&Parameters::start(shape, strength), 1.0, [-12.0, 12.0]).unwrap());
    let variable = |(j, own): (usize, &&[usize])| Variable {
        link: Some(Arc::clone(&link)),
        shocks: own.iter().map(|&g| (g, -(own.len() as f64).ln())).collect(),
        residual: count + j,
    };
    let entry = |i: usize, j: usize| match () {
        _ if i == j => 1.0,
        _ if [i.min(j), i.max(j)] == [count, count + 1] => correlation,
        _ => 0.0,
    };
    let correlations = matrix::square(count + shocks.len(), entry).unwrap();
    Copula {
        variables: shocks.iter().enumerate().map(variable).collect(),
        correlations,
        pair: None,
    }
}

fn bounds(variables: std::ops::Range<usize>, score: f64, side: f64) -> Vec<Bound> {
    variables.map(|variable| Bound { variable, score, side }).collect()
}

fn chance(copula: &Copula, event: &Event) -> f64 {
    let solver = Solver { copula, effort: Effort::of(Rows::All), exec: Exec::SERIAL };
    match event.simplified().unwrap().unwrap() {
        event if event.at_least == 0 => solver.all(&event.required, &[]).unwrap().0.exp(),
        event => solver.at_least(&event).unwrap()[event.at_least - 1],
    }
}

#[test]
fn chances_are_the_frequencies_of_plain_draws() {
    const DRAWS: usize = 400_000;
    let mut rng = Generator::seed_from_u64(1);
    for shape in [Shape::Inverted, Shape::Student(4), Shape::Logistic, Shape::Exponential(3)] {
        let copula = copula(shape, 1.45, 3, &[&[0], &[0], &[0, 1], &[1], &[2]], -0.3);
        let joint = copula.select(0..5, Exec::SERIAL).unwrap();
        let mut draw = |_| {
            let mut state: Vec<f64> = (0..8).map(|_| rng.sample(StandardNormal)).collect();
            joint.cholesky.colour(&mut state);
            std::array::from_fn(|j| joint.score(j, &state))
        };
        let rows: Vec<[f64; 5]> = (0..DRAWS).map(&mut draw).collect();
        for (above, at_least, below) in
            [(4, 4, 1.0), (5, 2, 0.0), (5, 4, 0.0), (3, 2, 0.5), (3, 1, -2.0), (3, 3, 0.0)]
        {
            let event = Event {
                counted: bounds(0..above, 1.2, 1.0),
                required: bounds(above..5, below, -1.0),
                at_least,
            };
            let met = |row: &[f64; 5], bounds: &[Bound]| {
                bounds.iter().filter(|b| b.slack(row[b.variable]) > 0.0).count()
            };
            let is_in = |row: &&[f64; 5]| {
                met(row, &event.counted) >= at_least && met(row, &event.required) == 5 - above
            };
            let (count, expected) =
                (rows.iter().filter(is_in).count() as f64, DRAWS as f64 * chance(&copula, &event));
            assert!(
                (count - expected).abs() < 4.0 * expected.sqrt() + 0.05 * expected,
                "{shape:?} {event:?}: {count} for {expected}"
            );
        }
    }
}

/// With one shock and independent residuals the count is binomial, given the shock.
#[test]
fn far_counts_are_those_of_an_integral_over_the_shock() {
    let weak = [
        Shape::Gaussian,
        Shape::Exponential(5),
        Shape::ScaleMixture,
        Shape::MaxMixture,
        Shape::AsymmetricLogistic,
    ];
    for (shape, strength) in weak
        .map(|shape| (shape, 0.45))
        .into_iter()
        .chain([(Shape::Inverted, 1.45), (Shape::Student(4), 0.9)])
    {
        let copula = copula(shape, strength, 1, &[&[0][..]; 6], 0.0);
        for (at_least, share) in [(1, 0.02), (2, 0.3), (4, 0.45), (6, 0.02)] {
            let given = |shock: f64| {
                let p = normal::tail(
                    copula.variables[0].h_function(shock, copula.variables[0].quantile(4.5)),
                );
                let terms = (at_least..=6).map(|n| {
                    [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0][n]
                        * p.powi(n as i32)
                        * (1.0 - p).powi(6 - n as i32)
                });
                terms.sum::<f64>() * normal::log_density(shock).exp() / 128.0
            };
            let truth: f64 = (-1920..1920).map(|i| given((f64::from(i) + 0.5) / 128.0)).sum();
            let event = Event { counted: bounds(0..6, 4.5, 1.0), required: Vec::new(), at_least };
            let found = chance(&copula, &event);
            assert!(
                (found / truth).ln().abs() < share,
                "{shape:?} {at_least}: {found:e} for {truth:e}"
            );
        }
    }
}

/// Either of two shocks may lift the middle variable, and the proposal must find both ways.
#[test]
fn an_event_that_needs_two_shocks_is_found_from_any_side() {
    let copula = copula(Shape::Logistic, 1.45, 2, &[&[0], &[0, 1], &[1]], 0.0);
    let joint = copula.select(0..3, Exec::SERIAL).unwrap();
    for scores in [[5.1, 5.0, 5.0], [5.0, 5.1, 5.0]] {
        let shocks = || (-160..288).map(|i| (f64::from(i) + 0.5) / 32.0);
        let given = |[a, b]: [f64; 2]| {
            let state = [a, 0.0, b];
            let above = |j: usize| {
                normal::tail(
                    joint.variables[j]
                        .h_function(joint.shock(j, &state), joint.variables[j].quantile(scores[j])),
                )
            };
            (0..3).map(above).product::<f64>()
                * (normal::log_density(a) + normal::log_density(b)).exp()
                / 1024.0
        };
        let truth: f64 = shocks().flat_map(|a| shocks().map(move |b| [a, b])).map(given).sum();
        let required =
            (0..3).map(|variable| Bound { variable, score: scores[variable], side: 1.0 }).collect();
        let found = chance(&copula, &Event { required, counted: Vec::new(), at_least: 0 });
        assert!((found / truth - 1.0).abs() < 0.02, "{found:e} for {truth:e}");
    }
}

/// The first variable needs one shock, and the second either of two others.
#[test]
fn a_choice_between_shocks_counts_both() {
    let copula = copula(Shape::Logistic, 1.45, 3, &[&[0], &[1, 2]], 0.0);
    let joint = copula.select(0..2, Exec::SERIAL).unwrap();
    for score in [3.0, 5.0, 7.0] {
        let required = bounds(0..2, score, 1.0);
        let all = All::new(&joint, &required).unwrap();
        let log = all.log_chance(&[], Effort::of(Rows::All), Exec::SERIAL).unwrap().0;
        assert!((log - 2.0 * normal::log_tail(score)).abs() < 0.02, "{log} at {score}");
    }
}
