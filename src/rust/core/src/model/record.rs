//! What the record says of a question. The margins have put its columns in order, and a question
//! reads only as far down them as it must.

use super::episodes::rows_needed;
use super::severity::{Clock, Known, Severities};
use super::{Beyond, JointModel, Question, Units};
use crate::time::replicates::Rows;
use crate::{memory, normal, sort, Exec, Result};

pub struct Record<'a> {
    model: &'a JointModel<'a>,
    /// Of each variable in each row.
    rarities: Vec<Vec<f64>>,
    /// The rows that have every variable.
    complete: Known<'a>,
}

/// A column, and a value or a rarity of it.
type Limit = (usize, f64);

impl<'a> Record<'a> {
    pub fn new(model: &'a JointModel<'a>, clock: Option<&Clock>, exec: Exec) -> Result<Self> {
        let columns = model.margins.iter().zip(model.data.columns());
        let rarities = exec.map(columns, |(margin, column)| margin.rarities(column))?;
        let is_complete = |row: usize| rarities.iter().all(|own| !own[row].is_nan());
        let complete = Known::new(&is_complete, model.times, clock)?;
        Ok(Record { model, rarities, complete })
    }

    /// No row can be counted above a quantile that lies among tied largest values.
    pub fn can_count(&self, question: &Question) -> bool {
        question.units == Units::Data
            || self.model.margins.iter().all(|margin| margin.beyond == Beyond::Tail)
    }

    /// Hands `read` the severities of a question's event, which is at the level 1. Other levels
    /// multiply its rarities above.
    pub fn with_severities<T>(
        &self,
        question: &Question,
        read: impl FnOnce(&Severities) -> Result<T>,
    ) -> Result<T> {
        let given = (!question.given.is_empty()).then(|| self.given(question)).transpose()?;
        read(&self.severities(question, given.as_ref().unwrap_or(&self.complete))?)
    }

    /// The level is lowered until the episodes have all that they read.
    fn severities<'b>(&self, question: &Question, known: &'b Known<'b>) -> Result<Severities<'b>> {
        let rarities = |limits: &[Limit]| self.rarities(limits, question);
        let (above, below) = (rarities(&question.above)?, rarities(&question.below)?);
        let given = self.values(&question.given, question)?;
        let mut shares = memory::filled(0.0, above.len())?;
        let mut severity = |row: usize| {
            let share = |&(j, limit): &Limit| self.rarities[j][row] / limit;
            if !self.is_asked(row, &given) || below.iter().any(|limit| share(limit) > 1.0) {
                return f64::NEG_INFINITY;
            }
            shares.iter_mut().zip(&above).for_each(|(own, limit)| *own = share(limit));
            *shares.select_nth_unstable_by(question.at_least - 1, sort::falling).1
        };
        let (mut level, mut needed) = (1.0, None);
        loop {
            let passes = |&(j, limit): &Limit, row: usize| self.rarities[j][row] > level * limit;
            let (rows, is_all) = self.candidates(&above, question.at_least, passes)?;
            let floor = if is_all { f64::NEG_INFINITY } else { level };
            let rows = rows.into_iter().map(|row| (severity(row), row));
            let rows = memory::gather(rows.filter(|row| row.0 > floor))?;
            if is_all || rows.len() > *needed.get_or_insert(rows_needed(known, rows.len())) {
                return Ok(Severities { known, rows });
            }
            level *= 0.8;
        }
    }

    /// Some rows that include each in which so many `limits` are passed, and whether they include
    /// all complete ones. Of d limits, such a row passes one of any d − `at_least` + 1, so those
    /// that are passed least are read (Fagin, Lotem and Naor, 2003).
    fn candidates(
        &self,
        limits: &[Limit],
        at_least: usize,
        passes: impl Fn(&Limit, usize) -> bool,
    ) -> Result<(Vec<usize>, bool)> {
        let mut tops = memory::collect(limits.iter().map(|limit| {
            let falling = self.model.margins[limit.0].rows();
            let count = falling.partition_point(|&row| passes(limit, row));
            (limit, &falling[..count], count == falling.len())
        }))?;
        sort::by_key(&mut tops, |top| top.1.len())?;
        let (tops, mut rows) = (&tops[..=limits.len() - at_least], Vec::new());
        for (i, (_, top, _)) in tops.iter().enumerate() {
            let is_new = |&row: &usize| !tops[..i].iter().any(|earlier| passes(earlier.0, row));
            memory::reserve(&mut rows, top.len())?;
            rows.extend(top.iter().copied().filter(is_new));
        }
        Ok((rows, tops.iter().any(|top| top.2)))
    }

    /// The rarity with which each variable passed a level of those severities. Ties and chance make
    /// that differ from the level times its own.
    pub fn passed(&self, question: &Question, level: f64) -> Result<Vec<Limit>> {
        memory::collect(self.rarities(&question.above, question)?.into_iter().map(|(j, limit)| {
            let margin = &self.model.margins[j];
            let count = margin.rows().partition_point(|&row| self.rarities[j][row] / limit > level);
            (j, margin.rarity_of_count(count, Rows::All))
        }))
    }

    /// The number of rows in which its event happened.
    pub fn observed(&self, question: &Question) -> Result<f64> {
        let values = |limits: &[Limit]| self.values(limits, question);
        let (above, below) = (values(&question.above)?, values(&question.below)?);
        let given = values(&question.given)?;
        let passes = |limit: &Limit, row: usize| self.passes(limit, row);
        let happened = |&&row: &&usize| {
            self.is_asked(row, &given)
                && above.iter().filter(|limit| passes(limit, row)).count() >= question.at_least
                && !below.iter().any(|limit| passes(limit, row))
        };
        Ok(self.candidates(&above, question.at_least, passes)?.0.iter().filter(happened).count()
            as f64)
    }

    /// In the `count` highest rows of each variable above, the standard deviation of the normal
    /// scores of the others. This is the least, which is near 1 if extremes leave the others free.
    pub fn least_spread(&self, question: &Question, count: usize) -> f64 {
        let variance = |j: usize, other: usize| {
            let rarities =
                self.model.margins[j].rows().iter().map(|&row| self.rarities[other][row]);
            let scores = rarities.filter(|own| !own.is_nan()).take(count);
            let [n, sum, squares] = scores
                .map(|rarity| normal::score_of_log(-rarity))
                .fold([0.0; 3], |[n, sum, squares], z| [n + 1.0, sum + z, squares + z * z]);
            ((squares - sum * sum / n) / (n - 1.0)).max(0.0)
        };
        let variables = || question.above.iter().map(|limit| limit.0);
        let sums =
            variables().map(|j| variables().filter(|&i| i != j).map(|i| variance(j, i)).sum());
        (sums.fold(f64::MAX, f64::min) / (question.above.len() - 1) as f64).sqrt()
    }

    fn given(&self, question: &Question) -> Result<Known<'a>> {
        let given = self.values(&question.given, question)?;
        let rows = self.candidates(&given, given.len(), |limit, row| self.passes(limit, row))?.0;
        let rows = rows.into_iter().filter(|&row| self.is_asked(row, &given));
        Ok(Known::of_rows(rows, self.model.times))
    }

    fn passes(&self, &(j, value): &Limit, row: usize) -> bool {
        self.model.data.columns()[j].get(row) > value
    }

    /// Whether a row is complete, and above the `given` values.
    fn is_asked(&self, row: usize, given: &[Limit]) -> bool {
        let has_gaps = self.complete.size < self.model.times.len();
        !(has_gaps && self.rarities.iter().any(|own| own[row].is_nan()))
            && given.iter().all(|limit| self.passes(limit, row))
    }

    /// Some limits of a question as rarities, which are finite and above zero.
    fn rarities(&self, limits: &[Limit], question: &Question) -> Result<Vec<Limit>> {
        memory::collect(limits.iter().map(|&limit| {
            (limit.0, self.model.rarity(limit, question.units, Rows::All).clamp(1e-9, 1e9))
        }))
    }

    /// The same as values of the data. A quantile is the record's own.
    fn values(&self, limits: &[Limit], question: &Question) -> Result<Vec<Limit>> {
        memory::collect(limits.iter().map(|&(j, value)| match question.units {
            Units::Data => (j, value),
            Units::Quantile => (j, self.model.margins[j].observed(value)),
            Units::Rarity => (j, self.model.margins[j].observed(-(-value).exp_m1())),
        }))
    }
}
