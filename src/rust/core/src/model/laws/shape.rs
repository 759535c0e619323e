//! The shapes from which the curves of a link start, and how likely each is before any data.

use std::f64::consts::{FRAC_2_PI, LN_2};

use super::residual::{gumbel, sinh, student, Family};
use super::stable;
use crate::{memory, Result};

/// The first parameter of every shape is the log of its strength, λ / √(1 − λ²) for the loading λ
/// of a Gaussian link that is about as close. Some have one or two more.
pub const OWN: usize = 4;
/// The last is Fisher's z of the mean correlation of the residuals, for the shapes that allow any.
pub const FISHER: usize = OWN - 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Gaussian,
    /// The logistic law of the negated variables (Ledford and Tawn, 1997).
    Inverted,
    /// A shock whose effect levels off, as in Clayton's and Frank's laws. The second parameter is
    /// the log of how quickly.
    Frailty,
    /// A normal shock beside Student residuals with so many degrees of freedom, as in a factor
    /// model of returns. Each variable's extremes are its own, and in the end independent.
    HeavyNoise(usize),
    /// The same with a shock of Tukey's g-and-h law (Hoaglin, 1985), which may be as heavy. The
    /// other parameters are its skewness g, and the log of the shape h of its tails.
    HeavySum(usize),
    /// With so many degrees of freedom.
    Student(usize),
    /// Members of one strength with independent residuals have the logistic law (Stephenson, 2003).
    Logistic,
    /// A Gaussian link whose shock turns exponential, which gives Hüsler and Reiss's law in the
    /// limit (Krupskii, Huser and Genton, 2018). The other parameters are the log of that slope and
    /// the rarity at which it sets in, which is expected near this number.
    Exponential(u8),
    /// The larger of a Gaussian part and a part that lasts (Wadsworth and Tawn, 2012). The other
    /// parameters are the log odds of the second's share, and the log of its spread.
    MaxMixture,
    /// A shock that scales correlated normal residuals, as turmoil does. The first parameter skews
    /// it. The next two are the logs of the spreads of its lognormal and its Fréchet factor.
    ScaleMixture,
    /// An exponential shock beside correlated exponential residuals (Huser and Wadsworth, 2019). It
    /// lasts if it is the stronger.
    HuserWadsworth,
    /// The larger of a logistic part and a part of the variable's own (Tawn, 1990). The other
    /// parameter is the log odds of the first's share.
    AsymmetricLogistic,
    /// A Gaussian link plus a shock with a Pareto tail, which in the end leaves the noise no say.
    /// The other parameters are the log of its shape, and the rarity at which it equals the noise.
    Pareto,
}

impl Shape {
    /// `link_shapes` in R names them in this order.
    pub const ALL: [Shape; 20] = [
        Shape::Gaussian,
        Shape::Inverted,
        Shape::Frailty,
        Shape::HeavyNoise(5),
        Shape::HeavyNoise(3),
        Shape::HeavySum(5),
        Shape::HeavySum(3),
        Shape::Student(16),
        Shape::Student(8),
        Shape::Student(4),
        Shape::Student(2),
        Shape::Logistic,
        Shape::Exponential(1),
        Shape::Exponential(3),
        Shape::Exponential(5),
        Shape::MaxMixture,
        Shape::ScaleMixture,
        Shape::HuserWadsworth,
        Shape::AsymmetricLogistic,
        Shape::Pareto,
    ];

    /// Its prior weight. A family's is shared among its members in the list. The Gaussian has most,
    /// since others can mimic it within the data and then overstate it far out.
    pub fn weight(self) -> f64 {
        match self {
            Shape::Gaussian => 8.0,
            Shape::Logistic | Shape::MaxMixture | Shape::AsymmetricLogistic => 3.0,
            Shape::Inverted | Shape::Frailty | Shape::ScaleMixture => 2.0,
            _ => 1.0,
        }
    }

    /// The prior mean and standard deviation of each parameter, given the strength of the bulk.
    /// Each is wide enough for the strengths, shares and tails that are met in practice, and no
    /// wider.
    pub fn prior(self, strength: f64) -> [[f64; 2]; OWN] {
        let (first, unused) = ([strength.ln(), 0.7], [0.0, 1.0]);
        let fisher = (strength * strength / (1.0 + strength * strength)).atanh();
        match self {
            Shape::Frailty => [first, [0.0, 1.0], unused, unused],
            Shape::HeavySum(_) => [first, [0.3, 0.4], [-2.0, 1.0], unused],
            Shape::Exponential(onset) => [first, [0.0, 0.7], [f64::from(onset), 1.0], unused],
            Shape::Pareto => [first, [-0.7, 0.4], [3.0, 1.5], unused],
            Shape::MaxMixture => {
                [[strength.ln() - 1.0, 1.0], [-1.0, 1.0], [-0.8, 0.5], [0.6 * fisher + 0.01, 0.3]]
            }
            Shape::ScaleMixture => [[-2.0, 1.5], [-1.5, 0.7], [-2.3, 0.9], [fisher + 0.01, 0.3]],
            Shape::AsymmetricLogistic => [[0.7, 0.7], [0.0, 1.2], unused, unused],
            Shape::HuserWadsworth => [[-0.3, 0.5], unused, unused, [0.6 * fisher + 0.01, 0.3]],
            _ => [first, unused, unused, unused],
        }
    }

    /// Whether its dependence fades for any strength.
    pub fn fades(self) -> bool {
        matches!(self, Shape::Gaussian | Shape::Inverted | Shape::Frailty | Shape::HeavyNoise(_))
    }

    /// Whether its residuals are correlated on the whole.
    pub fn has_correlation(self) -> bool {
        matches!(self, Shape::ScaleMixture | Shape::HuserWadsworth | Shape::MaxMixture)
    }

    /// How many of its [`OWN`] parameters it uses.
    pub fn size(self) -> usize {
        match self {
            Shape::Exponential(_) | Shape::MaxMixture | Shape::ScaleMixture | Shape::Pareto => 3,
            Shape::HeavySum(_) => 3,
            Shape::Frailty | Shape::AsymmetricLogistic => 2,
            _ => 1,
        }
    }

    pub fn family(self) -> Family {
        match self {
            Shape::Gaussian
            | Shape::Exponential(_)
            | Shape::MaxMixture
            | Shape::ScaleMixture
            | Shape::Pareto => Family::Normal,
            Shape::Logistic
            | Shape::Frailty
            | Shape::HuserWadsworth
            | Shape::AsymmetricLogistic => Family::Gumbel,
            Shape::Inverted => Family::Reversed,
            Shape::HeavyNoise(df) | Shape::HeavySum(df) => Family::Student(df),
            Shape::Student(df) => Family::Student(df + 1),
        }
    }

    /// The location and the scale at each of some shocks, for a member that is `relative` times as
    /// strong as the usual one.
    pub fn curves(self, own: [f64; OWN], relative: f64, shocks: &[f64]) -> Result<Vec<[f64; 2]>> {
        let (strength, gumbel) = (own[0].exp() * relative, gumbel()?);
        let rest = strength.hypot(1.0).recip();
        let loading = strength * rest;
        let each =
            |curves: &dyn Fn(f64) -> [f64; 2]| memory::collect(shocks.iter().map(|&s| curves(s)));
        match self {
            Shape::Gaussian | Shape::HeavyNoise(_) => each(&|shock| [strength * shock, 1.0]),
            Shape::Logistic | Shape::Inverted => {
                // Kendall's τ is 1 − α, as for a Gaussian pair with this loading.
                let stable = stable::Log::new(FRAC_2_PI * (loading * loading).acos())?;
                let sign = if self == Shape::Logistic { 1.0 } else { -1.0 };
                each(&|shock| [sign * stable.value(sign * shock), 1.0])
            }
            Shape::Frailty => {
                let rate = own[1].exp();
                each(&|shock| match rate * shock {
                    s if s > 0.0 => [FRAILTY * strength * s.ln_1p() / rate, 1.0],
                    s => [FRAILTY * strength * (s - s * s / 2.0) / rate, 1.0],
                })
            }
            Shape::HeavySum(_) => {
                let (skew, heavy) = (own[1], own[2].exp().min(HEAVIEST));
                each(&|shock| {
                    let skewed = if skew == 0.0 { shock } else { (skew * shock).exp_m1() / skew };
                    [strength * skewed * (heavy * shock * shock / 2.0).exp(), 1.0]
                })
            }
            Shape::Student(df) => {
                let (law, df) = (student(df)?, df as f64);
                each(&|shock| {
                    let t = sinh(law.value(shock));
                    [strength * t, df.sqrt().hypot(t) / (df + 1.0).sqrt()]
                })
            }
            Shape::Exponential(_) => {
                let slope = own[1].exp() * relative;
                each(&|shock| {
                    [strength * shock + slope * softplus(gumbel.value(shock) - own[2], 0.5), 1.0]
                })
            }
            Shape::Pareto => {
                let heavy = own[1].exp().min(HEAVIEST);
                each(&|shock| {
                    [
                        strength * shock
                            + relative * (heavy * (gumbel.value(shock) - own[2])).exp(),
                        1.0,
                    ]
                })
            }
            Shape::ScaleMixture => {
                let [normal, heavy] = [own[1].exp(), own[2].exp().min(HEAVIEST)];
                each(&|shock| {
                    let scale = (normal * shock + heavy * gumbel.value(shock)).exp();
                    [strength * scale, scale]
                })
            }
            Shape::AsymmetricLogistic => {
                let alpha = FRAC_2_PI * (1.0 + (-2.0 * own[0]).exp()).recip().acos();
                let (stable, odds) = (stable::Log::new(alpha)?, own[1] + 2.0 * relative.ln());
                each(&|shock| {
                    // Both parts are Gumbel given the shock. Their larger is taken for one too,
                    // whose scale is that of the logistic part once this is twice the other.
                    let exponent = alpha * stable.value(shock) + odds;
                    let share = (1.0 + ((LN_2 - exponent) / (2.0 * TURN)).exp()).recip();
                    [softplus(exponent, (1.0 + alpha) / 2.0), 1.0 - share * (1.0 - alpha)]
                })
            }
            Shape::HuserWadsworth => each(&|shock| [strength * gumbel.value(shock), 1.0]),
            Shape::MaxMixture => {
                let (log_share, spread) =
                    (2.0 * relative.ln() - (-own[1]).exp().ln_1p(), own[2].exp());
                each(&|shock| {
                    let (body, lasting) =
                        (loading * shock, gumbel.score(gumbel.value(shock) + log_share.min(0.0)));
                    let share = (1.0 + ((body - lasting) / TURN).exp()).recip();
                    // A step on the Gumbel scale is about 1 / z on the normal one.
                    let scale = (1.0 - share) * rest + share * spread / lasting.hypot(1.0);
                    [body + softplus(lasting - body, TURN), scale]
                })
            }
        }
    }
}

/// One part of a shape takes over from another within about this width of a normal score, which two
/// cells of the fit can show. On the Gumbel scale that is twice as wide.
const TURN: f64 = 0.15;
/// A heavier Pareto shock would overflow at the rarest levels.
const HEAVIEST: f64 = 0.9;
/// A Gumbel residual has this standard deviation, π / √6.
const FRAILTY: f64 = 1.28;

/// max(x, 0), with its corner rounded over a width.
fn softplus(x: f64, width: f64) -> f64 {
    x.max(0.0) + width * (-x.abs() / width).exp().ln_1p()
}
