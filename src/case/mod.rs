//! YAML to a validated case, and a case and a mesh to a problem.

mod axis;
mod bind;
mod boundary;
mod damkohler;
pub mod design;
mod flight;
mod gas;
mod goals;
mod keys;
mod mapping;
mod medium;
mod offsets;
mod overrides;
mod read;
mod schema;
mod slot;
mod solid;
#[cfg(test)]
mod tests;
mod time;
mod turbulence;
mod write;
mod yaml;

pub use bind::Bound;
pub use schema::schema;

use crate::document::{tree, values};
use crate::element::Point;
use crate::gas::transport::Transport;
use crate::mesh::{self, ReadOptions};
use crate::physics::laws::LAWS;
use crate::physics::{Condition, Exact, Geometry};
use crate::problem::Reference;
use crate::viscosity::Settings;
use crate::{Error, Result};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};
use tree::Node;

/// The newest version of the case format.
const FORMAT: usize = 1;

/// The default degree in 3D and in turbulent flow.
const LOWER_ORDER: usize = 3;

pub const MAX_FILE_BYTES: u64 = 1 << 20;

/// `keys.rs` describes each value.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    format: usize,
    /// As written: relative to the case file's folder.
    pub mesh: Option<PathBuf>,
    pub body: Option<design::Shape>,
    pub parameters: IndexMap<String, f64>,
    trim: Option<design::Trim>,
    pub gradients: Vec<String>,
    pub optimize: Option<design::Optimize>,
    pub equations: &'static str,
    pub mach: Option<f64>,
    pub aoa: Option<f64>,
    sideslip: Option<f64>,
    /// The axis, if one is named.
    up: Option<usize>,
    adds_offsets: Option<bool>,
    /// `None` for a perfect gas.
    gas: Option<gas::Model>,
    pub gamma: Option<f64>,
    molar_mass: Option<f64>,
    reynolds: Option<f64>,
    viscosity: Option<f64>,
    prandtl: Option<f64>,
    transport: Option<Transport>,
    turbulence: Option<turbulence::Model>,
    turbulent_prandtl: Option<f64>,
    turbulence_ratio: Option<f64>,
    freestream: flight::Given,
    /// The mesh's unit of length.
    pub metres: f64,
    /// What follows from the keys above.
    flight: flight::Flight,
    pub geometry: Geometry,
    pub order: usize,
    pub curve_walls: bool,
    pub farfield_vortex: bool,
    /// By group name or tag.
    pub boundaries: IndexMap<String, Condition>,
    pub exact: Option<&'static Exact>,
    length: Option<f64>,
    area: Option<f64>,
    span: Option<f64>,
    is_whole_body: bool,
    moment_center: Option<Vec<f64>>,
    pub probes: IndexMap<String, Vec<f64>>,
    pub align: Align,
    pub homotopy: Settings,
    time: time::Given,
    source: Source,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Align {
    /// The most aligned meshes to solve after the first.
    pub rounds: usize,
    pub tolerance: f64,
    pub wall_tolerance: f64,
    /// Each with its own tolerance, if it has one.
    pub goals: Option<IndexMap<String, Option<f64>>>,
}

/// What was written and where, for later messages.
#[derive(Clone, Debug, Default)]
struct Source {
    root: Node,
    notes: Vec<String>,
}

/// Cases that mean the same are equal, however they were written.
impl PartialEq for Source {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Default for Case {
    fn default() -> Self {
        Case {
            format: FORMAT,
            mesh: None,
            body: None,
            parameters: IndexMap::new(),
            trim: None,
            gradients: Vec::new(),
            optimize: None,
            equations: LAWS[0].name,
            mach: None,
            aoa: Some(0.0),
            sideslip: None,
            up: None,
            adds_offsets: None,
            gas: None,
            gamma: Some(1.4),
            molar_mass: None,
            reynolds: None,
            viscosity: None,
            prandtl: Some(0.72),
            transport: Some(Transport::Sutherland),
            turbulence: None,
            turbulent_prandtl: None,
            turbulence_ratio: None,
            freestream: Default::default(),
            metres: 1.0,
            flight: Default::default(),
            geometry: Geometry::Planar,
            order: 4,
            curve_walls: true,
            farfield_vortex: true,
            boundaries: IndexMap::new(),
            exact: None,
            length: None,
            area: None,
            span: None,
            is_whole_body: false,
            moment_center: None,
            probes: IndexMap::new(),
            align: Align { rounds: 12, tolerance: 1e-4, wall_tolerance: 2e-3, goals: None },
            homotopy: Settings::default(),
            time: Default::default(),
            source: Source::default(),
        }
    }
}

/// Coordinates that are left out are zero.
fn point(coordinates: &[f64]) -> Point {
    Point::from_fn(|axis, _| coordinates.get(axis).copied().unwrap_or(0.0))
}

impl Case {
    /// The polynomial degree on a mesh.
    pub fn order_on(&self, mesh: &mesh::Mesh) -> usize {
        if (mesh.dimension() == 3 || self.is_turbulent()) && !self.gives("order") {
            LOWER_ORDER
        } else {
            self.order
        }
    }

    /// Whether the file or an override has a value for a key, such as `order` or `align.rounds`.
    pub fn gives(&self, key: &str) -> bool {
        let node = key.split('.').try_fold(&self.source.root, |node, name| node.get(name));
        node.is_some_and(|node| !matches!(node.value, tree::Value::Null))
    }

    /// Each of the `overrides` is a dotted key and a YAML value.
    pub fn load(path: &Path, overrides: &[(String, String)]) -> Result<Case> {
        Case::parse(&mesh::read_bytes(path, MAX_FILE_BYTES)?, path, overrides)
    }

    pub fn parse(bytes: &[u8], path: &Path, overrides: &[(String, String)]) -> Result<Case> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let cause = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
            return Err(Error::new(cause, "check that it is a case file").in_file(path));
        }
        Case::from_tree(tree::parse_file(bytes, path)?, overrides)
    }

    /// The file that a case names as its mechanism, without reading that.
    pub fn mechanism_file(bytes: &[u8], path: &Path) -> Option<PathBuf> {
        match &tree::parse_file(bytes, path).ok()?.get("gas")?.get(gas::MECHANISM)?.value {
            tree::Value::Text(name) => Some(name.into()),
            _ => None,
        }
    }

    /// The text of the mechanism that it names, if any.
    pub fn mechanism(&self) -> Option<&str> {
        Some(&self.gas.as_ref()?.blend()?.mechanism.as_ref()?.source)
    }

    /// A case with no file.
    pub fn from_overrides(overrides: &[(String, String)]) -> Result<Case> {
        Case::from_tree(Node::default(), overrides)
    }

    pub fn reference(&self) -> Reference {
        let length = self.length.unwrap_or(1.0);
        let area = self.area.unwrap_or(std::f64::consts::PI * length * length);
        let moment_center = point(self.moment_center.as_deref().unwrap_or(&[0.25 * length]));
        Reference { length, area, span: self.span.unwrap_or(length), moment_center }
    }

    /// Whether the case gives `reference.length`.
    pub fn names_length(&self) -> bool {
        self.length.is_some()
    }

    /// Whether the case gives `reference.area`.
    pub fn names_area(&self) -> bool {
        self.area.is_some()
    }

    /// The name of the unit of length.
    pub fn unit(&self) -> &'static str {
        keys::LENGTH_UNITS.iter().find(|unit| unit.1 == self.metres).map_or("m", |unit| unit.0)
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { curve_walls: self.curve_walls }
    }

    fn from_tree(mut root: Node, overrides: &[(String, String)]) -> Result<Case> {
        for (key, value) in overrides {
            overrides::apply(&mut root, key, value)?;
        }
        read::case(root)
    }

    /// An error at the place where this path of keys was written, or else in the file as a whole.
    fn error_at(&self, keys: &[&str], cause: impl Into<String>, fix: impl Into<String>) -> Error {
        let root = &self.source.root;
        keys.iter().try_fold(root, |node, key| node.get(key)).unwrap_or(root).error(cause, fix)
    }
}
