//! The loop that makes each aligned mesh, and tries again with more caution when one cannot be made or solved.

use super::gmsh::GmshError;
use super::script::{Ancestry, Plan};
use super::{Ending, Event, Lineage, MeshFile, catch_panic, policy, script, store};
use crate::adapt::{Aim, Found, MAX_CAUTION};
use crate::metric::Metric;
use crate::output::seal;
use crate::output::summary::{Failure, Status};
use crate::{Error, Result};
use std::path::Path;
use std::time::Instant;

/// Why an attempt at a round gave nothing to keep.
enum Setback {
    Retry(String),
    End(Ending),
    Write(Error),
}

type Attempt<T> = std::result::Result<T, Setback>;

impl From<GmshError> for Setback {
    fn from(error: GmshError) -> Self {
        match error {
            GmshError::Missing(error) => Setback::End(Ending::NoGmsh(Box::new(error))),
            GmshError::Failed(error) => Setback::Retry(error.cause),
            GmshError::Interrupted => Setback::End(Ending::Interrupted),
        }
    }
}

impl Lineage<'_> {
    /// Adds rounds up to `last_round`, after the one just solved. It stops short of an edited script or
    /// a mesh of the user's, so Gmsh gets only text that this process has planned.
    pub fn align(&mut self, last_round: usize) -> Result<Ending> {
        loop {
            let parent = self.rounds.len() - 1;
            let (summary, next) = (&self.rounds[parent].summary, self.rounds[parent].name.round + 1);
            let ending = match Ending::dead_end(summary) {
                None | Some(Ending::CannotAlign(_)) if summary.tolerance_met => Some(Ending::ToleranceMet),
                None if let Some(reason) = policy::dead_end(&self.summaries()) => {
                    Some(Ending::NoAnswer(reason))
                }
                None | Some(Ending::CannotAlign(_)) if next > last_round => {
                    Some(Ending::RoundsSpent(last_round))
                }
                None if policy::has_stalled(&self.summaries()) => Some(Ending::Stalled),
                None if self.session.monitor.interrupted() => Some(Ending::Interrupted),
                None => self.add_round(parent)?,
                dead_end => dead_end,
            };
            if let Some(ending) = ending {
                return Ok(ending);
            }
        }
    }

    /// As [`Lineage::align`], but carries on through the user's edited scripts and own meshes.
    pub(super) fn align_with_own_files(&mut self, last_round: usize) -> Result<Ending> {
        loop {
            let ending = self.align(last_round)?;
            let next = self.rounds[self.rounds.len() - 1].name.round + 1;
            if next > last_round
                || matches!(
                    ending,
                    Ending::Interrupted | Ending::TimeReached | Ending::Failed(_) | Ending::NoBetter(..)
                )
            {
                return Ok(ending);
            }
            match self.own_next_mesh(next) {
                Ok(None) => return Ok(ending),
                Ok(Some(mesh)) => _ = self.solve(mesh)?,
                Err(Setback::End(ending)) => return Ok(ending),
                Err(Setback::Write(error)) => return Err(error),
                Err(Setback::Retry(reason)) => return Ok(Ending::NoBetter(next, reason)),
            }
        }
    }

    /// The user's mesh for a round, or the one from their edited script if that is newer.
    fn own_next_mesh(&mut self, round: usize) -> Attempt<Option<MeshFile>> {
        let (script, monitor) = (self.file(round, "geo"), self.session.monitor);
        let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
        let is_edited = script::is_edited(&script);
        let own = self.own_mesh(round).filter(|mesh| !is_edited || modified(&mesh.path) >= modified(&script));
        let bad = |error| Setback::End(Ending::BadOwnFile(Box::new(error)));
        if let Some(mut mesh) = own {
            monitor.report(Event::Note(&format!("carrying on with your {}", mesh.path.display())));
            self.validate(&mut mesh).map_err(bad)?;
            return Ok(Some(mesh));
        }
        if !is_edited {
            return Ok(None);
        }
        monitor.report(Event::Note(&format!("carrying on with your edited {}", script.display())));
        let started = Instant::now();
        let bytes = self.session.gmsh.mesh_file(&script, monitor).map_err(|error| match error {
            GmshError::Failed(error) => bad(error),
            other => other.into(),
        })?;
        let bytes = self.adapted(round, bytes, None).map_err(|setback| match setback {
            Setback::Retry(cause) => bad(Error::new(cause, script::LARGER).in_file(&script)),
            other => other,
        })?;
        let mut mesh =
            MeshFile::from_gmsh(self.name(round), &script, seal::MESH.apply(bytes, "edited"), started);
        self.validate(&mut mesh).map_err(bad)?;
        self.keep(mesh).map(Some)
    }

    /// `None` once the round after `parent`, an index into the rounds, is solved and accepted.
    fn add_round(&mut self, parent: usize) -> Result<Option<Ending>> {
        let round = self.rounds[parent].name.round + 1;
        if script::is_edited(&self.file(round, "geo")) || self.own_mesh(round).is_some() {
            return Ok(Some(Ending::AwaitingMesh));
        }
        match self.try_each_caution(parent) {
            Ok(()) => Ok(None),
            Err(Setback::Retry(reason)) => Ok(Some(Ending::NoBetter(round, reason))),
            Err(Setback::End(ending)) => Ok(Some(ending)),
            Err(Setback::Write(error)) => Err(error),
        }
    }

    /// Stops at the first attempt that converges.
    fn try_each_caution(&mut self, parent: usize) -> Attempt<()> {
        let round = self.rounds[parent].name.round + 1;
        // A mesh's seal holds its parent and its caution, so a stopped run goes on from the same attempt.
        let origin = self.rounds[parent].summary.fingerprint.combined();
        let found = MeshFile::read(self.name(round), &self.file(round, "msh"));
        let label = found.label();
        let reached = (0..=MAX_CAUTION).find(|caution| label == Some(&format!("{origin} {caution}")));
        let mut found = reached.map(|_| found);
        let mut reason = String::new();
        for caution in reached.unwrap_or(0)..=MAX_CAUTION {
            if !reason.is_empty() {
                let note = format!("{}: {reason}; trying more cautious layers", self.name(round));
                self.session.monitor.report(Event::Note(&note));
            }
            let label = format!("{origin} {caution}");
            let mesh = found.take().map_or_else(|| self.make_mesh(parent, caution, &label), Ok);
            match mesh.and_then(|mesh| self.try_mesh(mesh)) {
                Err(Setback::Retry(why)) => reason = why,
                outcome => return outcome,
            }
        }
        Err(Setback::Retry(reason))
    }

    fn make_mesh(&mut self, parent: usize, caution: usize, label: &str) -> Attempt<MeshFile> {
        self.start_report();
        let round = self.rounds[parent].name.round + 1;
        let planned = self.rounds[parent].plan.clone().filter(|_| caution == 0);
        let Plan { script: text, metric } =
            planned.map_or_else(|| self.plan_again(parent, caution), Ok).map_err(Setback::Retry)?;
        let (script, started) = (self.file(round, "geo"), Instant::now());
        if !script::save(self.results, &script, &text).map_err(Setback::Write)? {
            return Err(Setback::End(Ending::AwaitingMesh));
        }
        let bytes = self.session.gmsh.mesh_text(&text, &script, self.session.monitor)?;
        let bytes = self.adapted(round, bytes, Some(&metric))?;
        if self.own_mesh(round).is_some() {
            return Err(Setback::End(Ending::AwaitingMesh));
        }
        let mut mesh =
            MeshFile::from_gmsh(self.name(round), &script, seal::MESH.apply(bytes, label), started);
        self.validate(&mut mesh)
            .map_err(|error| Setback::Retry(format!("its mesh is not valid: {}", error.cause)))?;
        self.keep(mesh)
    }

    fn plan_again(&mut self, parent: usize, caution: usize) -> std::result::Result<Plan, String> {
        let round = self.rounds[parent].name.round + 1;
        let lost = || "the restart file of its parent cannot be read".to_owned();
        let (solved, first) = self.restart(round - 1).zip(self.first_before(round)).ok_or_else(lost)?;
        let case = self.setup.case().map_err(|error| error.cause)?;
        let problem = case.bind(&solved.mesh).map_err(|error| error.cause)?.problem;
        let features = catch_panic(|| Found::new(&solved.mesh, &problem, &solved.solution));
        let aim = Aim { caution, ..script::aim(case, &solved.mesh, &problem, &self.rounds[parent].summary) };
        script::plan(&first.mesh, &solved, &problem, &features.map_err(|error| error.cause)?, aim)
    }

    /// Adapts the fill of a mesh that Gmsh has made for a round, to the `metric` or else to the one of its parent.
    fn adapted(&mut self, round: usize, bytes: Vec<u8>, metric: Option<&[Metric]>) -> Attempt<Vec<u8>> {
        let Some((first, parent)) = self.first_before(round).zip(self.restart(round - 1)) else {
            return Ok(bytes);
        };
        let (monitor, metric) = (self.session.monitor, metric.unwrap_or(&parent.solution.metric));
        let ancestry = Ancestry { first: &first.mesh, parent: &parent.mesh, metric };
        match ancestry.adapted(&bytes, self.setup.case().map_err(Setback::Write)?, &|| monitor.interrupted())
        {
            Ok(adapted) => Ok(adapted.unwrap_or(bytes)),
            Err(_) if monitor.interrupted() => Err(Setback::End(Ending::Interrupted)),
            Err(cause) => Err(Setback::Retry(cause)),
        }
    }

    /// Saves a mesh that Gmsh made under its round's name.
    fn keep(&self, mut mesh: MeshFile) -> Attempt<MeshFile> {
        mesh.path = self.file(mesh.name.round, "msh");
        mesh.bytes()
            .and_then(|bytes| store::place(self.results, &mesh.path, bytes))
            .map_err(Setback::Write)?;
        Ok(mesh)
    }

    fn try_mesh(&mut self, mesh: MeshFile) -> Attempt<()> {
        let summary = &self.solve(mesh).map_err(Setback::Write)?.summary;
        match (summary.status, summary.failure) {
            (Status::Interrupted, _) => Err(Setback::End(Ending::Interrupted)),
            (_, Some(Failure::Solve)) => {
                Err(Setback::Retry(format!("its solve failed: {}", summary.stop_reason)))
            }
            (_, Some(_)) => Err(Setback::Retry(summary.stop_reason.clone())),
            (_, None) => Ok(()),
        }
    }
}
