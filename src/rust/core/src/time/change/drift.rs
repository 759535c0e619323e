//! Whether the high values rise or fall over the years.
//!
//! Each year has two figures: the mean anomaly of the months in which the variable is high, and
//! that of all its months. The second is the less noisy, but may move while the high values do not.
//! Their normal scores are regressed on time, for each variable and for the mean of all. Where a
//! covariate has been fitted, it is first regressed out of both sides.

use super::mean;
use super::profile::Profile;
use super::regression::{remove, Line};
use crate::normal;
use crate::{memory, sort, Result};

/// Fewer years cannot tell a trend from a few like years in a row.
pub const LEAST_YEARS: usize = 10;
/// The chance of a false alarm from the mean of the variables, and from any one of them, for each
/// of the two figures.
const FALSE_ALARM: f64 = 0.01;
/// With a trend in all months, the high ones need only be beyond this score, which chance passes on
/// that side once in 20.
const AGREES: f64 = 1.645;
/// A variable shares the trend of the mean if its own is a standard error from none.
const SHARES: f64 = 1.0;
/// A change over the record of under this share of the spread of the high months moves the chance
/// of a high value today by less than about a third.
const MATERIAL: f64 = 0.3;

/// In a shorter record than this, a calm or a windy decade looks like a trend, and the memory from
/// year to year cannot be measured. It must then be beyond the second number of standard errors.
const SHORT: (usize, f64) = (20, 4.0);
/// A covariate that explains this share of time leaves nothing to test.
const COLLINEAR: f64 = 0.9;

/// A variable's years.
pub struct AnnualHighs {
    /// As normal scores, and NaN where too much is missing.
    figures: [Vec<f64>; 2],
    /// Those of their slopes.
    scores: [f64; 2],
    is_material: bool,
}

/// Which way a variable's high values go, and whether that is large and sure enough to matter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drift {
    pub sign: f64,
    pub is_material: bool,
}

impl AnnualHighs {
    pub fn new(profile: &Profile, covariate: Option<&[f64]>) -> Result<AnnualHighs> {
        let (anomalies, bar) = (profile.anomalies()?, profile.top(0.25)?);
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
        let (change, score) = line(&high, covariate)?
            .map_or((0.0, 0.0), |line| (line.slope * squares.len() as f64, line.score()));
        let is_material = change.abs() >= MATERIAL * mean(&squares).sqrt()
            && (squares.len() >= SHORT.0 || score.abs() > SHORT.1);
        AnnualHighs::of([normal_scores(&high)?, normal_scores(&all)?], is_material, covariate)
    }

    fn of(
        figures: [Vec<f64>; 2],
        is_material: bool,
        covariate: Option<&[f64]>,
    ) -> Result<AnnualHighs> {
        let score = |own: &[f64]| Ok(line(own, covariate)?.map_or(0.0, |line| line.score()));
        Ok(AnnualHighs { scores: [score(&figures[0])?, score(&figures[1])?], figures, is_material })
    }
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

/// The sign of a trend that chance gives only so often, or zero.
fn verdict([high, all]: [f64; 2], chance: f64) -> f64 {
    let bar = normal::score(chance / 2.0);
    let is_found = high.abs() > bar || (all.abs() > bar && high * all.signum() > AGREES);
    if is_found {
        high.signum()
    } else {
        0.0
    }
}

/// Of some variables, given the `covariate` of each year if one was fitted.
pub fn find(variables: &[AnnualHighs], covariate: Option<&[f64]>) -> Result<Vec<Drift>> {
    let pool = |kind: usize| {
        memory::collect((0..variables[0].figures[kind].len()).map(|year| {
            let known = variables.iter().map(|own| own.figures[kind][year]).filter(|y| !y.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        }))
    };
    let shared =
        verdict(AnnualHighs::of([pool(0)?, pool(1)?], true, covariate)?.scores, FALSE_ALARM);
    memory::collect(variables.iter().map(|years| {
        let sign = match verdict(years.scores, FALSE_ALARM / variables.len() as f64) {
            own if own != 0.0 => own,
            _ if years.scores[0] * shared > SHARES => shared,
            _ => 0.0,
        };
        Drift { sign, is_material: years.is_material }
    }))
}
