//! A mesh and the aligned meshes that descend from it.

use super::derivatives::Shapes;
use super::round::Task;
use super::script::{Ancestry, Successor};
use super::{Conclusion, Ending, Event, MeshFile, Origin, Round, Session, Setup};
use super::{catch_panic, fine, policy, seed, store};
use crate::mesh::Mesh;
use crate::output::fingerprint::{Fingerprint, VERSION};
use crate::output::names::{self, CHECKPOINT, RESTART, RoundName};
use crate::output::restart::Restart;
use crate::output::summary::{Failure, Summary};
use crate::output::verdict::{self, Verdict};
use crate::output::{files, own};
use crate::{Result, report};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

/// The caller holds the lineage's lock for as long as this lives.
pub struct Lineage<'a> {
    pub(super) session: Session<'a>,
    pub(super) setup: &'a Setup,
    root: RoundName,
    pub(super) results: &'a Path,
    /// Where the aligned scripts and meshes are.
    pub(super) folder: &'a Path,
    /// Whether this run makes the aligned meshes, and so may retire those of an earlier one.
    pub(super) is_automatic: bool,
    /// Whether the finished rounds of another version may serve as steps towards a result of this one.
    builds_on_other_versions: bool,
    /// The results of another point of a sweep, whose first round this one's may start from.
    pub(super) neighbour: Option<&'a Path>,
    /// As in [`super::Opened`].
    pub(super) seed: Option<&'a Path>,
    pub(super) is_trial: bool,
    shapes: Option<Result<Option<Shapes>>>,
    /// In order, with at most one attempt at each.
    pub(super) rounds: Vec<Round>,
    restarts: BTreeMap<usize, Arc<Restart>>,
    report_is_stale: bool,
    reporting: Option<JoinHandle<Result<()>>>,
}

impl<'a> Lineage<'a> {
    /// A lineage whose meshes the user makes. Both paths are absolute.
    pub fn manual(
        session: Session<'a>,
        setup: &'a Setup,
        name: &str,
        results: &'a Path,
        folder: &'a Path,
    ) -> Self {
        Lineage {
            session,
            setup,
            root: RoundName { lineage: name.to_owned(), round: 0 },
            results,
            folder,
            is_automatic: false,
            builds_on_other_versions: false,
            neighbour: None,
            seed: None,
            is_trial: false,
            shapes: None,
            rounds: Vec::new(),
            restarts: BTreeMap::new(),
            report_is_stale: false,
            reporting: None,
        }
    }

    pub fn automatic(
        session: Session<'a>,
        setup: &'a Setup,
        name: &str,
        results: &'a Path,
        folder: &'a Path,
    ) -> Self {
        let mut lineage = Self::manual(session, setup, name, results, folder);
        lineage.is_automatic = true;
        lineage.builds_on_other_versions =
            !Verdict::read(results, name).is_ok_and(|last| last.conclusive && last.version != VERSION);
        lineage
    }

    pub(super) fn summaries(&self) -> Vec<&Summary> {
        self.rounds.iter().map(|round| &round.summary).collect()
    }

    pub(super) fn name(&self, round: usize) -> RoundName {
        self.root.with_round(round)
    }

    pub(super) fn file(&self, round: usize, extension: &str) -> PathBuf {
        self.name(round).file(self.folder, extension)
    }

    /// Refuses to go on where something of the user's has the name of the verdict or of one of these rounds.
    pub(super) fn claim(&self, mut rounds: RangeInclusive<usize>) -> Result<()> {
        own::claim(&Verdict::path(self.results, &self.root.lineage))?;
        rounds.try_for_each(|round| own::claim_round(&self.name(round).directory(self.results)))
    }

    /// Solves a mesh, unless that was done before with the same case. The error is a failed or refused write.
    pub fn solve(&mut self, mut file: MeshFile) -> Result<&Round> {
        let (name, fingerprint) = (file.name.clone(), self.setup.fingerprint(&file));
        let (number, directory) = (name.round, name.directory(self.results));
        let mut earlier = store::finished(&directory, &fingerprint);
        if let Some(version) = earlier.as_ref().and_then(|summary| summary.fingerprint.other_version())
            && !self.builds_on_other_versions
        {
            let note = format!("{name} was solved by hugoniot {version}; those results move to previous/");
            self.session.monitor.report(Event::Note(&note));
            earlier = None;
        }
        let reused = earlier.is_some();
        let summary = earlier.unwrap_or_else(|| Summary::new(&directory, &file.path, number, fingerprint));
        let mut round = Round { name, directory, summary, reused, plan: None };
        self.rounds.retain(|earlier| earlier.name.round < number);
        self.restarts.retain(|&earlier, _| earlier < number);
        // The earlier run may have been killed before its report.
        self.report_is_stale |= reused;
        if !reused {
            self.solve_afresh(&mut round, &mut file)?;
        }
        self.session.monitor.report(Event::Finished(&round));
        Ok(self.rounds.push_mut(round))
    }

    fn solve_afresh(&mut self, round: &mut Round, file: &mut MeshFile) -> Result<()> {
        self.finish_report();
        self.claim(round.name.round..=round.name.round)?;
        let verdict = Verdict::path(self.results, &self.root.lineage);
        if Verdict::read(self.results, &self.root.lineage).is_ok_and(|last| last.version != VERSION) {
            store::set_aside(self.results, &verdict)?;
        }
        files::remove(&verdict)?;
        if self.is_automatic {
            self.retire_after(round.name.round)?;
        }
        if self.extends(file) {
            store::reopen(&round.directory, &round.summary.fingerprint)?;
        } else {
            store::prepare(self.results, &round.directory, &round.summary.fingerprint)?;
        }
        self.report_is_stale = true;
        let written = catch_panic(|| self.attempt(round, file)).unwrap_or_else(|panic| {
            round.summary.fail(Failure::Solve, &panic);
            Ok(())
        });
        if let Err(error) = &written {
            round.summary.fail(Failure::Write, error);
        }
        written.and(round.summary.write(&round.directory))?;
        if round.summary.is_final() {
            files::remove(&round.directory.join(CHECKPOINT))?;
        }
        Ok(())
    }

    fn attempt(&mut self, round: &mut Round, file: &mut MeshFile) -> Result<()> {
        let number = round.name.round;
        let first = self.first_before(number);
        let mut model = match self.validate(file).and_then(|()| file.take_model(self.setup, None)) {
            Ok(model) => model,
            Err(error) => {
                round.summary.fail(Failure::Input, &error);
                return Ok(());
            }
        };
        let started = Instant::now();
        round.summary.add_phase("gmsh", file.gmsh_seconds);
        round.summary.add_phase("reading", model.reading_seconds);
        if model.bound.problem.timing.is_some() {
            round.summary.seconds += file.gmsh_seconds + model.reading_seconds;
            return self.march(round, file, model, first.as_ref().map(|first| &*first.mesh));
        }
        let (session, setup) = (self.session, self.setup);
        if let Err(error) =
            self.shapes.get_or_insert_with(|| Shapes::new(session, setup, model.mesh.dimension()))
        {
            let error = error.clone().in_file(&file.path);
            if !session.monitor.interrupted() {
                round.summary.fail(Failure::Input, &error);
            }
            return Ok(());
        }
        round.summary.parameters = setup
            .drawing
            .as_ref()
            .and_then(|own| own.parameters(setup.case().ok()?).ok())
            .unwrap_or_default();
        let mut ancestor = (0..number)
            .rev()
            .find_map(|n| Some((Origin::Round(n), self.restart(n).filter(|from| from.usable)?)));
        let parts = ancestor.iter().flat_map(|(_, from)| from.solution.errors.iter().flatten());
        model.bound.problem.previous_error = parts.flat_map(|part| &part.shares).sum();
        let mut angle =
            self.rounds.iter().rev().find_map(|own| own.summary.aoa.filter(|_| own.summary.is_converged()));
        let seed = self
            .seed
            .filter(|_| number == 0)
            .and_then(|round| seed::adopt(session, setup, &mut model, round));
        let is_seeded = seed.is_some();
        if let Some((flow, expected)) = seed {
            (ancestor, angle) = (Some((Origin::Design, Arc::new(flow))), expected);
        } else if self.is_automatic && number == 0 {
            fine::fit_degree(&mut model, self.setup.case()?);
            let flow = fine::coarse_flow(self.session, self.setup, file, &model);
            ancestor = flow.map(|flow| (Origin::CoarseMesh, Arc::new(flow))).or_else(|| {
                let results = self.neighbour?;
                let flow = Restart::read(&round.name.directory(results)).ok().filter(|flow| flow.usable)?;
                round.summary.started_from = Some(results.file_name()?.to_string_lossy().into_owned());
                Some((Origin::Neighbour, Arc::new(flow)))
            });
        }
        if self.is_automatic && !is_seeded && number < self.setup.rounds() {
            let parent = ancestor.as_ref().filter(|_| number > 0).map(|(_, from)| &from.solution);
            fine::roughen(&mut model.bound.problem, self.setup.case()?, parent);
        }
        let task = Task {
            monitor: self.session.monitor,
            case: self.setup.case()?,
            model: &model,
            successor: self.successor(number, first.as_ref().map_or(&model.mesh, |first| &first.mesh))?,
            earlier: &self.summaries(),
            angle,
            shapes: self.shapes.iter().flatten().flatten().next(),
            is_trial: self.is_trial,
            ancestor: ancestor.as_ref().map(|(origin, from)| (*origin, &**from)),
        };
        let restart = task.run(round);
        round.summary.seconds += file.gmsh_seconds + model.reading_seconds + started.elapsed().as_secs_f64();
        self.restarts.extend(restart?.map(|restart| (number, restart)));
        Ok(())
    }

    pub(super) fn successor<'b>(&'b self, round: usize, first: &'b Mesh) -> Result<Successor<'b>> {
        let (monitor, script) = (self.session.monitor, self.file(round + 1, "geo"));
        Ok(Successor { monitor, case: self.setup.case()?, first, results: self.results, script })
    }

    /// Reads a mesh as a descendant of the rounds before it. One that the user has made from a script is adapted first.
    pub(super) fn validate(&mut self, mesh: &mut MeshFile) -> Result<()> {
        let round = mesh.name.round;
        let (first, parent) =
            (self.first_before(round), round.checked_sub(1).and_then(|own| self.restart(own)));
        if let Some((first, parent)) = first.as_ref().zip(parent) {
            mesh.adapt(
                self.setup,
                &Ancestry { first: &first.mesh, parent: &parent.mesh, metric: &parent.solution.metric },
            )?;
        }
        mesh.validate(self.setup, first.as_ref().map(|first| &*first.mesh))
    }

    /// The mesh and the solution of a round of this run or of an earlier one.
    pub(super) fn restart(&mut self, round: usize) -> Option<Arc<Restart>> {
        let directory = self.name(round).directory(self.results);
        if !self.restarts.contains_key(&round) && directory.join(RESTART).exists() {
            match Restart::read(&directory) {
                Ok(restart) => _ = self.restarts.insert(round, Arc::new(restart)),
                Err(error) => self.session.monitor.report(Event::Problem(&error)),
            }
        }
        self.restarts.get(&round).cloned()
    }

    /// The earliest round whose mesh is known: aligned meshes take their boundary from it.
    pub(super) fn first_before(&mut self, round: usize) -> Option<Arc<Restart>> {
        (0..round).find_map(|earlier| self.restart(earlier))
    }

    /// Sets aside the results of `round` and of all later ones, so that they are solved again.
    pub(super) fn start_anew(&mut self, round: usize) -> Result<()> {
        self.retire_after(round)?;
        let rounds = names::round_directories(self.results, &self.root.lineage);
        let mut later = rounds.iter().filter(|(name, _)| name.round >= round);
        later.try_for_each(|(_, directory)| store::set_aside(self.results, directory))
    }

    /// Sets aside the later rounds that we made from a solution that is being replaced. The user's stay.
    fn retire_after(&self, round: usize) -> Result<()> {
        for (name, directory) in names::round_directories(self.results, &self.root.lineage) {
            let (mesh, next_script) = (self.file(name.round, "msh"), self.file(name.round + 1, "geo"));
            if name.round < round || (name.round > round && self.own_mesh(name.round).is_some()) {
                continue;
            }
            store::set_aside(self.results, &next_script)?;
            if name.round > round {
                store::set_aside(self.results, &directory)?;
                store::set_aside(self.results, &mesh)?;
            }
        }
        Ok(())
    }

    /// The mesh that the user has put under a round's name, if any.
    pub(super) fn own_mesh(&self, round: usize) -> Option<MeshFile> {
        let paths = ["msh", "su2", "cgns"].map(|extension| self.file(round, extension));
        let present = paths.iter().filter(|path| files::is_taken(path));
        let mut meshes = present.map(|path| MeshFile::read(self.name(round), path));
        meshes.find(|mesh| !mesh.is_generated())
    }

    /// The best round; the last if none converged, or if the loop was interrupted.
    fn settled(&self, ending: &Ending) -> &Round {
        let best = policy::best(&self.summaries()).filter(|_| *ending != Ending::Interrupted);
        &self.rounds[best.unwrap_or(self.rounds.len() - 1)]
    }

    /// Whether the loop would settle on a round of another version. If so the caller goes through the
    /// rounds again, and each such round is then solved anew.
    pub fn must_repeat(&mut self, ending: &Ending) -> bool {
        *ending != Ending::Interrupted
            && self.settled(ending).summary.fingerprint.other_version().is_some()
            && std::mem::take(&mut self.builds_on_other_versions)
    }

    /// Settles on the best round, and records that the loop is over. At least one round has been solved.
    pub fn conclude(mut self, ending: Ending, point: Option<Fingerprint>) -> Result<Conclusion> {
        let conclusion = self.conclusion(self.settled(&ending), ending);
        if conclusion.ending != Ending::Interrupted {
            let verdict = Verdict {
                format: verdict::FORMAT,
                settled_on: Some(conclusion.round.name.to_string()),
                reason: conclusion.reason(),
                failure: conclusion.failure(),
                conclusive: !matches!(conclusion.ending, Ending::NoGmsh(_) | Ending::BadOwnFile(_)),
                point,
                version: VERSION.to_owned(),
            };
            if Verdict::read(self.results, &self.root.lineage).as_ref() != Ok(&verdict) {
                verdict.write(self.results, &self.root.lineage)?;
                self.report_is_stale = true;
            }
        }
        Ok(conclusion)
    }

    /// What to tell the user about a round.
    pub fn conclusion(&self, round: &Round, ending: Ending) -> Conclusion {
        let is_last = self.rounds.last().is_some_and(|last| last.name == round.name);
        let has_script = is_last && round.summary.next_geo.is_some();
        let next_script = has_script.then(|| self.file(round.name.round + 1, "geo"));
        let has_own_rounds = self.setup.case().is_ok_and(|case| case.gives("align.rounds"));
        let is_chosen = !self.is_automatic || (has_own_rounds && matches!(ending, Ending::RoundsSpent(_)));
        Conclusion { round: round.clone(), ending, next_script, is_chosen }
    }

    /// Brings the report up to date in the background, which costs nothing while Gmsh runs.
    pub fn start_report(&mut self) {
        self.finish_report();
        if std::mem::take(&mut self.report_is_stale) && !self.session.monitor.interrupted() {
            let (results, lineage) = (self.results.to_owned(), self.root.lineage.clone());
            let refresh = move || catch_panic(|| report::refresh_lineage(&results, &lineage))?;
            self.reporting = Some(std::thread::spawn(refresh));
        }
    }

    pub(super) fn finish_report(&mut self) {
        if let Some(Ok(Err(error))) = self.reporting.take().map(JoinHandle::join) {
            self.session.monitor.report(Event::Problem(&error));
        }
    }
}

impl Drop for Lineage<'_> {
    fn drop(&mut self) {
        self.start_report();
        self.finish_report();
    }
}
