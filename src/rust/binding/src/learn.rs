//! What the model of the rows learns, to and from plain R data. `record.rs` describes a `record`.

use extendr_api::prelude::*;
use sparserv_core::model::{
    learn, Comparison, CopulaParameters, Estimator, Fitted, Learnt, Parameters, Plan, Report,
    Shape, Wants, PARAMETERS,
};
use sparserv_core::time::replicates::Rows;
use sparserv_core::{memory, Exec, Sets};

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::record::{part_in, plan_in};
use crate::report::guard;
use crate::{output, pool};

/// Some links are a list of the numbers of their `shapes`, and of their `values` end to end.
fn links_in(links: &Input) -> Outcome<Vec<Parameters>> {
    let (shapes, values) = (links.field("shapes")?.indices()?, links.field("values")?.reals()?);
    let each = shapes.into_iter().zip(values.chunks(PARAMETERS));
    Ok(memory::collect(each.map(|(shape, own)| Parameters {
        shape: Shape::ALL[shape],
        values: std::array::from_fn(|k| own[k]),
    }))?)
}

fn links_out(links: &[Parameters]) -> Outcome<Robj> {
    let number =
        |link: &Parameters| Shape::ALL.iter().take_while(|&&own| own != link.shape).count();
    let values = memory::gather(links.iter().flat_map(|link| link.values))?;
    Ok(list!(shapes = output::indices(links.iter().map(number))?, values = output::reals(&values)?)
        .into())
}

/// `all` has an entry for each set of the fit, from the largest. It is NULL for one without a
/// shock. Otherwise it has the share `across`, and the `links`: the estimate, and then the
/// replicates.
fn learnt_in(all: &Input, plan: &Plan) -> Outcome<Vec<Option<Learnt>>> {
    let mut all = all.each(|own| {
        own.optional(|own| {
            let (mut replicates, across) = (links_in(&own.field("links")?)?, own.field("across")?);
            Ok(Learnt { link: replicates.remove(0), replicates, across: across.number()? })
        })
    })?;
    Ok(memory::collect(plan.factors.iter().map(|factor| all.get_mut(factor.id)?.take()))?)
}

fn learnt_out(learnt: &Option<Learnt>) -> Outcome<Robj> {
    let Some(own) = learnt else { return Ok(().into()) };
    let links = memory::gather([&own.link].into_iter().chain(&own.replicates).copied())?;
    Ok(list!(links = links_out(&links)?, across = own.across).into())
}

fn report_out(report: &Report) -> Outcome<Robj> {
    let column = |get: fn(&Comparison) -> f64| output::vector(report.counts.iter().map(get));
    let counts = list!(
        chance = column(|own| own.chance)?,
        size = column(|own| own.size as f64)?,
        at_least = column(|own| own.at_least as f64)?,
        observed = column(|own| own.observed)?,
        expected = column(|own| own.expected)?
    );
    Ok(list!(chi = output::reals(&report.chi)?, counts = counts).into())
}

/// For each set in the pieces asked about: its number among the `ids` of all, its `members`, its
/// `links`, and if they are wanted its `reports`.
#[extendr]
fn rs_learn(record: Robj, wants_reports: bool, progress: Robj) -> Robj {
    guard(|| {
        let (plan, sample) = (plan_in(&arg(&record))?, part_in(&arg(&record), "sample")?);
        let ids = memory::collect(plan.factors.iter().map(|factor| factor.id))?;
        let members = Sets::from_slices(plan.factors.iter().map(|factor| &factor.members[..]))?;
        let wants = if wants_reports { Wants::Reports } else { Wants::Replicates };
        let found =
            pool::run_shown(usize::MAX, Some(&progress), |exec| learn(plan, &sample, wants, exec))?;
        Ok(list!(
            ids = output::indices(ids.into_iter())?,
            members = output::sets(&members)?,
            links = output::list_of(&found, |own| learnt_out(&own.0))?,
            reports =
                output::list_of(&found, |own| own.1.as_ref().map_or(Ok(().into()), report_out))?
        )
        .into())
    })
}

/// A function that fits the copula, and may run on the pool. It is that of a question, whose own
/// model `wants` so much, and otherwise that of the groups.
pub fn fitter_in<'a>(
    record: &Input<'a>,
    wants: Option<Wants>,
) -> Outcome<impl FnOnce(Exec) -> sparserv_core::Result<Fitted> + Send + 'a> {
    let (plan, sample) = (plan_in(record)?, part_in(record, "sample")?);
    let learnt = learnt_in(&record.field("links")?, &plan)?;
    Ok(move |exec: Exec| Fitted::new(plan, learnt, &sample, wants, exec))
}

/// The estimate's `groups` that have shocks, their `links`, the `shares` of each variable, and the
/// `correlations` of the state. A variable has a `strength` only in the shock whose link it has.
#[extendr]
fn rs_copula(record: Robj, is_question: bool) -> Robj {
    guard(|| {
        let fit = fitter_in(&arg(&record), is_question.then_some(Wants::Links))?;
        let (fitted, CopulaParameters { links, members, correlations }) =
            pool::run(usize::MAX, |exec| {
                let fitted = fit(exec)?;
                fitted.parameters(Rows::All, exec).map(|own| (fitted, own))
            })?;
        let rows = members.iter().enumerate().flat_map(|(j, member)| {
            member.shares.iter().map(move |&(g, share)| {
                (
                    j,
                    g,
                    share,
                    member.link.filter(|link| link.0 == g).map_or(f64::NAN, |link| link.1),
                )
            })
        });
        let rows = memory::gather(rows)?;
        let shares = list!(
            variable = output::indices(rows.iter().map(|row| row.0))?,
            shock = output::indices(rows.iter().map(|row| row.1))?,
            share = output::vector(rows.iter().map(|row| row.2))?,
            strength = output::vector(rows.iter().map(|row| row.3))?
        );
        Ok(list!(
            groups = output::sets(fitted.groups())?,
            links = links_out(&links)?,
            shares = shares,
            correlations = output::vector(correlations.iter().copied())?
        )
        .into())
    })
}

extendr_module! {
    mod learn;
    fn rs_learn;
    fn rs_copula;
}
