//! Simulators. Each tile of rows has a generator of its own, made from the seed and the tile's
//! first row, so the draws are the same on any number of threads.

use std::mem::MaybeUninit;
use std::ops::Range;

use ndarray::{linalg::general_mat_mul, Array2, ArrayView2, ArrayViewMut1};
use rand::{Rng, RngCore, SeedableRng};
use rand_distr::{Exp1, Gamma, Open01, StandardNormal};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::memory::{self, Output};
use crate::paper::law::{AsymmetricLogistic, Spectral};
use crate::paper::simplex::{project, Method};
use crate::{Error, Exec, Result, Sets};

type Generator = Xoshiro256PlusPlus;

/// One of many independent generators from a seed.
pub(crate) fn generator(seed: u64, stream: usize) -> Generator {
    Generator::seed_from_u64(SplitMix64::seed_from_u64(seed).next_u64() ^ stream as u64)
}

/// Fills the part of the output that holds some rows.
type Draw<'d> = &'d (dyn Fn(&mut Generator, Range<usize>, Output) -> Result<()> + Sync);

fn fill(out: Output, seed: u64, exec: Exec, draw: Draw) -> Result<()> {
    const TILE: usize = 512;
    exec.fill_rows(out, TILE, |rows, out| draw(&mut generator(seed, rows.start), rows, out))
}

/// A draw with P(Y > y) = y⁻ᵅ for y ≥ 1.
fn pareto(rng: &mut Generator, alpha: f64) -> f64 {
    let inverse = 1.0 / (1.0 - rng.random::<f64>());
    if alpha == 1.0 {
        inverse
    } else if alpha == 2.0 {
        inverse.sqrt()
    } else {
        inverse.powf(alpha.recip())
    }
}

fn write_finite(out: &mut Output, j: usize, first_row: usize, values: &[f64]) -> Result<()> {
    if let Some(i) = values.iter().position(|value| !value.is_finite()) {
        return Err(Error::Overflow { row: first_row + i });
    }
    memory::write(memory::column(out, j), values.iter().copied());
    Ok(())
}

fn zeros(rows: usize, columns: usize) -> Result<Array2<f64>> {
    let cells = memory::filled(0.0, rows * columns)?;
    Ok(Array2::from_shape_vec((rows, columns), cells).expect("the shape matches"))
}

/// Draws in columns, with the covariance RᵀR, where R is `root`.
fn normals(root: ArrayView2<f64>, count: usize, rng: &mut Generator) -> Result<Array2<f64>> {
    let mut white = zeros(root.nrows(), count)?;
    white.map_inplace(|value| *value = rng.sample(StandardNormal));
    let mut coloured = zeros(root.ncols(), count)?;
    general_mat_mul(1.0, &root.t(), &white, 0.0, &mut coloured);
    Ok(coloured)
}

/// Centred Gaussian rows with covariance RᵀR, where R is `root`.
pub fn gaussian(root: ArrayView2<f64>, seed: u64, out: Output, exec: Exec) -> Result<()> {
    fill(out, seed, exec, &|rng, rows, mut out| {
        for (j, values) in normals(root, rows.len(), rng)?.rows().into_iter().enumerate() {
            memory::write(memory::column(&mut out, j), values.iter().copied());
        }
        Ok(())
    })
}

/// Independent groups of `sizes` columns. Column j is `signal[j]` times its group's Pareto(1)
/// factor, plus `noise[j]` times a Pareto(2) draw of its own.
pub fn groups(
    sizes: &[usize],
    signal: &[f64],
    noise: &[f64],
    seed: u64,
    out: Output,
    exec: Exec,
) -> Result<()> {
    fill(out, seed, exec, &|rng, rows, mut out| {
        let (mut factor, mut values) =
            (memory::filled(0.0, rows.len())?, memory::filled(0.0, rows.len())?);
        let mut columns = 0..signal.len();
        for &size in sizes {
            factor.fill_with(|| pareto(rng, 1.0));
            for j in columns.by_ref().take(size) {
                for (value, factor) in values.iter_mut().zip(&factor) {
                    *value = signal[j] * factor + noise[j] * pareto(rng, 2.0);
                }
                write_finite(&mut out, j, rows.start, &values)?;
            }
        }
        Ok(())
    })
}

/// Column j is the largest of `loadings[j, l]` times independent Pareto(α) factors l.
pub fn max_linear(
    loadings: ArrayView2<f64>,
    alpha: f64,
    seed: u64,
    out: Output,
    exec: Exec,
) -> Result<()> {
    fill(out, seed, exec, &|rng, rows, mut out| {
        let mut factors = zeros(loadings.ncols(), rows.len())?;
        factors.map_inplace(|value| *value = pareto(rng, alpha));
        for (j, loadings) in loadings.rows().into_iter().enumerate() {
            exec.check()?;
            let mut values = memory::filled(0.0, rows.len())?;
            for (&loading, factor) in loadings.iter().zip(factors.rows()).filter(|l| *l.0 > 0.0) {
                for (value, factor) in values.iter_mut().zip(factor) {
                    *value = (loading * factor).max(*value);
                }
            }
            write_finite(&mut out, j, rows.start, &values)?;
        }
        Ok(())
    })
}

/// α log S for a positive stable S with E exp(−tS) = exp(−tᵅ), by Kanter's (1975) formula.
fn log_stable(rng: &mut Generator, alpha: f64) -> f64 {
    let u = std::f64::consts::PI * rng.sample::<f64, _>(Open01);
    let rest = ((1.0 - alpha) * u).sin() / rng.sample::<f64, _>(Exp1);
    let rest = if alpha < 1.0 { (1.0 - alpha) * rest.ln() } else { 0.0 };
    alpha * (alpha * u).sin().ln() - u.sin().ln() + rest
}

/// Unit Fréchet columns. Each is the largest of `own` times a draw of its own and, for each of its
/// groups, an even share of the rest times that group's logistic shock. Given a positive stable S,
/// the shock's coordinates are (S / E)ᵅ for independent exponential E (Stephenson, 2003).
pub fn logistic(
    groups: &Sets,
    dependence: &[f64],
    own: &[f64],
    seed: u64,
    out: Output,
    exec: Exec,
) -> Result<()> {
    let holders = groups.holders(out.ncols())?;
    fill(out, seed, exec, &|rng, rows, mut out| {
        let mut shocks = zeros(groups.len(), rows.len())?;
        for (mut shock, &alpha) in shocks.rows_mut().into_iter().zip(dependence) {
            shock.map_inplace(|value| *value = log_stable(rng, alpha));
        }
        let mut values = memory::filled(0.0, rows.len())?;
        for (j, holders) in holders.iter().enumerate() {
            exec.check()?;
            let own = if holders.is_empty() { 1.0 } else { own[j] };
            values.fill_with(|| own / rng.sample::<f64, _>(Exp1));
            for &g in holders {
                let share = (1.0 - own) / holders.len() as f64;
                for (value, shock) in values.iter_mut().zip(shocks.row(g)) {
                    let draw = shock - dependence[g] * rng.sample::<f64, _>(Exp1).ln();
                    *value = (share * draw.exp()).max(*value);
                }
            }
            write_finite(&mut out, j, rows.start, &values)?;
        }
        Ok(())
    })
}

/// Writes the point of the simplex whose coordinates are in proportion to the exponentials of
/// `logs`.
fn write_shares(logs: &mut [f64], mut out: ArrayViewMut1<MaybeUninit<f64>>) {
    let most = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    logs.iter_mut().for_each(|log| *log = (*log - most).exp());
    let sum: f64 = logs.iter().sum();
    out.iter_mut().zip(logs).for_each(|(slot, value)| _ = slot.write(*value / sum));
}

/// The place of a random item, from the `cumulative` sums of their weights.
fn pick(rng: &mut Generator, cumulative: &[f64]) -> usize {
    let u = (1.0 - rng.random::<f64>()) * cumulative[cumulative.len() - 1];
    cumulative.partition_point(|&sum| sum < u)
}

fn cumulate<'a>(weights: impl Iterator<Item = &'a f64>) -> Result<Vec<f64>> {
    memory::gather(weights.scan(0.0, |total, weight| {
        *total += weight;
        Some(*total)
    }))
}

/// Draws of Θ under the asymmetric logistic law. Each is the extremal function of a member of a
/// face, chosen by its loading, and divided by its sum (Dombry, Engelke and Oesting, 2016). With
/// dependence α, its coordinates are the loadings times E^(−α) for exponential E, but the chosen
/// member's E is Gamma(1 − α).
pub fn logistic_theta(law: &AsymmetricLogistic, seed: u64, out: Output, exec: Exec) -> Result<()> {
    let cumulative = cumulate(law.faces.iter().flat_map(|face| face.loadings))?;
    let members =
        law.faces.iter().flat_map(|face| (0..face.members.len()).map(move |at| (face, at)));
    let (members, d) = (memory::gather(members)?, out.ncols());
    fill(out, seed, exec, &|rng, _, mut out| {
        let mut logs = memory::filled(0.0, d)?;
        for row in out.rows_mut() {
            let (face, chosen) = members[pick(rng, &cumulative)];
            let alpha = face.dependence;
            let gamma = Gamma::new(2.0 - alpha, 1.0).expect("the shape is positive");
            // Gamma(1 − α) is Gamma(2 − α) times a power of a uniform, which would underflow.
            let own = rng.sample(gamma).ln() + rng.sample::<f64, _>(Open01).ln() / (1.0 - alpha);
            logs.fill(f64::NEG_INFINITY);
            for (at, (&j, loading)) in face.members.iter().zip(face.loadings).enumerate() {
                let ratio = alpha * (own - (-rng.sample::<f64, _>(Open01).ln()).ln());
                logs[j as usize] = loading.ln() + if at == chosen { 0.0 } else { ratio };
            }
            write_shares(&mut logs, row);
        }
        Ok(())
    })
}

/// The same under the Hüsler–Reiss law. The extremal function of variable j is exp(G − Gⱼ − Γⱼ /
/// 2), for a Gaussian vector G with the variogram Γ, whose covariance is RᵀR for the `root` R.
pub fn husler_reiss_theta(
    variogram: ArrayView2<f64>,
    root: ArrayView2<f64>,
    seed: u64,
    out: Output,
    exec: Exec,
) -> Result<()> {
    fill(out, seed, exec, &|rng, rows, mut out| {
        let mut logs = memory::filled(0.0, variogram.nrows())?;
        for (g, row) in normals(root, rows.len(), rng)?.columns().into_iter().zip(out.rows_mut()) {
            let j = rng.random_range(0..logs.len());
            for (i, log) in logs.iter_mut().enumerate() {
                *log = g[i] - g[j] - variogram[[i, j]] / 2.0;
            }
            write_shares(&mut logs, row);
        }
        Ok(())
    })
}

/// Draws of Z = π(YΘ). With `in_order`, row i uses atom i: the atoms are draws already.
pub fn z(law: &Spectral, in_order: bool, seed: u64, out: Output, exec: Exec) -> Result<()> {
    let cumulative = cumulate(law.weights.iter())?;
    fill(out, seed, exec, &|rng, rows, mut out| {
        let mut v = memory::filled(0.0, out.ncols())?;
        let mut projected = memory::filled(MaybeUninit::uninit(), out.ncols())?;
        for (row, mut out) in rows.zip(out.rows_mut()) {
            let picked = pick(rng, &cumulative);
            let atom = if in_order { row } else { picked };
            // Far below this cap the projection has stopped changing.
            let y = pareto(rng, law.alpha).min(1e300);
            for (value, column) in v.iter_mut().zip(law.atoms.columns()) {
                *value = y * column.get(atom);
            }
            project(&v, 1.0, Method::Auto, &mut projected, Exec::SERIAL)?;
            out.assign(&ndarray::aview1(&projected));
        }
        Ok(())
    })
}
