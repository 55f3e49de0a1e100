mod reacting;
mod solid;
mod turbulent;

use super::coupling::Coupling;
use super::linearization::{Linearization, Plan};
use super::load::Load;
use super::space::Space;
use super::system::{Stage, System};
use super::unknowns::Unknowns;
use crate::case::Case;
use crate::element::{Point, Shape, planar};
use crate::linear::Precision;
use crate::mesh::{Mesh, fixtures};
use crate::physics::law::padded;
use crate::physics::law::{
    Diffused, Diffusion, Formulas, Inflow, Law, LawType, Medium, Scales, State, Values,
};
use crate::physics::laws::euler::{EnergyVariable, Euler};
use crate::problem::Problem;
use crate::problem::interference::adaptive_stream;
use crate::scalar::Scalar;
use std::path::Path;
use std::sync::Arc;

const TAU: f64 = 2.0;

/// Curved cells, whose bottom side lies along y = 0.
fn curved_mesh(shape: Shape, order: usize) -> Mesh {
    fixtures::rectangle(3, 2, shape, order, |at| {
        planar(at.x + 0.08 * (3.0 * at.y + at.x).sin(), at.y * (1.0 + 0.15 * (4.0 * at.x + at.y).sin()))
    })
}

/// The types are those of the groups, in the order of their tags: bottom, right, top and left.
fn problem(mesh: &Mesh, keys: &str, types: &str) -> Problem {
    let typed =
        mesh.groups.iter().zip(types.split(';')).map(|(group, kind)| format!("{}: {kind}", group.tag));
    let yaml = format!("{{{keys}, boundaries: {{{}}}}}", typed.collect::<Vec<_>>().join(", "));
    Case::parse(yaml.as_bytes(), Path::new("case.yaml"), &[]).unwrap().bind(mesh).unwrap().problem
}

/// Each form of the Euler equations, with its freestream.
fn euler_forms(problem: &Problem) -> [(Arc<dyn Law>, State); 3] {
    let euler = problem.law.gas_flow().unwrap();
    let freestream = euler.inflow().primitives;
    let uniform = EnergyVariable::UniformEnthalpy(euler.total_enthalpy(&freestream));
    [EnergyVariable::Energy, EnergyVariable::Enthalpy, uniform].map(|energy| {
        let law = Euler { energy, ..euler.clone() };
        (Arc::new(law.clone()) as Arc<dyn Law>, law.state(&freestream))
    })
}

/// The first cell has no viscosity.
fn viscous_system<'a>(mesh: &'a Mesh, problem: &Problem, law: Arc<dyn Law>, degree: usize) -> System<'a> {
    let space = Space::new(mesh, degree, problem.geometry);
    let positions: Vec<Vec<Point>> =
        space.cells.iter().map(|cell| cell.points.iter().map(|point| point.position).collect()).collect();
    let mut system = System::new(space, law, TAU, &problem.conditions, &problem.links);
    let vortex = Coupling::vortex(&system.space, &*system.law, &problem.conditions);
    system.couplings = vortex.into_iter().chain(adaptive_stream(&system, problem)).collect();
    system.set_viscosity(|cell| {
        positions[cell].iter().map(|at| 0.02 * cell.min(1) as f64 * (1.5 + (5.0 * at.sum()).sin())).collect()
    });
    system
}

fn disturbed(system: &System, state: State, seed: u64) -> Unknowns {
    disturbed_by(system, state, seed, 0.01)
}

fn disturbed_by(system: &System, state: State, seed: u64, size: f64) -> Unknowns {
    let mut unknowns = system.uniform(state);
    let mut random = fastrand::Rng::with_seed(seed);
    let values = unknowns.cells.values.iter_mut().chain(&mut unknowns.traces);
    values.for_each(|value| *value += size * (random.f64() - 0.5));
    system.periodicity.unfold(&mut unknowns.traces);
    unknowns
}

/// The largest magnitude, or NaN if there is one.
fn largest(unknowns: &Unknowns) -> f64 {
    unknowns
        .cells
        .values
        .iter()
        .chain(&unknowns.traces)
        .map(|value| value.abs())
        .max_by(f64::total_cmp)
        .unwrap()
}

fn factored<'a>(plan: &'a Plan, system: &System, at: &Unknowns) -> Linearization<'a> {
    let mut jacobian = Linearization::new(plan, system);
    assert!(jacobian.factor(system, at, f64::INFINITY, &|| false));
    jacobian
}

fn exact_plan(mesh: &Mesh, problem: &Problem) -> Plan {
    let mut plan = Plan::new(mesh, &problem.links, 1.0, false);
    plan.precision = Precision::Double;
    plan
}

#[track_caller]
fn assert_derivatives(system: &System, problem: &Problem, state: State) {
    assert_derivatives_near(system, problem, state, 0.01);
}

/// For d = J⁻¹r, the derivative of R along d must be r. That of a load along d must be ψ·r, for its adjoint ψ.
#[track_caller]
fn assert_derivatives_near(system: &System, problem: &Problem, state: State, size: f64) {
    let (mesh, [at, other]) = (system.space.mesh, [1, 2].map(|seed| disturbed_by(system, state, seed, size)));
    let (plan, expected) = (exact_plan(mesh, problem), system.residual(&other));
    let (mut jacobian, mut direction) = (factored(&plan, system, &at), expected.clone());
    jacobian.solve(system, &mut direction);
    let axis = if mesh.dimension() == 2 { Point::z() } else { Point::new(0.5, -0.7, 1.0) };
    let load = Load::about(mesh.faces_where(|group| group != 1), planar(0.3, -1.0), axis);
    let mut adjoint = system.force_gradient(&load, &at);
    jacobian.solve_transposed(system, &mut adjoint);
    let (step, mut mismatch, mut by_differences) = (1e-5 / largest(&direction), expected.clone(), 0.0);
    for sense in [-1.0, 1.0] {
        let mut moved = at.clone();
        moved.add(sense * step, &direction);
        mismatch.add(-sense / (2.0 * step), &system.residual(&moved));
        by_differences += sense / (2.0 * step) * system.force(&load, &moved);
    }
    let label = format!("degree {}, {:?}, {problem:?}", system.space.degree, system.law);
    assert!(largest(&mismatch) < 1e-6 * largest(&expected), "{:e}: {label}", largest(&mismatch));
    let by_adjoint = adjoint.dot_with_traces(&expected);
    assert!(
        (by_adjoint - by_differences).abs() < 1e-6 * largest(&direction),
        "{by_adjoint} {by_differences}: {label}"
    );
}

#[test]
fn the_euler_jacobian_and_adjoint_match_finite_differences() {
    let given = "{type: prescribed, density: 1 + 0.1 * x, velocity: [0.9, -0.1], pressure: 1.3}";
    let tank = "{type: total-inflow, total_pressure_ratio: 1.05, angle: 10}";
    let flows = [
        (2.0, "symmetry; outflow; slip-wall; supersonic-inflow".to_owned()),
        (2.0, "symmetry; farfield; farfield; farfield".to_owned()),
        (1.5, "symmetry; pressure-outlet; outflow; total-inflow".to_owned()),
        (0.5, format!("symmetry; {{type: pressure-outlet, pressure_ratio: 0.95}}; slip-wall; {tank}")),
        (0.7, format!("symmetry; outflow; {given}; farfield")),
    ];
    for mesh in Shape::PLANE.map(|shape| curved_mesh(shape, 3)) {
        for (mach, types) in &flows {
            for keys in ["aoa: 5", "geometry: axisymmetric"] {
                let problem = problem(&mesh, &format!("mach: {mach}, {keys}"), types);
                for ((law, state), degree) in
                    euler_forms(&problem).into_iter().flat_map(|form| [(form.clone(), 1), (form, 4)])
                {
                    assert_derivatives(&viscous_system(&mesh, &problem, law, degree), &problem, state);
                }
            }
        }
    }
}

#[test]
fn the_navier_stokes_jacobian_and_adjoint_match_finite_differences() {
    let walls = [
        "no-slip-wall",
        "{type: no-slip-wall, velocity: [0.3, x]}",
        "{type: no-slip-wall, temperature: 300 + x}",
    ];
    let forms = [Diffused::Enthalpy, Diffused::Energy, Diffused::Physical];
    for mesh in Shape::PLANE.map(|shape| curved_mesh(shape, 3)) {
        for ((wall, form), transport) in
            walls.into_iter().zip(forms).zip(["constant", "sutherland", "{power: 0.7}"])
        {
            for keys in ["aoa: 5", "geometry: axisymmetric"] {
                let keys = format!("mach: 2, reynolds: 30, transport: {transport}, {keys}");
                let problem = problem(&mesh, &keys, &format!("symmetry; outflow; {wall}; farfield"));
                let Scales { law, guess, .. } = problem.law.scales(&[], form);
                assert_derivatives(&viscous_system(&mesh, &problem, law, 3), &problem, guess);
            }
        }
    }
}

#[test]
fn the_derivatives_in_hot_air_match_finite_differences() {
    let air = "gas: equilibrium-air, freestream: {temperature: 4000, pressure: 1 kPa, velocity: 2 km/s}";
    let tank = "{type: total-inflow, total_pressure: 2 kPa, total_temperature: 5000}";
    let mesh = curved_mesh(Shape::Triangle, 3);
    for types in [
        "outflow; slip-wall; farfield",
        &format!("{{type: pressure-outlet, pressure: 9 kPa}}; outflow; {tank}"),
    ] {
        let problem = problem(&mesh, &format!("{air}, geometry: axisymmetric"), &format!("axis; {types}"));
        for (law, state) in euler_forms(&problem) {
            assert_derivatives(&viscous_system(&mesh, &problem, law, 2), &problem, state);
        }
    }
    let viscous = format!("{air}, equations: navier-stokes, length_unit: cm");
    for (wall, form) in [("emissivity: 0.8", Diffused::Enthalpy), ("temperature: 3000", Diffused::Energy)] {
        let problem =
            problem(&mesh, &viscous, &format!("symmetry; outflow; {{type: no-slip-wall, {wall}}}; farfield"));
        let Scales { law, guess, .. } = problem.law.scales(&[], form);
        assert_derivatives(&viscous_system(&mesh, &problem, law, 2), &problem, guess);
    }
}

#[test]
fn the_derivatives_with_a_farfield_vortex_match_finite_differences() {
    for mesh in Shape::PLANE.map(|shape| fixtures::ring(7, 2, shape, 3)) {
        let problem = problem(&mesh, "mach: 0.6, aoa: 20", "slip-wall; farfield");
        for (law, state) in euler_forms(&problem) {
            let system = viscous_system(&mesh, &problem, law, 3);
            assert_eq!(system.couplings.len(), 2);
            assert_derivatives(&system, &problem, state);
        }
    }
}

#[test]
fn only_a_body_in_free_subsonic_flight_gets_a_vortex() {
    let has_vortex = |mesh: &Mesh, keys: &str, types: &str| {
        let problem = problem(mesh, keys, types);
        !viscous_system(mesh, &problem, problem.law.clone(), 1).couplings.is_empty()
    };
    let (ring, channel) = (fixtures::ring(7, 2, Shape::Triangle, 2), curved_mesh(Shape::Triangle, 2));
    assert!(has_vortex(&ring, "mach: 0.99", "slip-wall; farfield"));
    assert!(!has_vortex(&ring, "mach: 1", "slip-wall; farfield"));
    assert!(!has_vortex(&ring, "mach: 0.5", "symmetry; farfield"));
    assert!(!has_vortex(&channel, "mach: 0.5", "slip-wall; farfield; farfield; farfield"));
}

#[test]
fn the_burgers_jacobian_matches_finite_differences() {
    for mesh in Shape::PLANE.map(|shape| curved_mesh(shape, 3)) {
        let problem = problem(
            &mesh,
            "exact: burgers-hump",
            "{type: prescribed, u: 1 - 0.3 * x}; outflow; outflow; exact",
        );
        for degree in 1..=6 {
            assert_derivatives(
                &viscous_system(&mesh, &problem, problem.law.clone(), degree),
                &problem,
                padded(&[1.0]),
            );
        }
    }
}

/// A sector of 40° between the radii 1 and 2. Its right and left are the straight sides.
fn sector(shape: Shape, across: usize) -> Mesh {
    fixtures::rectangle(across, 3, shape, 4, |at| {
        planar((0.7 * at.x).sin(), (0.7 * at.x).cos()) * (1.0 + at.y)
    })
}

#[test]
fn the_derivatives_across_a_rotated_boundary_match_finite_differences() {
    for mesh in [sector(Shape::Triangle, 2), sector(Shape::Quadrilateral, 1)] {
        let problem = problem(&mesh, "mach: 0.5, aoa: 60", "farfield; periodic; farfield; periodic");
        for (law, state) in euler_forms(&problem) {
            assert_derivatives(&viscous_system(&mesh, &problem, law, 3), &problem, state);
        }
    }
}

/// v = 1/r along the circles, with h + v²/2 and the entropy uniform, is a solution.
#[test]
fn a_free_vortex_passes_through_a_rotated_boundary() {
    let mesh = sector(Shape::Triangle, 4);
    let problem = problem(&mesh, "mach: 0.8", "slip-wall; periodic; slip-wall; periodic");
    let mut system = viscous_system(&mesh, &problem, problem.law.clone(), 5);
    let (euler, points) = (problem.law.gas_flow().unwrap(), system.space.cells[0].points.len());
    system.set_viscosity(|_| vec![0.0; points]);
    let vortex = |at: Point| {
        let velocity = planar(at.y, -at.x) / at.norm_squared();
        euler.unknowns(
            euler.gas.isentrope(euler.ambient(), 0.5 - 0.5 * velocity.norm_squared()),
            velocity.into(),
        )
    };
    let field = system.space.project(4, |cell| {
        system.space.cells[cell].points.iter().map(|point| vortex(point.position)).collect()
    });
    let residual = largest(&system.residual(&system.unknowns(field)));
    assert!(residual < 1e-4, "{residual:e}");
}

#[test]
fn uniform_flow_stays_uniform_on_curved_cells() {
    let flows = [("aoa: 25", "farfield"), ("aoa: 0", "slip-wall"), ("geometry: axisymmetric", "axis")];
    for (shape, order) in Shape::PLANE.into_iter().flat_map(|shape| [(shape, 2), (shape, 4)]) {
        let mesh = curved_mesh(shape, order);
        for (keys, bottom) in flows {
            let types = format!("{bottom}; outflow; farfield; supersonic-inflow");
            let problem = problem(&mesh, &format!("mach: 3, {keys}"), &types);
            for ((law, state), degree) in
                euler_forms(&problem).into_iter().flat_map(|form| (1..=6).map(move |k| (form.clone(), k)))
            {
                let system = viscous_system(&mesh, &problem, law, degree);
                let residual = largest(&system.residual(&system.uniform(state)));
                assert!(
                    residual < 1e-12,
                    "{residual:e}: {shape:?} of order {order}, {keys}, degree {degree}, {:?}",
                    system.law
                );
            }
        }
    }
}

/// Two components that are carried along y and diffuse: G = ν (1 + b u₀²) (∇u₀, ∇u₁ + b ∂u₀/∂x eᵧ).
#[derive(Debug)]
struct Conduction {
    nonlinearity: f64,
}

const CONDUCTIVITY: f64 = 0.1;

impl Formulas for Conduction {
    fn flux_of<T: Scalar, const D: usize, const W: usize>(&self, u: &[T; W], n: Point) -> [T; W] {
        u.map(|part| part * n.y)
    }

    fn diffusive_flux_of<T: Scalar, const D: usize, const W: usize>(
        &self,
        u: &[T; W],
        &[x, mut y, _]: &[[T; W]; 3],
        _: Medium,
    ) -> Diffusion<T, W> {
        y[1] += x[0] * self.nonlinearity;
        [x, y, [T::zero(); _], [T::zero(); _]]
            .map(|slopes| slopes.map(|slope| slope * (u[0] * u[0] * self.nonlinearity + 1.0) * CONDUCTIVITY))
    }

    fn conserved_of<T: Scalar, const W: usize>(&self, u: &[T; W]) -> [T; W] {
        u.map(|part| part + u[0] * part * self.nonlinearity)
    }
}

impl Law for Conduction {
    fn kind(&self) -> &'static LawType {
        &crate::physics::laws::burgers::BURGERS
    }
    fn dimension(&self) -> usize {
        2
    }
    fn components(&self) -> usize {
        2
    }
    fn is_diffusive(&self) -> bool {
        true
    }
    fn wave_speeds(&self, _: &State, n: Point) -> Vec<f64> {
        vec![n.y]
    }
    fn compression(&self, _: &State, _: &State<Point>, _: f64) -> f64 {
        0.0
    }
    fn values(&self, u: &State) -> Values {
        [u[0]; _]
    }
    fn scales(&self, _: &[Inflow], _: Diffused) -> Scales {
        Scales { law: Arc::new(Conduction { ..*self }), guess: [0.0; _], tau: TAU, speed: 1.0 }
    }
}

#[test]
fn the_jacobian_of_diffusion_and_of_a_time_step_matches_finite_differences() {
    for mesh in Shape::PLANE.map(|shape| curved_mesh(shape, 3)) {
        let problem =
            problem(&mesh, "equations: burgers", "{type: prescribed, u: x}; outflow; outflow; outflow");
        let mut system = viscous_system(&mesh, &problem, Arc::new(Conduction { nonlinearity: 0.7 }), 3);
        system.stage = Some(Stage { rate: 3.0, history: disturbed(&system, [1.0; _], 3).cells });
        assert_derivatives(&system, &problem, padded(&[1.0, 0.5]));
    }
}

/// An implicit Euler step of length 1/α divides sin 2πx by 1 + 4π²ν/α.
#[test]
fn a_time_step_damps_a_periodic_wave_at_order_k_plus_1() {
    let (rate, wave) = (2.0, |at: Point| (std::f64::consts::TAU * at.x).sin());
    let error = |cells: usize| {
        let mesh = fixtures::rectangle(cells, cells, Shape::Triangle, 1, |at| at);
        let problem = problem(&mesh, "equations: burgers", "periodic; periodic; periodic; periodic");
        let mut system = viscous_system(&mesh, &problem, Arc::new(Conduction { nonlinearity: 0.0 }), 3);
        let points = system.space.cells[0].points.len();
        system.set_viscosity(|_| vec![0.0; points]);
        let scaled = |factor: f64| {
            system.space.project(2, |cell| {
                system.space.cells[cell]
                    .points
                    .iter()
                    .map(|point| [factor * wave(point.position); _])
                    .collect()
            })
        };
        let (history, exact) = (
            system.content(&scaled(1.0)),
            scaled(1.0 / (1.0 + std::f64::consts::TAU.powi(2) * CONDUCTIVITY / rate)),
        );
        system.stage = Some(Stage { rate, history });
        let (plan, start) = (exact_plan(&mesh, &problem), system.uniform([0.0; _]));
        let mut error = system.residual(&start);
        factored(&plan, &system, &start).solve(&system, &mut error);
        error.add(1.0, &system.unknowns(exact));
        (error.dot(&error) / mesh.cells.len() as f64).sqrt()
    };
    let [coarse, fine] = [4, 8].map(error);
    assert!(fine < 1e-4 && (coarse / fine).log2() > 3.6, "{coarse:e} {fine:e}");
}
