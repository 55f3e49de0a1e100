//! The goals, and the parts of their errors that come from the boundary.

use super::{RAMP, problem, ramp, slopes, solve};
use crate::element::{Point, Shape, planar};
use crate::estimate::functional::Functional;
use crate::measure::{Forces, diagnose};
use crate::mesh::rival::Patch;
use crate::mesh::{Mesh, fixtures};
use crate::physics::law::padded;
use crate::problem::domain;
use crate::problem::setup::Setup;
use crate::problem::whole_body::WholeBody;
use crate::viscosity::field::Viscosity;

fn duct() -> Mesh {
    fixtures::rectangle(4, 2, Shape::Triangle, 2, |at| planar(2.0 * at.x, at.y * (1.0 + 0.3 * at.x * at.x)))
}

const DUCT: &str =
    "mach: 0.3, order: 2, boundaries: {1: symmetry, 2: pressure-outlet, 3: slip-wall, 4: total-inflow}";

#[test]
fn the_gradients_of_an_openings_goals_match_finite_differences() {
    for geometry in ["planar", "axisymmetric"] {
        let mesh = duct();
        let problem = problem(&mesh, &format!("{DUCT}, geometry: {geometry}"));
        let keys: Vec<String> = problem.goals.iter().map(|goal| goal.key()).collect();
        assert_eq!(keys[3..], ["right.mass_flow", "right.total_pressure", "right.thrust"]);
        let setup = Setup::new(&mesh, &problem);
        let mut system = setup.system(2);
        Viscosity::zero(&mesh).apply(&mut system);
        let (mut at, mut random) = (system.uniform(setup.scales.guess), fastrand::Rng::with_seed(1));
        let mut noise = || {
            let mut noise = at.clone();
            noise
                .cells
                .values
                .iter_mut()
                .chain(&mut noise.traces)
                .for_each(|value| *value = random.f64() - 0.5);
            noise
        };
        let [roughness, direction] = [noise(), noise()];
        at.add(0.01, &roughness);
        for goal in &Functional::all(&system, &problem)[3..] {
            let [exact, found] = slopes(&system, goal, &at, &direction);
            assert!((found / exact - 1.0).abs() < 1e-6, "{geometry}: {found} {exact}");
        }
    }
}

#[test]
fn the_ends_of_a_duct_are_not_the_open_air() {
    let count = |mesh: &Mesh, keys: &str| domain::surroundings(mesh, &problem(mesh, keys).conditions).len();
    assert_eq!([count(&duct(), DUCT), count(&ramp(), RAMP)], [0, 8 + 10 + 8]);
}

#[test]
fn gas_that_enters_through_an_outlet_is_reported() {
    let mesh = duct();
    let problem = problem(&mesh, DUCT);
    let mut system = Setup::new(&mesh, &problem).system(2);
    Viscosity::zero(&mesh).apply(&mut system);
    let warnings = |speed: f64| {
        diagnose::outflow_warnings(
            &system,
            &problem,
            &system.uniform(system.law.state(&padded(&[1.0, speed, 0.0, 0.0, 8.0]))),
        )
    };
    assert_eq!(warnings(1.0), [""; 0]);
    assert!(warnings(-0.1)[0].contains("gas enters through the outlet \"right\""), "{:?}", warnings(-0.1));
}

#[test]
fn flow_back_towards_a_body_is_a_wake_in_3d() {
    let mesh = fixtures::block(4, Shape::Hexahedron, 1, |at| at);
    let sides = "{1: farfield, 2: outflow, 3: farfield, 4: farfield, 5: slip-wall, 6: farfield}";
    let problem = problem(&mesh, &format!("mach: 2, order: 1, boundaries: {sides}"));
    let system = Setup::new(&mesh, &problem).system(1);
    let wake = |speed: f64| {
        let state = |cell: usize| {
            let is_within = (mesh.centre(cell) - Point::new(0.625, 0.375, 0.375)).norm() < 0.1;
            let state = system.law.state(&padded(&[1.0, if is_within { speed } else { 1.0 }, 0.0, 0.0, 0.2]));
            vec![state; system.space.cells[cell].points.len()]
        };
        diagnose::no_answer(
            &system,
            &problem,
            &system.unknowns(system.space.project(system.law.components(), state)),
        )
    };
    assert_eq!(wake(0.1), None);
    assert!(wake(-0.1).unwrap().contains("circles around (0.625, 0.375, 0.375)"));
}

#[test]
fn without_a_reference_the_tolerance_follows_the_bodys_size() {
    let tolerances = |keys: &str| {
        let mesh = fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| planar(at.x, at.y + 0.5 * at.x) * 0.01);
        let sides = "{1: slip-wall, 2: outflow, 3: farfield, 4: farfield}";
        let keys =
            format!("mach: 2, boundaries: {sides}, align: {{goals: {{cd: 1.0e-3, cm: 1.0e-2}}}}, {keys}");
        let goals = problem(&mesh, &keys).goals;
        assert_eq!(goals[0].tolerance, None);
        [1, 2].map(|index| goals[index].tolerance.unwrap())
    };
    let is_near = |[cd, cm]: [f64; 2], wanted: [f64; 2]| {
        (cd / wanted[0] - 1.0).abs() + (cm / wanted[1] - 1.0).abs() < 1e-9
    };
    assert!(is_near(tolerances(""), [1e-5, 1e-6]));
    assert!(is_near(tolerances("reference: {length: 3}"), [1e-3, 1e-2]));
    assert!(is_near(tolerances("geometry: axisymmetric"), [2.5e-8, 2.5e-9]));
}

/// The rival is a wall that really is there in a second solve, so the part is a derivative by the shape.
#[test]
fn the_geometrys_part_is_the_change_that_the_rival_shape_makes() {
    let channel = |height: f64| {
        fixtures::rectangle(10, 4, Shape::Quadrilateral, 4, move |at: Point| {
            planar(3.0 * at.x, at.y + (1.0 - at.y) * height * (std::f64::consts::PI * at.x).sin().powi(4))
        })
    };
    let ends = "2: pressure-outlet, 3: symmetry, 4: total-inflow";
    for wall in ["boundaries: {1: slip-wall, ENDS}", "reynolds: 50, boundaries: {1: no-slip-wall, ENDS}"] {
        let keys = format!("mach: 0.3, order: 4, probes: {{a: [1.5, 0.6]}}, {}", wall.replace("ENDS", ends));
        let (mut mesh, other) = (channel(0.1), channel(0.101));
        mesh.rival = other.boundary_faces().map(|(face, _)| other.patch(face)).collect::<Vec<Patch>>().into();
        let [own, moved] = [mesh, other].map(|mesh| solve(&mesh, &keys).1.estimate.unwrap().goals);
        for goal in [0, 3] {
            let ratio = own[goal].parts.geometry / (moved[goal].value - own[goal].value).abs();
            assert!((ratio - 1.0).abs() < 0.05, "{wall}, goal {goal}: {ratio}");
            assert_eq!(moved[goal].parts.geometry, 0.0);
        }
    }
}

#[test]
fn mirror_images_add_to_the_drag_and_cancel_across_their_planes() {
    let mesh = fixtures::block(2, Shape::Hexahedron, 1, |at| at);
    let part = Forces::new([1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let whole = |keys: &str, [front, bottom]: [&str; 2]| {
        let sides =
            format!("{{1: farfield, 2: slip-wall, 3: {front}, 4: farfield, 5: {bottom}, 6: farfield}}");
        let whole =
            WholeBody::new(&mesh, &problem(&mesh, &format!("mach: 2, up: z, boundaries: {sides}, {keys}")))?;
        Some(whole.forces(part).values().map(|value| value.round()).collect::<Vec<_>>())
    };
    assert_eq!(whole("aoa: 5", ["symmetry", "farfield"]).unwrap(), [2.0, 4.0, 6.0, 0.0, 0.0, 0.0]);
    assert_eq!(whole("", ["symmetry", "symmetry"]).unwrap(), [0.0, 8.0, 0.0, 0.0, 0.0, 0.0]);
    // The whole body's drag acts on its axis, one length below this centre, and so turns its nose down.
    let above = whole("reference: {moment_center: [0, 0, 1]}", ["farfield", "symmetry"]).unwrap();
    assert_eq!(above[..3], [0.0, 4.0, -4.0]);
    assert_eq!(whole("", ["farfield", "farfield"]), None);
}
