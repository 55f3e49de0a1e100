//! Rigid motions in the plane or in space, found from points and their images.

use crate::element::{Point, cross};
use nalgebra::{Isometry3, Matrix3, UnitQuaternion};

/// Points that should coincide may be this far apart, in sizes of the mesh: files may hold six digits.
pub const ROUND_OFF: f64 = 1e-5;

pub fn moved(motion: &Isometry3<f64>, point: Point) -> Point {
    motion.rotation * point + motion.translation.vector
}

/// The motion that lays one segment of the plane along another. It is a pure translation if that misses by no more
/// than `tolerance`.
pub fn between(from: [Point; 2], to: [Point; 2], tolerance: f64) -> Isometry3<f64> {
    let (old, new) = (from[1] - from[0], to[1] - to[0]);
    let angle = if (new - old).norm() <= tolerance { 0.0 } else { cross(old, new).atan2(old.dot(&new)) };
    turning(UnitQuaternion::from_scaled_axis(Point::z() * angle), from[0], to[0])
}

/// The motion with this rotation that takes one point to another.
pub fn turning(rotation: UnitQuaternion<f64>, from: Point, to: Point) -> Isometry3<f64> {
    Isometry3::from_parts((to - rotation * from).into(), rotation)
}

pub fn is_translation(motion: &Isometry3<f64>) -> bool {
    motion.rotation.imag() == Point::zeros()
}

/// The motion that takes the first point of each pair to the second, if there is one.
pub fn fit(pairs: &[[Point; 2]], tolerance: f64) -> Option<Isometry3<f64>> {
    let farthest = |from: &[Point; 2]| {
        let distance = |pair: &[Point; 2]| (pair[0] - from[0]).norm_squared();
        pairs.iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let end = farthest(pairs.first()?)?;
    let start = farthest(end).filter(|start| start[0] != end[0])?;
    let fits = |motion: &Isometry3<f64>| {
        pairs.iter().all(|&[from, to]| (moved(motion, from) - to).norm() <= tolerance)
    };
    let in_space = || {
        let normal = |pair: &[Point; 2], end_of: usize| {
            (end[end_of] - start[end_of]).cross(&(pair[end_of] - start[end_of]))
        };
        let third = pairs.iter().max_by(|a, b| normal(a, 0).norm().total_cmp(&normal(b, 0).norm()))?;
        let frame = |which: usize| {
            let (along, across) =
                ((end[which] - start[which]).normalize(), normal(third, which).try_normalize(0.0)?);
            Some(Matrix3::from_columns(&[along, across, along.cross(&across)]))
        };
        let matrix = nalgebra::Rotation3::from_matrix_unchecked(frame(1)? * frame(0)?.transpose());
        Some(turning(matrix.into(), start[0], start[1]))
    };
    let is_plane = pairs.iter().flatten().all(|point| point.z == 0.0);
    Some(between([start[0], end[0]], [start[1], end[1]], tolerance))
        .filter(fits)
        .or_else(|| in_space().filter(|_| !is_plane).filter(fits))
}
