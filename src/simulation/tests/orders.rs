//! Smooth flows on solids against exact solutions.

use super::problem;
use super::viscous::{self, BECKER, COUETTE, Silent, exact};
use crate::element::{Point, Shape, planar};
use crate::measure;
use crate::mesh::Mesh;
use crate::mesh::fixtures::{self, askew, shuffled_block, warped};
use crate::physics::Exact;
use crate::physics::exact::EXACT;
use crate::physics::law::State;
use crate::physics::law::padded;
use crate::problem::setup::Setup;
use crate::solver::newton::{Newton, Pace};
use crate::viscosity::field::Viscosity;

/// A plane flow, turned askew.
fn turned(flow: &Exact, at: Point) -> State {
    let [density, u, v, _, pressure, ..] = (flow.at)(askew().inverse() * at);
    let velocity = askew() * planar(u, v);
    padded(&[density, velocity.x, velocity.y, velocity.z, pressure])
}

/// The L² error without artificial viscosity, where `flow` stands for Ringleb's.
fn ringleb_error(mesh: &Mesh, degree: usize, boundaries: &str, flow: &'static Exact) -> f64 {
    let mut problem = problem(mesh, &format!("exact: ringleb, boundaries: {{{boundaries}}}"));
    let given = problem.conditions.iter_mut().map(|condition| &mut condition.exact);
    given.chain([&mut problem.exact]).flatten().for_each(|exact| *exact = flow);
    let setup = Setup::new(mesh, &problem);
    let mut system = setup.system(degree);
    Viscosity::zero(mesh).apply(&mut system);
    let mut unknowns = system.unknowns(system.space.project(system.law.components(), |cell| {
        system.space.cells[cell].points.iter().map(|at| system.law.state(&(flow.at)(at.position))).collect()
    }));
    let mut newton = Newton::new(&setup.plan, &system, &Silent);
    newton.solve(&mut system, &mut unknowns, Pace::newton(1e-10, 20), &mut |_, _, _| {}).unwrap();
    measure::measures(&system, &problem, &unknowns).l2_error.unwrap()
}

/// Each case is a shape and a degree. `error` gets them and the cells along a side. Theory promises only k + ½, which
/// is what tetrahedra of degree 2 reach, since one τ serves fast and slow waves.
#[track_caller]
fn assert_orders(
    cases: impl IntoIterator<Item = (Shape, usize)>,
    error: impl Fn(Shape, usize, usize) -> f64,
) {
    let falls_short = |&(shape, degree): &(Shape, usize)| {
        let errors = [2, 4].map(|count| error(shape, degree, count));
        let order = (errors[0] / errors[1]).log2();
        println!("{shape:?}, degree {degree}: order {order:.2}, {errors:?}");
        order.is_nan()
            || order < degree as f64 + if (shape, degree) == (Shape::Tetrahedron, 2) { 0.5 } else { 0.7 }
    };
    assert_eq!(cases.into_iter().filter(falls_short).collect::<Vec<_>>(), []);
}

const CORNER: Point = planar(-3.0, 2.0);
const SIDES: &str = "1: exact, 2: exact, 3: exact, 4: exact";

/// A pyramid's map is rational, which limits its order to one above the map's.
#[test]
fn ringlebs_flow_converges_at_order_k_plus_1_on_each_curved_solid() {
    static FLOW: Exact = exact(|at| turned(&EXACT[0], at));
    let cases = Shape::SOLID.into_iter().flat_map(|shape| [1, 2, 3].map(|degree| (shape, degree)));
    assert_orders(cases, |shape, degree, count| {
        let mesh = shuffled_block(count, shape, 3, |at| askew() * CORNER + warped(at * 0.5) * 2.0);
        ringleb_error(&mesh, degree, &format!("{SIDES}, 5: exact, 6: exact"), &FLOW)
    });
}

/// Prisms hold the triangles' polynomials, so only the quadrature differs.
#[test]
fn a_plane_flow_has_the_same_error_on_prisms_as_on_their_triangles() {
    let plane = fixtures::rectangle(3, 3, Shape::Triangle, 1, |at| CORNER + planar(1.0 - at.x, at.y));
    let solid = shuffled_block(3, Shape::Prism, 1, |at| CORNER + at);
    let expected = ringleb_error(&plane, 2, SIDES, &EXACT[0]);
    for ends in ["symmetry", "periodic"] {
        let found = ringleb_error(&solid, 2, &format!("{SIDES}, 5: {ends}, 6: {ends}"), &EXACT[0]);
        assert!((found / expected - 1.0).abs() < 1e-3, "{ends}: {found:e}, not {expected:e}");
    }
}

const OPEN: &str = "1: farfield, 2: farfield, 3: farfield, 4: farfield";

#[test]
fn couette_flow_across_z_converges_at_order_k_plus_1() {
    static FLOW: Exact = exact(|at| {
        let [density, u, _, _, pressure, ..] = (COUETTE.at)(planar(0.0, at.z));
        padded(&[density, 0.6 * u, 0.8 * u, 0.0, pressure])
    });
    let walls = "5: {type: no-slip-wall, temperature: 240}, \
                 6: {type: no-slip-wall, temperature: 300, velocity: [0.6, 0.8, 0]}";
    let gas = "mach: 1.5, reynolds: 5, freestream: {temperature: 300}, transport: constant";
    assert_orders([(Shape::Tetrahedron, 1), (Shape::Hexahedron, 2)], |shape, degree, count| {
        let keys = format!("{gas}, order: {degree}, boundaries: {{{OPEN}, {walls}}}");
        viscous::error(&shuffled_block(count, shape, 1, |at| at), &keys, &FLOW, |_| [0.0; _])
    });
}

#[test]
fn a_skew_becker_shock_converges_at_order_k_plus_1() {
    static FLOW: Exact = exact(|at| turned(&BECKER, at));
    let gas = "mach: 2, reynolds: 10, prandtl: 0.75, transport: constant";
    assert_orders([(Shape::Pyramid, 1), (Shape::Prism, 2)], |shape, degree, count| {
        let keys = format!("{gas}, order: {degree}, boundaries: {{{OPEN}, 5: farfield, 6: farfield}}");
        let mesh = shuffled_block(count, shape, 1, |at| askew() * planar(0.4, 0.0) + at * 0.1);
        viscous::error(&mesh, &keys, &FLOW, |_| [0.0; _])
    });
}
