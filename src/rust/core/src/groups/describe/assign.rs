//! The direction of an extreme row: the group that best explains its largest value.

use crate::binomial::log_likelihood_ratio;
use crate::data::extremes;
use crate::groups::measure::{Exceedances, Levels};
use crate::{memory, sort, Block, Exec, Result, Sets};

/// The log likelihood ratio at which a group explains a row, unless one high companion gives less.
/// It is that of two standard errors.
const EVIDENCE: f64 = 2.0;

struct Classifier<'a> {
    groups: &'a Sets,
    /// The groups of each column.
    holders: Vec<Vec<usize>>,
    levels: Levels,
}

impl<'a> Classifier<'a> {
    fn new(groups: &'a Sets, d: usize, levels: Levels) -> Result<Self> {
        Ok(Classifier { groups, holders: groups.holders(d)?, levels })
    }

    /// Appends the direction of a row, given its high columns, rising, with their Pareto values.
    /// Returns false if the row is not extreme.
    ///
    /// The extreme columns are taken from the largest down, until one is in a group whose other
    /// members are high more often than by chance. Of several, the least likely by chance wins.
    /// If there is none, the direction is the largest column alone.
    fn push(
        &self,
        high: &[(u32, f64)],
        is_present: impl Fn(u32) -> bool,
        out: &mut Sets,
    ) -> Result<bool> {
        let threshold = self.levels.thresholds()[0];
        let mut extremes = memory::gather(high.iter().filter(|entry| entry.1 > threshold))?;
        sort::by(&mut extremes, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)))?;
        let Some(&&(largest, _)) = extremes.first() else {
            return Ok(false);
        };
        let chance = self.levels.chance();
        let evidence = |g: usize| {
            let members = self.groups.get(g).iter();
            let is_high = |j: &&u32| high.binary_search_by_key(*j, |entry| entry.0).is_ok();
            let hits = members.clone().filter(is_high).count() - 1;
            log_likelihood_ratio(
                hits as f64,
                (members.filter(|&&j| is_present(j)).count() - 1) as f64,
                chance,
            )
        };
        let bound = EVIDENCE.min(log_likelihood_ratio(1.0, 1.0, chance));
        let mut failed = Vec::new();
        for &&(j, _) in &extremes {
            let fresh = self.holders[j as usize].iter().filter(|g| !failed.contains(*g));
            let scored = memory::gather(fresh.map(|&g| (g, evidence(g))))?;
            // Ties go by the members, so that the order of the groups does not matter.
            let members = |entry: &(usize, f64)| self.groups.get(entry.0);
            match scored.iter().max_by(|a, b| a.1.total_cmp(&b.1).then(members(b).cmp(members(a))))
            {
                Some(&(g, best)) if best >= bound => {
                    return out.push(self.groups.get(g).iter().copied()).map(|()| true);
                }
                _ => scored.iter().try_for_each(|entry| memory::push(&mut failed, entry.0))?,
            }
        }
        out.push([largest].into_iter()).map(|()| true)
    }
}

/// The extreme rows of the data, and their directions.
pub fn marked_rows(
    exceedances: &Exceedances,
    groups: &Sets,
    exec: Exec,
) -> Result<extremes::Marks> {
    let classifier = Classifier::new(groups, exceedances.ncols(), exceedances.levels)?;
    let by_row = exceedances.by_row(0..exceedances.ncols(), |exceedance| exceedance.rank)?;
    let pareto = |&(j, rank): &(u32, u32)| (j, exceedances.variable(j).size / f64::from(rank));
    exec.summarise(
        exceedances.rows.len(),
        64,
        || Ok(extremes::Marks::default()),
        |found, positions| {
            for at in positions.map(|at| at as u32) {
                let high = memory::collect(by_row.get(at).iter().map(pareto))?;
                if classifier.push(&high, |j| exceedances.is_present(j, at), &mut found.sets)? {
                    memory::push(&mut found.rows, exceedances.rows[at as usize])?;
                }
            }
            Ok(())
        },
        extremes::Marks::append,
    )
}

/// The directions of extreme rows on the Pareto scale. A zero is a missing value, which counts as
/// not high unless the fit was `pairwise`.
pub fn directions(
    extremes: &Block,
    groups: &Sets,
    levels: Levels,
    pairwise: bool,
    exec: Exec,
) -> Result<Sets> {
    let (classifier, threshold) =
        (Classifier::new(groups, extremes.ncols(), levels)?, levels.thresholds()[1]);
    exec.summarise(
        extremes.nrows(),
        extremes.rows_in_cache(),
        || Ok(Sets::default()),
        |sets, rows| {
            extremes.for_rows(rows, |_, row| {
                let high = (0..).zip(row.iter().copied()).filter(|entry| entry.1 > threshold);
                let is_present = |j: u32| !pairwise || row[j as usize] > 0.0;
                classifier.push(&memory::gather(high)?, is_present, sets).map(drop)
            })
        },
        |sets, later| sets.append(&later),
    )
}
