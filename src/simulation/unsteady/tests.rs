use super::{March, Tick};
use crate::case::Case;
use crate::element::{Point, Shape, planar};
use crate::hdg::field::Field;
use crate::measure;
use crate::mesh::{Mesh, fixtures};
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::solver::Solution;
use crate::solver::newton::Monitor;

const PERIODIC: &str = "boundaries: {1: periodic, 2: periodic, 3: periodic, 4: periodic}";

struct Silent;

impl Monitor for Silent {
    fn interrupted(&self) -> bool {
        false
    }
    fn step(&self, _: f64) {}
}

fn problem(mesh: &Mesh, keys: &str) -> Problem {
    Case::parse(format!("{{{keys}}}").as_bytes(), "case.yaml".as_ref(), &[])
        .unwrap()
        .bind(mesh)
        .unwrap()
        .problem
}

/// The flow at the end, its L² error if it has an exact solution, and every step from t = 0.
#[track_caller]
fn run(mesh: &Mesh, keys: &str) -> (Solution, Option<f64>, Vec<Tick>) {
    let problem = problem(mesh, keys);
    let (setup, timing) = (Setup::new(mesh, &problem), problem.timing.as_ref().unwrap());
    let mut march = March::new(&setup, timing, &Silent, None, None);
    let mut ticks = vec![march.tick(0.0)];
    let mut keep = |tick| {
        ticks.push(tick);
        true
    };
    assert!(march.advance(timing.end, &mut keep).is_ok());
    (march.iterate().solution, march.measures().0.l2_error, ticks)
}

/// Shu's isentropic vortex of strength 5, carried along x at a speed of 1. Its formulas hold at any t.
fn vortex(time: &str) -> String {
    let (x, bell) = (format!("(x - {time})"), format!("exp(0.5 * (1 - (x - {time})^2 - y^2))"));
    let cooled = format!("(1 - 0.4 * 25 / (8 * 1.4 * pi^2) * {bell}^2)");
    let swirl = format!("2.5 / pi * {bell}");
    format!("density: {cooled}^2.5, velocity: [1 - y * {swirl}, {x} * {swirl}], pressure: {cooled}^3.5")
}

fn square(cells: usize, half: f64) -> Mesh {
    fixtures::rectangle(cells, cells, Shape::Triangle, 1, |at| (at * 2.0 - Point::repeat(1.0)) * half)
}

/// That of the density, against the vortex at a time.
fn vortex_error(mesh: &Mesh, field: &Field, time: &str) -> f64 {
    let exact = problem(mesh, &format!("initial: {{{}}}, time: {{end: 1}}, {PERIODIC}", vortex(time)));
    let setup = Setup::new(mesh, &exact);
    let system = setup.system(field.degree);
    let wanted = |cell: usize, point: usize| {
        exact.initial_at(system.space.cells[cell].points[point].position).unwrap()
    };
    measure::integral(&system, field, |cell, point, state| (state[0] - wanted(cell, point)[0]).powi(2)).sqrt()
}

/// On triangles, theory promises k + ½, and degree 2 gives hardly more.
#[test]
fn a_vortex_converges_with_the_degree_and_without_viscosity() {
    for (degree, cells) in [(2, 24), (3, 24), (4, 16)] {
        let error = |cells: usize| {
            let (mesh, time) = (square(cells, 6.0), "time: {end: 0.2, step: 0.0125}");
            let (flow, _, ticks) =
                run(&mesh, &format!("order: {degree}, initial: {{{}}}, {time}, {PERIODIC}", vortex("0")));
            assert!(ticks.iter().all(|tick| tick.max_viscosity == 0.0), "degree {degree} on {cells} cells");
            vortex_error(&mesh, flow.field(), "0.2")
        };
        let order = (error(cells) / error(2 * cells)).log2();
        println!("degree {degree}: order {order:.2}");
        assert!(order > degree as f64 + 0.5, "degree {degree}: {order}");
    }
}

/// Its boundary follows the formulas in t, or is periodic.
#[test]
fn a_vortex_converges_at_order_3_in_time() {
    let given = format!("{{type: prescribed, {}}}", vortex("t"));
    let sides = format!("boundaries: {{1: {given}, 2: {given}, 3: {given}, 4: {given}}}");
    for (mesh, boundaries, least) in [(square(20, 6.0), PERIODIC, 2.7), (square(8, 2.0), &sides, 2.0)] {
        let [long, mut short, mut shortest] = [0.1, 0.05, 0.025].map(|step| {
            let keys =
                format!("initial: {{{}}}, time: {{end: 0.6, step: {step}}}, {boundaries}", vortex("0"));
            run(&mesh, &keys).0.field().clone()
        });
        assert!(vortex_error(&mesh, &shortest, "0.6") < 1e-3);
        // The differences leave the mesh's own error out.
        shortest.add(-1.0, &short);
        short.add(-1.0, &long);
        let size = |field: &Field| field.values.iter().map(|value| value * value).sum::<f64>().sqrt();
        let order = (size(&short) / size(&shortest)).log2();
        println!("order {order:.2} in time");
        assert!(order > least, "{order}");
    }
}

#[test]
fn a_tighter_tolerance_takes_more_steps_for_less_error() {
    let solve = |time: &str| {
        let keys = format!("initial: {{{}}}, time: {{end: 1, {time}}}, {PERIODIC}", vortex("0"));
        let (flow, _, ticks) = run(&square(12, 6.0), &keys);
        (flow.field().clone(), ticks.len())
    };
    let truth = solve("step: 0.005").0;
    let [loose, tight] = ["tolerance: 1e-4", "tolerance: 1e-6"].map(|time| {
        let (mut field, steps) = solve(time);
        field.add(-1.0, &truth);
        (field.values.iter().map(|value| value * value).sum::<f64>().sqrt(), steps)
    });
    assert!(tight.0 < 0.1 * loose.0 && (2 * loose.1..6 * loose.1).contains(&tight.1), "{loose:?} {tight:?}");
}

/// A blast in a closed drum, on curved cells. Its jump in pressure needs the limiter.
#[test]
fn mass_and_energy_are_conserved_in_each_gas() {
    let mesh = fixtures::rectangle(8, 6, Shape::Triangle, 2, |at| planar(at.x + 0.1 * at.y * at.y, at.y));
    let walls =
        "geometry: axisymmetric, order: 3, boundaries: {1: axis, 2: slip-wall, 3: slip-wall, 4: slip-wall}";
    let inside = "step(0.1 - (x - 0.4)^2 - y^2)";
    for (gas, pressure, end, limit) in
        [("perfect", 1.0, "0.02", 1e-7), ("equilibrium-air", 1e5, "0.1 ms", 1e-4)]
    {
        let initial =
            format!("{{density: 1, velocity: [0, 0], pressure: {pressure} * (1 + 200 * {inside})}}");
        let (flow, _, ticks) =
            run(&mesh, &format!("gas: {gas}, initial: {initial}, time: {{end: {end}}}, {walls}"));
        let drift = [0, 3].map(|a| (ticks[ticks.len() - 1].totals[a] / ticks[0].totals[a] - 1.0).abs());
        assert!(drift[0] < limit && drift[1] < limit, "{gas}: {drift:?}");
        assert!(flow.at_nodes(&mesh).iter().flatten().all(|sample| flow.law.level(&sample.state) > 0.0));
    }
}

/// The space–time example's hump, whose shock is at x = 0.372 when t = 0.5.
#[test]
fn burgers_in_time_agrees_with_the_space_time_solution() {
    let mesh =
        fixtures::rectangle(60, 1, Shape::Quadrilateral, 1, |at| planar(2.0 * at.x - 1.0, at.y / 30.0));
    let sides = "boundaries: {1: periodic, 2: outflow, 3: periodic, 4: exact}";
    let probes = "probes: {smooth: [0, 0.01], behind: [0.32, 0.01], ahead: [0.42, 0.01]}";
    let (_, error, ticks) =
        run(&mesh, &format!("exact: burgers-hump, time: {{end: 0.5}}, {sides}, {probes}"));
    let exact = |x: f64| (crate::physics::exact::EXACT[1].at)(planar(x, 0.5))[0];
    let found = &ticks[ticks.len() - 1].probes;
    for (found, (x, within)) in found.iter().zip([(0.0, 2e-3), (0.32, 3e-2), (0.42, 3e-2)]) {
        assert!((found[0] - exact(x)).abs() < within, "{found:?} at {x}, not {}", exact(x));
    }
    assert!(error.unwrap() < 0.015, "{error:?}");
}

/// Stokes's first problem: a wall that starts to slide drags the gas as erfc(y/2√νt), and erfc 0.5 is 0.4795.
#[test]
fn a_sliding_wall_spreads_its_speed_by_viscosity() {
    let mesh = fixtures::rectangle(1, 8, Shape::Quadrilateral, 1, |at| planar(0.1 * at.x, at.y));
    let walls = "{1: {type: no-slip-wall, velocity: [0.01, 0]}, 2: periodic, 3: slip-wall, 4: periodic}";
    let still = "reynolds: 100, transport: constant, initial: {density: 1, velocity: [0, 0], pressure: 1}";
    let (_, _, ticks) = run(
        &mesh,
        &format!(
            "{still}, time: {{end: 1, tolerance: 1e-6}}, boundaries: {walls}, probes: {{a: [0.05, 0.1]}}"
        ),
    );
    let speed = ticks[ticks.len() - 1].probes[0][1] / 0.01;
    assert!((speed - 0.4795).abs() < 1e-3, "{speed}");
}

const BOX: &str =
    "boundaries: {1: periodic, 2: periodic, 3: periodic, 4: periodic, 5: periodic, 6: periodic}";

/// A wave of density, carried along a diagonal.
#[test]
fn a_wave_in_a_periodic_box_converges_at_order_3_in_time() {
    let mesh = fixtures::shuffled_block(4, Shape::Hexahedron, 1, |at| at);
    let initial = "{density: 1 + 0.1 * sin(2 * pi * (y + z)), velocity: [0.3, 0.5, 1], pressure: 1}";
    let [long, mut short, mut shortest] = [0.02, 0.01, 0.005].map(|step| {
        let time = format!("time: {{end: 0.08, step: {step}}}, probes: {{a: [0.4, 0.1, 0.08]}}");
        let (flow, _, ticks) = run(&mesh, &format!("order: 2, initial: {initial}, {time}, {BOX}"));
        let density = ticks[ticks.len() - 1].probes[0][0];
        assert!((density - 1.0 - 0.1 * (0.06 * std::f64::consts::TAU).sin()).abs() < 0.01, "{density}");
        flow.field().clone()
    });
    shortest.add(-1.0, &short);
    short.add(-1.0, &long);
    let size = |field: &Field| field.values.iter().map(|value| value * value).sum::<f64>().sqrt();
    let order = (size(&short) / size(&shortest)).log2();
    println!("order {order:.2} in time");
    assert!(order > 2.5, "{order}");
}

#[test]
fn a_periodic_box_keeps_its_mass_momentum_and_energy_in_each_gas() {
    for (shape, gas, speed, end, limit) in [
        (Shape::Tetrahedron, "gas: perfect", 1.0, "0.03", 1e-7),
        (Shape::Pyramid, "reynolds: 20", 1.0, "0.03", 1e-7),
        (Shape::Prism, "gas: equilibrium-air", 1e3, "0.03 ms", 1e-4),
    ] {
        let wave = |axis: &str| format!("{speed} * (1 + 0.2 * sin(2 * pi * {axis}))");
        let [x, y, z] = ["x", "y", "z"].map(wave);
        let initial = format!("{{density: 1, velocity: [{y}, {z}, {x}], pressure: {speed} * {z}}}");
        let mesh = fixtures::shuffled_block(2, shape, 1, |at| at);
        let (_, _, ticks) =
            run(&mesh, &format!("{gas}, order: 2, initial: {initial}, time: {{end: {end}}}, {BOX}"));
        let (first, last) = (ticks[0].totals, ticks[ticks.len() - 1].totals);
        assert!((0..5).all(|a| (last[a] / first[a] - 1.0).abs() < limit), "{gas}: {first:?} {last:?}");
    }
}

/// At Mach 80 the heat is a thousandth of the kinetic energy, so a small error in the latter leaves a cell with none.
#[test]
fn a_jet_keeps_a_positive_pressure_in_its_shear_layers() {
    let core = "(0.5 + 0.5 * tanh(1000 * (0.15 - abs(y))))";
    let jet = format!(
        "{{type: prescribed, density: 1.4 + 12.6 * {core}, velocity: [25 * {core}, 0], pressure: 1}}"
    );
    let sides = format!("boundaries: {{1: slip-wall, 2: slip-wall, 3: slip-wall, 4: {jet}}}");
    let still = "initial: {density: 1.4, velocity: [0, 0], pressure: 1}";
    let (flow, _, ticks) = run(&square(8, 0.3), &format!("{still}, time: {{end: 0.006}}, {sides}"));
    assert!((0..128).all(|cell| flow.law.gas_state(&flow.field().mean(cell)).unwrap().pressure > 0.0));
    let mass = ticks[ticks.len() - 1].totals[0] - ticks[0].totals[0];
    assert!((mass / (14.0 * 25.0 * 0.3 * 0.006) - 1.0).abs() < 0.1, "{mass}");
}
