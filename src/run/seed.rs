//! A first round on the mesh of a similar design, which is bent to this one's shape.

use super::{Model, Session, Setup};
use crate::case::design::parameter;
use crate::mesh::displacement::is_sound;
use crate::output::restart::Restart;
use crate::output::summary::Summary;
use indexmap::IndexMap;
use std::path::Path;
use std::sync::Arc;

/// Gives the `model` the mesh of a finished `round`, and gives that round's flow on it and the angle that a trim may expect. `None` if the mesh
/// does not fit, as the solve can do without it.
pub fn adopt(
    session: Session,
    setup: &Setup,
    model: &mut Model,
    round: &Path,
) -> Option<(Restart, Option<f64>)> {
    let (case, first) = (setup.case().ok()?, &model.mesh);
    let (restart, summary) =
        (Restart::read(round).ok().filter(|own| own.usable)?, Summary::read(round).ok()?);
    (restart.mesh.groups == first.groups && restart.mesh.dimension() == first.dimension()).then_some(())?;
    let now = setup.drawing.as_ref().map_or(Ok(IndexMap::new()), |own| own.parameters(case)).ok()?;
    let changes =
        now.into_iter().map(|(name, value)| Some((name.clone(), value - summary.parameters.get(&name)?)));
    let mut changes: IndexMap<String, f64> = changes.collect::<Option<_>>()?;
    changes.retain(|_, change| *change != 0.0);
    let slopes = summary.gradients.get("aoa").into_iter().flatten();
    let turn: f64 = slopes.filter_map(|(name, slope)| Some(slope * changes.get(parameter(name)?)?)).sum();
    let mut mesh = (*restart.mesh).clone();
    if let Some(drawing) = setup.drawing.as_ref().filter(|_| !changes.is_empty()) {
        let displacements =
            drawing.displacements(session, case, &summary.parameters, &[changes], mesh.dimension()).ok()?;
        mesh = Some(displacements.on(&mesh).moved(&mesh, 0, 1.0)).filter(|moved| is_sound(moved, &mesh))?;
    }
    mesh.departure_from(first).is_none().then_some(())?;
    // The error estimate counts what the bent walls are off the true ones.
    (mesh.rival, mesh.drawn) = (first.rival_of_copy(), first.drawn.clone());
    model.bound = case.bind(&mesh).ok()?;
    (model.mesh, model.notes) = (Arc::new(mesh), Vec::new());
    Some((Restart { mesh: model.mesh.clone(), ..restart }, summary.aoa.map(|own| own + turn)))
}
