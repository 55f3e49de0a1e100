use super::Settings;
use super::constraints::{penalty, ripple_limit};
use super::field::{self, Viscosity};
use super::limiter::mix_with_neighbours;
use super::quality::Quality;
use super::sensor::{Reading, Sensor};
use crate::case::Case;
use crate::element::{Point, Shape, planar};
use crate::hdg::field::Field;
use crate::hdg::space::Space;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::{Mesh, fixtures};
use crate::physics::law::State;
use crate::physics::law::padded;
use std::path::Path;

const CELLS: usize = 24;

fn strip(length: f64) -> Mesh {
    fixtures::rectangle(CELLS, 2, Shape::Quadrilateral, 1, |at| planar(at.x, 0.1 * at.y) * length)
}

/// A flow of degree 3 with these primitives, and no viscosity.
fn flow(mesh: &Mesh, primitives: impl Fn(Point) -> State + Sync) -> (System<'_>, Unknowns) {
    let yaml = b"{mach: 2, boundaries: {1: outflow, 2: outflow, 3: outflow, 4: outflow}}";
    let problem = Case::parse(yaml, Path::new("case.yaml"), &[]).unwrap().bind(mesh).unwrap().problem;
    let space = Space::new(mesh, 3, problem.geometry);
    let mut system = System::new(space, problem.law.clone(), 1.5, &problem.conditions, &[]);
    Viscosity::zero(mesh).apply(&mut system);
    let field = system.space.project(system.law.components(), |cell| {
        system.space.cells[cell].points.iter().map(|at| system.law.state(&primitives(at.position))).collect()
    });
    let unknowns = system.unknowns(field);
    (system, unknowns)
}

/// The speed falls by `drop` across a cell at x = `centre`, in a strip of unit length.
fn step(x: f64, centre: f64, drop: f64) -> f64 {
    0.5 * drop * (1.0 + (2.0 * CELLS as f64 * (x - centre)).tanh())
}

fn slowed(drop: f64) -> State {
    padded(&[1.0 / (1.0 - drop), 1.0 - drop, 0.0, 0.0, 0.05 + 0.1 * drop])
}

/// Each cell's centre and largest viscosity.
fn sensed(mesh: &Mesh, primitives: impl Fn(Point) -> State + Sync) -> Vec<(f64, f64)> {
    let (system, unknowns) = flow(mesh, primitives);
    let viscosity = Sensor::new(0.2).local(&system, &Reading::new(&system, &unknowns), 2.0);
    (0..mesh.cells.len()).map(|cell| mesh.centre(cell).x).zip(field::peaks(mesh, &viscosity.values)).collect()
}

fn largest_within(cells: &[(f64, f64)], from: f64, to: f64) -> f64 {
    cells.iter().filter(|(x, _)| (from..to).contains(x)).map(|cell| cell.1).fold(0.0, f64::max)
}

#[test]
fn each_shock_gets_a_viscosity_of_its_own_strength_and_the_rest_none() {
    let cells = sensed(&strip(1.0), |at| slowed(step(at.x, 0.2, 0.05) + step(at.x, 0.8, 0.3)));
    let (weak, strong) = (largest_within(&cells, 0.0, 0.4), largest_within(&cells, 0.6, 1.0));
    assert!((3.0..12.0).contains(&(strong / weak)), "{weak}, {strong}");
    assert!(largest_within(&cells, 0.45, 0.55) < 1e-3 * weak);
}

#[test]
fn the_viscosity_scales_with_the_mesh() {
    let peak = |length: f64| {
        largest_within(&sensed(&strip(length), |at| slowed(step(at.x / length, 0.5, 0.3))), 0.0, length)
    };
    assert!((peak(1e3) / peak(1.0) / 1e3 - 1.0).abs() < 1e-6);
}

#[test]
fn a_fan_and_a_gentle_compression_are_no_shock() {
    let mesh = strip(1.0);
    let has_shock = |drop: fn(f64) -> f64| {
        let (system, unknowns) = flow(&mesh, |at| slowed(drop(at.x)));
        Reading::new(&system, &unknowns).has_shock()
    };
    assert!(!has_shock(|x| -0.3 * x * x) && !has_shock(|x| 0.03 * x));
    assert!(has_shock(|x| step(x, 0.5, 0.03)));
}

#[test]
fn a_slip_line_gets_viscosity_only_if_its_jump_is_large_beside_its_speed() {
    let sheared =
        |speed: f64| sensed(&strip(1.0), |at| padded(&[1.0, 0.0, speed + step(at.x, 0.5, 0.5), 0.0, 0.3]));
    let slow = sheared(0.1);
    assert!(largest_within(&slow, 0.45, 0.55) > 0.0);
    assert_eq!([largest_within(&slow, 0.0, 0.4), largest_within(&sheared(3.0), 0.0, 1.0)], [0.0; 2]);
}

#[test]
fn shear_in_thin_layers_that_the_flow_crosses_scales_with_their_thickness() {
    let peak = |height: f64| {
        let mesh = fixtures::rectangle(CELLS, 2, Shape::Quadrilateral, 1, |at| planar(at.x, height * at.y));
        largest_within(
            &sensed(&mesh, |at| padded(&[1.0, 1.0, step(at.x, 0.5, 0.9) - 0.45, 0.0, 0.3])),
            0.0,
            1.0,
        )
    };
    assert!(peak(1.0) > 0.0 && (peak(100.0) / peak(1.0) - 1.0).abs() < 0.1, "{}, {}", peak(1.0), peak(100.0));
}

#[test]
fn even_shear_in_a_supersonic_stream_gets_none() {
    let cells = sensed(&strip(1.0), |at| padded(&[1.0, 0.0, 5.0 * at.x, 0.0, 0.3]));
    assert_eq!(largest_within(&cells, 0.0, 1.0), 0.0);
}

#[test]
fn the_penalty_grows_from_nothing_with_a_ripple_and_only_near_it() {
    let (mesh, settings) = (strip(1.0), Settings::default());
    let peaks = |size: f64| {
        let density = |x: f64| 1.0 + if x < 0.1 { 2.0 * size * (200.0 * x).sin() } else { 0.0 };
        let (system, unknowns) =
            flow(&mesh, |at| padded(&[density(at.x), 1.0, 0.0, 0.0, 0.3 * density(at.x)]));
        let quality = Quality::new(&system, &unknowns.cells, &Viscosity::zero(&mesh), &settings);
        field::peaks(&mesh, &penalty(&mesh, &quality, ripple_limit(3, &settings), &[1.0; 2 * CELLS]))
    };
    let levels: Vec<f64> = (0..30).map(|step| peaks(0.01 * f64::from(step))[0]).collect();
    assert!(levels[1] == 0.0 && levels[29] > 0.01, "{levels:?}");
    assert!(levels.windows(2).all(|pair| (0.0..0.03).contains(&(pair[1] - pair[0]))), "{levels:?}");
    assert!(peaks(0.3).iter().enumerate().all(|(cell, &level)| mesh.centre(cell).x < 0.4 || level == 0.0));
}

#[test]
fn ripples_and_negative_pressures_are_found_in_their_cells() {
    let (mesh, settings) = (strip(1.0), Settings::default());
    let (system, unknowns) = flow(&mesh, |at| {
        let ripple = if at.x < 0.25 { 0.2 * (200.0 * at.x).sin() } else { 0.0 };
        padded(&[1.0 + ripple, 0.0, 0.0, 0.0, if at.x > 0.75 { -0.1 } else { 0.1 }])
    });
    let quality = Quality::new(&system, &unknowns.cells, &Viscosity::zero(&mesh), &settings);
    for (cell, measured) in quality.cells.iter().enumerate() {
        let x = mesh.centre(cell).x;
        assert_eq!((measured.smoothness > 1e-3, !measured.is_positive()), (x < 0.25, x > 0.75), "x = {x}");
    }
}

#[test]
fn mixing_gives_a_cell_its_pressure_back_and_conserves_the_totals() {
    let (mesh, cell) = (strip(1.0), CELLS / 2);
    let (system, mut unknowns) = flow(&mesh, |at| padded(&[1.0 + at.x, 2.0, at.x, 0.0, 1.0]));
    let mut content = system.content(&unknowns.cells);
    unknowns.cells.cell_mut(cell)[system.space.tables(cell).modes] *= 2.0;
    let totals = |field: &Field| -> State {
        std::array::from_fn(|a| (0..2 * CELLS).map(|cell| field.mean(cell)[a]).sum::<f64>())
    };
    let pressure = |state: &State| system.law.gas_state(state).unwrap().pressure;
    let mut means: Vec<State> = (0..2 * CELLS).map(|cell| unknowns.cells.mean(cell)).collect();
    let (before, held) = ([&unknowns.cells, &content].map(totals), content.mean(cell));
    assert!(pressure(&means[cell]) < 0.0);
    let fields = [&mut unknowns.cells, &mut content];
    mix_with_neighbours(&system.space, cell, &mut means, fields, |state, _| pressure(state) > 0.01);
    assert!((pressure(&unknowns.cells.mean(cell)) - 0.01).abs() < 1e-4 && content.mean(cell) != held);
    let after = [&unknowns.cells, &content].map(totals);
    assert!(before.as_flattened().iter().zip(after.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-11));
}
