//! Reads a flow for shocks, and gives the viscosity that resolves them on the cells that they cross.
//!
//! Across a shock the compression S sums to the drop in speed Δv, whatever the profile. So h²S, smoothed over
//! about a cell, is about hΔv, which is what a profile of one cell's width h takes.

use super::field::{self, Viscosity, node_count};
use super::helmholtz::Helmholtz;
use super::shear;
use crate::element::{Point, Shape};
use crate::gas::Thermo;
use crate::hdg::space::InnerPoint;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::Mesh;
use crate::physics::law::State;

const KAPPA: f64 = 0.88;
/// λ₂, unless the case gives one.
pub const SMOOTHING: f64 = 2.0;
/// (γ + 1)/(γ − 1), the most that a shock compresses cold air, and a little for round-off.
const AIR_COMPRESSION: f64 = 6.0 + 1e-6;
/// A shock's profile reaches this many cells.
pub const RINGS: usize = 3;
/// The slope of η̄ where it is small.
const SATURATION: f64 = 2.5;
/// No flow slower than this Mach number is in a shock.
pub const SLOWEST: f64 = 0.8;
/// A smooth flow may lose this share of the speed of sound across a cell.
pub const SMOOTH_DROP: f64 = 0.015;
/// A flow below this Mach number in a supersonic stream is near a stagnation point.
pub const STILL: f64 = 0.4;
/// The viscosity there, as a share of that in the shocks.
pub const AT_STAGNATION: f64 = 0.06;
/// Inviscid flow in 3D gets this many times as much: its shock's faces are coarser and less even, and shed more vorticity.
const SOLID_STAGNATION: f64 = 4.0;
/// A layer of prisms counts as this much wider. A sharper shock locks onto the cells, and Newton's method cannot move it.
const UNLOCKED: f64 = 1.7;
/// What is this small beside its scale counts as none.
const FAINT: f64 = 1e-4;

pub struct Reading {
    /// The compression S at each cell's inner points, where it may be that of a shock.
    strength: Vec<Vec<f64>>,
    /// h²S there, less what a smooth flow may have.
    source: Vec<Vec<f64>>,
    /// h: each cell's width across the waves in it.
    pub widths: Vec<f64>,
    /// ∫ h²S over each reference cell, by which the shocks' cells are weighed.
    weights: Vec<f64>,
    /// From 1 in a cell at rest in a supersonic stream to 0 in one that moves; more in a gas that shocks compress more than air.
    stagnation_weight: Vec<f64>,
    /// Each cell's own kinematic viscosity, with that of its eddies.
    physical: Vec<f64>,
    /// Each cell's [`shear::viscosity`].
    shear: Vec<f64>,
}

impl Reading {
    pub fn new(system: &System, unknowns: &Unknowns) -> Self {
        Reading::of(system, unknowns, false)
    }

    /// For shocks that may move.
    pub fn moving(system: &System, unknowns: &Unknowns) -> Self {
        Reading::of(system, unknowns, true)
    }

    fn of(system: &System, unknowns: &Unknowns, is_moving: bool) -> Self {
        let cells = system.space.each_cell(|cell| read_cell(system, unknowns, cell, is_moving));
        let ((strength, source), (widths, shear)): ((_, Vec<Vec<f64>>), (Vec<f64>, _)) =
            cells.into_iter().collect();
        let weights =
            source.iter().zip(&widths).map(|(source, width)| source.iter().sum::<f64>() / width).collect();
        let stream = system.law.gas_flow().filter(|euler| euler.freestream.mach > 1.0);
        let still = |cell: usize| {
            stream.map_or(0.0, |euler| {
                (1.0 - (euler.gas_state(&unknowns.cells.mean(cell)).mach / STILL).powi(2)).max(0.0)
            })
        };
        // The vorticity behind a kink in a shock goes as the square of its compression.
        // The sensor misses the dense side of such a shock, so this reaches into it.
        let denser = |cell: usize| {
            let ratio =
                stream.map_or(1.0, |euler| compression_over_air(euler.thermo(&unknowns.cells.mean(cell))));
            if ratio > 1.0 { still(cell) * (ratio.min(AIR_COMPRESSION).powi(2) - 1.0) } else { 0.0 }
        };
        let denser = system.space.mesh.nearby_max((0..widths.len()).map(denser).collect(), RINGS);
        let own = |cell: usize| {
            let mean = unknowns.cells.mean(cell);
            system
                .law
                .viscous_flow()
                .map_or(0.0, |law| law.kinematic_viscosity(&mean) + law.eddy_viscosity(&mean))
        };
        let is_solid = system.law.dimension() == 3 && !system.law.is_diffusive();
        let stagnation_weight = |cell: usize| match system.space.mesh.is_wall_layer(cell) {
            true => 0.0,
            false => denser[cell] + still(cell) * if is_solid { SOLID_STAGNATION } else { 1.0 },
        };
        let (stagnation_weight, physical) =
            (0..widths.len()).map(|cell| (stagnation_weight(cell), own(cell))).unzip();
        Reading { strength, source, stagnation_weight, physical, shear, widths, weights }
    }

    pub fn has_shock(&self) -> bool {
        self.weights.iter().any(|&weight| weight > 0.0)
    }

    /// The stagnation weight times `least` at the nodes, less the gas's own viscosity.
    /// The least vorticity from a bow shock can close streamlines at the stagnation
    /// point behind it, and without viscosity nothing sets the entropy on those.
    pub fn stagnation(&self, mesh: &Mesh, least: f64) -> Vec<f64> {
        field::linear(
            mesh,
            &mesh.mean_at_vertices(|cell| {
                (least * self.stagnation_weight[cell] - self.physical[cell]).max(0.0)
            }),
        )
    }

    /// h at the nodes of a viscosity.
    pub fn widths_at_nodes(&self, mesh: &Mesh) -> Vec<f64> {
        field::linear(mesh, &mesh.mean_at_vertices(|cell| self.widths[cell].ln()))
            .into_iter()
            .map(f64::exp)
            .collect()
    }

    /// The geometric mean of a viscosity's peaks in the shocks' cells; with no shock, its largest value.
    pub fn typical(&self, mesh: &Mesh, values: &[f64]) -> f64 {
        let peaks = field::peaks(mesh, values);
        let cells = || peaks.iter().zip(&self.weights).filter(|&(&peak, &weight)| peak > 0.0 && weight > 0.0);
        let mean = cells().map(|(peak, weight)| weight * peak.ln()).sum::<f64>()
            / cells().map(|(_, weight)| weight).sum::<f64>();
        if mean.is_finite() { mean.exp() } else { peaks.iter().copied().fold(0.0, f64::max) }
    }
}

/// The most that a shock compresses a gas into this state, 2ρh/p − 1, over that for cold air.
pub fn compression_over_air(gas: Thermo<f64>) -> f64 {
    (2.0 * gas.enthalpy / gas.pressure - 1.0) / AIR_COMPRESSION
}

/// Turns readings on one mesh into viscosities.
pub struct Sensor {
    /// The η̄ below which there is no viscosity.
    threshold: f64,
    helmholtz: Option<Helmholtz>,
}

impl Sensor {
    pub fn new(threshold: f64) -> Self {
        Sensor { threshold, helmholtz: None }
    }

    /// ε = κP μ(η̄)/kμ(1) with η̄ = η/P, where η is the smoothed h²S and P is its peak nearby, or that for shear
    /// if it is more. The gas's own viscosity counts towards it.
    pub fn local(&mut self, system: &System, reading: &Reading, lambda2: f64) -> Viscosity {
        let (mesh, eta) = (system.space.mesh, self.smooth(system, &reading.source, lambda2));
        let nearby = mesh.nearby_max(field::peaks(mesh, &eta), RINGS);
        let faint = reading.widths_at_nodes(mesh);
        let peaks = field::linear(mesh, &mesh.mean_at_vertices(|cell| nearby[cell]));
        // Bound the scale from below, far from shocks.
        let peaks: Vec<f64> =
            peaks.iter().zip(faint).map(|(peak, width)| peak.max(FAINT * system.tau * width)).collect();
        let mut viscosity =
            self.shape(&eta, &peaks, KAPPA / ((1.0 - self.threshold) * system.space.degree as f64));
        viscosity.raise_to(&field::linear(mesh, &mesh.max_at_vertices(&reading.shear)));
        let own = field::linear(mesh, &mesh.mean_at_vertices(|cell| reading.physical[cell]));
        viscosity.values.iter_mut().zip(own).for_each(|(value, own)| *value = (*value - own).max(0.0));
        even_out(system, &mut viscosity.values);
        viscosity
    }

    /// The paper's ε = λ₁ μ(η̄), where η is the smoothed S and η̄ is η over its largest value.
    pub fn uniform(&mut self, system: &System, reading: &Reading, lambda1: f64, lambda2: f64) -> Viscosity {
        let eta = self.smooth(system, &reading.strength, lambda2);
        let peak = eta.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let unit: Vec<f64> = eta.iter().map(|eta| eta / peak).collect();
        Viscosity { lambda1, ..self.shape(&unit, &vec![1.0; eta.len()], lambda1) }
    }

    fn smooth(&mut self, system: &System, source: &[Vec<f64>], lambda2: f64) -> Vec<f64> {
        if self.helmholtz.as_ref().is_none_or(|helmholtz| helmholtz.lambda2 != lambda2) {
            self.helmholtz = Helmholtz::new(system.space.mesh, lambda2);
        }
        let zero = || vec![0.0; node_count(system.space.mesh)];
        self.helmholtz.as_ref().map_or_else(zero, |helmholtz| helmholtz.solve(system, source))
    }

    /// η̄ saturates, so that ε is level across a shock, and μ(η̄) = max(η̄ − threshold, 0).
    fn shape(&self, eta: &[f64], peaks: &[f64], factor: f64) -> Viscosity {
        let eta: Vec<f64> = eta
            .iter()
            .zip(peaks)
            .map(|(eta, peak)| ((SATURATION * eta / peak).tanh() / SATURATION.tanh()).clamp(0.0, 1.0))
            .collect();
        let values = eta.iter().zip(peaks).map(|(eta, peak)| factor * peak * (eta - self.threshold).max(0.0));
        Viscosity { values: values.collect(), eta, lambda1: 0.0 }
    }
}

/// A dip in ε dents a bow shock, and the dent sends a jet to the nose: a dip of a quarter adds a tenth to the heat.
/// So in viscous flow ε hardly varies along the shock's prisms.
pub fn even_out(system: &System, values: &mut [f64]) {
    if system.law.is_diffusive() {
        system.space.mesh.blur_along_shock(values);
    }
}

/// S, from the state, its gradient, 1/y or 0, and the gate that is 1 where the flow is fast enough for a standing shock.
fn steady_strength(system: &System, u: &State, gradient: &State<Point>, [curvature, gate]: [f64; 2]) -> f64 {
    system.law.compression(u, gradient, curvature) * gate
}

/// −∇·v, which is the same for every observer. In slower flow it counts only as far as the density changes in time.
fn moving_strength(system: &System, u: &State, gradient: &State<Point>, [curvature, gate]: [f64; 2]) -> f64 {
    let Some(euler) = system.law.gas_flow() else { return system.law.compression(u, gradient, curvature) };
    let in_time = -(gradient[1].x + gradient[2].y + gradient[3].z + u[2] * curvature) / u[0];
    let compression = in_time + euler.momentum(u).dot(&gradient[0]) / (u[0] * u[0]);
    compression.min(2.0 * in_time.abs()).max(gate * compression)
}

/// S, the source, h and the viscosity for shear.
fn read_cell(
    system: &System,
    unknowns: &Unknowns,
    cell: usize,
    is_moving: bool,
) -> ((Vec<f64>, Vec<f64>), (f64, f64)) {
    let (space, shape) = (&system.space, system.space.mesh.cells[cell].shape);
    let (states, lifted) =
        (space.values(&unknowns.cells, cell), system.lifted(cell, &unknowns.around(space.mesh, cell)));
    let gradients: Vec<State<Point>> =
        lifted.iter().map(|[x, y, z]| std::array::from_fn(|a| Point::new(x[a], y[a], z[a]))).collect();
    let width = width_across(shape, &space.cells[cell].points, &gradients, space.thickness(cell))
        * if space.mesh.is_shock_layer(cell) { UNLOCKED } else { 1.0 };
    let curvature = |point: &InnerPoint| if space.axisymmetric { 1.0 / point.position.y } else { 0.0 };
    let points = || space.cells[cell].points.iter().zip(&states).zip(&gradients);
    // In time there is no homotopy to take viscosity away. So the mean over the cell must be a compression too,
    // which the errors of a smooth flow are not.
    let net = is_moving.then(|| {
        let weighted = points().map(|((point, state), gradient)| {
            point.volume * moving_strength(system, state, gradient, [curvature(point), 1.0])
        });
        weighted.sum::<f64>() / points().map(|((point, _), _)| point.volume).sum::<f64>()
    });
    let strength = if is_moving { moving_strength } else { steady_strength };
    let at_point = |((point, state), gradient): ((&InnerPoint, &State), _)| {
        let (mach, sound) = system.law.gas_flow().map_or((1.0, system.tau), |euler| {
            let sound = euler.sound_speed(state);
            (euler.momentum(state).norm() / (state[0].abs() * sound), sound)
        });
        let gate = ((mach - SLOWEST) / (1.0 - SLOWEST)).clamp(0.0, 1.0);
        let strength =
            strength(system, state, gradient, [curvature(point), gate * gate * (3.0 - 2.0 * gate)]);
        let strength = if net.is_some_and(|net| width * net < SMOOTH_DROP * sound) { 0.0 } else { strength };
        let sound_part = |value: f64| if value.is_finite() { value.max(0.0) } else { 0.0 };
        (
            sound_part(strength),
            sound_part(width * (width * strength - SMOOTH_DROP * sound).min(RINGS as f64 * system.tau)),
        )
    };
    // In time a slip line may roll up.
    let shear = if is_moving { 0.0 } else { shear::viscosity(system, cell, &states, &gradients) };
    (points().map(at_point).unzip(), (width, shear))
}

/// A cell's width in the direction of the first component's gradient, or its least where there is none.
fn width_across(shape: Shape, points: &[InnerPoint], gradients: &[State<Point>], thickness: f64) -> f64 {
    let (faint, mut slope, mut slope_in_cells) = (FAINT / thickness, 0.0, 0.0);
    for (point, gradient) in points.iter().zip(gradients) {
        for direction in (0..shape.dimension()).map(|axis| Point::ith(axis, faint)).chain([gradient[0]]) {
            slope_in_cells +=
                shape.regular_square(point.coordinates.map(|coordinate| coordinate.dot(&direction)).into());
            slope += direction.norm_squared();
        }
    }
    Some((slope / slope_in_cells).sqrt()).filter(|width| width.is_normal()).unwrap_or(thickness)
}
