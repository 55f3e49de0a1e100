//! Random shocks in random domains must give scripts that Gmsh turns into valid meshes.

mod domains;
mod patterns;

use super::outline::Outline;
use super::{Layout, track};
use crate::element::{Point, Shape};
use crate::hdg::space::Space;
use crate::mesh::{self, Fill, Mesh, ReadOptions};
use crate::metric::tests::{rotation, turned};
use crate::metric::{Metric, MetricField};
use crate::output::geo;
use crate::physics::Geometry;
use crate::remesh::tests::remeshed;
use domains::Domain;
use fastrand::Rng;
use patterns::Pattern;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::process::Command;

const SEEDS: u64 = 210;
/// A layout may be refused with a reason, but this many must be meshed.
const LEAST_MESHED: usize = 200;

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn run_gmsh(script: &str) -> Result<Mesh, String> {
    let loaded =
        mesh::from_bytes(&gmsh_bytes(script)?, "pattern.msh".as_ref(), ReadOptions { curve_walls: false });
    loaded.map(|loaded| loaded.mesh).map_err(|error| error.to_string())
}

/// Meshes a script, and adapts its fill.
pub fn meshed(
    script: &str,
    first: &Mesh,
    metric: impl Fn(Point) -> Metric,
    periodic: &[&str],
) -> Result<Mesh, String> {
    let fill =
        Fill::read(&gmsh_bytes(script)?, first).ok_or("Gmsh's mesh is not valid, or is of another domain")?;
    remeshed(&fill, first, metric, periodic)
}

fn gmsh_bytes(script: &str) -> Result<Vec<u8>, String> {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("pattern.geo"), script).unwrap();
    let output = Command::new("timeout")
        .arg("120")
        .arg(std::env::var_os("HUGONIOT_GMSH").unwrap_or("gmsh".into()))
        .args(["-3", "-v", "2", "-bin", "pattern.geo"])
        .current_dir(&directory)
        .output()
        .unwrap();
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(format!(
            "Gmsh, {}: {}",
            output.status,
            log.lines().take(3).collect::<Vec<_>>().join(" ")
        ));
    }
    assert!(!directory.path().join("escaped").exists(), "a group's name ran a command");
    Ok(std::fs::read(directory.path().join("pattern.msh")).unwrap())
}

/// The area, and the length of each boundary group by name.
fn extent(mesh: &Mesh) -> (f64, BTreeMap<String, f64>) {
    let (space, mut lengths) = (Space::new(mesh, 2, Geometry::Planar), BTreeMap::new());
    for (face, group) in mesh.boundary_faces() {
        let length: f64 = space.points_of(mesh.faces[face].left).iter().map(|point| point.weight).sum();
        *lengths.entry(mesh.groups[group].name.clone()).or_default() += length;
    }
    (space.cells.iter().flat_map(|cell| &cell.points).map(|point| point.area).sum(), lengths)
}

fn compare(first: &Mesh, aligned: Mesh) -> Result<(), String> {
    aligned.departure_from(first).map_or(Ok(()), Err)?;
    let ((area, lengths), (new_area, new_lengths)) = (extent(first), extent(&aligned));
    let close = |a: f64, b: f64, tolerance: f64| (a / b - 1.0).abs() < tolerance;
    if !close(new_area, area, 1e-4) {
        return Err(format!("the area went from {area} to {new_area}"));
    }
    let same = |(a, b): ((&String, &f64), (&String, &f64))| a.0 == b.0 && close(*a.1, *b.1, 1e-3);
    if lengths.len() != new_lengths.len() || !lengths.iter().zip(&new_lengths).all(same) {
        return Err(format!("the groups' lengths went from {lengths:?} to {new_lengths:?}"));
    }
    if aligned.cells.iter().all(|cell| cell.shape == Shape::Triangle) {
        return Err("there are no layers".into());
    }
    Ok(())
}

/// False if the layout was refused. A script that fails is kept, and the error says where.
fn mesh_pattern(seed: u64) -> Result<bool, String> {
    let random = &mut Rng::with_seed(seed);
    let pattern = Pattern::ALL[seed as usize % Pattern::ALL.len()];
    let remoteness = if seed.is_multiple_of(11) { 1e6 } else { 1.0 };
    let (domain, width) = (Domain::random(random, remoteness), 10f64.powf(between(random, -5.0, -2.0)));
    let mut chains = patterns::chains(pattern, &domain, width, random);
    let per_width = between(random, 0.3, 1.3);
    chains.iter_mut().flatten().for_each(|cut| cut.thickness *= per_width);
    let outline = Outline::new(&domain.mesh);
    let tracks: Vec<_> = track::tracks(&chains, &outline, true).into_iter().flatten().collect();
    let largest = 0.2 * domain.place.scaling();
    let metric = turned(
        [largest / between(random, 1.0, 6.0), largest, 1.0],
        rotation(between(random, 0.0, 3.0), 2),
        2,
    );
    let metrics = vec![metric; domain.mesh.vertices.len()];
    let label = format!("seed {seed}, {pattern:?}, width {width:.1e}, {}", domain.description);
    let layout = match Layout::new(
        1,
        0,
        &domain.mesh.groups,
        &outline,
        &tracks,
        largest,
        &MetricField::new(&domain.mesh, &metrics),
    ) {
        Ok(layout) if layout.bands.is_empty() => return Ok(false),
        Ok(layout) => layout,
        Err(reason) => {
            println!("{label}: refused: {reason}");
            return Ok(false);
        }
    };
    let script = geo::script(&Layout { origin: domain.mesh.origin(), ..layout });
    meshed(&script, &domain.mesh, |_| metric, &[])
        .and_then(|aligned| compare(&domain.mesh, aligned))
        .map(|()| true)
        .map_err(|error| {
            let kept = std::env::temp_dir().join(format!("hugoniot-pattern-{seed}.geo"));
            std::fs::write(&kept, script).unwrap();
            let failure = format!("{label}, {}: {error}", kept.display());
            println!("{failure}");
            failure
        })
}

/// `HUGONIOT_SEED=N` runs one pattern alone.
#[test]
fn gmsh_meshes_random_shock_patterns() {
    if let Ok(seed) = std::env::var("HUGONIOT_SEED") {
        return assert_eq!(mesh_pattern(seed.parse().unwrap()), Ok(true));
    }
    domains::prepare();
    let outcomes: Vec<_> = (0..SEEDS).into_par_iter().map(mesh_pattern).collect();
    let failures: Vec<&str> =
        outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).map(String::as_str).collect();
    assert!(failures.is_empty(), "{} patterns failed:\n{}", failures.len(), failures.join("\n"));
    let meshed = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count();
    assert!(meshed >= LEAST_MESHED, "only {meshed} of {SEEDS} patterns were given layers");
}
