//! MUSCLE (Meyer and Wintenberger, "Multivariate sparse clustering for extremes").

/// The best model at one level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    /// How many of the most frequent directions it selects.
    pub selected: usize,
    /// Its criterion divided by k, plus k / n. The level with the least score wins.
    pub score: f64,
}

/// Minus the multinomial log-likelihood of falling counts T₁ ≥ … ≥ T_r, for s = 1, …, r.
///
/// The s largest have masses of their own, and the rest, R in all, share one:
/// −log k! + Σ log Tⱼ! − Σ_{j ≤ s} Tⱼ log(Tⱼ / k) − R log(R / (k (r − s))).
pub fn deviances(counts: &[usize]) -> impl Iterator<Item = f64> + '_ {
    let log_factorial =
        |count: usize| if count < 2 { 0.0 } else { libm::lgamma(count as f64 + 1.0) };
    let mut rest: usize = counts.iter().sum();
    let k = rest as f64;
    let mut own =
        counts.iter().map(|&count| log_factorial(count)).sum::<f64>() - log_factorial(rest);
    counts.iter().enumerate().map(move |(i, &count)| {
        own -= count as f64 * (count as f64 / k).ln();
        rest -= count;
        match counts.len() - (i + 1) {
            0 => own,
            others => own - rest as f64 * (rest as f64 / (k * others as f64)).ln(),
        }
    })
}

/// Minimises AIC(s) = s + deviance over s = 1, …, r − 1. A single direction has no score.
pub fn choose(counts: &[usize], n: f64) -> Option<Choice> {
    let k = counts.iter().sum::<usize>() as f64;
    let criteria = (1..counts.len()).zip(deviances(counts)).map(|(s, fit)| (s, s as f64 + fit));
    let (selected, least) = criteria.min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Choice { selected, score: least / k + k / n })
}
