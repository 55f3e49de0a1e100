use super::*;
use crate::element::{lagrange, modal, quadrature};
use crate::mesh::fixtures;
use nalgebra::Rotation3;

/// With these sizes along turned axes. In the plane the last is not used.
pub fn turned(sizes: [f64; 3], rotation: Rotation3<f64>, dimension: usize) -> Metric {
    let diagonal = Matrix3::from_diagonal(&Point::from(sizes).map(|size| size.powi(-2)));
    Metric::from_tensor(rotation * diagonal * rotation.inverse(), dimension)
}

pub fn rotation(angle: f64, dimension: usize) -> Rotation3<f64> {
    Rotation3::new(if dimension == 2 { Point::z() } else { Point::new(0.6, 0.0, 0.8) } * angle)
}

fn is_close(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-6
}

#[test]
fn sizes_come_back_along_their_axes() {
    for (dimension, scale) in [(2, 1e-9), (2, 1e6), (3, 1e-9), (3, 1.0)] {
        let (sizes, rotation) = ([1e-3, 1.0, 0.1].map(|size| scale * size), rotation(0.7, dimension));
        let metric = turned(sizes, rotation, dimension);
        assert!(
            (0..dimension)
                .all(|axis| is_close(metric.size_along(rotation * Point::ith(axis, 2.0)), sizes[axis]))
        );
        assert!(is_close(metric.size.powi(dimension as i32), sizes[..dimension].iter().product()));
        assert!(is_close(metric.extremes()[0], sizes[0]) && is_close(metric.extremes()[1], sizes[1]));
    }
}

#[test]
fn an_intersection_is_as_fine_as_both_and_no_finer() {
    let mut random = fastrand::Rng::with_seed(2);
    for dimension in [2, 3].repeat(50) {
        let mut draw = || {
            turned(
                [(); 3].map(|()| 100f64.powf(random.f64())),
                rotation(3.0 * random.f64(), dimension),
                dimension,
            )
        };
        let (one, other) = (draw(), draw());
        let both = one.intersection(&other, dimension);
        let finer = [one, other].map(|own| both.finer_by(&own));
        assert!(
            finer.iter().all(|&by| by < 1.0 + 1e-6) && finer.iter().any(|&by| is_close(by, 1.0)),
            "{finer:?}"
        );
        assert!(is_close(both.size, other.intersection(&one, dimension).size));
    }
}

#[test]
fn a_simplex_has_edges_of_unit_length_in_its_own_metric() {
    let shear = |at: Point| Point::new(at.x + 3.0 * at.y, 0.01 * at.y, at.z + at.x * f64::from(at.z > 0.0));
    for mesh in [
        fixtures::rectangle(1, 1, Shape::Triangle, 1, shear),
        fixtures::block(1, Shape::Tetrahedron, 1, shear),
    ] {
        for metric in [Metric::of_cell(&mesh.cells[0]), Metric::of_union(&mesh.cells[..1])] {
            let mut edges = mesh.cells[0].edges().map(|[from, to]| mesh.vertices[to] - mesh.vertices[from]);
            assert!(edges.all(|edge| is_close(metric.size_along(edge), edge.norm())));
        }
    }
}

#[test]
fn gradation_limits_the_growth_across_a_thin_layer_and_keeps_its_length() {
    let mesh = fixtures::rectangle(4, 10, Shape::Quadrilateral, 1, |at| at);
    let asked =
        |at: &Point| turned([2.0, if at.y == 0.0 { 1e-3 } else { 2.0 }, 1.0], Rotation3::identity(), 2);
    let metrics = graded(&mesh, mesh.vertices.iter().map(asked).collect(), 0.5);
    let field = MetricField::new(&mesh, &metrics);
    for y in [0.0, 0.1, 0.7] {
        let metric = field.at(Point::new(0.4, y, 0.0), None).0;
        assert!(
            is_close(metric.size_along(Point::y()), 1e-3 + 0.5 * y)
                && is_close(metric.size_along(Point::x()), 2.0)
        );
    }
}

#[test]
fn the_best_shape_is_thin_across_a_front_and_balances_two() {
    for shape in [Shape::Triangle, Shape::Quadrilateral, Shape::Tetrahedron, Shape::Prism] {
        let (dimension, degree) = (shape.dimension(), 4);
        let nodes =
            lagrange::nodes(shape, 1).into_iter().map(|at| from_regular(shape).try_inverse().unwrap() * at);
        let cell = Cell { shape, order: 1, nodes: nodes.collect(), vertices: vec![], faces: vec![] };
        let (derivatives, axes) = (Derivatives::new(shape, degree), rotation(0.4, dimension));
        let front = |axis: usize| {
            let mut modes = vec![0.0; shape.modes(degree)];
            for (at, weight) in quadrature::on_cell(shape, 6) {
                let value = cell.map(at).0.dot(&(axes * Point::ith(axis, 1.0))).powi(4);
                modal::for_each(shape, degree, at, |mode, basis, _| modes[mode] += weight * value * basis);
            }
            derivatives.squares(&modes)
        };
        let aspect =
            |metric: Metric| metric.size_along(axes * Point::y()) / metric.size_along(axes * Point::x());
        let thin = derivatives.best_metric(&cell, &[front(0)]);
        assert!(
            is_close(thin.size, 1.0) && (0.9..1.1).contains(&(aspect(thin) / shape::MOST_STRETCH)),
            "{shape:?} {}",
            aspect(thin)
        );
        assert!(
            (aspect(derivatives.best_metric(&cell, &[front(0), front(1)])) - 1.0).abs() < 0.05,
            "{shape:?}"
        );
        assert!(is_close(aspect(derivatives.best_metric(&cell, &[derivatives.squares(&[])])), 1.0));
    }
}
