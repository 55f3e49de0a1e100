//! `stagnation.csv`: a reacting gas along the wind, up to the wall's highest pressure. With no wall it goes through the domain's middle.

use super::files;
use super::names::STAGNATION;
use crate::Result;
use crate::element::Point;
use crate::measure::WallPoint;
use crate::mesh::Mesh;
use crate::mesh::locate::Locator;
use crate::solver::Solution;
use std::path::Path;

/// What the names of the species' columns start with.
pub const SPECIES: &str = "mole_fraction_";
const HEADER: [&str; 7] = ["s", "x", "y", "z", "si_pressure", "si_density", "si_temperature"];
pub const VIBRATIONAL: &str = "si_vibrational_temperature";
/// The first step over the domain's size, and the points in each cell that the line crosses.
const FIRST_STEP: f64 = 1e-8;
const PER_CELL: f64 = 6.0;
const MOST_POINTS: usize = 20_000;

/// Its s is the distance upstream of the line's end.
pub fn write(directory: &Path, mesh: &Mesh, solution: &Solution, walls: &[WallPoint]) -> Result<()> {
    let Some((euler, units)) =
        solution.law.reacting_flow().and_then(|own| Some((own.0, own.0.freestream.units?)))
    else {
        return Ok(());
    };
    let (wind, locator, extent) = (euler.freestream.velocity(), Locator::new(mesh), mesh.extent());
    let nose = walls
        .iter()
        .filter(|_| euler.freestream.is_moving())
        .max_by(|a, b| a.pressure.total_cmp(&b.pressure));
    let end = nose.map_or_else(
        || {
            let middle = mesh.vertices.iter().sum::<Point>() / mesh.vertices.len() as f64;
            middle + wind * mesh.vertices.iter().map(|own| (own - middle).dot(&wind)).fold(0.0, f64::max)
        },
        |own| own.position,
    );
    let (mut rows, mut distance, mut hint) = (Vec::new(), 0.0, None);
    while rows.len() < MOST_POINTS && distance < 2.0 * extent {
        let position = end - wind * distance;
        let (found, _) = locator.nearest(position, hint);
        let (place, jacobian) = mesh.cells[found.cell].map(found.at);
        let width = (jacobian.try_inverse().unwrap_or_default() * wind).amax().recip().min(extent);
        if (place - position).norm() < 0.01 * mesh.longest_edge(found.cell) {
            let state = solution.state(mesh, found.cell, found.at);
            let flow = [
                distance,
                position.x,
                position.y,
                position.z,
                solution.law.level(&state) * units.pressure(),
                state[0] * units.density,
                euler.kelvin(&state),
            ];
            let vibrational = euler.vibrational_temperature(&state).map(|own| own * euler.freestream.kelvin);
            rows.push(
                flow.into_iter().chain(vibrational).chain(euler.mole_fractions(&state)).collect::<Vec<f64>>(),
            );
        } else if !rows.is_empty() {
            break;
        }
        (hint, distance) = (Some(found), distance + (width / PER_CELL).max(FIRST_STEP * extent));
    }
    let vibrational = euler.reacting.iter().filter_map(|own| own.chemistry.vibration()).map(|_| VIBRATIONAL);
    let species = euler.species().into_iter().map(|name| format!("{SPECIES}{name}"));
    files::write_with(&directory.join(STAGNATION), |file| {
        let mut table = csv::Writer::from_writer(file);
        table.write_record(HEADER.into_iter().chain(vibrational).map(String::from).chain(species))?;
        rows.iter().try_for_each(|row| table.serialize(row))?;
        table.flush()
    })
}
