//! One triple or three pairs? Their correlations are alike. But under one shock, a row with two of
//! the variables extreme has the third high too, and under three shocks it has not.

use super::factorisation::{loading, Factorisation};
use crate::groups::measure::Exceedances;
use crate::{memory, Exec, Result};

/// Larger groups are not checked. Their pairs would each make under a tenth of a member's extremes.
const MOST_MEMBERS: usize = 12;

/// Replaces each group that has open triples by its largest subsets that have none.
pub fn split(model: &mut Factorisation, exceedances: &Exceedances, exec: Exec) -> Result<()> {
    for g in model.live()? {
        exec.check()?;
        let group = memory::copy(model.group(g))?;
        let core = model.core(g)?;
        if !(3..=MOST_MEMBERS).contains(&core.len()) {
            continue;
        }
        let pick = |set: u32| (0..).zip(&core).filter(move |m| set >> m.0 & 1 == 1).map(|m| *m.1);
        let sets = || 0..1u32 << core.len();
        let is_open = |&set: &u32| {
            let mut three = pick(set);
            is_open([0; 3].map(|_| three.next().unwrap_or(0)), model, exceedances)
        };
        let open = memory::gather(sets().filter(|set| set.count_ones() == 3).filter(is_open))?;
        if open.is_empty() {
            continue;
        }
        let is_closed = |set: u32| open.iter().all(|triple| triple & !set != 0);
        let is_largest =
            |set: u32| (0..core.len()).all(|i| set >> i & 1 == 1 || !is_closed(set | 1 << i));
        model.remove(g)?;
        for set in sets().filter(|&set| is_closed(set) && is_largest(set)) {
            model.add(pick(set).map(|j| (j, loading(&group, j))))?;
        }
        model.refit(&core, &model.touching(&core)?, exec)?;
    }
    Ok(())
}

/// Under one shock the third variable follows two others more closely than it follows one. A triple
/// is open when it follows them less closely than its weakest correlation, by two standard errors.
fn is_open([a, b, c]: [u32; 3], model: &Factorisation, exceedances: &Exceedances) -> bool {
    let (mut trials, mut hits, mut weakest, mut inflation) = (0.0, 0.0, 1f64, 0.0);
    for [i, j, third] in [[a, b, c], [b, c, a], [c, a, b]] {
        for (x, y) in exceedances.joint(i, j).filter(|(x, _)| exceedances.is_present(third, x.at)) {
            if exceedances.variable(i).is_extreme(x) && exceedances.variable(j).is_extreme(y) {
                trials += 1.0;
                hits += f64::from(exceedances.is_high(third, x.at));
            }
        }
        weakest = weakest.min(f64::from(model.correlations[i as usize].correlations[j as usize]));
        inflation += exceedances.inflation(i, j) / 3.0;
    }
    let chance = exceedances.levels.chance();
    let bound = chance + (1.0 - chance) * weakest.max(0.0);
    hits < trials * bound - 2.0 * (inflation * trials * bound * (1.0 - bound)).sqrt()
}
