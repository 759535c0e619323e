//! The χ of each two variables at a high level, from ranks alone.

use crate::groups::Exceedances;
use crate::memory::{self, Output};
use crate::{Exec, Result};

/// The number of rows in which two columns both have a value, and the high values of each there.
fn overlap(exceedances: &Exceedances, i: usize, j: usize) -> (f64, [f64; 2]) {
    let pair = [i, j].map(|own| &exceedances.variables[own]);
    if !pair.iter().any(|own| own.has_gaps()) {
        return (exceedances.levels.n, pair.map(|own| own.high.len() as f64));
    }
    let found = exceedances.compare(i as u32, j as u32);
    found.map_or((1.0, [0.0; 2]), |(rows, sums)| (rows, sums.map(|own| own.count)))
}

/// χ(u) = 2 − log C(u, u) / log u (Coles, Heffernan and Tawn, 1999), which is χ at any level of a
/// max-stable law, and 0 under independence. Ties and gaps can give two columns different levels u
/// and v. It is then log(C(u, v) / uv) / √(log u log v), and NaN if either has no high value.
pub fn chi(exceedances: &Exceedances, out: Output, exec: Exec) -> Result<()> {
    let by_row = exceedances.by_row(0..exceedances.ncols(), |_| ())?;
    exec.fill_columns(out, |j, out| {
        let mut joint = memory::filled(0.0, out.len())?;
        let cells = exceedances.variables[j].high.iter().flat_map(|own| by_row.get(own.at));
        cells.for_each(|cell| joint[cell.0 as usize] += 1.0);
        let chi = |(i, both): (usize, f64)| {
            let (rows, [a, b]) = overlap(exceedances, i, j);
            let [u, v, copula] = [a, b, a + b - both].map(|count| (-count / rows).ln_1p());
            match a * b > 0.0 {
                true => ((copula - (u + v)) / (u * v).sqrt()).clamp(0.0, 1.0),
                false => f64::NAN,
            }
        };
        memory::write(out, joint.into_iter().enumerate().map(chi));
        Ok(())
    })
}

/// The number of independent high values that each χ rests on.
pub fn trials(exceedances: &Exceedances, out: Output, exec: Exec) -> Result<()> {
    exec.fill_columns(out, |j, out| {
        let trials = |i: usize| {
            let [a, b] = overlap(exceedances, i, j).1;
            (a * b).sqrt() / exceedances.inflation(i as u32, j as u32)
        };
        memory::write(out, (0..exceedances.ncols()).map(trials));
        Ok(())
    })
}
