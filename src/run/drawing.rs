//! What Gmsh makes a first mesh of: a script with the case's parameters, or the domain around a body.

use super::constants::Script;
use super::gmsh::GmshError;
use super::{Session, survey};
use crate::body::{self, Body, Domain};
use crate::case::Case;
use crate::case::design::{Shape, parameter};
use crate::mesh::displacement::Displacements;
use crate::mesh::text::quoted;
use crate::output::names::has_extension;
use crate::{Error, Result};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The step of a parameter in Gmsh, over its own size.
const STEP: f64 = 1e-4;
/// A parameter has no effect if that step moves nothing by more than this share of itself.
const STILL: f64 = 1e-7;

#[derive(Clone)]
pub struct Drawing {
    /// The script or the body's file, or else the case.
    pub path: PathBuf,
    body: Option<Shape>,
    /// A factor on the distances to a body's open boundaries.
    pub room: f64,
}

/// That by which a step in a value is measured.
pub fn size_of(value: f64) -> f64 {
    value.abs().max(0.1)
}

impl Drawing {
    pub fn of_script(path: &Path) -> Self {
        Drawing { path: path.to_owned(), body: None, room: 1.0 }
    }

    /// An airfoil's number has the `path` of its case.
    pub fn of_body(path: &Path, shape: Shape) -> Self {
        Drawing { body: Some(shape), ..Drawing::of_script(path) }
    }

    fn script(&self) -> Result<Option<Script>> {
        let is_script = self.body.is_none() || has_extension(&self.path, &["geo"]);
        is_script.then(|| Script::read(&self.path)).transpose()
    }

    pub fn body(&self, session: Session, case: &Case) -> Result<Option<Arc<Body>>> {
        let is_blunt = case.body_flight(self.room).is_viscous;
        let read = |shape: &Shape| match shape {
            Shape::Naca(digits) => Ok(Arc::new(Body::Drawn(
                body::naca(digits, is_blunt).map_err(|error| error.in_file(&self.path))?,
            ))),
            Shape::File(_) => survey::read(session, &self.path, case, is_blunt),
        };
        self.body.as_ref().map(read).transpose()
    }

    /// The value of every parameter that is known. A shape parameter that is varied starts from zero.
    pub fn parameters(&self, case: &Case) -> Result<IndexMap<String, f64>> {
        let mut varied = case.variables().filter_map(parameter);
        let Some(script) = self.script()? else {
            return Ok(varied.map(|name| (name.to_owned(), 0.0)).chain(case.parameters.clone()).collect());
        };
        let values = script.values(case);
        if let Some(name) = varied.find(|name| !values.contains_key(*name)) {
            script.check(case, name)?;
            let cause = format!("the script computes {}, so its value is not known", quoted(name));
            return Err(Error::new(cause, "give it one under `parameters`").in_file(&self.path));
        }
        Ok(values)
    }

    pub fn domain(&self, session: Session, case: &Case) -> Result<Option<Domain>> {
        let Some(body) = self.body(session, case)? else { return Ok(None) };
        let shape = if self.script()?.is_some() { IndexMap::new() } else { self.parameters(case)? };
        if let Some(name) = shape.keys().next().filter(|_| body.outline().is_none()) {
            let fix = "remove it; only a script, an airfoil and a profile have parameters";
            return Err(
                Error::new(format!("the body has no parameter {}", quoted(name)), fix).in_file(&self.path)
            );
        }
        body.domain(&case.body_flight(self.room), &shape).map(Some).map_err(|error| error.in_file(&self.path))
    }

    /// `None` where that is the script as it is.
    pub fn text(&self, session: Session, case: &Case) -> Result<Option<String>> {
        match self.domain(session, case)? {
            Some(domain) => Ok(Some(domain.script)),
            None => (!case.parameters.is_empty()).then(|| Script::read(&self.path)?.with(case)).transpose(),
        }
    }

    /// The bytes of a fine mesh of the boundary, with these values of the parameters.
    fn boundary(
        &self,
        session: Session,
        case: &Case,
        values: &IndexMap<String, f64>,
        dimension: usize,
    ) -> Result<Vec<u8>> {
        let case = case.with(
            &values
                .iter()
                .map(|(name, &value)| case.setting(&format!("parameters.{name}"), value))
                .collect::<Vec<_>>(),
        )?;
        let text = self.text(session, &case)?;
        session
            .gmsh
            .boundary(&self.path, text.as_deref(), dimension, session.monitor)
            .map_err(GmshError::into_error)
    }

    /// How the boundary moves from the parameters' values `at`, along each of some directions among them. The error names
    /// one that changes its topology, or nothing.
    pub fn displacements(
        &self,
        session: Session,
        case: &Case,
        at: &IndexMap<String, f64>,
        directions: &[IndexMap<String, f64>],
        dimension: usize,
    ) -> Result<Displacements> {
        let before = self.boundary(session, case, at, dimension)?;
        let unread = || {
            Error::new(
                "Gmsh's mesh of its boundary cannot be read",
                "mesh its surfaces with complete elements",
            )
            .in_file(&self.path)
        };
        let mut displacements = Displacements::new(&before, dimension).ok_or_else(unread)?;
        for direction in directions {
            let step = STEP
                / direction.iter().map(|(name, part)| part.abs() / size_of(at[name])).fold(0.0, f64::max);
            let mut largest = None;
            // A curve may happen to get another cell on one side.
            for step in [step, -step] {
                let values = at
                    .iter()
                    .map(|(name, value)| (name.clone(), value + step * direction.get(name).unwrap_or(&0.0)));
                if largest.is_none() {
                    largest = displacements
                        .add([&before, &self.boundary(session, case, &values.collect(), dimension)?], step);
                }
            }
            let name = quoted(direction.keys().next().map_or("", String::as_str));
            let fault = match largest {
                None => Error::new(
                    format!("the parameter {name} changes the topology of the geometry"),
                    "vary only lengths and angles",
                ),
                Some(largest) if largest * step < STILL * STEP => {
                    Error::new(format!("the parameter {name} has no effect on the geometry"), "remove it")
                }
                Some(_) => continue,
            };
            return Err(fault.in_file(&self.path));
        }
        Ok(displacements)
    }
}
