//! One triple or three pairs? Their correlations are alike. But under one shock, a row with two of
//! the variables extreme has the third high too, and under three shocks it has not.

use super::factorisation::{distinct, loading, Factorisation};
use crate::binomial::log_likelihood_ratio;
use crate::groups::measure::Exceedances;
use crate::{memory, Exec, Result};

/// Larger groups are not checked. Their pairs would each make under a tenth of a member's extremes.
const MOST_MEMBERS: usize = 12;
/// The log likelihood ratio at which a third variable clearly follows two others: four standard
/// errors.
const EVIDENCE: f64 = 8.0;
/// Under this share of a triple's highest loading, a variable would not count as its member.
const MEMBER: f64 = 0.4;

/// Replaces pairs by the triple that they make, if its rows show one shock and no other group is
/// that already. Many rows can show a misfit in a triple's correlations that only pairs would mend.
pub fn join(model: &mut Factorisation, exceedances: &Exceedances, exec: Exec) -> Result<()> {
    for g in model.live()? {
        exec.check()?;
        let own = model.core(g)?;
        if own.len() != 2 {
            continue;
        }
        let near = model.touching(&own)?;
        let cores = Exec::SERIAL.map(near.iter(), |&other| model.core(other))?;
        for other in &cores {
            let Ok(triple) = <[u32; 3]>::try_from(distinct(own.iter().chain(other).copied())?)
            else {
                continue;
            };
            let inside = |core: &Vec<u32>| core.iter().filter(|j| triple.contains(j)).count();
            let holds = |(&group, core): (&u32, &Vec<u32>)| {
                let mut loadings = triple.map(|j| loading(model.group(group), j));
                loadings.sort_unstable_by(f64::total_cmp);
                inside(core) == 3 && (core.len() > 3 || loadings[0] >= MEMBER * loadings[2])
            };
            let is_held = near.iter().zip(&cores).any(holds);
            if !is_held && is_closed(triple, exceedances) {
                let parts = near.iter().zip(&cores).filter(|part| inside(part.1) == part.1.len());
                let mut squares = [0.0; 3];
                for (&part, _) in parts {
                    (0..3)
                        .for_each(|i| squares[i] += loading(model.group(part), triple[i]).powi(2));
                    model.remove(part)?;
                }
                model.add(triple.into_iter().zip(squares.map(f64::sqrt)))?;
                model.refit(&triple, &model.touching(&triple)?, exec)?;
                break;
            }
        }
    }
    Ok(())
}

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
        let is_whole = |set: u32| open.iter().all(|triple| triple & !set != 0);
        let is_largest =
            |set: u32| (0..core.len()).all(|i| set >> i & 1 == 1 || !is_whole(set | 1 << i));
        model.remove(g)?;
        for set in sets().filter(|&set| is_whole(set) && is_largest(set)) {
            model.add(pick(set).map(|j| (j, loading(&group, j))))?;
        }
        model.refit(&core, &model.touching(&core)?, exec)?;
    }
    Ok(())
}

/// The number of rows in which the first two are extreme, and of those in which the third is high.
fn follows([i, j, third]: [u32; 3], exceedances: &Exceedances) -> [f64; 2] {
    let (mut trials, mut hits) = (0.0, 0.0);
    for (x, y) in exceedances.joint(i, j).filter(|(x, _)| exceedances.is_present(third, x.at)) {
        if exceedances.variable(i).is_extreme(x) && exceedances.variable(j).is_extreme(y) {
            trials += 1.0;
            hits += f64::from(exceedances.is_high(third, x.at));
        }
    }
    [trials, hits]
}

/// Whether each clearly follows the other two. It has two chances, as two shocks may meet in a row.
fn is_closed([a, b, c]: [u32; 3], exceedances: &Exceedances) -> bool {
    let share = exceedances.levels.chance();
    [[a, b, c], [b, c, a], [c, a, b]].into_iter().all(|turn| {
        let [trials, hits] = follows(turn, exceedances);
        let evidence = log_likelihood_ratio(hits, trials, share * (2.0 - share));
        evidence > EVIDENCE * exceedances.inflation(turn[0], turn[1])
    })
}

/// Under one shock the third variable follows two others more closely than it follows one. A triple
/// is open when it follows them less closely than its weakest correlation, by two standard errors.
fn is_open([a, b, c]: [u32; 3], model: &Factorisation, exceedances: &Exceedances) -> bool {
    let (mut trials, mut hits, mut weakest, mut inflation) = (0.0, 0.0, 1f64, 0.0);
    for [i, j, third] in [[a, b, c], [b, c, a], [c, a, b]] {
        let own = follows([i, j, third], exceedances);
        (trials, hits) = (trials + own[0], hits + own[1]);
        weakest = weakest.min(f64::from(model.correlations[i as usize].correlations[j as usize]));
        inflation += exceedances.inflation(i, j) / 3.0;
    }
    let chance = exceedances.levels.chance();
    let bound = chance + (1.0 - chance) * weakest.max(0.0);
    hits < trials * bound - 2.0 * (inflation * trials * bound * (1.0 - bound)).sqrt()
}
