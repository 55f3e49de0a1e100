//! A known shock is fitted, and Gmsh meshes around it.

use super::profile::Crossing;
use super::*;
use crate::adapt::tests;
use crate::element::Shape;
use crate::mesh::{self, fixtures};
use crate::output::geo;
use crate::remesh::tests::volume;

/// How far downstream a hyperboloid is.
fn shock(point: Point) -> f64 {
    (0.25 + point.y * point.y + point.z * point.z).sqrt() - 0.3
}

/// From noisy crossings, of which some are far off.
fn fitted() -> Surface {
    fitted_at(Point::zeros())
}

fn fitted_at(origin: Point) -> Surface {
    let mut random = fastrand::Rng::with_seed(3);
    let crossing = |index: usize| {
        let across = Point::new(0.0, random.f64(), random.f64()) * 1.1;
        let miss = if index.is_multiple_of(20) { 0.05 } else { 1e-3 * (random.f64() - 0.5) };
        Crossing {
            position: origin + across + Point::x() * (shock(across) + miss),
            width: 0.01,
            drift: 0.0,
            size: 0.2,
        }
    };
    let crossings: Vec<Crossing> = (0..500).map(crossing).collect();
    let mirrors = [Point::y(), Point::z()].map(|normal| (origin, normal));
    Surface::through(&crossings, Point::x(), &mirrors).unwrap().fitted(&crossings, 0.0).unwrap()
}

/// The side x = 1 bulges, away from the shock.
fn bulging(at: Point) -> Point {
    at + Point::x() * at.x * (0.7 + 0.2 * at.y * at.y - 0.1 * at.z * at.z)
}

/// The next mesh with these sizes, with thin layers if there is a shock.
fn meshed(first: &Mesh, kept: &[usize], shock: Option<&Surface>, size: impl Fn(Point) -> f64) -> Mesh {
    let metric = |at: Point| Metric::isotropic(size(at));
    let metrics: Vec<Metric> = first.vertices.iter().copied().map(metric).collect();
    let layout = within(first, kept, shock, &MetricField::new(first, &metrics)).unwrap();
    let script = geo::solid::script(&Layout { aspect: shock.map(|_| 100.0), ..layout });
    let periodic: Vec<&str> = kept.iter().map(|&group| first.groups[group].name.as_str()).collect();
    let mesh = tests::meshed(&script, first, metric, &periodic).unwrap();
    assert!(mesh.is_consistent() && mesh.departure_from(first).is_none());
    assert!((volume(&mesh) / volume(first) - 1.0).abs() < 1e-5, "{} {}", volume(&mesh), volume(first));
    mesh
}

#[test]
fn thin_layers_follow_a_fitted_shock_through_cells_of_any_shape() {
    let surface = fitted();
    for shape in Shape::SOLID {
        let first = fixtures::block(2, shape, 3, bulging);
        let mesh = meshed(&first, &[], Some(&surface), |_| 0.25);
        let layers = mesh.shock_layers.clone().unwrap();
        for cell in layers.cells.step_by(layers.per_face).map(|cell| &mesh.cells[cell]) {
            let (base, normal) = cell.on_side(0, Shape::Triangle.centre());
            assert!((base.x - shock(base)).abs() < 1e-3, "{shape:?} {base}");
            let thickness =
                (cell.on_side(1, Shape::Triangle.centre()).0 - base).dot(&normal.normalize()).abs();
            assert!((1e-3..5e-3).contains(&thickness), "{shape:?} {thickness}");
        }
    }
}

#[test]
fn a_solid_far_from_the_origin_gets_the_same_shock_and_layers() {
    let far = Point::new(1e6, -2e6, 3e6);
    let middle = Point::repeat(0.5);
    assert!((fitted_at(far).level(far + middle).0 - fitted().level(middle).0).abs() < 1e-8);
    let [here, there] = [Point::zeros(), far].map(|origin| {
        let first = fixtures::block(2, Shape::Tetrahedron, 3, |at| origin + bulging(at));
        let mesh = meshed(&first, &[], Some(&fitted_at(origin)), |_| 0.25);
        [mesh.cells.len(), mesh.cells.iter().filter(|cell| cell.order > 1).count()].map(|count| count as f64)
    });
    assert!((0..2).all(|kind| (there[kind] / here[kind] - 1.0).abs() < 0.1), "{there:?} for {here:?}");
}

#[test]
fn sizes_are_met_and_periodic_sides_still_match() {
    let first = fixtures::block(3, Shape::Prism, 1, |at| at);
    let [coarse, fine] = [0.3, 0.03].map(|size| {
        meshed(&first, &[0, 1], None, |at| size + 0.5 * (at - Point::new(1.0, 0.0, 1.0) / 3.0).norm())
    });
    let shortest =
        |mesh: &Mesh| (0..mesh.cells.len()).map(|cell| mesh.longest_edge(cell)).fold(1.0, f64::min);
    assert!(
        shortest(&coarse) > 0.15 && (0.02..0.06).contains(&shortest(&fine)),
        "{} {}",
        shortest(&coarse),
        shortest(&fine)
    );
    assert_eq!(mesh::periodic::links(&fine, &[(0, None), (1, None)]).unwrap().len(), 36);
}

#[test]
fn a_blur_evens_values_out_along_a_shock_and_not_across_it() {
    let first = fixtures::block(2, Shape::Hexahedron, 3, bulging);
    let mesh = meshed(&first, &[], Some(&fitted()), |_| 0.25);
    let is_on_shock = |vertex: usize| (mesh.vertices[vertex].x - shock(mesh.vertices[vertex])).abs() < 1e-3;
    let noisy = |vertex: usize| if is_on_shock(vertex) { 1.0 + (vertex % 2) as f64 } else { 0.0 };
    let mut values: Vec<f64> = (0..mesh.vertices.len()).map(noisy).collect();
    mesh.blur_along_shock(&mut values);
    let (on, off): (Vec<usize>, Vec<usize>) = (0..values.len()).partition(|&vertex| is_on_shock(vertex));
    assert!(on.len() > 20 && on.iter().all(|&vertex| (1.3..1.7).contains(&values[vertex])), "{values:?}");
    assert!(off.iter().all(|&vertex| values[vertex] == 0.0));
}
