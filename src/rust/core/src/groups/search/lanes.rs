//! The inner loops of the fit, for groups that are held with their zeros.

use multiversion::multiversion;

const LANES: usize = 8;

#[multiversion(targets("x86_64+avx+avx2"))]
pub fn subtract(row: &mut [f32], own: f32, loadings: &[f32]) {
    row.iter_mut().zip(loadings).for_each(|(residual, w)| *residual -= own * w);
}

/// As [`super::factorisation::Factorisation::sums`]. The lanes are the same on every processor, and
/// so is the result.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn sums(loadings: &[f32], weights: &[f32], residuals: &[f32]) -> [f32; 3] {
    let (size, mut lanes) = (loadings.len(), [[0f32; LANES]; 3]);
    let (weights, residuals, whole) = (&weights[..size], &residuals[..size], size - size % LANES);
    for start in (0..whole).step_by(LANES) {
        let (w, weight, residual) =
            (run(loadings, start), run(weights, start), run(residuals, start));
        for lane in 0..LANES {
            let weighted = weight[lane] * w[lane];
            lanes[0][lane] += weighted * residual[lane];
            lanes[1][lane] += weighted * w[lane];
            lanes[2][lane] += if weighted > 0.0 { 1.0 } else { 0.0 };
        }
    }
    let mut sums = [0.0; 3];
    for at in whole..size {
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

#[inline(always)]
fn run(values: &[f32], start: usize) -> &[f32; LANES] {
    values[start..start + LANES].try_into().expect("the run has that length")
}
