//! Which part of a group has a shock of its own.
//!
//! Let a group have the parts P and Q, and let each be correlated more closely within than across.
//! A smaller group on Q, with higher loadings on P, fits the correlations. So does the reverse, and
//! so do two smaller groups with equal loadings. The rows can tell: if the group's shock makes a
//! larger share of P's extremes, then it also ranks higher in P than in Q.

use super::factorisation::{distinct, indices, loading, Factorisation};
use super::penalty::{LEAST_FALL, PAIR_PENALTY};
use crate::groups::measure::Exceedances;
use crate::groups::measure::Pairs;
use crate::{memory, sort, Exec, Result};

/// Loadings whose ratio is below this are as good as equal: the shares of their shock differ by
/// under a quarter, which the ranks cannot show.
const LEAST_RATIO: f64 = 1.12;
/// Shares a and b give a shift of log(a / b) under a max-linear shock, and of about 0.4 times that
/// under a logistic one of dependence 0.7.
const LEAST_SHIFT: f64 = 0.4;
/// In standard errors. Chance passes it on one side in under 1% of the parts that are tried.
const EVIDENCE: f64 = 2.5;

/// Gives P a group of its own wherever its higher loadings do not show in the ranks.
pub fn orient(model: &mut Factorisation, exceedances: &Exceedances, exec: Exec) -> Result<()> {
    // Each change can uncover one more, a level further in.
    for _ in 0..4 {
        let mut changed = false;
        for g in model.live()?.into_iter().rev() {
            changed |= orient_group(model, g, exceedances, exec)?;
        }
        if !changed {
            break;
        }
    }
    Ok(())
}

fn orient_group(
    model: &mut Factorisation,
    g: u32,
    exceedances: &Exceedances,
    exec: Exec,
) -> Result<bool> {
    let core = model.core(g)?;
    for (q, inner) in lower_parts(model, g, &core)? {
        let p = memory::gather(core.iter().copied().filter(|j| q.binary_search(j).is_err()))?;
        if p.len() >= 2 && try_part(model, g, (&p, &q), inner, exceedances, exec)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn try_part(
    model: &mut Factorisation,
    g: u32,
    (p, q): (&[u32], &[u32]),
    inner: Option<u32>,
    exceedances: &Exceedances,
    exec: Exec,
) -> Result<bool> {
    let mean = |part: &[u32]| {
        part.iter().map(|&j| loading(model.group(g), j)).sum::<f64>() / part.len() as f64
    };
    let ratio = mean(p) / mean(q);
    if ratio < LEAST_RATIO {
        return Ok(false);
    }
    let (shift, error) = shift(exceedances, p, q)?;
    let reversed = shift < -(EVIDENCE * error).max(LEAST_SHIFT * 2.0 * libm::log(LEAST_RATIO));
    // A part that is nearly the whole group would say nothing new, unless the ranks insist.
    let equal = inner.is_some()
        && shift + EVIDENCE * error < LEAST_SHIFT * 2.0 * libm::log(ratio)
        && p.len() <= 3 * q.len();
    let penalty =
        PAIR_PENALTY * (p.len() * (p.len() - 1) / 2) as f64 + model.selection_penalty(p.len());
    let least = if reversed || equal { -1.5 * penalty } else { LEAST_FALL };

    let old = memory::copy(model.group(g))?;
    let level = |model: &mut Factorisation| {
        p.iter().try_for_each(|&j| model.set(j, g, loading(&old, j) / ratio.sqrt()))?;
        q.iter().try_for_each(|&j| model.set(j, g, loading(&old, j) * ratio.sqrt()))?;
        for (h, &j) in inner.into_iter().flat_map(|h| q.iter().map(move |j| (h, j))) {
            let moved = loading(&old, j).powi(2) * (ratio - 1.0);
            model.set(j, h, (loading(model.group(h), j).powi(2) - moved).max(0.0).sqrt())?;
        }
        model.add(p.iter().map(|&j| (j, loading(&old, j) * (1.0 - ratio.recip()).sqrt())))
    };
    let variables = model.neighbours(&model.variables_of(g)?)?;
    // The refit may take the new group away again, and then another part must have its turn.
    let new = model.count() as u32;
    let changed = model.attempt(&variables, level, least, exec)? && !model.group(new).is_empty();
    if let Some(h) = inner.filter(|_| changed && reversed) {
        model.try_without(h, exec)?;
    }
    Ok(changed)
}

/// The sets to try as Q, each with the largest group within it: each large group within `g`, all
/// such groups together, and the variables below the widest gap in the loadings.
fn lower_parts(
    model: &Factorisation,
    g: u32,
    core: &[u32],
) -> Result<Vec<(Vec<u32>, Option<u32>)>> {
    let shared = |h: u32| indices(model.group(h)).filter(|j| core.binary_search(j).is_ok());
    let size = |h: u32| model.group(h).len();
    let within = |&h: &u32| size(h) < core.len() && 5 * shared(h).count() >= 4 * size(h);
    let mut inner = memory::gather(model.touching(core)?.into_iter().filter(within))?;
    sort::by_key(&mut inner, |&h| (std::cmp::Reverse(size(h)), h))?;
    let mut parts = Vec::new();
    if inner.len() > 1 {
        let all = distinct(inner.iter().flat_map(|&h| shared(h)))?;
        memory::push(&mut parts, (all, Some(inner[0])))?;
    }
    for &h in inner.iter().filter(|&&h| inner.len() == 1 || 3 * size(h) >= core.len()) {
        memory::push(&mut parts, (memory::gather(shared(h))?, Some(h)))?;
    }
    let mut sorted = memory::collect(core.iter().map(|&j| (loading(model.group(g), j), j)))?;
    sort::by(&mut sorted, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
    let gap = |at: &usize| sorted[*at].0 - sorted[at - 1].0;
    if let Some(cut) = (1..sorted.len()).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
        memory::push(&mut parts, (distinct(sorted[..cut].iter().map(|entry| entry.1))?, None))?;
    }
    Ok(parts)
}

/// The mean of a variable's excess in `p` less one's in `q`, where both are high, and its standard
/// error.
fn shift(exceedances: &Exceedances, p: &[u32], q: &[u32]) -> Result<(f64, f64)> {
    let pairs = Pairs::sample(p.len() * q.len(), |at| Some((p[at / q.len()], q[at % q.len()])))?;
    let rows = pairs.by_row(exceedances, |a, b| a.excess - b.excess)?;
    let count: f64 = rows.iter().map(|row| row.count).sum();
    let mean = rows.iter().map(|row| row.sum).sum::<f64>() / count;
    Ok((mean, pairs.spread(&rows, mean, exceedances) / count))
}
