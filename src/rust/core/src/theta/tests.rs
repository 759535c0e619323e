use rand::Rng;

use super::causes::{Cause, Causes};
use super::events::{members, Events, Set};
use super::likelihood::evaluate;
use super::model::{Model, Move};
use super::objective::Point;
use crate::data::margins::Top;
use crate::groups::{Exceedances, Levels, TopAndGaps};
use crate::paper::simulate::generator;
use crate::{Column, Exec};

const ONE: Exec = Exec::SERIAL;
const ROWS: usize = 300;

/// Four columns that share one shock, with their top tenth as extremes.
fn events(seed: u64, maximal: &[Set]) -> Events {
    let mut rng = generator(seed, 0);
    let shock: Vec<f64> = (0..ROWS).map(|_| rng.random()).collect();
    let mut column = |_| shock.iter().map(|own| own + 0.3 * rng.random::<f64>()).collect();
    let columns: [Vec<f64>; 4] = std::array::from_fn(&mut column);
    let summary = |j: usize| {
        let top = Top::of(&Column::Real(&columns[j]), 90, ONE)?;
        Ok(TopAndGaps { top, size: ROWS as f64, gaps: Vec::new() })
    };
    let exceedances = Exceedances::new(4, summary, Levels::new(ROWS as f64, 30.0), ONE).unwrap();
    Events::new(&exceedances, &[0, 1, 2, 3], maximal.to_vec()).unwrap()
}

fn random_model(seed: u64, sets: &[Set]) -> Model {
    let (model, mut rng) = (Model::new(sets), generator(seed, 1));
    let mut step: Vec<f64> = (0..model.parameters()).map(|_| rng.random_range(-0.7..0.7)).collect();
    model.moved(&mut step, f64::MIN)
}

/// Minus the log of the chance that a row is below 1 / y.
fn exponent(model: &Model, c: f64, y: &[f64]) -> f64 {
    let rates = model.faces.iter().map(|face| {
        let alpha = face.dependence().0;
        face.loadings().map(|(j, a)| (a * y[j]).powf(1.0 / alpha)).sum::<f64>().powf(alpha)
    });
    rates.sum::<f64>() + c * y.iter().map(|y| y * y).sum::<f64>()
}

#[test]
fn the_likelihood_is_the_derivative_of_the_distribution_function() {
    for seed in 0..5 {
        let (events, model) =
            (events(seed, &[0b1111]), random_model(seed, &[1, 3, 0b1110, 0b1111]));
        let calm: Vec<f64> = events.thresholds.iter().map(|own| own.y).collect();
        let squares: f64 = calm.iter().map(|y| y * y).sum();
        let c = 4.0 * model.log_strays.exp() / ROWS as f64 / squares;
        let mut expected = -((ROWS - events.len()) as f64) * exponent(&model, c, &calm);
        // Central differences in log x, over all the corners of a small box.
        const STEP: f64 = 0.01;
        for (_, values) in events.iter() {
            let corners = (0..1 << values.len()).map(|corner: Set| {
                let mut y = calm.clone();
                values.iter().for_each(|own| y[own.variable] = own.y * (-STEP / 2.0).exp());
                members(corner).for_each(|at| y[values[at].variable] *= STEP.exp());
                (-1f64).powi(corner.count_ones() as i32) * (-exponent(&model, c, &y)).exp_m1()
            });
            let chance = corners.sum::<f64>();
            expected += (chance / STEP.powi(values.len() as i32)).ln();
        }
        let found = evaluate(&model, &events, ONE).unwrap().log_likelihood;
        assert!((found - expected).abs() < 0.02, "{found} for {expected}");
    }
}

#[test]
fn the_score_is_the_derivative_of_the_objective() {
    for seed in 0..5 {
        let events = events(seed, &[0b0111, 0b1100]);
        let model = random_model(seed, &[1, 3, 0b0111, 0b1100]);
        let at = |model: Model| Point::new(model, &events, f64::MIN, ONE).unwrap();
        for (i, score) in at(model.clone()).score.iter().enumerate() {
            let [low, high] = [-1e-4, 1e-4].map(|by| {
                let mut step = vec![0.0; model.parameters()];
                step[i] = by;
                at(model.moved(&mut step, f64::MIN)).value
            });
            assert!((score - (high - low) / 2e-4).abs() < 1e-3 * (1.0 + score.abs()), "{i}");
        }
    }
}

#[test]
fn splitting_a_row_into_events_changes_no_likelihood() {
    let model = random_model(1, &[1, 0b0011, 0b1100]);
    let [whole, split] = [&[0b1111][..], &[0b0011, 0b1100]].map(|maximal| events(1, maximal));
    assert!(split.len() > whole.len());
    let [a, b] = [whole, split].map(|own| evaluate(&model, &own, ONE).unwrap().log_likelihood);
    assert!((a - b).abs() < 1e-3);
}

#[test]
fn the_beam_keeps_nearly_all_of_a_large_sum() {
    let (mut rng, size) = (generator(1, 0), 9);
    let rise = |_: usize, m: usize| if m == 0 { 0.03 } else { 2.0 * m as f64 };
    let faces = [None, Some(0), Some(1), Some(2)];
    let cause = |at: usize| {
        let weight = rng.random::<f64>() * if at % 4 == 0 { 0.01 } else { 0.2 };
        Cause { weight, face: faces[at % 4], chance: 0.0 }
    };
    let mut causes: Vec<Cause> = (0..4 * size).map(cause).collect();
    let ways = (0..1usize << (2 * size)).map(|way| {
        let mut counts = [0; 3];
        (0..size).fold(1.0, |product, j| {
            let own = causes[4 * j + (way >> (2 * j)) % 4];
            let factor = own.face.map_or(1.0, |g| (counts[g] += 1, rise(g, counts[g] - 1)).1);
            product * own.weight * factor
        })
    });
    let expected = ways.sum::<f64>().ln();
    let ends: Vec<usize> = (1..=size).map(|j| 4 * j).collect();
    let found = Causes::default().sum(&mut causes, &ends, rise);
    assert!(found <= expected && expected - found < 0.05, "{found} for {expected}");
    for own in causes.chunks(4) {
        assert!((own.iter().map(|cause| cause.chance).sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn moves_leave_every_variable_a_face_and_follow_each_other() {
    let change = |from: Set, to: Set| Move { drop: vec![from], add: vec![to] };
    let (first, mut second) = (change(0b1111, 0b0111), change(0b1111, 0b1110));
    second.follow(&first);
    assert_eq!(Model::new(&[0b1111]).after(&first).after(&second).sets(), [1, 0b0110, 0b1000]);
}
