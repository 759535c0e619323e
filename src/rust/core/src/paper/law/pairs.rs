//! The tail dependence of each two variables under a law, on equal margins.

use super::face::Others;
use super::AsymmetricLogistic;
use crate::memory::{self, Output};
use crate::{normal, Exec, Result};

/// With V the spectral vector on equal margins of tail index 1, scaled so that each E Vⱼ is 1:
#[derive(Clone, Copy)]
pub enum Coefficient {
    /// E min(Vᵢ, Vⱼ), the limit of the chance that one is extreme if the other is.
    Chi,
    /// E √(Vᵢ Vⱼ), the tail pairwise dependence matrix of Cooley and Thibaud (2019).
    Tpdm,
}

impl Coefficient {
    /// The part of one face, in which two variables have the shares `a` and `b` of their extremes.
    fn of_face(self, dependence: f64) -> impl Fn(f64, f64) -> f64 {
        // E √(Wᵢ Wⱼ) for independent Fréchet variables of mean 1.
        let mean = libm::tgamma(1.0 - dependence / 2.0).powi(2) / libm::tgamma(1.0 - dependence);
        move |a, b| match self {
            _ if dependence == 1.0 => 0.0,
            Coefficient::Chi => {
                a.min(b) - Others { top: a.max(b), q: 1.0, alpha: dependence }.rise(a.min(b))
            }
            Coefficient::Tpdm => (a * b).sqrt() * mean,
        }
    }

    /// Under the Hüsler–Reiss law, for an entry of its variogram.
    pub fn of_variogram(self, gamma: f64) -> f64 {
        match self {
            Coefficient::Chi => 2.0 * normal::tail(gamma.sqrt() / 2.0),
            Coefficient::Tpdm => (-gamma / 8.0).exp(),
        }
    }

    /// The matrix of a law. A variable in no face has NaN.
    pub fn of_law(self, law: &AsymmetricLogistic, out: Output, exec: Exec) -> Result<()> {
        let mut totals = memory::filled(0.0, law.holders.len())?;
        for face in &law.faces {
            face.members.iter().zip(face.loadings).for_each(|(&j, a)| totals[j as usize] += a);
        }
        exec.fill_columns(out, |j, out| {
            let zero = |total: &f64| if total.min(totals[j]) > 0.0 { 0.0 } else { f64::NAN };
            let mut column = memory::collect(totals.iter().map(zero))?;
            for face in law.holders[j].iter().map(|&g| &law.faces[g]) {
                let own = face.loadings[face.members.partition_point(|&i| (i as usize) < j)];
                let part = self.of_face(face.dependence);
                for (&i, loading) in face.members.iter().zip(face.loadings) {
                    column[i as usize] += part(own / totals[j], loading / totals[i as usize]);
                }
            }
            column[j] = 1.0 + zero(&totals[j]);
            memory::write(out, column.into_iter().map(|value| value.clamp(0.0, 1.0)));
            Ok(())
        })
    }
}
