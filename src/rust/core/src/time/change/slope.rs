//! How fast a variable's high values change with a covariate.
//!
//! Each year has two figures: its maximum, and its *upper mean*, of the values from the top
//! hundredth to the top tenth. Rare values follow the first more closely, but under a heavy tail
//! its slope is mostly noise. The estimate is the posterior mean of the first slope, given both.

use super::design::Design;
use super::drift::LEAST_YEARS;
use super::regression::{student, Line, PER_MEAN, PER_MEDIAN};
use super::unit_of;
use super::{mean, quantile, select, Change, Periods, Response};
use crate::data::census::column_range;
use crate::data::ties::is_capped;
use crate::time::replicates::{Rows, Sums, PARTS};
use crate::{memory, sort, Column, Exec, Result};

/// A year with under this share of the usual number of values is left out.
const COMPLETE: f64 = 0.8;
/// Before the maxima are seen, their slope is taken to differ from the upper mean's by so many
/// standard errors of the latter. That gives them five sixths of the weight on temperatures, and
/// under any tail raises the noise by at most 60%.
const PRIOR: f64 = 2.5;
/// The quantiles and the season of a column are read from so many of its rows.
const SAMPLE: usize = 2048;
/// A lowest value that this share of the rows have is a floor, such as a limit of detection.
const FLOOR: f64 = 0.05;
/// Values of both signs lie about zero if their median is within this share of the way to their
/// 99% level, as that of daily returns is.
const CENTRED: f64 = 0.1;
/// The last fifth of the years has left the line if it is so many standard errors from it.
const BENT: f64 = 3.5;

/// Why a variable has no slope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// It is to scale, and has negative values that do not lie about zero.
    Negative,
    FewYears,
    /// The covariate hardly differs between its years.
    Constant,
}

pub struct Slope {
    pub response: Response,
    pub fault: Option<Fault>,
    /// The covariate and the maximum of each year that counts.
    pub covariates: Vec<f64>,
    pub maxima: Vec<f64>,
    /// The usual maximum, where the covariate is at its mean.
    pub centre: f64,
    pub level: f64,
    /// The standard error, and the error in each replicate.
    pub error: f64,
    pub errors: Sums,
}

/// One year of a variable.
#[derive(Clone, Copy)]
struct YearTop {
    count: usize,
    covariate: f64,
    part: usize,
    /// The maximum and the upper mean.
    figures: [f64; 2],
    mean: f64,
}

impl Slope {
    /// `ties` says how many of the values are at their maximum. Without a `change` a rule chooses.
    pub fn fit(
        column: &Column,
        ties: usize,
        change: Option<Change>,
        design: &Design,
        exec: Exec,
    ) -> Result<Slope> {
        let sample = sample(column, &design.periods)?;
        if 2 * sample.len() >= design.periods.rows().min(SAMPLE) {
            return Slope::of(column, &sample, ties, change, design, exec);
        }
        // The table's blocks and samples do not suit a column that lacks most of its rows.
        design.alone(column, |column, own| {
            Slope::of(column, &self::sample(column, &own.periods)?, ties, change, own, exec)
        })
    }

    fn of(
        column: &Column,
        sample: &[(usize, f64)],
        ties: usize,
        change: Option<Change>,
        design: &Design,
        exec: Exec,
    ) -> Result<Slope> {
        let mut values = memory::collect(sample.iter().map(|own| own.1))?;
        let [low, median, fifth, tenth, high] = [0.01, 0.5, 0.8, 0.9, 0.99].map(|share| {
            if values.is_empty() {
                0.0
            } else {
                quantile(&mut values, share)
            }
        });
        let [least, most] = column_range(column, exec)?;
        // Zero must be a natural floor, which the bulk lies near and the tail far above. A cold
        // climate in degrees Fahrenheit may meet the first, but its tail is no longer than its
        // foot.
        let scales = least >= 0.0 && high >= 2.0 * median && high - median >= 1.5 * (median - low);
        let is_centred = least < 0.0 && median.abs() < CENTRED * (high - median);
        let at_least = values.iter().filter(|&&value| value == least).count() as f64;
        let floor = match least {
            _ if at_least >= (FLOOR * values.len() as f64).max(5.0) => least,
            _ if least >= 0.0 => 0.0,
            _ => f64::NEG_INFINITY,
        };
        let cap = match most {
            _ if ties >= 3
                && is_capped(&memory::collect(column.falling()?.iter().map(|e| e.0))?) =>
            {
                most
            }
            _ if most <= 0.0 => 0.0,
            _ => f64::INFINITY,
        };
        let cut = design.cut(sample.iter().filter(|own| own.1 > tenth).map(|own| own.0));
        let years = years(column, design, cut, fifth, is_centred, exec)?;
        let scales = scales || (is_centred && spreads(&years)?);
        let change = change.unwrap_or(if scales { Change::Scale } else { Change::Shift });
        let mut slope = Slope {
            response: Response { change, slope: 0.0, floor, cap },
            fault: None,
            covariates: memory::collect(years.iter().map(|year| year.covariate))?,
            maxima: memory::collect(years.iter().map(|year| year.figures[0]))?,
            centre: 0.0,
            level: most,
            error: 0.0,
            errors: [0.0; PARTS],
        };
        slope.fault = match () {
            _ if change == Change::Scale && least < 0.0 && !is_centred => Some(Fault::Negative),
            // Ten annual rows, or ten winters, span about nine years.
            _ if design.years < LEAST_YEARS as f64 - 1.5 => Some(Fault::FewYears),
            _ if !design.is_telling => Some(Fault::Constant),
            _ if least == most => None,
            _ => slope.regress(&years)?,
        };
        Ok(slope)
    }

    fn regress(&mut self, years: &[YearTop]) -> Result<Option<Fault>> {
        let Response { change, floor, cap, .. } = self.response;
        // A dry year has no scale. A figure that is often censored would hide the slope.
        let is_free = |figure: f64| figure > floor && figure < cap;
        let unit = match change {
            Change::Shift => unit_of(years.iter().map(|year| year.figures[0])),
            Change::Scale => 1.0,
        };
        let fit = |kind: usize| {
            let own =
                years.iter().filter(|year| change == Change::Shift || year.figures[kind] > 0.0);
            let own = memory::gather(own.copied())?;
            let y = own.iter().map(|year| year.figures[kind]);
            let free =
                y.clone().filter(|&figure| is_free(figure)).count() as f64 / years.len() as f64;
            let y =
                memory::collect(
                    y.map(|y| if change == Change::Scale { y.ln() } else { y / unit }),
                )?;
            let x = memory::collect(own.iter().map(|year| year.covariate))?;
            let line = if own.len() < LEAST_YEARS { None } else { Line::fit(&x, &y)? };
            let mut sums = [0.0; PARTS];
            for (year, influence) in own.iter().zip(line.iter().flat_map(|line| &line.influences)) {
                sums[year.part] += influence;
            }
            Ok((line, sums, free, own.len()))
        };
        let ((maxima, on_maxima, free, count), (upper, on_upper, upper_free, _)) =
            (fit(0)?, fit(1)?);
        let Some(maxima) = maxima else {
            return Ok(Some(if count < LEAST_YEARS { Fault::FewYears } else { Fault::Constant }));
        };
        let upper = upper.filter(|line| line.error > 0.0 && upper_free >= COMPLETE.min(free));
        let upper = upper.as_ref().unwrap_or(&maxima);
        // The maxima have the upper mean's noise, and some more of their own.
        let (prior, more) =
            ((PRIOR * upper.error).powi(2), maxima.error.powi(2) - upper.error.powi(2));
        let weight = match () {
            _ if free < COMPLETE.min(upper_free) => 0.0,
            _ if more > 0.0 => prior / (prior + more),
            _ => 1.0,
        };
        let mixed = |first: f64, second: f64| weight * first + (1.0 - weight) * second;
        let slope = mixed(maxima.slope, upper.slope);
        // A 100-year value is about as far above the maxima as those are above the upper mean, so
        // its slope may differ by as much again.
        let error =
            mixed(maxima.error.powi(2), upper.error.powi(2)).sqrt().hypot(slope - upper.slope);
        self.response.slope = unit * slope;
        self.error = unit * error.hypot(bend(years, change, unit, &maxima)?);
        self.centre = maxima.centre;
        self.level = if change == Change::Scale { maxima.level.exp() } else { unit * maxima.level };
        // Each half takes a quantile of Student's law, by how far its own years tilt the line. So
        // variables that share their hot years err together.
        let sums = std::array::from_fn(|part| mixed(on_maxima[part], on_upper[part]));
        let tilts = memory::collect(Rows::replicates().map(|half| half.departure(&sums)))?;
        let order = sort::order(PARTS, &|a, b| tilts[b].total_cmp(&tilts[a]))?;
        for (rank, half) in order.into_iter().enumerate() {
            let share = (rank as f64 + 1.0) / (PARTS as f64 + 1.0);
            self.errors[half] = self.error * student(share, mixed(maxima.freedom, upper.freedom));
        }
        Ok(None)
    }
}

/// The slope that it would take to reach the maxima of the last tenth of the years, if a change
/// that is not straight has clearly taken the last fifth off the line.
fn bend(years: &[YearTop], change: Change, unit: f64, line: &Line) -> Result<f64> {
    let residual = |year: &YearTop| {
        let figure = if change == Change::Scale { year.figures[0].ln() } else { year.figures[0] };
        figure / unit - line.level - line.slope * (year.covariate - line.centre)
    };
    let late = |part: usize| &years[years.len() - years.len() / part..];
    let departure = |part: usize| -> Result<f64> {
        Ok(quantile(&mut memory::collect(late(part).iter().map(residual))?, 0.5))
    };
    let mut sizes = memory::collect(years.iter().map(|year| residual(year).abs()))?;
    let error = PER_MEAN * PER_MEDIAN * quantile(&mut sizes, 0.5) / (late(5).len() as f64).sqrt();
    let reach = late(10).iter().map(|year| year.covariate - line.centre).sum::<f64>();
    let slope = departure(10)? * late(10).len() as f64 / reach;
    Ok(if departure(5)?.abs() > BENT * error && slope.is_finite() { slope } else { 0.0 })
}

/// Whether the years' means follow their upper means by under half. Under a shift they go all the
/// way, and where only the spread changes, as that of returns does, they stay.
fn spreads(years: &[YearTop]) -> Result<bool> {
    if years.len() < LEAST_YEARS {
        return Ok(false);
    }
    let x = memory::collect(years.iter().map(|year| year.covariate))?;
    let slope = |get: fn(&YearTop) -> f64| -> Result<f64> {
        let y = memory::collect(years.iter().map(get))?;
        Ok(Line::fit(&x, &y)?.map_or(0.0, |line| line.slope))
    };
    Ok(slope(|year| year.mean)? / slope(|year| year.figures[1])? < 0.5)
}

/// Places spread over a column, with their values. They keep in step with no day or week.
fn sample(column: &Column, periods: &Periods) -> Result<Vec<(usize, f64)>> {
    let stride = (periods.rows() as f64 / SAMPLE as f64).max(1.0);
    let places = (0..periods.rows().min(SAMPLE)).map(|i| i as f64);
    let places = places.map(|i| (i * stride + (i * 0.618_034).fract() * (stride - 1.0)) as usize);
    memory::gather(places.map(|at| (at, column.get(periods.row(at)))).filter(|own| !own.1.is_nan()))
}

/// The years that are nearly complete. About a fifth of the values are above the `guess`.
fn years(
    column: &Column,
    design: &Design,
    [length, early]: [usize; 2],
    guess: f64,
    wants_means: bool,
    exec: Exec,
) -> Result<Vec<YearTop>> {
    let (periods, mut years) = (&design.periods, Vec::new());
    let (mut scratch, mut high) = (Vec::new(), Vec::new());
    for start in (0..periods.count() + early).step_by(length) {
        exec.check()?;
        let months = start.saturating_sub(early)..periods.count().min(start + length - early);
        let places = periods.places(months.clone());
        let values = periods.values(column, places.clone(), &mut scratch)?;
        let count = values.iter().filter(|value| !value.is_nan()).count();
        if count == 0 {
            continue;
        }
        let usual = if wants_means {
            values.iter().filter(|value| !value.is_nan()).sum::<f64>() / count as f64
        } else {
            f64::NAN
        };
        let ranks = count / 100..(count + 9) / 10;
        if above(values, guess, &mut high)? < ranks.end {
            // The rest of the top tenth are often all at the guess, as dry days are.
            match values.iter().filter(|&&value| value >= guess).count() >= ranks.end {
                true => high.resize(ranks.end, -guess),
                false => drop(above(values, f64::NEG_INFINITY, &mut high)?),
            }
        }
        select(&mut high, ranks.end - 1);
        let largest = -high[..ranks.end].iter().copied().fold(f64::MAX, f64::min);
        select(&mut high[..ranks.end], ranks.start);
        let (covariate, part) = (design.covariate_in(months), design.part_of(places));
        memory::push(
            &mut years,
            YearTop {
                count,
                covariate,
                part,
                figures: [largest, -mean(&high[ranks])],
                mean: usual,
            },
        )?;
    }
    // Up to three quarters of the years may be short.
    let mut counts = memory::collect(years.iter().map(|year| year.count as f64))?;
    let usual = if counts.is_empty() { 0.0 } else { quantile(&mut counts, 0.75) };
    years.retain(|year| year.count as f64 >= COMPLETE * usual);
    Ok(years)
}

/// Puts the values that are above a bar into `high`, negated, and counts them. It takes no branch.
fn above(values: &[f64], bar: f64, high: &mut Vec<f64>) -> Result<usize> {
    memory::reserve(high, values.len())?;
    high.resize(values.len(), 0.0);
    let mut count = 0;
    for &value in values {
        high[count] = -value;
        count += usize::from(value > bar);
    }
    high.truncate(count);
    Ok(count)
}
