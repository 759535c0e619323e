//! Whether the high values rise or fall over the years.
//!
//! Each year has two figures: the mean anomaly of the months in which the variable is high, and
//! that of all its months. The second is the less noisy, but may move while the high values do not.
//! Their normal scores are regressed on time. Where a covariate has been fitted, it is first
//! regressed out of both sides. Each variable is judged alone, so no other can change its answers.

use super::profile::Profile;
use super::regression::{remove, Line};
use super::{mean, unit_of};
use crate::normal;
use crate::{memory, sort, Result};

/// Fewer years cannot tell a trend from a few like years in a row.
pub const LEAST_YEARS: usize = 10;
/// The chance of a false alarm from each of the two figures. Where a trend is then fitted, that
/// only widens an interval. Where it stops the answer, it must be rare in a whole table.
pub const TO_FIT: f64 = 0.01;
pub const TO_STOP: f64 = 0.001;
/// With a trend in all months, the high ones need only be beyond this score, which chance passes on
/// that side once in 20.
const AGREES: f64 = 1.645;
/// A change over the record of under this share of the spread of the high months moves the chance
/// of a high value today by less than about a third.
const MATERIAL: f64 = 0.3;

/// In a shorter record than this, a calm or a windy decade looks like a trend, and the memory from
/// year to year cannot be measured. Its normal score must then pass the second number, or else
/// its slope be twice as many standard errors, which the few degrees of freedom would hide.
const SHORT: (usize, f64) = (20, 4.0);
/// A fall of annual maxima must pass this normal score. It lowers every design level, and in the
/// US heat and the UK peaks the falls that are less sure foretell nothing.
const FALL_OF_MAXIMA: f64 = 4.0;
/// A covariate that explains this share of time leaves nothing to test.
const COLLINEAR: f64 = 0.9;

/// The sign of a trend in the high values that is large and sure enough to matter, or else zero.
/// The `covariate` is that of each year, if one was fitted.
pub fn find(profile: &Profile, covariate: Option<&[f64]>, false_alarm: f64) -> Result<f64> {
    let (mut anomalies, bar) = (profile.anomalies()?, profile.top(0.25)?);
    let unit = unit_of(anomalies.iter().copied());
    anomalies.iter_mut().for_each(|anomaly| *anomaly /= unit);
    // A month weighs as often as it is among the highest quarter of all.
    let mut weights = [[0.0; 12]; 2];
    for (period, &level) in profile.levels.iter().enumerate() {
        weights[0][period % profile.cycle] += f64::from(u8::from(level >= bar));
        weights[1][period % profile.cycle] += f64::from(u8::from(level.is_finite()));
    }
    let figures = |weights: &[f64; 12], term: fn(f64) -> f64| {
        memory::collect(anomalies.chunks(profile.cycle).map(|year| {
            let known = year.iter().zip(weights).filter(|own| own.0.is_finite());
            let share = known.clone().map(|own| own.1).sum::<f64>();
            let sum = known.map(|(&anomaly, weight)| term(anomaly) * weight).sum::<f64>();
            Some(sum / share)
                .filter(|_| share >= 0.7 * weights.iter().sum::<f64>())
                .unwrap_or(f64::NAN)
        }))
    };
    let (high, all) = (figures(&weights[0], |y| y)?, figures(&weights[1], |y| y)?);
    let mut squares = figures(&weights[0], |y| y * y)?;
    squares.retain(|square| !square.is_nan());
    let is_material = line(&high, covariate)?.is_some_and(|line| {
        (line.slope * squares.len() as f64).abs() >= MATERIAL * mean(&squares).sqrt()
            && (squares.len() >= SHORT.0
                || line.score().abs().max(line.slope.abs() / line.error / 2.0) > SHORT.1)
    });
    if !is_material {
        return Ok(0.0);
    }
    let score = |own: &[f64]| -> Result<f64> {
        Ok(line(&normal_scores(own)?, covariate)?.map_or(0.0, |line| line.score()))
    };
    let (high, all, bar) = (score(&high)?, score(&all)?, normal::score(false_alarm / 2.0));
    let bar = if profile.cycle == 1 && high < 0.0 { bar.max(FALL_OF_MAXIMA) } else { bar };
    let is_found = high.abs() > bar || (all.abs() > bar && high * all.signum() > AGREES);
    Ok(if is_found { high.signum() } else { 0.0 })
}

/// Tied figures share their mean rank.
fn normal_scores(figures: &[f64]) -> Result<Vec<f64>> {
    let mut sorted = memory::gather(figures.iter().copied().filter(|own| !own.is_nan()))?;
    sort::by(&mut sorted, f64::total_cmp)?;
    memory::collect(figures.iter().map(|&own| {
        let ranks = sorted.partition_point(|&y| y < own) + sorted.partition_point(|&y| y <= own);
        let share = (ranks + 1) as f64 / (2 * sorted.len() + 2) as f64;
        if own.is_nan() {
            own
        } else {
            -normal::score(share)
        }
    }))
}

fn line(figures: &[f64], covariate: Option<&[f64]>) -> Result<Option<Line>> {
    let years = memory::gather((0..figures.len()).filter(|&year| !figures[year].is_nan()))?;
    if years.len() < LEAST_YEARS {
        return Ok(None);
    }
    let column = |get: &dyn Fn(usize) -> f64| memory::collect(years.iter().map(|&year| get(year)));
    let (mut x, mut y) = (column(&|year| year as f64)?, column(&|year| figures[year])?);
    if let Some(covariate) = covariate {
        let covariate = column(&|year| covariate[year])?;
        remove(&covariate, &mut y);
        if remove(&covariate, &mut x) > COLLINEAR {
            return Ok(None);
        }
    }
    Line::least_squares(&x, &y)
}
