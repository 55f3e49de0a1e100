//! How a boundary moves when a parameter changes, and how a mesh follows it.

use super::geometry::{Label, listed_patches};
use super::rival::Patch;
use super::skin::Skin;
use super::{Mesh, blend, jacobian};
use crate::element::{Point, lagrange};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Per unit of each of several parameters.
pub struct Displacements {
    skin: Skin,
    /// For each parameter, those of each patch's nodes.
    fields: Vec<Vec<Patch>>,
}

/// The mean of some values at places, each with a weight, over the distance from a point to the given power.
fn inverse_distance(point: Point, places: &[(Point, f64)], power: i32) -> Vec<f64> {
    let weight = |(place, weight): &(Point, f64)| weight / ((place - point).norm().powi(power) + 1e-100);
    let weights: Vec<f64> = places.iter().map(weight).collect();
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

impl Displacements {
    /// From the bytes of a fine mesh of the boundary.
    pub fn new(boundary: &[u8], dimension: usize) -> Option<Self> {
        let patches = listed_patches(boundary, dimension - 1, dimension)?;
        let labelled = patches.into_iter().map(|(entity, patch)| (patch, Label { group: 0, entity }));
        Some(Displacements { skin: Skin::of(labelled), fields: Vec::new() })
            .filter(|own| !own.skin.patches.is_empty())
    }

    /// Adds the field that takes one boundary to the other over a `step`, and gives its largest size. `None` unless their
    /// curves have the same nodes. A surface's nodes follow its curves', and are then put on the other surface.
    pub fn add(&mut self, boundaries: [&[u8]; 2], step: f64) -> Option<f64> {
        let dimension = self.skin.dimension();
        let [before, after] = boundaries.map(|bytes| listed_patches(bytes, 1, dimension));
        let (before, after) = (before?, after?);
        before.iter().map(|own| own.0).eq(after.iter().map(|own| own.0)).then_some(())?;
        let difference = |((_, old), (_, new)): (&(i64, Patch), &(i64, Patch))| Patch {
            nodes: old.nodes.iter().zip(&new.nodes).map(|(old, new)| (new - old) / step).collect(),
            ..*old
        };
        let mut field: Vec<Patch> = before.iter().zip(&after).map(difference).collect();
        if dimension == 3 {
            let places: Vec<(Point, f64)> =
                before.iter().flat_map(|own| own.1.nodes.iter().map(|&node| (node, 1.0))).collect();
            let moves: Vec<Point> = field.into_iter().flat_map(|own| own.nodes).collect();
            let other = Displacements::new(boundaries[1], dimension)?.skin;
            let follow = |(patch, label): &(Patch, Label)| {
                let node = |&node: &Point| {
                    let guess: Point = inverse_distance(node, &places, 3)
                        .iter()
                        .zip(&moves)
                        .map(|(weight, own)| own * *weight)
                        .sum();
                    let moved = node + guess * step;
                    let foot = other.nearest_where(moved, |own, _| own.entity == label.entity)?;
                    Some(guess + foot.normal * (foot.normal.dot(&(foot.position - moved)) / step))
                };
                Some(Patch { nodes: patch.nodes.iter().map(node).collect::<Option<_>>()?, ..*patch })
            };
            field = self.skin.patches.par_iter().map(follow).collect::<Option<_>>()?;
        }
        let sizes = self.fields.push_mut(field).iter().flat_map(|own| &own.nodes).map(Point::norm);
        Some(sizes.fold(0.0, f64::max))
    }

    /// Each field at the nearest point of the boundary.
    fn at_foot(&self, point: Point) -> Vec<Point> {
        let foot = self.skin.nearest_where(point, |_, _| true);
        let at = |field: &Vec<Patch>| {
            foot.as_ref().map_or(Point::zeros(), |foot| field[foot.patch].point(foot.at).0)
        };
        self.fields.iter().map(at).collect()
    }

    /// Wall layers go with their wall. Other vertices take the boundary's mean, by inverse distance.
    pub fn on(&self, mesh: &Mesh) -> MeshMotion {
        let faces = mesh.faces_where(|_| true);
        let on_boundary: BTreeSet<usize> = faces.iter().flat_map(|&face| mesh.faces[face].vertices).collect();
        let layers = (0..mesh.cells.len())
            .filter(|&cell| mesh.is_wall_layer(cell))
            .flat_map(|cell| mesh.cells[cell].vertices.clone());
        let held: BTreeSet<usize> = layers.chain(on_boundary).collect();
        let power = mesh.dimension() as i32;
        let sample = |&face: &usize| {
            let centre = mesh.face_centre(face).0;
            ((centre, mesh.chord(face).powi(power - 1)), self.at_foot(centre))
        };
        let (places, moves): (Vec<_>, Vec<_>) = faces.par_iter().map(sample).unzip();
        let of_vertex = |(vertex, &point): (usize, &Point)| {
            if held.contains(&vertex) {
                return self.at_foot(point);
            }
            let weights = inverse_distance(point, &places, power + 1);
            (0..self.fields.len())
                .map(|field| weights.iter().zip(&moves).map(|(weight, own)| own[field] * *weight).sum())
                .collect()
        };
        let vertices: Vec<Vec<Point>> = mesh.vertices.par_iter().enumerate().map(of_vertex).collect();
        let of_cell = |cell: &super::Cell| {
            let is_held: Vec<bool> = cell.vertices.iter().map(|vertex| held.contains(vertex)).collect();
            let feet: Vec<Vec<Point>> = cell
                .vertices
                .iter()
                .filter(|_| is_held.contains(&true))
                .map(|&at| self.at_foot(mesh.vertices[at]))
                .collect();
            let of_node = |(at, &node): (Point, &Point)| {
                let weights = &blend::weights(cell.shape, at)[..is_held.len()];
                // A wall's own bending fades towards the vertices that are free.
                let share = weights
                    .iter()
                    .zip(&is_held)
                    .map(|(weight, &is_held)| weight * f64::from(is_held))
                    .sum::<f64>()
                    .powi(2);
                let foot = if share > 0.0 { self.at_foot(node) } else { Vec::new() };
                let of_field = |field: usize| {
                    let plain: Point = weights
                        .iter()
                        .zip(&cell.vertices)
                        .map(|(&weight, &at)| vertices[at][field] * weight)
                        .sum();
                    let bend = foot.get(field).map(|own| {
                        own - weights
                            .iter()
                            .zip(&feet)
                            .map(|(&weight, foot)| foot[field] * weight)
                            .sum::<Point>()
                    });
                    plain + bend.unwrap_or_default() * share
                };
                (0..self.fields.len()).map(of_field).collect()
            };
            lagrange::nodes(cell.shape, cell.order).into_iter().zip(&cell.nodes).map(of_node).collect()
        };
        MeshMotion { nodes: mesh.cells.par_iter().map(of_cell).collect(), vertices }
    }
}

/// Each field at a mesh's vertices, and at its cells' nodes.
pub struct MeshMotion {
    vertices: Vec<Vec<Point>>,
    nodes: Vec<Vec<Vec<Point>>>,
}

impl MeshMotion {
    pub fn moved(&self, mesh: &Mesh, field: usize, step: f64) -> Mesh {
        let mut moved = mesh.clone();
        let nodes = moved.cells.iter_mut().flat_map(|cell| &mut cell.nodes).zip(self.nodes.iter().flatten());
        nodes
            .chain(moved.vertices.iter_mut().zip(&self.vertices))
            .for_each(|(point, own)| *point += own[field] * step);
        moved
    }
}

/// Whether every cell of a moved mesh keeps a fair share of its volume everywhere.
pub fn is_sound(moved: &Mesh, before: &Mesh) -> bool {
    let is_fair = |(new, old)| jacobian::Range::of(new).least > 0.2 * jacobian::Range::of(old).least;
    moved.cells.par_iter().zip(&before.cells).all(is_fair)
}
