use super::newton::{Monitor, Newton, elimination_tree};
use super::space::Space;
use super::system::System;
use super::unknowns::Unknowns;
use super::vortex::Vortex;
use crate::case::Case;
use crate::element::{Point, Shape};
use crate::mesh::{Mesh, fixtures};
use crate::physics::formula::Formula;
use crate::physics::law::{Heat, Law, State};
use crate::physics::{Condition, Exact, Gas, Geometry, Prescribed};
use crate::solver::setup::Setup;

const TAU: f64 = 2.0;

struct Silent;

impl Monitor for Silent {
    fn interrupted(&self) -> bool {
        false
    }
    fn step(&self, _: f64) {}
}

/// Curved cells, whose bottom side lies along y = 0.
fn curved_mesh(shape: Shape, order: usize) -> Mesh {
    fixtures::rectangle(3, 2, shape, order, |at| {
        Point::new(at.x + 0.08 * (3.0 * at.y + at.x).sin(), at.y * (1.0 + 0.15 * (4.0 * at.x + at.y).sin()))
    })
}

/// Each form of the Euler equations, with its freestream.
fn euler_laws(mach: f64, aoa: f64) -> [(Law, State); 3] {
    let gas = Gas { gamma: 1.4, mach, aoa };
    [Heat::Energy, Heat::Enthalpy, Heat::UniformEnthalpy(gas.enthalpy(&gas.freestream()))].map(|heat| {
        let law = Law::Euler(gas, heat);
        (law, law.state(&gas.flow(&gas.freestream())))
    })
}

/// The conditions are those of the bottom, right, top and left. The first cell has no viscosity.
fn viscous_system<'a>(space: Space<'a>, law: Law, conditions: &[Condition; 4]) -> System<'a> {
    let positions: Vec<Vec<Point>> =
        space.cells.iter().map(|cell| cell.points.iter().map(|point| point.position).collect()).collect();
    let by_group: Vec<Condition> =
        space.mesh.groups.iter().map(|group| conditions[group.tag as usize - 1].clone()).collect();
    let mut system = System::new(space, law, TAU, &by_group);
    system.set_viscosity(|cell| {
        positions[cell].iter().map(|at| 0.02 * cell.min(1) as f64 * (1.5 + (5.0 * at.sum()).sin())).collect()
    });
    system
}

fn uniform(system: &System, state: State) -> Unknowns {
    let space = &system.space;
    let field = space.project(system.law.components(), |cell| vec![state; space.cells[cell].points.len()]);
    Unknowns::from_field(space, field)
}

fn disturbed(mut unknowns: Unknowns, seed: u64) -> Unknowns {
    let mut random = fastrand::Rng::with_seed(seed);
    let values = unknowns.cells.values.iter_mut().chain(&mut unknowns.traces);
    values.for_each(|value| *value += 0.01 * (random.f64() - 0.5));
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

/// The factors give d = −J(u)⁻¹R(v) for any v, so the derivative of R at u along d must be −R(v).
fn jacobian_error(system: &System, state: State) -> f64 {
    let [at, other] = [1, 2].map(|seed| disturbed(uniform(system, state), seed));
    let tree = elimination_tree(system.space.mesh);
    let mut newton = Newton::with_precision(&tree, system, &Silent, crate::frontal::Precision::Double);
    newton.factor(system, &at, f64::INFINITY).unwrap();
    let (direction, expected) = (newton.correction(system, &other), system.residual(&other));
    let (step, mut mismatch) = (1e-6 / largest(&direction), expected.clone());
    for sense in [-1.0, 1.0] {
        let mut moved = at.clone();
        moved.add(sense * step, &direction);
        mismatch.add(sense / (2.0 * step), &system.residual(&moved));
    }
    largest(&mismatch) / largest(&expected)
}

#[test]
fn the_euler_jacobian_matches_finite_differences() {
    use Condition::*;
    let value = Formula::constant;
    let reservoir = TotalInflow { total_pressure_ratio: value(1.05), total_temperature_ratio: value(1.0) };
    let given = Prescribed(self::Prescribed::Euler {
        density: Formula::parse("1 + 0.1 * x").unwrap(),
        velocity: [value(0.9), value(-0.1)],
        pressure: value(1.3),
    });
    let flows = [
        (2.0, [Symmetry, SupersonicOutflow, SlipWall, SupersonicInflow]),
        (2.0, [Symmetry, Farfield, Farfield, Farfield]),
        (0.5, [Symmetry, PressureOutlet { pressure_ratio: value(0.95) }, SlipWall, reservoir]),
        (0.7, [Symmetry, Farfield, given, Farfield]),
    ];
    for (shape, geometry) in
        Shape::ALL.into_iter().flat_map(|s| [(s, Geometry::Planar), (s, Geometry::Axisymmetric)])
    {
        let mesh = curved_mesh(shape, 3);
        for (mach, mut conditions) in flows.clone() {
            if geometry == Geometry::Axisymmetric {
                conditions[0] = Axis;
            }
            for ((law, state), degree) in
                euler_laws(mach, 5.0).into_iter().flat_map(|law| [(law, 1), (law, 4)])
            {
                let system = viscous_system(Space::new(&mesh, degree, geometry), law, &conditions);
                let error = jacobian_error(&system, state);
                assert!(
                    error < 1e-6,
                    "{error:e}: {shape:?}, {geometry:?}, degree {degree}, {law:?}, {conditions:?}"
                );
            }
        }
    }
}

#[test]
fn the_jacobian_with_a_farfield_vortex_matches_finite_differences() {
    use Condition::*;
    for (shape, (law, state)) in
        Shape::ALL.into_iter().flat_map(|s| euler_laws(0.6, 20.0).map(|law| (s, law)))
    {
        let (mesh, conditions) = (fixtures::ring(7, 2, shape, 3), [SlipWall, SlipWall, Farfield, Farfield]);
        let mut system = viscous_system(Space::new(&mesh, 3, Geometry::Planar), law, &conditions);
        system.vortex = Some(Vortex::new(&system, &[SlipWall, Farfield]).unwrap());
        let error = jacobian_error(&system, state);
        assert!(error < 1e-6, "{error:e}: {shape:?}, {law:?}");
    }
}

#[test]
fn only_a_body_in_free_subsonic_flight_gets_a_vortex() {
    use Condition::*;
    let has_vortex = |mesh: &Mesh, mach: f64, conditions: &[Condition]| {
        let system =
            System::new(Space::new(mesh, 1, Geometry::Planar), euler_laws(mach, 0.0)[0].0, TAU, conditions);
        Vortex::new(&system, conditions).is_some()
    };
    let (ring, channel) = (fixtures::ring(7, 2, Shape::Triangle, 2), curved_mesh(Shape::Triangle, 2));
    assert!(has_vortex(&ring, 0.99, &[SlipWall, Farfield]));
    assert!(!has_vortex(&ring, 1.0, &[SlipWall, Farfield]));
    assert!(!has_vortex(&ring, 0.5, &[Symmetry, Farfield]));
    assert!(!has_vortex(&channel, 0.5, &[SlipWall, Farfield, Farfield, Farfield]));
}

#[test]
fn the_burgers_jacobian_matches_finite_differences() {
    let given = Condition::Prescribed(Prescribed::Burgers { u: Formula::parse("1 - 0.3 * x").unwrap() });
    let outflow = Condition::SupersonicOutflow;
    let conditions = [given, outflow.clone(), outflow, Condition::Exact(Exact::BurgersHump)];
    for shape in Shape::ALL {
        let mesh = curved_mesh(shape, 3);
        for degree in 1..=6 {
            let system =
                viscous_system(Space::new(&mesh, degree, Geometry::Planar), Law::Burgers, &conditions);
            let error = jacobian_error(&system, [1.0, 0.0, 0.0, 0.0]);
            assert!(error < 1e-6, "{error:e}: {shape:?}, degree {degree}");
        }
    }
}

#[test]
fn uniform_flow_stays_uniform_on_curved_cells() {
    use Condition::*;
    let flows = [
        (Geometry::Planar, 25.0, Farfield),
        (Geometry::Planar, 0.0, SlipWall),
        (Geometry::Axisymmetric, 0.0, Axis),
    ];
    for (shape, order) in Shape::ALL.into_iter().flat_map(|shape| [(shape, 2), (shape, 4)]) {
        let mesh = curved_mesh(shape, order);
        for (geometry, aoa, bottom) in flows.clone() {
            let conditions = [bottom, SupersonicOutflow, Farfield, SupersonicInflow];
            for ((law, state), degree) in
                euler_laws(3.0, aoa).into_iter().flat_map(|law| (1..=6).map(move |k| (law, k)))
            {
                let system = viscous_system(Space::new(&mesh, degree, geometry), law, &conditions);
                let residual = largest(&system.residual(&uniform(&system, state)));
                assert!(
                    residual < 1e-12,
                    "{residual:e}: {shape:?} of order {order}, {geometry:?}, degree {degree}, {law:?}"
                );
            }
        }
    }
}

#[test]
fn a_mesh_too_large_for_the_memory_is_refused_with_a_degree_that_fits() {
    let mesh = fixtures::rectangle(60, 60, Shape::Triangle, 1, |at| at);
    let boundaries = "{bottom: farfield, right: farfield, top: farfield, left: farfield}";
    let overrides =
        [("mach", "3"), ("boundaries", boundaries)].map(|(key, value)| (key.into(), value.into()));
    let problem = Case::from_overrides(&overrides).unwrap().bind(&mesh).unwrap().problem;
    let (setup, tree) = (Setup::new(&mesh, &problem), elimination_tree(&mesh));
    let needed = |degree| setup.bytes(&mesh, &tree, degree);
    let refusal = |available| setup.check_memory(&mesh, &tree, 4, available).unwrap_err().to_string();

    assert_eq!(setup.check_memory(&mesh, &tree, 4, needed(4)), Ok(()));
    assert!(refusal(needed(4) - 1).contains("--order 3"));
    let message = refusal(needed(2));
    assert!(message.contains("--order 2"), "{message}");
    assert!(message.contains(&format!("about {:.1} GB", needed(4) as f64 / 1e9)), "{message}");
    assert!(refusal(needed(1) - 1).contains("would not fit at a lower degree"));
}
