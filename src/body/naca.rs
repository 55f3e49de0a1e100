//! The NACA airfoils of four and five digits, after Abbott and von Doenhoff.

use super::Outline;
use crate::element::{Point, left_of, planar};
use crate::mesh::text::quoted;
use crate::{Error, Result};
use std::f64::consts::PI;

/// The points on each side.
const POINTS: usize = 100;
/// The constants m and k₁ of the five-digit mean lines 210 to 250.
const MEAN_LINES: [[f64; 2]; 5] =
    [[0.058, 361.4], [0.126, 51.64], [0.2025, 15.957], [0.29, 6.643], [0.391, 3.23]];

/// Of unit chord. Unless it `is_blunt`, the last coefficient of the thickness closes the trailing edge.
pub fn naca(name: &str, is_blunt: bool) -> Result<Outline> {
    let digits: Option<Vec<f64>> =
        name.trim().chars().map(|digit| digit.to_digit(10).map(f64::from)).collect();
    let unknown = || {
        let fix = "give four digits such as \"2412\", or five such as \"23012\"; for other series, give a .dat file";
        Error::new(format!("{} is no NACA airfoil that hugoniot can draw", quoted(name)), fix)
    };
    // The height and the slope of the mean line.
    let (mean, thickness): (Box<dyn Fn(f64) -> [f64; 2]>, f64) = match *digits.unwrap_or_default() {
        [camber, crest, tens, units] if camber == 0.0 || crest > 0.0 => {
            let (m, p) = (0.01 * camber, 0.1 * crest);
            let mean = move |x: f64| {
                let span = if x < p { p } else { 1.0 - p };
                [m * (1.0 - ((x - p) / span).powi(2)), -2.0 * m * (x - p) / span.powi(2)]
            };
            (Box::new(mean), 0.1 * tens + 0.01 * units)
        }
        [lift, crest @ 1.0..=5.0, 0.0, tens, units] => {
            let [m, k] = MEAN_LINES[crest as usize - 1];
            let mean = move |x: f64| {
                let ahead = (x - m).min(0.0);
                [ahead.powi(3) + m.powi(3) * (1.0 - x), 3.0 * ahead.powi(2) - m.powi(3)]
                    .map(|own| own * k * lift / 12.0)
            };
            (Box::new(mean), 0.1 * tens + 0.01 * units)
        }
        _ => return Err(unknown()),
    };
    let last = if is_blunt { 0.1015 } else { 0.1036 };
    let point = |step: usize| -> Point {
        let root = (0.5 * PI * step as f64 / POINTS as f64).cos();
        let x = root * root;
        let half =
            5.0 * thickness * (0.2969 * root.abs() - x * (0.126 + x * (0.3516 - x * (0.2843 - last * x))));
        let [height, slope] = mean(x);
        planar(x, height) + left_of(planar(1.0, slope).normalize()) * (half * root.signum())
    };
    (thickness > 0.0).then_some(()).ok_or_else(unknown)?;
    Outline::of_airfoil((0..=2 * POINTS).map(point).collect(), is_blunt)
}
