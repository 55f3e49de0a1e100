//! A mixture's properties over ln ρ and √h, in SI units, where h is zero at 0 K.
//!
//! Each property is stored in a form that is constant in a cold gas, so the table goes on below its range as a
//! perfect gas. An iterate with a negative enthalpy has a negative pressure there too.

use super::collisions::transport_of;
use super::mixture::{Given, Mixture, Recipe};
use super::spline::{COLUMNS, Place, ROWS, Spline};
use crate::scalar::{Dual, Scalar, linear};
use rayon::prelude::*;
use std::cell::Cell;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Where the table holds. Below 200 K, where the fits end, each species has a constant cp.
pub const KELVIN: RangeInclusive<f64> = 120.0..=20_000.0;
pub const DENSITY: RangeInclusive<f64> = 1e-8..=1e3;
/// The table reaches beyond those by these factors, as its splines level off at the edges.
const MARGINS: [f64; 2] = [1.2, 25.0];
/// How many tables are kept for later runs of the same process.
const KEPT: usize = 2;

pub struct Table {
    pub recipe: Recipe,
    pub names: Vec<&'static str>,
    /// ln ρ and √h of the first node, and the steps of the grid in each.
    origin: [f64; 2],
    steps: [f64; 2],
    /// R and cp of the cold gas.
    cold: [f64; 2],
    /// The enthalpy of the gas at 0 K, on the scale of the coefficients.
    zero: f64,
    /// p/ρh
    pressure: Spline,
    /// T/h
    temperature: Spline,
    /// s, less that of the cold gas.
    entropy: Spline,
    /// The state at each node.
    nodes: Vec<Node>,
    /// μ/h and k/cp h
    transport: OnceLock<[Spline; 2]>,
    fractions: OnceLock<Vec<Spline>>,
}

struct Node {
    moles: Box<[f32]>,
    kelvin: f64,
    /// The values of the first three splines.
    values: [f64; 3],
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.recipe == other.recipe
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.recipe.fmt(formatter)
    }
}

impl Table {
    /// `None` if the equilibrium cannot be found.
    pub fn of(recipe: &Recipe) -> Option<Arc<Table>> {
        static LATEST: Mutex<Vec<Arc<Table>>> = Mutex::new(Vec::new());
        let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().iter().find(|table| table.recipe == *recipe).cloned();
        known.or_else(|| {
            let (table, mut latest) = (Arc::new(Table::new(recipe)?), latest());
            latest.insert(0, table.clone());
            latest.truncate(KEPT);
            Some(table)
        })
    }

    fn new(recipe: &Recipe) -> Option<Table> {
        let [thinnest, densest] = [DENSITY.start() / MARGINS[1], DENSITY.end() * MARGINS[1]];
        let (mut hot, coldest) = (Mixture::new(recipe), KELVIN.start() / MARGINS[0]);
        hot.solve(thinnest, Given::Kelvin(KELVIN.end() * MARGINS[0]))?;
        let mut gas = hot.clone();
        while gas.kelvin > coldest {
            gas.solve(1.0, Given::Kelvin((gas.kelvin / MARGINS[0]).max(coldest)))?;
        }
        let cold = [gas.pressure() / coldest, gas.frozen_capacity()];
        let zero = gas.enthalpy() - cold[1] * coldest;
        let origin = [thinnest.ln(), (cold[1] * coldest).sqrt()];
        let steps = [
            (densest.ln() - origin[0]) / (ROWS - 1) as f64,
            ((hot.enthalpy() - zero).sqrt() - origin[1]) / (COLUMNS - 1) as f64,
        ];
        // Each row is walked from hot to cold, since every species is present in a hot gas.
        let row = |row: usize| -> Option<Vec<Node>> {
            let (mut gas, density) = (hot.clone(), (origin[0] + row as f64 * steps[0]).exp());
            let node = |column: usize| {
                let enthalpy = (origin[1] + column as f64 * steps[1]).powi(2);
                gas.solve(density, Given::Enthalpy(zero + enthalpy))?;
                let entropy = gas.entropy() - cold_entropy(cold, density, enthalpy);
                Some(Node {
                    moles: gas.moles.iter().map(|&moles| moles as f32).collect(),
                    kelvin: gas.kelvin,
                    values: [gas.pressure() / (density * enthalpy), gas.kelvin / enthalpy, entropy],
                })
            };
            let nodes: Vec<Node> = (0..COLUMNS).rev().map(node).collect::<Option<_>>()?;
            Some(nodes.into_iter().rev().collect())
        };
        let rows: Vec<Vec<Node>> = (0..ROWS).into_par_iter().map(row).collect::<Option<_>>()?;
        let [pressure, temperature, entropy] =
            [0, 1, 2].map(|index| Spline::new(|row, column| rows[row][column].values[index]));
        Some(Table {
            recipe: recipe.clone(),
            names: hot.species.iter().map(|species| species.name.as_str()).collect(),
            origin,
            steps,
            cold,
            zero,
            pressure,
            temperature,
            entropy,
            nodes: rows.into_iter().flatten().collect(),
            transport: OnceLock::new(),
            fractions: OnceLock::new(),
        })
    }

    /// The value of a spline, with its first derivatives.
    #[inline(always)]
    fn look_up<T: Scalar>(&self, spline: &Spline, density: T, enthalpy: T) -> T {
        thread_local! {
            /// A Jacobian asks for the same state once for each of its columns.
            static LATEST: [Cell<([f64; 3], [f64; 3])>; 3] = const { [const { Cell::new(([f64::NAN; 3], [0.0; 3])) }; 3] };
        }
        let key = [density.re(), enthalpy.re(), f64::from(spline.serial)];
        let [value, by_density, by_enthalpy] = LATEST.with(|latest| {
            latest
                .iter()
                .map(Cell::get)
                .find(|(known, _)| *known == key)
                .map(|(_, found)| found)
                .unwrap_or_else(|| {
                    let (place, per_unit) = self.place(key[0], key[1]);
                    let [value, by_row, by_column] = spline.at(&place);
                    let found = [value, by_row * per_unit[0], by_column * per_unit[1]];
                    latest[2].set(latest[1].replace(latest[0].replace((key, found))));
                    found
                })
        });
        linear(value, [(density, by_density), (enthalpy, by_enthalpy)])
    }

    /// Also the rows per unit of ρ, and the columns per unit of h.
    #[inline(always)]
    fn place(&self, density: f64, enthalpy: f64) -> (Place, [f64; 2]) {
        let root = enthalpy.abs().sqrt();
        let place = Place::new(
            (density.abs().ln() - self.origin[0]) / self.steps[0],
            (root - self.origin[1]) / self.steps[1],
        );
        (place, [(density * self.steps[0]).recip(), 0.5 / (root.max(1.0).copysign(enthalpy) * self.steps[1])])
    }

    /// p/ρh
    #[inline(never)]
    pub fn pressure_ratio<T: Scalar>(&self, density: T, enthalpy: T) -> T {
        self.look_up(&self.pressure, density, enthalpy)
    }

    /// (∂p/∂ρ)/h at a constant h, and ∂p/∂(ρh) at a constant ρ.
    pub fn pressure_slopes<T: Scalar>(&self, density: T, enthalpy: T) -> [T; 2] {
        let slopes = |density: f64, enthalpy: f64| {
            let (place, per_unit) = self.place(density, enthalpy);
            let [ratio, by_row, by_column] = self.pressure.at(&place);
            [ratio + density * by_row * per_unit[0], ratio + enthalpy * by_column * per_unit[1]]
        };
        let (rho, h) = (density.re(), enthalpy.re());
        let values = slopes(rho, h);
        if T::NDERIV == 0 {
            return values.map(T::from);
        }
        // Only the boundaries' rules need second derivatives, so differences will do.
        const STEP: f64 = 1e-6;
        let [denser, thinner, hotter, colder] = [[STEP, 0.0], [-STEP, 0.0], [0.0, STEP], [0.0, -STEP]]
            .map(|[a, b]| slopes(rho * (1.0 + a), h * (1.0 + b)));
        [0, 1].map(|i| {
            let [by_density, by_enthalpy] = [(denser[i] - thinner[i]) / rho, (hotter[i] - colder[i]) / h];
            linear(values[i], [(density, 0.5 * by_density / STEP), (enthalpy, 0.5 * by_enthalpy / STEP)])
        })
    }

    pub fn kelvin<T: Scalar>(&self, density: T, enthalpy: T) -> T {
        self.look_up(&self.temperature, density, enthalpy) * enthalpy
    }

    pub fn entropy<T: Scalar>(&self, density: T, enthalpy: T) -> T {
        self.look_up(&self.entropy, density, enthalpy) + cold_entropy(self.cold, density, enthalpy)
    }

    /// μ, and k/cp with the heat that the species carry.
    #[inline(never)]
    pub fn transport<T: Scalar>(&self, density: T, enthalpy: T) -> [T; 2] {
        let splines = self.transport.get_or_init(|| self.transport_splines());
        let size = enthalpy.abs();
        [
            self.look_up(&splines[0], density, enthalpy) * size,
            self.look_up(&splines[1], density, enthalpy) * size,
        ]
    }

    fn transport_splines(&self) -> [Spline; 2] {
        let mut gas = Mixture::new(&self.recipe);
        let transport = transport_of(&gas.species);
        let at_node = |(index, node): (usize, &Node)| {
            let density = (self.origin[0] + (index / COLUMNS) as f64 * self.steps[0]).exp();
            gas.restore(density, node.kelvin, &node.moles);
            let ([viscosity, conductivity, mixing], enthalpy) = (transport(&gas), gas.enthalpy() - self.zero);
            // 1/cp = ∂T/∂h at a constant pressure.
            let (frozen, [by_density, by_enthalpy]) =
                (gas.frozen_capacity(), self.pressure_slopes(density, enthalpy));
            let expansion = Dual::new(density, -density * by_enthalpy / (enthalpy * by_density));
            let per_capacity = self.kelvin(expansion, Dual::new(enthalpy, 1.0)).eps;
            let diffusion = conductivity * per_capacity + mixing * (1.0 - frozen * per_capacity);
            [viscosity / enthalpy, diffusion / enthalpy]
        };
        let values: Vec<[f64; 2]> = self.nodes.iter().enumerate().map(at_node).collect();
        [0, 1].map(|index| Spline::new(|row, column| values[row * COLUMNS + column][index]))
    }

    /// In the order of the names.
    pub fn mole_fractions(&self, density: f64, enthalpy: f64) -> Vec<f64> {
        let fraction =
            |index: usize, node: &Node| f64::from(node.moles[index] / node.moles.iter().sum::<f32>());
        let spline = |index| Spline::new(|row, column| fraction(index, &self.nodes[row * COLUMNS + column]));
        let splines = self.fractions.get_or_init(|| (0..self.names.len()).map(spline).collect());
        let (place, _) = self.place(density, enthalpy);
        // Below this a spline is all ripple.
        splines
            .iter()
            .map(|spline| Some(spline.at(&place)[0]).filter(|&x| x > 1e-12).unwrap_or(0.0))
            .collect()
    }

    /// That of the cold gas at a temperature, as a first guess.
    pub fn cold_enthalpy(&self, kelvin: f64) -> f64 {
        self.cold[1] * kelvin
    }
}

/// (cp − R) ln h − R ln ρ
fn cold_entropy<T: Scalar>([constant, capacity]: [f64; 2], density: T, enthalpy: T) -> T {
    enthalpy.abs().ln() * (capacity - constant) - density.abs().ln() * constant
}
