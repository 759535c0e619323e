//! The inner loops of the fit, for groups that are held with their zeros.

use multiversion::multiversion;

const LANES: usize = 8;

#[multiversion(targets("x86_64+avx+avx2"))]
pub fn subtract(row: &mut [f32], own: f32, loadings: &[f32]) {
    row.iter_mut().zip(loadings).for_each(|(residual, w)| *residual -= own * w);
}

/// As [`super::factorisation::Factorisation::sums`]. The lanes are the same on every processor, and
/// so is the result.
pub fn sums(loadings: &[f32], weights: &[f32], residuals: &[f32]) -> [f32; 3] {
    let size = loadings.len();
    let mut lanes = [[0f32; LANES]; 3];
    add_lanes(&mut lanes, loadings, weights, residuals);
    let mut sums = [0.0; 3];
    for at in size - size % LANES..size {
        let weighted = weights[at] * loadings[at];
        sums[0] += weighted * residuals[at];
        sums[1] += weighted * loadings[at];
        sums[2] += if weighted > 0.0 { 1.0 } else { 0.0 };
    }
    for (sum, [a, b, c, d, e, f, g, h]) in sums.iter_mut().zip(lanes) {
        *sum += ((a + e) + (c + g)) + ((b + f) + (d + h));
    }
    sums
}

/// If the compiler sees how the lanes are added up afterwards, it arranges them for that, and the
/// loop is several times slower.
#[multiversion(targets("x86_64+avx+avx2"))]
#[inline(never)]
fn add_lanes(lanes: &mut [[f32; LANES]; 3], loadings: &[f32], weights: &[f32], residuals: &[f32]) {
    let [mut products, mut squares, mut counts] = *lanes;
    let others = weights.chunks_exact(LANES).zip(residuals.chunks_exact(LANES));
    for (w, (weight, residual)) in loadings.chunks_exact(LANES).zip(others) {
        for lane in 0..LANES {
            let weighted = weight[lane] * w[lane];
            products[lane] += weighted * residual[lane];
            squares[lane] += weighted * w[lane];
            counts[lane] += if weighted > 0.0 { 1.0 } else { 0.0 };
        }
    }
    *lanes = [products, squares, counts];
}

/// What a pair adds to the misfit, beside a model without groups, if it counts by a `share`.
#[inline(always)]
pub fn term(residual: f32, correlation: f32, weight: f32, share: f32) -> f64 {
    let square = |r: f32| f64::from(r * r * weight * share);
    (square(residual) - square(correlation)) / 2.0
}

/// The sum of [`term`] over a row.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn misfit(row: [&[f32]; 2], weights: &[f32], shares: &[f32]) -> f64 {
    let (mut lanes, whole) = ([0.0; LANES], weights.len() - weights.len() % LANES);
    let values = row[0].chunks_exact(LANES).zip(row[1].chunks_exact(LANES));
    let factors = weights.chunks_exact(LANES).zip(shares.chunks_exact(LANES));
    for ((residual, correlation), (weight, share)) in values.zip(factors) {
        for lane in 0..LANES {
            lanes[lane] += term(residual[lane], correlation[lane], weight[lane], share[lane]);
        }
    }
    let rest = (whole..weights.len()).map(|i| term(row[0][i], row[1][i], weights[i], shares[i]));
    lanes.into_iter().chain(rest).sum()
}

/// The number of a variable's pairs within a group, of which those with a share under 1 count half.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn pairs(loadings: &[f32], weights: &[f32], shares: &[f32]) -> f64 {
    let halves = loadings.iter().zip(weights).zip(shares).map(|((&w, &weight), &share)| {
        u32::from((w > 0.0) & (weight > 0.0)) * (1 + u32::from(share == 1.0))
    });
    f64::from(halves.sum::<u32>()) / 2.0
}
