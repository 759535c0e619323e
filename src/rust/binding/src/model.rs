//! The model of the rows: probabilities, return levels, new rows and new years. `record.rs`
//! describes a `record`.

use extendr_api::prelude::*;
use sparserv_core::model::levels::{self, Curve, Level, Request};
use sparserv_core::model::{
    Answer, Check, Clock, Fitted, JointModel, Margin, Question, Units, Wants, Years,
};
use sparserv_core::time::calendar::{Calendar, Dates};
use sparserv_core::time::replicates::{Estimate, Rows, PARTS};
use sparserv_core::{memory, Sets};

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::learn::fitter_in;
use crate::record::{part_in, plan_in};
use crate::report::guard;
use crate::{output, pool};

fn clock_in<'a>(record: &Input<'a>) -> Outcome<Option<Clock<'a>>> {
    record.field("steps")?.optional(|steps| Ok(Clock::new(steps.reals()?)?))
}

/// What a question wants of its own model, if its interval has some `level`.
fn wanted_for(level: Option<f64>) -> Option<Wants> {
    Some(level.map_or(Wants::Links, |_| Wants::Replicates))
}

/// The copula of the groups, from which rows are drawn.
fn pooled_in(record: &Input) -> Outcome<Fitted> {
    pool::run(usize::MAX, fitter_in(record, None)?)
}

fn model_in<'a>(record: &Input<'a>, fitted: &'a Fitted) -> Outcome<JointModel<'a>> {
    let data = part_in(record, "data")?;
    pool::run(usize::MAX, |exec| JointModel::new(fitted, data, exec))
}

fn units_in(input: &Input) -> Outcome<Units> {
    Ok([Units::Data, Units::Quantile, Units::Rarity][input.field("units")?.indices()?[0]])
}

/// A list of the `variables`, of which the first `above` are to be above and the last `given` are
/// given, a row of `values` and an `at_least` for each question, and the number of their `units`.
fn questions_in(input: &Input) -> Outcome<Vec<Question>> {
    let (variables, values) =
        (input.field("variables")?.indices()?, input.field("values")?.matrix()?);
    let above = input.field("above")?.number()? as usize;
    let given = variables.len() - input.field("given")?.number()? as usize;
    let units = units_in(input)?;
    let mut questions = memory::with_capacity(values.nrows())?;
    for (i, at_least) in input.field("at_least")?.counts()?.into_iter().enumerate() {
        let side = |span: std::ops::Range<usize>| {
            memory::collect(span.map(|at| (variables[at], values[[i, at]])))
        };
        questions.push(Question {
            above: side(0..above)?,
            below: side(above..given)?,
            given: side(given..variables.len())?,
            at_least,
            units,
        });
    }
    Ok(questions)
}

/// The columns that the model needs.
#[extendr]
fn rs_model_columns(record: Robj) -> Robj {
    guard(|| output::indices(plan_in(&arg(&record))?.columns.iter().map(|&j| j as usize)))
}

/// For each variable, what lies `beyond` its `largest` value and where its tail `ends`, and for
/// each value of the questions its `rarity`.
fn margins_out(model: &JointModel, questions: &[Question]) -> Outcome<Robj> {
    let rarities = questions.iter().flat_map(|question| {
        let limits = question.limits();
        limits.map(|limit| model.rarity(limit, question.units, Rows::All))
    });
    facts_out(&model.margins, &memory::gather(rarities)?)
}

fn facts_out(margins: &[Margin], rarities: &[f64]) -> Outcome<Robj> {
    let fact = |get: &dyn Fn(&Margin) -> f64| output::vector(margins.iter().map(get));
    Ok(list!(
        rarity = output::reals(rarities)?,
        beyond = output::indices(margins.iter().map(|margin| margin.beyond as usize))?,
        size = fact(&|margin| margin.size() as f64)?,
        largest = fact(&Margin::largest)?,
        ends = fact(&|margin| margin.value(0.0))?
    )
    .into())
}

/// Whether the variables have their own model, and any `pair` of them that has one.
fn own_out(fitted: Option<&Fitted>) -> Outcome<Robj> {
    let pair = output::indices(fitted.map_or(&[][..], Fitted::own_pair).iter().copied())?;
    Ok(list!(is_own = fitted.is_some_and(Fitted::is_own), pair = pair).into())
}

fn estimates_out(estimates: impl Iterator<Item = Estimate>) -> Outcome<Robj> {
    let estimates = memory::gather(estimates)?;
    let part = |get: fn(&Estimate) -> f64| output::vector(estimates.iter().map(get));
    Ok(list!(value = part(|e| e.value)?, lower = part(|e| e.lower)?, upper = part(|e| e.upper)?)
        .into())
}

/// NaN where there is no check.
fn checks_out(checks: impl Iterator<Item = Option<Check>>) -> Outcome<Robj> {
    let checks = memory::gather(checks)?;
    let part =
        |get: fn(Check) -> f64| output::vector(checks.iter().map(|own| own.map_or(f64::NAN, get)));
    Ok(list!(
        observed = part(|c| c.observed)?,
        expected = part(|c| c.expected)?,
        dispersion = part(|c| c.dispersion)?
    )
    .into())
}

/// In a climate it also gives the `replicates`: each answer's log, and then that of every half.
#[extendr]
fn rs_answer(record: Robj, questions: Robj, level: Robj, progress: Robj) -> Robj {
    guard(|| {
        let (record, questions) = (arg(&record), questions_in(&arg(&questions))?);
        let (level, clock) = (arg(&level).optional(Input::number)?, clock_in(&record)?);
        let fitted = pool::run(usize::MAX, fitter_in(&record, wanted_for(level))?)?;
        let model = model_in(&record, &fitted)?;
        let (answers, pieces) = pool::run_shown(usize::MAX, Some(&progress), |exec| {
            Ok((model.answer(&questions, level, clock.as_ref(), exec)?, model.pieces(exec)?))
        })?;
        let mut sets = Sets::default();
        for piece in &pieces {
            sets.push(piece.iter().map(|&j| j as u32))?;
        }
        let logs = |answer: &Answer| [answer.log.value].into_iter().chain(answer.halves);
        let fact = |get: fn(&Answer) -> f64| output::vector(answers.iter().map(get));
        Ok(list!(
            log = estimates_out(answers.iter().map(|own| own.log))?,
            joint = fact(|own| own.joint)?,
            replicates = match record.field("data")?.field("climate")?.optional(|_| Ok(()))? {
                Some(()) => output::reals(&memory::gather(answers.iter().flat_map(logs))?)?,
                None => ().into(),
            },
            among = fact(|own| own.among)?,
            observed = output::counts(answers.iter().map(|own| own.observed as usize))?,
            is_counted =
                output::flags(&memory::collect(answers.iter().map(|own| own.is_counted))?)?,
            lower_lift = fact(|own| own.collapse.map_or(f64::NAN, |lifts| lifts[0]))?,
            lift = fact(|own| own.collapse.map_or(f64::NAN, |lifts| lifts[1]))?,
            length = fact(|own| own.length)?,
            wait = fact(|own| own.wait)?,
            pieces = output::sets(&sets)?,
            own = own_out(Some(&fitted))?,
            margins = margins_out(&model, &questions)?
        )
        .into())
    })
}

/// The differences of some answers from others, from the `replicates` of each.
#[extendr]
fn rs_differences(top: Robj, bottom: Robj, level: f64) -> Robj {
    guard(|| {
        let (top, bottom) = (arg(&top).reals()?, arg(&bottom).reals()?);
        let pairs = top.chunks(PARTS + 1).zip(bottom.chunks(PARTS + 1));
        estimates_out(pairs.map(|(top, bottom)| Estimate::of_difference(top, bottom, level)))
    })
}

/// The levels of a sum if there are `weights`, of a design event if there is an `at_least`, and
/// otherwise of each variable. `periods` has those of each curve, and the levels come in its order.
#[extendr]
fn rs_levels(
    record: Robj,
    periods: Robj,
    at_least: Robj,
    weights: Robj,
    level: Robj,
    progress: Robj,
) -> Robj {
    guard(|| {
        let (record, periods) = (arg(&record), arg(&periods).each(Input::reals)?);
        let (at_least, weights) =
            (arg(&at_least).optional(Input::number)?, arg(&weights).optional(Input::reals)?);
        let (level, clock) = (arg(&level).optional(Input::number)?, clock_in(&record)?);
        let (fit, data) = (fitter_in(&record, wanted_for(level))?, part_in(&record, "data")?);
        let request = |j: usize| Request { periods: periods[j], clock: clock.as_ref(), level };
        let (margins, curves, fitted): (Vec<Margin>, Vec<Curve>, Option<Fitted>) =
            pool::run_shown(usize::MAX, Some(&progress), |exec| {
                if at_least.is_none() && weights.is_none() {
                    let columns = data.block.columns();
                    let margins = data.margins(exec)?;
                    let curves = exec.map(0..columns.len(), |j| {
                        levels::own(&margins[j], &columns[j], data.times, request(j))
                    })?;
                    return Ok((margins, curves, None));
                }
                let fitted = fit(exec)?;
                let model = JointModel::new(&fitted, data, exec)?;
                let curves = match weights {
                    Some(weights) => vec![model.sum(weights, request(0), exec)?],
                    None => model.design(at_least.unwrap_or(1.0) as usize, request(0), exec)?,
                };
                let margins = model.margins;
                Ok((margins, curves, Some(fitted)))
            })?;
        let levels = || curves.iter().flat_map(|curve| &curve.levels);
        let with_halves = |level: &Level| [level.value.value].into_iter().chain(level.halves);
        let part = |get: fn(&Level) -> f64| memory::gather(levels().map(get));
        Ok(list!(
            level = estimates_out(levels().map(|level| level.value))?,
            replicates = output::reals(&memory::gather(levels().flat_map(with_halves))?)?,
            shortfall = output::reals(&part(|level| level.shortfall)?)?,
            period = output::reals(&part(|level| level.period)?)?,
            check = checks_out(levels().map(|level| level.check))?,
            own = own_out(fitted.as_ref())?,
            peaks = output::list_of(&curves, |curve| output::reals(&curve.peaks))?,
            rows = output::counts(curves.iter().map(|curve| curve.rows))?,
            margins = facts_out(&margins, &part(|level| level.rarity)?)?
        )
        .into())
    })
}

/// `count` rows in the event of the one question, as a list of `columns`. They are missing if that
/// event cannot happen.
#[extendr]
fn rs_draw(record: Robj, questions: Robj, count: f64, seed: f64, progress: Robj) -> Robj {
    guard(|| {
        let (fitted, questions) = (pooled_in(&arg(&record))?, questions_in(&arg(&questions))?);
        let model = model_in(&arg(&record), &fitted)?;
        let columns =
            output::columns((count as usize, model.margins.len()), &progress, |out, exec| {
                model.draw(&questions[0], seed as u64, out, exec)
            });
        let columns = match columns {
            Err(crate::failure::Failure::Core(sparserv_core::Error::Impossible)) => ().into(),
            other => other?,
        };
        Ok(list!(columns = columns, margins = margins_out(&model, &questions)?).into())
    })
}

/// A list of new days, and then of the variables on those. The `request` has the `days` and `steps`
/// of the record's rows, each variable's rows `per_year`, the number of `years` that are to come
/// `after` a day, and their `units`.
#[extendr]
fn rs_draw_years(record: Robj, request: Robj, seed: f64, progress: Robj) -> Robj {
    guard(|| {
        let (fitted, request) = (pooled_in(&arg(&record))?, arg(&request));
        let (reals, number) =
            (|name| request.field(name)?.reals(), |name| request.field(name)?.number());
        let (days, clock) = (reals("days")?, Clock::new(reals("steps")?)?);
        let calendar = pool::run(days.len(), |_| Calendar::new(days))?;
        let years = Years {
            dates: &Dates::new(calendar.as_ref().expect("R has read the calendar"))?,
            days,
            clock: &clock,
            per_year: reals("per_year")?,
            span: Dates::following(number("after")?, number("years")?),
            units: units_in(&request)?,
            seed: seed as u64,
        };
        let model = model_in(&arg(&record), &fitted)?;
        let count = pool::run(usize::MAX, |exec| years.dates.count(years.span.clone(), exec))?;
        output::columns((count, model.margins.len() + 1), &progress, |out, exec| {
            model.draw_years(&years, out, exec)
        })
    })
}

extendr_module! {
    mod model;
    fn rs_model_columns;
    fn rs_answer;
    fn rs_differences;
    fn rs_levels;
    fn rs_draw;
    fn rs_draw_years;
}
