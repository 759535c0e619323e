//! Straight lines through uneven points, with a guide table (Chen and Asau, 1974) to find the line.

use crate::{memory, Result};

/// The guide cuts each doubling of 1 + |x| into 2⁶ parts, which few points share. All that lies
/// beyond ten doublings is one part.
const BITS: u32 = 6;
const PARTS: usize = 10 << BITS;

/// A rising function. Its outer lines go on past both ends.
pub struct Lines {
    points: Vec<[f64; 2]>,
    /// For each part, how many inner points lie in the parts before it.
    guide: Vec<u32>,
}

#[inline]
fn part_of(x: f64) -> usize {
    let bits = (1.0 + x.abs()).to_bits().wrapping_sub(1f64.to_bits());
    let outwards = (bits >> (f64::MANTISSA_DIGITS - 1 - BITS)).min(PARTS as u64) as usize;
    if x < 0.0 {
        PARTS - outwards
    } else {
        PARTS + outwards
    }
}

impl Lines {
    /// There are at least two `points`, and they rise.
    pub fn through(points: Vec<[f64; 2]>) -> Result<Lines> {
        let mut guide = memory::filled(0, 2 * PARTS + 2)?;
        points[1..points.len() - 1].iter().for_each(|point| guide[part_of(point[0]) + 1] += 1);
        let mut total = 0;
        for count in &mut guide {
            total += *count;
            *count = total;
        }
        Ok(Lines { points, guide })
    }

    /// A search of all the points.
    pub fn inverse(&self, y: f64) -> f64 {
        let i = self.points[1..self.points.len() - 1].partition_point(|point| point[1] < y);
        let [[x0, y0], [x1, y1]] = [self.points[i], self.points[i + 1]];
        x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    }

    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let [start, end] = [0, 1].map(|next| self.guide[part_of(x) + next] as usize);
        let i = start + self.points[start + 1..=end].partition_point(|point| point[0] < x);
        let [[x0, y0], [x1, y1]] = [self.points[i], self.points[i + 1]];
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    }
}

#[test]
fn the_guide_finds_the_line_that_a_search_does() {
    // These crowd at zero, and reach far past the guide.
    let points: Vec<_> = (-99..100).map(|i| [f64::from(i).powi(5) / 1e5, i.into()]).collect();
    let swapped = Lines::through(points.iter().map(|&[x, y]| [y, x]).collect()).unwrap();
    let lines = Lines::through(points.clone()).unwrap();
    let between = (-1500..1500).map(|i| (f64::from(i) / 100.0).sinh());
    for x in between.chain(points.iter().map(|point| point[0])) {
        assert_eq!(lines.at(x), swapped.inverse(x));
    }
    assert!(lines.at(f64::NAN).is_nan() && lines.at(f64::INFINITY) == f64::INFINITY);
}
