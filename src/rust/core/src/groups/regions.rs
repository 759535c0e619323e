//! The groups of annual maxima: clusters of the [`madogram`] by average linkage. They do not
//! overlap.

use super::describe::{faint, Group, Grouping};
use super::measure::madogram::{self, chi};
use super::measure::CorrelationRow;
use crate::{memory, normal, sort, Block, Exec, Result, Sets};

/// Two clusters join if their mean ρ is above this, which is a χ of a third. In a long record all
/// the stations of a continent are a little dependent, and would otherwise be one group.
const LEAST_RHO: f64 = 0.25;
/// About the chance that independent variables form any group.
const FALSE_GROUPS: f64 = 0.05;
/// The ρ of the logistic law with the dependence 0.5. A record that would miss such a pair more
/// often than not cannot tell whether there are groups.
const STRONG_RHO: f64 = 0.485;

/// The groups, and whether the record is long enough to show strong ones.
pub fn find(maxima: &Block, times: &[f64], exec: Exec) -> Result<(Grouping, bool)> {
    let rows = madogram::footrules(maxima, times, exec)?;
    let d = rows.len();
    // Bonferroni's bounds: for the best partner of one variable, and for the best pair of all.
    let others = (d as f64 - 1.0).max(1.0);
    let [to_join, for_pair] =
        [others, others * d.max(2) as f64 / 2.0].map(|tries| normal::score(FALSE_GROUPS / tries));
    let mut clusters = cluster(&rows, to_join, exec)?;
    clusters.retain(|own| match own[..] {
        [i, j] => {
            let [rho, weight] = entry(&rows, i, j);
            rho * weight.sqrt() > for_pair
        }
        _ => own.len() > 2,
    });
    sort::by(&mut clusters, |a, b| a.cmp(b))?;
    let members = Sets::from_slices(clusters.iter().map(|own| &own[..]))?;

    let most = rows.iter().flat_map(|row| &row.weights).fold(0.0, |most, &own| own.max(most));
    let can_tell = d < 2 || STRONG_RHO * f64::from(most).sqrt() > for_pair;
    // A faint set would take the shocks of groups within it. Without any, less evidence will do.
    let evidence = if clusters.is_empty() { normal::score(FALSE_GROUPS) } else { faint::EVIDENCE };
    // What a record cannot tell from independence must not be taken for it.
    let faint = match can_tell {
        true => faint::sets(&members, &rows, evidence, exec)?,
        false => Sets::from_slices([&memory::collect(0..d as u32)?[..]])?,
    };
    let groups = exec.map(clusters.into_iter(), |own| describe(own, &rows))?;
    Ok((Grouping { groups, episodes: Sets::default(), faint, members }, can_tell))
}

/// The ρ of two variables, and its weight.
fn entry(rows: &[CorrelationRow], i: u32, j: u32) -> [f64; 2] {
    let row = &rows[i as usize];
    [row.correlations[j as usize], row.weights[j as usize]].map(f64::from)
}

/// Clusters join while their pairs are on average above [`LEAST_RHO`] and above so many standard
/// `errors`. A chain of nearest neighbours finds each join, in O(d²) steps for all (Murtagh, 1983).
fn cluster(rows: &[CorrelationRow], errors: f64, exec: Exec) -> Result<Vec<Vec<u32>>> {
    let d = rows.len();
    // Of each two clusters, the later first: the weighted sum of their margins, and of the weights.
    let mut sums = exec.map(0..d as u32, |i| {
        memory::collect((0..i).map(|j| {
            let [rho, weight] = entry(rows, i, j);
            [weight * rho - (weight * LEAST_RHO).max(errors * weight.sqrt()), weight]
                .map(|sum| sum as f32)
        }))
    })?;
    let mut members = Exec::SERIAL.map(0..d as u32, |j| memory::filled(j, 1))?;
    let (mut open, mut chain) = (memory::collect(0..d)?, memory::with_capacity(d)?);
    while let Some(&first) = open.first() {
        exec.check()?;
        let (top, before) = (chain.pop().unwrap_or(first), chain.last().copied());
        let margin = |other: usize| {
            let [sum, weight] = sums[top.max(other)][top.min(other)];
            sum / weight
        };
        // Of equals the last wins, so a tie cannot lead the chain in a circle.
        let others = open.iter().copied().filter(|&other| other != top).chain(before);
        let near = others.filter(|&other| margin(other) > 0.0);
        match near.max_by(|&a, &b| margin(a).total_cmp(&margin(b))) {
            Some(next) if Some(next) != before => {
                chain.extend([top, next]);
                continue;
            }
            Some(next) => {
                for &other in open.iter().filter(|&&other| other != top && other != next) {
                    let more = sums[top.max(other)][top.min(other)];
                    let own = &mut sums[next.max(other)][next.min(other)];
                    *own = [own[0] + more[0], own[1] + more[1]];
                }
                let joined = std::mem::take(&mut members[top]);
                memory::extend(&mut members[next], joined.into_iter())?;
                chain.pop();
            }
            None => {}
        }
        open.retain(|&other| other != top);
    }
    members.iter_mut().for_each(|own| own.sort_unstable());
    Ok(members)
}

/// A member's loading is its mean χ with the others, over the root of the group's mean.
fn describe(members: Vec<u32>, rows: &[CorrelationRow]) -> Result<Group> {
    let mean_chi = |i: u32| {
        let each = members.iter().map(|&j| entry(rows, i, j));
        let [sum, weight] = each.fold([0.0; 2], |[sum, all], [rho, w]| [sum + w * rho, all + w]);
        chi((sum / weight).max(0.0))
    };
    let mut loadings = memory::collect(members.iter().map(|&j| (j, mean_chi(j))))?;
    let strength = loadings.iter().map(|own| own.1).sum::<f64>() / members.len() as f64;
    loadings.iter_mut().for_each(|own| own.1 = (own.1 / strength.sqrt()).min(1.0));
    Ok(Group { members, loadings, strength, lasts: None, support: 1.0 })
}
