//! The script of the next mesh: planning it, and saving it without harming the user's edits.

use super::{Event, Monitor, Round, catch_panic, store};
use crate::adapt::{self, Aim, Found};
use crate::case::Case;
use crate::mesh::{Fill, Mesh};
use crate::metric::{Metric, MetricField};
use crate::output::names::UNEDITED_SCRIPT;
use crate::output::restart::Restart;
use crate::output::summary::Summary;
use crate::output::{files, geo, own, seal};
use crate::problem::Problem;
use crate::problem::memory::available_memory;
use crate::problem::setup::Setup;
use crate::ranks;
use crate::remesh::{self, Target};
use std::path::{Path, PathBuf};

/// The fix for a fill that cannot be adapted.
pub const LARGER: &str = "raise the script's `size`, or remove the physical group that names the metric";

/// The share of the memory that a mesh is planned to fill. It may get more cells than it was planned with.
const FILLED: f64 = 0.7;
/// The memory holds a round back unless it has room for so many times the cells.
const TIGHT: f64 = 2.0;

/// The next mesh: its script, and the metric of its fill at the vertices of the last mesh.
#[derive(Clone, Debug)]
pub struct Plan {
    pub script: String,
    pub metric: Vec<Metric>,
}

/// What the script after a round is planned for.
#[derive(Clone)]
pub struct Successor<'a> {
    pub monitor: &'a dyn Monitor,
    pub case: &'a Case,
    /// The first mesh of the lineage.
    pub first: &'a Mesh,
    pub results: &'a Path,
    pub script: PathBuf,
}

impl Successor<'_> {
    /// Gives a solved round the next mesh's metric, and writes that mesh's script. The error is a failed write.
    pub fn plan(
        &self,
        round: &mut Round,
        solved: &mut Restart,
        problem: &Problem,
        found: &Found,
    ) -> crate::Result<()> {
        let summary = &mut round.summary;
        let aim = aim(self.case, &solved.mesh, problem, summary);
        if !summary.tolerance_met && aim.most_cells < TIGHT * solved.mesh.cells.len() as f64 {
            summary.warnings.push(format!(
                "the memory holds only about {:.0} cells at degree {}, so the next mesh gets no more",
                aim.most_cells, aim.degree
            ));
        }
        match plan(self.first, solved, problem, found, aim) {
            Ok(plan) => {
                self.save(&round.directory, &plan.script)?;
                summary.next_geo =
                    Some(files::relative(&round.directory, &self.script).to_string_lossy().into_owned());
                solved.solution.metric = plan.metric.clone();
                round.plan = Some(plan);
            }
            Err(reason) => summary.alignment_error = Some(reason),
        }
        Ok(())
    }

    fn save(&self, directory: &Path, text: &str) -> crate::Result<()> {
        if !save(self.results, &self.script, text)? {
            let spare = directory.join(UNEDITED_SCRIPT);
            files::write(&spare, text)?;
            let (edited, spare) = (self.script.display(), spare.display());
            self.monitor
                .report(Event::Note(&format!("kept your edited {edited}; the new script is {spare}")));
        }
        Ok(())
    }
}

/// What the mesh after this round is for.
pub fn aim(case: &Case, mesh: &Mesh, problem: &Problem, summary: &Summary) -> Aim {
    let degree = case.order_on(mesh);
    // Several ranks may have several machines, and in the plane the time runs out first.
    let most_cells = match mesh.dimension() == 3 && ranks::world().is_none() {
        true => {
            let bytes = Setup::new(mesh, problem).bytes(degree) as f64;
            let growth = || FILLED * available_memory() as f64 / bytes;
            // What the allocator keeps counts as taken, and is dear to get again.
            if growth() < TIGHT {
                super::memory::release();
            }
            growth() * mesh.cells.len() as f64
        }
        false => f64::INFINITY,
    };
    let (round, tolerance, error) = (summary.round + 1, problem.tolerance, summary.error_to_reduce());
    Aim { round, degree, tolerance, error, most_cells, caution: 0 }
}

/// The error says why there can be none.
pub fn plan(
    first: &Mesh,
    parent: &Restart,
    problem: &Problem,
    found: &Found,
    aim: Aim,
) -> Result<Plan, String> {
    let Restart { mesh, solution, .. } = parent;
    let plan = || match found {
        Found::Curves(features) => adapt::plan(first, mesh, problem, solution, features, aim)
            .map(|(layout, metric)| Plan { script: geo::script(&layout), metric }),
        Found::Sheets(shocks) => adapt::solid::plan(first, mesh, problem, solution, shocks, aim)
            .map(|(layout, metric)| Plan { script: geo::solid::script(&layout), metric }),
    };
    catch_panic(plan).map_err(|error| error.cause)?
}

/// That of a coarse mesh of the same domain.
pub fn coarsened(mesh: &Mesh, problem: &Problem) -> Option<Plan> {
    let plan = || match mesh.dimension() {
        2 => adapt::coarsened(mesh, problem)
            .map(|(layout, metric)| Plan { script: geo::script(&layout), metric }),
        _ => adapt::solid::coarsened(mesh, problem)
            .map(|(layout, metric)| Plan { script: geo::solid::script(&layout), metric }),
    };
    catch_panic(plan).ok()?.ok()
}

/// What the fill of a mesh from a script is adapted to.
pub struct Ancestry<'a> {
    pub first: &'a Mesh,
    pub parent: &'a Mesh,
    /// At the parent's vertices.
    pub metric: &'a [Metric],
}

impl Ancestry<'_> {
    /// `None` if the mesh does not ask to be adapted. The error says why it cannot be.
    pub fn adapted(
        &self,
        bytes: &[u8],
        case: &Case,
        is_interrupted: &dyn Fn() -> bool,
    ) -> Result<Option<Vec<u8>>, String> {
        let &Ancestry { first, parent, metric } = self;
        let Some(fill) = Fill::read(bytes, first).filter(|_| !metric.is_empty()) else { return Ok(None) };
        let conditions = case.bind(parent).map_err(|error| error.cause)?.problem.conditions;
        let periodic = parent.groups.iter().zip(conditions).filter(|(_, condition)| condition.is_periodic());
        let periodic = periodic.map(|(group, _)| group.name.clone()).collect();
        let target = Target { first, field: MetricField::new(parent, metric), periodic, is_interrupted };
        catch_panic(|| remesh::adapted(&fill, &target)).map_err(|error| error.cause)?.map(Some)
    }
}

/// Whether something other than an unchanged script of ours is at `path`.
pub fn is_edited(path: &Path) -> bool {
    files::is_taken(path) && !own::is_ours(path)
}

/// Saves a script where there is no edited one, and says whether it did.
pub fn save(results: &Path, path: &Path, text: &str) -> crate::Result<bool> {
    if is_edited(path) {
        return Ok(false);
    }
    store::place(results, path, &seal::SCRIPT.apply(text.into(), "")).map(|()| true)
}
