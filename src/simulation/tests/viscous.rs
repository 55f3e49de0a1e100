//! Viscous flow against exact solutions.

use super::{Keeper, problem, solve};
use crate::element::{Point, Shape, planar};
use crate::estimate::functional::Functional;
use crate::hdg::system::Stage;
use crate::measure;
use crate::mesh::{Mesh, fixtures};
use crate::physics::boundary::{BoundaryType, Closure, Role, Rule};
use crate::physics::law::padded;
use crate::physics::law::{Diffused, State};
use crate::physics::laws::navier_stokes::NAVIER_STOKES;
use crate::physics::{Condition, Exact};
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::scalar::Dual;
use crate::simulation::Start;
use crate::solver::newton::{Monitor, Newton, Pace};
use crate::viscosity::field::Viscosity;

const GAMMA: f64 = 1.4;

/// The trace is the exact solution.
static GIVEN: BoundaryType = BoundaryType {
    names: &["given"],
    help: "",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::AnyLaw(|site| {
        let given = site.law.state(&(site.condition.exact.unwrap().at)(site.position));
        let residual =
            move |trace: &State<Dual>, _: &State<Dual>| std::array::from_fn(|a| trace[a] - given[a]);
        Rule { residual: Box::new(residual), inflow: None }
    }),
};

pub struct Silent;

impl Monitor for Silent {
    fn interrupted(&self) -> bool {
        false
    }
    fn step(&self, _: f64) {}
}

pub const fn exact(at: fn(Point) -> State) -> Exact {
    Exact { is_space_time: false, name: "", law: &NAVIER_STOKES, parameters: &[], at }
}

/// The L² error without artificial viscosity. Each far field gives way to the exact solution.
pub fn error(mesh: &Mesh, keys: &str, exact: &'static Exact, source: fn(Point) -> State) -> f64 {
    let mut problem = Problem { exact: Some(exact), farfield_vortex: false, ..problem(mesh, keys) };
    for condition in problem.conditions.iter_mut().filter(|condition| condition.kind.name() == "farfield") {
        *condition = Condition { exact: Some(exact), ..Condition::new(&GIVEN) };
    }
    let setup = Setup::new(mesh, &problem);
    let mut system = setup.system(problem.order);
    Viscosity::zero(mesh).apply(&mut system);
    let project = |value: &(dyn Fn(Point) -> State + Sync)| {
        system.space.project(mesh.dimension() + 2, |cell| {
            system.space.cells[cell].points.iter().map(|at| value(at.position)).collect()
        })
    };
    let mut unknowns = system.unknowns(project(&|at| system.law.state(&(exact.at)(at))));
    // A stage that is endlessly long leaves only its history, as a source.
    let mut plain = problem.clone();
    plain.homotopy.viscosity = Diffused::Energy;
    let history = Setup::new(mesh, &plain)
        .system(problem.order)
        .content(&project(&|at| source(at).map(|value| 1e30 * value)));
    system.stage = Some(Stage { rate: 1e-30, history });
    let mut newton = Newton::new(&setup.plan, &system, &Silent);
    newton.solve(&mut system, &mut unknowns, Pace::newton(1e-10, 10), &mut |_, _, _| {}).unwrap();
    measure::measures(&system, &problem, &unknowns).l2_error.unwrap()
}

#[track_caller]
fn assert_order(keys: &str, exact: &'static Exact, source: fn(Point) -> State) {
    for (shape, degree) in [(Shape::Triangle, 2), (Shape::Quadrilateral, 3)] {
        let errors = [12, 24].map(|cells| {
            let mesh = fixtures::rectangle(cells, cells, shape, 1, |at| at);
            error(&mesh, &format!("order: {degree}, transport: constant, {keys}"), exact, source)
        });
        let order = (errors[0] / errors[1]).log2();
        println!("{shape:?}, degree {degree}: order {order:.2}, {errors:?}");
        assert!(order > degree as f64 + 0.7, "{shape:?}, degree {degree}: order {order}, {errors:?}");
    }
}

/// At Mach 1.5, between a wall at 0.8 of the freestream's temperature and one that moves with it.
const COUETTE_WALLS: &str = "mach: 1.5, reynolds: 50, reference: {length: 1}, freestream: {temperature: 300}, \
    boundaries: {bottom: {type: no-slip-wall, temperature: 240}, \
    top: {type: no-slip-wall, temperature: 300, velocity: [1, 0]}";
pub const COUETTE_HEATING: f64 = 0.72 * (GAMMA - 1.0) * 2.25 / 2.0;
pub static COUETTE: Exact = exact(|at| {
    let temperature = 0.8 + 0.2 * at.y + COUETTE_HEATING * at.y * (1.0 - at.y);
    padded(&[1.0 / temperature, at.y, 0.0, 0.0, 1.0 / (GAMMA * 2.25)])
});

#[test]
fn couette_flow_converges_at_order_k_plus_1() {
    assert_order(&format!("{COUETTE_WALLS}, left: farfield, right: farfield}}"), &COUETTE, |_| [0.0; _]);
}

/// Becker's profile at Mach 2 with μ = 0.1 and Pr = 3/4, centred on x = 0.5.
pub static BECKER: Exact = exact(|at| {
    let last = (GAMMA - 1.0 + 0.5) / (GAMMA + 1.0);
    let place = |u: f64| {
        let logs = (2.0 * (1.0 - u) / (1.0 - last)).ln() - last * (2.0 * (u - last) / (1.0 - last)).ln();
        0.5 + 0.1 * 8.0 * GAMMA / (3.0 * (GAMMA + 1.0) * (1.0 - last)) * logs
    };
    let (u, _) = (0..60).fold((last, 1.0), |(low, high), _| {
        let middle = 0.5 * (low + high);
        if place(middle) > at.x { (middle, high) } else { (low, middle) }
    });
    let enthalpy = 0.25 / (GAMMA - 1.0) + 0.5 * (1.0 - u * u);
    padded(&[1.0 / u, u, 0.0, 0.0, (GAMMA - 1.0) / GAMMA * enthalpy / u])
});

#[test]
fn beckers_shock_converges_at_order_k_plus_1() {
    let sides = "{bottom: symmetry, top: symmetry, left: farfield, right: farfield}";
    assert_order(&format!("mach: 2, reynolds: 10, prandtl: 0.75, boundaries: {sides}"), &BECKER, |_| {
        [0.0; _]
    });
}

static MANUFACTURED: Exact = exact(|at| {
    let (x, r) = (at.x, at.y);
    padded(&[
        1.0 + 0.2 * (2.0 * x + r * r).sin(),
        1.0 + 0.3 * x * (2.0 * r).cos(),
        0.3 * r * (x - r * r).cos(),
        0.0,
        1.0 + 0.1 * (x * r * r).exp(),
    ])
});

/// A derivative by differences of fourth order.
fn slope(function: &dyn Fn(Point) -> f64, at: Point, axis: usize) -> f64 {
    let value = |steps: f64| function(at + Point::ith(axis, 2e-4 * steps));
    (8.0 * (value(1.0) - value(-1.0)) - value(2.0) + value(-2.0)) / (12.0 * 2e-4)
}

/// The equations in cylindrical coordinates, with μ = 0.05 and Pr = 0.72, applied to the manufactured flow.
fn imbalance(at: Point) -> State {
    let part = |a: usize| move |at: Point| (MANUFACTURED.at)(at)[a];
    let enthalpy = |at: Point| GAMMA / (GAMMA - 1.0) * part(4)(at) / part(0)(at);
    let dilatation = |at: Point| slope(&part(1), at, 0) + slope(&part(2), at, 1) + part(2)(at) / at.y;
    let stress = |at: Point, i: usize, j: usize| {
        let strain = slope(&part(1 + i), at, j) + slope(&part(1 + j), at, i);
        0.05 * (strain - f64::from(i == j) * 2.0 / 3.0 * dilatation(at))
    };
    let flux = |at: Point, a: usize, j: usize| {
        let [density, u, v, _, pressure, ..] = (MANUFACTURED.at)(at);
        let mass = density * [u, v][j];
        let work = stress(at, 0, j) * u + stress(at, 1, j) * v;
        match a {
            0 => mass,
            3 => mass * (enthalpy(at) + 0.5 * (u * u + v * v)) - work - 0.05 / 0.72 * slope(&enthalpy, at, j),
            4.. => 0.0,
            _ => mass * [u, v][a - 1] + f64::from(a - 1 == j) * pressure - stress(at, a - 1, j),
        }
    };
    let hoop = 0.05 * (2.0 * part(2)(at) / at.y - 2.0 / 3.0 * dilatation(at)) - part(4)(at);
    std::array::from_fn(|a| {
        let radial = slope(&|at| at.y * flux(at, a, 1), at, 1) + f64::from(a == 2) * hoop;
        slope(&|at| flux(at, a, 0), at, 0) + radial / at.y
    })
}

#[test]
fn a_manufactured_axisymmetric_flow_converges_at_order_k_plus_1() {
    let sides = "{bottom: axis, top: farfield, left: farfield, right: farfield}";
    assert_order(
        &format!("mach: 0.8, reynolds: 20, geometry: axisymmetric, boundaries: {sides}"),
        &MANUFACTURED,
        imbalance,
    );
}

fn couette_channel() -> (Mesh, String) {
    let density = format!("1 / (0.8 + 0.2 * y + {COUETTE_HEATING} * y * (1 - y))");
    let given = format!("{{type: prescribed, density: {density}, velocity: [y, 0], pressure: 1 / 3.15}}");
    let keys = format!(
        "{COUETTE_WALLS}, left: {given}, right: {given}}}, transport: constant, probes: {{a: [4, 0], b: [4, 1]}}"
    );
    (fixtures::rectangle(8, 3, Shape::Triangle, 1, |at| planar(8.0 * at.x, at.y)), keys)
}

/// τ = μ, and q = μ/Pr · c_p ∂T/∂n. The moving wall's work is no heat.
#[test]
fn couette_flow_gives_its_shear_and_heat_on_both_walls() {
    let (mesh, keys) = couette_channel();
    let (_, measures) = solve(&mesh, &keys);
    let ch = |slope: f64| 2.0 * 0.02 / 0.72 * slope / (0.4 * 2.25);
    let expected = [[0.04, ch(0.2 + COUETTE_HEATING)], [-0.04, ch(COUETTE_HEATING - 0.2)]];
    for (found, [cf, ch]) in measures.wall_probes.iter().flatten().zip(expected) {
        assert!(
            (found[1] / cf - 1.0).abs() < 0.01 && (found[2] / ch - 1.0).abs() < 0.02,
            "{found:?}: {cf}, {ch}"
        );
    }
    let bottom = measures.walls[0].unwrap();
    assert!((bottom.cd_friction / bottom.forces.cd - 1.0).abs() < 1e-6, "{bottom:?}");
    assert!((bottom.heat / (8.0 * expected[0][1]) - 1.0).abs() < 0.05, "{bottom:?}");
}

#[test]
fn the_gradients_of_friction_and_heat_match_finite_differences() {
    let (mesh, keys) = couette_channel();
    for geometry in ["planar", "axisymmetric"] {
        let mesh = mesh.clone();
        let problem = problem(&mesh, &format!("{keys}, geometry: {geometry}").replace("[4, 0]", "[3.3, 1]"));
        let setup = Setup::new(&mesh, &problem);
        let mut system = setup.system(3);
        Viscosity::zero(&mesh).apply(&mut system);
        let at = system.uniform(system.law.state(&padded(&[1.0, 0.5, 0.1, 0.0, 0.3])));
        let (mut direction, mut random) = (at.clone(), fastrand::Rng::with_seed(1));
        direction
            .cells
            .values
            .iter_mut()
            .chain(&mut direction.traces)
            .for_each(|value| *value = random.f64() - 0.5);
        let goals = Functional::all(&system, &problem);
        assert_eq!(goals.len(), 3 + 2 + 4 + 2);
        for goal in &goals[5..] {
            let value = |step: f64| {
                let mut moved = at.clone();
                moved.add(step, &direction);
                goal.terms(&system, &moved).iter().map(|term| term.1).sum::<f64>()
            };
            let exact = goal.gradient(&system, &at).dot_with_traces(&direction);
            assert!(
                ((value(1e-6) - value(-1e-6)) / 2e-6 - exact).abs() < 1e-6 * (1.0 + exact.abs()),
                "{geometry}"
            );
        }
    }
}

#[test]
fn a_rarefied_flow_gets_a_warning() {
    let mesh = fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| at);
    let warning = |reynolds: f64| {
        let sides = "{bottom: no-slip-wall, top: farfield, left: farfield, right: outflow}";
        let keys = format!("mach: 2, reynolds: {reynolds}, reference: {{length: 0.5}}, boundaries: {sides}");
        crate::measure::diagnose::model_warnings(&mesh, &problem(&mesh, &keys))
    };
    // Kn = √(πγ/2) M/Re
    assert!(warning(50.0).unwrap().contains("is 0.03, so the real gas would slip"));
    assert_eq!(warning(2e5), None);
}

/// At this Reynolds number the gas itself spreads the shock over several cells.
#[test]
fn a_thick_shock_needs_no_artificial_viscosity() {
    let mesh = super::ramp();
    let most_above_the_corner = |keys: &str| {
        let problem = problem(&mesh, &format!("{}{keys}", super::RAMP));
        let outcome =
            crate::simulation::solve(&mesh, &problem, Start::Freestream, &Keeper::default()).unwrap();
        let at_vertices =
            outcome.result.unwrap().0.solution.flow.viscosity.values.into_iter().zip(&mesh.vertices);
        at_vertices.filter(|(_, vertex)| vertex.y > 0.6).fold(0.0, |most, (value, _)| value.max(most))
    };
    assert!(most_above_the_corner("") > 1e-4);
    assert_eq!(most_above_the_corner(", reynolds: 40"), 0.0);
}
