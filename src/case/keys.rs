//! Every key of a case, declared once. The reader, the writer, the JSON Schema and the manual follow this table.

use super::slot::{Range, Slot};
use super::{Case, FORMAT};
use crate::physics::Geometry;
use crate::physics::exact::EXACT;
use crate::physics::law::Diffused;
use crate::physics::laws::LAWS;
use crate::units::Dimension;
use crate::viscosity::{SmoothnessVariable, Variant};

pub struct Key {
    /// With the name of its block, as in `align.rounds`.
    pub path: &'static str,
    pub help: &'static str,
    pub slot: fn(&mut Case) -> Slot,
}

const FRACTION: Range = Range { low: f64::MIN_POSITIVE, high: 1f64.next_down(), words: "between 0 and 1" };
const POSITIVE: Range = Range { low: 1e-30, high: f64::MAX, words: "positive" };

const DURATION: Range = Range { low: 1e-20, high: 1e20, words: "positive, plain or in s, ms or us" };
const PHYSICAL: Range = Range { low: 1e-12, high: 1e12, words: "positive, from 1e-12 to 1e12" };

pub const LENGTH_UNITS: [(&str, f64); 5] =
    [("m", 1.0), ("cm", 1e-2), ("mm", 1e-3), ("in", 0.0254), ("ft", 0.3048)];

pub const KEYS: &[Key] = &[
    Key {
        path: "format",
        help: "The version of this format. A newer one is refused.",
        slot: |case| Slot::Whole(&mut case.format, 1..=FORMAT),
    },
    Key {
        path: "mesh",
        help: "A [mesh](meshes.md) or a `.geo` script, relative to the case file. `watch` uses the dropped mesh.",
        slot: |case| Slot::Path(&mut case.mesh),
    },
    Key {
        path: "body",
        help: "[A body](bodies.md) in place of `mesh`: a STEP, IGES, BREP or STL file, an airfoil's or a profile's table, a `.geo` of the body alone, or `{naca: \"2412\"}`.",
        slot: |case| Slot::Block(&mut case.body),
    },
    Key {
        path: "parameters",
        help: "Values for [the constants of a script, or a body's shape parameters](bodies.md#parameters), as in `{half: 12}`.",
        slot: |case| Slot::Block(&mut case.parameters),
    },
    Key {
        path: "equations",
        help: "`reynolds`, `viscosity` or a `turbulence` model implies `navier-stokes`. Burgers' equation needs no `mach`, and without `time` its y is the time.",
        slot: |case| Slot::choice(&mut case.equations, LAWS.iter().map(|law| (law.name, law.name))),
    },
    Key {
        path: "geometry",
        help: "Axisymmetric flow is about y = 0, with `aoa: 0`. A 2D mesh with an `axis` needs this key.",
        slot: |case| {
            Slot::choice(
                &mut case.geometry,
                [("planar", Geometry::Planar), ("axisymmetric", Geometry::Axisymmetric)],
            )
        },
    },
    Key {
        path: "exact",
        help: "Gives `l2_error` and the boundary type `exact`. Each sets its own equations and units, and needs no `mach`.",
        slot: |case| Slot::choice(&mut case.exact, EXACT.iter().map(|exact| (exact.name, Some(exact)))),
    },
    Key {
        path: "mach",
        help: "The freestream Mach number. A case that [has no freestream](hot-air.md#cases-without-a-freestream) needs none.",
        slot: |case| {
            Slot::Optional(
                &mut case.mach,
                Range { low: 1e-3, high: 1e3, words: "positive, from 0.001 to 1000" },
            )
        },
    },
    Key {
        path: "aoa",
        help: "The angle of attack, in degrees.",
        slot: |case| {
            Slot::Optional(&mut case.aoa, Range { low: -360.0, high: 360.0, words: "within ±360 degrees" })
        },
    },
    Key {
        path: "sideslip",
        help: "In [3D](3d.md#axes), the angle of sideslip in degrees, positive for a wind from the right. SU2's has the opposite sign.",
        slot: |case| {
            Slot::Optional(
                &mut case.sideslip,
                Range { low: -360.0, high: 360.0, words: "within ±360 degrees" },
            )
        },
    },
    Key {
        path: "up",
        help: "In 3D, the axis that `aoa` turns the wind towards. By default it is z.",
        slot: |case| Slot::choice(&mut case.up, [("y", Some(1)), ("z", Some(2))]),
    },
    Key {
        path: "angle_offsets",
        help: "Whether to add an SU2 mesh's `AOA_OFFSET` and `AOS_OFFSET` to the angles. By default they are added, as SU2 does.",
        slot: |case| Slot::choice(&mut case.adds_offsets, [("add", Some(true)), ("ignore", Some(false))]),
    },
    Key {
        path: "gas",
        help: "A perfect gas, [hot air or a mixture](hot-air.md#gases), by mole, or a [reacting gas](reacting.md). In a flight that is \
               [too hot for a perfect gas](hot-air.md#where-a-perfect-gas-ends), the default is `equilibrium-air`.",
        slot: |case| Slot::Gas(&mut case.gas),
    },
    Key {
        path: "molar_mass",
        help: "That of a perfect gas, for values in SI. By default it is air's, 28.9644.",
        slot: |case| {
            Slot::Optional(
                &mut case.molar_mass,
                Range { low: 1.0, high: 1e3, words: "in g/mol, from 1 to 1000" },
            )
        },
    },
    Key {
        path: "gamma",
        help: "A perfect gas's ratio of specific heats.",
        slot: |case| {
            Slot::Optional(
                &mut case.gamma,
                Range { low: 1f64.next_up(), high: 10.0, words: "above 1 and at most 10" },
            )
        },
    },
    Key {
        path: "reynolds",
        help: "The Reynolds number of [viscous flow](viscous.md), on `reference.length`, which a body [far from unit size](viscous.md#the-reynolds-number) must give.",
        slot: |case| {
            Slot::Optional(
                &mut case.reynolds,
                Range { low: 1e-3, high: 1e10, words: "positive, from 0.001 to 1e10" },
            )
        },
    },
    Key {
        path: "viscosity",
        help: "That of a perfect gas at the freestream's temperature, for viscous flow in SI. Only air has a default.",
        slot: |case| {
            Slot::Optional(
                &mut case.viscosity,
                Range { low: 1e-12, high: 1e3, words: "in Pa s, from 1e-12 to 1000" },
            )
        },
    },
    Key {
        path: "prandtl",
        help: "The Prandtl number. By default, hot air and mixtures have their own.",
        slot: |case| {
            Slot::Optional(
                &mut case.prandtl,
                Range { low: 1e-3, high: 1e3, words: "positive, from 0.001 to 1000" },
            )
        },
    },
    Key {
        path: "transport",
        help: "How the viscosity depends on the temperature. Sutherland's law is that of air, with 110.4 K. By default, hot air and mixtures have their own law.",
        slot: |case| Slot::Transport(&mut case.transport),
    },
    Key {
        path: "turbulence",
        help: "The model of [turbulent flow](turbulence.md), which implies `navier-stokes`. Above a Reynolds number of 5e5 \
               along the walls, a viscous case must give it.",
        slot: |case| Slot::choice(&mut case.turbulence, super::turbulence::MODELS),
    },
    Key {
        path: "turbulent_prandtl",
        help: "The turbulent Prandtl number. By default it is 0.9.",
        slot: |case| {
            Slot::Optional(
                &mut case.turbulent_prandtl,
                Range { low: 0.1, high: 10.0, words: "from 0.1 to 10" },
            )
        },
    },
    Key {
        path: "freestream.temperature",
        help: "By default it is 288.15. Each value of this block may carry [a unit](hot-air.md#units).",
        slot: |case| {
            Slot::Quantity(
                &mut case.freestream.temperature,
                Dimension::Temperature,
                Range { low: 1.0, high: 1e5, words: "in kelvin, from 1 to 100000" },
            )
        },
    },
    Key {
        path: "freestream.vibrational_temperature",
        help: "That of a [gas with two temperatures](reacting.md). By default it is the temperature.",
        slot: |case| {
            Slot::Quantity(
                &mut case.freestream.vibrational_temperature,
                Dimension::Temperature,
                Range { low: 50.0, high: 2e4, words: "in kelvin, from 50 to 20000" },
            )
        },
    },
    Key {
        path: "freestream.pressure",
        help: "In pascals. With it, the results come in SI too, and the Reynolds number follows.",
        slot: |case| Slot::Quantity(&mut case.freestream.pressure, Dimension::Pressure, PHYSICAL),
    },
    Key {
        path: "freestream.density",
        help: "In kg/m³, in place of the pressure.",
        slot: |case| Slot::Quantity(&mut case.freestream.density, Dimension::Density, PHYSICAL),
    },
    Key {
        path: "freestream.altitude",
        help: "Air [takes what this block leaves out](hot-air.md#the-freestream) from the 1976 standard atmosphere, from -5 to 86 km.",
        slot: |case| {
            Slot::Quantity(
                &mut case.freestream.altitude,
                Dimension::Length,
                Range { low: -1e7, high: 1e7, words: "in metres, within ±1e7" },
            )
        },
    },
    Key {
        path: "freestream.velocity",
        help: "In m/s, in place of `mach`.",
        slot: |case| Slot::Quantity(&mut case.freestream.velocity, Dimension::Speed, PHYSICAL),
    },
    Key {
        path: "freestream.turbulence_ratio",
        help: "The turbulence model's variable over the freestream's kinematic viscosity, wherever gas enters. By default it is 3.",
        slot: |case| {
            Slot::Optional(
                &mut case.turbulence_ratio,
                Range { low: 1.0, high: 1e4, words: "from 1 to 10000" },
            )
        },
    },
    Key {
        path: "length_unit",
        help: "That of the mesh, the probes and `reference`, and of a body whose file names none.",
        slot: |case| Slot::choice(&mut case.metres, LENGTH_UNITS),
    },
    Key {
        path: "order",
        help: "The polynomial degree. In 3D and in turbulent flow it is 3 by default.",
        slot: |case| Slot::Whole(&mut case.order, 1..=6),
    },
    Key {
        path: "curve_walls",
        help: "Whether to [curve](meshes.md#curved-walls) a straight-sided mesh.",
        slot: |case| Slot::Flag(&mut case.curve_walls),
    },
    Key {
        path: "farfield_vortex",
        help: "Whether a subsonic far field [follows the body's own flow](method.md#the-far-field), such as its circulation.",
        slot: |case| Slot::Flag(&mut case.farfield_vortex),
    },
    Key {
        path: "boundaries",
        help: "A [type](#boundaries) per group name or tag.",
        slot: |case| Slot::Boundaries(&mut case.boundaries),
    },
    Key {
        path: "reference.length",
        help: "Divides planar forces, and moments once more. By default it is 1.",
        slot: |case| {
            Slot::Length(
                &mut case.length,
                case.metres,
                Range { low: 1e-14, high: 1e14, words: "positive, from 1e-14 to 1e14" },
            )
        },
    },
    Key {
        path: "reference.area",
        help: "Divides axisymmetric and 3D forces. By default it is π length².",
        slot: |case| Slot::Optional(&mut case.area, POSITIVE),
    },
    Key {
        path: "reference.span",
        help: "Divides `c_roll` and `c_yaw`. By default the length does.",
        slot: |case| Slot::Length(&mut case.span, case.metres, POSITIVE),
    },
    Key {
        path: "reference.whole_body",
        help: "Whether the coefficients and their tolerances are those of [the whole body](error-bar.md#half-a-body), with its mirror images. With `body` they are.",
        slot: |case| Slot::Flag(&mut case.is_whole_body),
    },
    Key {
        path: "reference.moment_center",
        help: "The point about which moments are taken; nose-up is positive. By default it is on the x axis, at a quarter of the length.",
        slot: |case| Slot::Point(&mut case.moment_center),
    },
    Key {
        path: "probes",
        help: "Named points, as in `{nose: [-1, 0]}`, with a z in 3D. One outside a boundary by up to 1% of that group's length snaps to it.",
        slot: |case| Slot::Points(&mut case.probes),
    },
    Key {
        path: "trim",
        help: "[Finds the `aoa`](bodies.md#trim) that gives `cl` or `cm` a value, as in `{cl: 0.7}`.",
        slot: |case| Slot::Block(&mut case.trim),
    },
    Key {
        path: "gradients",
        help: "Gives every goal's [derivatives](design.md) by these numbers of the case and parameters, as in `[aoa, mach, half]`.",
        slot: |case| Slot::Block(&mut case.gradients),
    },
    Key {
        path: "optimize",
        help: "What [`hugoniot optimize`](design.md#optimization) is to `minimize` or `maximize`, may `vary`, and is `subject_to`.",
        slot: |case| Slot::Block(&mut case.optimize),
    },
    Key {
        path: "initial",
        help: "What an [unsteady run](unsteady.md) starts from. By default it is the freestream.",
        slot: |case| Slot::Start(&mut case.time.initial),
    },
    Key {
        path: "time.end",
        help: "It makes the run unsteady. A plain number is in the mesh's length over the unit of speed.",
        slot: |case| Slot::Duration(&mut case.time.end, DURATION),
    },
    Key {
        path: "time.frames",
        help: "How many frames follow the first, at even times. By default 50, or fewer that fall on the fixed steps.",
        slot: |case| Slot::Count(&mut case.time.frames, 1..=100_000),
    },
    Key {
        path: "time.tolerance",
        help: "The relative error that each step may make. By default it is 1e-4.",
        slot: |case| {
            Slot::Optional(
                &mut case.time.tolerance,
                Range { low: 1e-11, high: 0.1, words: "from 1e-11 to 0.1" },
            )
        },
    },
    Key {
        path: "time.step",
        help: "Fixes the time step. It is shortened only to land on a frame, or where it fails.",
        slot: |case| Slot::Duration(&mut case.time.step, DURATION),
    },
    Key {
        path: "align.rounds",
        help: "The most aligned meshes to solve. With 0, only the given mesh is solved.",
        slot: |case| Slot::Whole(&mut case.align.rounds, 0..=100),
    },
    Key {
        path: "align.tolerance",
        help: "The error to reach in [each goal](error-bar.md#goals). In 3D it is 3e-3 by default. Without a `reference`, it holds on the body's own size. In [unsteady flow](unsteady.md#the-meshs-error) it is on the density, and there is none by default.",
        slot: |case| {
            Slot::Number(
                &mut case.align.tolerance,
                Range { low: 0.0, high: f64::MAX, words: "zero or positive" },
            )
        },
    },
    Key {
        path: "align.wall_tolerance",
        help: "The relative error to reach in cf and ch at each probe on a no-slip wall, and in each wall's heat. It is relative to the value, or to the wall's mean if that is larger. In 3D it is 0.05 by default.",
        slot: |case| Slot::Number(&mut case.align.wall_tolerance, FRACTION),
    },
    Key {
        path: "align.goals",
        help: "What the tolerance covers and the meshes adapt to: any of the coefficients, `heat`, the probes' names, \
               those of walls that take heat, and an opening's `NAME.mass_flow`, `NAME.total_pressure` or `NAME.thrust`. \
               A list such as `[cd, nose]` shares the tolerance, and `{cl: 1e-3, cd: 5e-5}` gives each its own. \
               By default, all but the moments, `cy` and the inlets.",
        slot: |case| Slot::Goals(&mut case.align.goals, POSITIVE),
    },
    Key {
        path: "homotopy.variant",
        help: "Whether the viscosity field comes from the previous iterate, or converges together with the flow in every iteration, \
               as it does in the last.",
        slot: |case| {
            Slot::choice(
                &mut case.homotopy.variant,
                [("relaxed", Variant::Relaxed), ("coupled", Variant::Coupled)],
            )
        },
    },
    Key {
        path: "homotopy.viscosity",
        help: "What the energy equation diffuses: ρH or ρE. In viscous flow, `physical` adds to the bulk viscosity and the conductivity instead.",
        slot: |case| {
            Slot::choice(
                &mut case.homotopy.viscosity,
                [
                    ("enthalpy", Diffused::Enthalpy),
                    ("energy", Diffused::Energy),
                    ("physical", Diffused::Physical),
                ],
            )
        },
    },
    Key {
        path: "homotopy.lambda1",
        help: "The starting viscosity of [the paper's homotopy](method.md#the-papers-homotopy), which is the same along all shocks. Without it, the viscosity is local.",
        slot: |case| Slot::Optional(&mut case.homotopy.lambda1, POSITIVE),
    },
    Key {
        path: "homotopy.lambda2",
        help: "The starting smoothing length, which falls towards 1. By default it stays at 2.",
        slot: |case| {
            Slot::Optional(
                &mut case.homotopy.lambda2,
                Range { low: 1.0, high: f64::MAX, words: "at least 1" },
            )
        },
    },
    Key {
        path: "homotopy.zeta",
        help: "The factor on the viscosity per iteration. By default it is 0.35, or 0.8 with `lambda1`.",
        slot: |case| Slot::Optional(&mut case.homotopy.zeta, FRACTION),
    },
    Key {
        path: "homotopy.threshold",
        help: "The scaled sensor value below which there is no viscosity. By default it is 0.03, or 0.2 in time and with `lambda1`.",
        slot: |case| Slot::Optional(&mut case.homotopy.threshold, FRACTION),
    },
    Key {
        path: "homotopy.smoothness_limit",
        help: "How many times the smoothness indicator may exceed that of a resolved shock, or with `lambda1` its least earlier value.",
        slot: |case| {
            Slot::Number(
                &mut case.homotopy.smoothness_limit,
                Range { low: 1f64.next_up(), high: f64::MAX, words: "above 1" },
            )
        },
    },
    Key {
        path: "homotopy.smoothness_variable",
        help: "What the smoothness indicator measures.",
        slot: |case| {
            let choices =
                [("density", SmoothnessVariable::Density), ("pressure", SmoothnessVariable::Pressure)];
            Slot::choice(&mut case.homotopy.smoothness_variable, choices)
        },
    },
    Key {
        path: "homotopy.max_iterations",
        help: "The most homotopy iterations per mesh.",
        slot: |case| Slot::Whole(&mut case.homotopy.max_iterations, 1..=10_000),
    },
];

impl Key {
    /// The name of its block, which is empty at the top, and its own.
    pub fn parts(&self) -> (&'static str, &'static str) {
        self.path.split_once('.').unwrap_or(("", self.path))
    }
}

/// The names that a block takes. Those of the top include the blocks.
pub fn names_in(block: &str) -> Vec<&'static str> {
    let name = |(own, name): (&'static str, &'static str)| {
        if own == block { Some(name) } else { block.is_empty().then_some(own) }
    };
    let mut names: Vec<_> = KEYS.iter().map(Key::parts).filter_map(name).collect();
    names.dedup();
    names
}
