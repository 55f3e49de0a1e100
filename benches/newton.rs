//! Times a full Newton step on one thread, in units of G: one 1600 × 1600 product of `f64` matrices.
//!
//! `cargo bench --bench newton -- [triangles] [quadrilaterals] [large] [huge] [--json]`; `hot` alone times hot air.

use faer::{Accum, Mat, Par};
use hugoniot::internals::case::Case;
use hugoniot::internals::mesh::locate::Locator;
use hugoniot::internals::mesh::{self, Mesh, ReadOptions};
use hugoniot::internals::problem::Problem;
use hugoniot::internals::problem::setup::Setup;
use hugoniot::internals::simulation::{self, Checkpoint, Iterate, Observer, Start, Status};
use hugoniot::internals::solver::newton::{Monitor, Newton};
use hugoniot::internals::solver::{Sample, Solution};
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const DEGREE: usize = 4;

/// The name, the script, its cell size, and how many steps are timed. They go from small to large, so
/// that the process's peak memory is that of the latest.
const MESHES: [(&str, &str, f64, usize); 4] = [
    ("triangles", "cases/cylinder.geo", 0.27, 15),
    ("quadrilaterals", "benches/quadrilaterals.geo", 0.0, 15),
    ("large", "cases/cylinder.geo", 0.0797, 3),
    ("huge", "cases/cylinder.geo", 0.0273, 1),
];

struct Silent;

impl Monitor for Silent {
    fn interrupted(&self) -> bool {
        false
    }
    fn step(&self, _: f64) {}
}

impl Observer for Silent {
    fn interrupted(&self) -> bool {
        false
    }
    fn newton_step(&self, _: f64) {}
    fn iteration(&self, _: &Iterate, _: &Checkpoint) {}
}

/// The first call, which touches fresh memory, is not counted.
fn median_seconds(repeats: usize, mut work: impl FnMut()) -> f64 {
    work();
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let mut seconds: Vec<f64> = (0..repeats).map(time).collect();
    seconds.sort_by(f64::total_cmp);
    seconds[repeats / 2]
}

fn product_seconds() -> f64 {
    let factor = Mat::from_fn(1600, 1600, |row, column| ((3 * row + column) as f64).sin());
    let mut product = Mat::zeros(1600, 1600);
    median_seconds(7, || {
        faer::linalg::matmul::matmul(&mut product, Accum::Replace, &factor, &factor, 1.0, Par::Seq);
        black_box(&product);
    })
}

fn peak_bytes() -> u64 {
    // SAFETY: a rusage is plain numbers, and getrusage writes only to the one that it is given.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
}

fn make_mesh(script: &str, size: f64) -> Mesh {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("bench.msh");
    let status = Command::new(std::env::var_os("HUGONIOT_GMSH").unwrap_or("gmsh".into()))
        .args(["-2", "-v", "1", "-setnumber", "size", &size.to_string(), "-o"])
        .args([&path, &Path::new(ROOT).join(script)])
        .status();
    assert!(status.expect("the benchmark needs Gmsh").success(), "Gmsh failed on {script}");
    mesh::read(&path, ReadOptions { curve_walls: false }).unwrap().mesh
}

fn mach_3(mesh: &Mesh, viscosity: &str) -> Problem {
    let overrides = [("homotopy.viscosity".to_owned(), viscosity.to_owned())];
    let case = Case::load(&Path::new(ROOT).join("cases/cylinder-m3.yaml"), &overrides).unwrap();
    Problem { order: DEGREE, ..case.bind(mesh).unwrap().problem }
}

/// The number of equations and the seconds of a step, at the flow and viscosity of `source`.
fn step_seconds(mesh: &Mesh, problem: &Problem, source: (&Mesh, &Solution), repeats: usize) -> (usize, f64) {
    let (setup, locator) = (Setup::new(mesh, problem), Locator::new(source.0));
    let mut system = setup.system(DEGREE);
    let samples = system.space.cells.iter().map(|cell| {
        let mut hint = None;
        let at_points = cell.points.iter().map(|point| {
            let found = *hint.insert(locator.nearest(point.position, hint).0);
            source.1.sample(source.0, found.cell, found.at)
        });
        at_points.collect()
    });
    let samples: Vec<Vec<Sample>> = samples.collect();
    system.set_viscosity(|cell| samples[cell].iter().map(|sample| sample.viscosity).collect());
    let states = |cell: usize| {
        samples[cell].iter().map(|sample| system.law.state(&source.1.law.primitives(&sample.state))).collect()
    };
    let unknowns = system.unknowns(system.space.project(system.law.components(), states));
    drop(samples);
    let mut newton = Newton::new(&setup.plan, &system, &Silent);
    let seconds = median_seconds(repeats, || {
        newton.factor(&system, &unknowns, f64::INFINITY).unwrap();
        let correction = newton.correction(&system, &unknowns);
        assert!(correction.dot(&correction).is_finite());
    });
    (system.law.components(), seconds)
}

/// A step in equilibrium air beside one in a perfect gas with as many equations, each at its own flow.
fn hot_air() {
    let mesh = make_mesh(MESHES[0].1, MESHES[0].2);
    let start = Instant::now();
    let case = "{gas: equilibrium-air, freestream: {altitude: 60 km, velocity: 5 km/s}}";
    let hot = Case::parse(case.as_bytes(), Path::new("hot.yaml"), &[]).unwrap().bind(&mesh).unwrap().problem;
    let set_up = start.elapsed().as_secs_f64();
    let problems = [hot, mach_3(&mesh, "enthalpy")];
    let flows = problems.each_ref().map(|problem| converged(&mesh, problem));
    let step = |gas: usize| step_seconds(&mesh, &problems[gas], (&mesh, &flows[gas]), 5).1;
    let mut ratios: Vec<f64> = (0..7).map(|_| step(0) / step(1)).collect();
    ratios.sort_by(f64::total_cmp);
    println!("{}", serde_json::json!({ "step_over_perfect_gas": ratios[3], "set_up_seconds": set_up }));
}

fn converged(mesh: &Mesh, problem: &Problem) -> Solution {
    let flow = simulation::solve(mesh, problem, Start::Freestream, &Silent).unwrap();
    assert_eq!(flow.status, Status::Converged, "{}", flow.stop_reason);
    flow.result.unwrap().0.solution
}

fn run(names: &[String], json: bool) {
    if names == ["hot"] {
        return hot_air();
    }
    let known = MESHES.map(|mesh| mesh.0);
    assert!(names.iter().all(|name| known.contains(&name.as_str())), "the meshes are {known:?}");
    let coarse = make_mesh(MESHES[0].1, MESHES[0].2);
    let solution = &converged(&coarse, &mach_3(&coarse, "enthalpy"));
    let wanted = |name: &str| names.iter().any(|other| other == name) || (names.is_empty() && name != "huge");
    for (name, script, size, repeats) in MESHES.into_iter().filter(|mesh| wanted(mesh.0)) {
        let (mesh, g) = (make_mesh(script, size), product_seconds());
        for viscosity in ["enthalpy", "energy"] {
            let (equations, seconds) =
                step_seconds(&mesh, &mach_3(&mesh, viscosity), (&coarse, solution), repeats);
            let (cells, shape, bytes) = (mesh.cells.len(), mesh.cells[0].shape, peak_bytes());
            if json {
                let row = serde_json::json!({
                    "mesh": name, "cells": cells, "equations": equations, "seconds": seconds, "g": g, "bytes": bytes
                });
                println!("{row}");
            } else {
                println!(
                    "{cells:6} × {:13} {equations} equations: {:6.2} G ({seconds:.4} s, G = {g:.4} s), peak {:.2} GB",
                    format!("{shape:?}"),
                    seconds / g,
                    bytes as f64 / 1e9
                );
            }
        }
    }
}

fn main() {
    let (flags, names): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| run(&names, flags.iter().any(|flag| flag == "--json")));
}
