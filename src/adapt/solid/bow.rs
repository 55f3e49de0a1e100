//! A detached shock, as a smooth surface: how far downstream it stands at each place across the wind.

use super::profile::{self, Crossing};
use crate::element::{Point, tangents};
use crate::mesh::Mesh;
use crate::physics::boundary::Role;
use crate::problem::Problem;
use crate::solver::Solution;
use nalgebra::{DMatrix, DVector};

/// A shock is detached if the pressure coefficient on a wall passes this. An attached one would have to be near its limit.
const BLUNT: f64 = 1.1;
/// The crossings that there are for each function of the fit, and the most functions.
const PER_FUNCTION: usize = 10;
const MOST_FUNCTIONS: usize = 60;
/// A crossing that is this share of its width off the surface counts half.
const OUTLIER: f64 = 0.15;

/// A sum of Hardy's multiquadrics √(r² + c²). Each is a hyperboloid, as a bow shock nearly is, so the sum carries on
/// as a cone where the shock has faded.
#[derive(Clone, Debug)]
pub struct Surface {
    wind: Point,
    /// Heights are measured from here, so that the fit keeps its digits far from the origin.
    base: Point,
    /// Each function's centre with its mirror images, and its c.
    functions: Vec<(Vec<Point>, f64)>,
    /// Those of the functions, and then a constant.
    weights: DVector<f64>,
}

#[derive(Clone, Debug)]
pub struct Bow {
    pub surface: Surface,
    pub crossings: Vec<Crossing>,
}

impl Bow {
    pub fn find(mesh: &Mesh, problem: &Problem, solution: &Solution) -> Option<Bow> {
        let euler = solution
            .law
            .gas_flow()
            .filter(|euler| euler.freestream.mach > 1.0 && problem.links.is_empty())?;
        let walls = mesh.faces_where(|group| problem.conditions[group].is_wall());
        let wind = euler.freestream.velocity();
        // A coarse mesh's viscosity can halve the pressure on a nose, so Newton's 2 sin²θ counts too.
        let cp = |&face: &usize| {
            let pressure = solution.law.level(&solution.field().mean(mesh.faces[face].left.cell));
            let newtonian = 2.0 * mesh.face_centre(face).1.dot(&wind).max(0.0).powi(2);
            euler.pressure_coefficient(pressure).max(newtonian)
        };
        walls.iter().map(cp).any(|cp| cp > BLUNT).then_some(())?;
        let crossings = profile::crossings(mesh, solution, euler);
        let surface =
            Surface::through(&crossings, wind, &mirrors(mesh, problem, wind))?.fitted(&crossings, 0.0)?;
        let is_clear = |&face: &usize| {
            mesh.faces[face].vertices.iter().all(|&vertex| surface.level(mesh.vertices[vertex]).0 > 0.0)
        };
        walls.iter().all(is_clear).then_some(Bow { surface, crossings })
    }

    /// Where it will stand once this share of its viscosity is gone.
    pub fn settled(&self, share: f64) -> Option<Surface> {
        self.surface.clone().fitted(&self.crossings, share)
    }

    /// The crossing that is nearest to a point.
    pub fn nearest(&self, point: Point) -> &Crossing {
        let square = |crossing: &Crossing| (crossing.position - point).norm_squared();
        self.crossings.iter().min_by(|a, b| square(a).total_cmp(&square(b))).unwrap_or(&self.crossings[0])
    }
}

/// A point and the normal of each of up to two planes of symmetry that hold the wind.
fn mirrors(mesh: &Mesh, problem: &Problem, wind: Point) -> Vec<(Point, Point)> {
    let mut planes: Vec<(Point, Point)> = Vec::new();
    for face in mesh.faces_where(|group| problem.conditions[group].kind.role == Role::Mirror) {
        let (point, normal) = mesh.face_centre(face);
        if planes.len() < 2
            && normal.dot(&wind).abs() < 1e-6
            && planes.iter().all(|plane| plane.1.dot(&normal).abs() < 1e-6)
        {
            planes.push((point, normal));
        }
    }
    planes
}

impl Surface {
    /// Its functions, spread over the crossings as the cells are. It has no weights yet.
    pub fn through(crossings: &[Crossing], wind: Point, mirrors: &[(Point, Point)]) -> Option<Self> {
        let count = Some(crossings.len() / PER_FUNCTION).filter(|&count| count > 2)?.min(MOST_FUNCTIONS);
        let across = |vector: Point| vector - wind * wind.dot(&vector);
        let (mut gaps, mut centres) = (vec![f64::INFINITY; crossings.len()], Vec::new());
        for _ in 0..count {
            let next = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]))?;
            let centre = *centres.push_mut(crossings[next].position);
            gaps.iter_mut()
                .zip(crossings)
                .for_each(|(gap, own)| *gap = gap.min((own.position - centre).norm() / own.size));
        }
        let function = |&centre: &Point| {
            let mut distances: Vec<f64> = centres.iter().map(|other| across(other - centre).norm()).collect();
            distances.sort_by(f64::total_cmp);
            let reflect = |images: Vec<Point>, (origin, normal): &(Point, Point)| {
                images
                    .into_iter()
                    .flat_map(|image| [image, image - normal * (2.0 * normal.dot(&(image - origin)))])
                    .collect()
            };
            (mirrors.iter().fold(vec![centre], reflect), 2.0 * distances[2])
        };
        Some(Surface {
            wind,
            base: centres[0],
            functions: centres.iter().map(function).collect(),
            weights: DVector::zeros(0),
        })
    }

    /// Each function's value and gradient, and then the constant's.
    fn basis(&self, point: Point) -> impl Iterator<Item = (f64, Point)> {
        let function = move |(images, reach): &(Vec<Point>, f64)| {
            images.iter().fold((0.0, Point::zeros()), |(sum, slope), image| {
                let offset = point - image;
                let offset = offset - self.wind * self.wind.dot(&offset);
                let value = (offset.norm_squared() + reach * reach).sqrt();
                (sum + value, slope + offset / value)
            })
        };
        self.functions.iter().map(function).chain([(1.0, Point::zeros())])
    }

    /// By least squares that discount outliers. Each crossing has moved by this share of its drift.
    pub fn fitted(mut self, crossings: &[Crossing], share: f64) -> Option<Self> {
        let count = self.functions.len() + 1;
        let values =
            crossings.iter().flat_map(|own| self.basis(own.position).map(|(value, _)| value / own.width));
        let rows = DMatrix::from_row_iterator(crossings.len(), count, values);
        let heights = crossings
            .iter()
            .map(|own| ((own.position - self.base).dot(&self.wind) + share * own.drift) / own.width);
        let (heights, mut trust) =
            (DVector::from_iterator(crossings.len(), heights), vec![1.0; crossings.len()]);
        for _ in 0..8 {
            let weighted =
                DMatrix::from_fn(rows.nrows(), count, |row, column| rows[(row, column)] * trust[row]);
            let mut normal = weighted.tr_mul(&rows);
            // A function's weight is a slope, and one of 3 is as unlikely as an outlier.
            (0..count - 1).for_each(|index| normal[(index, index)] += (OUTLIER / 3.0).powi(2));
            self.weights = normal.lu().solve(&weighted.tr_mul(&heights))?;
            trust = (&rows * &self.weights - &heights)
                .iter()
                .map(|miss| (1.0 + (miss / OUTLIER).powi(2)).recip())
                .collect();
        }
        Some(self).filter(|surface| surface.weights.iter().all(|weight| weight.is_finite()))
    }

    /// About how far a point is behind the surface, and the unit normal, which points downstream.
    pub fn level(&self, point: Point) -> (f64, Point) {
        let add = |(height, slope): (f64, Point), ((value, gradient), weight): ((f64, Point), &f64)| {
            (height - weight * value, slope - gradient * *weight)
        };
        let (height, slope) =
            self.basis(point).zip(&self.weights).fold(((point - self.base).dot(&self.wind), self.wind), add);
        (height / slope.norm(), slope.normalize())
    }

    /// About the largest at a point of it, from differences over a `step`.
    pub fn curvature(&self, point: Point, step: f64) -> f64 {
        let normal = self.level(point).1;
        tangents(normal)
            .iter()
            .map(|along| self.level(point + along * step).1.angle(&normal) / step)
            .fold(0.0, f64::max)
    }
}
