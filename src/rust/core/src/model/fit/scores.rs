//! The normal scores of a plan's columns, and the mean score of each group.

use std::sync::Arc;

use super::plan::{counted, Plan};
use super::ranks::{Ranked, Timeline};
use super::series::TimedScores;
use crate::model::Sample;
use crate::time::replicates::{Rows, Sums, PARTS};
use crate::{memory, Exec, Result};

pub struct Scores {
    pub plan: Plan,
    pub time: Arc<Timeline>,
    columns: Vec<Arc<Ranked>>,
    /// For each of the plan's factors.
    pub means: Vec<(Arc<TimedScores>, ProbeSums)>,
}

impl Scores {
    /// The sample has the plan's columns.
    pub fn new(plan: Plan, sample: &Sample, exec: Exec) -> Result<Scores> {
        let time = Arc::new(Timeline::new(sample.times)?);
        let rank = |column| Ranked::new(column, &time).map(Arc::new);
        let columns = exec.map(sample.block.columns().iter(), rank)?;
        Scores::of_ranks(plan, time, columns, exec)
    }

    /// For [`Plan::alone`].
    pub fn alone(&self, columns: &[u32], exec: Exec) -> Result<Scores> {
        let ranked = memory::collect(columns.iter().map(|&j| Arc::clone(self.column(j))))?;
        let plan = self.plan.alone(columns, self.time.rows())?;
        Scores::of_ranks(plan, Arc::clone(&self.time), ranked, exec)
    }

    fn of_ranks(
        plan: Plan,
        time: Arc<Timeline>,
        columns: Vec<Arc<Ranked>>,
        exec: Exec,
    ) -> Result<Scores> {
        let mut scores = Scores { plan, time, columns, means: Vec::new() };
        scores.means = exec.map(scores.plan.factors.iter(), |factor| {
            mean_of(
                &memory::collect(factor.probes.iter().map(|&j| &**scores.column(j)))?,
                &scores.time,
            )
        })?;
        Ok(scores)
    }

    pub fn column(&self, j: u32) -> &Arc<Ranked> {
        &self.columns[self.plan.columns.partition_point(|&other| other < j)]
    }

    /// Of three asked columns or more, the positions of the two that have the lowest mean scores in
    /// each other's highest rows.
    pub fn weakest_pair(&self) -> Result<Option<[usize; 2]>> {
        let asked = &self.plan.asked;
        let mean = |i: usize, j: usize| {
            let (rows, other) = (&self.column(asked[i]).extremes.1, self.column(asked[j]));
            let seen = || rows.iter().filter_map(|&row| other.series.get(row));
            seen().sum::<f64>() / seen().count() as f64
        };
        let at = counted(&memory::collect(0..asked.len())?)?;
        let pairs = at.iter().enumerate().flat_map(|(k, &j)| at[..k].iter().map(move |&i| [i, j]));
        let pairs = pairs.map(|[i, j]| (mean(i, j) + mean(j, i), [i, j]));
        let known = pairs.filter(|pair| asked.len() > 2 && !pair.0.is_nan());
        Ok(known.min_by(|a, b| a.0.total_cmp(&b.0)).map(|pair| pair.1))
    }

    /// The columns whose correlations must be found, for those of some that are `wanted`. If gaps
    /// or ties call for a repair, that is `all`.
    pub fn needed<'a>(&self, wanted: &'a [u32], all: &'a [u32]) -> &'a [u32] {
        if all.iter().all(|&j| self.column(j).is_plain()) {
            wanted
        } else {
            all
        }
    }
}

/// λ / √(1 − λ²), from λ². Past this cap the cells of the shock would show.
pub fn strength(explained: f64) -> f64 {
    let explained = explained.min(0.999);
    (explained / (1.0 - explained)).sqrt()
}

/// Sums over the rows of the probes' mean square, mean product and squared mean.
pub struct ProbeSums {
    squares: Sums,
    products: Sums,
    means: Sums,
}

impl ProbeSums {
    /// As if the mean correlation of so many probes were higher by a step.
    pub fn raised(&self, step: f64, probes: usize) -> ProbeSums {
        let raise = |sums: &Sums, step: f64| {
            std::array::from_fn(|part| sums[part] + step * self.squares[part])
        };
        ProbeSums {
            products: raise(&self.products, step),
            means: raise(&self.means, step * (1.0 - 1.0 / probes as f64)),
            ..*self
        }
    }

    /// The mean correlation of two probes, and the variance of their mean.
    pub fn of(&self, rows: Rows) -> [f64; 2] {
        let rows = if rows.total(&self.squares) > 0.0 { rows } else { Rows::All };
        [&self.products, &self.means]
            .map(|sums| rows.total(sums) / rows.total(&self.squares).max(1e-300))
    }
}

/// The mean score in each row that has two probes or more.
fn mean_of(probes: &[&Ranked], time: &Timeline) -> Result<(Arc<TimedScores>, ProbeSums)> {
    let mut sums = memory::filled([0.0; 3], time.rows())?;
    for probe in probes {
        for (row, [count, sum, squares]) in sums.iter_mut().enumerate() {
            if let Some(z) = probe.series.get(row) {
                (*count, *sum, *squares) = (*count + 1.0, *sum + z, *squares + z * z);
            }
        }
    }
    let mut mean = memory::filled(f64::NAN, time.rows())?;
    let mut moments =
        ProbeSums { squares: [0.0; PARTS], products: [0.0; PARTS], means: [0.0; PARTS] };
    for (part, row) in (0..PARTS).flat_map(|part| time.part(part).map(move |row| (part, row))) {
        let [count, sum, squares] = sums[row];
        if count >= 2.0 {
            mean[row] = sum / count;
            moments.squares[part] += squares / count;
            moments.products[part] += (sum * sum - squares) / (count * (count - 1.0));
            moments.means[part] += mean[row] * mean[row];
        }
    }
    Ok((TimedScores::new(mean)?, moments))
}
