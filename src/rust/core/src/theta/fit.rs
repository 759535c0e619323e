//! The best parameters for given faces, by Nocedal's (1980) quasi-Newton method. Each step starts
//! from the information of the point in hand, as in the method of scoring.

use super::events::Events;
use super::model::{totals, Model};
use super::objective::Point;
use crate::model::matrix::{dot, System};
use crate::{memory, Exec, Result};

/// A step that promises less moves no parameter by over a fifth of its error.
const LEAST_GAIN: f64 = 0.02;
/// A fit is given up if so many times what its next step promises would not save it.
const OPTIMISM: f64 = 4.0;
/// No step changes a log or a logit by more.
const LONGEST_STEP: f64 = 1.5;
/// So many earlier steps correct the information.
const MEMORY: usize = 5;
const MOST_STEPS: usize = 100;

pub struct Fit {
    pub model: Model,
    /// As in a [`Point`].
    pub evidence: f64,
    /// The standard error of the sum of each face's loadings, once those of a variable sum to 1.
    pub errors: Vec<f64>,
}

/// A step, and how the score fell along it.
struct Turn {
    step: Vec<f64>,
    fall: Vec<f64>,
}

/// A logit that presses against the `least` is held there.
fn next_step(point: &Point, turns: &[Turn], least: f64, exec: Exec) -> Result<Vec<f64>> {
    let Point { model, score, information, curvature, .. } = point;
    let mut free = memory::filled(1.0, score.len())?;
    let held = model.logits().filter(|&(at, face)| face.logit <= least && score[at] < 0.0);
    held.for_each(|(at, _)| free[at] = 0.0);
    let entry = |i: usize, j: usize| {
        // The log of a rate that is too high has the curvature of its information less its score.
        let damping = if i == j { (-score[i]).max(0.0) } else { 0.0 };
        free[i] * free[j] * (information[[i, j]] + curvature[[i, j]]) + damping
    };
    let add = |to: &mut [f64], times: f64, own: &[f64]| {
        to.iter_mut().zip(own).zip(&free).for_each(|((to, own), free)| *to += free * times * own);
    };
    let (mut found, mut parts) = (memory::filled(0.0, score.len())?, [0.0; MEMORY]);
    add(&mut found, 1.0, score);
    for (Turn { step, fall }, part) in turns.iter().zip(&mut parts).rev() {
        *part = dot(step, &found) / dot(step, fall);
        add(&mut found, -*part, fall);
    }
    System::new(score.len(), entry, exec)?.solve(&mut found);
    for (Turn { step, fall }, part) in turns.iter().zip(parts) {
        let times = part - dot(fall, &found) / dot(step, fall);
        add(&mut found, times, step);
    }
    Ok(found)
}

/// The errors come from the delta method, which takes the margins for known. On ranks a loading is
/// at best a share of its variable's extremes, so the sum of those binomial errors is a floor.
fn with_errors(point: Point, events: &Events, exec: Exec) -> Result<Fit> {
    let Point { model, evidence, information, .. } = point;
    let system = System::new(model.parameters(), |i, j| information[[i, j]], exec)?;
    let (shares, mut errors) = (model.clone().normalised(), Vec::new());
    for face in &shares.faces {
        let (mut gradient, own) = (memory::filled(0.0, model.parameters())?, totals([face]));
        for (first, other) in shares.placed() {
            for (at, (j, share)) in (first..).zip(other.loadings()) {
                gradient[at] = own[j] * (f64::from(other.set == face.set) - share);
            }
        }
        let binomial = |(j, a): (usize, f64)| (a * (1.0 - a).max(0.0) / events.count(j)).sqrt();
        let floor = face.loadings().map(binomial).sum::<f64>() * events.dispersion.sqrt();
        errors.push(system.solve(&mut gradient).sqrt().max(floor));
    }
    Ok(Fit { model, evidence, errors })
}

/// The mode nearest to a start with the `least` dependence or more, unless its evidence is under a
/// `bar`.
pub fn fit(start: Model, events: &Events, least: f64, bar: f64, exec: Exec) -> Result<Option<Fit>> {
    let least = (least / (1.0 - least)).ln();
    let (mut point, mut turns) = (Point::new(start, events, least, exec)?, Vec::new());
    'steps: for _ in 0..MOST_STEPS {
        let whole = next_step(&point, &turns[turns.len().saturating_sub(MEMORY)..], least, exec)?;
        let gain = dot(&whole, &point.score) / 2.0;
        if gain > LEAST_GAIN && point.evidence + OPTIMISM * gain >= bar {
            let excess = whole.iter().fold(1f64, |most, own| most.max(own.abs() / LONGEST_STEP));
            for length in [1.0, 0.4, 0.1, 0.02] {
                let mut step = memory::collect(whole.iter().map(|own| length / excess * own))?;
                let trial = Point::new(point.model.moved(&mut step, least), events, least, exec)?;
                if trial.value > point.value {
                    let fall = point.score.iter().zip(&trial.score).map(|(old, new)| old - new);
                    let fall = memory::collect(fall)?;
                    if dot(&step, &fall) > 0.0 {
                        memory::push(&mut turns, Turn { step, fall })?;
                    }
                    point = trial;
                    continue 'steps;
                }
            }
        }
        break;
    }
    (point.evidence >= bar).then(|| with_errors(point, events, exec)).transpose()
}
