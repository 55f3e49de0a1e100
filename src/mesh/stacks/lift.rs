//! Which way, and how far, the cells at a surface can be pushed back from it.

use crate::element::{Point, lagrange};
use crate::mesh::periodic::Link;
use crate::mesh::{Cell, Mesh, Side, blend, jacobian};
use nalgebra::UnitQuaternion;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// A lift starts as this share of the faces' size, and shrinks until each cell keeps this share of its volume.
const TALLEST: f64 = 0.6;
const KEPT: f64 = 0.35;
/// The most that it is over that of a neighbour.
const STEEPEST: f64 = 1.6;

/// A vertex of the surface, as the cells of one piece of the domain have it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Foot {
    piece: usize,
    pub vertex: usize,
}

pub struct Lift {
    direction: Point,
    /// The mean cosine between that and the faces' normals.
    slant: f64,
    length: f64,
}

impl Lift {
    pub fn vector(&self) -> Point {
        self.direction * self.length
    }

    /// Over the surface.
    pub fn height(&self) -> f64 {
        self.length * self.slant
    }
}

pub struct Lifts {
    pub all: BTreeMap<Foot, Lift>,
    /// The surface divides the cells into pieces.
    pieces: (Vec<usize>, usize),
}

/// Two vertices that are one across periodic sides, and the rotation from the first.
type Twins = ([usize; 2], UnitQuaternion<f64>);

pub fn twins(mesh: &Mesh, links: &[Link]) -> Vec<Twins> {
    let pairs = |link: &Link| {
        let (images, rotation) = (mesh.faces[link.faces[1]].vertices, link.motion.rotation);
        link.sources(mesh).into_iter().zip(images).map(move |(from, to)| ([from, to], rotation))
    };
    links.iter().flat_map(pairs).collect()
}

/// Gives twins the less of their values. A vertex may have three, through three pairs of sides.
pub fn equalize(twins: &[Twins], values: &mut HashMap<usize, f64>) {
    for (pair, _) in (0..3).flat_map(|_| twins) {
        if let [Some(one), Some(other)] = pair.map(|vertex| values.get(&vertex).copied()) {
            values.extend(pair.map(|vertex| (vertex, one.min(other))));
        }
    }
}

impl Lifts {
    /// `None` if some vertex has no direction that leaves all its faces, or the sides do not divide the domain.
    pub fn new(mesh: &Mesh, sides: &[Side], links: &[Link]) -> Option<Self> {
        let faces: HashSet<usize> =
            sides.iter().map(|side| mesh.cells[side.cell].faces[side.index]).collect();
        let mut lifts = Lifts { all: BTreeMap::new(), pieces: mesh.pieces(|face| faces.contains(&face)) };
        let divides = |side: &Side| {
            mesh.neighbour(*side).is_none_or(|other| lifts.pieces.0[other.cell] != lifts.pieces.0[side.cell])
        };
        (!sides.is_empty() && sides.iter().all(divides)).then_some(())?;
        let normals_of = |sides: &mut dyn Iterator<Item = Side>| {
            let mut normals = BTreeMap::<Foot, Vec<(Point, f64)>>::new();
            for Side { cell, index } in sides {
                let own = &mesh.cells[cell];
                for (corner, vertex) in own.side_vertices(index).into_iter().enumerate() {
                    let inward =
                        -own.on_side(index, own.shape.side_shape(index).corner(corner)).1.normalize();
                    normals
                        .entry(lifts.foot(cell, vertex))
                        .or_default()
                        .push((inward, mesh.chord(own.faces[index])));
                }
            }
            normals
        };
        let others = mesh.boundary_faces().filter(|(face, _)| !faces.contains(face));
        let guides = normals_of(&mut others.map(|(face, _)| mesh.faces[face].left));
        for (foot, normals) in normals_of(&mut sides.iter().copied()) {
            lifts.all.insert(foot, Lift::new(&normals, guides.get(&foot).map_or(&[], Vec::as_slice))?);
        }
        let twins = twins(mesh, links);
        for &(pair, rotation) in (0..3).flat_map(|_| &twins) {
            let [from, to] = pair.map(|vertex| Foot { piece: 0, vertex });
            if let Some((&Lift { direction, slant, .. }, image)) =
                lifts.all.get(&from).zip(lifts.all.get(&to))
            {
                lifts.all.insert(to, Lift { direction: rotation * direction, slant, length: image.length });
            }
        }
        lifts.make_room(mesh, sides, &twins).then_some(lifts)
    }

    pub fn foot(&self, cell: usize, vertex: usize) -> Foot {
        Foot { piece: self.pieces.0[cell], vertex }
    }

    pub fn least_height(&self, vertex: usize) -> f64 {
        let lifts = (0..self.pieces.1).filter_map(|piece| self.all.get(&Foot { piece, vertex }));
        lifts.map(Lift::height).fold(f64::INFINITY, f64::min)
    }

    /// A cell after its corners are lifted. It keeps its bends.
    pub fn pushed(&self, mesh: &Mesh, index: usize) -> Cell {
        let mut cell = mesh.cells[index].clone();
        let lift =
            |&vertex: &usize| self.all.get(&self.foot(index, vertex)).map_or(Point::zeros(), Lift::vector);
        let lifts: Vec<Point> = cell.vertices.iter().map(lift).collect();
        for (node, at) in cell.nodes.iter_mut().zip(lagrange::nodes(cell.shape, cell.order)) {
            *node += blend::straight(cell.shape, &lifts, at);
        }
        cell
    }

    /// Shortens the lifts until the cells have room. False if that takes nearly all of some lift.
    fn make_room(&mut self, mesh: &Mesh, sides: &[Side], twins: &[Twins]) -> bool {
        let feet_of = |lifts: &Lifts, cell: usize| -> Vec<Foot> {
            let feet = mesh.cells[cell].vertices.iter().map(|&vertex| lifts.foot(cell, vertex));
            feet.filter(|foot| lifts.all.contains_key(foot)).collect()
        };
        let touched = (0..mesh.cells.len())
            .map(|cell| (cell, feet_of(self, cell)))
            .filter(|(_, feet)| !feet.is_empty());
        let touched: Vec<_> =
            touched.map(|(cell, feet)| (cell, feet, jacobian::Range::of(&mesh.cells[cell]).least)).collect();
        let edges = sides.iter().flat_map(|side| {
            let face = &mesh.faces[mesh.cells[side.cell].faces[side.index]];
            face.edges().map(|ends| (ends.map(|vertex| self.foot(side.cell, vertex)), STEEPEST))
        });
        let pairs = twins.iter().map(|(pair, _)| (pair.map(|vertex| Foot { piece: 0, vertex }), 1.0));
        let ties: Vec<([Foot; 2], f64)> = edges
            .chain(pairs.filter(|(pair, _)| pair.iter().all(|foot| self.all.contains_key(foot))))
            .collect();
        let mut changed: BTreeSet<Foot> = self.all.keys().copied().collect();
        for _ in 0..60 {
            for &([one, other], ratio) in (0..3).flat_map(|_| &ties) {
                for [high, low] in [[one, other], [other, one]] {
                    let most = ratio * self.all[&low].length;
                    if let Some(lift) = self.all.get_mut(&high).filter(|lift| lift.length > most) {
                        lift.length = most;
                        changed.insert(high);
                    }
                }
            }
            let is_crushed = |(cell, feet, least): &&(usize, Vec<Foot>, f64)| {
                feet.iter().any(|foot| changed.contains(foot))
                    && jacobian::Range::of(&self.pushed(mesh, *cell)).least < KEPT * least
            };
            changed = touched.iter().filter(is_crushed).flat_map(|(_, feet, _)| feet.clone()).collect();
            if changed.is_empty() {
                return true;
            }
            changed.iter().for_each(|foot| _ = self.all.entry(*foot).and_modify(|lift| lift.length *= 0.85));
        }
        false
    }
}

impl Lift {
    /// From the inward normal and the size of each face at the vertex: those that are left, and the `guides`
    /// along which it slides.
    fn new(faces: &[(Point, f64)], guides: &[(Point, f64)]) -> Option<Self> {
        let mut barred: Vec<Point> = Vec::new();
        let free = |barred: &[Point], vector: Point| {
            barred.iter().fold(vector, |rest, axis| rest - axis * axis.dot(&rest))
        };
        for (normal, _) in guides {
            barred.extend(free(&barred, *normal).try_normalize(0.3));
        }
        let mut direction = free(&barred, faces.iter().map(|face| face.0).sum()).try_normalize(1e-9)?;
        let worst = |direction: Point| {
            faces.iter().map(|face| face.0).min_by(|a, b| a.dot(&direction).total_cmp(&b.dot(&direction)))
        };
        // At a sharp edge, turn towards the face that is left least, in ever smaller steps.
        for step in 0..200 {
            let Some(normal) = worst(direction).filter(|normal| normal.dot(&direction) < 0.7) else { break };
            direction = (direction + free(&barred, normal) / (step as f64 + 3.0)).try_normalize(1e-9)?;
        }
        let mean =
            |value: &dyn Fn(&(Point, f64)) -> f64| faces.iter().map(value).sum::<f64>() / faces.len() as f64;
        (worst(direction)?.dot(&direction) > 0.01).then(|| Lift {
            direction,
            slant: mean(&|face| face.0.dot(&direction)),
            length: TALLEST * mean(&|face| face.1),
        })
    }
}
