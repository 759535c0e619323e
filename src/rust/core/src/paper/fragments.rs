//! A check on a selection: variables that are plainly extreme together should share a direction.

use crate::binomial::{least_chance, log_likelihood_ratio};
use crate::{memory, Exec, Result, Sets};

/// The least chance, beyond what independence gives, that one variable of a plain pair is marked
/// when the other is. Gaussian pairs of correlation 0.65 reach it at the top 2%.
const PLAIN: f64 = 0.28;
const EVIDENCE: f64 = 2.5;
/// The most pairs of marks to count. Beyond it rows are skipped, so a wide fit stays quick.
const BUDGET: f64 = 1e7;

/// The plain pairs that no selected direction holds.
#[derive(Debug, Default, PartialEq)]
pub struct Fragments {
    pub pairs: usize,
    /// The first of the plainest, and its chance beyond independence.
    pub closest: [u32; 2],
    excess: f64,
}

impl Fragments {
    fn join(&mut self, later: Fragments) {
        self.pairs += later.pairs;
        if later.excess > self.excess {
            (self.closest, self.excess) = (later.closest, later.excess);
        }
    }
}

/// `marks` holds the columns that are large in each of some extreme rows. Choosing rows for their
/// size makes independent columns look opposed, so what is found among them errs on the low side.
pub fn find(marks: &Sets, selected: &Sets, exec: Exec) -> Result<Fragments> {
    let work: f64 = marks.iter().map(|set| (set.len() * set.len() / 2) as f64).sum();
    let marks = Sets::from_slices(marks.iter().step_by((work / BUDGET) as usize + 1))?;
    let d = marks.columns().max(selected.columns());
    let (rows, directions) = (marks.holders(d)?, selected.holders(d)?);
    let by_chance = 2.0 * libm::log(d as f64) + 4.0;
    let could_show =
        |count: f64| log_likelihood_ratio(count, count, count / marks.len() as f64) > by_chance;
    // The pairs of one column with earlier ones. `joint` is zero before and after.
    let add = |found: &mut Fragments, i: usize, joint: &mut [u32], met: &mut Vec<u32>| {
        let earlier = |&row: &usize| marks.get(row).iter().take_while(|&&j| (j as usize) < i);
        for &j in rows[i].iter().flat_map(earlier) {
            met.extend((joint[j as usize] == 0).then_some(j));
            joint[j as usize] += 1;
        }
        for j in met.drain(..) {
            let hits = f64::from(std::mem::take(&mut joint[j as usize]));
            let (a, b) = (rows[i].len() as f64, rows[j as usize].len() as f64);
            let (trials, chance) = (a.max(b), a.min(b) / marks.len() as f64);
            if hits <= (PLAIN + chance * (1.0 - PLAIN)) * trials {
                continue;
            }
            let excess = (least_chance(hits, trials, EVIDENCE) - chance) / (1.0 - chance);
            let is_shared =
                || directions[i].iter().any(|&set| selected.get(set).binary_search(&j).is_ok());
            if excess > PLAIN
                && log_likelihood_ratio(hits, trials, chance) > by_chance
                && !is_shared()
            {
                found.join(Fragments { pairs: 1, closest: [j, i as u32], excess });
            }
        }
    };
    exec.summarise(
        d,
        d / 32 + 1,
        || Ok(Fragments::default()),
        |found, columns| {
            let (mut joint, mut met) = (memory::filled(0, d)?, memory::with_capacity(d)?);
            for i in columns.filter(|&i| could_show(rows[i].len() as f64)) {
                add(found, i, &mut joint, &mut met);
            }
            Ok(())
        },
        |found, later| {
            found.join(later);
            Ok(())
        },
    )
}
