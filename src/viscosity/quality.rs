//! What the constraints measure in each cell of an iterate: positivity, smoothness and overshoot.

use super::constraints::OVERSHOOT;
use super::field::{self, Viscosity};
use super::limiter::{Limiter, mix_with_neighbours};
use super::sensor::RINGS;
use super::{Settings, SmoothnessVariable};
use crate::element::PerShape;
use crate::element::stencil::Stencil;
use crate::hdg::field::{Field, NodeStencils};
use crate::hdg::system::System;
use crate::physics::law::State;
use crate::physics::laws::euler::GasState;

/// A cell's extremes are believed up to this many times the size of its highest modes.
const RIPPLES: f64 = 3.0;
/// A cell is smooth if they are below this share of its variation.
const SMOOTH: f64 = 0.05;
/// Above this Mach number a shock's ripples no longer shrink with the pressure ahead of it. So the constraints hold
/// them to what they may be at this one.
const HYPERSONIC: f64 = 3.0;
/// A limiter takes out of the results what passes the Mach number near a shock by more than this share.
const WRITTEN_OVERSHOOT: f64 = 0.005;

pub struct Quality {
    pub cells: Vec<CellQuality>,
}

/// Without a gas, the law's level stands for ξ and the Mach number, and the density and pressure are infinite.
#[derive(Clone, Debug)]
pub struct CellQuality {
    /// Whether the mean of η̄ reaches the threshold.
    pub in_shock_region: bool,
    /// σ: the mean of |ξ/ξ* − 1|, where ξ* is ξ without its highest modes.
    pub smoothness: f64,
    /// How far the Mach number rises above what the flow around reaches, as a share of that.
    pub overshoot: f64,
    pub min_density: f64,
    pub min_pressure: f64,
    pub max_mach: f64,
    pub max_viscosity: f64,
    /// ∫ ε²
    pub viscosity_square: f64,
    /// The most that the true flow's [`regularized_mach`] reaches here, the most that this one does, and its mean state's.
    pub reach: f64,
    peak: f64,
    mean: f64,
    /// The mean state's Mach number, or that which a boundary lets in if that is higher. NaN if it has no pressure.
    bulk_mach: f64,
}

crate::ranks::wire!(CellQuality: in_shock_region, smoothness, overshoot, min_density, min_pressure, max_mach,
    max_viscosity, viscosity_square, reach, peak, mean, bulk_mach);

#[derive(Clone, Copy)]
struct Indicators {
    xi: f64,
    density: f64,
    pressure: f64,
    mach: f64,
    regularized_mach: f64,
}

/// What measures the cells of one iterate.
struct Gauge<'a> {
    system: &'a System<'a>,
    settings: &'a Settings,
    viscosity: &'a Viscosity,
    /// The field, and the same without its highest modes.
    fields: [&'a Field; 2],
    /// The bases of the flow and of the viscosity at the output nodes.
    at_nodes: NodeStencils<[Stencil; 2]>,
    at_points: PerShape<Stencil>,
    /// Where ξ* is below this, as a level without a gas can be, ratios are taken to this instead.
    least: f64,
}

impl Quality {
    /// The system has the viscosity already.
    pub fn new(system: &System, field: &Field, viscosity: &Viscosity, settings: &Settings) -> Self {
        let (mesh, degree) = (system.space.mesh, field.degree);
        let largest =
            (0..mesh.cells.len()).map(|cell| system.law.level(&field.mean(cell)).abs()).fold(1e-12, f64::max);
        let gauge = Gauge {
            system,
            settings,
            viscosity,
            fields: [field, &field.with_degree(mesh, degree - 1).with_degree(mesh, degree)],
            at_nodes: NodeStencils::with(mesh, degree, |cell, nodes| {
                [Stencil::modal(cell.shape, degree, nodes), field::stencil(cell.shape, nodes)]
            }),
            at_points: field::inner_stencils(system),
            least: if system.law.gas_flow().is_some() { 1e-12 } else { largest },
        };
        let mut cells = system.space.each_cell(|cell| gauge.measure(cell));
        let reaches = mesh.nearby_max(cells.iter().map(|cell| cell.reach).collect(), RINGS);
        for (cell, reach) in cells.iter_mut().zip(reaches) {
            cell.reach = reach;
            cell.overshoot = (cell.peak - reach).max(0.0) / reach.max(gauge.least).max(1.0);
        }
        Quality { cells }
    }

    pub fn largest(&self, value: impl Fn(&CellQuality) -> f64) -> f64 {
        self.cells.iter().map(value).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The field without overshoots of the Mach number at its shocks, if it has any.
    pub fn limited(&self, system: &System, field: &Field) -> Option<Field> {
        self.cells.iter().any(|cell| cell.reach >= 1.0).then_some(())?;
        let mesh = system.space.mesh;
        let nearby =
            |value: fn(&CellQuality) -> f64| mesh.nearby_max(self.cells.iter().map(value).collect(), RINGS);
        let (fastest, shocked) =
            (nearby(|cell| cell.bulk_mach), nearby(|cell| f64::from(cell.in_shock_region)));
        let is_allowed = |cell: usize, state: &State| {
            // Away from shocks the flow may truly be much faster at a cell's edge.
            let most = match (shocked[cell] > 0.0, self.cells[cell].reach) {
                (true, HYPERSONIC..) => fastest[cell] * (1.0 + WRITTEN_OVERSHOOT),
                (true, reach @ 1.0..) => fastest[cell].max(reach) * (1.0 + WRITTEN_OVERSHOOT),
                (false, HYPERSONIC..) => 2.0 * fastest[cell],
                _ => return true,
            };
            system.law.gas_state(state).is_none_or(|gas| gas.pressure > 0.0 && gas.mach <= most)
        };
        let mut limited = field.clone();
        let mut means: Vec<State> = system.space.each_cell(|cell| system.space.mean(field, cell));
        // Ahead of a very strong shock, a small error in a cell's mean is more than its whole pressure.
        for cell in (0..means.len())
            .filter(|&cell| self.cells[cell].bulk_mach.is_nan() && self.cells[cell].is_positive())
        {
            let fields = [&mut limited, &mut field.clone()];
            mix_with_neighbours(&system.space, cell, &mut means, fields, |state, _| is_allowed(cell, state));
        }
        Limiter::new(&system.space).limit(&system.space, &mut limited, is_allowed);
        (limited != *field).then_some(limited)
    }

    /// The paper's σ: the largest in the shock region.
    pub fn sigma(&self) -> f64 {
        self.largest(|cell| if cell.in_shock_region { cell.smoothness } else { 0.0 })
    }
}

impl CellQuality {
    pub fn is_positive(&self) -> bool {
        let vacuum = 1.5 * HYPERSONIC;
        let can_be_limited =
            self.reach > HYPERSONIC && self.overshoot < 0.5 && self.mean < vacuum + OVERSHOOT;
        self.min_density > 0.0 && (self.min_pressure > 0.0 || can_be_limited)
    }
}

impl Gauge<'_> {
    fn measure(&self, cell: usize) -> CellQuality {
        let (space, mesh) = (&self.system.space, self.system.space.mesh);
        let all = |states: Vec<State>| -> Vec<Indicators> {
            states.iter().map(|state| self.indicators(state)).collect()
        };
        let [full, smooth] = self.fields.map(|field| all(space.values(field, cell)));
        let [modal, nodal] = self.at_nodes.of(&mesh.cells[cell]);
        let at_nodes = all(modal.apply_all(self.fields[0].cell(cell)));
        let largest = |value: fn(&Indicators) -> f64| {
            full.iter().chain(&at_nodes).map(value).fold(f64::NEG_INFINITY, f64::max)
        };
        let points = &space.cells[cell].points;
        let integral = |value: &dyn Fn(usize) -> f64| {
            points.iter().enumerate().map(|(index, point)| point.area * value(index)).sum::<f64>()
        };
        let eta = field::sample(mesh, &self.viscosity.eta, cell, &self.at_points[mesh.cells[cell].shape]);
        let (area, viscosity, max_mach) =
            (integral(&|_| 1.0), self.system.viscosity(cell), largest(|at| at.mach));
        let shock_share = integral(&|index| eta[index]) / (self.settings.shock_threshold() * area);
        let ripple = full
            .iter()
            .zip(&smooth)
            .map(|(full, smooth)| (full.regularized_mach - smooth.regularized_mach).abs())
            .fold(0.0, f64::max);
        let (peak, mean) =
            (largest(|at| at.regularized_mach), self.indicators(&space.mean(self.fields[0], cell)));
        let outside = self.system.outside_states(cell).map(|state| self.indicators(&state).mach);
        CellQuality {
            peak,
            mean: mean.regularized_mach,
            bulk_mach: if mean.pressure > 0.0 { outside.fold(mean.mach, f64::max) } else { f64::NAN },
            in_shock_region: shock_share >= 1.0,
            smoothness: integral(&|i| (full[i].xi - smooth[i].xi).abs() / smooth[i].xi.abs().max(self.least))
                / area,
            overshoot: 0.0,
            min_density: -largest(|at| -at.density),
            min_pressure: -largest(|at| -at.pressure),
            max_mach,
            max_viscosity: field::sample(mesh, &self.viscosity.values, cell, nodal)
                .iter()
                .chain(viscosity)
                .copied()
                .fold(0.0, f64::max),
            viscosity_square: integral(&|index| viscosity[index].powi(2)),
            reach: self.reach(cell, peak, ripple, shock_share),
        }
    }

    /// A smooth rise goes on over the rings, up to the shock. A boundary may let in more.
    fn reach(&self, cell: usize, peak: f64, ripple: f64, shock_share: f64) -> f64 {
        let mean = self.indicators(&self.fields[0].mean(cell)).regularized_mach;
        let roughness = shock_share.max(ripple / (SMOOTH * (peak - mean).max(f64::MIN_POSITIVE)));
        let (smooth, rough) = (peak + RINGS as f64 * (peak - mean), mean.max(peak - RIPPLES * ripple));
        let own = rough + (smooth - rough) * (1.5 - roughness).clamp(0.0, 1.0);
        self.system
            .outside_states(cell)
            .map(|state| self.indicators(&state).regularized_mach)
            .fold(own, f64::max)
    }

    fn indicators(&self, state: &State) -> Indicators {
        let Some(gas) = self.system.law.gas_state(state) else {
            let level = self.system.law.level(state);
            return Indicators {
                xi: level,
                density: f64::INFINITY,
                pressure: f64::INFINITY,
                mach: level,
                regularized_mach: level,
            };
        };
        let xi = if self.settings.smoothness_variable == SmoothnessVariable::Density {
            gas.density
        } else {
            gas.pressure
        };
        Indicators {
            xi,
            density: gas.density,
            pressure: gas.pressure,
            mach: gas.mach,
            regularized_mach: regularized_mach(&gas),
        }
    }
}

/// The Mach number, continued beyond a hypersonic one as a linear function of c²/v², through zero pressure.
fn regularized_mach(gas: &GasState) -> f64 {
    let share = (HYPERSONIC / gas.mach).powi(2).copysign(gas.pressure);
    if share > 1.0 { gas.mach } else { HYPERSONIC * (1.0 + 0.5 * (1.0 - share)) }
}
