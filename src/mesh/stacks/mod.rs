//! Stacks of thin prisms on the no-slip walls of a solid mesh, and on both sides of a shock.
//!
//! The cells at the surface are pushed back, and one thick prism fills the gap over each face. It is cut in its
//! reference coordinates, so its layers are valid however thin they are.

mod lift;

use super::curving::bulges::{Bulges, ORDER, sorted};
use super::curving::solid;
use super::periodic::Link;
use super::skin::{Edges, SHARP};
use super::wall_layers::{GROWTH, WallLayers};
use super::{Beyond, Cell, Corners, Face, Mesh, Side, blend, jacobian, rising};
use crate::element::{Point, Shape, lagrange};
use lift::{Foot, Lifts};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::{Range, RangeInclusive};

/// What the name of a physical surface along a shock starts with. The rest is the aspect ratio of its layers.
pub const SHOCK_LABEL: &str = "shock layers ";
pub const ASPECTS: RangeInclusive<f64> = 2.0..=2000.0;
/// On each side of a shock so many layers are thinnest, and the rest grow by this factor.
const CORE: usize = 2;
const SHOCK_GROWTH: f64 = 2.2;
/// How often a value is averaged with its neighbours', which reaches about half the root of that in faces.
const BLURS: usize = 100;
const MOST_LAYERS: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct ShockLayers {
    /// The typical size of the faces along the shock over the thickness of the thinnest layers.
    pub aspect: f64,
    pub cells: Range<usize>,
    /// How many of them stand on each face, on both its sides. They follow one another.
    pub per_face: usize,
}

impl ShockLayers {
    /// Whether it can be that of a mesh with so many cells.
    pub fn fit(&self, cells: usize) -> bool {
        self.cells.end <= cells
            && self.per_face > 0
            && self.cells.len().is_multiple_of(self.per_face)
            && ASPECTS.contains(&self.aspect)
    }
}

/// How the layers' thickness grows from the surface.
struct Spacing<'a> {
    /// That of the first, at a vertex.
    first: &'a dyn Fn(usize) -> f64,
    core: usize,
    growth: f64,
}

impl Mesh {
    /// `None` if there is no room for valid cells.
    pub(super) fn with_shock_layers(&self, faces: &[usize], aspect: f64) -> Option<Mesh> {
        let aspect = aspect.clamp(*ASPECTS.start(), *ASPECTS.end());
        let both = |&face: &usize| Some([self.faces[face].left, self.neighbour(self.faces[face].left)?]);
        let sides = faces.iter().map(both).collect::<Option<Vec<_>>>()?.concat();
        let (lifts, sizes) = (Lifts::new(self, &sides, &[])?, self.smooth_sizes(faces));
        let mut bulges = solid::of_shock(self, faces);
        for (ends, offsets) in &mut bulges.edges {
            let room = 0.4 * lifts.least_height(ends[0]).min(lifts.least_height(ends[1]));
            *offsets = offsets.map(|offset| offset.cap_magnitude(room));
        }
        // The viscosity follows the thickness, and kinks the shock if it varies as much as the faces' size does.
        let typical = (faces.iter().map(|&face| sizes[&self.faces[face].vertices[0]].ln()).sum::<f64>()
            / faces.len() as f64)
            .exp();
        let spacing = Spacing {
            first: &|vertex| (sizes[&vertex] * typical).sqrt() / aspect,
            core: CORE,
            growth: SHOCK_GROWTH,
        };
        let (mut mesh, layers) = self.stacked(&sides, &lifts, &spacing, &bulges)?;
        mesh.shock_layers =
            Some(ShockLayers { aspect, cells: self.cells.len()..mesh.cells.len(), per_face: 2 * layers });
        Some(mesh)
    }

    /// `first` gives the first layer's thickness on a boundary group, if it gets layers, from the size of its faces.
    /// The layers go on over other boundaries up to a groove, where they can end.
    pub(super) fn with_wall_stacks(
        &self,
        first: impl Fn(usize, f64) -> Option<f64>,
        links: &[Link],
    ) -> Option<Mesh> {
        let (edges, walls) =
            (Edges::of_boundary(self), self.faces_where(|group| first(group, 1.0).is_some()));
        let goes_on = |face: usize, other: usize| {
            edges
                .around(face)
                .any(|(found, ends)| found == other && self.fold([face, other], ends) > -0.5 * SHARP)
        };
        let faces = edges.patches(&walls, goes_on).concat();
        let sides: Vec<Side> = faces.iter().map(|&face| self.faces[face].left).collect();
        let (lifts, sizes) = (Lifts::new(self, &sides, links)?, self.smooth_sizes(&faces));
        let thinnest = |size: f64| {
            (0..self.groups.len()).filter_map(|group| first(group, size)).fold(f64::INFINITY, f64::min)
        };
        let mut firsts: HashMap<usize, f64> =
            sizes.into_iter().map(|(vertex, size)| (vertex, thinnest(size))).collect();
        lift::equalize(&lift::twins(self, links), &mut firsts);
        let spacing = Spacing {
            first: &|vertex| firsts[&vertex],
            core: 1,
            growth: GROWTH.powf(self.wall_layers.fineness.recip()),
        };
        if spacing.layers(&lifts) < 2 {
            return Some(self.clone());
        }
        let (mut mesh, layers) = self.stacked(&sides, &lifts, &spacing, &Bulges::default())?;
        let count = self.cells.len();
        let parents = (0..count).chain((0..mesh.cells.len() - count).map(|cell| count + cell / layers));
        mesh.wall_layers = WallLayers { parents: parents.collect(), ..self.wall_layers };
        Some(mesh)
    }

    /// Evens out values at the vertices along each surface between a shock's layers, but not across them.
    pub fn blur_along_shock(&self, values: &mut [f64]) {
        let Some(layers) = &self.shock_layers else { return };
        let bases = || {
            self.cells[layers.cells.clone()]
                .iter()
                .flat_map(|cell| cell.vertices.chunks(cell.vertices.len() / 2))
        };
        for _ in 0..BLURS {
            let mut sums = vec![[0.0; 2]; values.len()];
            for base in bases() {
                let mean = base.iter().map(|&vertex| values[vertex]).sum::<f64>() / base.len() as f64;
                base.iter()
                    .for_each(|&vertex| sums[vertex] = [sums[vertex][0] + mean, sums[vertex][1] + 1.0]);
            }
            let in_layers = values.iter_mut().zip(sums).filter(|(_, [_, count])| *count > 0.0);
            in_layers.for_each(|(value, [sum, count])| *value = sum / count);
        }
    }

    pub fn is_shock_layer(&self, cell: usize) -> bool {
        self.shock_layers.as_ref().is_some_and(|layers| layers.cells.contains(&cell))
    }

    /// The length of these faces' edges around each of their vertices, blurred so that layers vary gently.
    fn smooth_sizes(&self, faces: &[usize]) -> HashMap<usize, f64> {
        let edges = Edges::new(self, faces).faces_at;
        let mean = |value: &dyn Fn([usize; 2]) -> f64| -> HashMap<usize, f64> {
            let mut sums = HashMap::<usize, [f64; 2]>::new();
            for &ends in edges.keys() {
                for vertex in ends {
                    let [sum, count] = sums.entry(vertex).or_default();
                    (*sum, *count) = (*sum + value(ends).ln(), *count + 1.0);
                }
            }
            sums.into_iter().map(|(vertex, [sum, count])| (vertex, (sum / count).exp())).collect()
        };
        (0..3).fold(mean(&|ends| self.distance(ends)), |sizes, _| {
            mean(&|[from, to]| (sizes[&from] * sizes[&to]).sqrt())
        })
    }

    /// The mesh with a stack on each of the sides, after its own cells, and the number of layers in a stack.
    fn stacked(
        &self,
        sides: &[Side],
        lifts: &Lifts,
        spacing: &Spacing,
        bulges: &Bulges,
    ) -> Option<(Mesh, usize)> {
        let (layers, mut vertices) = (spacing.layers(lifts).max(spacing.core), self.vertices.clone());
        let mut origins: Vec<usize> = (0..vertices.len()).collect();
        // From each foot up: a vertex, and its share of the lift.
        let mut columns = BTreeMap::<Foot, Vec<(usize, f64)>>::new();
        for (&foot, lift) in &lifts.all {
            let column = columns.entry(foot).or_insert(vec![(foot.vertex, 0.0)]);
            for share in spacing.shares((spacing.first)(foot.vertex) / lift.height(), layers) {
                column.push((vertices.len(), share));
                vertices.push(self.vertices[foot.vertex] + lift.vector() * share);
                origins.push(foot.vertex);
            }
        }
        let pushed = |index: usize| {
            let top = |&vertex: &usize| {
                columns.get(&lifts.foot(index, vertex)).map_or(vertex, |column| column[layers].0)
            };
            Cell {
                vertices: self.cells[index].vertices.iter().map(top).collect(),
                ..lifts.pushed(self, index)
            }
        };
        let mut cells: Vec<Cell> = (0..self.cells.len()).map(pushed).collect();
        for &side in sides {
            let feet: Vec<Foot> = self.cells[side.cell]
                .side_vertices(side.index)
                .iter()
                .map(|&vertex| lifts.foot(side.cell, vertex))
                .collect();
            for layer in 0..layers {
                let corners: Vec<_> = feet
                    .iter()
                    .map(|foot| (lifts.all[foot].vector(), [0, 1].map(|up| columns[foot][layer + up])))
                    .collect();
                cells.push(
                    Some(self.prism(side, &corners, bulges))
                        .filter(|cell| jacobian::Range::of(cell).is_above(1e-4))?,
                );
            }
        }
        Some((self.rejoined(vertices, cells, &origins, sides)?, layers))
    }

    /// One layer. Each corner of the side has its lift, and the vertex and the share of that at the layer's bottom and top.
    fn prism(&self, side: Side, corners: &[(Point, [(usize, f64); 2])], bulges: &Bulges) -> Cell {
        let below = &self.cells[side.cell];
        let (base, own) = (below.shape.side_shape(side.index), below.side_vertices(side.index));
        let shape = if base == Shape::Triangle { Shape::Prism } else { Shape::Hexahedron };
        let order = if bulges.edges.is_empty() { below.order } else { below.order.max(ORDER) };
        let node = |at: Point| {
            // The side looks at the surface, and the prism away from it.
            let on_base = Point::new(at.y, at.x, 0.0);
            let bulge = bulges.on_face(own, on_base);
            let rise =
                corners.iter().zip(blend::weights(base, on_base)).map(|((lift, [bottom, top]), weight)| {
                    (lift - bulge) * (weight * (bottom.1 + at.z * (top.1 - bottom.1)))
                });
            below.on_side(side.index, on_base).0 + bulge + rise.sum::<Point>()
        };
        let ring = |up: usize| {
            (0..corners.len()).map(move |corner| corners[(corners.len() - corner) % corners.len()].1[up].0)
        };
        let nodes = lagrange::nodes(shape, order).into_iter().map(node).collect();
        Cell { shape, order, nodes, vertices: ring(0).chain(ring(1)).collect(), faces: Vec::new() }
    }

    /// Makes the faces of new cells. Each vertex stands over one of this mesh, which tells the boundary's groups.
    fn rejoined(
        &self,
        vertices: Vec<Point>,
        mut cells: Vec<Cell>,
        origins: &[usize],
        sides: &[Side],
    ) -> Option<Mesh> {
        let (covered, mut groups) = (sides.iter().collect::<HashSet<_>>(), HashMap::<Corners, usize>::new());
        for (index, group) in self.boundary_faces() {
            let face = &self.faces[index];
            groups.insert(sorted(face.vertices), group);
            let rim = face.edges().filter(|_| !covered.contains(&face.left));
            groups.extend(rim.map(|ends| (rising(ends).into_iter().collect(), group)));
        }
        let (mut faces, mut open) = (Vec::<Face>::new(), HashMap::<Corners, usize>::new());
        for (cell, own) in cells.iter_mut().enumerate() {
            own.faces.clear();
            for index in 0..own.shape.sides() {
                let (side, vertices) = (Side { cell, index }, own.side_vertices(index));
                let face = *open.entry(sorted(vertices)).or_insert(faces.len());
                match faces.get_mut(face) {
                    Some(face) => face.right = Beyond::Cell(side),
                    None => faces.push(Face { vertices, left: side, right: Beyond::Boundary(0) }),
                }
                own.faces.push(face);
            }
        }
        for face in faces.iter_mut().filter(|face| face.group().is_some()) {
            let mut below = sorted(face.vertices.iter().map(|&vertex| origins[vertex]).collect()).to_vec();
            below.dedup();
            face.right = Beyond::Boundary(*groups.get(&below.into_iter().collect::<Corners>())?);
        }
        Some(Mesh { vertices, cells, faces, ..self.clone() })
    }
}

impl Spacing<'_> {
    /// As many as fill the room at most vertices.
    fn layers(&self, lifts: &Lifts) -> usize {
        let needed = |(foot, lift): (&Foot, &lift::Lift)| {
            let room = lift.height() / (self.first)(foot.vertex);
            (1..MOST_LAYERS)
                .find(|&count| self.sum(self.growth, count) * self.growth.sqrt() > room)
                .unwrap_or(MOST_LAYERS)
        };
        let mut counts: Vec<usize> = lifts.all.iter().map(needed).collect();
        counts.sort_unstable();
        counts[2 * counts.len() / 3]
    }

    /// The thickness of so many layers over that of the first.
    fn sum(&self, growth: f64, count: usize) -> f64 {
        (0..count).map(|layer| growth.powi((layer + 1).saturating_sub(self.core) as i32)).sum()
    }

    /// The top of each layer as a share of the last one's, with a growth that gives the `first` its share if it can.
    fn shares(&self, first: f64, count: usize) -> Vec<f64> {
        let (mut low, mut high) = (1.0, 2.0 * self.growth);
        for _ in 0..30 {
            let middle = 0.5 * (low + high);
            if self.sum(middle, count) * first < 1.0 { low = middle } else { high = middle }
        }
        (1..=count).map(|layer| self.sum(low, layer) / self.sum(low, count)).collect()
    }
}
