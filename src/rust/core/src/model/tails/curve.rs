//! The reduced variate y = log(1 + ξ (x − μ) / σ) / ξ of a value x.
//!
//! Under a generalised Pareto law x is passed with the chance exp(−y). Under a generalised extreme
//! value law that is the rate at which it is passed, and the chance is 1 − exp(−exp(−y)).

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    pub location: f64,
    pub scale: f64,
    pub shape: f64,
}

impl Curve {
    /// It is infinite past an end of the law.
    pub fn variate(self, value: f64) -> f64 {
        straighten((value - self.location) / self.scale, self.shape)
    }

    /// The inverse of [`Curve::variate`].
    #[inline]
    pub fn value(self, variate: f64) -> f64 {
        let bent = match self.shape == 0.0 {
            true => variate,
            false => (self.shape * variate).exp_m1() / self.shape,
        };
        self.location + self.scale * bent
    }

    /// The generalised Pareto law of the values above one.
    pub fn above(self, value: f64) -> Curve {
        let scale = (self.scale + self.shape * (value - self.location)).max(0.0);
        Curve { location: value, scale, ..self }
    }

    /// The mean of those values. It is infinite from the shape 1.
    pub fn mean_beyond(self, value: f64) -> f64 {
        match self.shape < 1.0 {
            true => value + self.above(value).scale / (1.0 - self.shape),
            false => f64::INFINITY,
        }
    }

    /// The curve that lies a `share` of the way to another.
    pub fn towards(self, other: Curve, share: f64) -> Curve {
        let between = |from: f64, to: f64| from + share * (to - from);
        Curve {
            location: between(self.location, other.location),
            scale: between(self.scale, other.scale),
            shape: between(self.shape, other.shape),
        }
    }
}

/// log(1 + θ x) / θ.
#[inline]
pub fn straighten(x: f64, theta: f64) -> f64 {
    if theta == 0.0 {
        x
    } else {
        (theta * x).max(-1.0).ln_1p() / theta
    }
}

/// Gumbel's reduced variate of a maximum that is passed with the chance `p`.
#[inline]
pub fn gumbel_variate(p: f64) -> f64 {
    -(-(-p).ln_1p()).ln()
}
