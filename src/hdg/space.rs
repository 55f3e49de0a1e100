//! A mesh with polynomials of one degree on it: the geometry at the quadrature points.

use super::field::Field;
use super::tables::Tables;
use crate::element::{PerShape, Point, Shape};
use crate::linear::dense::{add_product, invert, multiply, view, view_mut};
use crate::mesh::{Cell, Mesh, Orientation, Side};
use crate::physics::Geometry;
use crate::physics::law::State;
use crate::ranks::{Partition, Wire};
use faer::{Mat, MatRef};
use rayon::prelude::*;

pub struct Space<'a> {
    pub mesh: &'a Mesh,
    pub degree: usize,
    pub axisymmetric: bool,
    tables: PerShape<Tables>,
    pub cells: Vec<CellGeometry>,
    /// A rank has the matrices of its own cells only.
    pub partition: Partition,
}

pub struct CellGeometry {
    pub points: Vec<InnerPoint>,
    pub side_points: Vec<SidePoint>,
    /// How each side lies on its face.
    pub(super) turns: Vec<Orientation>,
    /// From the modes of u and û to those of q = ∇u, axis below axis. It includes the jumps: for all φ,
    /// ∫ q φ = ∫ ∇u φ − ∮ (u − û) n φ.
    pub(super) gradient: Vec<f64>,
}

pub struct InnerPoint {
    pub position: Point,
    /// The quadrature weight.
    pub area: f64,
    /// That times the radius, for axisymmetric flow.
    pub volume: f64,
    /// The gradient of each reference coordinate.
    pub coordinates: [Point; 3],
}

pub struct SidePoint {
    pub position: Point,
    /// The outward unit normal.
    pub normal: Point,
    /// The quadrature weight, times the radius for axisymmetric flow.
    pub weight: f64,
}

impl<'a> Space<'a> {
    pub fn new(mesh: &'a Mesh, degree: usize, geometry: Geometry) -> Self {
        Space::among(Partition::default(), mesh, degree, geometry)
    }

    pub fn among(partition: Partition, mesh: &'a Mesh, degree: usize, geometry: Geometry) -> Self {
        let axisymmetric = geometry == Geometry::Axisymmetric;
        // Enough points for the nonlinear flux, and to keep a uniform flow uniform on curved cells.
        let curving = mesh.cells.iter().map(|cell| cell.order).max().unwrap_or(1);
        let count = (degree + 2)
            .max((degree + curving * (mesh.dimension() - 1 + usize::from(axisymmetric))).div_ceil(2));
        let axis = axisymmetric.then(|| 2e-7 * mesh.extent());
        let tables = mesh.per_shape(|shape| Tables::new(shape, degree, count));
        let geometry = |cell: usize| {
            let tables = &tables[mesh.cells[cell].shape];
            let mut geometry = CellGeometry::new(mesh, cell, tables, axis);
            if partition.owns(cell) {
                geometry.gradient = geometry.lifted_gradient(tables);
            }
            geometry
        };
        let cells = (0..mesh.cells.len()).into_par_iter().map(geometry).collect();
        Space { mesh, degree, axisymmetric, tables, cells, partition }
    }

    /// Something of each cell, worked out by the rank that owns it. All ranks call this together.
    pub fn each_cell<T: Wire>(&self, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        self.partition.map(self.cells.len(), |cell| cell, work)
    }

    /// The same for things that each lie on a `face` of the boundary.
    pub fn each_on_boundary<I: Sync, T: Wire>(
        &self,
        things: &[I],
        face: impl Fn(&I) -> usize,
        work: impl Fn(&I) -> T + Sync + Send,
    ) -> Vec<T> {
        let cell = |index: usize| self.mesh.faces[face(&things[index])].left.cell;
        self.partition.map(things.len(), cell, |index| work(&things[index]))
    }

    /// Whether this rank owns the cell on a face of the boundary.
    pub fn owns_face(&self, face: usize) -> bool {
        self.partition.owns(self.mesh.faces[face].left.cell)
    }

    pub fn tables(&self, cell: usize) -> &Tables {
        &self.tables[self.mesh.cells[cell].shape]
    }

    /// The reference coordinates of the inner points.
    pub fn inner_points(&self, shape: Shape) -> Vec<Point> {
        self.tables[shape].points.iter().map(|(at, _)| *at).collect()
    }

    pub fn points_of(&self, side: Side) -> &[SidePoint] {
        &self.cells[side.cell].side_points[self.tables(side.cell).sides[side.index].range.clone()]
    }

    /// The modes of a side's face, at the side's points.
    pub fn trace_values(&self, side: Side) -> &Mat<f64> {
        self.tables(side.cell).sides[side.index].traces(self.cells[side.cell].turns[side.index])
    }

    /// The modes of one component on a face.
    pub fn trace_modes(&self) -> usize {
        self.mesh.trace_modes(self.degree)
    }

    /// A cell's width across its thinnest direction, roughly.
    pub fn thickness(&self, cell: usize) -> f64 {
        self.cells[cell].thickness(self.mesh.dimension())
    }

    /// A field at a cell's points: first those inside, then those on the sides.
    pub fn values(&self, field: &Field, cell: usize) -> Vec<State> {
        let tables = self.tables(cell);
        evaluate(tables.values.as_ref(), view(field.cell(cell), tables.modes, field.components))
    }

    /// That over a cell's volume.
    pub fn mean(&self, field: &Field, cell: usize) -> State {
        let (points, values) = (&self.cells[cell].points, self.values(field, cell));
        let volume: f64 = points.iter().map(|point| point.volume).sum();
        std::array::from_fn(|a| {
            points.iter().zip(&values).map(|(point, value)| point.volume * value[a]).sum::<f64>() / volume
        })
    }

    /// The operator q = ∇u of a cell: the rows of each axis in turn.
    pub fn gradient(&self, cell: usize) -> MatRef<'_, f64> {
        let tables = self.tables(cell);
        view(&self.cells[cell].gradient, tables.dimension * tables.modes, tables.all_modes)
    }

    /// The projection of values at the inner points of each cell.
    pub fn project(&self, components: usize, values: impl Fn(usize) -> Vec<State> + Sync) -> Field {
        let cells = self.each_cell(|cell| {
            let tables = self.tables(cell);
            let total: f64 = tables.points.iter().map(|(_, weight)| weight).sum();
            let mut modes = vec![0.0; tables.modes * components];
            for (point, value) in values(cell).iter().enumerate() {
                for (index, mode) in modes.iter_mut().enumerate() {
                    let test = tables.values[(point, index % tables.modes)];
                    *mode += test * value[index / tables.modes] * tables.points[point].1 / total;
                }
            }
            modes
        });
        Field::from_cells(self.degree, components, cells)
    }
}

/// The rows of table · modes, as states.
pub fn evaluate(table: MatRef<f64>, modes: MatRef<f64>) -> Vec<State> {
    let (points, components) = (table.nrows(), modes.ncols());
    let mut product = vec![0.0; points * components];
    multiply(view_mut(&mut product, points, components), table, modes);
    let mut states = vec![State::default(); points];
    for (a, column) in product.chunks(points.max(1)).enumerate() {
        states.iter_mut().zip(column).for_each(|(state, &value)| state[a] = value);
    }
    states
}

impl CellGeometry {
    /// For axisymmetric flow, `axis` is how far from y = 0 the axis may lie.
    fn new(mesh: &Mesh, index: usize, tables: &Tables, axis: Option<f64>) -> Self {
        let cell: &Cell = &mesh.cells[index];
        // The axis gets one tiny radius, whatever its round-off, so that its traces still have equations.
        let least = 1e-20 * (cell.nodes[1] - cell.nodes[0]).norm();
        let radius = |position: Point| if axis.is_some() { position.y.max(least) } else { 1.0 };
        let on_axis = |edge: usize| {
            axis.is_some_and(|slack| {
                let [start, end] = [edge, edge + 1].map(|corner| cell.map(cell.shape.corner(corner)).0);
                start.y.max(end.y) < slack && (end.y - start.y).abs() < 0.02 * (end.x - start.x).abs()
            })
        };
        let on_axis: Vec<bool> = (0..cell.shape.sides()).map(on_axis).collect();
        let inner = |&(at, weight): &(Point, f64)| {
            let (position, jacobian) = cell.map(at);
            let inverse = jacobian.try_inverse().unwrap_or_default().transpose();
            let area = weight * jacobian.determinant();
            InnerPoint {
                position,
                area,
                volume: area * radius(position),
                coordinates: [0, 1, 2].map(|i| inverse.column(i).into()),
            }
        };
        let on_side = |side: usize, (at, weight): (Point, f64)| {
            let ((position, area), measure) = (cell.on_side(side, at), cell.shape.side_shape(side).measure());
            let weight =
                weight * measure * area.norm() * if on_axis[side] { least } else { radius(position) };
            SidePoint { position, normal: area.normalize(), weight }
        };
        let sides = tables.sides.iter().enumerate();
        CellGeometry {
            points: tables.points.iter().map(inner).collect(),
            side_points: sides
                .flat_map(|(side, table)| table.points.iter().map(move |&point| on_side(side, point)))
                .collect(),
            turns: (0..tables.sides.len())
                .map(|side| mesh.orientation(Side { cell: index, index: side }))
                .collect(),
            gradient: Vec::new(),
        }
    }

    /// ∫ weight φᵢ φⱼ, with the quadrature's own weights included in `weight`.
    pub fn mass(&self, tables: &Tables, weight: impl Fn(usize, &InnerPoint) -> f64) -> Vec<f64> {
        let (modes, inside) = (tables.modes, self.points.len());
        let first = tables.tests.ncols() - inside;
        let mut weighted = Vec::with_capacity(modes * inside);
        for (index, point) in self.points.iter().enumerate() {
            let weight = weight(index, point);
            weighted.extend(tables.tests.col_as_slice(first + index).iter().map(|test| test * weight));
        }
        let mut mass = vec![0.0; modes * modes];
        multiply(
            view_mut(&mut mass, modes, modes),
            view(&weighted, modes, inside),
            tables.values.subrows(0, inside),
        );
        mass
    }

    fn thickness(&self, dimension: usize) -> f64 {
        let volume: f64 = self.points.iter().map(|point| point.volume).sum();
        2.0 * dimension as f64 * volume / self.side_points.iter().map(|point| point.weight).sum::<f64>()
    }

    fn lifted_gradient(&self, tables: &Tables) -> Vec<f64> {
        let (modes, all, inside, around) =
            (tables.modes, tables.all_modes, self.points.len(), self.side_points.len());
        let mut inverse_mass = self.mass(tables, |_, point| point.volume);
        invert(&mut inverse_mass, modes, modes);
        let (dimension, jumps) = (tables.dimension, tables.jumps(&self.turns));
        let mut gradient = vec![0.0; dimension * modes * all];
        for axis in 0..dimension {
            let slopes = Mat::from_fn(modes, inside, |mode, index| {
                let InnerPoint { volume, coordinates, .. } = &self.points[index];
                -volume
                    * (0..dimension)
                        .map(|xi| tables.tests[(mode, xi * inside + index)] * coordinates[xi][axis])
                        .sum::<f64>()
            });
            let normals = Mat::from_fn(modes, around, |mode, index| {
                let point = &self.side_points[index];
                -tables.tests[(mode, dimension * inside + index)] * point.weight * point.normal[axis]
            });
            let mut moments = Mat::zeros(modes, all);
            multiply(moments.as_mut(), normals.as_ref(), jumps.as_ref());
            let tests = tables.tests.subcols(dimension * inside + around, inside);
            add_product(moments.subcols_mut(0, modes), 1.0, tests, slopes.transpose());
            let rows = view_mut(&mut gradient, dimension * modes, all).subrows_mut(axis * modes, modes);
            multiply(rows, view(&inverse_mass, modes, modes), moments.as_ref());
        }
        gradient
    }
}
