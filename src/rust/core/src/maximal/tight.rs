//! The parts of a set that are clearly tighter than the whole, by single linkage. Their dependence
//! may last where that of the whole fades, and must not make the whole seem to last.

use crate::groups::measure::Bits;
use crate::groups::Exceedances;
use crate::{memory, Exec, Result};

/// By how many standard errors a part's weakest link must beat its strongest to the rest.
const APART: f64 = 3.0;

/// The members in the order in which Prim's algorithm joins them, each with the link by which it
/// does. A link is arcsin √χ, whose variance does not depend on χ.
fn spanning_order(set: &[u32], exceedances: &Exceedances, exec: Exec) -> Result<Vec<(u32, f64)>> {
    let mut rest = Exec::SERIAL.map(set.iter(), |&j| {
        let (high, mut rows) = (&exceedances.variable(j).high, Bits::default());
        rows.insert(high.iter().map(|exceedance| exceedance.at as usize))?;
        Ok((j, 0f64, rows, high.len() as f64))
    })?;
    let mut order = memory::with_capacity(set.len())?;
    while let Some(best) = (0..rest.len()).max_by(|&a, &b| rest[a].1.total_cmp(&rest[b].1)) {
        exec.check()?;
        let (j, chi, rows, count) = rest.swap_remove(best);
        order.push((j, libm::asin(chi.sqrt())));
        for other in &mut rest {
            other.1 = other.1.max(rows.common(&other.2) / (count * other.3).sqrt());
        }
    }
    Ok(order)
}

/// The largest such parts, which share no member. The clusters of single linkage are runs of
/// Prim's order, so each is cut at its weakest link in turn.
pub fn parts(set: &[u32], exceedances: &Exceedances, exec: Exec) -> Result<Vec<Vec<u32>>> {
    let order = spanning_order(set, exceedances, exec)?;
    let variances = set
        .iter()
        .map(|&j| exceedances.variable(j))
        .map(|variable| variable.episodes.inflation / (4.0 * variable.high.len() as f64));
    let gap = APART * (2.0 * variances.sum::<f64>() / set.len() as f64).sqrt();
    let (mut parts, mut runs) = (Vec::new(), vec![(&order[..], f64::INFINITY)]);
    while let Some((run, outer)) = runs.pop() {
        let Some(cut) = (1..run.len()).min_by(|&a, &b| run[a].1.total_cmp(&run[b].1)) else {
            continue;
        };
        if run[cut].1 > outer + gap {
            let mut members = memory::collect(run.iter().map(|entry| entry.0))?;
            members.sort_unstable();
            memory::push(&mut parts, members)?;
        } else {
            memory::extend(
                &mut runs,
                [&run[..cut], &run[cut..]].map(|side| (side, run[cut].1)).into_iter(),
            )?;
        }
    }
    Ok(parts)
}
