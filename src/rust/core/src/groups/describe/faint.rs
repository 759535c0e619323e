//! Dependence that is too faint, or too spread out, to be a group. To take such variables for
//! independent would make the probability of their joint extremes far too small.

use crate::groups::measure::CorrelationRow;
use crate::{memory, Exec, Result, Sets};

/// How many standard errors above zero the mean correlation outside the groups must be. Independent
/// variables pass it about once in 700 fits.
pub const EVIDENCE: f64 = 3.0;

/// All the variables, if those that share no group are correlated on the whole, by an
/// `evidence` in standard errors. Otherwise, what groups and clear correlations join, where that
/// takes a correlation outside the groups.
pub fn sets(
    groups: &Sets,
    correlations: &[CorrelationRow],
    evidence: f64,
    exec: Exec,
) -> Result<Sets> {
    let d = correlations.len();
    let holders = groups.holders(d)?;
    let by_chance = (4.0 * libm::log(d as f64)).sqrt() + 1.5;
    let shares = |i: usize| {
        let mut shares = memory::filled(false, d)?;
        holders[i].iter().flat_map(|&g| groups.get(g)).for_each(|&j| shares[j as usize] = true);
        Ok(shares)
    };
    // The sum of a variable's correlations with itself and within its groups.
    let inside = exec.map(correlations.iter().enumerate(), |(i, row)| {
        let within = row.correlations.iter().zip(shares(i)?).filter(|entry| entry.1);
        Ok(1.0 + within.map(|entry| f64::from(*entry.0)).sum::<f64>())
    })?;
    let rows = exec.map(correlations.iter().enumerate(), |(i, row)| {
        let (mut sum, mut variance, mut clear) = (0.0, 0.0, Vec::new());
        for (j, _) in shares(i)?
            .into_iter()
            .enumerate()
            .filter(|&(j, shared)| !shared && row.weights[j] > 0.0)
        {
            let (correlation, weight) = (f64::from(row.correlations[j]), f64::from(row.weights[j]));
            sum += correlation;
            // Two correlations err together as far as the ends of one are correlated with those of
            // the other.
            variance += 2.0 * inside[i] * inside[j] / weight;
            if correlation * weight.sqrt() > by_chance {
                memory::push(&mut clear, j as u32)?;
            }
        }
        if !clear.is_empty() {
            memory::push(&mut clear, i as u32)?;
        }
        Ok(([sum, variance], clear))
    })?;
    let [sum, variance] = [0, 1].map(|part| rows.iter().map(|row| row.0[part]).sum::<f64>());
    let all = memory::collect(0..d as u32)?;
    if sum > evidence * variance.sqrt() {
        return Sets::from_slices([&all[..]]);
    }
    let joins = Sets::from_slices(groups.iter().chain(rows.iter().map(|row| &row.1[..])))?;
    let pieces = joins.pieces(&all)?;
    let is_faint = |piece: &&Vec<u32>| piece.iter().any(|&j| !rows[j as usize].1.is_empty());
    Sets::from_slices(pieces.iter().filter(is_faint).map(|piece| &piece[..]))
}
