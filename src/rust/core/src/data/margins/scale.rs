//! The last step of the margins: v ↦ (v^power − floor)₊.

/// A power for all columns and a floor for each. The map never decreases, so it carries bounds
/// on a value over to bounds on its image.
#[derive(Clone, Copy)]
pub struct Scale<'a> {
    pub power: f64,
    /// Empty for no floors.
    pub floors: &'a [f64],
}

impl Scale<'_> {
    pub fn is_identity(&self) -> bool {
        self.power == 1.0 && self.floors.is_empty()
    }

    /// The image of a value of column `j`. A missing value becomes zero.
    #[inline(always)]
    pub fn apply(&self, j: usize, value: f64) -> f64 {
        let raised = if self.power == 1.0 {
            value
        } else if self.power == 2.0 {
            value * value
        } else if self.power == 0.5 {
            value.sqrt()
        } else {
            value.powf(self.power)
        };
        (raised - self.floors.get(j).unwrap_or(&0.0)).max(0.0)
    }

    /// The images of a tile of column `j`, except that missing values may stay missing.
    pub fn tile<'s>(&self, j: usize, values: &'s [f64], scratch: &'s mut Vec<f64>) -> &'s [f64] {
        if self.is_identity() {
            return values;
        }
        scratch.clear();
        scratch.extend(values.iter().map(|&value| self.apply(j, value)));
        scratch
    }
}
