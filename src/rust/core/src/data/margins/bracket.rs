//! An order statistic of a column, from the few values near it.

use super::mask::{above, pick};
use crate::{memory, sort, Column, Exec, Result};

/// Two values that an order statistic is known to lie between, or on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    pub lower: f64,
    pub upper: f64,
}

/// What a bracket finds in some rows. Both parts add up over blocks.
#[derive(Clone, Default)]
pub struct Catch {
    /// The number of values at its upper end or higher.
    pub beyond: usize,
    /// The values strictly inside it.
    pub inside: Vec<f64>,
}

/// The catch of each bracket, from one read of the column.
pub fn catch(column: &Column, brackets: &[Bracket], exec: Exec) -> Result<Vec<Catch>> {
    let is_open = |bracket: &&Bracket| bracket.lower < bracket.upper;
    let lowest = brackets.iter().filter(is_open).fold(f64::INFINITY, |low, b| b.lower.min(low));
    let mut catches = memory::filled(Catch::default(), brackets.len())?;
    column.scan(exec, |values| {
        pick(values, above, lowest, |_, picked| {
            for (bracket, catch) in brackets.iter().zip(&mut catches).filter(|b| is_open(&b.0)) {
                catch.beyond += picked.iter().filter(|&&value| value >= bracket.upper).count();
                let is_inside =
                    |value: &&f64| (bracket.lower < **value) & (**value < bracket.upper);
                memory::reserve(&mut catch.inside, picked.len())?;
                catch.inside.extend(picked.iter().filter(is_inside));
            }
            Ok(())
        })
    })?;
    Ok(catches)
}

impl Bracket {
    /// The `rank`-th largest value, counting from 1, given the catch in all rows.
    pub fn resolve(self, rank: f64, beyond: f64, inside: &[f64]) -> Result<f64> {
        Ok(if rank <= beyond {
            self.upper
        } else if rank > beyond + inside.len() as f64 {
            self.lower
        } else {
            let place = (rank - beyond) as usize - 1;
            *memory::copy(inside)?.select_nth_unstable_by(place, sort::falling).1
        })
    }
}
