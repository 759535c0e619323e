//! Directions: finding, counting, comparing and selecting them.

use extendr_api::prelude::*;
use sparserv_core::memory;
use sparserv_core::paper::select::{self, clef, muscle};
use sparserv_core::paper::{collapse, counts, direction, fragments};

use crate::input::{arg, size, Input};
use crate::report::guard;
use crate::{output, pool};

#[extendr]
fn rs_directions(extremes: Robj, t: f64) -> Robj {
    guard(|| {
        let block = arg(&extremes).block()?;
        output::sets(&pool::run(size(&block), |exec| direction::directions(&block, t, exec))?)
    })
}

#[extendr]
fn rs_projections(extremes: Robj, t: f64) -> Robj {
    guard(|| {
        let block = arg(&extremes).block()?;
        output::matrix((block.nrows(), block.ncols()), |out, exec| {
            direction::projections(&block, t, out, exec)
        })
    })
}

#[extendr]
fn rs_count(sets: Robj) -> Robj {
    guard(|| {
        let found = counts::count(&arg(&sets).sets()?)?;
        Ok(list!(
            sets = output::sets(&found.sets)?,
            counts = output::counts(found.counts.into_iter())?,
            ids = output::indices(found.ids.into_iter())?
        )
        .into())
    })
}

#[extendr]
fn rs_path(extremes: Robj, sums: Robj, thresholds: Robj) -> Robj {
    guard(|| {
        let block = arg(&extremes).block()?;
        let (sums, thresholds) = (arg(&sums).reals()?, arg(&thresholds).reals()?);
        let work = size(&block).saturating_mul(thresholds.len());
        let path = pool::run(work, |exec| counts::path(&block, sums, thresholds, exec))?;
        Ok(list!(
            sets = output::sets(&path.sets)?,
            ids = output::list_of(&path.levels, |l| output::indices(l.iter().map(|pair| pair.0)))?,
            counts =
                output::list_of(&path.levels, |l| output::counts(l.iter().map(|pair| pair.1)))?
        )
        .into())
    })
}

#[extendr]
fn rs_maximal(sets: Robj) -> Robj {
    guard(|| {
        let sets = arg(&sets).sets()?;
        output::flags(&pool::run(sets.len().saturating_mul(sets.len()), |exec| sets.maximal(exec))?)
    })
}

#[extendr]
fn rs_match(sets: Robj, table: Robj) -> Robj {
    guard(|| {
        let (sets, table) = (arg(&sets).sets()?, arg(&table).sets()?);
        let index = table.index()?;
        output::vector(sets.iter().map(|set| index.get(set).map_or(i32::MIN, |&i| i as i32 + 1)))
    })
}

#[extendr]
fn rs_closest(sets: Robj, table: Robj) -> Robj {
    guard(|| {
        let (sets, table) = (arg(&sets).sets()?, arg(&table).sets()?);
        let work = sets.members().len().saturating_mul(table.len());
        let found = pool::run(work, |exec| sets.closest(&table, exec))?;
        let places = found.iter().map(|best| best.map_or(i32::MIN, |best| best.0 as i32 + 1));
        let shared = found.iter().map(|best| best.map_or(0, |best| best.1));
        Ok(list!(position = output::vector(places)?, shared = output::counts(shared)?).into())
    })
}

#[extendr]
fn rs_fragments(marks: Robj, selected: Robj) -> Robj {
    guard(|| {
        let (marks, selected) = (arg(&marks).sets()?, arg(&selected).sets()?);
        let found =
            pool::run(marks.members().len(), |exec| fragments::find(&marks, &selected, exec))?;
        let pair = output::indices(found.closest.into_iter().map(|j| j as usize))?;
        Ok(list!(pairs = found.pairs as f64, closest = pair).into())
    })
}

/// NULL if there is no collapse.
#[extendr]
fn rs_collapse(selected: Robj, counts: Robj, sizes: Robj) -> Robj {
    guard(|| {
        let (sets, counts) = (arg(&selected).sets()?, arg(&counts).counts()?);
        let sizes = arg(&sizes).counts()?;
        let found =
            pool::run(sets.members().len(), |exec| collapse::find(&sets, &counts, &sizes, exec))?;
        Ok(found.map_or_else(Robj::default, |found| {
            let (hidden, most) = (found.hidden as f64, found.most as f64);
            list!(direction = found.direction as f64 + 1.0, hidden = hidden, most = most).into()
        }))
    })
}

#[extendr]
fn rs_cut(counts: Robj, p: f64) -> Robj {
    guard(|| Ok(select::cut(&arg(&counts).counts()?, p).into()))
}

#[extendr]
fn rs_muscle(counts: Robj, n: f64) -> Robj {
    guard(|| {
        let levels = arg(&counts).each(Input::counts)?;
        let choices = memory::collect(levels.iter().map(|counts| muscle::choose(counts, n)))?;
        let scores = choices.iter().map(|c| c.map_or(f64::na(), |choice| choice.score));
        let selected = choices.iter().map(|c| c.map_or(1, |choice| choice.selected));
        Ok(list!(score = output::vector(scores)?, selected = output::counts(selected)?).into())
    })
}

#[extendr]
fn rs_clef(marks: Robj, kappa: f64) -> Robj {
    guard(|| {
        let marks = arg(&marks).sets()?;
        // Even a tiny input can start a long search, which must stay open to interrupts.
        let kept = pool::run(usize::MAX, |exec| clef::search(&marks, kappa, exec))?;
        Ok(list!(
            sets = output::sets(&kept.sets)?,
            counts = output::counts(kept.counts.into_iter())?,
            maximal = output::flags(&kept.maximal)?
        )
        .into())
    })
}

extendr_module! {
    mod directions;
    fn rs_directions;
    fn rs_projections;
    fn rs_count;
    fn rs_path;
    fn rs_maximal;
    fn rs_match;
    fn rs_closest;
    fn rs_fragments;
    fn rs_collapse;
    fn rs_cut;
    fn rs_muscle;
    fn rs_clef;
}
