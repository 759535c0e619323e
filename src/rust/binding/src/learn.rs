//! What the model of the rows learns, to and from plain R data. `record.rs` describes a `record`.

use extendr_api::prelude::*;
use sparserv_core::model::{
    learn, Comparison, Learnt, Parameters, Plan, Report, Shape, PARAMETERS,
};
use sparserv_core::{memory, Sets};

use crate::failure::Outcome;
use crate::input::{arg, Input};
use crate::record::{part_in, plan_in};
use crate::report::guard;
use crate::{output, pool};

/// The number of rows in the matrix of a group's links.
const LINK_ROWS: usize = PARAMETERS + 2;

/// `links` has an entry for each set of the fit, from the largest. It is NULL for one without a
/// shock. Otherwise it has a column for the estimate and one for each replicate: the number of the
/// shape, the share `across`, and the parameters.
pub fn learnt_in(links: &Input, plan: &Plan) -> Outcome<Vec<Option<Learnt>>> {
    let links = links.each(|own| own.optional(Input::reals))?;
    let mut learnt = memory::with_capacity(plan.factors.len())?;
    for factor in &plan.factors {
        let Some(&Some(values)) = links.get(factor.id) else {
            learnt.push(None);
            continue;
        };
        let mut all = values.chunks(LINK_ROWS).map(|own| Parameters {
            shape: Shape::ALL[own[0] as usize - 1],
            values: std::array::from_fn(|k| own[k + 2]),
        });
        let link = all.next().expect("there is an estimate");
        learnt.push(Some(Learnt { link, replicates: memory::collect(all)?, across: values[1] }));
    }
    Ok(learnt)
}

fn links_out(learnt: &Option<Learnt>) -> Outcome<Robj> {
    let Some(own) = learnt else { return Ok(().into()) };
    let columns = [&own.link].into_iter().chain(&own.replicates).flat_map(|link| {
        let shape = Shape::ALL.iter().take_while(|&&shape| shape != link.shape).count();
        [shape as f64 + 1.0, own.across].into_iter().chain(link.values)
    });
    output::reals(&memory::gather(columns)?)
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
    Ok(list!(
        lasts = output::flags(&[report.lasts])?,
        chi = output::reals(&report.chi)?,
        counts = counts
    )
    .into())
}

/// For each set in the pieces asked about: its number among the `ids` of all, its `members`, its
/// `links`, and if they are wanted its `reports`.
#[extendr]
fn rs_learn(record: Robj, wants_reports: bool, progress: Robj) -> Robj {
    guard(|| {
        let (plan, sample) = (plan_in(&arg(&record))?, part_in(&arg(&record), "sample")?);
        let ids = memory::collect(plan.factors.iter().map(|factor| factor.id))?;
        let members = Sets::from_slices(plan.factors.iter().map(|factor| &factor.members[..]))?;
        let found = pool::run_shown(usize::MAX, Some(&progress), |exec| {
            learn(plan, &sample, wants_reports, exec)
        })?;
        Ok(list!(
            ids = output::indices(ids.into_iter())?,
            members = output::sets(&members)?,
            links = output::list_of(&found, |own| links_out(&own.0))?,
            reports =
                output::list_of(&found, |own| own.1.as_ref().map_or(Ok(().into()), report_out))?
        )
        .into())
    })
}

extendr_module! {
    mod learn;
    fn rs_learn;
}
