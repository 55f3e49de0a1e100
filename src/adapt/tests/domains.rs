//! Random channels about the unit square, with ramps, curved walls or holes, put anywhere at any size.

use super::{between, run_gmsh};
use crate::element::{Point, Shape, planar};
use crate::mesh::{Mesh, fixtures};
use fastrand::Rng;
use nalgebra::{Point3, Similarity3};
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

/// Where a ramp starts on the bottom wall, and where a diamond's nose is.
const RAMP_START: f64 = 0.25;
const NOSE: [f64; 2] = [0.45, 0.5];

const NAMES: [&str; 8] = [
    "wall",
    "far field",
    "entrée",
    "7",
    "x\", 1) = {1}; SystemCall \"touch escaped\"; //",
    "back\\slash %g",
    "two\nlines",
    "/* open",
];

/// The unit square with a round hole, and with a diamond-shaped one.
static HOLED: LazyLock<[Mesh; 2]> = LazyLock::new(|| {
    ["Circle(5 + i) = {5 + i, 9, 5 + (i + 1) % 4};", "Line(5 + i) = {5 + i, 5 + (i + 1) % 4};"].map(|side| {
        let [x, y] = NOSE;
        let script = format!(
            "Point(1) = {{0, 0, 0}}; Point(2) = {{1, 0, 0}}; Point(3) = {{1, 1, 0}}; Point(4) = {{0, 1, 0}};
            Point(9) = {{{x} + 0.12, {y}, 0}};
            For i In {{0 : 3}}
              Point(5 + i) = {{{x} + 0.12 - 0.12 * Cos(i * Pi / 2), {y} + 0.12 * Sin(i * Pi / 2), 0, 0.06}};
            EndFor
            For i In {{0 : 3}}
              Line(1 + i) = {{1 + i, 1 + (i + 1) % 4}}; Physical Curve(1 + i) = {{1 + i}};
              {side}
            EndFor
            Curve Loop(1) = {{1 : 4}}; Curve Loop(2) = {{5 : 8}}; Plane Surface(1) = {{1, 2}};
            Physical Curve(5) = {{5 : 8}}; Physical Surface(6) = {{1}};
            Mesh.MeshSizeMax = 0.25; Mesh.ElementOrder = 4;\n"
        );
        run_gmsh(&script).unwrap()
    })
});

/// Meshes the holes now: a rayon worker that did so could steal a task that waits for them.
pub fn prepare() {
    LazyLock::force(&HOLED);
}

pub struct Domain {
    pub mesh: Mesh,
    /// From the coordinates that patterns are drawn in to the mesh's.
    pub place: Similarity3<f64>,
    /// Before placing: a corner that a shock can start from, and the slope of the wall behind it.
    pub corner: (Point, f64),
    /// Before placing: the top wall is y = 1 + bulge · sin(πx).
    bulge: f64,
    pub description: String,
}

impl Domain {
    /// It lies up to five times `remoteness` of its sizes from the origin.
    pub fn random(random: &mut Rng, remoteness: f64) -> Self {
        let (kind, slope, bulge) =
            (random.usize(0..5), between(random, 0.05, 0.35), between(random, -0.12, 0.12));
        let channel = |slope: f64, bulge: f64| {
            let mesh = fixtures::rectangle(8, 2, Shape::Triangle, 4, |at| {
                let (bottom, top) = (slope * (at.x - RAMP_START).max(0.0), 1.0 + bulge * (PI * at.x).sin());
                planar(at.x, bottom + at.y * (top - bottom))
            });
            (mesh, (planar(if slope > 0.0 { RAMP_START } else { 0.0 }, 0.0), slope), bulge)
        };
        let (name, (mut mesh, corner, bulge)) = match kind {
            0 => ("ramp", channel(slope, 0.0)),
            1 => ("curved wall", channel(0.0, bulge)),
            2 => ("ramp and curved wall", channel(slope, bulge)),
            3 => ("round hole", (HOLED[0].clone(), (Point::zeros(), 0.0), 0.0)),
            _ => ("diamond hole", (HOLED[1].clone(), (planar(NOSE[0], NOSE[1]), 1.0), 0.0)),
        };
        let scale = 10f64.powf(between(random, -3.0, 3.0));
        let shift = planar(between(random, -5.0, 5.0), between(random, -5.0, 5.0)) * scale * remoteness;
        let place = Similarity3::new(shift, Point::z() * between(random, 0.0, TAU), scale);
        let nodes = mesh.cells.iter_mut().flat_map(|cell| &mut cell.nodes);
        nodes.chain(&mut mesh.vertices).for_each(|node| *node = (place * Point3::from(*node)).coords);
        let mut names = NAMES;
        random.shuffle(&mut names);
        mesh.groups.iter_mut().zip(names).for_each(|(group, name)| group.name = name.into());
        Domain { mesh, place, corner, bulge, description: format!("{name} at scale {scale:.1e}") }
    }

    pub fn on_top_wall(&self, x: f64) -> Point {
        planar(x, 1.0 + self.bulge * (PI * x).sin())
    }
}
