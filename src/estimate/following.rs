//! Moves a 2D mesh with its shocks.
//!
//! A goal's error swings as a shock crosses thin layers, so on a fixed mesh its derivative does not fall with their
//! thickness. On a mesh that goes with the shock, it does.

use crate::element::{Point, lagrange};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::corners::CORNER;
use crate::mesh::{Mesh, blend};
use nalgebra::Matrix3;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A layer is at least so many times as long as thick, and ln ρ changes by the second across one that holds a shock.
const ASPECT: f64 = 4.0;
const JUMP: f64 = 0.003;
/// A direction in which the density has less than this share of its squared gradient tells no shift.
const DAMPING: f64 = 0.01;

/// A cell's part in the least squares of δρ + v·∇ρ, over ρ.
struct Sample {
    centre: Point,
    radius: f64,
    squares: Matrix3<f64>,
    products: Point,
}

fn sample(system: &System, [before, after]: [&Unknowns; 2], cell: usize) -> Option<Sample> {
    let (mesh, space) = (system.space.mesh, &system.space);
    let [length, thickness] = mesh.cells[cell].extents();
    (length > ASPECT * thickness
        && !mesh.is_wall_layer(cell)
        && system.viscosity(cell).iter().any(|&own| own > 0.0))
    .then_some(())?;
    let [old, new] = [before, after].map(|own| space.values(&own.cells, cell));
    let mut sample = Sample {
        centre: mesh.centre(cell),
        radius: 0.5 * length,
        squares: Matrix3::zeros(),
        products: Point::zeros(),
    };
    let (slopes, points) = (system.lifted(cell, &before.around(mesh, cell)), &space.cells[cell].points);
    for (index, point) in points.iter().enumerate() {
        let slope = Point::from(slopes[index].map(|along| along[0] / old[index][0]));
        sample.squares += slope * slope.transpose() * point.area;
        sample.products += slope * ((1.0 - new[index][0] / old[index][0]) * point.area);
    }
    let area: f64 = points.iter().map(|point| point.area).sum();
    (sample.squares.trace() * thickness.powi(2) > JUMP.powi(2) * area).then_some(sample)
}

/// For each vertex on the boundary or in a wall's layers, what takes a shift to the part that it may make.
fn guides(mesh: &Mesh) -> BTreeMap<usize, Matrix3<f64>> {
    let mut guides = BTreeMap::new();
    for (face, _) in mesh.boundary_faces() {
        for vertex in mesh.faces[face].vertices {
            let normal = mesh.face_point(face, mesh.along_face(face, [vertex; 2], 0.0)).1;
            let guide = guides.entry(vertex).or_insert(Matrix3::identity());
            let barred = (*guide * normal).try_normalize(CORNER).unwrap_or_default();
            *guide -= barred * barred.transpose();
        }
    }
    let layers = (0..mesh.cells.len()).filter(|&cell| mesh.is_wall_layer(cell));
    guides
        .extend(layers.flat_map(|cell| &mesh.cells[cell].vertices).map(|&vertex| (vertex, Matrix3::zeros())));
    guides
}

/// The system's mesh, moved as its shocks have between two flows. Its boundary only slides, and stays at its corners and at
/// the `pinned` points. `None` if no layers hold a shock.
pub fn with_shocks(system: &System, flows: [&Unknowns; 2], pinned: &[Point]) -> Option<Mesh> {
    let mesh = system.space.mesh;
    let samples: Vec<Sample> =
        (0..mesh.cells.len()).into_par_iter().filter_map(|cell| sample(system, flows, cell)).collect();
    samples.first()?;
    let guides = guides(mesh);
    let fixed: Vec<Point> = mesh
        .corners()
        .into_iter()
        .map(|vertex| mesh.vertices[vertex])
        .chain(pinned.iter().copied())
        .collect();
    let shift = |&point: &Point| {
        let (mut squares, mut products, mut nearest) = (Matrix3::zeros(), Point::zeros(), f64::INFINITY);
        for own in &samples {
            let distance = (own.centre - point).norm_squared();
            let weight = (distance + own.radius.powi(2)).powi(-3);
            (squares, products) = (squares + own.squares * weight, products + own.products * weight);
            nearest = nearest.min(distance - 1.5 * own.radius.powi(2));
        }
        let free =
            (squares + Matrix3::identity() * (DAMPING * squares.trace())).try_inverse().unwrap_or_default()
                * products;
        // From 0 at a squared distance of 0 to 1 in the shocks.
        let share =
            |distance: f64| if distance > 0.0 { distance / (distance + nearest.max(0.0)) } else { 0.0 };
        let near =
            guides.iter().map(|(&vertex, guide)| ((mesh.vertices[vertex] - point).norm_squared(), guide));
        let guided = near
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(free, |(distance, guide)| (guide * free).lerp(&free, share(distance)));
        guided * fixed.iter().map(|own| share((own - point).norm_squared())).fold(1.0, f64::min)
    };
    let (shifts, mut moved): (Vec<Point>, _) = (mesh.vertices.par_iter().map(shift).collect(), mesh.clone());
    moved.vertices.iter_mut().zip(&shifts).for_each(|(vertex, shift)| *vertex += shift);
    for (own, cell) in moved.cells.iter_mut().zip(&mesh.cells) {
        let corners: Vec<Point> = cell.vertices.iter().map(|&vertex| shifts[vertex]).collect();
        let mut moves: Vec<Point> = lagrange::nodes(cell.shape, cell.order)
            .into_iter()
            .map(|at| blend::straight(cell.shape, &corners, at))
            .collect();
        for side in (0..cell.faces.len()).filter(|&side| mesh.faces[cell.faces[side]].group().is_some()) {
            for (step, &node) in
                lagrange::side_nodes(cell.shape, cell.order, side).iter().enumerate().take(cell.order).skip(1)
            {
                let normal = cell.on_side(side, Point::x() * (step as f64 / cell.order as f64)).1.normalize();
                moves[node] = moves[node] - normal * normal.dot(&moves[node]);
            }
        }
        own.nodes.iter_mut().zip(moves).for_each(|(node, shift)| *node += shift);
    }
    Some(moved)
}
